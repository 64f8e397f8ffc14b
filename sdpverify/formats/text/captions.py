"""Decides whether a line is data or a caption, such as a title or a footer, for every reader.

A line that could be a row is never dropped in silence, unless it is an unmistakable heading: it
says what the file holds, numbers a page or a table, or states a fact after a colon. Any other such
line is data, or is left out with a warning. A line that cannot be a row is a caption, and gets a
warning too unless it has a ``HEADING_WORD``.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from enum import Enum, auto
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from .cells import SAMPLE_LINES, delimiter_of, split_outside
from .lines import Line
from .patterns import LETTER, SHORT_NAME, WORD, is_number, pattern

MOST_CAPTIONS = 12
"""Titles and footers are looked for within this many lines of each end."""

_OF_DOCUMENTS = (
    "analys[ie]s|appendix|assignment|chapter|equations?|example|exercise|exported|fig|figure"
    "|formulas?|homework|listing|minimal|(?:un)?(?:reli|avail)abilit(?:y|ies)|probabilit(?:y|ies)"
    "|problem|report|results?|solution|study|summary|topology"
)
_CONTENTS = "components|cuts|edges|events|links|nodes|paths|products|sets|terms"
"""Alone, each of these is a heading. After a word, as in ``Fire events``, it may be a name."""
_ALSO_IN_NAMES = (
    "basic|columns?|component|cut|data|edge|elements?|event|export|failures?|graph|index|labels?"
    "|link|list|mcs?|members?|model|names?|network|node|number|order|output|path|product|rows?|set"
    "|sheet|system|table|term|title|total|values?|bridge|plant|demo"
)
_FILLERS = frozenset(
    ["a", "all", "an", "and", "by", "for", "from", "in", "is", "no", "of", "on", "the", "to"]
)
HEADING_WORD = pattern(
    rf"(?i)(?<![\w-])(?:{_OF_DOCUMENTS}|{_CONTENTS}|{_ALSO_IN_NAMES})(?![\w-])", "Data"
)
_ENDS_LIKE_A_NAME = pattern(
    rf"(?i).* (?:(?:{_CONTENTS.replace('s|', 's?|')})|failures?|problem|unavailability)",
    *("Fire events", "Data link", "Power failure"),
)
_TITLE = pattern(
    rf"""(?xi) (?<![\w-]) (?P<last> {_OF_DOCUMENTS} ) (?:\ [A-Z](?=$)|[\s\d.():]*) $
        | ^ (?:the\ |an?\ )? (?P<first> {_OF_DOCUMENTS}|{_CONTENTS}|data|list|table|model|network )
          \ (?: of | for | on | from | \d )""",
    *("Bridge report", "Homework 3, Problem 2", "Data for the plant", "Example 2 of the book"),
)
_WHOLE_HEADING = pattern(
    rf"""(?xi) (?: basic\ | list\ of\ (?:the\ )? )? (?:{_CONTENTS}) | results | summary | m[cp]s
        | (?: (?:{_OF_DOCUMENTS}) \.? \ (?:[\d.]+|[A-Z]) \b [,:.]? \ ? )+
        | (?:{_OF_DOCUMENTS}|{_CONTENTS}|data|list|model) \ (?:of|for)\ (?:the|an?)\ [\w -]+""",
    *("Cuts", "Basic events", "Homework 3, Problem 2", "Analysis of the plant"),
)
SAYS_CONTENT = pattern(
    r"""(?xi) (?<![\w-]) (?: (?:cut|path|tie)[ _-]?sets? | min(?:imal|imum|\.)?[ _-]?(?:cut|path)s?
        | fault\ tree | (?:edge|link|path|cut)\ list | (?:adjacency|incidence)\ (?:matrix|list)
        | disjoint\ (?:terms?|products?|forms?)
        | \d+\ (?:cuts|paths|links|edges|terms) ) (?![\w-])""",
    *("Minimal cut sets", "4 paths found", "Sum of disjoint products"),
)
STATEMENT = pattern(
    r"""(?xi) (?: (?:grand\ |sub)?totals? | sum | count ) (?:\ of\ \w+ | \ terms)?
            (?: [\s\d.,;:=%|"-] | e[-+]?(?=\d) )* (?: terms | links | edges | rows | sets )? $
        | (?: end (?:\ of\ (?:[\w ]+\ )? (?:report|file|list\w*|data|table|output|\w*sets))?
            | eof ) \W* $
        | -?\ ?page\ \d+ (?:\ ?(?:of|/)\ ?\d+)? \W* $ | -\ \d+\ -$
        | (?: table | figure | fig\. ) \ [\dIVX.]+ [a-z]? (?: $ | [.:\ ] [^+*={]* $ )
        | (?: generated | exported | printed | prepared | created | checked )
          \ (?:by|on|at|from|with)\b
        | \[\d+\ rows\ x\ \d+\ columns\] | \(\d+\ [a-z ]{4,}\)$
        | [\w-]+ \. (?: txt | csv | sdp | paths | cuts | edges ) $
        | \d+\ ?[x×]\ ?\d+\ \w+\ (?:array|matrix)$""",
    *("Total: 4", "END", "Page 1 of 2", "TABLE I", "Table 2: Terms", "Exported on 2024-05-01"),
    *("[4 rows x 3 columns]", "1×4 cell array", "bridge.paths"),
)
"""A total, a page number or the like. It is matched at the start of a line."""
_KEY_AND_VALUE = pattern(
    r"""(?xi) (?: total | (?:number|no\.?)\ of | top\ event | project | model | title | date | time
            | author | analyst | file | version | notes? | source | cut-?off | truncation | mission
            | method | algorithm | ordering | dtype | name | length )
        (?:\ [\w .]{1,30})? \s* (?: :\s | [:=]\s*[\d.]+$ )""",
    *("Project: Demo", "No. of primary events = 4"),
)
_NUMBERED_THING = pattern(
    r"(?i)(?:table|figure|model|network|\w+ set) \d+(?: \w+)?|.* (?:of|on|in) \d+ \w+",
    *("Figure 8 blind", "Loss of 2 links"),
)
_OPERATOR = pattern(r"\w\s*(?:[*·+]|->|→)\s*\w|\s(?:AND|OR)\b|\{", "a*b", "A AND B")
_OPENS_WHAT_FOLLOWS = pattern(r".*:|\w+ =", "Results:", "C =")
_PHRASE = pattern(rf"[A-Z]{LETTER}+(?: \w+)* {LETTER}{{3,}}", "Cooling water", "Unit 2 Feedwater")
_TOKEN = pattern(r"""[^\s,;:="'|{}()\[\]*]*[^\s,;:="'|{}()\[\]*.!]""", "PUMP-A")


class Fit(Enum):
    """Whether a line can be a row of the file, as its reader sees it."""

    SURELY = auto()
    PERHAPS = auto()
    NEVER = auto()


class Decision(NamedTuple):
    """Whether a line is a caption, and why. ``warns`` marks a doubtful decision."""

    is_caption: bool
    evidence: str = ""
    warns: bool = False


DATA = Decision(False)


def bare(line: Line) -> str:
    return line.text.strip(' \t,;"|*')


class CaptionRules:
    """Judges a line against the file's other lines, or against the ``names`` of a known system."""

    def __init__(
        self, lines: Sequence[Line], fit: Callable[[Line], Fit], names: Collection[str] | None
    ) -> None:
        self._sample = [*lines[:SAMPLE_LINES], *lines[SAMPLE_LINES:][-MOST_CAPTIONS:]]
        self.fit, self._names = fit, names

    @cached_property
    def _rows(self) -> set[Line]:
        """The sampled lines that are not worded like a caption. They show what names look like."""
        phrases = (STATEMENT.match, _KEY_AND_VALUE.match, SAYS_CONTENT.search, _TITLE.search)
        return {x for x in self._sample if not any(found(bare(x)) for found in phrases)}

    @cached_property
    def _uses(self) -> Counter[str]:
        texts = (line.text for line in self._rows) if self._names is None else self._names
        return Counter(token for text in texts for token in _TOKEN.findall(text))

    @cached_property
    def _delimiter(self) -> str:
        return delimiter_of(self._sample)

    def _cells(self, line: Line) -> list[str]:
        """The line's cells. It is never split at spaces, since a title has spaces too."""
        cells = split_outside(bare(line), self._delimiter.replace(" ", "\t"))
        return [cell.strip(' "') for cell in cells]

    def _repeats_a_cell(self, line: Line) -> bool:
        """Whether a cell of the line that has a letter in it is also a cell of another line."""
        own = {cell for cell in self._cells(line) if re.search(LETTER, cell)}
        others = (x for x in self._sample if x.text != line.text and any(c in x.text for c in own))
        return any(not own.isdisjoint(self._cells(other)) for other in others)

    def _other_tokens(self, line: Line) -> Counter[str]:
        is_counted = self._names is None and line in self._rows
        return self._uses - Counter(_TOKEN.findall(line.text)) if is_counted else self._uses

    def _other_names(self, line: Line) -> list[str]:
        """Words that show what names look like, from the other rows and lines of several cells."""
        several = (x.text for x in self._sample if x != line and len(self._cells(x)) > 1)
        tokens = [*self._other_tokens(line), *_TOKEN.findall(" ".join(islice(several, 20)))]
        return [token for token in tokens if re.search(LETTER, token)]

    def shares_a_name(self, line: Line) -> bool:
        """Whether a word of the line is also in another row, or among the system's names.

        Numbers, single letters and words such as "of" do not count: a title has them too.
        """
        others = self._other_tokens(line)
        shared = (token for token in _TOKEN.findall(line.text) if token in others)
        return any(len(x) > 1 and re.search(LETTER, x) and x not in _FILLERS for x in shared)

    def may_be_title(self, line: Line) -> bool:
        """Whether the line can stand above a header or another title."""
        if self.fit(line) is Fit.SURELY:
            return self._by_its_words(line, at_top=True) is not None
        if self.fit(line) is Fit.PERHAPS and self._repeats_a_cell(line):
            return False
        has_text = re.search(rf"{LETTER}{{3}}|^\S+( =)?$", bare(line)) or WORD.search(line.text)
        is_one_cell = delimiter_of([line]) == " " != delimiter_of(self._sample[-1:])
        is_apart = is_one_cell or line not in self._rows or not self.shares_a_name(line)
        return bool(has_text) and is_apart

    def decision(self, line: Line, *, at_top: bool) -> Decision:
        fit = self.fit(line)
        if fit is Fit.PERHAPS and self._repeats_a_cell(line):
            return DATA
        if evidence := self._by_its_words(line, at_top):
            return Decision(True, evidence, warns=fit is Fit.PERHAPS and self._may_be_names(line))
        if fit is Fit.SURELY or (fit is Fit.PERHAPS and not WORD.search(line.text)):
            return DATA
        if bare(line) in self._other_tokens(line):  # A row that has lost its other cells.
            return DATA
        if fit is Fit.NEVER:
            is_sure = self._has_heading_word(line) or self._is_worded_as_title(line, at_top)
            return Decision(True, "it is unlike the rows", warns=not is_sure)
        return self._of_a_possible_row(line, at_top)

    def _of_a_possible_row(self, line: Line, at_top: bool) -> Decision:
        """The decision on a line that could be a row, and is no unmistakable heading."""
        text, rows = bare(line), [row for row in self._sample if row in self._rows and row != line]
        are_spaced = delimiter_of(rows) == " " and not any(_OPERATOR.search(x.text) for x in rows)
        is_sentence = len(text.split()) > 4 and self._has_heading_word(line)
        has_cells = delimiter_of([line]) != " " and not is_sentence
        if has_cells and not (are_spaced and 2 * sum(" " in bare(x) for x in rows) > len(rows)):
            return DATA
        may_be_name = bool(_ENDS_LIKE_A_NAME.fullmatch(text))
        is_worded = self._is_worded_as_title(line, at_top)
        is_titled = not may_be_name and (is_worded or self._has_heading_word(line))
        is_phrase = is_titled and " " in text and not has_cells
        is_apart = re.search("(?i)reliability|topology", text) or not self._are_worded(line)
        if is_phrase and is_apart and self._is_all_heading_words(text):
            return Decision(True, "it is unlike the rows")  # As "Bridge network" is among codes.
        if self._is_unlike_the_names(line, are_spaced):
            is_sure = is_phrase and (is_worded or are_spaced)
            return Decision(are_spaced or is_titled, "it is unlike the rows", warns=not is_sure)
        if is_worded:
            return Decision(not may_be_name, "it has the words of a title", warns=True)
        last = text.split()[-1]
        may_head = is_titled or last.lower() in ("cuts", "paths", "sets")
        if at_top and may_head and HEADING_WORD.fullmatch(last):
            return Decision(False, f"it ends in the heading word {last!r}", warns=True)
        return DATA

    def _has_heading_word(self, line: Line) -> bool:
        return bool(HEADING_WORD.search(line.text)) and not self.shares_a_name(line)

    def _are_worded(self, line: Line) -> bool:
        return any(re.match("[A-Z][a-z]", token) for token in self._other_names(line))

    def _may_be_names(self, line: Line) -> bool:
        """Whether a line worded like a caption could be data, as names here are like ``Pump``."""
        text = bare(line)
        if re.search("[:=]", text) or not self._are_worded(line):
            return bool(re.fullmatch(r"(?i)\w+ of \d+ \w+", text))  # As in "Loss of 2 links".
        if len(self._cells(line)) > 1:
            return not self._is_all_heading_words(text) or bool(
                _NUMBERED_THING.fullmatch(self._cells(line)[0])
            )
        is_word_of_names = text.istitle() and re.fullmatch(
            f"(?i){_ALSO_IN_NAMES}|sum|count|end|links|nodes|products", text
        )
        return bool(is_word_of_names or _NUMBERED_THING.fullmatch(text))

    def _by_its_words(self, line: Line, at_top: bool) -> str | None:
        """The reason why the line is an unmistakable heading, or None."""
        text = bare(line)
        first_word = next(iter(_TOKEN.findall(text)), "")
        if STATEMENT.match(text) and (not first_word.isalpha() or first_word not in self._uses):
            return "a total, a page number or the like"
        if self.fit(line) is Fit.SURELY or _OPERATOR.search(text) or self._lists_names(text):
            return None
        opens = at_top and _OPENS_WHAT_FOLLOWS.fullmatch(text)
        if opens and text[:-1] not in self._other_tokens(line):
            return "it ends in a colon or an equals sign"
        if _KEY_AND_VALUE.match(text) and first_word not in self._uses:
            return "it states a fact about the file"
        if SAYS_CONTENT.search(text):
            return "it says what the file holds"
        is_heading = at_top and _WHOLE_HEADING.fullmatch(text) and not self._recurs(text)
        return "it is a heading" if is_heading else None

    def _recurs(self, text: str) -> bool:
        """Whether ``Report 1`` stands above ``Report 2``, or ``Links`` among the names."""
        stem = text.rstrip(" 0123456789")
        others = (x for x in self._sample if bare(x) != text and stem in x.text)
        return any(c.rstrip(" 0123456789") == stem for x in others for c in self._cells(x))

    def _is_worded_as_title(self, line: Line, at_top: bool) -> bool:
        text = bare(line)
        title = _TITLE.search(text)
        if not title or (title["last"] or title["first"]) in self._uses or _OPERATOR.search(text):
            return False
        if self._is_all_heading_words(text):
            return at_top or " " in text
        return at_top and delimiter_of([line]) == " "

    def _lists_names(self, text: str) -> bool:
        """Whether a colon is followed only by names from the rows, and not just by one number."""
        tokens = _TOKEN.findall(text.partition(":")[2])
        is_count = len(tokens) == 1 and tokens[0].isdigit()
        return bool(tokens) and not is_count and all(token in self._uses for token in tokens)

    def _is_all_heading_words(self, text: str) -> bool:
        return all(
            HEADING_WORD.fullmatch(token) or token.lower() in _FILLERS or is_number(token)
            for token in _TOKEN.findall(text)
        )

    def _are_symbols(self, line: Line) -> bool:
        """Whether the names on the other lines are all like a, x1 or 7."""
        others = self._other_names(line)
        stems = {name.rstrip("_0123456789") for name in others if len(name) > 1}
        return all(map(SHORT_NAME.fullmatch, others)) and len(stems) <= 1

    def _is_unlike_the_names(self, line: Line, are_spaced: bool) -> bool:
        """Whether the line is a phrase among symbols, or among codes like PUMP-A between spaces."""
        if _OPERATOR.search(line.text) or self.shares_a_name(line):
            return False
        if self._are_symbols(line):
            return self._has_heading_word(line) or bool(_PHRASE.search(line.text))
        are_codes = not any(re.search("[a-z]{3}", name) for name in self._other_names(line))
        is_phrase = bool(_PHRASE.search(line.text)) and not line.text.isupper()
        return are_spaced and are_codes and is_phrase
