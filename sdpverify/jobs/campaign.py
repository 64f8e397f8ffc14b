"""Runs many independent jobs on local processes or on a Dask cluster.

With a journal, a run that was killed skips the jobs that it had finished.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import TypeVar, cast

from sdpverify.errors import InputError
from sdpverify.formats.files import FilePath

from .dask_pool import DaskPool
from .job import Job, Outcome, Storable
from .journal import Journal
from .libraries import is_installed
from .local_pool import LocalPool
from .processes import core_count

T = TypeVar("T")


@dataclass(frozen=True, kw_only=True)
class Campaign:
    """Where jobs run, and where their results are kept.

    Attributes
    ----------
    jobs : int, optional
        The number of local processes, by default one per core.
    scheduler : str, optional
        The address of a Dask cluster, which then runs the jobs instead.
    store : str or path, optional
        A journal, from which a later run resumes.
    on_progress : callable, optional
        Gets the number of jobs done, and their total.

    Examples
    --------
    >>> import sdpverify as sv
    >>> sv.verify("bridge", "kdh", campaign=sv.Campaign(jobs=1)).verdict
    'correct'
    """

    jobs: int | None = None
    scheduler: str | None = None
    store: FilePath | None = None
    on_progress: Callable[[int, int], object] | None = None

    def __post_init__(self) -> None:
        if self.jobs is not None and self.jobs < 1:
            raise InputError("the number of jobs must be at least 1")


class JobRunner:
    """Runs the jobs of a campaign, taking each result from the journal if it is there."""

    def __init__(
        self, campaign: Campaign, pool: LocalPool | DaskPool, journal: Journal | None
    ) -> None:
        self._campaign, self._pool, self._journal = campaign, pool, journal

    def outcomes(self, jobs: Sequence[Job[T]]) -> Generator[tuple[int, Outcome[T]]]:
        """Every job's position and outcome, as they finish. Closing this cancels the rest."""
        waiting = []
        for place, job in enumerate(jobs):
            if self._journal and (stored := self._journal.value_of(job)) is not None:
                yield place, Outcome(cast(T, stored))
            else:
                waiting.append(place)
        with closing(self._pool.outcomes([jobs[place] for place in waiting])) as finished:
            for done, (index, outcome) in enumerate(finished, len(jobs) - len(waiting) + 1):
                outcome = self._accepted(jobs[waiting[index]], outcome)
                if self._campaign.on_progress:
                    self._campaign.on_progress(done, len(jobs))
                yield waiting[index], outcome

    def in_order(self, jobs: Sequence[Job[T]]) -> Generator[Outcome[T]]:
        """Every job's outcome in the order of the jobs, whichever finishes first."""
        arrived: dict[int, Outcome[T]] = {}
        due = 0
        with closing(self.outcomes(jobs)) as finished:
            for place, outcome in finished:
                arrived[place] = outcome
                while due in arrived:
                    yield arrived.pop(due)
                    due += 1

    def _accepted(self, job: Job[T], outcome: Outcome[T]) -> Outcome[T]:
        """Store the outcome in any journal, and return it.

        It becomes ``lost`` if a Dask worker loaded a user's file that differs from the one here.
        """
        if job.stored_as is None or outcome.stop:
            return outcome
        value = cast(Storable, outcome.value)
        if self._campaign.scheduler:
            for path in value.loaded.changed():
                if os.path.isfile(path) and not is_installed(path):
                    return Outcome(None, "lost", f"the Dask worker has another version of {path}")
        if self._journal:
            self._journal.keep(job, value)
        return outcome


@contextmanager
def under_way(campaign: Campaign) -> Iterator[JobRunner]:
    journal = None if campaign.store is None else Journal(campaign.store)
    pool = (
        DaskPool(campaign.scheduler)
        if campaign.scheduler
        else LocalPool(campaign.jobs or core_count())
    )
    with closing(pool):
        yield JobRunner(campaign, pool, journal)
