"""Brings new observations to the reference's columns or grid."""

from dataclasses import replace
from typing import Any

import numpy as np

from gofcore.base.arrays import Array, as_floats, is_instance
from gofcore.base.errors import InputError
from gofcore.data.alignment import counts_from_zero
from gofcore.data.axes import Columns
from gofcore.data.building import new_curves
from gofcore.data.convert import as_sample
from gofcore.data.curve_steps import splined
from gofcore.data.frames import as_pandas, grid_from_names, is_frame
from gofcore.data.matching import in_order_of
from gofcore.data.sample import Sample
from gofcore.wording.phrases import some_of
from gofcore.wording.screening import Screened

_SAME_POINT, _COARSEST = 0.02, 1.5  # in steps of the reference's grid


def as_new_sample(new: Any, reference: Sample) -> Sample:
    """Any accepted input as a sample. A single vector is one observation."""
    new, several = as_pandas(new), reference.matrix.shape[1] > 1
    if several and is_instance(new, "pandas", "Series"):
        new = new.to_frame().T.infer_objects()
    elif several and isinstance(new, list | tuple | np.ndarray):
        new = as_floats(new, "The new data")
        one = new.ndim == 1 or (
            reference.has_variables and new.shape == reference.folded.T.shape[:2]
        )
        new = new[None] if one else new
    texts = new.select_dtypes(exclude=["number", "bool"]).columns if is_frame(new) else ()
    beside = {*map(str, texts), *reference.covariates, reference.group_name, reference.label_name}
    return as_sample(new, beside.difference(reference.axis.given_names or ()))


def _with_its_columns(new: Sample, reference: Sample) -> Sample:
    """With just the reference's columns, if both name theirs."""
    wanted, given = reference.axis.given_names, new.axis.given_names
    if not wanted or not given or counts_from_zero(wanted) or counts_from_zero(given):
        return new
    columns = {name: x.numbers for name, x in new.covariates.items() if x.numbers is not None}
    columns |= dict(zip(given, new.matrix.T, strict=True))
    if lacking := [name for name in wanted if name not in columns]:
        raise InputError(
            f"The new data have no numbers for {some_of(lacking)}; their columns are "
            f"{some_of(given)}. Name them as in the reference. A column may be left empty."
        )
    if unused := [name for name in given if name not in wanted]:
        new = new.with_note(Screened.UNUSED(names=unused))
    values = np.column_stack([columns[name] for name in wanted])
    return new.with_values(values, axis=Columns.named(wanted))


def _with_own_grid(new: Sample) -> Sample:
    """A table whose columns are named by numbers, as curves."""
    names = new.axis.given_names if new.is_table else None
    grid = None if not names or counts_from_zero(names) else grid_from_names(names)
    if grid is None:
        return new
    curves = new_curves(new.matrix, grid)
    return new.with_values(curves.matrix, axis=curves.axis)


def _nearest(times: Array, grid: Array) -> tuple[Array, Array]:
    """The point of the grid nearest to each time, and the grid's step there."""
    right = np.searchsorted(grid, times).clip(1, len(grid) - 1)
    low, high = grid[right - 1], grid[right]
    return np.where(times - low < high - times, low, high), high - low


def _at_points(times: Array, values: Array, grid: Array) -> Array:
    found = np.full(len(grid), np.nan)
    shared = np.isin(times, grid)
    found[np.searchsorted(grid, times[shared])] = values[shared]
    return found


def _interpolated(times: Array, values: Array, grid: Array) -> Array:
    """A coarser curve gives only the points nearest to its own: between them it has no detail."""
    found = splined(times, values, grid)
    if np.nanmedian(np.diff(times)) > _COARSEST * np.median(np.diff(grid)):
        found[~np.isin(grid, _nearest(times[~np.isnan(values)], grid)[0])] = np.nan
    return found


def _on_its_grid(new: Sample, reference: Sample) -> Sample:
    """Points that both have are taken as they are, also if they differ by rounding."""
    grid, (low, high) = reference.axis.points, reference.axis.points[[0, -1]]
    if not new.is_scattered and np.array_equal(new.axis.points, grid):
        return new
    nearest, steps = _nearest(new.times, grid)
    times = np.where(np.abs(new.times - nearest) <= _SAME_POINT * steps, nearest, new.times)
    own = np.unique(times[new.seen])
    inside, covered = own[(own >= low) & (own <= high)], grid[(grid >= own[0]) & (grid <= own[-1])]
    if len(covered) < len(grid) / 2:
        raise InputError(
            f"The new curves run from {own[0]:g} to {own[-1]:g}, and the reference from {low:g} "
            f"to {high:g}. Give both grids in one unit, or restrict the reference to that stretch."
        )
    has_all = all(np.isin(covered, row).all() for row in times)
    if has_all or np.isin(inside, grid).all():
        move, extra = _at_points, int((~np.isin(own, grid)).sum())
        new = new.with_remarks([Screened.UNUSED_POINTS(count=extra)] if extra else [])
    else:
        move, new = _interpolated, new.with_remarks(warnings=[Screened.INTERPOLATED()])
    values = [[move(t, one, grid) for one in x] for t, x in zip(times, new.folded, strict=True)]
    return new.on_grid(np.reshape(values, (len(new), -1)), grid)


def has_grid(data: Sample) -> bool:
    """Whether these are curves whose points were given, and not made up."""
    axis = data.axis
    made_up = np.array_equal(axis.points, np.linspace(0, 1, len(axis.points)))
    return data.is_curves and not (axis.only_counts or made_up)


def _refuse_empty_rows(new: Sample) -> Sample:
    empty = np.isnan(new.matrix).all(axis=1)
    if empty.any():
        names = some_of(new.labels[row] for row in np.flatnonzero(empty))
        raise InputError(f"The new data have no value to compare for {names}. Leave that out.")
    return new


def matched(new: Sample, reference: Sample) -> Sample:
    """The new observations on the reference's axis, with a gap where they have no value."""
    new, m = _refuse_empty_rows(new), len(reference.axis.points)
    if reference.is_curves and not reference.axis.given_names:
        new = _with_own_grid(new)
        if has_grid(new) and has_grid(reference):
            new = _on_its_grid(new, reference)
        elif new.is_curves and len(new.axis.points) == m and not new.is_scattered:
            new = new.on_grid(new.matrix, reference.axis.points) if has_grid(new) else new
    else:
        new = _with_its_columns(new, reference)
    if new.is_curves and not new.has_variables and not has_grid(new) and not new.axis.given_names:
        new = replace(new, axis=Columns.named(as_sample(new.matrix).axis.names))
    mean = np.nansum(reference.matrix, axis=0) / len(reference)
    values = in_order_of(reference, new, mean)
    return _refuse_empty_rows(new.with_values(values, axis=reference.axis))
