"""A job is one call with its limits. Its outcome is a value, or the reason why it stopped."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, Protocol, Self, TypeVar

from sdpverify.errors import InternalError
from sdpverify.model.documents import Document

from .child import Reason, Stopped
from .digests import Fingerprint
from .limits import Limits
from .worker import Worker

T = TypeVar("T", covariant=True)


class Storable(Protocol):
    """A job's value that a journal can store. ``loaded`` lists the user's files that made it."""

    @property
    def loaded(self) -> Fingerprint: ...

    def to_json(self) -> Document: ...

    @classmethod
    def from_json(cls, document: Document) -> Self: ...


@dataclass(frozen=True)
class Outcome(Generic[T]):
    """A job's result.

    If the job ended early, ``stop`` and ``cause`` say why, and ``value`` is its last checkpoint, if
    any.
    """

    value: T | None
    stop: Reason | None = None
    cause: str = ""

    def raise_if_crashed(self) -> None:
        """Raise InternalError if the job crashed: in sdpverify's own code, that is a bug."""
        if self.stop == "crash":
            raise InternalError(self.cause)


@dataclass(frozen=True)
class Job(Generic[T]):
    """``work`` runs in a worker process, within ``limits`` and before the ``deadline``, if any.

    A job that is ``stored_as`` a type can be kept in a journal. Its ``key`` must then change with
    anything that could change the value, apart from sdpverify's code and the files it ``loaded``.
    """

    work: Callable[[], T]
    limits: Limits
    key: str = ""
    stored_as: type[Storable] | None = None
    deadline: float | None = None
    """In seconds of ``time.time``, which is the only clock that machines share."""

    def run(
        self, worker: Worker, on_checkpoint: Callable[[Any], object] | None = None
    ) -> Outcome[T]:
        left = self.limits.seconds if self.deadline is None else self.deadline - time.time()
        try:
            if left <= 0:
                raise Stopped("time", "")
            limits = self.limits.within(min(left, self.limits.seconds))
            return Outcome(worker.call(self.work, limits, on_checkpoint))
        except Stopped as stop:
            overdue = stop.reason == "time" and self.deadline is not None
            return Outcome(
                stop.partial, stop.reason, "the time ran out" if overdue else stop.detail
            )
