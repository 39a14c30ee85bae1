"""The one list of outliers and the one partition of a sample. Neither depends on row order."""

from dataclasses import dataclass, replace

import numpy as np

from gofcore.base.arrays import Array, evenly_picked
from gofcore.base.errors import InputError
from gofcore.base.whitening import whitening
from gofcore.discovery.canonical import dither, project, refitted, residuals_from, unwhitened
from gofcore.discovery.groups.constants import (
    FEWEST_ROWS,
    MINOR_CLUSTER,
    MOST_FITTED_ROWS,
    SMALL_GROUP,
)
from gofcore.discovery.groups.search import (
    Grouping,
    finest_stable,
    leading_spaces,
    pursuit_spaces,
)
from gofcore.discovery.groups.separation import is_curved
from gofcore.discovery.outliers.constants import MANY_OUTLIERS, SURELY_A_GROUP
from gofcore.discovery.outliers.distances import DistanceRatios, GaussianLimits
from gofcore.discovery.outliers.peeling import peel
from gofcore.discovery.outliers.ranking import neighbour_distances, ranking
from gofcore.discovery.spread import spread_by, unequal_spreads
from gofcore.montecarlo.engine import MonteCarlo
from gofcore.montecarlo.setup import Setup
from gofcore.scores.design import Variable
from gofcore.scores.whitened import Scores


def _within_groups(z: Array, groups: Array) -> Array:
    """The frame of the rows, each centred and scaled by the medians of its own group."""
    centred, members = z.copy(), [groups == group for group in np.unique(groups)]
    for rows in members:
        centred[rows] -= np.median(z[rows], axis=0)
    centred = centred @ whitening(centred.T).mixing.T
    for rows in members:
        centred[rows] /= np.sqrt(np.median((centred[rows] ** 2).mean(axis=1))) + 1e-9
    return whitening(centred.T).frame


@dataclass(frozen=True, eq=False)
class Structure:
    """What was found. Arrays have an entry for each row of the sorted scores."""

    limits: GaussianLimits
    distances: DistanceRatios  # within groups, if there are any
    overall: DistanceRatios  # from one fit to the whole sample
    outlyingness: Array
    cut: float
    outliers: Array  # farthest first
    heavy_tails: bool
    groups: Array  # each row's nearest, outliers included
    stability: list[float | None]
    n_overlapping: int  # groups that a mixture prefers, where no valley parts any
    converged: bool  # the mixture behind the groups, if there are any
    noise: Array  # the dither of discrete columns
    rest: Scores  # fitted without the far rows
    kept: Array  # a mask of the rows of ``rest``

    @property
    def clusters(self) -> Array:
        """Each row's group, or -1 for an outlier."""
        return np.where(np.isin(np.arange(len(self.groups)), self.outliers), -1, self.groups)


