"""A toy statistic."""

from gofcore.goodness.classical import classical


@classical("Farthest row", "A single outlier")
def farthest(zt):
    return (zt * zt).sum(axis=0).max()
