"""Reads what a user's function or program returned, as a form, a number or a list of sets."""

from __future__ import annotations

import operator
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache

from sdpverify.errors import BadOutput, InputError, excerpt
from sdpverify.model.system import SetFamily, System
from sdpverify.model.terms import Form, Term, narrowest_kind, negation, product

from .files import MAX_NESTING, plain
from .terms.expressions import ExpressionReader
from .terms.names import Vocabulary
from .terms.reading import parse_table
from .text.latex import with_separate_bars


def form_from_output(output: object, labels: Sequence[int]) -> Form:
    """The form over the components ``labels``, from a table's text or from a list of terms.

    A term is a string, or a list of factors: ``i``, ``-i`` for "not i", ``[i, j]`` for "not both".
    """
    names = tuple(map(str, labels))
    if isinstance(output, str):
        return _form_from_text(output, names)
    if not isinstance(output, Iterable) or isinstance(output, Mapping | bytes):
        raise BadOutput(f"it returned {excerpt(repr(output))}, not a list of terms")
    vocabulary = Vocabulary(names, "words")
    reader = ExpressionReader(vocabulary)

    @cache
    def literal(number: int) -> Term:
        name = vocabulary.pieces(str(abs(number)), 0)[0][1]
        return name if number > 0 else negation(name)

    def factor(item: object, depth: int) -> Term:
        if depth and type(item) is int:
            return literal(item)
        if isinstance(item, str):
            found = reader.terms(with_separate_bars(plain(item)), 0) if item.strip() else [Term()]
            if len(found) != 1:
                raise InputError(f"{excerpt(item)} is not one term")
            return found[0]
        if isinstance(item, Iterable) and not isinstance(item, Mapping) and depth < MAX_NESTING:
            whole = product([factor(inner, depth + 1) for inner in item])
            return negation(whole) if depth else whole
        if not depth or isinstance(item, bool) or not hasattr(item, "__index__"):
            raise InputError(f"{excerpt(repr(item))} is not a {'literal' if depth else 'term'}")
        return literal(operator.index(item))

    terms = []
    for position, item in enumerate(output, 1):
        try:
            terms.append(factor(item, 0))
        except InputError as error:
            raise BadOutput(f"term {position} cannot be read: {error.cause}") from None
    return _numbers_only(Form(narrowest_kind(terms), tuple(vocabulary.names), terms))


def _form_from_text(text: str, names: tuple[str, ...]) -> Form:
    if not text.strip():
        return Form("svi", names, [])
    try:
        table = parse_table(text, System("", names, SetFamily(())), names="words")
    except InputError as error:
        raise BadOutput(f"the output cannot be read: {error}") from None
    if table.warnings or not table.form.terms:
        warning = next(iter(table.warnings), f"{excerpt(text)} holds no terms")
        raise BadOutput(f"the output cannot be read for certain: {warning}")
    return _numbers_only(table.form)


def _numbers_only(form: Form) -> Form:
    """The form, or BadOutput if one of its names is not a number.

    An unknown number is left for the oracle to report as a fault. A word more likely comes from the
    program's banner, or from a notation that was not understood.
    """
    for name in form.names:
        if not name.isdigit():
            raise BadOutput(f"the output cannot be read: {excerpt(name)} is no component's number")
    return form


def number_from_output(output: float | str) -> float:
    """The number. Text may have a label (``R = 0.97``, ``[1] 0.97``) or Fortran's ``1D-3``."""
    if not isinstance(output, str):
        return output
    text = re.sub(r"\A\s*(\[1\]|[A-Za-z][^=:\n]*[=:])", "", plain(output))
    try:
        return float(re.sub(r"(?<=[\d.])[dD](?=[-+\d])", "e", text))
    except ValueError:
        raise BadOutput(f"the output cannot be read: {excerpt(output)} is not a number") from None


def sets_from_output(output: object, size: int) -> list[list[int]]:
    """The sets as lists of numbers, from such lists, from text, or from a string for each set."""
    rows = output
    if isinstance(output, str):
        rows = _sets_in_text(output)
    elif isinstance(output, list) and all(isinstance(row, str) for row in output):
        rows = [members for row in output if row.strip() for members in _sets_in_text(f"[{row}]")]
    if not isinstance(rows, list) or not all(
        isinstance(row, list) and all(type(number) is int for number in row) for row in rows
    ):
        raise BadOutput(f"it returned {excerpt(repr(output))}, not lists of numbers")
    _refuse_matrix(rows, size)
    return rows


def _refuse_matrix(rows: list[list[int]], size: int) -> None:
    """Read as sets, a right answer in a matrix would be called wrong."""
    if size > 1 and rows and all(len(row) == size and set(row) <= {0, 1} for row in rows):
        raise BadOutput("it returned an incidence matrix, not lists of numbers")
    is_rectangular = len(set(map(len, rows))) == 1 and all(row and row[0] for row in rows)
    if is_rectangular and not all(row[-1] for row in rows):
        raise BadOutput("it returned rows that are padded with 0; leave the zeros out")


def _sets_in_text(output: str) -> list[list[int]]:
    """A line's end, a semicolon or a bracket ends a set. Empty brackets alone are no sets."""
    text = plain(output).strip()
    if stray := re.search(r"[^\s\d,;()\[\]{}]\S*", text):
        raise BadOutput(f"the output cannot be read: {excerpt(stray[0])} is no component's number")
    if re.match(r"\[\[1\]\]\s+\[1\] ", text):  # A list as R prints it, with positions in brackets.
        parts = re.sub(r"(?<!\[)\[\d+\]", "", text).split("]]")[1:]
        return [list(map(int, re.findall(r"\d+", part.partition("[[")[0]))) for part in parts]
    found = re.findall(r"\d[^;()\[\]{}\n]*|[(\[{]\s*[)\]}]", text)
    is_empty = found == [text] and not text[0].isdigit()
    return [] if is_empty else [list(map(int, re.findall(r"\d+", each))) for each in found]
