"""Values that pile up at one end of a column's range, as they do at a detection limit."""

from typing import NamedTuple

import numpy as np

from gofcore.data.sample import Sample

_FEWEST, _LEAST_SHARE = 8, 0.05  # rows in a pile
_STANDS_OUT = 4  # times as many as at any other value


class Pile(NamedTuple):
    column: int
    value: float
    share: float
    is_lowest: bool


def piles_at_limits(data: Sample) -> list[Pile]:
    """Those in columns that are otherwise continuous, the largest first."""
    found = []
    for j, column in enumerate(data.matrix.T):
        levels, counts = np.unique_counts(column[np.isfinite(column)])
        if len(levels) <= _FEWEST:
            continue
        least = max(_FEWEST, _LEAST_SHARE * counts.sum(), _STANDS_OUT * counts[1:-1].max())
        found += [
            Pile(j, float(levels[end]), counts[end] / counts.sum(), end == 0)
            for end in (0, -1)
            if counts[end] >= least
        ]
    return sorted(found, key=lambda pile: -pile.share)
