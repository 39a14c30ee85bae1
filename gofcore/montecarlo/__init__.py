"""The one Monte Carlo engine: seeding, batches, executors, the cache and p-values."""

from gofcore.montecarlo.engine import (
    DEFAULT_N_NULL,
    MonteCarlo,
    NullModel,
    Progress,
    Seed,
    batch_for,
    resolve_seed,
)
from gofcore.montecarlo.pvalues import combine, combine_each, rank_pvalues, upper_pvalue

__all__ = [
    "DEFAULT_N_NULL",
    "MonteCarlo",
    "NullModel",
    "Progress",
    "Seed",
    "batch_for",
    "combine",
    "combine_each",
    "rank_pvalues",
    "resolve_seed",
    "upper_pvalue",
]
