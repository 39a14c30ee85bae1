"""Draws missing values from the Gaussian law of the other rows, given a row's observed ones.

This is data augmentation (Tanner and Wong, 1987) with a ridge on the covariance. A row never
helps to predict itself: it is taken out of the covariance by a rank-one downdate. A row that lies
far beyond chance counts only as much as an ordinary one, or its error would enter every draw.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import fdtri

from gofcore.base.arrays import Array

# Noise of this relative size, added only while drawing, keeps the covariance invertible.
_JITTER = 3e-5
RESOLUTION = 10 * _JITTER  # directions with less of the standard deviation show that noise

_MOST_PASSES = 120
_WINDOW, _STILL_FALLING = 3, 1.2  # an eigenvalue that falls so much in so many passes is filling
_WATCHED_EIGENVALUES = 60
_WILD_CHANCE = 1e-4  # that a Gaussian row is given less weight
_FIRST_WEIGHINGS, _PASSES_A_DRAW = 4, 2
_CHUNK_VALUES = 2_000_000


def _principal_axes(rows: Array, rank: int) -> tuple[Array, Array]:
    """Descending eigenvalues of rows'rows, and their axes in columns."""
    wide = rows.shape[1] > rows.shape[0]
    sizes, axes = np.linalg.eigh(rows @ rows.T if wide else rows.T @ rows)
    kept = np.flatnonzero(sizes > 1e-15 * sizes[-1])[::-1][:rank]
    sizes, axes = sizes[kept], axes[:, kept]
    return sizes, rows.T @ (axes / np.sqrt(sizes)) if wide else axes


