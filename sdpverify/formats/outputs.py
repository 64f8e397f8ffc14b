"""What other people's functions and programs return, read as a form."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping, Sequence

from sdpverify.errors import InputError, excerpt
from sdpverify.model.system import SetFamily, System
from sdpverify.model.terms import Form, Term, narrowest_kind, negation, product

from .files import MAX_NESTING, plain
from .tables.expressions import ExpressionReader, with_separate_bars
from .tables.names import Vocabulary
from .tables.reading import parse_table


class BadOutput(Exception):
    """The output is not a list of terms. ``position`` counts from 1, and is 0 for the whole."""

    def __init__(self, cause: str, position: int = 0) -> None:
        super().__init__(cause)
        self.position = position


def form_from_output(output: object, labels: Sequence[int]) -> Form:
    """The form over the components ``labels``, from a table's text or from a list of terms.

    A term is a string, or a list of ``i``, ``-i`` and ``[i, j]`` for "not all true".
    """
    names = tuple(map(str, labels))
    if isinstance(output, str):
        try:
            return parse_table(output, System("", names, SetFamily(())), names="words").form
        except InputError as error:
            raise BadOutput(f"the output cannot be read: {error}") from None
    if not isinstance(output, Iterable) or isinstance(output, Mapping | bytes):
        raise BadOutput(f"it returned {excerpt(repr(output))}, not a list of terms")
    vocabulary = Vocabulary(names, "words")
    reader = ExpressionReader(vocabulary)

    def factor(item: object, depth: int) -> Term:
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
        number = operator.index(item)
        literal = vocabulary.pieces(str(abs(number)), 0)[0][1]
        return literal if number > 0 else negation(literal)

    terms = []
    for position, item in enumerate(output, 1):
        try:
            terms.append(factor(item, 0))
        except InputError as error:
            raise BadOutput(f"term {position}: {error.cause}", position) from None
    return Form(narrowest_kind(terms), tuple(vocabulary.names), terms)


def require_terms(terms: Iterable[object], first: int = 1) -> None:
    """An Algorithm must give Term objects, and the oracle takes their types on trust."""
    for position, term in enumerate(terms, first):
        if not _is_term(term):
            raise BadOutput(f"term {position} is no Term of bit masks: {term!r:.80}", position)


def _is_term(term: object) -> bool:
    if not isinstance(term, Term) or {type(part) for part in term[2:]} != {tuple}:
        return False
    for mask in (term.true, term.false, *term.groups):
        if type(mask) is not int or mask < 0:
            return False
    return all(map(_is_term, term.nested))
