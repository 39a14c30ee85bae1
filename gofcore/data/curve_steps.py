"""The preparation steps that work along each curve, on every variable alike."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError, check_choice, check_count, check_number
from gofcore.data import functional, gaps
from gofcore.data.axes import FEW_POINTS, OwnTimes
from gofcore.data.bases import basis_functions, project, trapezoid_weights, unit_grid
from gofcore.data.columns import as_column
from gofcore.data.convert import as_curves, one_variable_on_a_grid
from gofcore.data.limits import check_size
from gofcore.data.sample import Sample
from gofcore.data.warping import smoothly_registered
from gofcore.wording.notes import Note

_UNEQUAL, _SHORTER = 0.4, 0.9  # in trials, so many curves last under this share of the longest
_MOST_NORMALISED_POINTS = 101


def whole_curves(data: Sample) -> Sample:
    """The data as curves, with any gaps interpolated."""
    return gaps.linearly_filled(as_curves(data))


def changed_values(curves: Sample, change: Callable[[Array], Any]) -> Array:
    """The matrix after a change to each variable's values."""
    return np.hstack([change(one.matrix) for one, _ in curves.variables])


def _long_enough(curves: Sample) -> Array:
    if len(curves.axis.points) < 5:
        raise InputError("This step needs curves of at least 5 points. Leave it out.")
    return curves.axis.points


def pick_variables(data: Sample, names: Iterable[str]) -> Sample:
    """Keep some of the curves' variables."""
    curves = as_curves(data)
    if not curves.has_variables:
        raise InputError("The curves have one variable. Read others with the option variables.")
    listed = [names] if isinstance(names, str) or not isinstance(names, Iterable) else list(names)
    known = list(curves.axis.names)
    numbers = [known.index(check_choice("variable", name, known)) for name in listed or [""]]
    return curves.of_variables(numbers).with_note(Note.VARIABLES_KEPT(names=listed))


def resample(data: Sample, points: int) -> Sample:
    curves = whole_curves(data)
    check_size(len(curves), check_count("points", points, 2) * curves.axis.n_units)
    grid = np.linspace(curves.axis.points[0], curves.axis.points[-1], points)
    values = changed_values(
        curves, lambda rows: [np.interp(grid, curves.axis.points, row) for row in rows]
    )
    return curves.on_grid(values, grid).with_note(Note.RESAMPLED(points=points))


def differ_in_length(data: Sample) -> bool:
    """Whether these look like trials: they start together, and run unbroken to unlike ends."""
    if data.is_table or not np.isnan(data.matrix).any():
        return False
    first, last = data.spans
    counts = data.seen.sum(axis=1)
    if np.median(counts) < FEW_POINTS or (first == first.min()).mean() < 0.9:
        return False
    steps = (last - first)[counts > 1] / (counts[counts > 1] - 1)
    steady = np.quantile(steps, 0.9) < 1.1 * np.quantile(steps, 0.1)
    steady = steady and _are_sampled_evenly(data)
    return bool(steady and (last - first < _SHORTER * (last - first).max()).mean() > _UNEQUAL)


def splined(times: Array, values: Array, grid: Array) -> Array:
    """Straight lines would shrink the noise between points by an amount that goes with length.

    A gap stays a gap.
    """
    from scipy.interpolate import CubicSpline  # slow to import

    seen = ~np.isnan(values)
    times, first = np.unique(times[seen], return_index=True)
    if len(times) < 2:
        return np.full(len(grid), np.nan)
    fitted = CubicSpline(times, values[seen][first], bc_type="natural", extrapolate=False)(grid)
    waits = np.diff(times)
    around = waits[np.clip(np.searchsorted(times, grid) - 1, 0, len(waits) - 1)]
    return np.where((around > 1.5 * np.median(waits)) & ~np.isin(grid, times), np.nan, fitted)


def _are_sampled_evenly(curves: Sample) -> bool:
    """Whether a typical curve has enough points to interpolate, at a steady step of its own."""
    waits = [np.diff(times[seen]) for times, seen in zip(curves.times, curves.seen, strict=True)]
    steady = [
        len(x) >= FEW_POINTS - 1 and np.isclose(x, np.median(x), rtol=0.1, atol=0).mean() > 0.8
        for x in waits
    ]
    return bool(np.mean(steady) > 0.5)


def _at_some_times(curves: Sample, times: Array, kept: Array) -> Sample:
    """The values in an n x m mask, at these times."""
    values = (row[:, own].T for row, own in zip(curves.folded, kept, strict=True))
    return curves.at_times(values, map(np.compress, kept, times))


