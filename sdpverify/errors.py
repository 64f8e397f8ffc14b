"""The exceptions that sdpverify raises on purpose."""

from __future__ import annotations

import difflib
import importlib
from collections.abc import Iterable


class InputError(ValueError):
    r"""A file, name or argument that cannot be used. Prints as ``file:line: cause``.

    Attributes
    ----------
    cause : str
    file : str or None
    line : int or None

    Examples
    --------
    >>> import sdpverify as sv
    >>> try:
    ...     sv.parse_table("a\nb ~(a", sv.from_sets(["a", "b"]))
    ... except sv.InputError as error:
    ...     print(error.line)
    2
    """

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause, self.file, self.line = cause, file, line

    def __str__(self) -> str:
        if self.file is None:
            return self.cause if self.line is None else f"line {self.line}: {self.cause}"
        place = self.file if self.line is None else f"{self.file}:{self.line}"
        return f"{place}: {self.cause}"


class NotApplicable(InputError):
    """Raised by an algorithm for a system outside the class that it is defined for.

    It is an InputError, with the same attributes. ``verify`` lists such a run as skipped.

    Examples
    --------
    >>> import sdpverify as sv
    >>> def series_only(sets):
    ...     if len(sets) > 1:
    ...         raise sv.NotApplicable("more than one path")
    ...     return sets
    >>> try:
    ...     sv.solve("bridge", series_only)
    ... except sv.NotApplicable as error:
    ...     print(error)
    series_only is not applicable to bridge: more than one path
    """

    def __init__(
        self, cause: str = "it declined", file: str | None = None, line: int | None = None
    ) -> None:
        super().__init__(cause, file, line)


class BadOutput(InputError):
    """A target's output cannot be read. That does not prove its answer wrong."""


class TooLarge(Exception):
    """A size limit was passed, so the question stays undecided.

    A function that has a verdict to return gives ``undecided`` instead.

    Examples
    --------
    >>> import sdpverify as sv
    >>> try:
    ...     sv.invert(sv.load_system("abraham"), limit=10)
    ... except sv.TooLarge:
    ...     print("undecided")
    undecided
    """


class TooManySets(TooLarge):
    """There are too many minimal paths or cuts to list. ``count`` is None if it is not known."""

    def __init__(self, side: str, limit: int, count: int | None = None) -> None:
        super().__init__(side, limit, count)
        self.side, self.limit, self.count = side, limit, count

    def __str__(self) -> str:
        if self.count is None:
            return f"the system has more than {self.limit:,} minimal {self.side}"
        return (
            f"the system has {self.count:,} minimal {self.side}, over the limit of {self.limit:,}"
        )


class InternalError(RuntimeError):
    """sdpverify contradicted itself, for instance when the two engines disagree.

    It is a bug in sdpverify, and says nothing about the input.

    Examples
    --------
    A handler for bad input does not hide it.

    >>> import sdpverify as sv
    >>> issubclass(sv.InternalError, sv.InputError), issubclass(sv.InternalError, RuntimeError)
    (False, True)
    """


def suggestion(name: str, known: Iterable[str]) -> str:
    """A "did you mean" clause to append to a message, or nothing."""
    by_lower_case = {candidate.lower(): candidate for candidate in known}
    close = difflib.get_close_matches(name.lower(), by_lower_case, n=1)
    return f"; did you mean {by_lower_case[close[0]]!r}?" if close else ""


def require_library(name: str, use: str) -> None:
    """Refuse, before any work, a ``use`` that needs a missing library of the extra ``paper``."""
    try:
        importlib.import_module(name)
    except ImportError:
        raise InputError(
            f"{use} needs {name}, of sdpverify's extra 'paper': run pip install '.[paper]' in "
            "sdpverify's folder, or pip install scipy matplotlib"
        ) from None


def excerpt(text: str) -> str:
    """User text, quoted and short enough for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
