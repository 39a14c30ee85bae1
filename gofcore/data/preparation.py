"""Preparation as a list of plain steps, which can be stored and replayed."""

import inspect
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from gofcore.base.errors import InputError, check_choice, check_count, check_flag, check_number
from gofcore.base.wording import counted, some_of
from gofcore.data import gaps
from gofcore.data.bases import basis_functions, project, trapezoid_weights, unit_grid
from gofcore.data.containers import Curves, Data, FillingHistory, Table
from gofcore.data.convert import as_curves, as_data
from gofcore.data.limits import check_size
from gofcore.data.selection import chosen_rows, keep_rows, repeated_rows

Step = str | Mapping[str, Any]


def _noted(data: Data, note: str, **changes: Any) -> Any:
    return (replace(data, **changes) if changes else data)._saying(notes=[note])


def _dropped(data: Data, rest: Data, why: str) -> Data:
    gone = some_of(Counter(data.labels) - Counter(rest.labels))
    count = counted(len(data) - len(rest), data.noun)
    return _noted(rest, f"Dropped {count}{why}{': ' if gone else ''}{gone}.")


def _whole_curves(data: Data) -> Curves:
    return gaps.linearly_filled(as_curves(data))


def fill_gaps(data: Data) -> Data:
    if isinstance(data, Table):
        raise InputError("A table has no neighbouring points to fill from. Use drop_gaps.")
    if not np.isnan(data.values).any():
        return _noted(data, gaps.fill_gaps(data)[1])
    return _noted(*gaps.fill_gaps(data))


def drop_gaps(data: Data, most: float = 0.0) -> Data:
    """Drop rows in which more than the share ``most`` of the values is missing."""
    rest = keep_rows(data, np.isnan(data.values).mean(axis=1) <= check_number("most", most))
    return _dropped(data, rest, f" with over {most:.0%} missing" if most else " with gaps")


def resample(data: Data, points: int) -> Data:
    curves = _whole_curves(data)
    check_size(len(curves), check_count("points", points, 2))
    grid = np.linspace(curves.grid[0], curves.grid[-1], points)
    values = [np.interp(grid, curves.grid, row) for row in curves.values]
    return _noted(curves, f"Interpolated onto {points:,} even points.", values=values, grid=grid)


def smooth(data: Data, functions: int, basis: str = "bspline") -> Data:
    curves = _whole_curves(data)
    check_choice("basis", basis, ("bspline", "fourier"))
    check_count("functions", functions, 2, min(len(curves.grid), 1000))
    span = basis_functions(basis, curves.grid, functions)
    values = project(curves.values, span, trapezoid_weights(curves.grid))
    return _noted(curves, f"Smoothed by {functions} {basis} functions.", values=values)


def restrict(data: Data, start: float, stop: float) -> Data:
    curves = as_curves(data)
    inside = (curves.grid >= check_number("start", start)) & (
        curves.grid <= check_number("stop", stop)
    )
    if inside.sum() < 2:
        raise InputError(
            f"Fewer than 2 points lie between {start:g} and {stop:g}. "
            f"The grid runs from {curves.grid[0]:g} to {curves.grid[-1]:g}."
        )
    note = f"Kept the {inside.sum():,} points from {start:g} to {stop:g}."
    return _noted(curves, note, values=curves.values[:, inside], grid=curves.grid[inside])


def require_positive(data: Data, who: str) -> None:
    too_low = data.values <= 0
    if too_low.any():
        raise InputError(
            f"{who} must be above 0, but there is {data.values[too_low][0]:g} in "
            f"{data._first_place(too_low)}. Correct it, or drop that {data.noun}."
        )


def log(data: Data) -> Data:
    require_positive(data, "For logarithms, all values")
    axis = {"y_label": f"log {data.y_label}"} if isinstance(data, Curves) else {}
    return _noted(data, "Took natural logarithms.", values=np.log(data.values), **axis)


def difference(data: Data, along: bool = False) -> Data:
    """Each row minus the one before; or, ``along`` a curve, each point minus the one before."""
    if check_flag("along", along):
        curves = _whole_curves(data)
        changes = {"values": np.diff(curves.values), "grid": curves.grid[1:]}
        return _noted(curves, "Took differences along each curve.", **changes)
    whole = gaps.linearly_filled(data)
    later = keep_rows(whole, np.arange(len(whole)) > 0)
    return _noted(
        later,
        f"Subtracted from each {data.noun} the one before; the first is gone.",
        values=np.diff(whole.values, axis=0),
        filled=np.maximum(whole.filled[1:], whole.filled[:-1]),
    )


