"""Ranks the columns that came with the data by how much of the scores they explain."""

from collections.abc import Collection

import numpy as np
from scipy.special import chdtrc

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.data.sample import Sample
from gofcore.discovery.causes.constants import EFFECT_LEVEL, GOES_WITH, LEAST_KNOWN
from gofcore.discovery.components.details import explained_share
from gofcore.scores.design import Variable, orthonormal_span, own_columns, variable
from gofcore.scores.whitened import Scores
from gofcore.wording.notes import Note


def _problem(found: Variable) -> Note | None:
    """Why a column cannot be a cause, if it cannot."""
    known = found.values[np.isfinite(found.values)]
    if len(known) < LEAST_KNOWN * len(found.values):
        return Note.NOT_TRIED_GAPS
    if len(found.levels) > len(found.values) / 2:
        return Note.NOT_TRIED_LEVELS
    return None if np.ptp(known) > 0 else Note.NOT_TRIED_CONSTANT


def _excess_explained(found: Variable, scores: Scores) -> float:
    """The regression sum of squares in the best leading set of scores, as a z-score."""
    columns = found.columns[scores.rows]
    known = ~np.isnan(columns.sum(axis=1))
    span = orthonormal_span(columns[known])
    freedom = max(1, span.shape[1]) * np.arange(1, scores.k + 1)
    explained = ((span.T @ scores.z[known]) ** 2).sum(axis=0).cumsum()
    return float(((explained - freedom) / np.sqrt(2 * freedom)).max())


def rank_columns(
    data: Sample, scores: Scores, without: Collection[str] = ()
) -> tuple[list[tuple[str, Variable]], dict[Note, list[str]]]:
    """The usable columns, the one that explains most first; and the others, by their problem."""
    usable, unusable = [], dict[Note, list[str]]()
    for name in (name for name in own_columns(data) if name not in without):
        try:
            found = variable(data, name)
            problem = _problem(found)
        except InputError:
            problem = Note.NOT_TRIED_EMPTY
        if problem:
            unusable.setdefault(problem, []).append(name)
        else:
            usable.append((name, found))
    return sorted(usable, key=lambda pair: -_excess_explained(pair[1], scores)), unusable


def has_effect(frame: Array, span: Array) -> bool:
    """Whether orthonormal columns explain more than chance, in the leading scores."""
    explained = ((frame @ span) ** 2).sum(axis=1).cumsum()
    freedom = max(1, span.shape[1]) * np.arange(1, len(frame) + 1)
    return bool(chdtrc(freedom, explained).min() < EFFECT_LEVEL)


def moves_the_mean(found: Variable, scores: Scores) -> bool:
    """Whether the column explains a fair share of any score."""
    return max(explained_share(y, found.columns[scores.rows]) for y in scores.z.T) > GOES_WITH
