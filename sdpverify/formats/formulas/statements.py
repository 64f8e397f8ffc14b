"""Cuts a text into statements, each a label and the expressions that ``=`` joins."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from sdpverify.errors import InputError, excerpt

from ..diagnostics import Diagnostics
from ..terms.names import STAND_IN, Vocabulary
from ..text.captions import HEADING_WORD, Fit
from ..text.cells import split_outside
from ..text.detection import FileParts, detect
from ..text.labels import split_labels
from ..text.lines import Line
from ..text.measures import MEASURE_HEADING
from ..text.patterns import LETTER, pattern
from .asides import DEFINES_VARIABLE, check_definitions, check_prose
from .labels import defined_name, label_kind

_CODE_AROUND = pattern(
    r'''(?x) \s*+ (?: (?:def|function|import|from|syms)\s.* | end(?:function)?\s*;? | [{}] | clc;?
        | clear\b.* | [\w, ]++=\s*(?:symbols|Symbol|var|sym)\(.* | \w+(?:,\ *\w+)+\ *=\ *\w+
        | """.*""" ) \s*''',
    *("def rel(p):", "end", "p1, p2 = symbols('p1 p2')", "p1, p2 = p"),
)
_PRINTS = pattern(r"""\s*(?:disp|f?printf?)\((?:['"][^()]*['"], *)?(\w+)\);?\s*""", "disp(R)")
_WORD = pattern(rf'(?<![^\s"])({LETTER}{{2,}})[,.:"]?(?!\S)', "Bridge:")
_FILLER = pattern(r"(?i)the|of|is|for|where", "The")
_ARITHMETIC = pattern(r"[+*^=~]|'(?![A-Z]{1}[a-z]|s\b)|\s-\s|-\s*\(|\(1\s*-", "a + b", "a'b")
_TAG = pattern(
    r"""(?x) (?<=[^-+*/^=(\s]) \s+ (?:[.-]{3,}\ *)? (?:Eq\.?\ ?)?
        \( (?: \d+(?:\.\d+)*[a-z]? | ([^\W\d][\w ]*) ) \) \s*$""",
    *("p1 (3.14)", "p1 ... Eq. (2)", "p1 (series)"),
)
_EXPLAINS = pattern(r",?\s+(?:where|with|for)\s(?=[^=]*[=<≤])|,?\s+where\s", "R, where q = 1 - p")
_GOES_ON = pattern(r"[-+*=≈∐|]|(?:where|with)\s.*=", "+ p1", "where q = 1 - p")
_INEQUALITY = pattern(r"[<>≤≥≠∈]|~=", "0 < p")
_INDEX_RANGE = pattern(r"\s*[ij]\s*=\s*[01]\b.*", "i = 1")
_UPDATE = pattern(r"(?s)^(\w+)\s*([-+*])=(.*)", "R += p1")
_LEAD_IN = pattern(
    rf"([^\W\d][\w ()-]*):|((?:{LETTER}+,? +)+is) ", "Reliability: p", "The result is p"
)
_PHRASE = pattern(rf"{LETTER}{{3,}}(?: +[\w()]+)+", "System reliability R")


class Statement(NamedTuple):
    """A ``label`` and the ``members``: the expressions between its equals signs.

    ``name`` is how later statements refer to its value, or "" if they cannot.
    """

    label: str
    name: str
    members: list[Line]


class Statements:
    """The statements of a text.

    ``found`` has them in the order to evaluate them, so a "where" clause comes before its formula.
    ``prose`` is what was left out for holding no formula.
    """

    def __init__(
        self, text: str, vocabulary: Vocabulary, diagnostics: Diagnostics, literal: bool
    ) -> None:
        self._vocabulary, self._diagnostics = vocabulary, diagnostics
        self.found: list[Statement] = []
        self.prose: list[Line] = []
        self._definitions: list[Line] = []
        self._is_code = False
        lines = [Line(n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip(" \t,;")]
        for number, whole in self._logical_lines(lines if literal else self._formula_lines(lines)):
            main, *explained = _EXPLAINS.split(whole, maxsplit=1)
            for clause in _cut(re.sub(r"\sand\s", ",", "".join(explained)), ","):
                is_range = _INEQUALITY.search(clause) or _INDEX_RANGE.fullmatch(clause)
                self._add(number, clause, "=" not in clause or bool(is_range))
            for place, clause in enumerate(_cut(main, ",") if "=" in main else [main]):
                self._add(number, clause, place > 0 and bool(_INEQUALITY.search(clause)))
        self.found = list(map(self._under_its_heading, self.found))
        check_definitions(self._definitions, diagnostics)
        check_prose(self.prose, diagnostics)

    def _formula_lines(self, lines: list[Line]) -> list[Line]:
        """The lines less any surrounding code, captions, prose and equation numbers."""
        code = {line for line in lines if _CODE_AROUND.fullmatch(line.text)}
        for before, line in pairwise(lines):
            shown = _PRINTS.fullmatch(line.text)
            if shown and re.match(rf"\s*{shown[1]}\s*=", before.text):
                code.add(line)
        if code:
            self._is_code = True
            self._diagnostics.leave_out("the code around the formula", line=min(code).number)
        lines = [line for line in lines if line not in code]
        parts: FileParts[None] = detect(
            lines, [], self._diagnostics, self._fit, names=self._vocabulary.names
        )
        self.prose += parts.captions
        kept: list[Line] = []
        for line, (label, rest) in zip(parts.lines, split_labels(parts.lines), strict=True):
            goes_on = kept and kept[-1].text.rstrip()[-1:] in "+-*/^=…(["
            if self._fit(line) is Fit.NEVER and not goes_on:
                self.prose.append(line)
                self._diagnostics.leave_out("a line that holds no formula", line=line.number)
                continue
            is_item = label and "=" not in label and re.match(rf"{LETTER}|[({STAND_IN}]", rest.text)
            kept.append(self._untagged(rest if is_item and not goes_on else line))
        return kept

    def _fit(self, line: Line) -> Fit:
        """Whether the line can be a formula: arithmetic surely is, and prose never."""
        if _ARITHMETIC.search(line.text) and re.search(r"\w|[^-=\s]", line.text):
            return Fit.SURELY
        reads = self._vocabulary.reads
        words = [x for x in _WORD.findall(line.text) if not reads(x) and not reads(x[1:])]
        are_words = (
            (word.istitle() and len(word) > 3)
            or HEADING_WORD.fullmatch(word)
            or _FILLER.fullmatch(word)
            for word in words
        )
        is_prose = any(are_words) or (words and line.text.rstrip().endswith(":"))
        return Fit.NEVER if is_prose else Fit.PERHAPS

    def _untagged(self, line: Line) -> Line:
        tag = _TAG.search(line.text) if line.text.rstrip().endswith(")") else None
        if tag is None or not re.search(LETTER, line.text[: tag.start()]):
            return line
        words, reads = (tag[1] or "").split(), self._vocabulary.reads
        is_remark = all(w.isalpha() and not reads(w) and not reads(w[1:]) for w in words)
        if words and not (is_remark and re.search(r"(?<!\w)[^\W\dpqrRQ]\w{3}", tag[1])):
            return line
        shown = excerpt(tag[0].strip())
        self._diagnostics.leave_out(f"the tag {shown}", line=line.number)
        if "(0." in tag[0] or MEASURE_HEADING.search(tag[0]):
            cause = f"{shown} was left out; write * before a factor, or R = or Q = before the"
            self._diagnostics.warn(f"{cause} formula, or see --literal", line.number)
        return Line(line.number, line.text[: tag.start()])

    def _logical_lines(self, lines: list[Line]) -> Iterator[Line]:
        """The lines split at semicolons, and joined beside an operator or within a bracket."""
        pieces: list[str] = []
        start = end = depth = 0
        goes_on = False
        for number, line in lines:
            for place, part in enumerate(_cut(line, ";")):
                part = re.sub(r"^\s*return\b", "ans =", part).strip(" \t,")
                part = part[1:-1] if re.fullmatch('"[^"]+"', part) else part  # A cell of a CSV.
                if not part:
                    continue
                if pieces and (place or not (depth > 0 or goes_on or _GOES_ON.match(part))):
                    yield Line(start, "".join(pieces))
                    pieces, depth = [], 0
                if pieces:
                    part = self._joined_to(pieces[-1], part, number, depth > 0 or goes_on)
                start = start if pieces else number
                line_breaks = number - end if pieces else 0
                pieces.append("\n" * line_breaks + part.rstrip("…"))
                depth += sum(map(part.count, "([{")) - sum(map(part.count, ")]}"))
                goes_on, end = part[-1] in "+-*/^=…∐| ", number
        if pieces:
            yield Line(start, "".join(pieces))

    def _joined_to(self, before: str, part: str, number: int, is_open: bool) -> str:
        """The part as it goes on from ``before``, less any sign that print repeats after a break.

        A repeated minus gives a warning, since in a program the two would make a plus.
        ``is_open`` says that ``before`` ends in an operator or within a bracket.
        """
        if self._is_code and part[0] in "+-" and not is_open:
            cause = "this line was joined to the one above, which a program would not do;"
            self._diagnostics.warn(f"{cause} put brackets round the formula", number)
        if part[0] not in "+-*=" or not before.endswith(part[0]):
            return part
        if part[0] == "-":
            cause = "the minus signs before and after the line break were read as one; if both"
            self._diagnostics.warn(f"{cause} count, join the lines, and if not, delete one", number)
        return part[1:] or " "

    def _add(self, number: int, clause: str, is_remark: bool) -> None:
        bare = clause.strip(". \n")
        if DEFINES_VARIABLE.fullmatch(bare):
            self._definitions.append(Line(number, bare))
        elif bare and is_remark:
            self.prose.append(Line(number, self._vocabulary.restored(bare)))
            self._diagnostics.leave_out(f"the remark {excerpt(self.prose[-1].text)}", line=number)
        elif bare:
            self.found.append(self._statement(number, clause))

    def _statement(self, number: int, text: str) -> Statement:
        text = text.rstrip(". \n").lstrip(" ").removeprefix("=")
        if text.startswith("{") and "=" in text and len(_cut(text, "=")) == 1:  # As from \boxed.
            text = text[1:-1].rstrip(". ")
        text = _UPDATE.sub(r"\1 = \1 \2 (\3)", text)
        if _INEQUALITY.search(re.sub(r"[(\[{][^()\[\]{}]*[)\]}]", "", text)):
            raise InputError("an inequality cannot be checked as an identity", line=number)
        label = ""
        if lead := _LEAD_IN.match(text):
            label, text = lead[1] or lead[2], text[lead.end() :]
        members = []
        for part in _cut(text.replace("≈", "=≈"), "="):
            members.append(Line(number, part))
            number += part.count("\n")
        first = members[0].text.strip()
        if len(members) > 1 and (name := defined_name(members[0])) is not None:
            return Statement(first if label_kind(first) or not label else label, name, members[1:])
        if len(members) > 1 and _PHRASE.fullmatch(first) and self._fit(Line(0, first)) is Fit.NEVER:
            last = first.split()[-1]
            return Statement(last if label_kind(last) else first, "", members[1:])
        return Statement(label, "", members)

    def _under_its_heading(self, statement: Statement) -> Statement:
        """``Unreliability:`` on a line of its own labels what follows, unless that has a label."""
        start = statement.members[0].number
        above = [line for line in self.prose if line.number < start]
        starts = (each.members[0].number for each in self.found)
        is_next = above and not any(max(above).number < other < start for other in starts)
        if not is_next or label_kind(statement.label):
            return statement
        text = max(above).text.strip()
        heading = MEASURE_HEADING.search(text)
        if heading and heading["colon"]:
            return statement._replace(label=heading["measure"])
        is_label = re.fullmatch(r"\S+:", text) and label_kind(text[:-1]) and len(text) < 8
        return statement._replace(label=text[:-1]) if is_label else statement


def _cut(text: str, separator: str) -> list[str]:
    """The text split at each separator outside brackets, which may close only on a later line."""
    missing = sum(map(text.count, "([{")) - sum(map(text.count, ")]}"))
    if missing <= 0 or separator not in text:
        return split_outside(text, separator)
    *parts, last = split_outside(text + ")" * missing, separator)
    return [*parts, last[:-missing]]
