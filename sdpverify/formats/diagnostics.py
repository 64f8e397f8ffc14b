"""Collects a reader's warnings, its notices, and what it left out of a file.

It also writes the ``read_as`` line, which tells the user how the file was read.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from sdpverify.errors import InputError
from sdpverify.model.system import System


class ReadWarning(NamedTuple):
    cause: str
    file: str | None = None
    line: int | None = None

    def __str__(self) -> str:
        return str(InputError(*self))


class LeftOut(NamedTuple):
    """A part of the file that is no data, with the evidence for that."""

    what: str
    evidence: str = ""
    line: int | None = None

    def __str__(self) -> str:
        place = "" if self.line is None else f"line {self.line}, "
        return place + self.what + (f" ({self.evidence})" if self.evidence else "")


@dataclass
class Diagnostics:
    """What a reader has to report about one file.

    ``layout`` says how the file was read, and ``notices`` are plain facts about it.
    ``further`` has a line of ``read_as`` for each other file that this one needed.
    ``column_taken`` says that the column which ``--column`` names was found.
    ``restored`` gives a line as the file has it, if the reader has rewritten the names in it.
    """

    file: str = ""
    layout: str = ""
    left_out: list[LeftOut] = field(default_factory=list)
    warnings: list[ReadWarning] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    further: list[str] = field(default_factory=list)
    column_taken: bool = False
    restored: Callable[[str], str] = str

    def warn(self, cause: str, line: int | None = None, file: str | None = None) -> None:
        self.warnings.append(ReadWarning(cause, file or self.file or None, line))

    def leave_out(self, what: str, evidence: str = "", line: int | None = None) -> None:
        self.left_out.append(LeftOut(what, evidence, line))

    @property
    def warning_texts(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(map(str, self.warnings)))

    @property
    def facts(self) -> tuple[str, ...]:
        """The notices, and what was left out."""
        left_out = [f"left out: {some(map(str, self.left_out), 8)}"] if self.left_out else []
        return tuple(dict.fromkeys([*left_out, *self.notices]))

    def onto(self, system: System) -> System:
        notices = tuple(dict.fromkeys([*self.notices, *system.notices]))
        warnings = tuple(dict.fromkeys([*system.warnings, *self.warning_texts]))
        return replace(system, notices=notices, warnings=warnings)

    def read_as(self, label: str, content: str) -> str:
        """The file's line in ``read_as``."""
        left_out = f"; left out: {some(map(str, self.left_out), 8)}" if self.left_out else ""
        return f"{label}: {self.layout}; {content}{left_out}".replace("\n", "\\n")


def some(items: Iterable[str], most: int = 3) -> str:
    """The first few items, and how many more there are."""
    listed = list(dict.fromkeys(items))
    more = f" and {len(listed) - most:,} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + more


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def truncation_warning(max_size: int) -> str:
    cause = f"it lists only the sets of at most {counted(max_size, 'component')}"
    return f"{cause}, so it may not be the whole system"


def refuse_warnings(warnings: Sequence[str]) -> None:
    """Raise the warnings, if there are any, as one InputError. This is ``--strict``."""
    if warnings:
        raise InputError("; also ".join(warnings) + " (an error under --strict)")
