"""What can be said of one component: its kind, how well it repeats, and what it lines up with."""

from contextlib import suppress

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.base.whitening import whitening
from gofcore.data.sample import Sample
from gofcore.discovery.components.constants import LINED_UP, MOST_SPLIT_ROWS, SAME, SPLITS, TRIES
from gofcore.discovery.components.search import ladder_maxima
from gofcore.divergence.variants import complement
from gofcore.scores.design import orthonormal_span, own_columns, variable
from gofcore.scores.whitened import Scores
from gofcore.wording.discoveries import Found


def found_again(half: Array, v: Array) -> Array:
    """The unit direction nearest v that a fresh search of some rows finds, in a few tries.

    It gets a few because it may meet other components first.
    """
    if len(v) == 1 or np.linalg.eigvalsh(np.cov(half))[0] < 1e-8:
        return v
    white, found, tries = whitening(half), list[Array](), list[Array]()
    for _ in range(min(TRIES, len(v) - 1)):
        rest = complement(found, len(v))
        found.append(ladder_maxima((rest @ white.frame)[None], [len(rest)])[1][0, 0] @ rest)
        tries.append(found[-1] @ white.mixing / np.linalg.norm(found[-1] @ white.mixing))
        if abs(tries[-1] @ v) > SAME:
            break
    return max(tries, key=lambda a: abs(a @ v))


def _leading_axis(half: Array, loadings: Array) -> Array:
    """The half's own first principal component, as a unit vector among the scores."""
    a = loadings @ np.linalg.eigh(np.atleast_2d(np.cov(loadings.T @ half)))[1][:, -1]
    return a / np.linalg.norm(a)


def stability(rest: Scores, v: Array, seed: int) -> float | None:
    """The mean correlation with what the same search finds in half the rows, if they are enough."""
    d, frame = int(np.flatnonzero(v)[-1]) + 1, rest.frame
    frame = frame if d == 1 else frame[:d]
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(4,)))
    orders = (rng.permutation(rest.n)[:MOST_SPLIT_ROWS] for _ in range(SPLITS))
    halves = [frame[:, rows] for order in orders for rows in np.array_split(order, 2)]
    if d == 1:  # nothing was searched: it is the first principal component of what was left
        shapes = rest.shapes(rest.z) / rest.scales * np.sqrt(rest.weights)
        loadings = np.asarray(np.linalg.qr(shapes.T, mode="r")).T
        return float(np.mean([abs(_leading_axis(half, loadings) @ v) for half in halves]))
    if rest.n // 2 < d + 5 or any(np.linalg.eigvalsh(np.cov(x))[0] < 1e-8 for x in halves):
        return None
    return float(np.mean([abs(found_again(half, v[:d]) @ v[:d]) for half in halves]))


def explained_share(y: Array, columns: Array) -> float:
    """The adjusted R² of the regression of y on the columns."""
    known = ~np.isnan(columns.sum(axis=1))
    y, span = y[known] - y[known].mean(), orthonormal_span(columns[known])
    if len(y) - 1 < 2 * span.shape[1] or not y.any():
        return 0.0
    left = 1 - ((y @ span) ** 2).sum() / (y @ y)
    return float(1 - left * (len(y) - 1) / (len(y) - 1 - span.shape[1]))


def lined_up_with(data: Sample, y: Array) -> dict[str, float]:
    """The data's own columns that explain much of the scores, best first."""
    shares = {}
    for name in own_columns(data):
        with suppress(InputError):
            found = variable(data, name)
            if len(found.levels) != 1 and len(found.levels) <= len(y) / 2:
                shares[name] = explained_share(y, found.columns)
    shares[Found.ROW_ORDER()] = explained_share(y, np.arange(len(y), dtype=float)[:, None])
    ranked = sorted(shares.items(), key=lambda pair: -pair[1])
    return {name: share for name, share in ranked if share >= LINED_UP}
