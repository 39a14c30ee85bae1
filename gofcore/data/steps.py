"""The preparation steps. Each returns a new sample whose notes say what was done."""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError, check_choice, check_count, check_flag, check_number
from gofcore.base.wording import counted, some_of
from gofcore.data import functional, gaps, powers
from gofcore.data.alignment import in_row_order
from gofcore.data.bases import basis_functions, project, trapezoid_weights, unit_grid
from gofcore.data.columns import as_column
from gofcore.data.containers import Curves, Data, Table
from gofcore.data.convert import as_curves
from gofcore.data.limits import check_size
from gofcore.data.selection import chosen_rows, keep_rows, repeated_rows
from gofcore.data.warping import smoothly_registered

NAMED_GROUP = "named_group"


def _noted(data: Data, note: str, **changes: Any) -> Any:
    return (replace(data, **changes) if changes else data)._with_remarks(notes=[note])


def _dropped(data: Data, rest: Data, why: str) -> Data:
    gone = some_of(Counter(data.labels) - Counter(rest.labels))
    count = counted(len(data) - len(rest), data.noun)
    return _noted(rest, f"Dropped {count}{why}{': ' if gone else ''}{gone}.")


def _whole_curves(data: Data) -> Curves:
    return gaps.linearly_filled(as_curves(data))


def _long_enough(curves: Curves) -> Array:
    if len(curves.grid) < 5:
        raise InputError("This step needs curves of at least 5 points. Leave it out.")
    return curves.grid


def fill_gaps(data: Data) -> Data:
    if isinstance(data, Table):
        raise InputError("A table has no neighbouring points to fill from. Use drop_gaps.")
    if not np.isnan(data.values).any():
        return _noted(data, gaps.fill_gaps(data)[1])
    return _noted(*gaps.fill_gaps(data))


def drop_gaps(data: Data, most: float = 0.0) -> Data:
    """Drop rows in which more than the share ``most`` of the values is missing."""
    seen = np.count_nonzero(~np.isnan(data.values), axis=0) > 0
    if isinstance(data, Curves) and 2 <= seen.sum() < len(seen):  # or every curve would have to go
        note = (
            f"Dropped the points that no curve has: {some_of(f'{t:g}' for t in data.grid[~seen])}."
        )
        data = _noted(data, note, values=data.values[:, seen], grid=data.grid[seen])
    shares = np.isnan(data.values).mean(axis=1)
    if shares.min() > check_number("most", most):
        raise InputError(
            f"That would leave no {data.noun}s at all: each lacks at least {shares.min():.0%} of "
            f"its values. Set most to {math.ceil(100 * np.median(shares)) / 100:g} to keep half, "
            "or leave this step out, and the tests will draw the gaps."
        )
    rest = keep_rows(data, shares <= most)
    return _dropped(data, rest, f" with over {most:.0%} missing" if most else " with gaps")


def resample(data: Data, points: int) -> Data:
    curves = _whole_curves(data)
    check_size(len(curves), check_count("points", points, 2))
    grid = np.linspace(curves.grid[0], curves.grid[-1], points)
    values = [np.interp(grid, curves.grid, row) for row in curves.values]
    return _noted(curves, f"Interpolated onto {points:,} even points.", values=values, grid=grid)


def smooth(data: Data, functions: int | None = None, basis: str = "bspline") -> Data:
    """Fit each curve by so many basis functions or, without a number, by penalised splines."""
    curves = _whole_curves(data)
    if functions is None:
        check_choice("basis for an automatic penalty", basis, ("bspline",))
        values, freedom = functional.penalised(_long_enough(curves), curves.values)
        note = f"Smoothed by penalised splines with {freedom:.1f} degrees of freedom."
        return _noted(curves, note, values=values)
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


def _offset(data: Data, offset: float | list[float]) -> Data:
    listed = offset if isinstance(offset, list | tuple) else [offset]
    amounts = [check_number("offset", each) for each in listed]
    if len(amounts) not in (1, len(data.columns) if isinstance(data, Table) else 1):
        raise InputError("Give one offset, or one for each column of a table.")
    note = f"Added {some_of((f'{each:g}' for each in amounts), 8)}."
    return _noted(data, note, values=data.values + amounts) if any(amounts) else data


