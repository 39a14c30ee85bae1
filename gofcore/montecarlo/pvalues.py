"""Exact Monte Carlo p-values. Large values of a statistic are always the extreme ones."""

from dataclasses import dataclass

import numpy as np

from gofcore.arrays import Array
from gofcore.errors import InputError


def _require_numbers(*statistics: Array | float) -> None:
    if any(np.isnan(values).any() for values in statistics):
        raise InputError(
            "The statistic is undefined for these data, so there is no p-value. "
            "Check for constant columns and for values of extreme size."
        )


def upper_pvalue(observed: float, null: Array) -> float:
    _require_numbers(observed, null)
    return float((1 + np.count_nonzero(null >= observed)) / (1 + len(null)))


def rank_pvalues(pooled: Array) -> Array:
    """For each entry, the share of its column that is at least as large."""
    _require_numbers(pooled)
    columns = np.ascontiguousarray(pooled.T)
    below = np.empty(columns.shape)
    for column, counts in zip(columns, below, strict=True):
        order = np.argsort(column)
        ascending = column[order]
        first_of_tie = np.append(True, ascending[1:] != ascending[:-1])
        counts[order] = np.maximum.accumulate(np.arange(len(order)) * first_of_tie)
    return (len(pooled) - below.T) / len(pooled)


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
    separate = rank_pvalues(np.vstack([observed, null]))
    smallest = separate.min(axis=1)
    tied = np.sort(separate[smallest == smallest[0]], axis=1).tolist()
    as_extreme = np.count_nonzero(smallest < smallest[0]) + sum(row <= tied[0] for row in tied)
    return Combined(separate, smallest, float(as_extreme / len(separate)))


def combine_pairs(separate: Array) -> Array:
    """The p-value that ``combine`` would give each row, from n x 2 separate p-values."""
    order = separate.min(axis=1) + separate.max(axis=1) / (2 * len(separate))
    return rank_pvalues(-order[:, None])[:, 0]
