"""Runs simulation studies in seeded blocks, on any executor, resuming from a checkpoint."""

import json
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor, as_completed
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, cast

import numpy as np
from tqdm import tqdm

from gofcore.base.arrays import Array, code_fingerprint, digest
from gofcore.base.errors import check_version
from gofcore.base.jit import one_blas_thread

BLOCK = 25
_SEEDS = 8
CHECKPOINT_FORMAT = 2  # one JSON object a line: format, code, cell, block, values


@dataclass(frozen=True)
class Cell:
    """``repetition(*arguments, rng)`` draws one sample and returns some numbers about it."""

    repetition: Callable[..., Sequence[float]]
    arguments: tuple[Any, ...]

    @property
    def name(self) -> str:
        return f"{self.repetition.__name__}{self.arguments}"


def _run_block(cell: Cell, block: int) -> list[list[float]]:
    rng = np.random.default_rng([int(digest(cell.name)[:12], 16), block])
    with one_blas_thread():
        return [[float(x) for x in cell.repetition(*cell.arguments, rng)] for _ in range(BLOCK)]


@contextmanager
def open_executor(dask: str | None, workers: int) -> Iterator[Executor]:
    """Threads; or Dask, given "local" or a scheduler's address."""
    if dask is None:
        with ThreadPoolExecutor(workers) as threads:
            yield threads
        return
    from dask.distributed import Client

    local = {"n_workers": workers, "threads_per_worker": 1, "host": "127.0.0.1"}
    options = local | {"dashboard_address": None} if dask == "local" else {"address": dask}
    with Client(**options) as client:
        yield client.get_executor(pure=False)


@cache
def _fingerprint() -> str:
    """Of the library and of the studies themselves."""
    studies = (path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
    return digest(code_fingerprint(), *studies)[:16]


def _finished_blocks(checkpoint: Path) -> dict[tuple[str, int], Any]:
    """Blocks from other code, or of version 1, which did not say, stay in the file unused."""
    finished = {}
    for line in checkpoint.read_text().splitlines() if checkpoint.exists() else []:
        try:
            record = json.loads(line)
        except ValueError:  # a line cut short by an interruption is simply redone
            continue
        check_version("checkpoint", record["format"], CHECKPOINT_FORMAT)
        if record.get("code") == _fingerprint():
            finished[record["cell"], record["block"]] = record["values"]
    return finished


def run_cells(
    cells: Sequence[Cell], repetitions: int, executor: Executor, checkpoint: Path
) -> list[Array]:
    """For each cell, an array with a row for each repetition."""
    blocks, finished = range(-(-repetitions // BLOCK)), _finished_blocks(checkpoint)
    pending = {
        executor.submit(_run_block, cell, block): (cell.name, block)
        for cell in cells
        for block in blocks
        if (cell.name, block) not in finished
    }
    try:
        with checkpoint.open("a") as file:
            for future in tqdm(
                as_completed(pending), total=len(pending), leave=False, disable=None
            ):
                name, block = pending[future]
                values = finished[name, block] = future.result()
                record = {
                    "format": CHECKPOINT_FORMAT,
                    "code": _fingerprint(),
                    "cell": name,
                    "block": block,
                    "values": values,
                }
                print("\n" + json.dumps(record), end="", file=file, flush=True)
    finally:
        for future in pending:
            future.cancel()
    return [np.vstack([finished[cell.name, b] for b in blocks])[:repetitions] for cell in cells]


def block_seed(rng: np.random.Generator) -> int:
    """A seed for the null that all repetitions of a block share, so that it is simulated once."""
    entropy = cast(np.random.SeedSequence, rng.bit_generator.seed_seq).entropy
    return int(np.ravel(entropy)[-1])  # type: ignore[arg-type]


class _NotCachedError(Exception):
    pass


def _only_if_cached(done: int, total: int) -> None:
    if done < total:
        raise _NotCachedError


def default_pvalue(
    test: Callable[..., Any], data: Any, rng: np.random.Generator, **options: Any
) -> float:
    """The p-value under the default choice of null, at a cost that a study can bear.

    An independent null serves many repetitions, so several seeds take turns to average out its own
    error. A serial null belongs to one sample, and is as valid when it is short.
    """
    options = {"rng": int(rng.integers(_SEEDS))} | options
    with suppress(_NotCachedError):  # then it is the independent null, and one call is enough
        return test(data, **{"progress": _only_if_cached} | options).pvalue
    if test(data, **options | {"n_null": 1}).settings["dependence"] == "serial":
        return test(data, **options | {"n_null": 99, "rng": rng}).pvalue
    return test(data, **options).pvalue


def rate(pvalues: Array, level: float = 0.05) -> str:
    """The rejection rate in percent, with its standard error."""
    share = np.mean(pvalues <= level)
    return f"{100 * share:.1f} ± {100 * np.sqrt(share * (1 - share) / len(pvalues)):.1f}"


Runner = Callable[[Sequence[Cell]], list[Array]]
