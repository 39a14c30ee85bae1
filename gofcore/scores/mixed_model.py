"""A Gaussian mixed model for curves seen at their own times (after James, Hastie and Sugar, 2000).

A curve is a spline mean, plus a few spline functions with standard normal weights, plus noise.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gofcore.base.arrays import Array

_SPLINES = (1, 2, 3, 4, 6, 8, 11, 15, 20)
_MEAN_SPLINES = (1, 2, 4, 6, 9, 13, 19, 28, 40, 60)
_FIRST_SPLINES = 4
_PENALTY = 1.5  # log likelihood a parameter; Akaike's is 1
_MOST_FACTORS, _CURVES_A_FACTOR, _MOST_COEFFICIENTS = 8, 6, 90
_MOST_CURVES_TO_CHOOSE = 1000
_MOST_ROUNDS, _SETTLED = 60, 1e-3  # the last in log likelihood a curve
_USUAL_JUMP = 1.0  # between neighbouring splines' weights, in standard deviations of the values
_LEAST_NOISE, _RIDGE, _IDLE = 1e-5, 1e-6, 0.1


@dataclass(frozen=True, eq=False)
class Points:
    """One entry for each value that was seen. Times run from 0 to 1."""

    curve: Array
    variable: Array
    time: Array
    value: Array
    known: Array  # a row for each curve: a 1, then its design
    n_variables: int

    @property
    def n(self) -> int:
        return len(self.known)

    def of_every(self, step: int) -> "Points":
        kept = self.curve % step == 0
        columns = self.curve[kept] // step, self.variable[kept], self.time[kept], self.value[kept]
        return Points(*columns, self.known[::step], self.n_variables)


@dataclass(frozen=True, eq=False)
class Splines:
    """B-splines with knots at quantiles of the times, so that each has points to rest on."""

    knots: Array
    degree: int

    @classmethod
    def of(cls, times: Array, count: int) -> "Splines":
        degree = min(3, count - 1)
        inner = np.unique(np.quantile(times, np.linspace(0, 1, count - degree + 1)[1:-1]))
        ends = np.ones(degree + 1)
        return cls(np.r_[0 * ends, inner[(inner > 0) & (inner < 1)], ends], degree)

    def __len__(self) -> int:
        return len(self.knots) - self.degree - 1

    def at(self, times: Array) -> Any:
        """A sparse matrix with a row for each time."""
        from scipy.interpolate import BSpline  # slow to import

        return BSpline.design_matrix(np.clip(times, 0, 1), self.knots, self.degree)

    def in_blocks(self, times: Array, block: Array, count: int) -> Any:
        """The same, with each row moved into one of ``count`` blocks of columns."""
        from scipy.sparse import csr_array

        plain = self.at(times)
        columns = plain.indices + len(self) * np.repeat(block, np.diff(plain.indptr))
        return csr_array((plain.data, columns, plain.indptr), (len(times), count * len(self)))


@dataclass(frozen=True, eq=False)
class Fit:
    """The variation about a mean, and each curve's posterior law."""

    splines: Splines
    effects: Array  # variables x splines x known columns
    loadings: Array  # variables x splines x factors
    noise: Array  # each variable's variance
    means: Array  # curves x factors
    covariances: Array
    likelihood: float  # the logarithm
    converged: bool

    @property
    def reliability(self) -> tuple[Array, Array]:
        """The share of each direction's variance that the points reveal, and those directions."""
        unseen, axes = np.linalg.eigh(self.covariances.mean(axis=0))
        return 1 - unseen, axes

    @property
    def merit(self) -> float:
        size, rank = self.loadings[..., 0].size, np.count_nonzero(self.reliability[0] > _IDLE)
        count = self.effects.size + rank * size - rank * (rank - 1) / 2
        return float(self.likelihood - _PENALTY * count)


def _sums(points: Points, splines: Splines) -> tuple[Array, Array]:
    """For each curve and variable: the splines' products with each other, and with the values."""
    shape, p = (points.n, points.n_variables), len(splines)
    own = splines.in_blocks(
        points.time, points.curve * shape[1] + points.variable, shape[0] * shape[1]
    )
    products = (own.T @ splines.at(points.time)).toarray()
    return products.reshape(*shape, p, p), (own.T @ points.value).reshape(*shape, p)


def _first_loadings(products: Array, moments: Array, rank: int) -> Array:
    """The principal components of each curve's own heavily shrunk fit."""
    n, count, p = moments.shape
    shrunk = products + products.mean(axis=0) + _RIDGE * np.eye(p)
    fits = np.linalg.solve(shrunk, moments[..., None]).reshape(n, -1)
    sizes, axes = np.linalg.eigh(fits.T @ fits / n)
    sizes = np.maximum(sizes, 1e-3 * sizes[-1] + _RIDGE)
    return 2 * (axes * np.sqrt(sizes))[:, -rank:].reshape(count, p, rank)