def normalise_time(data: Sample, points: int | None = None) -> Sample:
    """Put each curve's own span on 0 to 100%, and keep its duration as a covariate."""
    curves, name = as_curves(data), "duration"
    first, last = curves.spans
    first, durations = (np.where(last >= first, x, np.nan) for x in (first, last - first))
    while name in curves.covariates:
        name += "′"
    shares = 100 * (
        (curves.times - first[:, None]) / np.where(durations > 0, durations, 1)[:, None]
    )
    axis = replace(curves.axis, x_label="% of the duration")
    curves = replace(curves, axis=axis, covariates=curves.covariates | {name: as_column(durations)})
    note = Note.TIME_NORMALISED(name=name)
    if not _are_sampled_evenly(curves):  # they stay at their own times
        return _at_some_times(curves, shares, curves.seen).with_note(note)
    usual = min(_MOST_NORMALISED_POINTS, int(np.median(curves.seen.sum(axis=1))))
    grid = np.linspace(0, 100, check_count("points", usual if points is None else points, 2))
    check_size(len(curves), len(grid) * curves.axis.n_units)
    values = changed_values(
        curves, lambda rows: list(map(partial(splined, grid=grid), shares, rows))
    )
    return curves.on_grid(values, grid).with_note(note)


def smooth(data: Sample, functions: int | None = None, basis: str = "bspline") -> Sample:
    """Fit each curve by so many basis functions or, without a number, by penalised splines."""
    curves = whole_curves(data)
    if functions is None:
        check_choice("basis for an automatic penalty", basis, ("bspline",))
        fits = [
            functional.penalised(_long_enough(x), x.matrix, x.fitted_rows)
            for x, _ in curves.variables
        ]
        note = Note.PENALISED(freedom=[f"{each:.1f}" for _, each in fits])
        return curves.with_values(np.hstack([values for values, _ in fits])).with_note(note)
    check_choice("basis", basis, ("bspline", "fourier"))
    check_count("functions", functions, 2, min(len(curves.axis.points), 1000))
    span = basis_functions(basis, curves.axis.points, functions)
    weights = trapezoid_weights(curves.axis.points)
    values = changed_values(curves, lambda rows: project(rows, span, weights))
    return curves.with_values(values).with_note(Note.SMOOTHED(functions=functions, basis=basis))


def restrict(data: Sample, start: float, stop: float) -> Sample:
    curves = as_curves(data)
    start, stop = check_number("start", start), check_number("stop", stop)
    own_times = isinstance(curves.axis, OwnTimes)
    times = curves.times if own_times else curves.axis.points
    inside = (times >= start) & (times <= stop)
    if len(np.unique(times[inside])) < 2:
        raise InputError(
            f"Fewer than 2 points lie between {start:g} and {stop:g}. "
            f"The grid runs from {curves.axis.points[0]:g} to {curves.axis.points[-1]:g}."
        )
    note = Note.RESTRICTED(count=inside.sum(), start=start, stop=stop)
    if own_times:
        return _at_some_times(curves, times, inside).with_note(note)
    return curves.at_points(inside).with_note(note)


def derivative(data: Sample, order: int = 1) -> Sample:
    curves, order = whole_curves(data), check_count("order", order, 1, 2)
    values = changed_values(
        curves, lambda x: functional.derivative_of(_long_enough(curves), x, order)
    )
    name = ("First", "Second")[order - 1] + " derivative"
    note = Note.DERIVATIVE(first=order == 1)
    return curves.with_values(values).retitled(f"{name} of {{}}").with_note(note)


_ALIGNMENTS = {
    "shift": functional.shift_registered,
    "elastic": functional.elastic_registered,
    "smooth": smoothly_registered,
}


def register(data: Sample, method: str = "shift") -> Sample:
    one_variable_on_a_grid(data, "Registration")
    curves, align = whole_curves(data), _ALIGNMENTS[check_choice("method", method, _ALIGNMENTS)]
    grid, values = align(_long_enough(curves), curves.matrix, curves.fitted_rows)
    note = (
        Note.SHIFTED(start=grid[0], stop=grid[-1])
        if method == "shift"
        else Note.WARPED(method=method)
    )
    return curves.on_grid(values, grid).with_note(note)


def differences_along(data: Sample) -> Sample:
    curves = whole_curves(data)
    changed = curves.on_grid(changed_values(curves, np.diff), curves.axis.points[1:])
    return changed.with_note(Note.DIFFERENCES_ALONG())


def without_own_lines(data: Sample) -> Sample:
    curves = whole_curves(data)
    lines = basis_functions("legendre", curves.axis.points, 2)
    weights = trapezoid_weights(curves.axis.points)
    values = changed_values(curves, lambda rows: rows - project(rows, lines, weights))
    return curves.with_values(values).with_note(Note.OWN_LINES_REMOVED())


def bridge(data: Sample) -> Sample:
    curves = whole_curves(data)
    t = unit_grid(curves.axis.points)
    values = changed_values(curves, lambda x: x - np.outer(x[:, 0], 1 - t) - np.outer(x[:, -1], t))
    return curves.with_values(values).with_note(Note.BRIDGED())