def _best_ridge(squares: Array, sizes: Array, m: int) -> float:
    """The ridge that maximises the leave-one-out likelihood of the rows' directions."""
    least = max(1e-3 * sizes[-1], 1e-2 * len(squares) * _JITTER**2)
    ridges = np.geomspace(least, 10 * sizes[0], 80)
    shifted = sizes[:, None] + ridges
    some = squares[:: 1 + len(squares) // 1000]
    leverage = np.clip(some @ (1 / shifted), 1e-300, 1 - 1e-12)
    log_determinant = np.log(shifted).sum(axis=0) + (m - len(sizes)) * np.log(ridges)
    deviance = m * np.log(leverage / (1 - leverage)) + np.log1p(-leverage)
    return float(ridges[np.argmin(deviance.mean(axis=0) + log_determinant)])


def _solve(factor: Array, right: Array) -> Array:
    """(I - F F')^-1 times ``right``, for a batch of F. Woodbury's identity serves a tall F."""
    turned = factor.swapaxes(1, 2)
    if factor.shape[1] <= factor.shape[2]:
        return np.linalg.solve(np.eye(factor.shape[1]) - factor @ turned, right)
    inner = np.eye(factor.shape[2]) - turned @ factor
    return right + factor @ np.linalg.solve(inner, turned @ right)


def _solve_on_gaps(factor: Array, missing: Array, right: Array) -> Array:
    """``_solve`` for each row on its own missing cells; 0 elsewhere. ``right`` is n x m x 2."""
    solved, counts = np.zeros_like(right), missing.sum(axis=1)
    for count in np.unique(counts):
        alike = np.flatnonzero(counts == count)
        chunks = -(-len(alike) * count * factor.shape[1] // _CHUNK_VALUES)
        for rows in np.array_split(alike, min(chunks, len(alike))):
            cells = np.nonzero(missing[rows])[1].reshape(len(rows), count)
            solved[rows[:, None], cells] = _solve(factor[cells], right[rows[:, None], cells])
    return solved


def _redraw(
    rows: Array, missing: Array, sizes: Array, axes: Array, ridge: float, rng: np.random.Generator
) -> tuple[Array, Array]:
    """For standardised residual rows: the change to their gaps' expected values, and the noise."""
    m, coordinates = rows.shape[1], rows @ axes
    leverage = np.minimum(coordinates**2 @ (1 / (sizes + ridge)), 1 - 1e-9)
    degrees = m / np.mean(leverage / (1 - leverage)) + 2  # of the predictive Student t law

    gappy, shrinkage = missing.any(axis=1), ridge / (sizes + ridge)
    gaps, leverage = missing[gappy], leverage[gappy]
    pull = coordinates[gappy] / (sizes + ridge) @ axes.T  # precision times row
    noise = rng.standard_normal(gaps.shape)
    noise = (noise - (noise @ axes * (1 - np.sqrt(shrinkage))) @ axes.T) / np.sqrt(ridge)
    solved = ridge * _solve_on_gaps(axes * np.sqrt(1 - shrinkage), gaps, np.dstack([pull, noise]))
    excess, noise = solved[..., 0], solved[..., 1]

    in_gaps = np.clip((pull * excess).sum(axis=1), 1e-300, None)  # their part of the leverage
    spare = 1 - leverage + in_gaps
    downdate = (1 - np.sqrt((1 - leverage) / spare)) / in_gaps
    noise = noise - excess * (downdate * (pull * noise).sum(axis=1))[:, None]
    scale = 1 / np.sqrt(spare * rng.chisquare(degrees + m - gaps.sum(axis=1)))
    change = np.zeros((2, *rows.shape))
    change[:, gappy] = -excess / spare[:, None], noise * scale[:, None]
    return change[0], change[1]


def _new_weights(weights: Array, leverage: Array) -> Array:
    """1 for each row, or for one beyond chance the factor that makes it ordinary."""
    odds = leverage / np.maximum(1 - leverage, 1e-9)
    distances = odds / (np.median(odds) + 1e-300) / weights**2
    dimension = max(1, leverage.sum())
    limit, median = fdtri(dimension, max(4, len(odds) - dimension), [1 - _WILD_CHANCE, 0.5])
    return np.where(distances > limit / median, 1 / np.sqrt(np.clip(distances, 1, 1e12)), 1)


@dataclass(frozen=True, eq=False)
class _Chain:
    """One state of the sampler. The values are standardised."""

    values: Array
    missing: Array
    model: Array  # the constant and the design
    weights: Array
    shares: Array  # of the variance, in each principal component

    def advanced(self, rng: np.random.Generator | None) -> "_Chain":
        """After weighing the rows again and, given ``rng``, drawing their gaps again."""
        span = np.linalg.qr(self.model * self.weights[:, None])[0]
        freedom = 1 - (span**2).sum(axis=1)
        free = freedom > 1e-9  # the others have no residual, whatever is filled in
        residuals = self.values * self.weights[:, None]
        residuals = (residuals - span @ (span.T @ residuals))[free]
        sizes, axes = _principal_axes(residuals, len(span) - span.shape[1])
        root = np.sqrt(freedom[free, None])
        values = self.values.copy()
        weights = self.weights.copy()
        squares = (residuals @ axes / root) ** 2
        ridge = _best_ridge(squares, sizes, values.shape[1])
        if rng is not None:
            shift, noise = _redraw(residuals / root, self.missing[free], sizes, axes, ridge, rng)
            values[free] += (shift / weights[free, None] + noise) / root
        weights[free] = _new_weights(weights[free], np.minimum(squares @ (1 / (sizes + ridge)), 1))
        return replace(self, values=values, weights=weights, shares=sizes / sizes.sum())


@dataclass(frozen=True, eq=False)
class GapModel:
    """A sampler that has settled, and can draw the gaps again and again."""

    start: Array
    order: Array  # the rows as the chain has them
    centre: Array
    scales: Array
    chain: _Chain
    resolution: float  # the share of the standard deviation below which the filling shows
    converged: bool

    @classmethod
    def of(
        cls, start: Array, missing: Array, scales: Array, design: Array, is_flat: bool
    ) -> "GapModel":
        """``start`` holds a first guess at the ``missing`` cells.

        If the guess ``is_flat``, one value for each column, it gets noise: the sampler is slow to
        regain the variance that such a guess lacks.

        ``scales`` are the columns' sizes, and ``design`` orthonormal columns that span the mean
        structure beside the constant. The rows are sorted, so that their order cannot matter.
        """
        rng, centre = _stream(0, 0), np.median(start, axis=0)
        expected = (design @ (design.T @ ((start - centre) / scales).sum(axis=1))).round(6)
        order = np.lexsort([expected, *np.where(missing, np.inf, start).T[::-1]])
        values = (start[order] - centre) / scales
        values += np.where(is_flat & missing[order], 1, _JITTER) * rng.standard_normal(start.shape)
        model = np.column_stack([np.ones(len(start)), design[order]])
        chain = _Chain(values, missing[order], model, np.ones(len(start)), np.empty(0))
        for _ in range(_FIRST_WEIGHINGS):
            chain = chain.advanced(None)
            if (chain.weights == 1).all():
                break
        history: list[Array] = []
        for _ in range(_MOST_PASSES):
            chain, shares = chain.advanced(rng), np.zeros(_WATCHED_EIGENVALUES)
            shares[: len(chain.shares)] = chain.shares[:_WATCHED_EIGENVALUES]
            history.append(np.maximum(shares, RESOLUTION**2 / 4))
            falling = history[max(0, len(history) - 1 - _WINDOW)] > _STILL_FALLING * history[-1]
            if len(history) > _WINDOW + 1 and not falling.any():
                break
        unsettled = 2 * np.sqrt(history[-1][falling].max(initial=0))
        return cls(
            start, order, centre, scales, chain, max(RESOLUTION, unsettled), not falling.any()
        )

    def drawn(self, seed: int) -> Array:
        """The values with their gaps drawn."""
        chain, rng, back = self.chain, _stream(seed, 1), np.argsort(self.order)
        for _ in range(_PASSES_A_DRAW):
            chain = chain.advanced(rng)
        values = self.centre + self.scales * chain.values[back]
        return np.where(chain.missing[back], values, self.start)


def _stream(seed: int, number: int) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(3, number)))
