"""Registration, derivatives and penalised smoothing of whole curves, by scikit-fda and SciPy.

A template or a penalty is learnt from the rows in ``fitted``, and applied to all.
"""

from functools import partial
from typing import Any

import numpy as np

from gofcore.base.arrays import ALL, Array, Rows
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


def _smoothed_copy(t: Array, values: Array, fitted: Rows) -> Any:
    if len(t) > 2 * _SPLINES:
        values = project(values, basis_functions("bspline", t, _SPLINES), trapezoid_weights(t))
    even = np.linspace(0, 1, _POINTS)
    standardised = (values - values[fitted].mean()) / (values[fitted].std() or 1)
    return import_skfda("skfda", "Registration").FDataGrid(_spline(t, standardised)(even), even)


def _read_at(t: Array, values: Array, times: Array) -> Array:
    return np.array([_spline(t, row)(own) for row, own in zip(values, times, strict=True)])


def shift_registered(grid: Array, values: Array, fitted: Rows = ALL) -> tuple[Array, Array]:
    """Curves aligned by shifts: the part of the grid that all cover, and their values there."""
    registration = import_skfda("skfda.preprocessing.registration", "Registration")
    t = unit_grid(grid)
    method = registration.LeastSquaresShiftRegistration(30, 1e-4, extrapolation="bounds")
    with quiet_warnings(), np.errstate(all="ignore"):  # a flat curve has no shift
        copies = _smoothed_copy(t, values, fitted)
        method.fit_transform(copies[fitted])
        centre = np.median(np.nan_to_num(method.deltas_))
        own = np.clip(np.nan_to_num(method.deltas_) - centre, -_LARGEST_SHIFT, _LARGEST_SHIFT)
        shifts = own
        if len(own) < len(values):
            method.set_params(template=method.template_).fit_transform(copies)
            shifts = np.nan_to_num(method.deltas_) - centre
            shifts = np.clip(shifts, -_LARGEST_SHIFT, _LARGEST_SHIFT)
            shifts[fitted] = own
    inside = (t + own.min() >= 0) & (t + own.max() <= 1)
    if inside.sum() < 2:
        raise InputError("The shifted curves share too few points. Use the method 'elastic'.")
    return grid[inside], _read_at(t, values, np.clip(t[inside] + shifts[:, None], 0, 1))


def elastic_registered(grid: Array, values: Array, fitted: Rows = ALL) -> tuple[Array, Array]:
    """The grid, and the curves aligned by the Fisher–Rao metric (Srivastava and others, 2011)."""
    registration = import_skfda("skfda.preprocessing.registration", "Registration")
    t = unit_grid(grid)
    statistics = import_skfda("skfda.exploratory.stats", "Registration")
    copies = _smoothed_copy(t, values, fitted)
    mean_of = partial(statistics.fisher_rao_karcher_mean, max_iter=_TEMPLATE_ROUNDS)
    try:
        with quiet_warnings(), np.errstate(all="ignore"):
            template = mean_of(copies[fitted][:: 1 + len(values[fitted]) // _TEMPLATE_CURVES])
            method = registration.FisherRaoElasticRegistration(template=template)
            method.fit_transform(copies)
    except ValueError as error:
        raise InputError(f"Elastic registration failed ({error}). Try 'shift'.") from None
    even, warpings = copies.grid_points[0], method.warping_.data_matrix[..., 0]
    return grid, _read_at(t, values, np.array([np.interp(t, even, each) for each in warpings]))


def penalised(grid: Array, values: Array, fitted: Rows = ALL) -> tuple[Array, float]:
    """Smoothing splines, and their degrees of freedom.

    All curves share one penalty, chosen by generalised cross-validation: with one each, the
    smoothing would not be linear, and would make Gaussian curves non-Gaussian.
    """
    skfda, smoothing, validation = (
        import_skfda(f"skfda{part}", "Automatic smoothing")
        for part in ("", ".preprocessing.smoothing", ".preprocessing.smoothing.validation")
    )
    t, centred = unit_grid(grid), values[fitted] - values[fitted].mean()
    bending = skfda.misc.operators.LinearDifferentialOperator(2)
    smoother = smoothing.BasisSmoother(
        skfda.representation.basis.BSplineBasis((0, 1), max(4, min(len(t), _MOST_SPLINES))),
        regularization=skfda.misc.regularization.L2Regularization(bending),
    )
    search = validation.SmoothingParameterSearch(smoother, np.geomspace(1e-8, 1, 9))
    with quiet_warnings():
        search.fit(
            skfda.FDataGrid(centred[:: 1 + len(centred) // _MOST_CURVES] / (centred.std() or 1), t)
        )
        hat = search.best_estimator_.hat_matrix()
    return values @ hat.T, float(np.trace(hat))
