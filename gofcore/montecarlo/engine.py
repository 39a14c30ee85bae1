"""Runs a null model in short, separately seeded batches on any executor."""

import math
import os
import secrets
from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from functools import cache

import numpy as np

from gofcore.base.arrays import Array, code_fingerprint, digest
from gofcore.base.errors import InputError, check_count, check_level
from gofcore.base.jit import one_blas_thread
from gofcore.montecarlo import store
from gofcore.montecarlo.long_runs import LongRunNotice

Seed = int | np.random.Generator | None
Progress = Callable[[int, int], object]

DEFAULT_N_NULL = 999
_MOST_REPLICATES = 10_000_000
_RANKS_WITHIN_LEVEL = 5  # with fewer, a test loses much power to Monte Carlo error


def resolve_seed(rng: Seed) -> int:
    """An integer that repeats the run: the one given, one from the Generator, or a fresh one."""
    if rng is None:
        return secrets.randbits(48)  # small enough to survive JSON and spreadsheets
    if isinstance(rng, np.random.Generator):
        return int(rng.integers(2**48))
    return check_count("rng (a seed, or else a numpy Generator)", rng, minimum=0)


def replicates_for(level: float | None) -> int:
    """The default number of replicates: 999, or more where a small level needs them."""
    if level is None:
        return DEFAULT_N_NULL
    needed = _RANKS_WITHIN_LEVEL / check_level(level)
    if needed > _MOST_REPLICATES:
        raise InputError(f"So small a level would take {needed:.0e} replicates. Raise it.")
    return max(DEFAULT_N_NULL, math.ceil(needed - 1e-9) - 1)


def batch_for(n: int) -> int:
    """The replicates in a batch for searches on n rows: some tens of milliseconds of work."""
    return max(1, min(25, 5000 // n))


@dataclass(frozen=True, eq=False)
class NullModel:
    """A law to simulate. Its fields must hold everything that changes that law."""

    @property
    def depends_on_data(self) -> bool:
        """Whether the model was fitted to the user's data. If so, it is never cached on disk."""
        return False

    @property
    def batch(self) -> int:
        """Replicates in one batch. It never depends on the workers or on n_null."""
        raise NotImplementedError

    def draw(self, rng: np.random.Generator) -> Array:
        """One batch of statistics, a replicate along the first axis."""
        raise NotImplementedError


def _worker_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@cache
def _shared_threads(process_id: int) -> ThreadPoolExecutor:
    """This process's thread pool. A forked child gets its own, for it inherits no threads."""
    return ThreadPoolExecutor(_worker_count(), thread_name_prefix="gofcore")


def _draw_batch(model: NullModel, seed: int, number: int) -> Array:
    # The leading 1 keeps these streams apart from those of the user's own seed.spawn().
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(1, number)))
    with one_blas_thread():
        return np.asarray(model.draw(rng), dtype=float)


class MonteCarlo:
    """The settings of a simulation, checked, and the means to run it.

    ``progress(done, total)`` is called in the caller's thread after every batch. An exception
    raised in it cancels the run; the batches already finished are kept for the next one.
    """

    def __init__(
        self,
        n_null: int | None = None,
        rng: Seed = 0,
        progress: Progress | None = None,
        executor: Executor | None = None,
        level: float | None = None,
    ) -> None:
        self.adaptive = n_null is None  # whether a clear case may stop early
        asked = replicates_for(level) if n_null is None else n_null
        self.n_null = check_count("n_null", asked, maximum=_MOST_REPLICATES)
        self.seed = resolve_seed(rng)
        if progress is not None and not callable(progress):
            raise InputError(f"progress must be a function of (done, total), not {progress!r}.")
        if executor is not None and not hasattr(executor, "submit"):
            raise InputError(
                f"executor must be a concurrent.futures.Executor, such as ThreadPoolExecutor(4), "
                f"not {executor!r}."
            )
        self.progress = progress
        self.executor = executor

    @property
    def settings(self) -> dict[str, int]:
        return {"n_null": self.n_null, "rng": self.seed}

    def heartbeat(self) -> None:
        """Call ``progress``, so that the caller can cancel work that simulates nothing."""
        if self.progress is not None:
            self.progress(self.n_null, self.n_null)

    def first(self, count: int) -> "MonteCarlo":
        """The same simulation with at most ``count`` replicates."""
        return MonteCarlo(min(count, self.n_null), self.seed, self.progress, self.executor)

    def quietly(self) -> "MonteCarlo":
        """The same simulation, which can be cancelled but reports that it is done."""
        return MonteCarlo(self.n_null, self.seed, lambda *_: self.heartbeat(), self.executor)

    def run(self, model: NullModel) -> Array:
        """The model's first ``n_null`` replicates, from the cache as far as it has them."""
        key = digest(code_fingerprint(), self.seed, model)
        on_disk = not model.depends_on_data
        known = store.load(key, on_disk)
        batches = [] if known is None else [known]
        done = already = 0 if known is None else len(known)
        numbers = range(done // model.batch, -(-self.n_null // model.batch))
        notice = LongRunNotice(already)
        try:
            with one_blas_thread(), closing(self._batches(model, numbers)) as stream:
                for batch in stream:
                    batches.append(batch)
                    done += len(batch)
                    if done < self.n_null:
                        (self.progress or notice)(done, self.n_null)
        finally:
            notice.close()
            if done > already:
                store.save(key, np.concatenate(batches), on_disk)
        self.heartbeat()
        return np.concatenate(batches)[: self.n_null]

    def _batches(self, model: NullModel, numbers: range) -> Generator[Array, None, None]:
        """The batches, in order. Few are queued at once, so that concurrent callers take turns."""
        executor = self.executor or _shared_threads(os.getpid())
        window = 2 * _worker_count() if self.executor is None else 256
        pending: deque[Future[Array]] = deque()
        try:
            for number in numbers:
                pending.append(executor.submit(_draw_batch, model, self.seed, number))
                if len(pending) >= window:
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        finally:
            for future in pending:
                future.cancel()
