"""Power transforms (Box and Cox, 1964; Yeo and Johnson, 2000), and fitting their exponent."""

import numpy as np

from gofcore.base.arrays import Array
from gofcore.data.sample import Sample

_RANGE, _PLAIN = (-2.0, 3.0), (1.0, 0.0, 0.5, -1.0, 2.0)
_ALLOWANCE = 3.3  # in log likelihood: half the 99% point of χ² with one degree of freedom
_MOST_POINTS, _MOST_ROWS = 20, 2000


def positive_columns(data: Sample) -> Array:
    """A mask of the columns that are above 0. For a variable's curves it is all or none."""
    return data.axis.for_each_column(~data.axis.by_unit((data.matrix <= 0).any(axis=0)).any(axis=1))


def raised(values: Array, exponent: float, positive: bool) -> Array:
    """The values to a power, keeping their order; 0 gives the logarithm.

    Unless ``positive``, it is Yeo and Johnson's transform.
    """
    if exponent == 1:
        return values
    with np.errstate(over="ignore"):
        if positive:
            return np.sign(exponent) * values**exponent if exponent else np.log(values)
        from scipy.stats import yeojohnson  # slow to import

        return yeojohnson(values.ravel(), exponent).reshape(values.shape)


def _best_exponent(values: Array, positive: bool, design: Array) -> float:
    """The maximum likelihood exponent for these columns, or a round one that fits as well."""
    from scipy.optimize import minimize_scalar

    n = len(values)
    values = values / np.exp(np.log(values).mean()) if positive else values
    logs = (np.log(values) if positive else np.sign(values) * np.log1p(np.abs(values))).sum()

    def deficit(exponent: float) -> float:
        changed = raised(values, exponent, positive) / (abs(exponent) or 1 if positive else 1)
        residuals = changed - design @ np.linalg.lstsq(design, changed)[0]
        sizes = np.linalg.svd(residuals, compute_uv=False)
        return float(n * np.log(sizes + 1e-7 * sizes[0] + 1e-300).sum() - (exponent - 1) * logs)

    best = minimize_scalar(deficit, bounds=_RANGE, method="bounded", options={"xatol": 1e-3})
    plain = (exponent for exponent in _PLAIN if deficit(exponent) <= best.fun + _ALLOWANCE)
    return next(plain, round(float(best.x), 2))


def fitted_exponents(data: Sample, values: Array, design: Array | None = None) -> list[float]:
    """The Box–Cox exponent for each variable of curves, or for each column of a table.

    ``values`` are the data's, with gaps filled.
    """
    if data.has_variables:
        return [
            x for one, at in data.variables for x in fitted_exponents(one, values[:, at], design)
        ]
    positive = positive_columns(data)
    rows = np.flatnonzero(~(values[:, positive] <= 0).any(axis=1))  # a gap may be drawn below 0
    rows = rows[:: 1 + len(rows) // _MOST_ROWS]
    design = np.empty((len(values), 0)) if design is None else design
    values, design = values[rows], np.column_stack([np.ones(len(rows)), design[rows]])
    varying = np.ptp(values, axis=0) > 0 if len(rows) else np.zeros(len(positive), bool)
    if data.is_table:
        return [
            _best_exponent(values[:, [j]], positive[j], design) if varying[j] else 1.0
            for j in range(len(positive))
        ]
    points, most = np.flatnonzero(varying), max(1, min(_MOST_POINTS, len(rows) // 5))
    points = points[len(points) // (2 * most) :: 1 + len(points) // most]
    return [_best_exponent(values[:, points], positive[0], design) if len(points) else 1.0]
