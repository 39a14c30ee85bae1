"""Work that several browser tabs can share, and the order in which it gets the processor.

A job is found by a hash of all its data and settings, so it reaches only those who hold the same
data already. It lives as long as it runs or one of them keeps it.
"""

import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError, Future
from contextvars import copy_context
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any
from weakref import WeakValueDictionary

from gofcore.base.arrays import digest
from gofcore.data.sample import Sample
from gofcore.montecarlo import Progress

Stages = Callable[[Progress], Iterable[Any]]  # yields ever better results

_PATIENCE_SECONDS = 120  # after so long unwatched, a claim's tab has probably been closed
_GRACE_SECONDS = 1.0  # for the next page to claim what the last one let go
_SILENT_SECONDS = 2.0  # a job that has not reported for so long may be waiting for another
_LONGEST_TURN_SECONDS = 60  # or one huge sample would hold up everybody else
_PAUSE_SECONDS = 0.02


class Urgency(IntEnum):
    FIRST_LOOK = 0
    FINDING = 1
    REFINEMENT = 2
    AHEAD = 3
    UNWANTED = 4


@dataclass(eq=False)
class Claim:
    """One tab's interest in a job. ``urgencies`` are for its results in turn; the last repeats."""

    job: "Job"
    urgencies: tuple[Urgency, ...]
    shown: int = 0  # how many results there were when the tab last drew one
    watched: float = field(default_factory=time.monotonic)

    def release(self) -> None:
        self.job.claims.discard(self)


_lock = threading.Lock()
_jobs: WeakValueDictionary[str, "Job"] = WeakValueDictionary()
_running: set["Job"] = set()
_samples: WeakValueDictionary[str, Sample] = WeakValueDictionary()


class Job:
    """Work in a thread of its own. Between batches it gives way to more urgent jobs."""

    def __init__(self, stages: Stages) -> None:
        self.stages, self.claims = stages, set[Claim]()
        self.latest: Any = None
        self.count, self.share, self.failed = 0, 0.0, False
        self.finished: Future[None] = Future()
        self._reported = self._stage_began = time.monotonic()

    @property
    def urgency(self) -> Urgency:
        fresh = time.monotonic() - _PATIENCE_SECONDS
        wanted = (each.urgencies for each in self.claims.copy() if each.watched > fresh)
        return min((x[min(self.count, len(x) - 1)] for x in wanted), default=Urgency.UNWANTED)

    def goes_before(self, urgency: Urgency) -> bool:
        now = time.monotonic()
        busy = now - self._reported < _SILENT_SECONDS
        return busy and now - self._stage_began < _LONGEST_TURN_SECONDS and self.urgency < urgency

    def _cancel_if_unwanted(self) -> None:
        deadline = time.monotonic() + _GRACE_SECONDS
        while self.urgency is Urgency.UNWANTED:
            with _lock:
                if time.monotonic() > deadline and self.urgency is Urgency.UNWANTED:
                    self.failed = True
                    raise CancelledError
            time.sleep(_PAUSE_SECONDS)

    def _report(self, done: int, total: int) -> None:
        self.share = done / total
        self._cancel_if_unwanted()
        paused = time.monotonic()
        while any(other.goes_before(self.urgency) for other in _running.copy()):
            time.sleep(_PAUSE_SECONDS)
            self._cancel_if_unwanted()
        self._reported = time.monotonic()
        self._stage_began += self._reported - paused  # waiting does not use up its turn

    def work(self) -> None:
        try:
            for result in self.stages(self._report):
                self.latest, self._stage_began = result, time.monotonic()
                self.count += 1
            self.finished.set_result(None)
        except Exception as error:
            self.failed = True
            self.finished.set_exception(error)
        finally:
            _running.discard(self)

    def result(self) -> Any:
        """The last result, once it is there; or the error."""
        self.finished.result()
        return self.latest


def claim(key: str, stages: Stages, *urgencies: Urgency) -> Claim:
    """A claim on the job with this key. A new job starts, and shares the caller's cache."""
    with _lock:
        job = _jobs.get(key)
        is_new = job is None or job.failed
        if is_new:
            job = _jobs[key] = Job(stages)
            _running.add(job)
        assert job is not None
        claimed = Claim(job, urgencies)
        job.claims.add(claimed)
    if is_new:
        threading.Thread(target=copy_context().run, args=[job.work], daemon=True).start()
    return claimed


def finished_result(key: str) -> Any:
    """That of the job with this key, or None. It starts nothing."""
    job = _jobs.get(key)
    return job.latest if job and job.finished.done() and not job.failed else None


def key_of(function: Callable[..., Any], *args: Any, **options: Any) -> str:
    parts = [*args, *(part for pair in sorted(options.items()) for part in pair)]
    return digest(function.__module__, function.__qualname__, *parts)


def shared_sample(data: Sample) -> Sample:
    """The equal sample that some tab holds already, or else this one. That saves memory."""
    with _lock:
        return _samples.setdefault(data.fingerprint, data)
