"""Files of probabilities by component: ``name value`` a line, or a Python or JSON dictionary."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import Literal

from sdpverify.errors import InputError, excerpt, suggestion
from sdpverify.model.probability import exact_probability
from sdpverify.model.system import System

from .files import FilePath, located, plain, read_text
from .rows import QUOTED, Line, cells, counts_up, split_comments, unquoted, without_labels

Meaning = Literal["p", "q"]

_HEADINGS: dict[str, Meaning] = {
    "p": "p",
    "r": "p",
    "reliability": "p",
    "availability": "p",
    "q": "q",
    "unreliability": "q",
    "unavailability": "q",
    "failure": "q",
    "failure_probability": "q",
}
_PROBABILITY = re.compile(r"[-+]?(\d?[.,]\d+|[01]|\d+/\d+|[\d.,]+([eE][-+]?\d+|\s?%))")


def meaning_of(heading: str) -> Meaning | None:
    """Whether a column or attribute so named holds chances of working (p) or of failing (q)."""
    return _HEADINGS.get(re.sub(r"[\s-]+", "_", heading.strip().lower()))


def typed_probability(text: str) -> Fraction:
    """A probability, with a decimal point or a decimal comma."""
    return exact_probability(plain(text).replace(",", ".").replace(" %", "%"))


def read_probabilities(path: FilePath, system: System, meaning: Meaning) -> dict[str, Fraction]:
    """The file's values by component. A header that says the opposite of ``meaning`` is refused."""
    with located(path):
        return parse_probabilities(read_text(path), system, meaning)


def parse_probabilities(text: str, system: System, meaning: Meaning) -> dict[str, Fraction]:
    names = {plain(name): name for name in system.names}
    values: dict[str, Fraction] = {}
    lines = split_comments(plain(text))[0]
    if lines and re.match(r"\s*(\w+\s*=\s*)?\{", lines[0].text):
        lines = _dictionary_entries(lines)
    rows = []
    for line in lines:
        with located(line=line.number):
            rows.append((line, _fields(line)))
    titles = 0
    while titles < min(3, len(rows) - 1) and _is_heading(rows[titles][1], names):
        titles += 1
    columns = _columns(*rows[titles - 1], meaning) if titles else None
    rows = rows[titles:]
    if columns:
        width, name_at, value_at = columns
        rows = [(line, [f[name_at], f[value_at]] if len(f) == width else []) for line, f in rows]
    numbered = all(len(found) == 3 for _, found in rows) and counts_up([f[0] for _, f in rows])
    for line, found in rows:
        with located(line=line.number):
            if len(found) != 2 + numbered:
                hint = "; with decimal commas, separate by semicolons" if "," in line.text else ""
                raise InputError(f"expected a name and a probability: {excerpt(line.text)}{hint}")
            name, value = found[-2:]
            if name not in names:
                raise InputError(f"{excerpt(name)} is not a component{suggestion(name, names)}")
            chance = typed_probability(value)
            if values.setdefault(names[name], chance) != chance:
                raise InputError(f"{name!r} was given another probability above")
    if not values:
        raise InputError("the file has no probabilities")
    return values


def _columns(line: Line, header: list[str], meaning: Meaning) -> tuple[int, int, int] | None:
    """The header's width, and which of its columns hold the names and the values."""
    meanings = list(map(meaning_of, header))
    if len(header) < 2 or not any(meanings):
        return None
    if meaning not in meanings:
        said = next(cell for cell in header if meaning_of(cell))
        cause = f"the header says {said!r}, but the file was given with -{meaning}"
        raise InputError(cause, line=line.number)
    others = [i for i, each in enumerate(meanings) if each is None]
    named = [i for i in others if re.match("name|comp|event|link|node", header[i], re.I)]
    if named or len(others) == 1:
        return len(header), (named or others)[0], meanings.index(meaning)
    return None


def _is_heading(found: list[str], names: dict[str, str]) -> bool:
    """Anything with a probability in it is data, and so is a name with anything but a heading."""
    if any(_PROBABILITY.fullmatch(cell) for cell in found[-2:]):
        return False
    return any(map(meaning_of, found[1:])) or not any(cell in names for cell in found)


def _fields(line: Line) -> list[str]:
    pair = re.fullmatch(rf"\s*({QUOTED}|'[^']*'|[^\s:=,;]+)\s*[:=]\s*(\S+?)[,;]?", line.text)
    if pair:
        return [unquoted(pair[1]).strip("'"), unquoted(pair[2]).strip("'")]
    text = line.text if line.text.lstrip()[:1].isalpha() else without_labels([line])[0].text
    if re.search(r"[;\t]", text.strip()):
        found = cells(text, ";\t")
    elif re.search(r"[^\s,]\s+[^\s,%]", re.sub(QUOTED, "x", text)) and not re.search(
        r"\D,|\..*,|,.*\.", text
    ):
        found = re.findall(rf"{QUOTED}|[^\s%]+(?:\s?%)?|\S+", text)
    else:
        found = cells(text, ",")
    return [cell for cell in map(unquoted, found) if cell]


def _dictionary_entries(lines: list[Line]) -> list[Line]:
    if not lines[-1].text.rstrip(";").endswith("}"):
        raise InputError("'{' is never closed", line=lines[0].number)
    lines[0] = Line(lines[0].number, lines[0].text.partition("{")[2])
    lines[-1] = Line(lines[-1].number, lines[-1].text.rstrip(";")[:-1])
    return [Line(number, entry) for number, text in lines for entry in cells(text, ",") if entry]
