"""Simulates only as many replicates as a decision needs.

A run ends at one of a few looks, if its count of exceedances could hardly have come from a p-value
on the other side of the level. Such a stop disagrees with the full run in under one test in 1,000.
"""

from collections.abc import Callable

from scipy.special import bdtr, bdtrc

from gofcore.base.arrays import Array
from gofcore.montecarlo.engine import MonteCarlo, NullModel

LOOKS = (99, 199, 499)
_RISK = 0.02  # of so lopsided a count, if the p-value is the level itself


def is_decided(pvalue: float, count: int, level: float, statistics: int = 1) -> bool:
    """Each of several statistics has one replicate that may tie with data however extreme."""
    exceeding = round(pvalue * (count + 1)) - 1
    surely_exceeding = exceeding - (statistics - 1)
    below = bdtr(exceeding, count, level) <= _RISK
    above = surely_exceeding > 0 and bdtrc(surely_exceeding - 1, count, level) <= _RISK / 20
    return bool(below or above)


def until_decided(
    engine: MonteCarlo,
    model: NullModel,
    pvalue_from: Callable[[Array], float],
    level: float,
    ranked: bool = False,
) -> Array:
    """All ``engine.n_null`` replicates, if the caller set that number.

    ``ranked`` says that the p-value combines the statistics by their ranks, which can tie.
    """
    for count in LOOKS if engine.adaptive else ():
        null = engine.first(count).run(model)
        if is_decided(pvalue_from(null), count, level, null[0].size if ranked else 1):
            return null
    return engine.run(model)
