"""A sample's outliers and groups, found once and shared by ``discover`` and ``explain``."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from gofcore.base.arrays import Array, digest
from gofcore.base.cache import once
from gofcore.base.errors import InputError, check_count, check_number
from gofcore.data.calendar import label_times
from gofcore.data.containers import as_container
from gofcore.data.sample import Sample
from gofcore.discovery.canonical import project, refitted, residuals_from, sorted_scores
from gofcore.discovery.groups.constants import FEWEST_ROWS, MOST_GROUPS_ASKED
from gofcore.discovery.groups.details import describe_clusters
from gofcore.discovery.groups.periods import switches
from gofcore.discovery.outliers.constants import OUTLIER_SHARE
from gofcore.discovery.outliers.details import Others, Outlier
from gofcore.discovery.outliers.distances import DistanceRatios, outlier_pvalues
from gofcore.discovery.result import Discovery, observed
from gofcore.discovery.scoring import Scorer
from gofcore.discovery.structure import Structure, StructureSearch
from gofcore.montecarlo.options import Options
from gofcore.montecarlo.setup import Setup, score_options
from gofcore.scores.design import Design, design_terms
from gofcore.scores.influence import Driver, gap_warnings
from gofcore.scores.space import with_observed_values
from gofcore.scores.whitened import Scores
from gofcore.wording.cautions import Caution


@dataclass(frozen=True, eq=False)
class Findings:
    scores: Scores  # with the rows sorted by their values
    structure: Structure
    discovery: Discovery  # without components, settings or notes

    def outlier_pvalues_under(self, setup: Setup, distances: DistanceRatios) -> Array:
        """The outliers' p-values, farthest first, under a null in which the order matters."""
        order = np.argsort(self.scores.rows)
        source = setup.on(self.scores.reordered(order)).source(distances.frame[:, order])
        null = self.structure.limits.null_under(setup, source)
        return outlier_pvalues(distances, null)[self.structure.outliers]


def in_given_order(values: Array, scores: Scores, count: int, blank: float = np.nan) -> Array:
    """An entry for each of the ``count`` rows given, from one for each row of the scores."""
    placed = np.full((count, *values.shape[1:]), blank, values.dtype)
    placed[scores.rows] = values
    return placed


def _outliers(data: Sample, scores: Scores, structure: Structure) -> tuple[Outlier, ...]:
    """Each is compared with the others of its own group."""
    pvalues, found = outlier_pvalues(structure.distances, structure.limits.null), {}
    followed = data.followed
    for group in np.unique(structure.groups[structure.outliers]):
        fitted, kept = refitted(scores, structure.clusters == group)
        if kept.all():  # the group could not be fitted alone, so `refitted` took every row
            fitted, kept = structure.rest, structure.kept
        others, residuals = Others(fitted), residuals_from(scores, kept)
        for row in structure.outliers[structure.groups[structure.outliers] == group]:
            odd = others.compare(residuals[row], followed[scores.rows[row]])
            found[row] = Outlier(
                row=int(scores.rows[row]),
                label=scores.data.labels[row],
                outlyingness=float(structure.outlyingness[row]),
                pvalue=float(pvalues[row]),
                distance=float(np.linalg.norm(project(fitted, residuals[row]))),
                kind=odd.kind,
                description=odd.description,
                cells=odd.cells,
                where=odd.where,
                expected=scores.data.matrix[row] - odd.unexpected,
                departure=odd.departure,
                stretch=odd.stretch,
            )
    return tuple(found[row] for row in structure.outliers)


