"""Baseline: one term for each true state (Balan 2003, equation 3)."""

from __future__ import annotations

from collections.abc import Iterator

from sdpverify.errors import NotApplicable
from sdpverify.model.algorithm import Algorithm, Problem
from sdpverify.model.terms import Term

MOST_COMPONENTS = 16


def generate(problem: Problem) -> Iterator[Term]:
    size = len(problem.system.names)
    if size > MOST_COMPONENTS:
        raise NotApplicable(f"enumeration takes at most {MOST_COMPONENTS} components")
    everything = (1 << size) - 1
    for state in filter(problem.system.holds, range(everything + 1)):
        yield Term(state, everything ^ state)


ALGORITHM = Algorithm("enumeration", "svi", "Baseline: state enumeration", generate)
