"""Exact Monte Carlo p-values. Large values of a statistic are always the extreme ones."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.special import ndtri

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError

_CHANCE = 0.01  # that the largest of all samples of a normal statistic is called beyond chance


def _require_numbers(*statistics: Array | float) -> None:
    if any(np.isnan(values).any() for values in statistics):
        raise InputError(
            "The statistic is undefined for these data, so there is no p-value. "
            "Check for constant columns and for values of extreme size."
        )


def upper_pvalue(observed: float, null: Array) -> float:
    """The Monte Carlo p-value: (1 + replicates at least as large) / (1 + replicates)."""
    _require_numbers(observed, null)
    return float((1 + np.count_nonzero(null >= observed)) / (1 + len(null)))


def outcome(statistic: float, null: Array) -> dict[str, Any]:
    """The fields of a `HypothesisResult` that follow from its statistic and null distribution."""
    found = {"statistic": float(statistic), "pvalue": upper_pvalue(statistic, null)}
    return found | {"n_null": len(null), "null_distribution": null}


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
    """``_at_least`` of a null, cached because a study ranks thousands of samples against one."""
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

    @property
    def outcome(self) -> dict[str, Any]:
        """The fields of a `HypothesisResult` whose statistic is the smallest p-value."""
        return outcome(self.smallest[0], self.smallest[1:]) | {"pvalue": self.pvalue}


def tail_distances(pooled: Array) -> Array:
    """How far each entry lies above its column's median, on a scale that all columns share.

    A shifted logarithm first makes each column's deciles symmetric, so that a statistic with a
    long tail does not win by that alone. Each column's upper decile is at 1.
    """
    low, median, high = np.quantile(np.clip(pooled, -1e300, 1e300), [0.1, 0.5, 0.9], axis=0)
    tiny = 1e-12 * (np.abs(median) + 1)
    asymmetry = np.maximum((high - median + tiny) / (median - low + tiny), 1 + 1e-6)
    excess = np.maximum(pooled - median, 0) / (high - median + tiny)
    return np.log1p(excess * (asymmetry - 1)) / np.log(asymmetry)


def _sort_keys(separate: Array, distances: Array, count: int) -> Array:
    """A row of keys for each of some of ``count`` samples. The more extreme sorts first.

    The first key is the smallest p-value. Ranks cannot tell a narrow lead from a huge one, so the
    next is the tail distance, if that is beyond chance. The other p-values follow in order.
    """
    beyond_chance = ndtri(_CHANCE / count) / ndtri(0.1)
    leads = (separate * count < 1.5) & (distances > beyond_chance)
    ordered = np.sort(separate, axis=1)
    return np.column_stack([ordered[:, 0], -(leads * distances).max(axis=1), ordered[:, 1:]])


def combine(observed: Array, null: Array) -> Combined:
    """Several statistics as one test: the rank of the data's smallest p-value among the null's.

    The rule treats data and replicates alike, ties included, so the combined p-value is exact.
    """
    separate = rank_pvalues(observed, null)
    smallest = separate.min(axis=1)
    tied = smallest == smallest[0]
    distances = np.zeros_like(separate)
    if smallest[0] * len(separate) < 1.5:
        distances = tail_distances(np.vstack([observed, null]))
    keys = _sort_keys(separate[tied], distances[tied], len(separate)).tolist()
    as_extreme = np.count_nonzero(smallest < smallest[0]) + sum(row <= keys[0] for row in keys)
    return Combined(separate, smallest, float(as_extreme / len(separate)))


def combine_each(separate: Array, distances: Array) -> Array:
    """The p-value that `combine` would give each row, from their p-values and tail distances."""
    keys = _sort_keys(separate, distances, len(separate))
    order, place = np.lexsort(keys.T[::-1]), np.empty(len(keys), int)
    place[order] = np.append(0, (keys[order[1:]] != keys[order[:-1]]).any(axis=1).cumsum())
    return np.bincount(place).cumsum()[place] / len(keys)


def holm(pvalues: Array) -> Array:
    """Holm's step-down adjustment, which is valid under any dependence."""
    order, adjusted = np.argsort(pvalues), np.empty(len(pvalues))
    adjusted[order] = np.maximum.accumulate(pvalues[order] * np.arange(len(pvalues), 0, -1))
    return np.minimum(adjusted, 1)
