"""Fits a user's own order or negation into an algorithm. This runs in the target's process.

The functions work on lists of numbers, and the algorithms on bit masks. An order is checked here,
since it need only give back what it got. A negation's terms are for the oracle to judge.
"""

from __future__ import annotations

import copy
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from sdpverify.errors import BadOutput
from sdpverify.model.algorithm import Negation
from sdpverify.model.bits import indices
from sdpverify.model.numbered_sets import Sets, components
from sdpverify.model.remainders import Remainders
from sdpverify.model.terms import FORM_KINDS, FormKind, Term, product
from sdpverify.registry import Settings

from .values import plain_data, require_arguments, takes

_ARGUMENTS = {"order": "sets", "negation": "remainders"}


class Misordered(NamedTuple):
    """How an order failed on the ``given`` sets. ``lost`` is a set that it left out, if any."""

    given: Sets
    complaint: str
    lost: list[int] | None = None


class NoOrder(Exception):
    """Ends an algorithm's run. Its argument is a Misordered."""


def read_order(given: Sets, output: object) -> list[int] | Misordered:
    """The place in ``given`` of each set that an order returned, or else what is wrong."""
    from sdpverify.formats.outputs import sets_from_output  # Slow to import.

    returned = [tuple(sorted(row)) for row in sets_from_output(output, len(components(given)))]
    places = {tuple(sorted(members)): place for place, members in enumerate(given)}
    times = Counter(returned)
    for members in map(list, (each for each in places if not times[each])):
        return Misordered(given, f"loses the set {members}", members)
    for each, count in times.items():
        if each not in places or count > 1:
            return Misordered(given, f"{'repeats' if each in places else 'adds'} the set {[*each]}")
    return [places[each] for each in returned]


class Parts:
    """The user's parts during one call of an algorithm, on a system with these ``labels``.

    ``adapted`` has them by kind, as a Problem takes them. ``widest_kind`` is that of the
    negation's terms so far.
    """

    def __init__(
        self, functions: Mapping[str, Callable[..., Any]], settings: Settings, labels: list[int]
    ) -> None:
        self._functions, self._settings, self._labels = functions, settings, labels
        self._negations: dict[tuple[int, ...], Sequence[Term]] = {}
        self._seeded = {kind for kind, f in functions.items() if takes(f, ["sets"], "seed")}
        for kind in functions.keys() - self._seeded:
            require_arguments(functions[kind], [_ARGUMENTS[kind]])
        both = {"order": self._order, "negation": Negation("gsdp", self._expand)}
        self.adapted: dict[str, Any] = {kind: both[kind] for kind in functions}
        self.widest_kind: FormKind = "svi"

    def labelled(self, sets: Iterable[int]) -> Sets:
        return [[self._labels[i] for i in indices(members)] for members in sets]

    @property
    def negated(self) -> list[Sets]:
        return list(map(self.labelled, self._negations))

    def output(self, kind: str, sets: Sets) -> Any:
        """What the part returns for these sets, which it may well change in place."""
        seed = {"seed": self._settings.seed} if kind in self._seeded else {}
        value = self._functions[kind](copy.deepcopy(sets), **seed)
        if value is None:
            raise BadOutput("it returned nothing; a list that is changed in place must be returned")
        return plain_data(value)

    @contextmanager
    def _named_in_errors(self, kind: str) -> Iterator[None]:
        try:
            yield
        except BadOutput as error:
            raise BadOutput(f"the {kind} {getattr(self._settings, kind)}: {error}") from None

    def _order(self, sets: Sequence[int], seed: int) -> list[int]:
        given = self.labelled(sets)
        with self._named_in_errors("order"):
            places = read_order(given, self.output("order", given))
        if isinstance(places, Misordered):
            raise NoOrder(places)
        return [sets[place] for place in places]

    def _expand(self, sets: Sequence[int]) -> Iterator[Term]:
        remainders = Remainders(sets)
        for row, members in enumerate(sets):
            terms = self._none_of(tuple(remainders.before(row))) if row else [Term()]
            yield from (product((Term(members), term)) for term in terms)

    def _none_of(self, remainders: tuple[int, ...]) -> Sequence[Term]:
        from sdpverify.formats.outputs import form_from_output  # Slow to import.

        if remainders not in self._negations:
            with self._named_in_errors("negation"):
                output = self.output("negation", self.labelled(remainders))
                form = form_from_output(output, self._labels)
            self.widest_kind = max(self.widest_kind, form.kind, key=FORM_KINDS.index)
            self._negations[remainders] = form.terms
        return self._negations[remainders]
