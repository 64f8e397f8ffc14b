"""Baseline: the paths to "true" in the reduced BDD whose variables are in name order.

A monotone function depends on exactly the names in its minimal sets, so testing the first of those
walks the reduced BDD without building it, and without any code of the oracle.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sdpverify.model.algorithm import Algorithm, Problem
from sdpverify.model.bits import union
from sdpverify.model.terms import Term

from .factoring import decision_paths


def _first_name(sets: Sequence[int]) -> int:
    names = union(sets)
    return names & -names


def generate(problem: Problem) -> Iterator[Term]:
    return decision_paths(problem.sets, _first_name)


ALGORITHM = Algorithm("bdd-paths", "svi", "Baseline: paths of the BDD in name order", generate)
