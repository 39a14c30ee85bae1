"""From curves at their own times to whole ones: drawn for the tests, and fitted for pictures.

Interpolation, or a fitted curve, has an error whose size depends on where the curve's times fell,
and such a mixture is not Gaussian. A draw from each curve's posterior law has no such mark.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from gofcore.base.arrays import Array, digest
from gofcore.base.cache import once
from gofcore.base.errors import InputError
from gofcore.base.jit import one_blas_thread
from gofcore.data.axes import FEWEST_SEEN
from gofcore.data.sample import Sample
from gofcore.scores.mixed_model import Fit, Points, Splines, about, best_fit, best_mean, first_fit
from gofcore.wording.cautions import Caution

_REVEALED, MOST_SCORES = 0.25, 5
_MOST_MODELS = 16  # kept, for a picture has one for each variable
_CHANCE = 0.001  # that a sample from the model has a reading called wild


def _points(curves: Sample, design: Array) -> tuple[Points, Array, int]:
    """The points, with the curves in an order of their own; each row's place in it; and a seed.

    Neither the order of the rows, nor a unit, nor a logarithm changes the order or the seed.
    """
    from scipy.stats import rankdata

    folded, n = curves.folded, len(curves)
    row, variable, column = np.nonzero(~np.isnan(folded))
    value, ranks = folded[row, variable, column], np.empty(len(row))
    time = (curves.times[row, column] - curves.axis.points[0]) / np.ptp(curves.axis.points)
    for j, (one, _) in enumerate(curves.variables):
        if len(np.unique(value[variable == j])) < FEWEST_SEEN:
            raise InputError(
                f"{one.axis.y_label} has fewer than {FEWEST_SEEN} different values, too few for a "
                "model of curves. Choose another variable."
            )
        ranks[variable == j] = rankdata(value[variable == j])
    if np.bincount(row * curves.axis.n_units + variable).max() < 2:
        raise InputError(
            "Every curve was seen only once, so a curve cannot be told from its noise. Read the "
            "file as a table, and allow for the time."
        )
    keys = [np.bincount(row, each, n) for each in (ranks * column, ranks, rankdata(time))]
    order = np.lexsort(keys)
    place = np.argsort(order)
    at = np.lexsort([column, variable, place[row]])
    known = np.column_stack([np.ones(n), np.sqrt(n) * design[order]])
    points = Points(place[row][at], variable[at], time[at], value[at], known, curves.axis.n_units)
    return points, place, int(digest(ranks[at])[:8], 16)


@dataclass(frozen=True, eq=False)
class CurveModel:
    """A mixed model fitted to some curves."""

    curves: Sample
    points: Points  # standardised
    place: Array  # of each row among the model's curves
    seed: int
    centre: Array
    unit: Array
    mean: tuple[Splines, Array]
    fit: Fit

    @classmethod
    def of(cls, curves: Sample, design: Array) -> "CurveModel":
        """``design`` has orthonormal columns that span the mean structure beside the constant."""
        given, place, seed = _points(curves, design)
        own = [given.value[given.variable == j] for j in range(given.n_variables)]
        centre, unit = np.array([(x.mean(), x.std()) for x in own]).T
        value = (given.value - centre[given.variable]) / unit[given.variable]
        points = replace(given, value=value)
        with one_blas_thread():
            rough = first_fit(about(points, *best_mean(points, None)))
            mean = best_mean(points, rough)
            fit = best_fit(about(points, *mean))
        return cls(curves, points, place, seed, centre, unit, mean, fit)

    @property
    def revealed(self) -> Array:
        """For each score that is worth testing, the share of its variance that the points show."""
        shares = self.fit.reliability[0]
        return shares[: int(np.clip(np.count_nonzero(shares >= _REVEALED), 1, MOST_SCORES))]

    def _on(self, grid: Array, factors: Array) -> Array:
        """The matrix of the curves that have these factors."""
        time, fit = (grid - self.curves.axis.points[0]) / np.ptp(self.curves.axis.points), self.fit
        both = np.concatenate([fit.effects, fit.loadings], axis=2)
        functions = fit.splines.at(time).toarray() @ both * self.unit[:, None, None]
        mean = (self.mean[0].at(time) @ self.mean[1].T * self.unit + self.centre).T.ravel()
        weights = np.hstack([self.points.known, factors])[self.place]
        return mean + weights @ functions.reshape(-1, weights.shape[1]).T

    def expected(self, grid: Array) -> Array:
        """Each curve's posterior mean."""
        return self._on(grid, self.fit.means)

    def drawn(self, grid: Array, seed: int = 0) -> Array:
        """A draw from each curve's posterior law, in the directions that are revealed."""
        fit = self.fit
        axes = fit.reliability[1][:, : len(self.revealed)]
        moved = fit.loadings.reshape(-1, len(axes)) @ axes
        axes = axes * np.sign(moved[np.abs(moved).argmax(axis=0), range(axes.shape[1])])
        roots = np.linalg.cholesky(axes.T @ fit.covariances @ axes)
        noise = np.random.default_rng([self.seed, seed]).standard_normal((*roots.shape[:2], 1))
        return self._on(grid, (fit.means @ axes + (roots @ noise)[..., 0]) @ axes.T)

    @property
    def wild_readings(self) -> list[str]:
        """A warning about single values far from what the rest of their curve predicts, if any."""
        points, fit = about(self.points, *self.mean), self.fit
        splines = fit.splines.in_blocks(points.time, points.variable, points.n_variables)
        effects, loadings = (
            splines @ x.reshape(splines.shape[1], -1) for x in (fit.effects, fit.loadings)
        )
        own = (effects * points.known[points.curve]).sum(axis=1) + (
            loadings * fit.means[points.curve]
        ).sum(axis=1)
        unsure = np.einsum("ni,nij,nj->n", loadings, fit.covariances[points.curve], loadings)
        free = np.maximum(fit.noise[points.variable] - unsure, 1e-12)
        sizes = np.abs(points.value - own) / np.sqrt(free)
        wild = np.flatnonzero(sizes > -ndtri(_CHANCE / 2 / len(sizes)))
        wild = wild[np.argsort(-sizes[wild])]
        worst = wild[np.sort(np.unique(points.curve[wild], return_index=True)[1])]
        rows, grid = np.argsort(self.place)[points.curve[worst]], self.curves.axis.points
        times = grid[0] + np.ptp(grid) * points.time[worst]
        pairs = zip(rows, times, strict=True)
        named = [f"{self.curves.labels[row]} at {t:.4g}" for row, t in pairs]
        return [Caution.WILD_READINGS(readings=named)] if named else []

    @property
    def description(self) -> str:
        """What was done, and how much the sample can show."""
        shares = [f"{share:.0%}" for share in np.minimum(self.revealed, 0.99)]
        return Caution.MODELLED(splines=len(self.fit.splines), scores=len(shares), shares=shares)


def fitted_model(curves: Sample, design: Array) -> CurveModel:
    return once(CurveModel.of, curves, design, most=_MOST_MODELS)


def fitted_curves(curves: Sample) -> Sample:
    """Each curve's best guess, on the grid. It is for pictures only."""
    model = fitted_model(curves, np.empty((len(curves), 0)))
    return curves.on_grid(model.expected(curves.axis.points))
