"""The types that the readers of probabilities share: names with their values, and the options."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

from sdpverify.model.probability import Number

from ..diagnostics import Diagnostics
from ..text.lines import Line
from .headings import Meaning


class NamedValue(NamedTuple):
    line: int
    name: str
    value: str
    repair: tuple[tuple[str, str], ...] = ()
    """The heading and the cell of each column that gives a time or a rate of repair."""


class NamedValues(NamedTuple):
    """The names and values of a file, with the ``heading`` of the values if there is one.

    ``heads_a_column`` says that the heading is a column's, which is trusted more than a title.
    """

    layout: str
    named_values: list[NamedValue]
    heading: Line | None = None
    heads_a_column: bool = False


@dataclass(frozen=True)
class Context:
    """The components, and what the user asked for."""

    names: Collection[str]
    meaning: Meaning
    column: str | None
    diagnostics: Diagnostics
    mission_time: Number | None = None
