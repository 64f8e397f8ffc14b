"""Checks a lower bound on the number of terms that is added up from several minors.

A minor is what is left of a system once some components are fixed as true or false. If no two
minors share a minimal set, their bounds add up, and each minimal set in none of them adds one term.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import accumulate, combinations

from sdpverify.errors import InputError
from sdpverify.model.bits import gather, indices, union
from sdpverify.model.documents import member, name_list
from sdpverify.model.system import System

from .branching import Branch, check_branches
from .minor_weights import proved_by_minors
from .weights import Refused, proved_by_weights


def state_reader(system: System) -> Callable[[object], int]:
    """Turns a JSON list of names into the state in which just those are true."""
    bits = {name: 1 << i for i, name in enumerate(system.names)}

    def state_of(listed: object) -> int:
        state = 0
        for name in name_list(listed):
            if not bits.get(name, 0) & ~state:
                raise Refused(f"the name {name!r} is not one of the system's, or stands twice")
            state |= bits[name]
        return state

    return state_of


def fixed_and_free(system: System, minor: object) -> tuple[int, int]:
    """A minor's ``true`` and ``free`` names. All others are false."""
    true, free = (state_reader(system)(member(minor, key, list)) for key in ("true", "free"))
    _require_apart(true, free)
    return true, free


def _require_apart(true: int, free: int) -> None:
    if true & free:
        raise Refused("a name of a minor is both true and free")


class Minors:
    """Reads and checks the minors of one system, given by its minimal sets."""

    def __init__(self, system: System, sets: Sequence[int], grouped: bool, nested: bool) -> None:
        self._system, self._sets, self._grouped, self._nested = system, sets, grouped, nested
        self._state = state_reader(system)

    def total(self, bounds: Sequence[tuple[int, int]]) -> int:
        """The bound for the whole system, from a (span, bound) pair for each minor.

        A minor's span is the names that it does not fix as false. Unless two spans share a minimal
        set, no term covers states of both minors. A minimal set in no span needs a term of its own.
        """
        spans = [span for span, _ in bounds]
        if any(self._system.holds(one & other) for one, other in combinations(spans, 2)):
            raise Refused("two minors share a minimal set")
        left_out = sum(all(members & ~span for span in spans) for members in self._sets)
        return left_out + sum(bound for _, bound in bounds)

    def _within(self, true: int, free: int) -> list[int]:
        return [members & free for members in self._sets if not members & ~(true | free)]

    def plain(self, part: object, true: int, free: int) -> int:
        """The bound of a minor whose weighted states are lists of names."""
        weights: dict[int, int] = {}
        for entry in member(part, "weights", list):
            state = self._state(member(entry, "true", list))
            if state & ~free or state in weights:
                raise Refused("a weighted state stands twice, or has a name that is not free")
            weights[state] = member(entry, "weight", int)
        sets, sizes = self._within(true, free), [1] * len(self._system.names)
        return proved_by_weights(sets, sizes, weights, member(part, "scale", int), self._grouped)

    def plain_minor(self, part: object) -> tuple[int, int]:
        true, free = fixed_and_free(self._system, part)
        return true | free, self.plain(part, true, free)

    def packed_minor(self, part: object) -> tuple[int, int]:
        """The span and bound of a minor whose states are numbers: bit i is series class i."""
        true = self._state(member(part, "true", list))
        classes = list(map(self._state, member(part, "classes", list)))
        free, sizes = union(classes), [each.bit_count() for each in classes]
        if 0 in sizes or sum(sizes) != free.bit_count():
            raise Refused("a class is empty, or shares a name with another")
        _require_apart(true, free)
        within = self._within(true, free)
        if any(members & each not in (0, each) for members in within for each in classes):
            raise Refused("a set holds only a part of a class")
        leaders = [indices(each)[0] for each in classes]
        sets = [gather(members, leaders) for members in within]
        assert isinstance(part, dict)
        if self._nested:  # The weights are on minors of this minor.
            weights, scale = _packed_weights(part, 3 ** len(sizes)), member(part, "scale", int)
            system = sets, sizes, self._grouped
            symmetries = list(map(_integers, member(part, "symmetries", list)))
            return true | free, proved_by_minors(system, weights, symmetries, scale)
        if "cases" not in part:
            weights, scale = _packed_weights(part, 1 << len(sizes)), member(part, "scale", int)
            return true | free, proved_by_weights(sets, sizes, weights, scale, self._grouped)
        # Here each class counts as one name, even in SVI: its other names are fixed as true.
        branches = [_branch(branch, len(sizes)) for branch in member(part, "cases", list)]
        bound = member(part, "bound", int)
        check_branches(len(sizes), sets, branches, bound, self._grouped)
        return true | free, bound


def _integers(value: object) -> list[int]:
    if not isinstance(value, list) or any(type(each) is not int for each in value):
        raise InputError("'gaps', 'weights', 'split' and each symmetry must be lists of integers")
    return value


def _require_states(states: Sequence[int], count: int) -> None:
    if not all(0 <= state < count for state in states):
        raise Refused("a state has a bit that stands for no class")


def _packed_weights(part: object, count: int) -> dict[int, int]:
    gaps, weights = (_integers(member(part, key, list)) for key in ("gaps", "weights"))
    if len(gaps) != len(weights):
        raise InputError("'gaps' and 'weights' must be equally long")
    if any(gap <= 0 for gap in gaps[1:]):
        raise Refused("the weighted states do not rise")
    states = list(accumulate(gaps))
    _require_states(states, count)
    return dict(zip(states, weights, strict=True))


def _branch(branch: object, size: int) -> Branch:
    leaf = Branch(_packed_weights(branch, 1 << size), member(branch, "scale", int))
    assert isinstance(branch, dict)
    if "split" not in branch:
        return leaf
    split = _integers(branch["split"])
    if len(split) != 2:
        raise InputError("'split' must list two states")
    _require_states(split, 1 << size)
    symmetries = list(map(_integers, member(branch, "symmetries", list)))
    return leaf._replace(split=(split[0], split[1]), symmetries=symmetries)
