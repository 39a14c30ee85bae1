"""Words for what no step cures: unlike sizes, light tails and discreteness."""

from collections.abc import Iterator

import numpy as np
from scipy.special import ndtri

from gofcore.base.arrays import Array, skewness_and_kurtosis
from gofcore.data.sample import Sample
from gofcore.discovery.components import explained_share
from gofcore.scores.design import Variable
from gofcore.scores.whitened import Scores
from gofcore.wording.phrases import some_of

_GOES_WITH = 0.2  # the share of the variance of log size
_PILE, _FEWEST_TIED, _FEW_VALUES = 0.15, 8, 12
_FEW = "only a few values"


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
    way = "grows" if level @ size > 0 else "shrinks"
    yield explained_share(size, level[:, None]), f"a spread that {way} with the level"
    for name, found in columns:
        share = explained_share(size, found.columns[scores.rows])
        yield share, f"a spread that depends on {name}"
    if times is not None:
        size = size[np.argsort(times[scores.rows], kind="stable")]
        slow = np.vander(np.linspace(-1, 1, scores.n), 3)
        yield explained_share(size, slow), "a spread that changes over time"
        if np.corrcoef(size[1:], size[:-1])[0, 1] > 0:
            yield explained_share(size[1:], size[:-1, None]), "calm and volatile spells"


def sizes_in_words(
    scores: Scores, columns: list[tuple[str, Variable]], times: Array | None
) -> tuple[str, str]:
    """What the rows' sizes go with, as a cause, and the evidence for that in a sentence."""
    share, words = max(_companions_of_size(scores, columns, times))
    noun = scores.data.noun
    if share >= _GOES_WITH:
        return words, f"That accounts for {share:.0%} of the variation in the {noun}s' log sizes."
    return (
        f"heavy tails: some {noun}s stray much further than others",
        "Their sizes go with nothing that the data hold.",
    )


def _discrete_columns(values: Array) -> dict[int, str]:
    """The columns in which one value is common, each with what is so."""
    found = {}
    for j, column in enumerate(values.T):
        levels, counts = np.unique_counts(column[np.isfinite(column)])
        if len(levels) > 1 and counts.max() >= max(_FEWEST_TIED, _PILE * len(column)):
            few = len(levels) <= _FEW_VALUES
            found[j] = _FEW if few else f"a pile at {levels[counts.argmax()]:g}"
    return found


def discreteness(data: Sample) -> str:
    """Such as "only a few values in rating"; empty if no column is discrete."""
    found = _discrete_columns(data.matrix)
    if not data.is_table:
        words = list(found.values())
        return f"{max(sorted(words), key=words.count)} along the curves" if words else ""
    return ", and ".join(
        f"{words} in {some_of((data.axis.names[j] for j in found if found[j] == words), 3)}"
        for words in sorted(dict.fromkeys(found.values()), key=lambda x: x != _FEW)[:2]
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
