"""``read_table`` and ``parse_table``: detect a table's notation, and call the reader for it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from sdpverify.errors import InputError, excerpt, suggestion
from sdpverify.model.documents import member, name_list
from sdpverify.model.system import Sense, System
from sdpverify.model.terms import Form, narrowest_kind

from ..diagnostics import Diagnostics
from ..files import FilePath, located, parse_json, plain
from ..graphs.ends import with_terms_named
from ..options import NameStyle
from ..text.captions import Fit
from ..text.cells import delimiter_of
from ..text.detection import FileParts, detect
from ..text.labels import split_label, without_labels
from ..text.latex import BARS, with_separate_bars
from ..text.lines import Line, directive, literal_lines, split_comments
from ..text.measures import speaks_of_failure
from ..text.patterns import WORD as PROSE
from ..text.patterns import pattern
from ..text.source import read_source
from .columns import chosen_column
from .containers import table_lines
from .entries import Entry, Table
from .expressions import WORD, ExpressionReader
from .layout import read_layout
from .lists import is_list, read_lists
from .matrices import MATRIX_NOTATIONS, heads_matrix, read_matrix
from .minus_signs import NotTerms, check_minus_signs
from .names import Vocabulary
from .pla import is_pla, read_pla
from .solver_lines import is_solver_output, read_solver_output
from .writing import NOTATIONS

FORMULA_NOTATIONS = ("formula", "structure-function")
PROBABILITY_NOTATIONS = ("probability", "probability-of-event", "probability-of-failure")
READ_NOTATIONS = (*NOTATIONS, *PROBABILITY_NOTATIONS[1:], *FORMULA_NOTATIONS)
_NEGATIONS = {
    "~a": pattern("~", "~a"),
    "!a": pattern("!", "!a"),
    "¬a": pattern("¬", "¬a"),
    "a'": pattern(r"[\w)]'(?!s\b)", "(ad)'"),
    "overbars": pattern(f"[{BARS}]", "a\u0305"),
    "-a": pattern(r"(?<![\w-])-\w", "2 -1"),
}
_PRINTED_JSON = pattern(r'\s*\{\s*"[^"]*"\s*:', '{"terms": []}')
OWN_HEADER = pattern(r"no[,\t]term", "no,term")
_SYMBOLS_AS_HEADINGS = pattern(r"\s*(?:[A-Z]*_?\{?[ijkn]\}?(?:[\s,;]+|$)){2,}+", "i, P_i, DP_i")
_TOTAL = pattern(
    r"(?i)\W*(?:total|sum|count)(?: of terms| terms)?\W+(\d{1,9})(?![\d.]|,\d)", "Total: 4"
)


def read_table(
    path: FilePath,
    system: System,
    *,
    notation: str | None = None,
    names: NameStyle | None = None,
    joined_bars: bool = False,
    column: str | None = None,
    sheet: str | None = None,
    literal: bool = False,
) -> Table:
    r"""The Table in a file or a workbook.

    Parameters
    ----------
    path : str or path
    system, notation, names, joined_bars, column, literal
        As in ``parse_table``.
    sheet : str, optional
        The sheet of a workbook.

    Examples
    --------
    >>> import sdpverify as sv
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "terms.sdp")
    ...     _ = path.write_text("a\nb ~a\n")
    ...     table = sv.read_table(path, sv.from_sets(["a", "b"]))
    >>> len(table.form)
    2
    """
    source = read_source(path, sheet)
    with located(source.file):
        table = parse_table(
            source.text,
            system,
            notation=notation,
            names=names,
            joined_bars=joined_bars,
            column=column,
            literal=literal,
        )
    warnings = (*map(str, source.warnings), *table.warnings)
    return replace(table, notices=(*source.notices, *table.notices), warnings=warnings)


def parse_table(
    text: str,
    system: System,
    *,
    notation: str | None = None,
    names: NameStyle | None = None,
    joined_bars: bool = False,
    column: str | None = None,
    literal: bool = False,
) -> Table:
    """The Table of the terms in a text.

    Parameters
    ----------
    text : str
    system : System
        Supplies the names.
    notation : str, optional
        One of ``list_available()["notations"]``. By default it is detected.
    names : {"letters", "words"}, optional
        Whether ``ab`` is two names or one, where the system's names leave that open.
    joined_bars : bool
        Whether touching Unicode overbars negate a group.
    column : str, optional
        Picks one column, by its heading or its number.
    literal : bool
        Whether to detect no title, label, column or container: each line but a comment is terms.

    Examples
    --------
    >>> import sdpverify as sv
    >>> table = sv.parse_table("ad + be(ad)'", sv.load_system("bridge"))
    >>> table.form.kind, sv.format_table(table.form).splitlines()
    ('mvi', ['a d', 'b e ~(a d)'])
    """
    vocabulary = Vocabulary(system.names, names)
    diagnostics = Diagnostics(restored=vocabulary.restored)
    reader = ExpressionReader(vocabulary, joined_bars, diagnostics)
    text = plain(text.replace("\r\n", "\n"))
    text = text if literal else with_terms_named(text, system, diagnostics)
    notation = notation or stated_notation(text)
    if notation is not None and notation not in READ_NOTATIONS:
        hint = suggestion(notation, READ_NOTATIONS)
        raise InputError(f"there is no notation {excerpt(notation)}{hint}")
    if notation in FORMULA_NOTATIONS:
        raise NotTerms("it is a formula, not a table")
    if literal:
        lines = literal_lines(with_separate_bars(vocabulary.protected(text)))[0]
        parts = FileParts[Line](lines, [])
        entries, reading = _laid_out(parts, reader, system.sense, notation, literal=True)
    else:
        entries, reading = _entries(text, reader, system.sense, notation, column)
    if vocabulary.juxtaposed:
        reading += "; juxtaposed names"
        if vocabulary.ambiguous and names is None:
            word, line = vocabulary.ambiguous
            cause = f"is {word!r} one name or several? Say --names words or --names letters"
            raise InputError(cause, line=line)
    terms = [entry.term for entry in entries]
    form = Form(narrowest_kind(terms), tuple(vocabulary.names), terms)
    return Table(form, tuple(entries), reading, diagnostics.facts, diagnostics.warning_texts)


def stated_notation(text: str) -> str | None:
    """The notation that a comment at the top names."""
    lines = "\n".join(x if "notation" in x.lower() else "" for x in text[:2000].split("\n"))
    stated = directive(split_comments(plain(lines))[1], "notation")
    return stated.text if stated else None


def _entries(
    text: str, reader: ExpressionReader, sense: Sense, notation: str | None, column: str | None
) -> tuple[list[Entry], str]:
    vocabulary, diagnostics = reader.vocabulary, reader.diagnostics
    if _PRINTED_JSON.match(text):
        text, notation = "\n".join(name_list(member(parse_json(text), "terms", list))), "ours"
    lines, container = table_lines(text, vocabulary, notation, diagnostics)
    if notation == "pla" or (notation is None and is_pla(lines)):
        return read_pla(lines, vocabulary, diagnostics), "PLA"
    if notation in (None, "signed") and is_solver_output(lines, vocabulary):
        return read_solver_output(lines, reader), "a solver's lines of signed integers"
    parts = FileParts[Line](lines, []) if notation == "ours" else _file_parts(lines, reader)
    if column is not None:
        headers = sorted(line for line in parts.captions if line.number < parts.lines[0].number)
        parts.lines, parts.header = chosen_column(headers, parts.lines, column, reader), None
    if parts.lines:
        number, last = parts.lines[-1]
        parts.lines[-1] = Line(number, re.sub(r"(?<=[^.\s])\s*\.\s*$", "", last))  # A full stop.
        above = parts.lines[0].number - 1
        parts.comments = [Line(*each) for each in enumerate(text.split("\n", above)[:above], 1)]
    entries, layout = _laid_out(parts, reader, sense, notation, may_be_lists=not container)
    _check_captions(parts, len(entries), sense, diagnostics)
    return entries, f"{container}; {layout}" if container else layout


def _file_parts(lines: list[Line], reader: ExpressionReader) -> FileParts[Line]:
    vocabulary = reader.vocabulary
    probabilities = Vocabulary(vocabulary.names, None)
    probabilities.use_probabilities("p", "q")

    def fit(line: Line) -> Fit:
        """Whether the line can be a term: it has mostly names of the system, or a negation."""
        text = split_label(line).line.text
        words = WORD.findall(text)
        known = [word for word in words if vocabulary.reads(word) or probabilities.reads(word)]
        if not any(PROSE.fullmatch(word) for word in set(words).difference(known)):
            is_row = known or (not words and text.count("-") == vocabulary.known)
            return Fit.SURELY if is_row else Fit.PERHAPS
        is_negated = known and any(sign.search(text) for sign in _NEGATIONS.values())
        names = [word for word in known if not word.isdigit()]
        is_term = is_negated or 2 * len(names) > len(words) or _has_a_cell_of(names, text)
        return Fit.SURELY if is_term else Fit.NEVER

    def heads_columns(line: Line, body: list[Line]) -> bool:
        delimiter = delimiter_of(body)
        is_worded = fit(line) is Fit.NEVER or (
            fit(line) is Fit.PERHAPS and bool(_SYMBOLS_AS_HEADINGS.fullmatch(line.text))
        )
        return delimiter != " " and delimiter in line.text.strip(" ,;") and is_worded

    def find_header(line: Line, body: list[Line], is_comment: bool) -> Line | None:
        is_last = heads_columns(line, body) and not heads_columns(body[0], body)
        is_own = OWN_HEADER.fullmatch(line.text)
        is_one = is_last or is_own or heads_matrix(line, body[0], vocabulary)
        return line if is_one and not is_comment else None

    if len(lines) == 1 and OWN_HEADER.fullmatch(lines[0].text):
        return FileParts([], [])
    return detect(lines, [], reader.diagnostics, fit, find_header, vocabulary.names)


def _has_a_cell_of(names: list[str], text: str) -> bool:
    """Whether a term stands beside remarks, as in ``1,a d,checked by hand``."""
    cells = [WORD.findall(cell) for cell in re.split("[,;\t]", text)]
    fewest = 1 if text[:1].isdigit() else 2
    return any(len(words) >= fewest and set(words) <= set(names) for words in cells)


def _check_captions(
    parts: FileParts[Line], count: int, sense: Sense, diagnostics: Diagnostics
) -> None:
    """Warn if a caption states another number of terms, or the measure of the other side."""
    for number, text in parts.captions:
        if (total := _TOTAL.match(text)) and int(total[1]) != count:
            diagnostics.warn(f"its total says {total[1]}, but {count} terms were read", number)
    for number, text in (dict(parts.comments) | dict(parts.captions)).items():
        is_title = delimiter_of([Line(0, text)]) == " " and not re.search("[&|]", text)
        if is_title and speaks_of_failure(text) == (sense != "cuts"):
            summed = "unreliability" if sense == "cuts" else "reliability"
            cause = f"{excerpt(text.strip())} heads terms that were checked as the {summed}; if"
            diagnostics.warn(f"{cause} the heading is right, audit against the other side", number)


def _laid_out(
    parts: FileParts[Line],
    reader: ExpressionReader,
    sense: Sense,
    notation: str | None,
    *,
    may_be_lists: bool = False,
    literal: bool = False,
) -> tuple[list[Entry], str]:
    is_own = parts.header is not None and OWN_HEADER.fullmatch(parts.header.text)
    if notation in MATRIX_NOTATIONS or not (notation or literal or is_own):
        matrix = read_matrix(parts, reader, sense, notation)
        if matrix is not None:
            return matrix[0], "1/0/- matrix" if matrix[1] == "matrix" else f"matrix, {matrix[1]}"
    lines = list(map(_with_plain_subscripts, parts.lines))
    unnumbered = [Line(n, text.lstrip("0123456789")) for n, text in lines] if is_own else lines
    name_notation = _choose_name_notation(unnumbered, reader, sense, notation)
    if may_be_lists and notation != "ours" and is_list(lines):
        return read_lists(lines, reader), "lists" + name_notation
    if notation is None:
        check_minus_signs(without_labels(lines), reader.diagnostics)
    if notation == "ours" or literal:
        entries = [Entry(n, term) for n, text in lines for term in reader.terms(text, n)]
        layout = "literally, terms on each line" if literal else "a term a line"
    else:
        entries, layout = read_layout(lines, parts.header, reader, notation)
    return entries, layout + (name_notation or _negations_used(lines))


def _with_plain_subscripts(line: Line) -> Line:
    """The line with ``x_{12}`` as ``x_12``, and ``x'_1`` as ``x_1'``."""
    if "_" not in line.text:
        return line
    text = re.sub(r"(?<=\w)'(_(?:\{[^{}]*\}|\d+))", r"\1'", line.text)
    return Line(line.number, re.sub(r"_\{([^{}]*)\}", r"_\1", text))


def _negations_used(lines: list[Line]) -> str:
    sample = "\n".join(line.text for line in lines[:200])
    signs = [name for name, sign in _NEGATIONS.items() if sign.search(sample)]
    return f"; negation as {', '.join(signs)}" if signs else ""


def _choose_name_notation(
    lines: Sequence[Line], reader: ExpressionReader, sense: Sense, notation: str | None
) -> str:
    """Decide whether words are names, numbers for names, or probabilities such as p1 and q2.

    Gives the words for that choice in ``read_as``, which are empty for plain names.
    """
    vocabulary = reader.vocabulary
    sample = " ".join(line.text.rpartition("=")[2] for line in without_labels(lines[:500]))
    words = WORD.findall(sample)
    unknown = [word for word in words if not vocabulary.reads(word)]
    are_numbers = len(unknown) == len(words) and 2 * sum(map(str.isdigit, words)) > len(words) > 1
    if notation == "signed" or (notation is None and are_numbers):
        if not all(map(str.isdigit, vocabulary.names)):
            reader.diagnostics.notices.append(vocabulary.use_numbers())
        vocabulary.style = "words"
        return "; signed integers"
    trial = Vocabulary(vocabulary.names, None)
    trial.use_probabilities("p", "q")
    probabilities = list(filter(trial.reads, unknown))
    names = sum(vocabulary.reads(word) and not word.isdigit() for word in words)
    if notation not in PROBABILITY_NOTATIONS and (notation or len(probabilities) <= names):
        has_one_minus = bool(re.search(r"\(\s*1-", sample)) and "1" not in vocabulary
        reader.arithmetic = notation is None and has_one_minus
        return ""
    if sense == "cuts" and notation is None and not any("q" in word for word in probabilities):
        cause = "for a cut system, is p the probability of working or of the event? Say --notation"
        cause += " probability or --notation probability-of-event"
        raise InputError(cause, line=lines[0].number)
    return _use_probabilities(reader, sense, notation)


def _use_probabilities(reader: ExpressionReader, sense: Sense, notation: str | None) -> str:
    """Let p1 and q1 stand for the name 1 and its negation, or the reverse, and say which."""
    p_fails = notation == "probability-of-failure" or (
        notation == "probability-of-event" and sense == "cuts"
    )
    true, false = "pq" if p_fails == (sense == "cuts") else "qp"
    reader.vocabulary.use_probabilities(true, false)
    reader.arithmetic = True
    return f"; probabilities, {true} for a true name"
