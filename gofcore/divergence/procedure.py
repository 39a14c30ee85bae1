"""Trim, whiten, fit the reference, search: what happens to the data and to every null sample."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import chdtri

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError, check_choice, check_number
from gofcore.data.containers import Table
from gofcore.data.convert import as_data
from gofcore.divergence.reference import Reference, fit_student
from gofcore.divergence.search import Divergence, ProjectionIndex
from gofcore.montecarlo import MonteCarlo, NullModel, batch_for, upper_pvalue
from gofcore.scores.space import SPARE_ROWS, whitened_scores
from gofcore.scores.whitened import Scores

REFERENCES = {"gaussian": "Gaussian", "t": "Student t"}
ROWS_PER_DIMENSION = 25
_ENOUGH_EXCEEDANCES = 50


class CollapsedError(InputError):
    """Some rows of a sample span fewer dimensions than the whole."""


@dataclass(frozen=True)
class Whitened:
    """``zt`` is ``mixing @ (sample[:, kept] - centre)``."""

    zt: Array
    kept: Array
    centre: Array
    mixing: Array


def whiten_rows(sample: Array, kept: Array) -> Whitened:
    rows = sample if kept.all() else sample[:, kept]
    centre = rows.mean(axis=1, keepdims=True)
    centred = rows - centre
    covariance = centred @ centred.T / rows.shape[1]
    try:
        root = np.linalg.cholesky(covariance)
    except np.linalg.LinAlgError:
        root = np.zeros_like(covariance)
    if root.diagonal().min() < 1e-6:
        raise CollapsedError(
            "Without the outlying rows a column is constant, or a combination of others. "
            "Turn trimming off, lower k, or remove columns that take few values."
        )
    mixing = np.linalg.inv(root)
    return Whitened(mixing @ centred, kept, centre, mixing)


def _trimmed(sample: Array, fit: Whitened) -> Whitened:
    """From the innermost 90%, refit five times on the rows within the 0.9999 χ² quantile."""
    d, n = sample.shape
    for round_number in range(6):
        distances = ((fit.mixing @ (sample - fit.centre)) ** 2).sum(axis=0)
        kept = distances <= (chdtri(d, 1e-4) if round_number else np.quantile(distances, 0.9))
        if round_number and np.array_equal(kept, fit.kept):
            break
        if kept.sum() < min(n, d + 2):
            break
        fit = whiten_rows(sample, kept)
    return fit


@dataclass(frozen=True)
class DivergenceSearch:
    divergence: Divergence
    reference: Reference | None  # None: Student t with fitted degrees of freedom
    trim: bool = False

    def whiten(self, sample: Array) -> Whitened:
        fit = whiten_rows(sample, np.ones(sample.shape[1], bool))
        return _trimmed(sample, fit) if self.trim else fit

    def reference_for(self, zt: Array) -> Reference:
        return self.reference or fit_student(zt)

    def index(self, zt: Array) -> ProjectionIndex:
        return ProjectionIndex(zt, self.divergence, self.reference_for(zt))


def chosen_reference(name: str, df: float | None) -> Reference | None:
    if check_choice("reference", name, REFERENCES) == "t":
        return None if df is None else Reference(check_number("df", df, above=2))
    if df is not None:
        raise InputError("df belongs to the Student t law. Choose 't', or leave df out.")
    return Reference()


def divergence_scores(data: Any, basis: str, k: int | None, smooth: int | None) -> Scores:
    """Like ``whitened_scores``, but by default a table keeps all of its columns."""
    sample = as_data(data)
    if k is None and isinstance(sample, Table) and len(sample) > SPARE_ROWS:
        k = len(sample.columns)
    return whitened_scores(sample, basis, k, smooth)


def few_rows_warning(scores: Scores) -> tuple[str, ...]:
    if scores.n >= ROWS_PER_DIMENSION * scores.k:
        return ()
    return (
        f"With n = {scores.n} in {scores.k} dimensions, a direction found by divergence is "
        f"unreliable: it takes about {ROWS_PER_DIMENSION} {scores.data.noun}s a dimension. "
        "This does not bias the p-values.",
    )


@dataclass(frozen=True, eq=False)
class StoppingNull(NullModel):
    """The largest divergence in n x d samples from ``law``."""

    n: int
    d: int
    law: Reference
    procedure: DivergenceSearch

    @property
    def batch(self) -> int:
        return batch_for(self.n)

    def draw(self, rng: np.random.Generator) -> Array:
        samples = (self.law.sample(self.d, self.n, rng) for _ in range(self.batch))
        whitened = (self.procedure.whiten(sample).zt for sample in samples)
        return np.array([self.procedure.index(zt).maximise()[0] for zt in whitened])


def sequential_pvalue(
    observed: float, model: NullModel, engine: MonteCarlo, level: float
) -> tuple[float, Array]:
    """Besag and Clifford's p-value: stop once so many replicates exceed that p is plainly large.

    It stops only above ``level``, so its decision is always that of the full simulation.
    """
    enough = max(_ENOUGH_EXCEEDANCES, int(level * (engine.n_null + 1)) + 1)
    null = engine.run(model, lambda drawn: bool(np.count_nonzero(drawn >= observed) >= enough))
    exceeding = np.flatnonzero(null >= observed)
    if len(exceeding) < enough:
        return upper_pvalue(observed, null), null
    used = int(exceeding[enough - 1]) + 1
    return enough / used, null[:used]
