"""Missing values: which rows can be used at all, and linear filling."""

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.data.sample import Sample
from gofcore.wording.cautions import Caution
from gofcore.wording.phrases import counted
from gofcore.wording.remarks import Template


def usable_rows(data: Sample) -> Array:
    """A mask of the curves with two values or more. At their own times, or in a table, one does."""
    observed = (~np.isnan(data.matrix)).sum(axis=1)
    return observed >= (1 if data.is_table or data.at_own_times else 2)


def leave_out(data: Sample, keep: Array, why: Template, **fields: object) -> Sample:
    """The rows in the mask ``keep``, with a warning of this kind that names the others."""
    if keep.all():
        return data
    gone = [data.labels[row] for row in np.flatnonzero(~keep)]
    warning = why(count=len(gone), noun=data.noun, labels=gone, **fields)
    if not keep.any():
        raise InputError(f"No {data.noun} would be left. {warning} Check the data.")
    return data.take(np.flatnonzero(keep)).with_remarks(warnings=[warning])


def without_empty_rows(data: Sample) -> Sample:
    return leave_out(data, usable_rows(data), Caution.EMPTY_ROWS)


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
    known = seen.any(axis=1)
    for row in np.flatnonzero(known):
        own = curves.times[row, seen[row]], curves.matrix[row, seen[row]]
        values[row] = np.interp(curves.axis.points, *own)
    if not known.any():
        raise InputError(f"{curves.axis.y_label} has no values at all. Leave that variable out.")
    values[~known] = values[known].mean(axis=0)
    return values


def describe_gaps(data: Sample, missing: Array) -> str:
    """How many values are missing, and in how many rows, as a phrase."""
    share = "under 0.1%" if 0 < missing.mean() < 0.0005 else f"{missing.mean():.1%}"
    count, rows = int(missing.sum()), int(missing.any(axis=1).sum())
    return Caution.GAPS(count=count, share=share, rows=rows, noun=data.noun)


def with_filling(data: Sample, values: Array) -> Sample:
    """The sample with these complete values, and each row's filled share updated."""
    shares = np.maximum(data.filled, np.isnan(data.matrix).mean(axis=1))
    return data.on_grid(values, filled=shares)


def fill_gaps(curves: Sample) -> tuple[Sample, str]:
    """The curves with their gaps interpolated linearly, and a note that says so."""
    curves = without_empty_rows(curves)
    note = Caution.GAPS_INTERPOLATED(gaps=describe_gaps(curves, np.isnan(curves.matrix)))
    return with_filling(curves, np.hstack([_on_the_grid(x) for x, _ in curves.variables])), note


def linearly_filled(data: Sample) -> Sample:
    """The data without gaps: curves are interpolated, with a warning; a table is refused."""
    if data.is_whole:
        return data
    if data.is_curves:
        filled, note = fill_gaps(data)
        return filled.with_remarks(warnings=[note])
    data = without_empty_rows(data)
    missing = np.isnan(data.matrix)
    if missing.any():
        raise InputError(
            f"The table lacks {counted(int(missing.sum()), 'value')}, first in "
            f"{data.first_place(missing)}, and has no neighbouring points to fill from. Fill "
            "them in, or drop those rows with the preparation step drop_gaps."
        )
    return data
