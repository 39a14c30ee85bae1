"""Distances within and outside principal components, calibrated on held-out folds (Vovk, 2015)."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gofcore.base.arrays import Array
from gofcore.data.axes import Axis
from gofcore.montecarlo import Progress

FOLDS, KEPT_VARIANCE, ROWS_A_COMPONENT = 10, 0.999, 4
_MAIN_VARIANCE = 0.95
_ROUNDING = 1e-10  # of the total variance
_MOST_RATIOS = 2**22  # at a time


class Projected(NamedTuple):
    """Scaled rows with 0 in their gaps, their squared lengths, and their scores."""

    rows: Array
    squares: Array
    scores: Array


@dataclass(frozen=True, eq=False)
class Subspace:
    """The principal components of some rows: k leading ones, and those to damp in the residual."""

    mean: Array
    factors: Array  # that make the columns comparable; 0 for one that is left out
    axes: Array  # orthonormal rows
    variances: Array
    total: float
    k: int
    sums: Array  # k x 2: weights for Hotelling's T² in the largest few, and in all k
    noise: float  # the mean variance of a direction outside the leading ones

    @classmethod
    def of(cls, values: Array, axis: Axis, used: Array, k: int | None = None) -> "Subspace":
        """By default with as many as hold 99.9% of the variance."""
        n, mean = len(values), values[0] + (values - values[0]).mean(axis=0)
        scales = axis.scales(values - mean)
        factors = used * np.sqrt(axis.weights) / np.where(scales > 0, scales, 1)
        x = (values - mean) * factors
        wide = x.shape[1] > n
        sizes, vectors = np.linalg.eigh(x @ x.T if wide else x.T @ x)
        sizes, vectors, total = sizes[::-1], vectors[:, ::-1], float(sizes.sum()) or 1.0
        k = k or 1 + int(np.count_nonzero(sizes.cumsum() < KEPT_VARIANCE * total))
        most = min(max(1, n // ROWS_A_COMPONENT), int(np.count_nonzero(sizes > _ROUNDING * total)))
        k = min(k, most)
        noise = max(sizes[k:].sum() / max(1, used.sum() - k), _ROUNDING * total)
        count = min(most, k + int(np.count_nonzero(sizes[k:] > noise)))
        sizes, vectors = sizes[:count], vectors[:, :count]
        axes = (vectors / np.sqrt(sizes)).T @ x if wide else vectors.T
        few = 1 + np.count_nonzero(sizes[:k].cumsum() < _MAIN_VARIANCE * total)
        sums = np.c_[np.arange(k) < few, np.ones(k)]
        own = (x @ axes[:k].T) ** 2 / (sizes[:k] / n) @ sums
        sums /= np.maximum(np.quantile(own, 0.95, axis=0), _ROUNDING)
        axes = np.ascontiguousarray(axes)
        return cls(mean, factors, axes, sizes / n, total / n, k, sums, noise / n)

    def project(self, values: Array) -> Projected:
        rows = np.nan_to_num((values - self.mean) * self.factors).clip(-1e100, 1e100)
        return Projected(rows, np.einsum("ij,ij->i", rows, rows), rows @ self.axes.T)

    def _seen(self, x: Projected, gaps: Array) -> tuple[Array, Array]:
        """The scores and the squared residuals, from the columns other than ``gaps``.

        The scores are the conditional means of probabilistic PCA (Tipping and Bishop, 1999).
        """
        if not gaps.size:
            return x.scores, x.squares - (x.scores**2).sum(axis=1)
        hidden, unseen = x.rows[:, gaps], self.axes[:, gaps]
        products, overlap = x.scores - hidden @ unseen.T, np.eye(len(unseen)) - unseen @ unseen.T
        z = np.linalg.solve(overlap + np.diag(self.noise / self.variances), products.T).T
        squares = x.squares - (hidden**2).sum(axis=1)
        return z, squares - (z * (2 * products - z @ overlap)).sum(axis=1)

    def distances(self, x: Projected, gaps: Array) -> Array:
        """2 x n: the roots of Hotelling's T² and of the squared residual Q.

        T² is the larger of two, each over its usual limit: many small components would drown a
        shift in the main ones. In Q no direction counts for more than the average, or a few would
        drown all the others.
        """
        z, residual = self._seen(x, gaps)
        leading, further = np.split(z**2 / self.variances, [self.k], axis=1)
        residual = residual + self.noise * further.sum(axis=1)
        residual = np.where(residual > _ROUNDING * (self.total + x.squares), residual, 0)
        return np.sqrt([(leading @ self.sums).max(axis=1), residual / self.total])

    def fitted(self, row: Array) -> Array:
        """What the components make of one row, also in its gaps."""
        z, _ = self._seen(self.project(row[None]), np.flatnonzero(np.isnan(row)))
        return self.mean + z[0] @ self.axes / np.where(self.factors > 0, self.factors, 1)

    def filled(self, row: Array) -> Array:
        missing = np.isnan(row)
        return np.where(missing, self.fitted(row), row) if missing.any() else row


def _patterns(values: Array) -> Iterator[tuple[Array, Array]]:
    """Each set of missing columns, with the rows that have it."""
    rows: dict[bytes, list[int]] = {}
    for row, missing in enumerate(np.isnan(values)):
        rows.setdefault(missing.tobytes(), []).append(row)
    return ((np.flatnonzero(np.frombuffer(x, bool)), np.array(own)) for x, own in rows.items())


class Comparison(NamedTuple):
    """For the distance within and the one outside, an entry for each new row."""

    pvalues: Array
    ratios: Array  # the distance over its limit


class Calibration:
    """A reference's components, and those of each nine tenths of it."""

    def __init__(self, values: Array, axis: Axis, used: Array, progress: Progress | None) -> None:
        self.values, self.axis, self.used, self.n = values, axis, used, len(values)
        self.whole = Subspace.of(values, axis, used)
        # The folds are random, but do not depend on the order of the rows or the columns.
        by_size = np.argsort(self.whole.project(values).squares, kind="stable")
        shuffled = by_size[np.random.default_rng(0).permutation(self.n)]
        self.folds = np.array_split(shuffled, min(FOLDS, self.n))
        self.fits: list[tuple[Subspace, Projected]] = []
        for number, rows in enumerate(self.folds, 1):
            fit = self.fit_without(rows)
            self.fits.append((fit, fit.project(values[rows])))
            if progress:
                progress(number, len(self.folds))
        self.k = max(fit.k for fit, _ in self.fits)
        self.n_distances = 1 if self.k == used.sum() else 2

    def fit_without(self, rows: Array) -> Subspace:
        rest = np.delete(self.values, rows, axis=0)
        return Subspace.of(rest, self.axis, self.used, self.whole.k)

    @property
    def smallest_pvalue(self) -> float:
        return self.n_distances / (self.n + 1)

    def held_out(self, gaps: Array) -> Array:
        """2 x n: the reference's own distances without these columns, fold after fold."""
        return np.hstack([fit.distances(own, gaps) for fit, own in self.fits])

    def some_residuals(self) -> Array:
        """Of some held-out rows, for a picture. A row's own fit would leave too little of it."""
        pairs = zip(self.fits, self.folds, strict=True)
        return np.array(
            [x - fit.fitted(x) for (fit, _), rows in pairs for x in self.values[rows[:8]]]
        )

    def compare(self, new: Array, level: float) -> Comparison:
        """A row with gaps is compared with the reference's rows with the same gaps.

        A ratio passes 1 just when its p-value times ``n_distances`` is within the level.
        """
        pvalues, ratios = np.ones((2, len(new))), np.zeros((2, len(new)))
        rank = max(0, int(level / self.smallest_pvalue + 1e-9) - 1)
        fold = np.repeat(np.arange(len(self.folds)), [len(rows) for rows in self.folds])
        for gaps, alike in _patterns(new):
            known = np.maximum(self.held_out(gaps), np.sqrt(_ROUNDING))[:, None]
            size = len(alike) * max(self.n, new.shape[1])
            for rows in np.array_split(alike, min(len(alike), 1 + size // _MOST_RATIOS)):
                own = [fit.distances(fit.project(new[rows]), gaps) for fit, _ in self.fits]
                each = np.stack(own, axis=2)[:, :, fold] / known
                pvalues[:, rows] = (1 + (each <= 1 + 1e-9).sum(axis=2)) / (1 + self.n)
                ratios[:, rows] = np.partition(each, rank, axis=2)[:, :, rank]
        return Comparison(pvalues[: self.n_distances], ratios[: self.n_distances])
