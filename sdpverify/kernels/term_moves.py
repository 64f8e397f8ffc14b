"""Simulated annealing of a *region*: some terms of an SVI form, whose union every move keeps.

A move splits a term on a free name, or takes two terms that clash in one name and regroups them
round their consensus, as in  a x + a ~x y = a y + a x ~y.  That merges them if nothing is left
over. Such moves reach forms that do not go set by set, like the cyclic ones of Traldi (2006).

The names are series classes. A term costs the number of terms over single components that it stands
for: the product of the sizes of the classes that it negates.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from sdpverify.model.bits import mask_of

from .arithmetic import (
    CERTAIN,
    HUGE,
    Words,
    bit_count,
    boltzmann_weight,
    lowest_position,
    random_below,
    seeded,
)
from .runner import KernelRunner

Cube = tuple[int, int]
"""The classes that a term has true, and those that it has false."""

_COLDEST = 0.12
"""The last temperature. Where every term costs 1, it accepts one more term once in 4,000 tries."""
_LEAST_HEAT, _MOST_HEAT = 0.2, 0.8
"""The range of the first temperature. Of ten systems, plain networks did best when started cool,
and those with series classes when started hotter."""
_SPARE_TERMS = 32
"""A region may grow to twice its terms while it is hot, and by this many more."""
_MOVES_PER_SPLIT = 7
"""One move in this many tries a split. From 3 to 20 did equally well on six systems."""
_MOST_DIFFERENT = 3
"""Two terms that differ in more names would leave more than three terms behind."""
_STEPS_PER_TRY = 40
"""A step is one look at one term, and trying a partner takes about this many."""


class _Region(NamedTuple):
    """Term i has the names ``true[i]`` and ``false[i]``. The arrays have room for further terms.

    ``sizes`` is by class, and ``series`` masks those over 1. ``partners`` is working memory.
    """

    true: Words
    false: Words
    best_true: Words
    best_false: Words
    partners: Words
    sizes: Words
    series: int
    random: Words


def drawn_cooling(mean_cost: float, draw: float) -> tuple[float, float]:
    """A first temperature, usually low, and a last one. ``draw`` is uniform between 0 and 1."""
    heat = _LEAST_HEAT + (_MOST_HEAT - _LEAST_HEAT) * draw * draw * draw
    return heat * math.sqrt(mean_cost), _COLDEST * math.sqrt(mean_cost)


def annealed_region(
    cubes: Sequence[Cube],
    sizes: Sequence[int],
    runner: KernelRunner,
    cooling: tuple[float, float],
    steps: int,
    seed: int,
) -> list[Cube]:
    """Disjoint terms for the same states, which cost no more."""
    spare = [0] * (len(cubes) + _SPARE_TERMS)
    true, false = (runner.words([*masks, *spare]) for masks in zip(*cubes, strict=True))
    region = _Region(
        true,
        false,
        best_true=runner.zeros(len(true)),
        best_false=runner.zeros(len(true)),
        partners=runner.zeros(len(true)),
        sizes=runner.words(sizes),
        series=mask_of(i for i, size in enumerate(sizes) if size > 1),
        random=runner.words([seeded(seed)]),
    )
    count = runner.kernel(_anneal)(region, len(cubes), *cooling, steps)
    best = (runner.listed(masks[:count]) for masks in (region.best_true, region.best_false))
    return list(zip(*best, strict=True))


def _anneal(region: _Region, count: int, hottest: float, coldest: float, steps: int) -> int:
    """Anneal the first ``count`` terms, cooling linearly.

    The last of the cheapest forms met is left as the best terms. Returns their number.
    """
    # ``excess`` is the cost over the cheapest form so far, which is saved only when it is left.
    best_count, excess, unsaved, spent = count, 0, True, 0
    while spent < steps:
        temperature = hottest + (coldest - hottest) * spent / steps
        one = random_below(region.random, count)
        if random_below(region.random, _MOVES_PER_SPLIT):
            spent += count
            tries = _list_partners(region, one, count)
        else:
            region.partners[0], tries = one, 1
        for _ in range(tries):
            spent += _STEPS_PER_TRY
            other = region.partners[random_below(region.random, tries)]
            if other == one:
                end = _split(region, one, count)
            else:
                end = _regroup(region, one, other, count)
            if end == count or end + _MOST_DIFFERENT > len(region.true):
                continue
            change = _change(region, one, other, count, end)
            if change > 0:
                # Costs vary a hundredfold with series classes; the root lets dear terms move too.
                weight = boltzmann_weight(math.sqrt(change), temperature)
                if random_below(region.random, CERTAIN) >= weight:
                    continue
                if unsaved:
                    best_count = _save(region, count)
            count = _replace(region, one, other, end)
            excess = max(excess + change, 0)
            unsaved = excess == 0
            break
    return _save(region, count) if unsaved else best_count


def _list_partners(region: _Region, one: int, count: int) -> int:
    """List the terms that clash with this one in one name, and are close. Returns their number."""
    own_true, own_false, found = region.true[one], region.false[one], 0
    # Numba's zip takes no ``strict``.
    for i, (true, false) in enumerate(zip(region.true[:count], region.false[:count])):  # noqa: B905
        if (
            bit_count(true ^ own_true | false ^ own_false) <= _MOST_DIFFERENT
            and bit_count(true & own_false | false & own_true) == 1
        ):
            region.partners[found] = i
            found += 1
    return found


def _split(region: _Region, term: int, end: int) -> int:
    """Append the term's halves for a random name, if that is free in it. Returns the new end."""
    true, false = region.true, region.false
    bit = 1 << random_below(region.random, len(region.sizes))
    if bit & (true[term] | false[term]):
        return end
    true[end], false[end] = true[term] | bit, false[term]
    true[end + 1], false[end + 1] = true[term], false[term] | bit
    return end + 2


