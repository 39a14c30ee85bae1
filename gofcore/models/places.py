"""Names the points or columns at which a test finds an effect."""

import numpy as np

from gofcore.base.arrays import Array
from gofcore.data.axes import Axis, Columns
from gofcore.wording.discoveries import Where
from gofcore.wording.phrases import some_of

_MOST_RUNS = 3


def _runs(axis: Axis, flagged: Array) -> str:
    edges = np.flatnonzero(np.diff(flagged, prepend=False, append=False)).reshape(-1, 2)
    longest = np.sort(np.argsort(-np.diff(edges)[:, 0], kind="stable")[:_MOST_RUNS])
    named = [axis.stretch(start, stop - 1) for start, stop in edges[longest]]
    return some_of([*named, Where.ELSEWHERE()] if len(edges) > _MOST_RUNS else named)


def where_flagged(axis: Axis, flagged: Array) -> str:
    """The columns in a mask, in words. Empty if there are none, or the data have just one."""
    if not flagged.any() or len(flagged) == 1:
        return ""
    if isinstance(axis, Columns):
        return Where.COLUMNS(names=[axis.names[j] for j in np.flatnonzero(flagged)])
    if not axis.units:
        return _runs(axis, flagged)
    variables = zip(axis.units, axis.by_unit(flagged), strict=True)
    return "; ".join(
        Where.VARIABLE(name=x, place=_runs(axis, own)) for x, own in variables if own.any()
    )
