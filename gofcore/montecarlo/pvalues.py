"""Exact Monte Carlo p-values. Large values of a statistic are always the extreme ones."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError


def _require_numbers(*statistics: Array | float) -> None:
    if any(np.isnan(values).any() for values in statistics):
        raise InputError(
            "The statistic is undefined for these data, so there is no p-value. "
            "Check for constant columns and for values of extreme size."
        )


def upper_pvalue(observed: float, null: Array) -> float:
    _require_numbers(observed, null)
    return float((1 + np.count_nonzero(null >= observed)) / (1 + len(null)))


def _at_least(columns: Array) -> Array:
    """For each entry, how many in its row are at least as large."""
    counts = np.empty(columns.shape)
    for column, count in zip(columns, counts, strict=True):
        order = np.argsort(column)
        ascending = column[order]
        first_of_tie = np.append(True, ascending[1:] != ascending[:-1])
        count[order] = len(order) - np.maximum.accumulate(np.arange(len(order)) * first_of_tie)
    return counts


@lru_cache(maxsize=4)
def _null_counts(columns: bytes, n_null: int) -> Array:
    """Remembered, because a simulation study ranks thousands of samples against one null."""
    return _at_least(np.frombuffer(columns).reshape(-1, n_null))


def rank_pvalues(observed: Array, null: Array) -> Array:
    """For the data (row 0) and each replicate, the share of all that are at least as large."""
    _require_numbers(observed, null)
    columns, own = np.ascontiguousarray(null.T, dtype=float), observed[:, None]
    counts = np.empty((len(columns), len(null) + 1))
    counts[:, 0] = 1 + np.count_nonzero(columns >= own, axis=1)
    np.add(_null_counts(columns.tobytes(), len(null)), own >= columns, out=counts[:, 1:])
    return (counts / (len(null) + 1)).T


@dataclass(frozen=True)
class Combined:
    """Several statistics as one test. Row 0 of each array is the data, the rest the null."""

    separate: Array  # each statistic's own p-value
    smallest: Array
    pvalue: float


def combine(observed: Array, null: Array) -> Combined:
    """Rank the data's smallest p-value among the replicates', breaking ties by the next smallest.

    The rule treats data and replicates alike, so the combined p-value is exact.
    """
    separate = rank_pvalues(observed, null)
    smallest = separate.min(axis=1)
    tied = np.sort(separate[smallest == smallest[0]], axis=1).tolist()
    as_extreme = np.count_nonzero(smallest < smallest[0]) + sum(row <= tied[0] for row in tied)
    return Combined(separate, smallest, float(as_extreme / len(separate)))


def combine_pairs(separate: Array) -> Array:
    """The p-value that ``combine`` would give each row, from n x 2 separate p-values."""
    order = separate.min(axis=1) + separate.max(axis=1) / (2 * len(separate))
    return _at_least(-order[None])[0] / len(order)


def holm(pvalues: Array) -> Array:
    """Holm's step-down adjustment, which is valid under any dependence."""
    order, adjusted = np.argsort(pvalues), np.empty(len(pvalues))
    adjusted[order] = np.maximum.accumulate(pvalues[order] * np.arange(len(pvalues), 0, -1))
    return np.minimum(adjusted, 1)
