"""Things other than non-Gaussianity that can make a test reject."""

import numpy as np

from gofcore.base.arrays import Array, evenly_picked
from gofcore.data.sample import Sample
from gofcore.data.selection import repeated_rows
from gofcore.wording.cautions import Caution

_COARSE_STEP = 1 / 3  # of a standard deviation
_COLUMNS_CHECKED = 60
_FEWEST_COUNTED, _MOST_SKIPPED = 12, 1.25  # rows; and a counter's range over their number
_SAVED_DIGITS, _VALUES_CHECKED = range(3, 9), 1000


def duplicates(data: Sample) -> list[str]:
    """A warning if some rows repeat exactly."""
    repeats = repeated_rows(data.matrix)
    if not len(repeats) or data.matrix.shape[1] == 1:  # there, repeats are mere ties
        return []
    return [
        Caution.DUPLICATES(
            count=len(repeats), noun=data.noun, labels=(data.labels[row] for row in repeats)
        )
    ]


def _is_coarse(column: Array) -> bool:
    """Whether half the values are ties, with steps that are large beside their spread."""
    levels = np.unique(column)
    if not 1 < len(levels) <= len(column) / 2:
        return False
    steps = (levels - levels[0]) / (levels[-1] - levels[0])
    spread = ((column - levels[0]) / (levels[-1] - levels[0])).std()
    return bool(np.median(np.diff(steps)) > _COARSE_STEP * spread)


def rounding(data: Sample) -> list[str]:
    """A warning if the values are coarsely rounded. Pass the data before gaps are filled."""
    m = data.matrix.shape[1]
    checked = range(0, m, 1 if data.is_table else -(-m // _COLUMNS_CHECKED))
    coarse = [j for j in checked if _is_coarse(data.matrix[~np.isnan(data.matrix[:, j]), j])]
    if data.is_table and coarse:
        return [Caution.COARSE_VALUES(columns=[data.axis.names[j] for j in coarse])]
    return [Caution.COARSE_VALUES(columns=[])] if len(coarse) > len(checked) / 2 else []


def _last_digits(values: Array, digits: int) -> Array:
    """The unit of each value's last place, if it was written with so many significant digits."""
    return 10 ** (np.floor(np.log10(np.abs(values) + 1e-200)) - digits + 1)


def rounding_error(data: Sample, scales: Array) -> float:
    """About the largest singular value of the error from saving a few significant digits, or 0.

    That error is ten times as large above a power of ten as below, which is far from Gaussian.
    Pass the data before gaps are filled.
    """
    values = data.matrix[~np.isnan(data.matrix)]
    some = values[evenly_picked(len(values), _VALUES_CHECKED)]
    for digits in _SAVED_DIGITS:
        counts = some / _last_digits(some, digits)
        if np.abs(counts - counts.round()).max() < 1e-6:
            steps = np.nan_to_num(_last_digits(data.matrix, digits)) / scales
            variances = np.minimum(steps, 1e100) ** 2 / 12 * data.axis.weights
            # A far row's error is its own affair, so the rows count by their upper decile.
            by_row = np.quantile(variances.sum(axis=1), 0.9)
            by_column = len(data) * np.quantile(variances, 0.9, axis=0).max()
            return float(np.sqrt(by_row) + np.sqrt(by_column))
    return 0.0


def counters(data: Sample) -> list[int]:
    """A table's columns that only number its rows, in any order and with a few left out."""

    def counts(column: Array) -> bool:
        known = column[~np.isnan(column)]
        dense = len(known) >= _FEWEST_COUNTED and np.ptp(known) < _MOST_SKIPPED * len(known)
        return bool(dense and not (known % 1).any() and len(np.unique(known)) == len(known))

    found = [j for j, column in enumerate(data.matrix.T) if counts(column)] if data.is_table else []
    # Several that disagree are ranks, which are data.
    agree = len({data.matrix[:, j].argsort().tobytes() for j in found}) == 1
    return found if agree and len(found) < data.matrix.shape[1] else []