def _without_components(
    data: Sample, options: Options, scores: Scores, structure: Structure
) -> Discovery:
    """The outliers and the groups. The settings and the remarks are left to the caller."""
    n, m = data.matrix.shape
    outliers, rows = _outliers(data, scores, structure), scores.rows
    values, filled = data.matrix.copy(), data.filled.copy()
    if data.at_own_times:  # a row that was left out has no values on the model's grid
        values[:] = np.nan
    values[rows], filled[rows] = with_observed_values(data, scores), scores.data.filled
    far = np.flatnonzero(~structure.kept)
    far = far[np.argsort(-structure.outlyingness[far], kind="stable")]
    clusters = describe_clusters(
        scores.adjusted, scores.data, structure.clusters, structure.stability
    )
    times = label_times(scores.data) if len(clusters) > 1 else None
    changes = [] if times is None else switches(times, structure.clusters)
    return Discovery(
        outlyingness=in_given_order(structure.outlyingness, scores, n),
        outliers=np.sort(rows[structure.outliers]),
        outlier_details=outliers,
        outlier_cut=structure.cut,
        heavy_tails=structure.heavy_tails,
        far_rows=rows[far],
        clusters=in_given_order(structure.clusters, scores, n, -1),
        n_clusters=len(clusters),
        cluster_details=tuple(clusters),
        n_overlapping=structure.n_overlapping,
        switches=tuple(scores.data.labels[row] for row in changes),
        components=(),
        n_components=0,
        scores=np.empty((n, 0)),
        shapes=np.empty((0, m)),
        gaussian=as_container(data.on_grid(values, filled=filled)),
        non_gaussian=as_container(data.on_grid(np.zeros_like(values), filled=filled)),
        rest_pvalue=None,
        _rest_n_null=None,
        _nearest_groups=in_given_order(structure.groups, scores, n, -1),
        _scorer=Scorer.of(data, options.get("adjust"), rows[structure.kept], values),
        _adjusted=in_given_order(scores.adjusted.matrix, scores, n),
    )


class Asked(NamedTuple):
    """What the user set, of all that the evidence would otherwise decide."""

    n_clusters: int | None = None
    outlier_cut: float | None = None

    def checked(self, scores: Scores) -> "Asked":
        count, cut = self
        most = max(1, min(MOST_GROUPS_ASKED, scores.n // FEWEST_ROWS))
        if count is not None and (count := check_count("n_clusters", count)) > most:
            raise InputError(
                f"{count} groups are too many: {scores.n:,} {scores.data.noun}s allow {most} at "
                "most. Ask for fewer, or leave n_clusters out."
            )
        return Asked(count, None if cut is None else check_number("outlier_cut", cut, 0))


def _searched(data: Sample, options: Options, setup: Setup, level: float, asked: Asked) -> Findings:
    scores = sorted_scores(data, setup.scores, score_options(options))
    adjust = options.get("adjust")
    terms = [] if adjust is None or isinstance(adjust, Design) else design_terms(data, adjust)
    adjusted_for = [part.take(scores.rows) for _, parts in terms for part in parts]
    search = StructureSearch(setup.on(scores).independent(), OUTLIER_SHARE * level, adjusted_for)
    structure = search.run(*asked)
    found = _without_components(data, options, scores, structure)
    filled = found.gaussian.filled
    gappy = [Driver(x.row, x.label, 0, 0, filled[x.row]) for x in found.outlier_details]
    warnings = (*setup.scores.warnings, *gap_warnings(gappy))
    if asked.n_clusters not in (None, found.n_clusters):
        warnings += (Caution.FEWER_GROUPS(count=found.n_clusters, asked=asked.n_clusters),)
    if not structure.converged:
        warnings += (Caution.NOT_CONVERGED(fit="The mixture of groups"),)
    found = replace(found, settings=asked._asdict(), warnings=warnings)
    return Findings(scores, structure, found)


def findings_of(
    data: Sample, options: Options, setup: Setup, level: float, asked: Asked
) -> Findings:
    """The findings for the setup of these options. An analysis keeps the latest."""
    chosen = replace(score_options(options), adjust=setup.scores.design)
    key = digest(data, chosen, setup.engine.seed, level, *asked)
    found = once(_searched, data, options, setup, level, asked, key=key, most=1)
    # One design can be given by name or by its values, and new rows must bring it in the same way.
    known = observed(found.discovery).scorer
    scorer = Scorer.of(data, options.get("adjust"), known.kept, known.filled)
    return replace(found, discovery=replace(found.discovery, _scorer=scorer))
