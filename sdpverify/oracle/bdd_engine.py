"""The BDD engine: unites the terms pairwise up a tree, and compares the top with the system.

Any two terms meet at exactly one join of the tree, so empty intersections at all joins prove
that they are disjoint.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from sdpverify.model.bits import indices
from sdpverify.model.terms import Form, Term

from .diagram import Diagram, Node
from .faults import Finding


def bdd_findings(diagram: Diagram, form: Form, limit: int) -> list[Finding]:
    """Up to ``limit`` faults of each kind. The form must be numbered like the system."""
    malformed, usable = [], []
    known = (1 << len(diagram.order)) - 1
    for position, term in enumerate(form.terms):
        names, repeated = _names(term)
        cause = _defect(form, term, names & ~known, repeated)
        if cause:
            malformed.append(Finding("malformed", (position,), term.true & known, cause))
        if not names & ~known:
            usable.append(position)

    overlaps: list[Finding] = []
    covered = _unite(diagram, form, usable, overlaps, limit)
    findings = malformed[:limit] + sorted(overlaps)
    surplus, gap = covered & ~diagram.root, diagram.root & ~covered
    if surplus != diagram.false:
        for position, shared in islice(_meeting(diagram, form, usable, surplus), limit):
            findings.append(Finding("unsound", (position,), diagram.witness(shared)))
    if gap != diagram.false:
        findings.append(Finding("missing", (), diagram.witness(gap)))
    return findings


def _unite(
    diagram: Diagram, form: Form, positions: list[int], overlaps: list[Finding], limit: int
) -> Node:
    if len(positions) < 2:
        return diagram.term(form.terms[positions[0]]) if positions else diagram.false
    early, late = positions[: len(positions) // 2], positions[len(positions) // 2 :]
    first = _unite(diagram, form, early, overlaps, limit)
    second = _unite(diagram, form, late, overlaps, limit)
    both = first & second
    if both != diagram.false and len(overlaps) < limit:
        partners = [position for position, _ in _meeting(diagram, form, late, both)]
        pairs = (
            Finding("overlap", (one, other), diagram.witness(shared))
            for one, part in _meeting(diagram, form, early, both)
            for other, shared in _meeting(diagram, form, partners, part)
        )
        overlaps += islice(pairs, limit - len(overlaps))
    return first | second


def _meeting(
    diagram: Diagram, form: Form, positions: list[int], region: Node
) -> Iterator[tuple[int, Node]]:
    for position in positions:
        shared = diagram.term(form.terms[position]) & region
        if shared != diagram.false:
            yield position, shared


def _names(term: Term) -> tuple[int, int]:
    """The names in a term, and those among them that stand more than once."""
    seen, repeated = term.true | term.false, term.true & term.false
    for group in term.groups:
        repeated |= seen & group
        seen |= group
    for inner, inner_repeated in map(_names, term.nested):
        repeated |= inner_repeated | seen & inner
        seen |= inner
    return seen, repeated


def _defect(form: Form, term: Term, unknown: int, repeated: int) -> str:
    if unknown or repeated:
        culprits = ", ".join(
            repr(form.names[i]) if i < len(form.names) else f"bit {i}"
            for i in indices(unknown or repeated)
        )
        return f"has the unknown name {culprits}" if unknown else f"repeats {culprits}"
    if (term.nested and form.kind != "gsdp") or (term.groups and form.kind == "svi"):
        return f"is not an {form.kind} term"
    return ""
