"""Where the list of outliers ends."""

import numpy as np

from gofcore.base.arrays import Array
from gofcore.discovery.outliers.constants import CROWD, MANY_OUTLIERS, SURELY_A_GROUP, WIDE_GAP


def name_outliers(score: Array, usual: float) -> Array:
    """The rows to name, farthest first.

    They are all those above 1, unless those are many or others crowd just below, between
    ``usual`` and 1. Then the limit may cut through a tail, and the list ends at its clearest gap.
    """
    order, beyond = np.argsort(-score, kind="stable"), np.count_nonzero(score > 1)
    crowded = np.count_nonzero(score > usual) >= beyond + CROWD
    if not beyond or (beyond <= MANY_OUTLIERS * len(score) and not crowded):
        return order[:beyond]
    gaps = -np.diff(np.log(score[order[: beyond + 1]]))
    counts = np.arange(1, len(gaps) + 1)
    allowed = (counts <= max(SURELY_A_GROUP, MANY_OUTLIERS / 2 * len(score))) | (
        gaps > np.log(WIDE_GAP)
    )
    allowed[-1] |= not crowded and gaps[-1] > np.log(WIDE_GAP) / 2
    count = int(counts[(allowed * np.sqrt(counts) * gaps).argmax()])
    return order[:count]
