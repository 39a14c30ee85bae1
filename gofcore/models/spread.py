"""Whether the spread is equal over a term's levels: Brown and Forsythe's test, in each stratum."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.ndimage import median
from scipy.special import betainc

from gofcore.base.arrays import Array
from gofcore.models.strata import Stratum, centred_within, numbered, span
from gofcore.models.terms import Term

_MEDIAN_STEPS = 20
_UNITS_A_LEVEL = 4  # in levels of two or three, the residuals mirror each other
_FEWEST_DF = 3


@dataclass(frozen=True, eq=False)
class Spread:
    """The distances of one stratum's units from their centres, by the levels of a term."""

    stratum: str
    pvalue: float
    distances: Array
    levels: Array  # each distance's level, by name; or else the covariate's value
    ratio: float
    widest: str  # the level with the largest spread; for a covariate, "high" or "low"
    narrowest: str

    @property
    def by_factor(self) -> bool:
        return self.levels.dtype == object


def distances_from_medians(residuals: Array, levels: Array) -> Array:
    """Of each column from the spatial median of its level. Means would make skewed data fail."""
    if len(residuals) == 1:
        medians = np.asarray(median(residuals[0], levels, np.arange(levels.max() + 1)))
        return np.abs(residuals[0] - medians[levels]) + 1e-9
    weights = np.ones(len(levels))
    for _ in range(_MEDIAN_STEPS):
        sums = np.array([np.bincount(levels, weights * row) for row in residuals])
        centres = sums / np.bincount(levels, weights)
        distances = np.linalg.norm(residuals - centres[:, levels], axis=0) + 1e-9
        weights = 1 / distances
    return distances


def _standardised(residuals: Array, freedom: Array, values: Array) -> tuple[Array, Array]:
    """The residuals that are free to vary, with all columns counting alike; and their mask."""
    free = freedom > 1e-6
    scaled = residuals[free] / np.sqrt(freedom[free, None])
    sizes = np.sqrt((scaled**2).sum(axis=0) / max(1, len(scaled)))
    varying = sizes > 1e-10 * np.abs(values).max(axis=0)
    return scaled[:, varying] / sizes[varying] / np.sqrt(max(1, varying.sum())), free


def _own_distances(stratum: Stratum, term: Term, values: Array) -> Array:
    """From the fit of the fixed terms alone: without its block's mean a pair would be mirrored."""
    whole, distances = np.zeros(len(values), int), np.full(len(values), np.nan)
    fixed = Stratum("", whole, whole, stratum.columns, tuple(stratum.columns))
    scaled, free = _standardised(fixed.residuals(values), fixed.freedom, values)
    levels = numbered(whole, *(each.values[stratum.rows] for each in term.factors))[free]
    if scaled.size and free.sum() >= _UNITS_A_LEVEL * max(2, len(set(levels))):
        distances[free] = distances_from_medians(scaled.T, numbered(levels))
    return distances


def _mean_distances(stratum: Stratum, lower: Stratum, values: Array) -> Array:
    """For each unit, the mean distance of the units of a lower stratum within it."""
    scaled, free = _standardised(lower.residuals(values), lower.freedom, values)
    units, count = stratum.units[lower.rows][free], len(stratum.blocks)
    totals = np.bincount(units, np.linalg.norm(scaled, axis=1), count)
    sizes = np.bincount(units, minlength=count) * bool(scaled.size)
    return totals / np.where(sizes, sizes, np.nan)


def _described(
    term: Term, stratum: Stratum, known: Array, distances: Array
) -> tuple[Array, float, str, str]:
    """The levels, the ratio of the extreme spreads, and where those are."""
    if not term.covariates:
        levels = term.level_names(stratum.rows[known])
        names, codes = np.unique(levels, return_inverse=True)
        means = np.bincount(codes, distances) / np.bincount(codes)
        widest, narrowest = names[[means.argmax(), means.argmin()]]
        return levels, means.max() / max(means.min(), 1e-9), widest, narrowest
    x = stratum.mean_of(term.covariates[0])[known]
    low, high = (
        distances[side].mean() for side in (x <= np.quantile(x, 0.25), x >= np.quantile(x, 0.75))
    )
    ends = ("high", "low") if high > low else ("low", "high")
    return x, max(low, high) / max(min(low, high), 1e-9), *ends


def _f_test(stratum: Stratum, term: Term, distances: Array, name: str) -> Iterator[Spread]:
    known = np.flatnonzero(~np.isnan(distances))
    if not known.size:
        return
    blocks, kept = numbered(stratum.blocks[known]), distances[known]
    centre = partial(centred_within, blocks=blocks)
    basis = span(stratum.matrix([x for x in stratum.terms if term.contains(x)])[known], centre)
    centred, q = centre(kept[:, None])[:, 0], basis.shape[1]
    df = len(known) - blocks.max() - 1 - q
    if q and df >= _FEWEST_DF and centred @ centred > 1e-12 * (kept @ kept):
        left = max(0, 1 - ((centred @ basis) ** 2).sum() / (centred @ centred))
        described = _described(term, stratum, known, kept)
        yield Spread(name, float(betainc(df / 2, q / 2, left)), kept, *described)


def spread_of(term: Term, strata: list[Stratum], layers: list[Array]) -> Spread | None:
    """In the last stratum, which is the term's, or one below it: the clearest, adjusted for all.

    Distances in a lower stratum are averaged first, so that a subject's trials count as one.
    """
    stratum = strata[-1]
    found = [*_f_test(stratum, term, _own_distances(stratum, term, layers[-1]), stratum.name)]
    for lower, values in zip(strata[:-1], layers, strict=False):
        found += _f_test(stratum, term, _mean_distances(stratum, lower, values), lower.name)
    best = min(found, key=lambda each: each.pvalue, default=None)
    return best and replace(best, pvalue=min(1.0, len(found) * best.pvalue))
