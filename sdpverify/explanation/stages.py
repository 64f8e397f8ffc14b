"""Explains a right form in a worker process, in stages, so that a time limit keeps what is done."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from sdpverify.errors import InternalError
from sdpverify.jobs.child import progress
from sdpverify.jobs.limits import Deadline
from sdpverify.model.remainders import Remainders
from sdpverify.model.system import System
from sdpverify.model.terms import Form, Term, product
from sdpverify.oracle.check import find_faults

from .results import Explanation, Step
from .shortest_steps import SEARCHES, Core, Family, ShortestStep
from .steps import NotSetBySet, find_steps, mergeable_pairs, terms_by_set

_SHARE_OF_ONE_CORE = 0.25
"""Of the time left. Small cores come first, so that one hard core cannot hold up the easy ones."""


def explanations(system: System, start: Explanation, deadline: Deadline) -> Iterator[Explanation]:
    """Yields the explanation after each stage. No search begins after the ``deadline``."""
    form = start.form
    assert form is not None
    progress(f"finding the steps of {start.algorithm}")
    try:
        order, places = find_steps(system, form.terms)
    except NotSetBySet as reason:
        yield (found := replace(start, set_by_set=False, reason=str(reason)))
        yield _without_steps(system, form, found)
        return
    remainders = list(map(Remainders(order.sets).before, range(len(places))))
    steps = []
    for members, rests, own in zip(order.sets, remainders, places, strict=True):
        terms = tuple(form.terms[place] for place in own)
        steps.append(
            Step(system.names_of(members), tuple(map(system.names_of, rests)), terms, terms)
        )
    regrouped = any(one[-1] > other[0] for one, other in pairwise(places))
    yield (found := replace(start, set_by_set=True, regrouped=regrouped, steps=tuple(steps)))

    cores: dict[Family, Core] = {}
    bounds = [ShortestStep(rests, form.kind, cores) for rests in remainders]
    for search in SEARCHES:
        unproved = {
            each.core.family
            for each, step in zip(bounds, found.steps, strict=True)
            if not step.proved
        }
        by_size = sorted(map(cores.__getitem__, unproved), key=lambda c: (c.size, c.family))
        for done, core in enumerate(by_size):
            if deadline.left <= 0:
                found = replace(found, note="the search for shorter steps ran out of time")
                break
            progress(f"shortening the steps of {start.algorithm}: {done:,} of {len(by_size):,}")
            search(core, Deadline(_SHARE_OF_ONE_CORE * deadline.left))
        yield (found := _bounded(system, found, order.sets, bounds))


def _without_steps(system: System, form: Form, found: Explanation) -> Explanation:
    by_set = [] if any(term.nested for term in form.terms) else terms_by_set(system, form.terms)
    return replace(
        found,
        terms_by_set=tuple((system.names_of(members), count) for members, count in by_set),
        mergeable=tuple((one + 1, other + 1) for one, other in mergeable_pairs(form.terms)),
    )


def _bounded(
    system: System, before: Explanation, sets: Sequence[int], bounds: Sequence[ShortestStep]
) -> Explanation:
    """The explanation with the bounds so far. Shorter steps count once the oracle proves them."""
    steps = []
    for step, members, each in zip(before.steps, sets, bounds, strict=True):
        negations = each.terms_if_fewer(step.best) or ()
        shorter = tuple(product((Term(members), term)) for term in negations)
        steps.append(step._replace(shortest=shorter or step.shortest, lower=each.lower))
    # No step can save more than the whole form can.
    spare = sum(step.best for step in steps) - (before.lower or 0)
    steps = [step._replace(lower=max(step.lower, step.best - spare)) for step in steps]
    after = replace(before, steps=tuple(steps))
    if after.best_for_order != before.best_for_order:
        progress("verifying the shorter steps")
        assert after.best_form is not None
        if faults := find_faults(system, after.best_form, 1):
            raise InternalError(f"our shorter steps for {system.name}: {faults[0].message}")
    if any(step.best < step.lower for step in steps):
        raise InternalError(f"on {system.name}, a proved step is shorter than its proved bound")
    return after
