"""Missing values: what can be filled, and what is refused."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from gofcore.base.errors import InputError
from gofcore.base.wording import counted, some_of
from gofcore.data.containers import Curves, Table

SampleType = TypeVar("SampleType", bound=Curves | Table)

_FEWEST_TYPICAL_POINTS = 10


def fill_gaps(curves: Curves) -> tuple[Curves, str]:
    """Interpolate each curve linearly, flat at the ends. Also says what was done."""
    missing = np.isnan(curves.values)
    observed = (~missing).sum(axis=1)
    if missing.mean() > 0.5 and np.median(observed) < _FEWEST_TYPICAL_POINTS:
        raise InputError(
            f"The curves are too sparse: {missing.mean():.0%} of the values are missing and a "
            f"typical curve has {np.median(observed):.0f} points, so a test would see mostly the "
            "filling. Restrict the domain to a well-observed part, or use a method "
            "for sparse curves."
        )
    if (observed < 2).any():
        empty = [curves.labels[row] for row in np.flatnonzero(observed < 2)]
        raise InputError(
            f"These curves have fewer than 2 values and cannot be filled: {some_of(empty)}. "
            "Drop them with the preparation step drop_gaps or drop."
        )
    values = curves.values.copy()
    gappy = np.flatnonzero(missing.any(axis=1))
    for row in gappy:
        seen = ~missing[row]
        values[row, ~seen] = np.interp(curves.grid[~seen], curves.grid[seen], values[row, seen])
    note = (
        f"Filled {counted(int(missing.sum()), 'missing value')} ({missing.mean():.1%}) in "
        f"{counted(len(gappy), 'curve')} by linear interpolation."
    )
    shares = np.maximum(curves.filled, missing.mean(axis=1))
    return replace(curves, values=values, filled=shares), note


def complete(data: SampleType) -> SampleType:
    """The data without gaps, as tests need them: curves are filled, with a warning."""
    missing = np.isnan(data.values)
    if not missing.any():
        return data
    if isinstance(data, Table):
        raise InputError(
            f"The table lacks {counted(int(missing.sum()), 'value')}, first in "
            f"{data._first_place(missing)}. Fill them in, or drop those rows with the "
            "preparation step drop_gaps."
        )
    if "complete" not in data._memo:
        filled, note = fill_gaps(data)
        data._memo["complete"] = replace(filled, warnings=(*data.warnings, note))
    return data._memo["complete"]
