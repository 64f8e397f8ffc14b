"""Warns of a name that looks like an operator, a number, or another name misspelt.

It also refuses a name that is a piece of a formula, or that a spreadsheet has turned into a date.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping

from sdpverify.errors import InputError, excerpt

from ..diagnostics import Diagnostics
from .patterns import DATE_MARK, PROBABILITY, pattern

_MOST_WARNINGS = 3
_KEYWORD = pattern(
    r"(?i)^(?:and|x?or|of|with|then|end|eof|total|sum|true|false|yes|nan?|none|etc\.?|(?-i:und|et))$",
    *("AND", "End"),
)
_OPERATOR = pattern(
    r"""(?x) [*·⋅∙•×∧∨∩∪+&|=^$] | [:,]$ | :\  | [\d.]%$ | ^% | \ \  | \s(?:AND|OR|[~¬!/])
        | \b\w\ (?:and|or)\ \w\b | ^[\[{"][^ ,]*+[ ,] | \ [\[{"]""",
    *("a*b", "Pumps:", "a and b", "{a,b"),
)
_PROBABILITY_INSIDE = pattern(
    r"(?:^|[(\[{:@<>/ ])(?:0?\.\d++|\d\.?\d*+[eEdD]-\d++|[\d.]++ ?%|1/\d+00)(?:$|[)\]}/])",
    *("A(0.1)", "A:1e-3", "<0.001", "2E-4/yr"),
)
_PRIMED = pattern(r"'$|^\w\d*'\w\d*(?:'|$)", "a'", "a'b")
_REMARK = pattern(
    r"(?i)^\W+$|^#\d+$|^\([^\W\d_]{3,}\)$|\w\.\.+\w|^\d:\d$|^(?:and|or) ",
    *("--", "(dominant)", "x1..x3"),
)
_ODDITIES = (
    (_OPERATOR, "holds an operator or a number"),
    (_PROBABILITY_INSIDE, "seems to hold a probability, which belongs in a file for -p or -q"),
    (_PRIMED, "looks like a complement"),
    (_REMARK, "looks like a remark or a range"),
)
_PIECE = pattern(
    r"""(?x) ^(?:and|x?or|AND|X?OR)$ | ^(?:return|lambda)\  | (?<!\w\ )\(1\ ?- | ^\d+-\( | \(\[
        | ^\([^\W\d]\d*\)$ | ^\w\d*\ (?:[+*|&^]|->)\ \w\d*$""",
    *("or", "(1-b)", "all([a,b])", "(D)", "b + c"),
)
_SEPARATOR = pattern(r"^[^(\[{]*[,;\t]", "leased; old")
_JOINS_NAMES = pattern(r" (?:and|or) |:", "pump and fan", "1:2")
_CYRILLIC_AS_LATIN = str.maketrans(
    "\u0430\u0432\u0435\u043a\u043c\u043d\u043e\u0440\u0441\u0442\u0445", "abekmhopctx"
)


def refuse_dates(lines: Mapping[str, int | None]) -> None:
    """Refuse a name that is a workbook's date. ``lines`` maps each name to its line."""
    for name, line in lines.items():
        if DATE_MARK in name:
            cause = f"the cell is the date {name.replace(DATE_MARK, '')}, which is no name; a"
            cause += " spreadsheet turns text such as 1-4 into one. Retype it as text"
            raise InputError(cause, line=line)


def check_names(
    lines: Mapping[str, int | None], text: str, diagnostics: Diagnostics, *, of_nodes: bool = False
) -> None:
    """Warn of a name that looks like something else, or like another name misspelt.

    A name that stands in quotes in the file's ``text`` may hold a separator or a lone bracket.
    """
    first_of_each: dict[str, str] = {}
    by_skeleton: dict[str, str] = {}
    for name in lines:
        twin = by_skeleton.setdefault(_skeleton(name), name)
        if _is_piece(name, of_nodes) and not _is_quoted(name, text):
            cause = f"{excerpt(name)} is a piece of a formula that cannot be read as a whole; if it"
            raise InputError(f"{cause} is a name, put it in quotes", line=lines[name])
        if _SEPARATOR.search(name) and not _is_quoted(name, text):
            first_of_each.setdefault("holds another separator than the file's own", name)
        elif twin != name and not (of_nodes and len(name + twin) == 2):  # There may be a and A.
            is_case = twin.casefold() == name.casefold()
            how = "case" if is_case else "a stray mark, leading zeros or alphabet"
            first_of_each.setdefault(f"differs only in {how} from {excerpt(twin)}", name)
        elif oddity := _joined(name, lines) or (None if of_nodes else _oddity(name, lines)):
            first_of_each.setdefault(oddity, name)
    for cause, name in list(first_of_each.items())[:_MOST_WARNINGS]:
        cause = f"{excerpt(name)} was read as a name, but {cause}"
        diagnostics.warn(f"{cause}; if it is one, give --names words", lines[name])


def _is_piece(name: str, of_nodes: bool) -> bool:
    is_open = any(name.count(left) != name.count(right) for left, right in ("()", "[]", "{}"))
    return is_open or "=" in name[1:] or bool(_PIECE.search(name) and not of_nodes)


def _is_quoted(name: str, text: str) -> bool:
    return any(x in text for x in ('"' + name.replace('"', '""') + '"', f"'{name}'"))


def _skeleton(name: str) -> str:
    """The name less stray marks, with case, leading zeros and Cyrillic look-alikes normalised."""
    core = " ".join(name.strip(".,;:!?*~†").split())
    return re.sub(r"(?<![\d.])0+(?=\d)", "", core.casefold().translate(_CYRILLIC_AS_LATIN))


def _joined(name: str, names: Collection[str]) -> str | None:
    if any(part != name and part in names for part in _JOINS_NAMES.split(name)):
        return "holds another name and an operator"
    return None


def _oddity(name: str, names: Collection[str]) -> str | None:
    if _KEYWORD.match(name):
        return "is a word that seldom names a component"
    if name.isalnum():
        return None
    if PROBABILITY.fullmatch(name):
        return "is a number"
    if name.endswith(".") and (" " not in name or name[:-1] in names):
        return "ends in a full stop, as a label or a sentence does"
    return next((oddity for sign, oddity in _ODDITIES if sign.search(name)), None)
