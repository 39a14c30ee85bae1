"""What no step cures: unlike sizes, light tails and discreteness."""

from collections.abc import Iterator

import numpy as np
from scipy.special import ndtri

from gofcore.base.arrays import Array, skewness_and_kurtosis
from gofcore.data.sample import Sample
from gofcore.discovery.causes.constants import FEW_VALUES, FEWEST_TIED, GOES_WITH, PILE
from gofcore.discovery.components.details import explained_share
from gofcore.scores.design import Variable
from gofcore.scores.whitened import Scores
from gofcore.wording.causes import Source, Why
from gofcore.wording.remarks import Remark


def sizes_vary(frame: Array) -> bool:
    """Whether the distances from the centre vary more than in a Gaussian sample (Mardia, 1970)."""
    k, n = frame.shape
    return bool(((frame**2).sum(axis=0) ** 2).mean() > k * (k + 2) * (n - 1) / (n + 1))


def _companions_of_size(
    scores: Scores, columns: list[tuple[str, Variable]], times: Array | None
) -> Iterator[tuple[float, str]]:
    """Each thing that size may go with: the share that it explains, and the finding in words."""
    level = (scores.centred / scores.scales) @ scores.weights
    level = level / (level.std() or 1)
    across = scores.z - np.outer(level, level @ scores.z / scores.n)
    size = np.log((across**2).sum(axis=1) + 1e-9)
    yield explained_share(size, level[:, None]), Source.SPREAD_WITH_LEVEL(grows=level @ size > 0)
    for name, found in columns:
        share = explained_share(size, found.columns[scores.rows])
        yield share, Source.SPREAD_WITH_COLUMN(name=name)
    if times is not None:
        size = size[np.argsort(times[scores.rows], kind="stable")]
        slow = np.vander(np.linspace(-1, 1, scores.n), 3)
        yield explained_share(size, slow), Source.SPREAD_OVER_TIME()
        if np.corrcoef(size[1:], size[:-1])[0, 1] > 0:
            yield explained_share(size[1:], size[:-1, None]), Source.VOLATILITY()


def cause_of_sizes(
    scores: Scores, columns: list[tuple[str, Variable]], times: Array | None
) -> tuple[str, str]:
    """What the rows' sizes go with, as a cause, and the evidence for that in a sentence."""
    (share, cause), noun = max(_companions_of_size(scores, columns, times)), scores.data.noun
    if share >= GOES_WITH:
        return cause, Why.SIZES_EXPLAINED(share=share, noun=noun)
    return Source.HEAVY_TAILS(noun=noun), Why.SIZES_UNEXPLAINED()


def _discrete_columns(values: Array) -> dict[int, Remark]:
    """The columns in which one value is common, each with what is so."""
    found = {}
    for j, column in enumerate(values.T):
        levels, counts = np.unique_counts(column[np.isfinite(column)])
        if len(levels) > 1 and counts.max() >= max(FEWEST_TIED, PILE * len(column)):
            few = len(levels) <= FEW_VALUES
            found[j] = Why.FEW_VALUES() if few else Why.PILE(value=levels[counts.argmax()])
    return found


def discreteness(data: Sample) -> str:
    """Such as "only a few values in rating"; empty if no column is discrete."""
    found = _discrete_columns(data.matrix)
    each = list(found.values())
    if data.is_curves:
        return Why.ALONG_THE_CURVES(what=max(sorted(each), key=each.count)) if each else ""
    return ", and ".join(
        Why.IN_COLUMNS(what=what, names=[data.axis.names[j] for j in found if found[j] == what])
        for what in sorted(dict.fromkeys(each), key=lambda x: x.kind is Why.PILE)[:2]
    )


def made_continuous(given: Sample, scores: Scores, rng: np.random.Generator) -> Sample:
    """The tested rows, with normal scores in the discrete columns; ties are broken at random."""
    values = scores.data.matrix.copy()
    by_value = np.lexsort(values.T[::-1]).argsort()
    for j in _discrete_columns(given.matrix):
        ranks = np.lexsort([rng.random(scores.n)[by_value], values[:, j]]).argsort()
        values[:, j] = values[:, j].mean() + values[:, j].std() * ndtri((ranks + 0.5) / scores.n)
    return scores.data.with_values(values)


def has_light_tails(frame: Array, direction: Array) -> bool:
    """Whether the least Gaussian direction is flat and even, and no rows lie far out."""
    skewness, kurtosis = skewness_and_kurtosis(direction @ frame)
    return bool(kurtosis < -4 * skewness**2) and not sizes_vary(frame)
