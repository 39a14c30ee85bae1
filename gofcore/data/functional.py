"""Registration, derivatives and penalised smoothing of whole curves, by scikit-fda and SciPy."""

from functools import partial
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError, import_skfda, quiet_warnings
from gofcore.data.bases import basis_functions, project, trapezoid_weights, unit_grid

_POINTS, _SPLINES = 80, 30  # timing is estimated on smoothed copies
_TEMPLATE_CURVES, _TEMPLATE_ROUNDS = 12, 2
_LARGEST_SHIFT = 0.25  # of the domain
_MOST_SPLINES, _MOST_CURVES = 60, 200


def _spline(grid: Array, values: Array) -> Any:
    from scipy.interpolate import CubicSpline  # slow to import

    return CubicSpline(grid, values, axis=-1)


def derivative_of(grid: Array, values: Array, order: int) -> Array:
    return _spline(grid, values)(grid, order)


def _smoothed_copy(t: Array, values: Array) -> Any:
    if len(t) > 2 * _SPLINES:
        values = project(values, basis_functions("bspline", t, _SPLINES), trapezoid_weights(t))
    even = np.linspace(0, 1, _POINTS)
    standardised = (values - values.mean()) / (values.std() or 1)
    return import_skfda("skfda", "Registration").FDataGrid(_spline(t, standardised)(even), even)


def _read_at(t: Array, values: Array, times: Array) -> Array:
    return np.array([_spline(t, row)(own) for row, own in zip(values, times, strict=True)])


def shift_registered(grid: Array, values: Array) -> tuple[Array, Array]:
    """Curves aligned by shifts: the part of the grid that all cover, and their values there."""
    registration = import_skfda("skfda.preprocessing.registration", "Registration")
    t = unit_grid(grid)
    method = registration.LeastSquaresShiftRegistration(30, 1e-4, extrapolation="bounds")
    with quiet_warnings(), np.errstate(all="ignore"):  # a flat curve has no shift
        method.fit_transform(_smoothed_copy(t, values))
    shifts = np.nan_to_num(method.deltas_)
    shifts = np.clip(shifts - np.median(shifts), -_LARGEST_SHIFT, _LARGEST_SHIFT)
    inside = (t + shifts.min() >= 0) & (t + shifts.max() <= 1)
    if inside.sum() < 2:
        raise InputError("The shifted curves share too few points. Use the method 'elastic'.")
    return grid[inside], _read_at(t, values, t[inside] + shifts[:, None])


def elastic_registered(grid: Array, values: Array) -> tuple[Array, Array]:
    """The grid, and the curves aligned by the Fisher–Rao metric (Srivastava and others, 2011)."""
    registration = import_skfda("skfda.preprocessing.registration", "Registration")
    t = unit_grid(grid)
    statistics = import_skfda("skfda.exploratory.stats", "Registration")
    copies = _smoothed_copy(t, values)
    mean_of = partial(statistics.fisher_rao_karcher_mean, max_iter=_TEMPLATE_ROUNDS)
    try:
        with quiet_warnings(), np.errstate(all="ignore"):
            template = mean_of(copies[:: 1 + len(values) // _TEMPLATE_CURVES])
            method = registration.FisherRaoElasticRegistration(template=template)
            method.fit_transform(copies)
    except ValueError as error:
        raise InputError(f"Elastic registration failed ({error}). Try 'shift'.") from None
    even, warpings = copies.grid_points[0], method.warping_.data_matrix[..., 0]
    return grid, _read_at(t, values, np.array([np.interp(t, even, each) for each in warpings]))


def penalised(grid: Array, values: Array) -> tuple[Array, float]:
    """Smoothing splines, and their degrees of freedom.

    All curves share one penalty, chosen by generalised cross-validation: with one each, the
    smoothing would not be linear, and would make Gaussian curves non-Gaussian.
    """
    skfda, smoothing, validation = (
        import_skfda(f"skfda{part}", "Automatic smoothing")
        for part in ("", ".preprocessing.smoothing", ".preprocessing.smoothing.validation")
    )
    t, centred = unit_grid(grid), values - values.mean()
    bending = skfda.misc.operators.LinearDifferentialOperator(2)
    smoother = smoothing.BasisSmoother(
        skfda.representation.basis.BSplineBasis((0, 1), max(4, min(len(t), _MOST_SPLINES))),
        regularization=skfda.misc.regularization.L2Regularization(bending),
    )
    search = validation.SmoothingParameterSearch(smoother, np.geomspace(1e-8, 1, 9))
    with quiet_warnings():
        search.fit(
            skfda.FDataGrid(centred[:: 1 + len(values) // _MOST_CURVES] / (centred.std() or 1), t)
        )
        hat = search.best_estimator_.hat_matrix()
    return values @ hat.T, float(np.trace(hat))
