"""What no step cures: unlike sizes, light tails and discreteness."""

from collections.abc import Iterator

import numpy as np
from scipy.special import ndtri

from gofcore.base.arrays import Array, skewness_and_kurtosis
from gofcore.data.sample import Sample
from gofcore.discovery.causes.constants import FEW_VALUES, FEWEST_TIED, GOES_WITH, PILE
from gofcore.discovery.components.details import explained_share
from gofcore.discovery.piles import piles_at_limits
from gofcore.scores.whitened import Scores
from gofcore.wording.causes import Source, Why
from gofcore.wording.discoveries import Where


def sizes_vary(frame: Array, errors: float = 0) -> bool:
    """Whether Mardia's (1970) kurtosis lies so many standard errors above the Gaussian one."""
    k, n = frame.shape
    excess = ((frame**2).sum(axis=0) ** 2).mean() - k * (k + 2) * (n - 1) / (n + 1)
    return bool(excess > errors * np.sqrt(8 * k * (k + 2) / n))


def _companions_of_size(scores: Scores, times: Array | None) -> Iterator[tuple[float, str]]:
    """Each thing that size may go with: the share that it explains, and the finding in words."""
    level = (scores.centred / scores.scales) @ scores.weights
    level = level / (level.std() or 1)
    across = scores.z - np.outer(level, level @ scores.z / scores.n)
    size = np.log((across**2).sum(axis=1) + 1e-9)
    yield explained_share(size, level[:, None]), Source.SPREAD_WITH_LEVEL(grows=level @ size > 0)
    if times is not None:
        size = size[np.argsort(times[scores.rows], kind="stable")]
        slow = np.vander(np.linspace(-1, 1, scores.n), 3)
        yield explained_share(size, slow), Source.SPREAD_OVER_TIME()
        if np.corrcoef(size[1:], size[:-1])[0, 1] > 0:
            yield explained_share(size[1:], size[:-1, None]), Source.VOLATILITY()


def cause_of_sizes(scores: Scores, times: Array | None) -> tuple[str, str]:
    """What the rows' sizes go with, as a cause, and the evidence for that in a sentence."""
    (share, cause), noun = max(_companions_of_size(scores, times)), scores.data.noun
    if share >= GOES_WITH:
        return cause, Why.SIZES_EXPLAINED(share=share, noun=noun)
    return Source.HEAVY_TAILS(), Why.SIZES_UNEXPLAINED(noun=noun)


def _discrete_columns(data: Sample) -> list[int]:
    """Those with only a few different values, of which one is common."""
    counts = (np.unique_counts(column[np.isfinite(column)]).counts for column in data.matrix.T)
    least = max(FEWEST_TIED, PILE * len(data))
    return [j for j, x in enumerate(counts) if 1 < len(x) <= FEW_VALUES and x.max() >= least]


def ties(data: Sample) -> tuple[str, str]:
    """The trait "discrete" or "censored", and a sentence on it; both empty if neither holds."""
    few, piles = _discrete_columns(data), piles_at_limits(data)
    if len(piles) > len(few):
        place, (_, value, share, lowest) = data.axis.titles(piles[0].column)[0], piles[0]
        place = Where.COLUMNS(names=[place]) if data.is_table else place
        return "censored", Why.CENSORED(share=share, place=place, lowest=lowest, value=value)
    if not few:
        return "", ""
    names = [data.axis.names[j] for j in few] if data.is_table else []
    place = Where.COLUMNS(names=names) if names else Why.ALONG_THE_CURVES()
    return "discrete", Why.DISCRETE(discreteness=Why.FEW_VALUES(place=place))


def made_continuous(given: Sample, scores: Scores, rng: np.random.Generator) -> Sample:
    """The tested rows, with normal scores in the columns of ties, which are broken at random."""
    values = scores.data.matrix.copy()
    by_value = np.lexsort(values.T[::-1]).argsort()
    for j in sorted({*_discrete_columns(given), *(x.column for x in piles_at_limits(given))}):
        ranks = np.lexsort([rng.random(scores.n)[by_value], values[:, j]]).argsort()
        values[:, j] = values[:, j].mean() + values[:, j].std() * ndtri((ranks + 0.5) / scores.n)
    return scores.data.with_values(values)


def has_light_tails(frame: Array, direction: Array) -> bool:
    """Whether the least Gaussian direction is flat and even, and no rows lie far out."""
    skewness, kurtosis = skewness_and_kurtosis(direction @ frame)
    return bool(kurtosis < -4 * skewness**2) and not sizes_vary(frame)