def fitted(points: Points, splines: Splines) -> Fit:
    """Maximum likelihood by EM, with the parameter expansion of Liu, Rubin and Wu (1998)."""
    products, moments = _sums(points, splines)
    (n, count, p), known = moments.shape, points.known
    f, flat = known.shape[1], products.reshape(n, -1)
    rank = min(count * p, _MOST_FACTORS, max(1, (n - f) // _CURVES_A_FACTOR))
    seen = np.bincount(points.variable, minlength=count)
    squares = np.bincount(points.variable, points.value**2, count)
    effects, loadings = np.zeros((count, p, f)), _first_loadings(products, moments, rank)
    noise, before = np.maximum(squares / seen / 4, _LEAST_NOISE), -np.inf
    # A vague prior on neighbouring weights keeps the splines from swinging where nobody was seen.
    steps = np.diff(np.eye(p), axis=0)
    jumps = np.kron(steps.T @ steps, np.eye(f + rank)) / _USUAL_JUMP**2
    for _ in range(_MOST_ROUNDS):
        fixed = (known @ effects.reshape(-1, f).T).reshape(n, count, p)
        left = moments - (products @ fixed[..., None])[..., 0]
        weighed = loadings / noise[:, None, None]
        pairs = np.einsum("vai,vbj->vabij", weighed, loadings).reshape(-1, rank * rank)
        precisions = np.eye(rank) + (flat @ pairs).reshape(n, rank, rank)
        pulls = left.reshape(n, -1) @ weighed.reshape(-1, rank)
        covariances = np.linalg.inv(precisions)
        means = (covariances @ pulls[..., None])[..., 0]
        misfit = (squares - (fixed * (moments + left)).sum(axis=(0, 2))) / noise
        deviance = misfit.sum() + seen @ np.log(noise) + np.linalg.slogdet(precisions)[1].sum()
        likelihood = float((pulls * means).sum() - deviance) / 2
        converged = likelihood - before < _SETTLED * min(n, 100)
        fit = Fit(splines, effects, loadings, noise, means, covariances, likelihood, converged)
        if converged:
            break
        before, weights = likelihood, np.hstack([known, means])
        second = weights[:, :, None] * weights[:, None, :]
        second[:, f:, f:] += covariances
        normal = (flat.T @ second.reshape(n, -1)).reshape(count, p, p, f + rank, f + rank)
        normal = normal.swapaxes(2, 3).reshape(count, p * (f + rank), -1)
        right = (moments.reshape(n, -1).T @ weights).reshape(count, -1, 1)
        ridge = _RIDGE * n * np.eye(len(normal[0])) + noise[:, None, None] * jumps
        solved = np.linalg.solve(normal + ridge, right)
        noise = np.maximum((squares - (solved * right).sum(axis=(1, 2))) / seen, _LEAST_NOISE)
        effects, loadings = np.split(solved.reshape(count, p, -1), [f], axis=2)
        drift = np.linalg.lstsq(known, means)[0]
        rest = means - known @ drift
        effects = effects + loadings @ drift.T
        loadings = loadings @ np.linalg.cholesky(covariances.mean(axis=0) + rest.T @ rest / n)
    return fit


def first_fit(points: Points) -> Fit:
    """Good enough to weigh the points for the mean."""
    return fitted(points, Splines.of(points.time, min(_FIRST_SPLINES, len(np.unique(points.time)))))


def best_fit(points: Points) -> Fit:
    """With the number of splines that has the best penalised likelihood."""
    step, fits = -(-points.n // _MOST_CURVES_TO_CHOOSE), list[Fit]()
    some, distinct = points.of_every(step), len(np.unique(points.time))
    if np.bincount(some.variable, minlength=points.n_variables).min() == 0:
        some, step = points, 1
    for count in _SPLINES:
        affordable = count * points.n_variables <= _MOST_COEFFICIENTS and count <= distinct
        if fits and (not affordable or np.argmax([x.merit for x in fits]) < len(fits) - 2):
            break
        fits.append(fitted(some, Splines.of(points.time, count)))
    best = max(fits, key=lambda fit: fit.merit)
    return best if step == 1 else fitted(points, best.splines)


def best_mean(points: Points, fit: Fit | None) -> tuple[Splines, Array]:
    """The mean's splines and their weights, by generalised least squares under an earlier fit.

    It has splines of its own, for it is often far sharper than the variation about it.
    """
    from scipy.sparse import csr_array

    count, value = points.n_variables, points.value
    scale = np.ones(len(value)) if fit is None else fit.noise[points.variable] ** -0.5
    if fit is not None:
        own, rank = fit.splines.in_blocks(points.time, points.variable, count), fit.means.shape[1]
        effects = own @ fit.effects.reshape(own.shape[1], -1)
        value = value - (effects * points.known[points.curve])[:, 1:].sum(axis=1)
        cells = own @ fit.loadings.reshape(-1, rank) * scale[:, None]
        columns = (points.curve[:, None] * rank + np.arange(rank)).ravel()
        starts = rank * np.arange(len(value) + 1)
        factors = csr_array((cells.ravel(), columns, starts), (len(value), points.n * rank))
        roots = np.linalg.cholesky(fit.covariances).swapaxes(1, 2)
    tried, distinct = list[tuple[float, Splines, Array]](), len(np.unique(points.time))
    for size in dict.fromkeys(min(size, distinct) for size in _MEAN_SPLINES):
        if tried and size * count > len(value) / 4:
            break
        splines = Splines.of(points.time, size)
        x = csr_array(splines.in_blocks(points.time, points.variable, count) * scale[:, None])
        y = value * scale
        normal, right = (x.T @ x).toarray(), x.T @ y
        if fit is not None:
            taken = roots @ (factors.T @ x).toarray().reshape(points.n, rank, -1)
            taken = taken.reshape(-1, len(right))
            normal -= taken.T @ taken
            right -= taken.T @ (roots @ (factors.T @ y).reshape(points.n, rank, 1)).ravel()
        weights = np.linalg.lstsq(normal, right, rcond=1e-11)[0]
        gain = weights @ right / 2
        if fit is None:  # the variance is not known yet
            gain = -len(y) / 2 * np.log(max(y @ y - 2 * gain, _LEAST_NOISE * len(y)))
        tried.append((gain - _PENALTY * len(right), splines, weights.reshape(count, -1)))
    return max(tried, key=lambda each: each[0])[1:]


def about(points: Points, splines: Splines, weights: Array) -> Points:
    """The points less a mean."""
    own = splines.in_blocks(points.time, points.variable, points.n_variables)
    return replace(points, value=points.value - own @ weights.ravel())