def _regroup(region: _Region, one: int, other: int, end: int) -> int:
    """Append the consensus of two terms, and what it leaves of each. Returns the new end."""
    true, false = region.true, region.false
    clash = true[one] & false[other] | false[one] & true[other]
    all_true, all_false = (true[one] | true[other]) ^ clash, (false[one] | false[other]) ^ clash
    true[end], false[end] = all_true, all_false
    end += 1
    for term in (one, other):
        own_true, own_false = true[term], false[term]
        lacking = (all_true | all_false) & ~(own_true | own_false)
        while lacking:
            bit = lacking & -lacking
            if bit != lacking and random_below(region.random, 2):  # There are at most two.
                bit ^= lacking
            lacking ^= bit
            true[end], false[end] = own_true | bit & all_false, own_false | bit & all_true
            own_true, own_false = own_true | bit & all_true, own_false | bit & all_false
            end += 1
    return end


def _change(region: _Region, one: int, other: int, count: int, end: int) -> int:
    """What the appended terms cost, less the one or two that they would replace."""
    change = -_cost(region, one) if one == other else -_cost(region, one) - _cost(region, other)
    for term in range(count, end):
        change += _cost(region, term)
    return change


def _cost(region: _Region, term: int) -> int:
    cost, negated = 1, region.false[term] & region.series
    while negated:
        cost = min(cost * region.sizes[lowest_position(negated)], HUGE)
        negated &= negated - 1
    return cost


def _replace(region: _Region, one: int, other: int, end: int) -> int:
    """Fill the places of the one or two old terms from the end. Returns the new end."""
    true, false = region.true, region.false
    true[max(one, other)], false[max(one, other)] = true[end - 1], false[end - 1]
    if one == other:
        return end - 1
    true[min(one, other)], false[min(one, other)] = true[end - 2], false[end - 2]
    return end - 2


def _save(region: _Region, count: int) -> int:
    for i in range(count):
        region.best_true[i], region.best_false[i] = region.true[i], region.false[i]
    return count
