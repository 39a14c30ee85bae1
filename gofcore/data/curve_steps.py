"""The preparation steps that work along each curve, on every variable alike."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError, check_choice, check_count, check_number
from gofcore.base.wording import some_of
from gofcore.data import functional, gaps
from gofcore.data.bases import basis_functions, project, trapezoid_weights, unit_grid
from gofcore.data.columns import as_column
from gofcore.data.containers import FEW_POINTS, Curves, Data
from gofcore.data.convert import as_curves, one_variable_on_a_grid
from gofcore.data.limits import check_size
from gofcore.data.warping import smoothly_registered

_UNEQUAL, _SHORTER = 0.4, 0.9  # in trials, so many curves last under this share of the longest
_MOST_NORMALISED_POINTS = 101


def noted(data: Data, note: str, **changes: Any) -> Any:
    return (replace(data, **changes) if changes else data)._with_remarks(notes=[note])


def _whole_curves(data: Data) -> Curves:
    return gaps.linearly_filled(as_curves(data))


def _changed(curves: Curves, change: Callable[[Array], Any]) -> Array:
    """The matrix after a change to each variable's values."""
    return np.hstack([change(one.values) for one, _ in curves._variables])


def _long_enough(curves: Curves) -> Array:
    if len(curves.grid) < 5:
        raise InputError("This step needs curves of at least 5 points. Leave it out.")
    return curves.grid


def pick_variables(data: Data, names: Iterable[str]) -> Data:
    """Keep some of the curves' variables."""
    curves = as_curves(data)
    if not curves._has_variables:
        raise InputError("The curves have one variable. Read others with the option variables.")
    listed = [names] if isinstance(names, str) or not isinstance(names, Iterable) else list(names)
    known = list(curves.variables)
    numbers = [known.index(check_choice("variable", name, known)) for name in listed or [""]]
    return noted(curves._of_variables(numbers), f"Kept {some_of(listed)}.")


def resample(data: Data, points: int) -> Data:
    curves = _whole_curves(data)
    check_size(len(curves), check_count("points", points, 2) * curves._n_units)
    grid = np.linspace(curves.grid[0], curves.grid[-1], points)
    values = _changed(curves, lambda rows: [np.interp(grid, curves.grid, row) for row in rows])
    return noted(curves, f"Interpolated onto {points:,} even points.", values=values, grid=grid)


def _spans(curves: Curves) -> tuple[Array, Array]:
    """Each curve's first and last time."""
    times, seen = curves._times, curves._seen
    return np.where(seen, times, np.inf).min(axis=1), np.where(seen, times, -np.inf).max(axis=1)


def differ_in_length(data: Data) -> bool:
    """Whether these look like trials: they start together, and run unbroken to unlike ends."""
    if not isinstance(data, Curves) or not np.isnan(data._matrix).any():
        return False
    first, last = _spans(data)
    counts = data._seen.sum(axis=1)
    if np.median(counts) < FEW_POINTS or (first == first.min()).mean() < 0.9:
        return False
    steps = (last - first)[counts > 1] / (counts[counts > 1] - 1)
    steady = np.quantile(steps, 0.9) < 1.1 * np.quantile(steps, 0.1)
    steady = steady and _are_sampled_evenly(data)
    return bool(steady and (last - first < _SHORTER * (last - first).max()).mean() > _UNEQUAL)


def _splined(times: Array, values: Array, grid: Array) -> Array:
    """Straight lines would shrink the noise between points by an amount that goes with length.

    A gap stays a gap.
    """
    from scipy.interpolate import CubicSpline  # slow to import

    times, first = np.unique(times[seen := ~np.isnan(values)], return_index=True)
    if len(times) < 2:
        return np.full(len(grid), np.nan)
    fitted = CubicSpline(times, values[seen][first], bc_type="natural", extrapolate=False)(grid)
    waits = np.diff(times)
    around = waits[np.clip(np.searchsorted(times, grid) - 1, 0, len(waits) - 1)]
    return np.where((around > 1.5 * np.median(waits)) & ~np.isin(grid, times), np.nan, fitted)


def _are_sampled_evenly(curves: Curves) -> bool:
    """Whether a typical curve has enough points to interpolate, at a steady step of its own."""
    waits = [np.diff(times[seen]) for times, seen in zip(curves._times, curves._seen, strict=True)]
    steady = [
        len(x) >= FEW_POINTS - 1 and np.isclose(x, np.median(x), rtol=0.1, atol=0).mean() > 0.8
        for x in waits
    ]
    return bool(np.mean(steady) > 0.5)


