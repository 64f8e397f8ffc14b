"""``Bounds``, the result of ``minimize``: the shortest form found, and a certified lower bound."""

from __future__ import annotations

from dataclasses import dataclass, field

from sdpverify.formats.terms.writing import term_strings
from sdpverify.model.documents import Document
from sdpverify.model.terms import Form, FormKind

TAKEN_UNCHECKED = "the record's lower bound is slow to check, and was taken as shipped"


@dataclass(frozen=True)
class Bounds:
    """The result of ``minimize``.

    Attributes
    ----------
    form : {"svi", "mvi", "gsdp"}
    lower : int
        Every form of the kind has at least this many terms.
    certificate : dict or None
        The proof of that, for ``recheck``.
    best, upper : Form or None, int or None
        The shortest form found, and its length. ``closed`` says whether it is proved minimal.
    constraint : str or None
        With one, both bounds hold for that class of forms only, and there is no certificate.
    note : str
        Why the search ended before the bounds met, if it did.
    origin : str
        Which stored record the search went on from, if any, and what that held.
    unchecked : bool
        Whether ``lower`` is that of a slow record that ships with sdpverify, and was not checked
        again in this run. ``recheck`` checks it.

    Examples
    --------
    >>> import sdpverify as sv
    >>> bounds = sv.minimize(sv.from_sets(["a", "b"]), "mvi")
    >>> bounds.lower, len(bounds.best), bounds.closed
    (2, 2, True)
    """

    form: FormKind
    lower: int
    certificate: Document | None = field(default=None, repr=False)
    best: Form | None = field(default=None, repr=False)
    constraint: str | None = None
    note: str = ""
    origin: str = ""
    unchecked: bool = False

    @property
    def upper(self) -> int | None:
        return None if self.best is None else len(self.best)

    @property
    def closed(self) -> bool:
        """Whether ``best`` is proved minimal."""
        return self.lower == self.upper

    def to_json(self) -> Document:
        return {
            "form": self.form,
            "verdict": "correct" if self.closed else "undecided",
            "lower": self.lower,
            "upper": self.upper,
            "constraint": self.constraint,
            "note": self.note,
            "origin": self.origin,
            "unchecked": self.unchecked,
            "terms": [] if self.best is None else term_strings(self.best),
        }


class SearchInterrupted(KeyboardInterrupt):
    """Ctrl-C during ``minimize``. ``bounds`` has the best that had passed their checks."""

    def __init__(self, bounds: Bounds) -> None:
        super().__init__()
        self.bounds = bounds


def distance_text(count: int, lower: int, upper: int | None) -> str:
    """How a right form of ``count`` terms compares with the minimum."""
    upper = count if upper is None else min(upper, count)
    if count == lower:
        return "minimal"
    if lower == upper:
        return f"+{count - lower} over the minimum {lower}"
    return f"+{count - upper} to +{count - lower} over a minimum in [{lower}, {upper}]"
