"""The one list of outliers and the one partition of a sample. Neither depends on row order."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.whitening import whitening
from gofcore.discovery.canonical import dither, project, refitted, residuals_from
from gofcore.discovery.groups.constants import (
    FEWEST_ROWS,
    MINOR_CLUMP,
    SMALL_GROUP,
    USUAL_DIMENSION,
)
from gofcore.discovery.groups.search import (
    Grouping,
    Space,
    leading_spaces,
    most_stable,
    pursuit_spaces,
    rows_to_fit,
)
from gofcore.discovery.groups.separation import is_curved
from gofcore.discovery.outliers.constants import MANY_OUTLIERS, SURELY_A_GROUP
from gofcore.discovery.outliers.distances import DistanceRatios, GaussianLimits, lone_rows
from gofcore.discovery.outliers.naming import name_outliers
from gofcore.discovery.outliers.peeling import peel
from gofcore.montecarlo.setup import Setup
from gofcore.scores.whitened import Scores


def _within_groups(z: Array, groups: Array, fitted: Array, own_shapes: bool) -> Array:
    """The frame of the rows, each centred and scaled by the ``fitted`` rows of its group.

    With ``own_shapes``, each group is whitened by its own covariance, shrunk to the pooled one.
    """
    k, members = z.shape[1], [groups == group for group in np.unique(groups)]
    centred = z.copy()
    for rows in members:
        centred[rows] -= z[rows & fitted].mean(axis=0)
    centred = centred @ whitening(centred[fitted].T).mixing.T
    for rows in members:
        centred[rows] /= np.sqrt(np.median((centred[rows] ** 2).mean(axis=1))) + 1e-9
        if own_shapes:
            own = centred[rows & fitted]
            sizes, axes = np.linalg.eigh((own.T @ own + k * np.eye(k)) / (len(own) + k))
            centred[rows] = centred[rows] @ (axes / np.sqrt(sizes)) @ axes.T
    return whitening(centred.T).frame


@dataclass(frozen=True, eq=False)
class Structure:
    """What was found. Arrays have an entry for each row of the sorted scores."""

    limits: GaussianLimits
    distances: DistanceRatios  # within groups, if there are any
    overall: DistanceRatios  # from one fit to the whole sample
    outlyingness: Array
    outliers: Array  # farthest first
    n_unnamed: int  # further rows beyond chance, if the tail goes on
    clump_sizes: tuple[int, ...]  # of the outliers that lie together
    groups: Array  # each row's nearest, outliers included
    stability: list[float | None]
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

    def __init__(self, setup: Setup, outlier_level: float) -> None:
        self.setup, self.scores = setup, setup.scores
        self.seed = np.random.SeedSequence(setup.engine.seed, spawn_key=(5,))
        self.rng = np.random.default_rng(self.seed)
        self.noise = dither(self.scores.data.matrix, self.rng)
        self.copies = np.unique(
            (self.scores.centred / self.scores.scales).round(10), axis=0, return_inverse=True
        )[1].ravel()
        self.limits = GaussianLimits(setup, outlier_level)
        self.peeled = np.isin(np.arange(self.scores.n), peel(self.scores, outlier_level))
        # Under a design, a gross outlier would drag the residuals of its whole level along.
        self.residuals = residuals_from(self.scores, ~self.peeled) + self.noise
        self.frame = whitening(project(self.scores, self.residuals).T).frame
        self.one_group = np.zeros(self.scores.n, int)
        self.overall = self._distances(self.frame, self.one_group)

    def _distances(self, frame: Array, groups: Array) -> DistanceRatios:
        basis = self.scores.design_basis
        freedom = 1.0 if basis is None else np.maximum(1 - (basis**2).sum(axis=1)[:, None], 1e-3)
        return self.limits.ratios(frame, self.residuals / np.sqrt(freedom), groups)

    def _score(self, distances: DistanceRatios) -> Array:
        """The outlyingness, equal for equal rows although their dither differs."""
        return (np.bincount(self.copies, distances.score) / np.bincount(self.copies))[self.copies]

    def _named(self, distances: DistanceRatios) -> Array:
        """A mask of the rows to name."""
        rows = name_outliers(self._score(distances), float(np.median(self.limits.null)))
        return np.isin(np.arange(self.scores.n), rows)

    def _without(self, left_out: Array) -> tuple[Scores, Array, Array]:
        """Scores fitted without some rows, the mask of the others, and all rows' residuals."""
        scores, kept = refitted(self.scores, ~left_out)
        return scores, kept, residuals_from(self.scores, kept) + self.noise

    def _hidden_spaces(self, usable: Array) -> Iterator[Space]:
        """The direction from the bulk to the far rows; then those that pursuit finds."""
        far = usable & (self.overall.robust > 1)
        if far.sum() >= FEWEST_ROWS:
            direction = np.linalg.lstsq(self.frame.T[usable], (far - far.mean())[usable])[0]
            yield Space(self.frame.T, direction / np.linalg.norm(direction), searched=False)
        rest, _, residuals = self._without(self.peeled | self._named(self.overall))
        yield from pursuit_spaces(self.setup.on(rest), residuals)

    def _grouping(self, count: int | None) -> Grouping | None:
        """The best partition of the leading scores or, if they show none, of a hidden direction."""
        # A row that is far out and alone among the leading scores would bend them.
        alone = lone_rows(self.frame[:USUAL_DIMENSION], self.limits.level)
        scores, usable, residuals = self._without(alone)
        rows = rows_to_fit(usable, self.rng)
        tried = [
            Grouping.by_evidence(space, rows, self.seed)
            for space in leading_spaces(scores, residuals)
        ]
        best = most_stable([each for each in tried if each.partition.count == count] or tried)
        # A curved cloud shows false valleys along some single direction.
        if best is None and not is_curved(tried[0].space.x[rows]):
            # Half the rows may be too few for pursuit, so these need not be stable.
            spaces = (space for space in self._hidden_spaces(usable) if space.has_valley(rows))
            hidden = (Grouping.by_evidence(space, rows, self.seed) for space in spaces)
            best = next((each for each in hidden if each.partition.count > 1), None)
        return best if count is None else (best or tried[0]).into(count)

    def _groups(self, grouping: Grouping, dissolve: bool) -> tuple[Array, Array]:
        """Each row's group; and its small far clump, which is no group, or else -1."""
        first_copy = np.unique(self.copies, return_index=True)[1][self.copies]
        x = grouping.space.x[first_copy]
        labels = grouping.partition.labels(x)
        sizes = np.bincount(labels)
        far = np.bincount(labels, self.overall.score > 1) > sizes / 2
        too_small = sizes < min(SURELY_A_GROUP, MINOR_CLUMP * sizes.max())
        dissolved = np.flatnonzero(dissolve & far & too_small)
        in_clump = np.isin(labels, dissolved) & np.isin(np.arange(len(x)), grouping.rows)
        return grouping.partition.labels(x, [-1, *dissolved]), np.where(in_clump, labels, -1)

    def _frame_within(self, groups: Array, in_clump: Array) -> Array:
        """The frame within groups, whose shapes are fitted without their far rows."""

        def frame(fitted: Array, own_shapes: bool) -> Array:
            fitted = fitted | ~np.isin(groups, groups[fitted])
            return _within_groups(self.frame.T, groups, fitted, own_shapes)

        alone = self.overall.held_out > 1
        if alone.any():  # in a wide group they may not be far at all
            alone &= self._distances(frame(~in_clump, False), groups).held_out > 1
        return frame(~in_clump & ~alone, True)

    def _set_aside(self, named: Array, groups: Array, clumps: Array) -> Array:
        """A mask of the rows to leave out of the search for components."""
        # Peeling knows nothing of groups, and must not take a whole one.
        would_vanish = np.bincount(groups, ~self.peeled) < FEWEST_ROWS
        # Many scattered outliers are a tail, without which the components would be distorted.
        outliers = (
            named if named.mean() <= MANY_OUTLIERS / 2 else named & (self.peeled | (clumps >= 0))
        )
        return outliers | (self.peeled & ~would_vanish[groups])

    def run(self, n_clusters: int | None) -> Structure:
        """The structure, with so many groups or as many as the evidence shows."""
        groups, clumps = self.one_group, self.one_group - 1
        grouping = None if n_clusters == 1 else self._grouping(n_clusters)
        if grouping is not None:
            groups, clumps = self._groups(grouping, dissolve=n_clusters is None)
        distances, several = self.overall, np.ptp(groups) > 0
        if several:
            distances = self._distances(self._frame_within(groups, clumps >= 0), groups)
        score = self._score(distances)
        named = self._named(distances) | ((clumps >= 0) & (score > 1))
        named &= np.isin(groups, groups[~named])  # no group is all outliers
        rest, kept, _ = self._without(self._set_aside(named, groups, clumps))

        sizes = np.bincount(groups[~named])
        by_size = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]
        in_small_group = (sizes < SMALL_GROUP * len(groups))[groups]
        outlyingness = np.maximum(score, in_small_group * self._score(self.overall))
        farthest_first = np.argsort(-outlyingness, kind="stable")
        return Structure(
            limits=self.limits,
            overall=self.overall,
            distances=distances,
            outlyingness=outlyingness,
            outliers=farthest_first[named[farthest_first]],
            n_unnamed=int(np.count_nonzero(score[~named] > 1)),
            clump_sizes=tuple(np.unique_counts(clumps[named & (clumps >= 0)]).counts.tolist()),
            groups=np.argsort(-sizes, kind="stable").argsort()[groups],
            stability=[grouping.stability[j] for j in by_size] if grouping and several else [None],
            converged=not (grouping and several) or grouping.partition.mixture.converged,
            noise=self.noise,
            rest=rest,
            kept=kept,
        )
