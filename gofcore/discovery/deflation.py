"""Takes one component after another from scores that hold no outliers."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from gofcore.base.arrays import Array
from gofcore.discovery.search import LadderStatistics, ladder, ladder_maxima, polished
from gofcore.montecarlo import upper_pvalue
from gofcore.montecarlo.early_stopping import decided
from gofcore.montecarlo.setup import Setup
from gofcore.pursuit.decomposition import without_component
from gofcore.scores.projection import oriented
from gofcore.scores.whitened import Scores

_SCALE_REPLICATES = 99
_ROWS_TO_POLISH = 100  # for each dimension; with fewer, more dimensions add more noise than signal
_RELATED, _CLEARER = 0.3, 3.0  # a correlation, and a factor in excess over the null


@dataclass(frozen=True, eq=False)
class DeflationStep:
    """The best candidate in what the earlier steps left, and the test of all of that."""

    rest: Scores
    v: Array
    dimension: int
    pvalue: float
    n_null: int


def _standardised(observed: Array, null: Array) -> Array:
    """Data (row 0) and replicates are pooled, so that the largest of a row is an exact test."""
    pooled = np.concatenate([observed[None], null])
    return (pooled - np.median(pooled, axis=0)) / (
        np.subtract(*np.quantile(pooled, [0.9, 0.1], axis=0)) + 1e-9
    )


def _pvalue(observed: Array, null: Array) -> float:
    largest = _standardised(observed, null).max(axis=(1, 2))
    return upper_pvalue(largest[0], largest[1:])


def _best_dimension(
    rest: Scores, observed: Array, directions: Array, null: Array, level: float
) -> int:
    """The place in the ladder of the dimension whose direction becomes the component.

    Among the significant ones, it has the largest product of excess divergence and variance share.
    A faint structure also shows, blurred, in the leading scores, which hold more variance. So the
    choice then moves on to a related direction that is much clearer.
    """
    z = _standardised(observed, null).max(axis=2)
    counts = z[0] >= min(z[0].max(), np.quantile(z[1:].max(axis=1), 1 - level))
    excess = observed[:, 0] - null[..., 0].mean(axis=0)
    shares = rest.variance_share(rest.shapes(rest.z @ directions.T))
    best = int(np.where(counts, excess + np.log(shares), -np.inf).argmax())
    for rung in range(best + 1, len(observed)):
        related = abs(directions[rung] @ directions[best]) > _RELATED
        if related and excess[rung] - excess[best] > np.log(_CLEARER):
            best = rung
    return best


def _columns(null: Array, start: Scores, rest: Scores) -> Array:
    """One independent null serves all steps: a dimension that it lacks takes the next above."""
    return null[:, np.searchsorted(ladder(start.k), ladder(rest.k))]


def _step(setup: Setup, start: Scores, level: float) -> DeflationStep:
    rest, statistic = setup.scores, LadderStatistics()
    (observed,), (directions,) = ladder_maxima(rest.frame[None], ladder(rest.k))
    independent = setup.on(start).independent()
    if setup.choice.allows_for:
        null = setup.null(statistic, until=decided(lambda null: _pvalue(observed, null), level))
        short = independent.first(_SCALE_REPLICATES)
        scale = _columns(short.null(statistic), start, rest)
    else:
        whole = independent.null(
            statistic,
            until=decided(lambda null: _pvalue(observed, _columns(null, start, rest)), level),
        )
        null = scale = _columns(whole, start, rest)
    rung = _best_dimension(rest, observed, directions, scale, level)
    plenty = start.n >= _ROWS_TO_POLISH * start.k
    v = oriented(rest, polished(rest.frame, directions[rung]) if plenty else directions[rung])
    return DeflationStep(rest, v, ladder(rest.k)[rung], _pvalue(observed, null), len(null))


def steps_from(setup: Setup, level: float) -> Iterator[DeflationStep]:
    """Until no dimension is left; the caller decides when to stop."""
    start = setup.scores
    while True:
        step = _step(setup, start, level)
        yield step
        if step.rest.k == 1:
            return
        rest = without_component(step.rest, step.v, step.rest.shapes(step.rest.z @ step.v))
        rest = replace(rest, nested=False).ordered()
        # Without its blocks, a sorted file may show true dependence.
        setup = setup.chosen_again(rest) if setup.choice.blocks else setup.on(rest)
