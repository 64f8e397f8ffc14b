"""``Provenance``: what a page records, so that a reviewer can repeat the run behind it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sdpverify.model.system import System


class Provenance(NamedTuple):
    """``command`` is empty for a call from Python. ``inputs`` has each file's SHA-256.

    ``read_as`` and ``warnings`` are about files that the result itself does not know of, such as
    those of probabilities. ``as_given`` is the system before ``--side`` made a list of its graph.
    """

    command: str = ""
    inputs: Mapping[str, str] = {}
    read_as: Sequence[str] = ()
    warnings: Sequence[str] = ()
    as_given: System | None = None
