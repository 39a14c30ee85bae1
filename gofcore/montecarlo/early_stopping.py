"""The one rule for ending a simulation early: look after 99, 199, 499, ... replicates.

A test stops at a look if its count of exceedances could hardly have come from a p-value on the
other side of the level. That disagrees with the full run in under one test in 1,000.
"""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.special import bdtr, bdtrc, ndtri

from gofcore.base.arrays import Array
from gofcore.montecarlo.engine import MonteCarlo, NullModel
from gofcore.montecarlo.pvalues import combine, tail_distances

IsClear = Callable[[Array], bool]  # whether the replicates so far are enough

LARGE_SAMPLE = 2000  # rows; above this, even a p-value to quote may come from fewer replicates

_LOOKS = tuple(step * 10**power - 1 for power in range(2, 7) for step in (1, 2, 5))
_RISK = 0.02  # of so lopsided a count, if the p-value is the level itself
LEAST_USUAL_LEVEL, _MOST_USUAL_LEVEL = 0.01, 0.1
_FAR_BEYOND = ndtri(1e-6) / ndtri(0.1)  # as a tail distance


def looks_before(n_null: int) -> list[int]:
    """The numbers of replicates at which a run of ``n_null`` may end."""
    return [count for count in _LOOKS if count < n_null]


def is_decided(pvalue: float, count: int, level: float, statistics: int = 1) -> bool:
    """Whether a p-value from ``count`` replicates lies clearly on one side of the level.

    Among several ``statistics``, each has a largest replicate that may outrank data however
    extreme, so that many exceedances do not count towards a large p-value.
    """
    exceeding = round(pvalue * (count + 1)) - 1
    surely_exceeding = exceeding - (statistics - 1)
    below = bdtr(exceeding, count, level) <= _RISK
    above = surely_exceeding > 0 and bdtrc(surely_exceeding - 1, count, level) <= _RISK / 20
    return bool(below or above)


def decided(pvalue_from: Callable[[Array], float], level: float) -> IsClear:
    """The condition that the p-value from the replicates so far is decided."""
    return lambda null: is_decided(pvalue_from(null), len(null), level)


def combination_decided(observed: Array, level: float) -> IsClear:
    """The same for the p-value that `combine` gives these statistics."""
    return lambda null: is_decided(combine(observed, null).pvalue, len(null), level, observed.size)


def combination_plain(observed: Array, level: float) -> IsClear:
    """The condition that the answer is the same at ``level`` and at every usual level."""
    least, most = min(level, LEAST_USUAL_LEVEL), max(level, _MOST_USUAL_LEVEL)

    def is_plain(null: Array) -> bool:
        pvalue = combine(observed, null).pvalue
        if pvalue > most:
            return is_decided(pvalue, len(null), most, observed.size)
        at_floor = pvalue * (len(null) + 1) < 1.5 and pvalue <= least
        return at_floor and tail_distances(np.vstack([observed, null]))[0].max() > _FAR_BEYOND

    return is_plain


def simulate_until(
    engine: MonteCarlo, model: NullModel, is_clear: IsClear | None, beside: Sequence[NullModel] = ()
) -> Array:
    """The replicates up to the first look that is clear; all of them if the user set ``n_null``.

    The statistics of the models ``beside`` follow as further columns. They show no progress.
    """

    def run(so_far: MonteCarlo) -> Array:
        null = so_far.run(model)
        return np.hstack([null, *map(so_far.quietly().run, beside)]) if beside else null

    if is_clear is not None and engine.adaptive:
        for count in looks_before(engine.n_null):
            null = run(engine.first(count))
            if is_clear(null):
                return null
    return run(engine)
