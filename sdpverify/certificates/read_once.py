"""Checks a lower bound on the number of terms of a GSDP form, where each is read-once."""

from __future__ import annotations

from functools import cache

from sdpverify.errors import TooLarge
from sdpverify.model.system import System

from .weights import Refused

MOST_COMPONENTS = 5


def proved_by_pair(system: System, pair: tuple[int, int], series: int, parallel: int) -> int:
    """Two components act in series in one state of the others, and in parallel in another.

    In a read-once formula they meet at one gate, which is an "and" or an "or" but not both. So no
    single term is the system.
    """
    one, other = pair

    def pattern(state: int) -> list[bool]:
        return [system.holds(state | extra) for extra in (0, one, other, one | other)]

    if one == other or (series | parallel) & (one | other):
        raise Refused("the pair must be two components that neither state holds")
    if pattern(series) != [False, False, False, True] or pattern(parallel) != [False, *[True] * 3]:
        raise Refused("the pair does not act in series and in parallel in the states given")
    return 2


def shortest_partition(size: int, inside: list[bool]) -> list[int]:
    """The fewest read-once functions that partition the states ``inside``, as truth tables."""
    if size > MOST_COMPONENTS:
        raise TooLarge(f"exhaustive search takes at most {MOST_COMPONENTS} components")
    region = sum(1 << state for state, holds in enumerate(inside) if holds)
    fitting = {table for table in read_once_tables(size) if table and not table & ~region}

    def partition(left: int, most: int, usable: list[int]) -> list[int] | None:
        if most == 1:
            return [left] if left in fitting else None
        usable = [table for table in usable if not table & ~left]
        lowest = left & -left
        for table in usable:
            if table & lowest and (rest := partition(left ^ table, most - 1, usable)):
                return [table, *rest]
        return None

    most = 1
    while region and not (found := partition(region, most, sorted(fitting))):
        most += 1
    return found if region and found else []


@cache
def read_once_tables(size: int) -> dict[int, tuple[str, int, int]]:
    """Every read-once function as a truth table, with the last step that builds it."""
    everything = (1 << (1 << size)) - 1
    steps = {everything: ("true", 0, 0)}
    on: dict[int, list[int]] = {}
    for names in range(1, 1 << size):
        if names.bit_count() == 1:
            table = sum(1 << state for state in range(1 << size) if state & names)
            made = {table: ("name", names, 0)}
        else:
            made = {
                left & right: ("and", left, right)
                for part in range(1, names)
                if part & names == part and part < names ^ part
                for left in on[part]
                for right in on[names ^ part]
            }
        made = {everything ^ table: ("not", table, 0) for table in made} | made
        on[names] = list(made)
        steps |= made
    return steps
