"""Formats a table of terms so that it reads back the same, or raises InputError.

It parses the first terms again, and adds a ``# notation:`` line if they would be misread without.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from sdpverify.errors import InputError
from sdpverify.model.system import System
from sdpverify.model.terms import Form, Term

from ..files import decoded
from .reading import parse_table
from .writing import format_table

TERMS_TRIED = 2000
"""Only the first terms are read back. The notation is detected from fewer than that."""


def readable_text(form: Form, notation: str, system: System) -> str:
    """The text of the form, under a ``# notation:`` line where a reader needs one."""
    return needed_heading(form, notation, system) + format_table(form, notation, system.sense)


def needed_heading(form: Form, notation: str, system: System) -> str:
    """The ``# notation:`` line that the terms need to be read back, or "" if they need none.

    Raises InputError if they are misread both with and without it, as when two names differ only
    in their spaces.
    """
    sample = replace(form, terms=form.terms[:TERMS_TRIED])
    written = format_table(sample, notation, system.sense)
    for heading in ("", f"# notation: {notation}\n"):
        with suppress(InputError):
            stored = (heading + written).encode("utf-8", "backslashreplace")
            back = parse_table(decoded(stored, []), system).form
            has_same_names = back.names == form.names[: len(back.names)]
            if has_same_names and _factors(back.terms) == _factors(sample.terms):
                return heading
    raise InputError(
        f"in the notation {notation!r} these terms would not read back as they are; rename "
        "components that differ only in spaces, dashes or control characters, or export another"
    )


def _factors(terms: Sequence[Term]) -> list[tuple[object, ...]]:
    """The terms, with the groups within each in a fixed order."""
    return [(t.true, t.false, sorted(t.groups), sorted(_factors(t.nested))) for t in terms]
