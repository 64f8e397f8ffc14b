"""Detects which lines of a file are data, and which are its titles, header and footers.

As in DuckDB's CSV reader, one step looks at the text and gives a ``FileParts``. A reader then
parses the lines that it holds. Each line that is left out is reported, with the evidence.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from sdpverify.errors import InputError, excerpt

from ..diagnostics import Diagnostics
from . import captions
from .captions import MOST_CAPTIONS, STATEMENT, CaptionRules, Decision, Fit, bare
from .cells import MARKDOWN_RULE, Row, delimiter_of, literal_delimiter, rows_of
from .labels import split_label
from .lines import Line, literal_lines
from .names import refuse_dates
from .patterns import WORD, pattern

Header = TypeVar("Header")
HeaderFinder = Callable[[Line, list[Line], bool], Header | None]
"""Takes a line, the lines below it, and whether it is a comment. Returns its header, or None."""

_RULE = pattern(r"[\s+|:]*+(?:[-=_*~─═]{3,}+[\s+|:]*+)++", "=====", "+---+---+")
_STANDS_ALONE = pattern(r'\s*"?(?:[\w.]+\s*=\s*)?[\[{]|\w+ ?=.*[+|]', "{a}", "T = a + b")
"""A bracket or an equation, either of which is surely a row."""


@dataclass
class FileParts(Generic[Header]):
    """``lines`` are the data, and ``captions`` the titles, the header's line and the footers."""

    lines: list[Line]
    comments: list[Line]
    captions: list[Line] = field(default_factory=list)
    header: Header | None = None

    @property
    def delimiter(self) -> str:
        return delimiter_of(self.lines)


def detect(
    lines: Sequence[Line],
    comments: list[Line],
    diagnostics: Diagnostics,
    fit: Callable[[Line], Fit],
    find_header: HeaderFinder[Header] | None = None,
    names: Collection[str] | None = None,
    *,
    trusts_words: bool = False,
) -> FileParts[Header]:
    """Sort these lines into the parts of a file. At least one line stays as data.

    The reader supplies ``fit``, which says whether a line can be a row of data, and
    ``find_header``. ``names`` are those of the system, if it is known. With ``trusts_words``
    (``--names words``), a line that may be data is kept with no warning.
    """
    rules = {line for line in lines if _is_rule(line.text) and fit(line) is not Fit.SURELY}
    kept = [line for line in lines if line not in rules]
    parts: FileParts[Header] = FileParts(kept, comments)
    detection = _Detection(parts, diagnostics, CaptionRules(kept, fit, names), trusts_words)
    detection.take_footers()
    if not (find_header and detection.take_header(find_header)):
        detection.take_titles({line.number - 1 for line in rules})
        detection.take_inner_captions()
    return parts


def literal_rows(text: str, diagnostics: Diagnostics) -> tuple[list[Row], list[Line]]:
    """The rows and the comments under ``--literal``, which detects only the delimiter."""
    lines, comments = literal_lines(text)
    delimiter = literal_delimiter(lines)
    between = {"\t": "tabs", ";": "semicolons", ",": "commas", " ": "spaces"}[delimiter]
    diagnostics.layout = f"literally, with {between} between the cells"
    found = rows_of(lines, delimiter, brackets=False)
    rows = [Row(number, list(filter(None, cells))) for number, cells in found]
    refuse_dates({cell: row.number for row in rows for cell in row.cells})
    return [row for row in rows if row.cells], comments


def _is_rule(text: str) -> bool:
    """Whether the line is a horizontal rule to drop, such as ``=====``.

    A Markdown rule with no leading ``|`` is kept, as it may be the only sign of a Markdown table.
    """
    if "|" in text:
        is_rule = MARKDOWN_RULE.fullmatch(text) or _RULE.fullmatch(text)
        return text.lstrip().startswith("|") and bool(is_rule)
    return bool(_RULE.fullmatch(text))


def _is_framed(line: Line) -> bool:
    """Whether a label or a bracket marks the line as a row."""
    label, rest = split_label(line)
    is_marked = (label and rest.text) or _STANDS_ALONE.match(line.text)
    return bool(is_marked) and not STATEMENT.match(bare(line))


