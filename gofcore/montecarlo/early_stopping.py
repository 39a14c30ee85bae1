"""The one rule for ending a simulation early: look after 99, 199, 499, ... replicates.

A test stops at a look if its count of exceedances could hardly have come from a p-value on the
other side of the level. That disagrees with the full run in under one test in 1,000.
"""

from collections.abc import Callable

from scipy.special import bdtr, bdtrc

from gofcore.base.arrays import Array
from gofcore.montecarlo.engine import MonteCarlo, NullModel
from gofcore.montecarlo.pvalues import combine

IsClear = Callable[[Array], bool]  # whether the replicates so far are enough

_LOOKS = tuple(step * 10**power - 1 for power in range(2, 7) for step in (1, 2, 5))
_RISK = 0.02  # of so lopsided a count, if the p-value is the level itself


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


def simulate_until(engine: MonteCarlo, model: NullModel, is_clear: IsClear | None) -> Array:
    """The replicates up to the first look that is clear; all of them if the user set ``n_null``."""
    if is_clear is not None and engine.adaptive:
        for count in looks_before(engine.n_null):
            if is_clear(null := engine.first(count).run(model)):
                return null
    return engine.run(model)
