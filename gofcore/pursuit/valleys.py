"""Clusters along one component, split at the significant valleys of its density."""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from gofcore.base.arrays import Array, skewness_and_kurtosis
from gofcore.wording.discoveries import Effect
from gofcore.wording.findings import Shown

_CELLS, _REACH = 512, 6.0
_FEWEST, _LEAST_SHARE = 5, 0.03
_LEAST_DEPTH = 2.0  # standard errors
_MOST_VALLEY = 0.8  # of the lower peak beside it


def _dips(heights: Array) -> list[tuple[float, int]]:
    """Each local minimum's prominence and place, as in scipy.signal, which is slow to import."""
    starts = np.flatnonzero(np.diff(heights, prepend=np.nan) != 0)  # of each level stretch
    levels, dips = heights[starts], []
    for j in 1 + np.flatnonzero((levels[1:-1] < levels[:-2]) & (levels[1:-1] < levels[2:])):
        lower = np.flatnonzero(levels < levels[j])
        first, last = lower[lower < j].max(initial=0), lower[lower > j].min(initial=len(levels))
        rim = min(levels[first:j].max(), levels[j:last].max())
        dips.append((float(rim - levels[j]), int(starts[j] + starts[j + 1] - 1) // 2))
    return dips


def _valleys(y: Array, width: float) -> tuple[list[float], float]:
    """Their places and summed depths. The root of a density estimate has one error everywhere."""
    n, step = len(y), 2 * _REACH / _CELLS
    counts, edges = np.histogram(y, _CELLS, (-_REACH, _REACH))
    root = np.sqrt(gaussian_filter1d(counts / (n * step), width / step, mode="constant"))
    error = np.sqrt(1 / (4 * np.sqrt(np.pi) * n * width))
    dips = [dip for dip in _dips(root) if dip[0] >= _LEAST_DEPTH * error]
    cuts, total = list[float](), 0.0
    for depth, cell in sorted(dips, reverse=True):
        tried = sorted([*cuts, float(edges[cell] + step / 2)])
        sizes = np.bincount(np.searchsorted(tried, y), minlength=len(tried) + 1)
        deep = root[cell] ** 2 <= _MOST_VALLEY * (root[cell] + depth) ** 2
        if deep and sizes.min() >= max(_FEWEST, _LEAST_SHARE * n):
            cuts, total = tried, total + depth / error
    return cuts, total


def cluster_boundaries(y: Array) -> tuple[float, ...]:
    """The valleys in the density of standardised scores; none if they show one mode."""
    usual = 0.9 * len(y) ** -0.2
    (wide, _), (narrow, depth) = _valleys(y, usual), _valleys(y, usual / 2)
    return tuple(narrow if len(narrow) > len(wide) and depth > 3 * len(narrow) else wide)


def kind_of(y: Array, boundaries: tuple[float, ...]) -> tuple[str, str]:
    """The law of a component with these valleys: in one word, and in a phrase."""
    if boundaries:
        sizes = np.bincount(np.searchsorted(boundaries, y))
        return "clusters", Effect.CLUSTERS(count=len(sizes), sizes=[f"{x:,}" for x in sizes])
    skewness, kurtosis = skewness_and_kurtosis(y)
    if skewness**2 >= abs(kurtosis) / 4:
        return "skewness", Shown.SKEWED()
    return (
        ("heavy tails", Shown.HEAVY_TAILED())
        if kurtosis > 0
        else ("short tails", Shown.SHORT_TAILED())
    )