class StructureSearch:
    """Finds a `Structure` in sorted scores, whose rows the setup takes as independent."""

    def __init__(self, setup: Setup, outlier_level: float, adjusted_for: list[Variable]) -> None:
        # The limits serve as a table of critical values, and the dither as a way to break ties.
        # Neither is the user's Monte Carlo error, so neither follows their seed.
        engine = setup.engine
        setup = replace(
            setup, engine=MonteCarlo(engine.n_null, 0, engine.progress, engine.executor)
        )
        self.setup, self.scores = setup, setup.scores
        ties = np.random.default_rng(np.random.SeedSequence(0, spawn_key=(5,)))
        self.noise = dither(self.scores.data.matrix, ties)
        self.copies = np.unique(
            (self.scores.centred / self.scores.scales).round(10), axis=0, return_inverse=True
        )[1].ravel()
        self.limits = GaussianLimits(setup, outlier_level)
        self.peeled = np.isin(np.arange(self.scores.n), peel(self.scores, outlier_level))
        # Under a design, a gross outlier would drag the residuals of its whole level along.
        self.residuals = residuals_from(self.scores, ~self.peeled) + self.noise
        self.frame = whitening(project(self.scores, self.residuals).T).frame
        basis = self.scores.design_basis
        self.leverages = np.zeros(self.scores.n) if basis is None else (basis**2).sum(axis=1)
        if spreads := unequal_spreads(
            spread_by(x, self.frame, self.leverages) for x in adjusted_for
        ):
            self.residuals /= spreads[0].scales[:, None]  # or a wide level would be all outliers
            self.frame = whitening(project(self.scores, self.residuals).T).frame
        self.one_group = np.zeros(self.scores.n, int)
        self.overall = self._distances(self.frame, self.one_group)

    def _distances(self, frame: Array, groups: Array) -> DistanceRatios:
        freedom = np.maximum(1 - self.leverages[:, None], 1e-3)
        return self.limits.ratios(frame, self.residuals / np.sqrt(freedom), groups)

    def _alike_for_copies(self, values: Array) -> Array:
        """Equal for equal rows, although their dither differs."""
        return (np.bincount(self.copies, values) / np.bincount(self.copies))[self.copies]

    def _without(self, left_out: Array) -> tuple[Scores, Array, Array]:
        """Scores fitted without some rows, the mask of the others, and all rows' residuals."""
        scores, kept = refitted(self.scores, ~left_out)
        return scores, kept, residuals_from(self.scores, kept) + self.noise

    def _grouping(self, count: int | None) -> Grouping:
        """The best partition of the leading scores or, if they show none, of a hidden direction."""
        rows = evenly_picked(self.scores.n, MOST_FITTED_ROWS)
        spaces = leading_spaces(self.scores, self.residuals)
        tried = [Grouping.by_evidence(space, rows) for space in spaces]
        best = finest_stable([each for each in tried if each.partition.count == count] or tried)
        # A curved cloud shows false valleys along some single direction.
        if best is None and not is_curved(tried[0].space.x[rows]):
            # Half the rows may be too few for pursuit, so these need not be stable.
            rest, _, residuals = self._without(self.peeled)
            found = pursuit_spaces(self.setup.on(rest), residuals)
            hidden = (
                Grouping.by_evidence(space, rows) for space in found if space.has_valley(rows)
            )
            best = next((each for each in hidden if each.partition.count > 1), None)
        if count is not None:
            return (best or tried[0]).into(count)
        return best or tried[0].as_one()

    def _groups(self, grouping: Grouping, dissolve: bool) -> tuple[Array, Array]:
        """Each row's group; and a mask of the small far clusters, which are outliers instead."""
        first_copy = np.unique(self.copies, return_index=True)[1][self.copies]
        x = grouping.space.x[first_copy]
        labels = grouping.partition.labels(x)
        sizes = np.bincount(labels)
        far = np.bincount(labels, self.overall.score > 1) > sizes / 2
        too_small = sizes < min(SURELY_A_GROUP, MINOR_CLUSTER * sizes.max())
        dissolved = np.flatnonzero(dissolve & far & too_small)
        return grouping.partition.labels(x, [-1, *dissolved]), np.isin(labels, dissolved)

    def _set_aside(self, named: Array, groups: Array, dissolved: Array) -> Array:
        """A mask of the rows to leave out of the search for components."""
        # Peeling knows nothing of groups, and must not take a whole one.
        would_vanish = np.bincount(groups, ~self.peeled) < FEWEST_ROWS
        # Many scattered outliers are a tail, without which the components would be distorted.
        outliers = named if named.mean() <= MANY_OUTLIERS else named & (self.peeled | dissolved)
        return outliers | (self.peeled & ~would_vanish[groups])

    def run(self, n_clusters: int | None, cut: float | None) -> Structure:
        """The structure, with so many groups and this cut, or as the evidence decides."""
        groups, dissolved = self.one_group, self.one_group > 0
        grouping = None if n_clusters == 1 else self._grouping(n_clusters)
        if grouping is not None:
            groups, dissolved = self._groups(grouping, dissolve=n_clusters is None)
        several = grouping is not None and np.ptp(groups) > 0
        distances = self.overall
        if several:
            distances = self._distances(_within_groups(self.frame.T, groups), groups)
        neighbours = neighbour_distances(unwhitened(self.scores, self.residuals))
        measures = self.overall.score, distances.score, neighbours
        overall, within, neighbours = map(self._alike_for_copies, measures)
        score, usual_cut = ranking(within, neighbours)
        cut = usual_cut if cut is None else cut
        named = score > cut
        if named.mean() > 0.5:
            raise InputError(
                f"An outlier cut of {cut:g} would make over half of the sample outliers. "
                f"Set it to {np.ceil(100 * np.median(score)) / 100:g} or more."
            )
        named &= np.isin(groups, groups[~named])  # no group is all outliers
        rest, kept, _ = self._without(self._set_aside(named, groups, dissolved))

        sizes = np.bincount(groups[~named])
        by_size = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]
        in_small_group = (np.bincount(groups) < SMALL_GROUP * len(groups))[groups]
        outlyingness = np.maximum(score, in_small_group * ranking(overall, neighbours)[0])
        farthest_first = np.argsort(-outlyingness, kind="stable")
        unparted = grouping is not None and not several and n_clusters is None
        return Structure(
            limits=self.limits,
            overall=self.overall,
            distances=distances,
            outlyingness=outlyingness,
            cut=cut,
            outliers=farthest_first[named[farthest_first]],
            heavy_tails=bool(np.mean((within > 1) & (score <= usual_cut)) > MANY_OUTLIERS),
            groups=np.argsort(-sizes, kind="stable").argsort()[groups],
            stability=[grouping.stability[j] for j in by_size] if grouping and several else [None],
            n_overlapping=grouping.n_overlapping(~named) if grouping and unparted else 0,
            converged=not (grouping and several) or grouping.partition.mixture.converged,
            noise=self.noise,
            rest=rest,
            kept=kept,
        )