@dataclass
class _Detection(Generic[Header]):
    parts: FileParts[Header]
    diagnostics: Diagnostics
    rules: CaptionRules
    trusts_words: bool

    def _apply(self, line: Line, role: str, decision: Decision) -> bool:
        """Report the decision on a line. True if the line is left out."""
        shown = excerpt(" ".join(self.diagnostics.restored(bare(line)).split()))
        if decision.is_caption:
            self.parts.captions.append(line)
            self.diagnostics.leave_out(f"the {role} {shown}", decision.evidence, line.number)
        if decision.warns and decision.is_caption:
            cause = f"{shown} was left out as a {role}, since {decision.evidence}. If it is one,"
            self.diagnostics.warn(f"{cause} start it with #; if not, see --literal", line.number)
        elif decision.warns and not self.trusts_words:
            cause = f"{shown} was read as data, though {decision.evidence}. If it is a {role},"
            self.diagnostics.warn(f"{cause} start it with #; if not, give --literal", line.number)
        return decision.is_caption

    def _decision(self, line: Line, at_top: bool) -> Decision:
        decision = self.rules.decision(line, at_top=at_top)
        if self.trusts_words and decision.warns and self.rules.fit(line) is not Fit.NEVER:
            return Decision(False)
        return decision

    def take_footers(self) -> None:
        lines = self.parts.lines
        for _ in range(min(MOST_CAPTIONS, len(lines) - 1)):
            if not self._apply(lines[-1], "footer", self._decision(lines[-1], at_top=False)):
                return
            lines.pop()

    def take_header(self, find_header: HeaderFinder[Header]) -> bool:
        parts = self.parts
        for place, line in enumerate(parts.lines[:-1][:MOST_CAPTIONS]):
            body = self._without_page_breaks(parts.lines[: place + 1], parts.lines[place + 1 :])
            parts.header = find_header(line, body, False) if body else None
            if parts.header is not None:
                for title in parts.lines[:place]:
                    self._apply(title, "title", Decision(True, "it stands above the header"))
                if len(body) < len(parts.lines) - place - 1:
                    self.diagnostics.leave_out("page numbers, and headings that come again")
                parts.captions.append(line)
                parts.lines = body
                return True
            if not self.rules.may_be_title(line):
                break
        # A header is often made a comment, or is one by accident since it starts with "#".
        above = [c for c in parts.comments if parts.lines and c.number < parts.lines[0].number]
        for comment in above[-1:]:
            for text in (comment.text, f"#{parts.delimiter}{comment.text}"):
                parts.header = find_header(Line(comment.number, text), parts.lines, True)
                if parts.header is not None:
                    parts.captions.append(comment)
                    return True
        return False

    def _without_page_breaks(self, top: list[Line], body: list[Line]) -> list[Line]:
        """The body less the page numbers, titles and header that a listing repeats on each page."""
        again = {
            line.text
            for line in top
            if WORD.search(line.text) and self.rules.fit(line) is not Fit.SURELY
        }
        return [x for x in body if x.text not in again and not _is_page_number(x)]

    def take_titles(self, underlined: set[int]) -> None:
        lines = self.parts.lines
        decisions = []
        for line in lines[:-1][:MOST_CAPTIONS]:
            decision = self._decision(line, at_top=True)
            if not decision.is_caption and not self.rules.may_be_title(line):
                decisions.append(decision)
                break
            if line.number in underlined and self.rules.fit(line) is not Fit.SURELY:
                decision = Decision(True, "it is underlined")
            decisions.append(decision)
        # A line above a title, or above rows that have labels or brackets, is a title too.
        framed = self._first_framed_row(len(decisions))
        end = max((place + 1 for place, each in enumerate(decisions) if each.is_caption), default=0)
        for line, decision in zip(lines[: max(end, framed)], decisions, strict=False):
            if framed and (decision.warns or not decision.is_caption):
                may_be_name = " " not in bare(line) and not captions.HEADING_WORD.search(line.text)
                decision = Decision(True, "the rows have labels or brackets", may_be_name)
            elif not decision.is_caption:
                decision = Decision(True, "a title follows it", warns=True)
            self._apply(line, "title", decision)
        for line, decision in list(zip(lines, decisions, strict=False))[max(end, framed) :][:1]:
            self._apply(line, "title", decision)
        del lines[: max(end, framed)]

    def _first_framed_row(self, candidates: int) -> int:
        """The index of the first row with a label or a bracket, if only titles precede it; else 0.

        At most ``candidates`` lines may precede it. A label counts only if one of the next three
        rows has a label or a bracket too.
        """
        lines = self.parts.lines
        for place, line in enumerate(lines[: candidates + 1]):
            if _is_framed(line):
                below = lines[place + 1 :][:3]
                is_whole = _STANDS_ALONE.match(line.text) or any(map(_is_framed, below))
                return place if is_whole and all(map(self.rules.may_be_title, lines[:place])) else 0
        return 0

    def take_inner_captions(self) -> None:
        """Leave out the captions between the rows, such as repeated titles and page numbers.

        Any other heading may start a different list, and so gives a warning or an error.
        """
        known, lines, kept = {bare(line) for line in self.parts.captions}, self.parts.lines, []
        for place, line in enumerate(lines):
            text = bare(line)
            is_worded = STATEMENT.match(text) or captions.SAYS_CONTENT.search(text)
            is_heading = text.endswith(":") or is_worded
            if text in known and WORD.search(text):
                self.diagnostics.leave_out("a title that comes again", line=line.number)
            elif not (place and is_heading and self.rules.decision(line, at_top=True).is_caption):
                kept.append(line)
            elif STATEMENT.match(text):
                self._apply(line, "heading", self.rules.decision(line, at_top=True))
            elif _is_framed(lines[0]) and not any(map(_is_framed, lines[place:])):
                cause = f"from {excerpt(text)} on, the lines were left out, as they lack the rows'"
                self.diagnostics.warn(f"{cause} labels; delete them, or see --literal", line.number)
                self.diagnostics.leave_out("the rest of the file", "it has no labels", line.number)
                break
            elif self.rules.fit(line) is Fit.NEVER:
                self._apply(line, "heading", Decision(True, "it is unlike the rows", warns=True))
            else:
                cause = f"{excerpt(text)} looks like a title: start it with #, or give --literal"
                raise InputError(cause, line=line.number)
        self.parts.lines = kept


def _is_page_number(line: Line) -> bool:
    return (
        "age " in line.text
        and bare(line).lower().startswith("page")
        and bool(STATEMENT.match(bare(line)))
    )
