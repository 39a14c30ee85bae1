"""``normality_table``: the classical tests of normality, as papers report them."""

import warnings
from typing import Any, Unpack

import numpy as np

from gofcore.base.arrays import Array, skewness_and_kurtosis
from gofcore.base.jit import one_blas_thread
from gofcore.data.gaps import leave_out
from gofcore.data.sample import Sample
from gofcore.goodness.classical import ClassicalStatistic
from gofcore.montecarlo.options import Options, with_shared_options
from gofcore.montecarlo.pvalues import upper_pvalue
from gofcore.montecarlo.setup import Setup, set_up
from gofcore.scores.design import design_of
from gofcore.scores.space import SPARE_ROWS, dimension_range
from gofcore.wording.cautions import Caution

SKEWNESS, KURTOSIS, HENZE_ZIRKLER = "Mardia's skewness", "Mardia's kurtosis", "Henze–Zirkler"
MOST_ROWS_FOR_PAIRS = 2000  # to simulate a test that visits every pair
_MOST_ROWS_ONCE = 20_000  # to compute it at all
_COLUMNS = ["test", "n", "statistic", "df", "pvalue", "simulated_pvalue", "skewness", "kurtosis"]

Row = dict[str, Any]


def _mardia(setup: Setup, frame: Array) -> list[Row]:
    from scipy import stats

    statistic, (d, n) = ClassicalStatistic("mardia"), frame.shape
    (b1, b2), null = statistic.observe(frame), setup.null(statistic, frame)
    df, z = d * (d + 1) * (d + 2) // 6, (b2 - d * (d + 2)) / np.sqrt(8 * d * (d + 2) / n)
    nearer_end = min(upper_pvalue(b2, null[:, 1]), upper_pvalue(-b2, -null[:, 1]))
    return [
        {"test": "chi-squared", "statistic": n * b1 / 6, "df": df, "skewness": b1}
        | {
            "pvalue": stats.chi2.sf(n * b1 / 6, df),
            "simulated_pvalue": upper_pvalue(b1, null[:, 0]),
        },
        {"test": "z", "statistic": z, "kurtosis": b2}
        | {"pvalue": 2 * stats.norm.sf(abs(z)), "simulated_pvalue": min(1, 2 * nearer_end)},
    ]


def _lognormal_pvalue(statistic: float, d: int, n: int) -> float:
    """Henze and Zirkler's (1990) approximation, from the mean and variance of their limit law."""
    from scipy import stats

    b = ((2 * d + 1) * n / 4) ** (2 / (d + 4)) / 2  # the square of their beta
    a, w = 1 + 2 * b, (1 + b) * (1 + 3 * b)
    mean = 1 - a ** (-d / 2) * (1 + d * b / a + d * (d + 2) * b**2 / (2 * a**2))
    variance = 2 * (1 + 4 * b) ** (-d / 2)
    variance += 2 * a**-d * (1 + 2 * d * b**2 / a**2 + 3 * d * (d + 2) * b**4 / (4 * a**4))
    variance -= 4 * w ** (-d / 2) * (1 + 3 * d * b**2 / (2 * w) + d * (d + 2) * b**4 / (2 * w**2))
    spread = np.log1p(variance / mean**2)
    return float(stats.norm.sf((np.log(statistic / mean) + spread / 2) / np.sqrt(spread)))


def _henze_zirkler(setup: Setup, frame: Array) -> Row:
    statistic, (d, n) = ClassicalStatistic("henze_zirkler"), frame.shape
    row: Row = {"test": "HZ"}
    if n <= _MOST_ROWS_ONCE:
        observed = float(statistic.observe(frame))
        row |= {"statistic": observed, "pvalue": _lognormal_pvalue(observed, d, n)}
    if n <= MOST_ROWS_FOR_PAIRS:
        row["simulated_pvalue"] = upper_pvalue(observed, setup.null(statistic, frame))
    return row


def _shapiro_wilk(column: Array) -> Row:
    from scipy.stats import shapiro

    values = column[~np.isnan(column)]
    row: Row = {"test": "Shapiro–Wilk W", "n": len(values)}
    if len(values) < 3 or not np.ptp(values):
        return row
    values = (values - values.mean()) / np.ptp(values)
    values /= values.std()
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # above 5,000 values
        statistic, pvalue = shapiro(values)
    skewness, kurtosis = map(float, skewness_and_kurtosis(values))
    return row | {
        "statistic": statistic,
        "pvalue": pvalue,
        "skewness": skewness,
        "kurtosis": kurtosis,
    }


def _table_setup(data: Sample, options: Options) -> Setup:
    """On the complete rows, if they allow it, and with all the columns, if those rows do."""
    design, size = design_of(data, options.get("adjust")), data.matrix.shape[1]
    complete = ~np.isnan(data.matrix.sum(axis=1))
    if complete.sum() > size + SPARE_ROWS:
        data = leave_out(data, complete, Caution.INCOMPLETE_ROWS)
        design = design and design.take(np.flatnonzero(complete))
    k = options.get("k")
    if k is None and dimension_range(data, design)[1] == size:
        k = size
    return set_up(data, options | {"adjust": design, "k": k})


@with_shared_options()
def normality_table(data: Sample, **options: Unpack[Options]) -> Any:
    """The classical tests of normality in one table: Mardia, Henze–Zirkler and Shapiro–Wilk.

    The first three rows test all of a table's columns together, on its complete rows. With fewer
    rows than columns plus five, and for curves, they test the first k scores.

    Parameters
    ----------
    {data}
    {options}

    Returns
    -------
    pandas.DataFrame
        After those three comes a row for each column, or for each score of the curves. ``pvalue``
        is the usual one, from a large-sample law; ``simulated_pvalue`` also holds for few rows,
        a design or serial dependence. ``skewness`` and ``kurtosis`` are Mardia's b1 and b2, and
        then each column's skewness and excess kurtosis. ``attrs`` has the ``settings``, ``notes``
        and ``warnings``. Henze–Zirkler is not simulated above 2,000 rows, nor computed above
        20,000.

    References
    ----------
    Mardia, K. V. (1970). Measures of multivariate skewness and kurtosis with applications.
    Biometrika 57.

    Henze, N. and Zirkler, B. (1990). A class of invariant consistent tests for multivariate
    normality. Communications in Statistics: Theory and Methods 19.

    Examples
    --------
    >>> import gofcore as gc
    >>> table = gc.normality_table(gc.load_example("penguins"), adjust="species")
    >>> list(table.index[:4])
    ["Mardia's skewness", "Mardia's kurtosis", 'Henze–Zirkler', 'bill_length_mm']
    """
    import pandas as pd

    setup = _table_setup(data, options) if data.is_table else set_up(data, options)
    scores = setup.scores.ordered()
    with one_blas_thread():
        joint = [*_mardia(setup, scores.frame), _henze_zirkler(setup, scores.frame)]
    if data.is_table:
        names, values = data.axis.names, data.matrix if scores.design is None else scores.centred
    else:
        names, values = tuple(f"score {j}" for j in range(1, scores.k + 1)), scores.z
    rows = [*(row | {"n": scores.n} for row in joint), *map(_shapiro_wilk, values.T)]
    table = pd.DataFrame(rows, [SKEWNESS, KURTOSIS, HENZE_ZIRKLER, *names], _COLUMNS)
    table.attrs.update(setup.described())
    return table
