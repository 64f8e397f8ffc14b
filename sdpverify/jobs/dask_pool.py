"""Runs jobs on a Dask cluster.

Each Dask worker passes its job to a child process of its own, so the limits hold there too.
"""

from __future__ import annotations

import time
from collections.abc import Generator, Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

import cloudpickle

from sdpverify.errors import InputError

from .job import Job, Outcome
from .limits import Deadline
from .spare_workers import borrowed_worker

T = TypeVar("T")

_CONNECT_SECONDS = 10
_FIRST_WORKER_SECONDS = 60
_RESTART_SECONDS = 10
"""How long a cluster may be without workers: Dask needs a moment to restart one."""
_POLL_SECONDS = 0.5


class DaskPool:
    def __init__(self, scheduler: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError("--scheduler needs Dask: pip install 'distributed'") from None
        self._scheduler, self._failure = scheduler, ""
        try:
            self._client = distributed.Client(
                scheduler, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach the scheduler {scheduler}: {error}") from None
        try:
            self._client.wait_for_workers(1, timeout=_FIRST_WORKER_SECONDS)
        except TimeoutError:
            self.close()
            raise InputError(f"the scheduler {scheduler} has no workers") from None

    def outcomes(self, jobs: Sequence[Job[T]]) -> Generator[tuple[int, Outcome[T]]]:
        """Each job's position and outcome. After a cluster failure, all further jobs are lost."""
        waiting = dict.fromkeys(range(len(jobs)))
        if jobs and not self._failure:
            for place, outcome in self._until_failure(jobs):
                del waiting[place]
                yield place, outcome
        for place in waiting:
            yield place, Outcome(None, "lost", self._failure)

    def _until_failure(self, jobs: Sequence[Job[T]]) -> Generator[tuple[int, Outcome[T]]]:
        # As bytes, since Dask would look inside a job for tasks of its own.
        futures = self._client.map(_run_job, list(map(cloudpickle.dumps, jobs)), pure=False)
        waiting = {future.key: place for place, future in enumerate(futures)}
        finished: SimpleQueue[Any] = SimpleQueue()
        for future in futures:
            future.add_done_callback(finished.put)
        patience = min(_RESTART_SECONDS, max(job.limits.seconds for job in jobs))
        last_deadline = max(job.deadline or float("inf") for job in jobs)
        without_workers = Deadline(patience)
        try:
            while waiting and not self._failure:
                try:
                    future = finished.get(timeout=_POLL_SECONDS)
                except Empty:
                    if self._has_workers():
                        without_workers = Deadline(patience)
                    elif without_workers.left < 0:
                        self._failure = self._failure or "the Dask cluster has no workers left"
                    if time.time() > last_deadline + patience:
                        self._failure = self._failure or "the Dask cluster did not answer in time"
                    continue
                without_workers = Deadline(patience)
                yield waiting.pop(future.key), _outcome_of(future)
        finally:
            for future in futures:
                future.release()

    def _has_workers(self) -> bool:
        try:
            return bool(self._client.nthreads(callback_timeout=_CONNECT_SECONDS))
        except Exception:  # Dask has no one type for a scheduler that is gone.
            self._failure = f"the Dask scheduler {self._scheduler} no longer answers"
            return False

    def close(self) -> None:
        with suppress(OSError):
            self._client.close()


def _run_job(job: bytes) -> Outcome[Any]:
    with borrowed_worker() as worker:
        outcome: Outcome[Any] = cloudpickle.loads(job).run(worker)
    return outcome


def _outcome_of(future: Any) -> Outcome[Any]:
    import distributed

    try:
        outcome: Outcome[Any] = future.result(timeout=_CONNECT_SECONDS)
    except (distributed.KilledWorker, distributed.CancelledError, OSError) as error:
        return Outcome(
            None, "lost", f"the Dask cluster lost the job ({error or 'with its worker'})"
        )
    return outcome