def detrend(data: Data, along: bool = False) -> Data:
    """Remove a linear drift over the order of the rows; or each curve's own line ``along`` it."""
    if check_flag("along", along):
        curves = _whole_curves(data)
        lines = basis_functions("legendre", curves.grid, 2)
        values = curves.values - project(curves.values, lines, trapezoid_weights(curves.grid))
        return _noted(curves, "Removed each curve's own straight line.", values=values)
    whole = gaps.linearly_filled(data)
    order = np.arange(len(whole)) - (len(whole) - 1) / 2
    drift = np.outer(order, order @ whole.values / max(order @ order, 1e-9))
    note = f"Removed the linear drift from the first {data.noun} to the last."
    return _noted(whole, note, values=whole.values - drift)


def bridge(data: Data) -> Data:
    curves = _whole_curves(data)
    t, values = unit_grid(curves.grid), curves.values
    bridged = values - np.outer(values[:, 0], 1 - t) - np.outer(values[:, -1], t)
    return _noted(curves, "Subtracted the line between each curve's ends.", values=bridged)


def drop(data: Data, labels: Iterable[object] = (), rows: Iterable[int] = ()) -> Data:
    """Every row with one of the labels, and the rows numbered, from 0."""
    return _dropped(data, keep_rows(data, ~chosen_rows(data, labels, rows)), "")


def keep(data: Data, labels: Iterable[object] = (), rows: Iterable[int] = ()) -> Data:
    rest = keep_rows(data, chosen_rows(data, labels, rows))
    return _noted(rest, f"Kept {counted(len(rest), data.noun)}: {some_of(rest.labels)}.")


def drop_duplicates(data: Data) -> Data:
    repeats = np.isin(np.arange(len(data)), repeated_rows(data.values))
    return _dropped(data, keep_rows(data, ~repeats), " that repeated earlier ones")


def pick_group(data: Data, group: object) -> Data:
    if data.groups is None:
        raise InputError("The data have no groups. Name their column with the option group.")
    check_choice("group", str(group), list(dict.fromkeys(data.groups)))
    rest = keep_rows(data, np.array(data.groups) == str(group))
    return _noted(rest, f"Kept the {counted(len(rest), data.noun)} of group {group}.")


STEPS: dict[str, Callable[..., Data]] = {
    step.__name__: step
    for step in (
        *(fill_gaps, drop_gaps, resample, smooth, restrict, log, difference, detrend, bridge),
        *(drop, keep, drop_duplicates, pick_group),
    )
}


FILLING = {fill_gaps, resample, smooth, difference, detrend, bridge}  # these need whole curves


def _apply(data: Data, step: Step) -> Data:
    arguments = dict(step) if isinstance(step, Mapping) else {"step": step}
    function = STEPS[check_choice("step", arguments.pop("step", None), STEPS)]
    signature = inspect.signature(function)
    try:
        signature.bind(data, **arguments)
    except TypeError as error:
        takes = some_of(list(signature.parameters)[1:]) or "no arguments"
        raise InputError(f"{function.__name__} takes {takes} ({error}).") from None
    prepared = function(data, **arguments)
    if prepared._history is None:  # a step that only picks rows has passed it on already
        fills = isinstance(data, Curves) and function in FILLING and np.isnan(data.values).any()
        history = FillingHistory(data) if fills else data._history
        prepared._after(history and history.then(partial(function, **arguments)))
    return prepared


def prepare(data: Any, steps: Iterable[Step]) -> Data:
    """Apply steps in order, such as ``["log", {"step": "restrict", "start": 0, "stop": 5}]``.

    Each step adds what it did to the result's ``notes``.
    """
    sample = as_data(data)
    for number, step in enumerate([steps] if isinstance(steps, str | Mapping) else steps, 1):
        try:
            sample = _apply(sample, step)
        except InputError as error:
            raise InputError(f"Preparation step {number}: {error}") from None
    return sample
