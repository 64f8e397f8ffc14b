"""Checks a list of sets that was read, and warns if it looks like a misreading.

It refuses a name that is negated, or is an operator, a probability or a date.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from string import ascii_uppercase

from sdpverify.errors import InputError, excerpt
from sdpverify.model.system import other_side

from ..text.cells import SAMPLE_LINES, Row, ascends, counts_up
from ..text.lines import Line
from ..text.names import check_names, refuse_dates
from ..text.patterns import SHORT_NAME, is_number, pattern
from .context import WEAK_SET_LABEL, Context, Listing
from .gate_tables import columns_of_gates
from .headings import OF_NAMES, role_of
from .members import is_joiner

_NEGATED = pattern(
    r"[~¬!/\\].*|-.+|(?:NOT|not|Not)(?:[ (].+)?|[^\W\d_][\u0304\u0305]\d*", "~a", "/A", "NOT A"
)
_NO_NAME = pattern(r"[+&|*=^%-]+|\.\.\.?|…|inf|[\d.]+[eE][-+]\d+|0\.\d+", "+", "1e-3", "0.5")
_SENSES = {
    "cuts": pattern(
        r"(?<![a-z])(?:(?:min)?cut[ _-]?sets?|(?:min)?cuts|cut ?\d|mcs)(?![a-z])", "cuts"
    ),
    "paths": pattern(
        r"(?<![a-z])(?:(?:min)?path(?:[ _-]?set)?s?|tie[ _-]?sets?|mps)(?![a-z])", "path"
    ),
}
_HEADS_LINKS = pattern(r"(?i)^\W*(?:source|from)\W+(?:target|to)\W*$", "source,target")
_STATED_COUNT = pattern(
    r"""(?x) (?<![\w.]) (\d{1,9}) \ (?:min\S*\ )? (?:(?:cut|path|tie)[ -]?sets|cuts|paths|sets)\b
          (?!\ of\ order)
        | ^ (?: total | count | (?:total\ )?(?:number|no\.?)\ of\ [a-z ]*(?:sets|cuts|paths) )
          \ ?[:=]\ ? (\d{1,9}) $""",
    *("4 minimal cut sets", "total: 4"),
)
_THOUSANDS = pattern(r"(?<=\d),(?=\d{3}\b)", "46,188")
_OF_A_WHOLE = pattern(
    r"(?i)(?:top|system|sys|gate|tree|model|case|cut|path)(?:[ _-]?(?:event|gate|set))?[ _-]?\d*"
    r"|m[cp]s",
    *("Top", "MCS"),
)
_GATE_OR_SET = pattern(r"(?i)(?:g|gate|m?[cp]s|mp|mc)[_-]?\d+", "G1", "CS2")
_TERMINAL = pattern(r"(?i)source|src|start|in(?:put)?|sink|target|out(?:put)?", "Source")
_SUFFIX = pattern(r"[A-Z]|#?\d{1,3}[A-Z]?", "A", "#2")
_DATE = pattern(r"(?=.*\d{4})\d{1,4}([-/.])\d\d?\1\d\d(\d\d)?(?: .*)?", "2024-05-01")
_SHORT_STYLES = frozenset({"number", "letter", "indexed", "code"})

Warnings = Iterator[tuple[str, int]]
"""The text and the line of each warning that a check would give."""


def check_listing(
    listing: Listing, lines: Sequence[Line], captions: Sequence[Line], context: Context
) -> None:
    """Run the checks. ``captions`` are the titles, header, footers and comments above the sets."""
    first_lines: dict[str, int] = {}
    for number, cells in listing.sets:
        for name in cells:
            first_lines.setdefault(name, number)
    refuse_dates(first_lines)
    _refuse_what_is_no_name(first_lines)
    _check_captions(listing, captions, context)
    if not context.trusts_words:
        check_names(first_lines, "\n".join(line.text for line in lines), context.diagnostics)
    if listing.gates or not listing.sets:
        return
    _refuse_states(listing.sets[1:], context)
    for number, cells in listing.sets:
        if len(set(cells)) < len(cells):
            twice = next(a for a, b in pairwise(sorted(cells)) if a == b)
            cause = f"{excerpt(twice)} stands twice in one set; is it a label, or part of a name?"
            context.diagnostics.warn(f"{cause} Names with spaces need commas between them", number)
            break
    warnings = [*_words_apart(listing.sets, lines), *_singles(listing.sets)][:1]
    if not (listing.marked or warnings or context.diagnostics.warnings):
        warnings = [warning for check in _OF_BARE_LISTS for warning in check(listing.sets)]
        warnings += _wrapped_lines(lines)
        if len(listing.sets) > 2:  # The first row may be a header in a language that we lack.
            warnings += _end_columns(listing.sets[1:], only_numbers=True)
    for cause, line in warnings[:1]:
        context.warn_unless_trusted(cause, line)


def _refuse_what_is_no_name(lines: dict[str, int]) -> None:
    for name, line in lines.items():
        if _NEGATED.fullmatch(name if name.isascii() else unicodedata.normalize("NFD", name)):
            cause = "is a negated name, but a system must be monotone: sets hold plain names"
            raise InputError(f"{excerpt(name)} {cause}", line=line)
        if _NO_NAME.fullmatch(name):
            cause = "is an operator, a probability or a missing value; if a name, give --literal"
            raise InputError(f"{excerpt(name)} {cause}", line=line)


def _refuse_states(rows: list[Row], context: Context) -> None:
    """Refuse rows of 0 and 1 that made no incidence matrix, such as ``011 1`` or ``0 1 1 | 1``."""
    are_bits = all(re.fullmatch(r"[01\s|>-]+", cell) for row in rows for cell in row.cells)
    for number, cells in rows if are_bits and not context.trusts_words else ():
        if len(set(cells)) < len(cells) or any(re.match("0.|.* ", cell) for cell in cells):
            cause = "these rows of 0 and 1 are no incidence matrix; list each set's names"
            raise InputError(cause, line=number)


def check_inner_comments(comments: Sequence[Line], context: Context) -> None:
    """Warn of a comment between the sets that starts a list of the other side."""
    sense, other = context.sense, other_side(context.sense)
    for number, text in comments:
        words = text.lower()
        is_heading = len(words.split()) < 5 and re.search("sets|cuts|paths", words)
        if is_heading and [side for side in _SENSES if _SENSES[side].search(words)] == [other]:
            cause = f"{excerpt(text)} speaks of {other}, but all sets were read as"
            context.diagnostics.warn(f"{cause} {sense}; keep the lists in two files", number)
            return


def _check_captions(listing: Listing, captions: Sequence[Line], context: Context) -> None:
    """Warn if a caption or a label speaks of the other side, of links, or of another set count."""
    warn, first = context.diagnostics.warn, listing.sets[0].number if listing.sets else 0
    said = [*captions, *(Line(first, label) for label in context.labels)]
    sense, other = context.sense, other_side(context.sense)
    for number, text in said if sense == "cuts" and "matrix" in listing.layout else ():
        if re.search(r"(?i)\b(?:vectors?|states?)\b", text):
            cause = f"under {excerpt(text.strip())}, a failed component may be 0 or 1; list each"
            raise InputError(f"{cause} cut's names, or head the rows 'Cut sets' if 1", line=number)
    of_own = [line for line in said if _SENSES[sense].search(line.text.lower())]
    of_other = [line for line in said if _SENSES[other].search(line.text.lower())]
    if of_other and not of_own:
        cause = f"{excerpt(of_other[0].text.strip())} speaks of {other}, but these were read as"
        flag = "--side" if context.names else "--as"
        warn(f"{cause} {sense}; give {flag} {other}, or change the words", of_other[0].number)
    for number, text in [*said, *(Line(n, ",".join(cells)) for n, cells in listing.sets[:1])]:
        if _HEADS_LINKS.match(text):
            warn(f"{excerpt(text)} heads a list of links; give --as edges", number)
    stated = {
        int(found[1] or found[2]): number
        for number, text in captions
        for found in _STATED_COUNT.finditer(_THOUSANDS.sub("", text.lower().strip(" \t,;")))
    }
    if stated and not listing.gates and len(listing.sets) not in (max(stated), sum(stated)):
        warn(
            f"the file speaks of {max(stated)} sets, but {len(listing.sets)} were read",
            stated[max(stated)],
        )


def _style(name: str) -> str:
    if _DATE.fullmatch(name):
        return "date"
    if re.search(r"[A-Za-z][a-z]{2}", name):
        return "title" if name[0].isupper() else "lower"
    if name.isdigit() or len(name) == 1:
        return "number" if name.isdigit() else "letter"
    if name.isalpha() and len(name) > 5:
        return "capitals"
    return "indexed" if SHORT_NAME.fullmatch(name) else "code"


def _words_apart(sets: list[Row], lines: Sequence[Line]) -> Warnings:
    """Warn where ``Pump A`` or ``Main pump`` was read as two names: it is more often one."""
    pairs = _likely_single_names(sets[:SAMPLE_LINES])
    texts = dict(lines) if pairs else {}
    for number, first, second in sorted(pairs):
        if f"{first} {second}" in texts.get(number, ""):
            cause = f"{first!r} and {second!r} were read as two names; if they are one, write"
            yield f'{cause} "{first} {second}", and start a title with #', number


def _likely_single_names(sets: list[Row]) -> list[tuple[int, str, str]]:
    """Each word that is followed by a suffix or by a word in small letters, with its line."""
    pairs = [(line, a, b) for line, cells in sets for a, b in pairwise(["", *cells])]
    words = {name for _, _, name in pairs if len(name) > 2 and name.isalpha()}
    capitalised = set(filter(str.istitle, words))
    suffixed = [pair for pair in pairs if words and _SUFFIX.fullmatch(pair[2])]
    if len(suffixed) < 2 or not words.issuperset(a for _, a, _ in suffixed):
        # A or 2 may be a name here. It is a suffix only after the file's one word, if capitalised.
        suffixed = [pair for pair in suffixed if words == capitalised == {pair[1]}]
    return suffixed + [x for x in pairs if x[1] in capitalised and re.fullmatch("[a-z]{2,}", x[2])]


def _singles(sets: list[Row]) -> Warnings:
    if len(sets) < 2 or any(len(row.cells) != 1 for row in sets):
        return
    line_steps = {b.number - a.number for a, b in pairwise(sets)}
    if 1 in line_steps and len(line_steps) > 1:
        cause = "each line was read as a set of one; if blank lines part the sets, join them"
        yield cause, sets[0].number
    for number, (name,) in sets:
        is_large = name.isdecimal() and len(name) > 1 and int(name[:9]) > 2 * len(sets)
        is_plain = re.fullmatch(r"[^\W\d_]{0,3}_?\d+|\w|[A-Z][a-z]+(?: \w+)*", name)
        if is_large or not is_plain:
            cause = f"every set was read as a single component, such as {excerpt(name)}; if it is"
            yield f"{cause} several, put spaces between them or give --names letters", number


def _only_set(sets: list[Row]) -> Warnings:
    if len(sets) > 1 or not (names := sets[0].cells):
        return
    is_of_gates = columns_of_gates(Line(0, "\t".join(names)), "\t") and len(names[1]) > 2
    roles, pieces = set(map(role_of, names)), [re.split(r"[-.]", name) for name in names]
    are_runs = all(len(x) > 1 and x.isalnum() and list(x) == sorted(set(x)) for x in names)
    share_letters = len(set("".join(names))) < len("".join(names))
    are_short = all(SHORT_NAME.fullmatch(piece) for own in pieces for piece in own)
    are_uneven = are_short and len(set(map(len, pieces))) > 1
    is_of_sets = None not in roles and not roles.isdisjoint(OF_NAMES) and max(map(len, names)) > 2
    if is_of_sets or is_of_gates:
        yield "this looks like a header with no sets under it", sets[0].number
    elif len(names) > 1 and (are_uneven or (are_runs and share_letters)):
        cause = f"the file was read as one set, but {excerpt(names[0])} may be a set itself; if so,"
        yield f"{cause} put each on a line", sets[0].number


def _odd_ends(sets: list[Row]) -> Warnings:
    """Warn if the first or last set may be a caption: it shares no name, and stands out."""
    for row, rest in ((sets[0], sets[1:]), (sets[-1], sets[-2::-1])) if len(sets) > 2 else ():
        names = {name for other in rest for name in other.cells}
        if row.number == rest[0].number or not names.isdisjoint(row.cells):
            continue
        styles = set(map(_style, row.cells))
        is_unlike = styles.isdisjoint(map(_style, names))
        are_others_unbroken = abs(rest[0].number - rest[-1].number) < len(rest)
        is_apart = abs(row.number - rest[0].number) > 1 and are_others_unbroken
        if styles - _SHORT_STYLES and (is_unlike or is_apart):
            cause = f"{excerpt(' '.join(row.cells))} was read as a set, but is unlike the others;"
            yield f"{cause} if it is a title or a footer, start it with #", row.number


def _header(sets: list[Row]) -> Warnings:
    """Warn if the first set may be a header: it is the widest, and counts up like ``V1,V2,V3``."""
    (number, cells), rest = sets[0], sets[1:]
    names = {name for row in rest for name in row.cells}
    if len(cells) < 2 or len(rest) < 2 or not names.isdisjoint(cells):
        return
    counts = counts_up(cells) or "".join(cells) == ascii_uppercase[: len(cells)]
    is_unlike = set(map(_style, cells)).isdisjoint(map(_style, names)) or cells[0] == "0"
    is_generic = len(cells[0]) > 7 and len({len(row.cells) for row in rest}) > 1
    if counts and (is_unlike or is_generic) and all(len(row.cells) <= len(cells) for row in rest):
        shown = excerpt(" ".join(cells))
        yield f"{shown} was read as a set; if it is a header, start it with #", number


def _counts(sets: list[Row]) -> Warnings:
    """Warn if the first set may be the counts of sets and components, as programs often write."""
    (number, first), rest = sets[0], sets[1:]
    if len(rest) < 3 or len(first) > 2 or not all(map(str.isdigit, first)):
        return
    names = {name for row in rest for name in row.cells if not is_joiner(name)}
    counts = {str(len(rest)), str(len(names))}
    # A number that the other sets skip, though they use higher ones, is a component, not a count.
    are_higher = (name.isdigit() and ascends([first[0], name]) for name in names)
    is_skipped = first[0] not in names and any(are_higher)
    if set(first) == counts or (len(first) == 1 and first[0] in counts and not is_skipped):
        cause = "this line was read as a set; if it counts the sets or components, start it with #"
        yield cause, number


def _long_form(sets: list[Row]) -> Warnings:
    if len(sets) < 3 or any(len(row.cells) != 2 for row in sets):
        return
    labels, members = (list(column) for column in zip(*(row.cells for row in sets), strict=True))
    runs = [labels[0], *(b for a, b in pairwise(labels) if a != b)]
    is_product = len(set(members)) * len(runs) == len(sets)
    if not counts_up(runs) or not 1 < len(runs) < len(sets) or is_product:
        return
    stem = runs[0].rstrip("01")
    are_alike = any(re.fullmatch(rf"{re.escape(stem)}\d+", name) for name in members)
    # True pairs of numbered components are mostly sorted; a set's number and a member are not.
    in_order = any(all(ascends(row.cells[::way]) for row in sets) for way in (1, -1))
    are_small = any(name.isdecimal() and int(name[:9]) <= 2 * len(runs) + 2 for name in members)
    if not (are_alike and (stem or (in_order and are_small))):
        cause = "each line was read as a set of two; if the first column numbers the sets, add the"
        yield f"{cause} header 'Set,Event'", sets[0].number


def _end_columns(sets: list[Row], only_numbers: bool = False) -> Warnings:
    """Warn if the first or last name of every set may be a label or a number about that set."""
    if len(sets) < 2 or not all(row.cells[1:] for row in sets):
        return
    for end, which in ((0, "starts"), (-1, "ends")):
        column = [row.cells[end] for row in sets]
        others = {name for row in sets for name in (row.cells[:-1] if end else row.cells[1:])}
        if only_numbers and (not all(map(is_number, column)) or any(map(is_number, others))):
            continue
        if _is_constant_label(column, others) or _are_labels(column, others, sets, end):
            cause = f"every row {which} with something like {excerpt(column[0])}, which was read as"
            yield f"{cause} a name; if it is none, add a header or delete it", sets[0].number


def _is_constant_label(column: list[str], others: set[str]) -> bool:
    """Whether all rows have one word here that is unlike the other names, or is like ``Top``."""
    name = column[0]
    is_unlike = _style(name) not in {
        *_SHORT_STYLES,
        *map(_style, others),
    } and not _TERMINAL.fullmatch(name)
    return len(set(column)) == 1 and bool(is_unlike or _OF_A_WHOLE.fullmatch(name))


def _are_labels(column: list[str], others: set[str], sets: list[Row], end: int) -> bool:
    if (
        end
        and len(set(column)) > 1
        and all(row.cells[-1] == str(len(row.cells) - 1) for row in sets)
    ):
        return True
    if all(map(str.isdigit, column)):
        return not any(map(is_number, others))
    if end or not others.isdisjoint(column):
        return False
    if all(map(_GATE_OR_SET.fullmatch, column)) and not any(name[-1].isdigit() for name in others):
        return True
    rests = [frozenset(row.cells[1:]) for row in sets]
    overlap = len(set(rests)) == len(rests) > 2 and len(others) < sum(map(len, rests))
    return overlap and counts_up(column) and bool(WEAK_SET_LABEL.fullmatch(column[0]))


def _times_sign(sets: list[Row]) -> Warnings:
    """Warn if x stands between every two names, and no name is u, v, w, y or z."""
    between = {name for row in sets for name in row.cells[1::2]}
    letters = {name.lower() for row in sets for name in row.cells} & set("uvwyz")
    if between in ({"x"}, {"X"}) and not letters and all(len(row.cells) % 2 for row in sets):
        yield "'x' was read as a name; if it is a multiplication sign, write *", sets[0].number


def _wrapped_lines(lines: Sequence[Line]) -> Warnings:
    for above, below in pairwise(lines):
        if above.text.endswith(",") and below.text[:1] == " " and above.text[0] not in ' ,"':
            cause = "this line was read as a set; if it continues the one above, join them"
            yield cause, below.number
    remarked = [line for line in lines if " -- " in line.text]
    if 0 < len(remarked) < len(lines):  # On every line, the dashes join names.
        yield "what follows -- was read as names; start a remark with #", remarked[0].number


_OF_BARE_LISTS: tuple[Callable[[list[Row]], Warnings], ...] = (
    *(_only_set, _counts, _header, _odd_ends, _long_form, _end_columns, _times_sign),
)
