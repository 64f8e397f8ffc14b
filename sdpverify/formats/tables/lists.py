"""Terms as lists: ``[1, -2, [3, 4]]`` is 1, not 2, and not both 3 and 4."""

from __future__ import annotations

import re
from collections.abc import Sequence

from sdpverify.errors import InputError
from sdpverify.model.terms import Term, negation, product

from ..brackets import Bracket, Item, parse_brackets, without_assignment
from ..rows import Line, without_labels
from .entries import Entry
from .expressions import ExpressionReader


def is_list(lines: Sequence[Line]) -> bool:
    """Square brackets and braces open a list, unless they only group a formula."""
    texts = [without_assignment(line.text).strip() for line in without_labels(lines)]
    bare = re.sub(r"\"[^\"]*\"|'[^']*'", "", " ".join(texts))
    if not texts or not re.match(r"[\[{]|\(\s*-?\d+\s*,", texts[0]):
        return False
    return not re.search(r"[|∨*&]|~\s*[(\[{]|[\]})]\s*[^\s,;\[\]{}()+.%\d-]", bare)


def read_lists(lines: Sequence[Line], reader: ExpressionReader) -> list[Entry]:
    outermost = parse_brackets(without_labels(lines))
    terms: Sequence[Item | Bracket] = outermost
    if len(outermost) == 1:
        whole = outermost[0]
        if all(isinstance(item, Bracket) or item.quoted for item in whole.items):
            terms = whole.items
        elif whole.opener == "{" and any(isinstance(item, Bracket) for item in whole.items):
            terms = whole.items  # In a MATLAB cell array, a term of one needs no brackets.
        elif whole.breaks:
            terms = whole.matrix_rows()

    def factor(item: Item | Bracket, depth: int) -> Term:
        if isinstance(item, Item):
            found = reader.terms(item.text, item.line)
            if len(found) != 1:
                raise InputError(f"the item {item.text!r} is not one literal", line=item.line)
            return found[0]
        whole = product(factor(inner, depth + 1) for inner in item.items)
        return negation(whole) if depth else whole

    return [Entry(term.line, factor(term, 0)) for term in terms]
