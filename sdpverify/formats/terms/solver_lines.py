"""Reads terms as a SAT solver prints them.

v 2 5 -1 0      signed integers; 0 ends a term, which may run over several such lines
c TEXT          a comment; ``s TEXT`` is the solver's status, and is left out too
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from sdpverify.errors import InputError, excerpt

from ..text.lines import Line
from .entries import Entry
from .expressions import ExpressionReader
from .names import Vocabulary


def is_solver_output(lines: Sequence[Line], vocabulary: Vocabulary) -> bool:
    may_be_names = "v" in vocabulary and "0" in vocabulary
    return not may_be_names and any(re.fullmatch(r"\s*v\s[-\d\s]*\b0", x.text) for x in lines)


def read_solver_output(lines: Sequence[Line], reader: ExpressionReader) -> list[Entry]:
    if not all(map(str.isdigit, reader.vocabulary.names)):
        reader.diagnostics.notices.append(reader.vocabulary.use_numbers())
    reader.vocabulary.style, entries, literals = "words", [], list[str]()
    for number, text in (line for line in lines if line.text.split()[0] not in ("c", "s")):
        if not re.fullmatch(r"\s*v(?:\s+-?\d+)+", text):
            cause = f"expected a line that starts with v, s or c, not {excerpt(text)}"
            raise InputError(cause, line=number)
        for word in text.split()[1:]:
            if word != "0":
                literals.append(word.replace("-", "~"))
                continue
            entries += [Entry(number, x) for x in reader.terms(f"({' '.join(literals)})", number)]
            literals = []
    if literals:
        raise InputError("the last term does not end in 0", line=lines[-1].number)
    return entries
