"""The regular expressions that several readers share, and ``pattern``, which declares one."""

from __future__ import annotations

import re

EXAMPLES: list[tuple[re.Pattern[str], tuple[str, ...]]] = []


def pattern(source: str, *examples: str) -> re.Pattern[str]:
    """A compiled pattern. A test confirms that it is found in each of its examples."""
    EXAMPLES.append((compiled := re.compile(source), examples))
    return compiled


LETTER = r"[^\W\d_]"
QUOTED = r'(?<!\d)"(?:[^"]|"")*+"'
"""After a digit, as in ``6" valve``, the mark means inches and opens no quotation."""
NUMBER = pattern(
    r"[-+]?(?:(?:\d++[.,]?\d*+|[.,]\d++)(?:[eE][-+]?\d+)?\s?[%‰]?|\d+/\d+)",
    *("12", "0,5", ".5", "1.E-3", "45 %", "9/10"),
)
PROBABILITY = pattern(
    r"0?[.,]\d++|\d[.,]?\d*[eE]-\d+|\d[.,]\d{1,6}[eE]\+0+|[\d.,]+ ?%",
    *("0.01", "1e-3", "1.00E+00", "45.5%"),
)
"""A number that no one would choose for a name."""
SHORT_NAME = pattern(rf"{LETTER}_?\d*|\d+", "a", "x12", "x_1", "7")
WORD = pattern(
    rf"(?<![\w.-])(?:{LETTER}{{3,}}+|[\u3040-\u9fff]{{2}})(?![\w-]|\.\w)", "the pump.", "序号"
)
"""A word by itself, and no part of a code such as PUMP-A."""
MISSING = pattern(r"|-{1,3}|\.|NaN|nan|<NA>|n/a|N/A|None|null|NULL", "", "-", "NaN")
"""What programs write for an empty cell. NA is not included, since it could be a name."""
DATE_MARK = "\N{CALENDAR}"
"""Stands before a workbook's date, which must never pass for a name."""


def is_number(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell))


def is_missing(cell: str) -> bool:
    return bool(MISSING.fullmatch(cell))
