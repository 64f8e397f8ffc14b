"""The algorithms of one run of ``verify``: the label and settings of each, and its origin."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from sdpverify import registry
from sdpverify.catalog.literature import PUBLISHED, provenance_of
from sdpverify.errors import InputError, suggestion
from sdpverify.model.reduction import ReductionKind
from sdpverify.targets.specs import Installed, Target
from sdpverify.targets.variants import Entrant, Variant, entrant

from .results import Origin

EVERY_ALGORITHM = "all"


def distinct(name: str, taken: Iterable[str]) -> str:
    taken, fresh, number = set(taken), name, 1
    while fresh in taken:
        number += 1
        fresh = f"{name} ({number})"
    return fresh


class Lineup:
    """``entrants`` are by label. ``named`` are those that were asked for, and not as "all"."""

    def __init__(
        self,
        chosen: Iterable[Target | Variant] | Target | Variant | None,
        shared: Mapping[str, Any],
    ) -> None:
        self._shared = shared
        self._targets: dict[str, Target | Variant] = {}
        self.entrants: dict[str, Entrant] = {}
        self.named: set[str] = set()
        if isinstance(chosen, str) or not isinstance(chosen, Iterable):
            chosen = [EVERY_ALGORITHM if chosen is None else chosen]
        targets = list(chosen)
        for target in targets:
            if target == EVERY_ALGORITHM:
                for name in registry.names("algorithm"):
                    if name not in targets:
                        self._add(name)
            else:
                self.named.add(self._add(target))

    def _add(self, target: Target | Variant) -> str:
        new = entrant(target, **self._shared)
        twin = self.entrants.get(new.spec.label)
        if twin and (twin.has_label or new.has_label):
            raise InputError(f"two algorithms have the label {new.spec.label!r}")
        label = distinct(new.spec.label, self.entrants)
        self.entrants[label], self._targets[label] = new, target
        return label

    @property
    def reductions(self) -> dict[str, ReductionKind | None]:
        return {label: each.settings.reduce for label, each in self.entrants.items()}

    def reference(self, against: Target | Variant) -> str:
        """The label of the algorithm that the others are set beside. It is added if it is new."""
        given = (label for label, target in self._targets.items() if target == against)
        label = against if isinstance(against, str) and against in self.entrants else None
        if (label := label or next(given, None)) is None:
            try:
                self.named.add(label := self._add(against))
            except InputError as error:
                hint = suggestion(f"{against}", self.entrants)
                cause = (
                    f"no algorithm of the run has the label {against!r}{hint}" if hint else error
                )
                raise InputError(f"--against: {cause}") from None
        if len(self.entrants) < 2:
            raise InputError(f"--against needs another algorithm to set beside {label}")
        return label


def origin(each: Entrant, unused: Collection[str] = registry.PART_KINDS) -> Origin:
    """Where an algorithm comes from. A user's function is never taken for a published one.

    An order or a negation that it leaves ``unused`` does not change it.
    """
    source, settings = each.spec.source, each.settings
    name = source.name if isinstance(source, Installed) and registry.is_ours(source.value) else None
    chosen = {"order": settings.order, "negation": settings.negation, "reduction": settings.reduce}
    chosen |= {key: each.own.get(key) for key in ("seed", "effort")}
    choices = {kind: choice for kind, choice in chosen.items() if choice and kind not in unused}
    parts = [PUBLISHED[part] for part in (name, *choices.values()) if part in PUBLISHED]
    is_variant = each.has_label or bool(each.own)
    return Origin(
        is_users=name is None or any(part.kind in choices for part in each.spec.parts),
        title=PUBLISHED[name].title if name in PUBLISHED and not (choices or is_variant) else "",
        citations=tuple(dict.fromkeys(part.citation for part in parts if part.citation)),
        provenance=provenance_of(name, *choices.values()),
        changes=" and ".join(f"the {kind} {choice}" for kind, choice in choices.items()),
        algorithm=each.algorithm if is_variant else "",
        short_name=_short_name(each) if is_variant else "",
    )


def _short_name(each: Entrant) -> str:
    """A variant's label; or its algorithm and settings, less the files: "kdh (ppm, seed 2)"."""
    if each.has_label:
        return each.spec.label
    settings = (
        f"{key} {text}" if key in ("seed", "effort") else text.rpartition(":")[2]
        for key, text in each.own.items()
    )
    return f"{each.algorithm.rpartition(':')[2]} ({', '.join(settings)})"
