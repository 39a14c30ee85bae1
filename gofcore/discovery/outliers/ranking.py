"""Each row's outlyingness, and the cut above which rows are outliers."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from gofcore.base.arrays import Array, evenly_picked
from gofcore.discovery.outliers.constants import FENCE, MOST_NEIGHBOURS, NEIGHBOURHOOD

_BATCH = 500  # rows, to bound the memory


class Ranking(NamedTuple):
    outlyingness: Array
    cut: float


def neighbour_distances(x: Array) -> Array:
    """The radius around each row that holds a tenth of the others."""
    others = x[evenly_picked(len(x), MOST_NEIGHBOURS)]
    rank, lengths = max(1, int(NEIGHBOURHOOD * len(others))), (others**2).sum(axis=1)
    squares = [
        np.partition(lengths - 2 * some @ others.T, rank, axis=1)[:, rank] + (some**2).sum(axis=1)
        for some in np.array_split(x, -(-len(x) // _BATCH))
    ]
    return np.sqrt(np.maximum(np.concatenate(squares), 1e-12 * np.median(lengths) + 1e-300))


def _median_and_deviation(values: Array) -> tuple[float, float]:
    lower, median, upper = np.quantile(values, [0.25, 0.5, 0.75])
    return median, (upper - lower) / (2 * ndtri(0.75)) + 1e-9


def ranking(ratios: Array, neighbours: Array) -> Ranking:
    """From each row's distance over its Gaussian limit, and its distance to its neighbours.

    The second is put on the scale of the first. It has no limit of its own, so it cannot lift a
    row above 1. The cut is 1, or higher if the distances vary widely.
    """
    median, deviation = _median_and_deviation(np.log(ratios))
    usual, spread = _median_and_deviation(np.log(neighbours))
    standardised = np.minimum((np.log(neighbours) - usual) / spread * deviation, 100)
    score = np.maximum(ratios, np.exp(median + standardised))
    score[ratios <= 1] = (1 + score[ratios <= 1] ** -4) ** -0.25  # in order, and below 1
    return Ranking(score, max(1.0, float(np.exp(median + FENCE * deviation))))


def cuts_to_offer(outlyingness: Array, present: float) -> list[float]:
    """Round cuts from one that names a third of the rows to one that names none."""
    scores = np.sort(outlyingness[np.isfinite(outlyingness)])[::-1]
    ranks = np.unique(np.geomspace(1, max(2, len(scores) // 3), 60).astype(int))
    between = [*np.sqrt(scores[ranks - 1] * scores[ranks]), 1.05 * scores[0]]
    # A slider tells its choices apart by their labels, so none may read like the present one.
    return sorted({*({float(f"{x:.3g}") for x in between} - {float(f"{present:.3g}")}), present})
