"""What the values themselves say about how a block of numbers is laid out."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from gofcore.base.arrays import Array

_MOST_LINES, _MOST_POINTS, _SHUFFLES = 400, 200, 200
_FAR_MORE_ALIKE, _MORE_ALIKE = 0.35, 0.8  # neighbours' squared distance, over that of any two
_FEWEST_POINTS, _ENOUGH_POINTS = 4, 7
_ROWS_EXAMINED = 500
FEWEST_CURVES = 6  # that make a likely sample
SURE = 9.0  # points that leave no other reading a chance


@dataclass(frozen=True)
class Candidate:
    """A layout in which a sheet could be read."""

    layout: str
    points: float
    evidence: str = ""  # what speaks for it
    stands: bool = False  # whether that is so plain that no lead of another reading silences it


class Flow(IntEnum):
    """Whether neighbouring points are alike, as along a curve."""

    NONE = -1
    UNKNOWN = 0
    WEAK = 1
    STRONG = 2


def _standardised(block: Array, axis: int) -> Array:
    spread = block.std(axis, keepdims=True)
    return (block - block.mean(axis, keepdims=True)) / np.where(spread > 0, spread, np.inf)


def _neighbour_ratio(block: Array) -> float:
    """How far apart neighbouring columns are, over any two; 1 unless their order beats shuffles."""
    m, sizes = block.shape[1], (block**2).sum(axis=0)
    apart = sizes[:, None] + sizes - 2 * block.T @ block
    rng, near = np.random.default_rng(0), np.diagonal(apart, 1).sum()
    orders = rng.permuted(np.tile(np.arange(m), (_SHUFFLES, 1)), axis=1)
    shuffled = apart[orders[:, 1:], orders[:, :-1]].sum(axis=1)
    beaten = np.count_nonzero(shuffled < near * (1 - 1e-9)) > 0
    return 1.0 if beaten or not apart.any() else float(near / shuffled.mean())


def flow_along_rows(values: Array) -> Flow:
    """Whether each row runs like a curve, in its own shape or in how it departs from the mean."""
    middle = max(0, (values.shape[1] - _MOST_POINTS) // 2)
    block = values[:: 1 + len(values) // _MOST_LINES, middle : middle + _MOST_POINTS]
    known = np.isfinite(block)
    if block.shape[1] < _FEWEST_POINTS or not block.size or known.mean() < 0.5:
        return Flow.UNKNOWN
    block = np.where(known, block, np.nan)[:, known.any(axis=0)]
    block = np.where(np.isnan(block), np.nanmedian(block, axis=0), block)
    block = block / (np.abs(block).max() or 1)
    few = block.shape[1] < _ENOUGH_POINTS  # their means can lie in order by chance
    views = [] if few else [_standardised(block, 1)]
    views += [_standardised(block, 0)] if len(block) >= _ENOUGH_POINTS else []
    ratio = min(map(_neighbour_ratio, views), default=1)
    if ratio < _MORE_ALIKE:
        return Flow.STRONG if ratio < _FAR_MORE_ALIKE else Flow.WEAK
    return Flow.UNKNOWN if few or block.size < 100 else Flow.NONE


def roughness_down(values: Array) -> float:
    """Steps down the columns over steps along the rows: small when columns are the curves."""
    block = values[:500, :500]
    if min(block.shape) < 3 or np.isfinite(block).mean() < 0.5:
        return 1.0
    known = np.isfinite(block)
    block = np.where(known, block, np.median(block[known]))
    block = block - block.mean(axis=0)
    block = block - block.mean(axis=1, keepdims=True)
    down, across = (np.median(np.abs(np.diff(block, axis=axis))) for axis in (0, 1))
    return float(down / across) if across > 0 else 1.0


def has_unlike_scales(values: Array) -> bool:
    """Neighbouring points of a curve spread alike; a table's columns often do not."""
    block = values[:_ROWS_EXAMINED]
    block = block[:, np.isfinite(block).sum(axis=0) > 2]
    spread = np.nanstd(block, axis=0) if block.size else np.empty(0)
    jumps = np.abs(np.diff(np.log(spread[spread > 0])))
    return len(block) > 7 and len(jumps) > 1 and bool(np.mean(jumps > np.log(3)) > 0.3)


def lie_apart(values: Array) -> bool:
    """Whether most neighbouring columns hardly overlap, as measurements of unlike things."""
    block = values[:_ROWS_EXAMINED]
    block = block[:, np.isfinite(block).sum(axis=0) > 7]
    if block.shape[1] < 2:
        return False
    low, high = np.nanquantile(block, [0.2, 0.8], axis=0)
    return bool(np.mean((low[1:] > high[:-1]) | (high[1:] < low[:-1])) >= 0.5)


def fits_as_a_point(values: Array) -> bool:
    """Whether the first of some columns lies where the next would put it, as they do in turn."""
    block = values[:_ROWS_EXAMINED, :6]
    block = block[np.isfinite(block).all(axis=1)]
    if len(block) < 3 or block.shape[1] < 5:
        return False
    steps, bends = (np.abs(np.diff(block, order)).mean(axis=0) for order in (1, 2))
    alike = steps[0] <= 2 * steps[1:].mean() and bends[0] <= 2 * bends[1:].mean()
    return bool(alike and flow_along_rows(values) > Flow.UNKNOWN)
