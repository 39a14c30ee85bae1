"""Missing values: which rows can be used at all, and linear filling."""

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.data.sample import Sample
from gofcore.wording.phrases import counted, some_of


def usable_rows(data: Sample) -> Array:
    """A mask of the curves with two values or more. At their own times, or in a table, one does."""
    observed = (~np.isnan(data.matrix)).sum(axis=1)
    return observed >= (1 if data.is_table or data.at_own_times else 2)


def leave_out(data: Sample, keep: Array, why: str) -> Sample:
    """The rows in the mask ``keep``, with a warning that names the others."""
    if keep.all():
        return data
    gone = [data.labels[row] for row in np.flatnonzero(~keep)]
    count = counted(len(gone), data.noun)
    if not keep.any():
        raise InputError(f"All {count} would be left out, {why}. Check the data.")
    rest = data.take(np.flatnonzero(keep))
    return rest.with_remarks(warnings=[f"Left out {count}, {why}: {some_of(gone, 12)}."])


def without_empty_rows(data: Sample) -> Sample:
    return leave_out(data, usable_rows(data), "too empty to use")


def interpolated(values: Array, grid: Array) -> Array:
    """Each row filled linearly, and flat at the ends. A row without any value becomes 0."""
    values, missing = values.copy(), np.isnan(values)
    for row in np.flatnonzero(missing.any(axis=1)):
        seen = ~missing[row]
        filling = np.interp(grid[~seen], grid[seen], values[row, seen]) if seen.any() else 0
        values[row, ~seen] = filling
    return values


def _on_the_grid(curves: Sample) -> Array:
    """One variable's values, interpolated. A curve that lacks it gets the others' mean."""
    values, seen = np.empty(curves.matrix.shape), curves.seen
    for row in np.flatnonzero(known := seen.any(axis=1)):
        own = curves.times[row, seen[row]], curves.matrix[row, seen[row]]
        values[row] = np.interp(curves.axis.points, *own)
    if not known.any():
        raise InputError(f"{curves.axis.y_label} has no values at all. Leave that variable out.")
    values[~known] = values[known].mean(axis=0)
    return values


def describe_gaps(data: Sample, missing: Array) -> str:
    """How many values are missing, and in how many rows, as a phrase."""
    share = "under 0.1%" if 0 < missing.mean() < 0.0005 else f"{missing.mean():.1%}"
    return (
        f"{counted(int(missing.sum()), 'missing value')} ({share}) in "
        f"{counted(int(missing.any(axis=1).sum()), data.noun)}"
    )


def with_filling(data: Sample, values: Array) -> Sample:
    """The sample with these complete values, and each row's filled share updated."""
    shares = np.maximum(data.filled, np.isnan(data.matrix).mean(axis=1))
    return data.on_grid(values, filled=shares)


def fill_gaps(curves: Sample) -> tuple[Sample, str]:
    """The curves with their gaps interpolated linearly, and a note that says so."""
    curves = without_empty_rows(curves)
    note = f"Filled {describe_gaps(curves, np.isnan(curves.matrix))} by linear interpolation."
    return with_filling(curves, np.hstack([_on_the_grid(x) for x, _ in curves.variables])), note


def linearly_filled(data: Sample) -> Sample:
    """The data without gaps: curves are interpolated, with a warning; a table is refused."""
    if data.is_whole:
        return data
    if not data.is_table:
        filled, note = fill_gaps(data)
        return filled.with_remarks(warnings=[note])
    data = without_empty_rows(data)
    if (missing := np.isnan(data.matrix)).any():
        raise InputError(
            f"The table lacks {counted(int(missing.sum()), 'value')}, first in "
            f"{data.first_place(missing)}, and has no neighbouring points to fill from. Fill "
            "them in, or drop those rows with the preparation step drop_gaps."
        )
    return data
