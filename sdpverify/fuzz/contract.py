"""Says what the code under test should return: terms, a probability or sets, for paths or cuts."""

from __future__ import annotations

from typing import NamedTuple

from sdpverify.model.system import Sense, other_side
from sdpverify.targets.calls import Returns

DEFAULT_TOLERANCE = 1e-9


class Contract(NamedTuple):
    """What a target's answer should be. It is about the ``side``, by default the input's own.

    With ``complement``, the terms or the probability are those of the opposite event: on the side
    of paths, that the system fails.
    """

    returns: Returns = "terms"
    side: Sense | None = None
    complement: bool = False
    tolerance: float = DEFAULT_TOLERANCE

    @property
    def wants_sets(self) -> bool:
        return self.returns in ("sets", "cuts")

    def side_for(self, own: Sense) -> Sense:
        return "cuts" if self.returns == "cuts" else self.side or own

    def alternatives(self, own: Sense) -> list[tuple[Contract, str]]:
        """The contracts that are easily mistaken for this one, each with what it asks for."""
        side = other_side(self.side_for(own))
        stated = None if side == own else side
        if self.wants_sets:
            of_cuts = Contract("cuts") if side == "cuts" else Contract("sets", stated)
            return [(of_cuts, f"the minimal {side}")]
        meaning = "has failed" if side == "cuts" else "works"
        turned, of_other_side = (
            self._replace(side=stated),
            f"the side where a name means {meaning!r}",
        )
        return [
            (self._replace(complement=not self.complement), "the complement"),
            (turned, of_other_side),
            (turned._replace(complement=not self.complement), f"the complement of {of_other_side}"),
        ]

    def flags(self) -> str:
        words = [f"--returns {self.returns}"]
        if self.side:
            words.append(f"--side {self.side}")
        return " ".join([*words, "--complement"] if self.complement else words)
