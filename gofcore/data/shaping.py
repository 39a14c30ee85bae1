"""Brings curves of several variables, or at times of their own, into two-way arrays."""

from typing import Any

import numpy as np

from gofcore.base.arrays import Array, as_floats
from gofcore.base.errors import InputError
from gofcore.data.alignment import numbered
from gofcore.data.limits import check_size
from gofcore.wording.phrases import counted, some_of

FITTED_POINTS = 50  # at least, on the grid of curves at their own times


def distinct_names(variables: tuple[str, ...]) -> tuple[str, ...]:
    if len(set(variables)) < len(variables):
        raise InputError(f"Two variables have one name: {some_of(variables)}. Rename one.")
    return variables


def checked_grid(grid: Any) -> Array:
    points = as_floats(grid, "The grid")
    if points.shape in ((0,), (1,)):
        raise InputError("A curve needs at least 2 points. Use a Table for a single column.")
    if not np.isfinite(points).all():
        raise InputError("The grid has a missing or infinite point. Correct it.")
    return points


def end_to_end(values: Any, variables: tuple[str, ...]) -> tuple[Any, tuple[str, ...]]:
    """A three-way array with each curve's variables one after another, and their names."""
    if isinstance(values, list | tuple):
        values = as_floats(values, "The data")
    distinct_names(variables)
    if getattr(values, "ndim", 2) != 3:
        return values, variables
    values = as_floats(values, "The data")
    n, m, count = values.shape
    if variables and len(variables) != count:
        raise InputError(
            f"There are {counted(len(variables), 'name')} for {counted(count, 'variable')}. The "
            f"values must be curves × points × variables; their shape is {values.shape}."
        )
    made_up = numbered(count, "variable ") if count > 1 else ()
    return values.swapaxes(1, 2).reshape(n, count * m), variables or made_up


def _in_days(times: Any) -> Any:
    """Dates as days since the first of all, and durations as days; numbers as they are."""
    import pandas as pd  # slow to import

    if isinstance(times, np.ndarray) and times.dtype.kind in "iuf":
        return times
    each = [pd.Index(own) if len(own) else pd.Index([], dtype=float) for own in times]
    dated = [own for own in each if own.dtype.kind in "mM"]
    if not dated:
        return times
    start = min(own.min() for own in dated) if dated[0].dtype.kind == "M" else pd.Timedelta(0)
    return [(own - start) / pd.Timedelta(days=1) if len(own) else own for own in each]


def padded(values: Any, times: Any) -> tuple[Array, Array, Array]:
    """Each curve's values and times as rows of one length, and an even grid of that length."""
    try:
        pairs = [
            (as_floats(y, "The data"), as_floats(t, "The times"))
            for y, t in zip(values, _in_days(times), strict=True)
        ]
    except (TypeError, ValueError) as error:
        raise InputError(f"times must hold a list of times for each curve ({error}).") from None
    for row, (y, t) in enumerate(pairs, 1):
        if t.ndim != 1 or y.shape != (len(t), *pairs[0][0].shape[1:]):
            raise InputError(
                f"Curve {row} has values of the shape {y.shape} and times of the shape {t.shape}. "
                "Give one time for each point, and the same variables for each curve."
            )
    width = max([FITTED_POINTS, *(len(t) for _, t in pairs)])
    check_size(len(pairs), width)
    moments = np.full((len(pairs), width), np.nan)
    table = np.full((*moments.shape, *(pairs[0][0].shape[1:] if pairs else ())), np.nan)
    for row, (y, t) in enumerate(pairs):
        order = np.argsort(t, kind="stable")
        table[row, : len(t)], moments[row, : len(t)] = y[order], t[order]
    known = moments[np.isfinite(moments)]
    if not known.size or not np.ptp(known):
        raise InputError("The curves need at least two different times. For one, use a Table.")
    return table, moments, np.linspace(known.min(), known.max(), width)
