"""Takes one component after another from scores that hold no outliers."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from gofcore.base.arrays import Array
from gofcore.discovery.components.constants import (
    CLEARER,
    RELATED,
    ROWS_TO_POLISH,
    SCALE_REPLICATES,
)
from gofcore.discovery.components.search import LadderStatistics, ladder, ladder_maxima, polished
from gofcore.divergence.reference import Reference
from gofcore.divergence.search import Divergence, ProjectionIndex
from gofcore.montecarlo import upper_pvalue
from gofcore.montecarlo.deflation import StoppingRule, deflate
from gofcore.montecarlo.early_stopping import decided
from gofcore.montecarlo.setup import Setup
from gofcore.pursuit.removal import without_component
from gofcore.scores.projection import oriented
from gofcore.scores.whitened import Scores


@dataclass(frozen=True, eq=False)
class DeflationStep:
    """The best candidate in what the earlier steps left, and the test of all of that."""

    rest: Scores
    v: Array
    dimension: int
    pvalue: float
    null: Array  # of the ladder's statistics

    @property
    def n_null(self) -> int:
        return len(self.null)

    def pvalue_of_groups(self, labels: Array) -> float:
        """The p-value of the divergence along the discriminant of the most distinct group."""
        frame, members = self.rest.frame, np.equal.outer(np.unique(labels), labels)
        index, heights = ProjectionIndex(frame, Divergence(), Reference()), []
        for d in ladder(self.rest.k):
            directions = members @ frame.T * (np.arange(self.rest.k) < d) + 1e-12
            heights.append(max(index.value(v / np.linalg.norm(v)) for v in directions))
        return _pvalue(np.log(np.array(heights) + 1e-12)[:, None], self.null[..., :1])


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
        related = abs(directions[rung] @ directions[best]) > RELATED
        if related and excess[rung] - excess[best] > np.log(CLEARER):
            best = rung
    return best


def _columns(null: Array, wider: Scores, rest: Scores) -> Array:
    """A wider space's null at the rest's dimensions; one that it lacks takes the next above."""
    return null[:, np.searchsorted(ladder(wider.k), ladder(rest.k))]


class _Rest(NamedTuple):
    setup: Setup  # on the scores that are left
    before: DeflationStep | None = None


def _find(start: Scores, level: float, left: _Rest) -> DeflationStep:
    """The test of what is left, and its best direction.

    One independent null serves all steps. A null that is fitted to the data is simulated again,
    unless the rest lies beyond every replicate of the step before.
    """
    (setup, before), statistic = left, LadderStatistics()
    rest, independent = setup.scores, setup.on(start).independent()
    (observed,), (directions,) = ladder_maxima(rest.frame[None], ladder(rest.k))
    is_clear = decided(partial(_pvalue, observed), level)
    if setup.choice.allows_for:
        null = None if before is None else _columns(before.null, before.rest, rest)
        beyond_all = null is not None and _pvalue(observed, null) * len(null) < 1 and is_clear(null)
        if null is None or not (beyond_all and setup.engine.adaptive):
            null = setup.null(statistic, until=is_clear)
        scale = _columns(independent.first(SCALE_REPLICATES).null(statistic), start, rest)
    else:
        whole = independent.null(statistic, until=lambda x: is_clear(_columns(x, start, rest)))
        null = scale = _columns(whole, start, rest)
    rung = _best_dimension(rest, observed, directions, scale, level)
    plenty = start.n >= ROWS_TO_POLISH * start.k
    v = oriented(rest, polished(rest.frame, directions[rung]) if plenty else directions[rung])
    return DeflationStep(rest, v, ladder(rest.k)[rung], _pvalue(observed, null), null)


def _remove(left: _Rest, step: DeflationStep) -> _Rest:
    rest = without_component(step.rest, step.v, step.rest.shapes(step.rest.z @ step.v))
    setup, rest = left.setup, replace(rest, nested=False).ordered()
    # Without its blocks, a sorted file may show true dependence.
    return _Rest(setup.chosen_again(rest) if setup.choice.blocks else setup.on(rest), step)


def steps_from(setup: Setup, stop: StoppingRule) -> Iterator[tuple[DeflationStep, bool]]:
    """Each step of the Hellinger pursuit, and whether it gives a component."""
    find = partial(_find, setup.scores, stop.share * stop.level)
    return deflate(_Rest(setup), find, _remove, replace(stop, k=setup.scores.k))
