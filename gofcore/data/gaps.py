"""Missing values: which rows can be used at all, and linear filling."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.base.wording import counted, some_of
from gofcore.data.containers import Curves, Data, Table

SampleType = TypeVar("SampleType", bound=Curves | Table)

_FEWEST_TYPICAL_POINTS = 10


def usable_rows(data: Data) -> Array:
    """A mask of the curves with two values or more, or of a table's rows with any."""
    missing = np.isnan(data.values)
    observed = (~missing).sum(axis=1)
    if isinstance(data, Table):
        return observed > 0
    if missing.mean() > 0.5 and np.median(observed) < _FEWEST_TYPICAL_POINTS:
        raise InputError(
            f"The curves are too sparse: {missing.mean():.0%} of the values are missing and a "
            f"typical curve has {np.median(observed):.0f} points, so a test would see mostly the "
            "filling. Restrict the domain to a well-observed part, or use a method "
            "for sparse curves."
        )
    return observed >= 2


def leave_out(data: SampleType, keep: Array, why: str) -> SampleType:
    """The rows in the mask ``keep``, with a warning that names the others."""
    if keep.all():
        return data
    gone = [data.labels[row] for row in np.flatnonzero(~keep)]
    count = counted(len(gone), data.noun)
    if not keep.any():
        raise InputError(f"All {count} would be left out, {why}. Check the data.")
    rest = data._take(np.flatnonzero(keep))
    return rest._with_remarks(warnings=[f"Left out {count}, {why}: {some_of(gone, 12)}."])  # type: ignore[return-value]


def without_empty_rows(data: SampleType) -> SampleType:
    return leave_out(data, usable_rows(data), "too empty to use")


def interpolated(values: Array, grid: Array) -> Array:
    """Each row filled linearly, and flat at the ends. A row without any value becomes 0."""
    values, missing = values.copy(), np.isnan(values)
    for row in np.flatnonzero(missing.any(axis=1)):
        seen = ~missing[row]
        filling = np.interp(grid[~seen], grid[seen], values[row, seen]) if seen.any() else 0
        values[row, ~seen] = filling
    return values


def describe_gaps(data: Data) -> str:
    """How many values are missing, and in how many rows, as a phrase."""
    missing = np.isnan(data.values)
    share = "under 0.1%" if 0 < missing.mean() < 0.0005 else f"{missing.mean():.1%}"
    return (
        f"{counted(int(missing.sum()), 'missing value')} ({share}) in "
        f"{counted(int(missing.any(axis=1).sum()), data.noun)}"
    )


def with_filling(data: SampleType, values: Array) -> SampleType:
    """The sample with these complete values, and each row's filled share updated."""
    shares = np.maximum(data.filled, np.isnan(data.values).mean(axis=1))
    return replace(data, values=values, filled=shares)


def fill_gaps(curves: Curves) -> tuple[Curves, str]:
    """The curves with their gaps interpolated linearly, and a note that says so."""
    curves = without_empty_rows(curves)
    note = f"Filled {describe_gaps(curves)} by linear interpolation."
    return with_filling(curves, interpolated(curves.values, curves.grid)), note


def linearly_filled(data: SampleType) -> SampleType:
    """The data without gaps: curves are interpolated, with a warning; a table is refused."""
    if not np.isnan(data.values).any():
        return data
    if isinstance(data, Curves):
        filled, note = fill_gaps(data)
        return filled._with_remarks(warnings=[note])  # type: ignore[return-value]
    data = without_empty_rows(data)
    if (missing := np.isnan(data.values)).any():
        raise InputError(
            f"The table lacks {counted(int(missing.sum()), 'value')}, first in "
            f"{data._first_place(missing)}, and has no neighbouring points to fill from. Fill "
            "them in, or drop those rows with the preparation step drop_gaps."
        )
    return data