def normalise_time(data: Data, points: int | None = None) -> Data:
    """Put each curve's own span on 0 to 100%, and keep its duration as a covariate."""
    curves, name = as_curves(data), "duration"
    first, last = _spans(curves)
    first, durations = (np.where(last >= first, x, np.nan) for x in (first, last - first))
    while name in curves.covariates:
        name += "′"
    shares = 100 * (
        (curves._times - first[:, None]) / np.where(durations > 0, durations, 1)[:, None]
    )
    changes: dict[str, Any] = {"x_label": "% of the duration", "times": None}
    changes["covariates"] = curves.covariates | {name: as_column(durations)}
    note = f"Put each curve's time on 0 to 100%, and kept its duration as the covariate {name}."
    if not _are_sampled_evenly(curves):  # they stay at their own times
        rows = list(zip(curves.values, shares, curves._seen, strict=True))
        own = {"values": [y[at] for y, _, at in rows], "times": [t[at] for _, t, at in rows]}
        return noted(curves, note, **changes | own | {"grid": None})
    usual = min(_MOST_NORMALISED_POINTS, int(np.median(curves._seen.sum(axis=1))))
    grid = np.linspace(0, 100, check_count("points", usual if points is None else points, 2))
    check_size(len(curves), len(grid) * curves._n_units)
    values = _changed(curves, lambda rows: list(map(partial(_splined, grid=grid), shares, rows)))
    return noted(curves, note, values=values, grid=grid, **changes)


def smooth(data: Data, functions: int | None = None, basis: str = "bspline") -> Data:
    """Fit each curve by so many basis functions or, without a number, by penalised splines."""
    curves = _whole_curves(data)
    if functions is None:
        check_choice("basis for an automatic penalty", basis, ("bspline",))
        fits = [functional.penalised(_long_enough(x), x.values) for x, _ in curves._variables]
        freedom = some_of(f"{each:.1f}" for _, each in fits)
        note = f"Smoothed by penalised splines with {freedom} degrees of freedom."
        return noted(curves, note, values=np.hstack([values for values, _ in fits]))
    check_choice("basis", basis, ("bspline", "fourier"))
    check_count("functions", functions, 2, min(len(curves.grid), 1000))
    span, weights = basis_functions(basis, curves.grid, functions), trapezoid_weights(curves.grid)
    values = _changed(curves, lambda rows: project(rows, span, weights))
    return noted(curves, f"Smoothed by {functions} {basis} functions.", values=values)


def restrict(data: Data, start: float, stop: float) -> Data:
    curves = as_curves(data)
    start, stop = check_number("start", start), check_number("stop", stop)
    times = curves.grid if curves.times is None else curves.times
    inside = (times >= start) & (times <= stop)
    if len(np.unique(times[inside])) < 2:
        raise InputError(
            f"Fewer than 2 points lie between {start:g} and {stop:g}. "
            f"The grid runs from {curves.grid[0]:g} to {curves.grid[-1]:g}."
        )
    note = f"Kept the {inside.sum():,} points from {start:g} to {stop:g}."
    if curves.times is None:
        return noted(curves, note, values=curves.values[:, inside], grid=curves.grid[inside])
    values, own = ([*map(np.compress, inside, x, [0] * len(x))] for x in (curves.values, times))
    return noted(curves, note, values=values, times=own, grid=None)


def derivative(data: Data, order: int = 1) -> Data:
    curves, order = _whole_curves(data), check_count("order", order, 1, 2)
    values = _changed(curves, lambda x: functional.derivative_of(_long_enough(curves), x, order))
    name = ("First", "Second")[order - 1] + " derivative"
    note = f"Took the {name.lower()} of each curve's cubic spline."
    return noted(curves, note, values=values, y_label=f"{name} of {curves.y_label}")


_ALIGNMENTS = {
    "shift": functional.shift_registered,
    "elastic": functional.elastic_registered,
    "smooth": smoothly_registered,
}


def register(data: Data, method: str = "shift") -> Data:
    one_variable_on_a_grid(data, "Registration")
    curves, align = _whole_curves(data), _ALIGNMENTS[check_choice("method", method, _ALIGNMENTS)]
    grid, values = align(_long_enough(curves), curves.values)
    note = f"Aligned the curves by {method} registration"
    note += f"; all cover {grid[0]:g} to {grid[-1]:g}." if method == "shift" else "."
    return noted(curves, note, values=values, grid=grid)


def differences_along(data: Data) -> Data:
    curves = _whole_curves(data)
    changes = {"values": np.diff(curves.values, axis=1), "grid": curves.grid[1:]}
    return noted(curves, "Took differences along each curve.", **changes)


def without_own_lines(data: Data) -> Data:
    curves = _whole_curves(data)
    lines, weights = basis_functions("legendre", curves.grid, 2), trapezoid_weights(curves.grid)
    values = _changed(curves, lambda rows: rows - project(rows, lines, weights))
    return noted(curves, "Removed each curve's own straight line.", values=values)


def bridge(data: Data) -> Data:
    curves = _whole_curves(data)
    t = unit_grid(curves.grid)
    values = _changed(curves, lambda x: x - np.outer(x[:, 0], 1 - t) - np.outer(x[:, -1], t))
    return noted(curves, "Subtracted the line between each curve's ends.", values=values)