def power(
    data: Data, exponent: float | list[float] | None = None, offset: float | list[float] = 0
) -> Data:
    """Raise the values plus an offset to a power: one for all, or one for each column.

    By default the exponent is fitted.
    """
    data = _offset(data, offset)
    positive, fitted = powers.positive_columns(data), exponent is None
    if exponent is None:
        whole = gaps.linearly_filled(data).values if isinstance(data, Curves) else data.values
        exponent = powers.fitted_exponents(data, whole[~np.isnan(whole).any(axis=1)])
    listed = exponent if isinstance(exponent, list | tuple) else [exponent]
    exponents = [check_number("exponent", each) for each in listed]
    if len(exponents) not in (1, len(positive) if isinstance(data, Table) else 1):
        raise InputError("Give one exponent, or one for each column of a table.")
    columns = zip(data.values.T, np.broadcast_to(exponents, len(positive)), positive, strict=True)
    values = np.column_stack([powers.raised(*each) for each in columns])
    shown = some_of((f"{each:g}" for each in exponents), 8)
    note = f"Took the fitted power {shown}" if fitted else f"Took the power {shown}"
    if 0 in exponents:
        note += " (0 is the logarithm)"
    plain = (positive | np.equal(exponents, 1)).all()
    note += "." if plain else ", in Yeo and Johnson's form where values reach 0 or less."
    axis = {"y_label": f"{data.y_label}, power {shown}"} if isinstance(data, Curves) else {}
    caution = "The power was fitted to these data, so p-values are a little optimistic."
    return _noted(data, note, values=values, **axis)._with_remarks(
        warnings=[caution] if fitted else []
    )


def derivative(data: Data, order: int = 1) -> Data:
    curves, order = _whole_curves(data), check_count("order", order, 1, 2)
    values = functional.derivative_of(_long_enough(curves), curves.values, order)
    name = ("First", "Second")[order - 1] + " derivative"
    note = f"Took the {name.lower()} of each curve's cubic spline."
    return _noted(curves, note, values=values, y_label=f"{name} of {curves.y_label}")


_ALIGNMENTS = {
    "shift": functional.shift_registered,
    "elastic": functional.elastic_registered,
    "smooth": smoothly_registered,
}


def register(data: Data, method: str = "shift") -> Data:
    curves, align = _whole_curves(data), _ALIGNMENTS[check_choice("method", method, _ALIGNMENTS)]
    grid, values = align(_long_enough(curves), curves.values)
    note = f"Aligned the curves by {method} registration"
    note += f"; all cover {grid[0]:g} to {grid[-1]:g}." if method == "shift" else "."
    return _noted(curves, note, values=values, grid=grid)


def add_factor(data: Data, name: str, levels: Iterable[object]) -> Data:
    """Add a factor to adjust for, with a level for each row. A string gives one letter a row."""
    if not isinstance(levels, Iterable) or not isinstance(name, str) or name in data.covariates:
        raise InputError("A factor needs a new name, and a list of levels.")
    factor = as_column(in_row_order(levels, data.labels, name)).as_factor()
    return _noted(data, f"Added the factor {name}.", covariates=data.covariates | {name: factor})


def name_group(
    data: Data, name: str, labels: Iterable[object] = (), rows: Iterable[int] = ()
) -> Data:
    """Give these rows a level of their own in the factor ``NAMED_GROUP``; the rest are "Others"."""
    if not isinstance(name, str) or not name.strip() or as_column([name]).missing.any():
        raise InputError("A group needs a name. Give one that is not empty, NA or the like.")
    if not (chosen := chosen_rows(data, labels, rows)).any():
        raise InputError(f"A group needs members. Give the labels or the rows of {name}.")
    before = data.covariates.get(NAMED_GROUP, ["Others"] * len(data))
    levels = [name if taken else level for taken, level in zip(chosen, before, strict=True)]
    note = f"Named {counted(int(chosen.sum()), data.noun)} “{name}”, in the factor {NAMED_GROUP}."
    factor = {NAMED_GROUP: as_column(levels).as_factor()}
    return _noted(data, note, covariates=data.covariates | factor)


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
    """Drop every row with one of the labels, and the rows with these numbers from 0."""
    return _dropped(data, keep_rows(data, ~chosen_rows(data, labels, rows)), "")


def keep(data: Data, labels: Iterable[object] = (), rows: Iterable[int] = ()) -> Data:
    """Keep only the rows with one of the labels, and the rows with these numbers from 0."""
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
        *(power, derivative, register, drop, keep, drop_duplicates, pick_group, add_factor),
        name_group,
    )
}


# These need whole curves.
FILLING = {fill_gaps, resample, smooth, difference, detrend, bridge, derivative, register}
