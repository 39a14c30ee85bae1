"""``discover``: the outliers and the groups, then the components of the rest."""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from typing import Unpack

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import check_level
from gofcore.base.jit import one_blas_thread
from gofcore.data.containers import analysed_sample, as_container
from gofcore.data.sample import Sample
from gofcore.data.selection import name_rows
from gofcore.discovery.canonical import residuals_from
from gofcore.discovery.components.constants import FAR_SCORE, MOST_COMPONENTS, MOST_LEADING
from gofcore.discovery.components.deflation import DeflationStep, steps_from
from gofcore.discovery.components.details import lined_up_with, stability
from gofcore.discovery.effects import effect_of
from gofcore.discovery.findings import Asked, Findings, findings_of, in_given_order
from gofcore.discovery.outliers.constants import OUTLIER_SHARE
from gofcore.discovery.result import DiscoveredComponent, Discovery, observed
from gofcore.discovery.variables import takes_several_variables
from gofcore.montecarlo.deflation import StoppingRule
from gofcore.montecarlo.options import Options, with_shared_options
from gofcore.montecarlo.setup import Setup, set_up
from gofcore.pursuit.valleys import cluster_boundaries, kind_of
from gofcore.wording.discoveries import Effect, Found
from gofcore.wording.phrases import capitalised


def _under_dependence(
    found: Discovery, setup: Setup, findings: Findings, first: DeflationStep
) -> Discovery:
    """The same findings, with p-values and caveats from a null in which rows are dependent.

    ``first`` is the first step of the pursuit.
    """
    level, details, doubted = found.settings["level"], found.outlier_details, list[str]()
    groups, distances = found.clusters[first.rest.rows], findings.structure.distances
    if found.n_clusters > 1 and max(first.pvalue, first.pvalue_of_groups(groups)) > level:
        doubted, distances = [Found.SUCH_GROUPS()], findings.structure.overall
    if details:
        pairs = zip(details, findings.outlier_pvalues_under(setup, distances), strict=True)
        details = tuple(replace(each, pvalue=float(pvalue)) for each, pvalue in pairs)
        if unsure := [each.row for each in details if each.pvalue > level]:
            some = name_rows(
                analysed_sample(found), unsure if len(unsure) < len(details) else (), 3
            )
            doubted.append(Found.SUCH_OUTLIERS(names=some))
    known, dependence = setup.choice.order_is_known, setup.choice.allows_for
    caveat = Found.BY_DEPENDENCE(known=known, dependence=dependence, doubted=" and ".join(doubted))
    return replace(
        found, outlier_details=details, caveats=(capitalised(caveat),) if doubted else ()
    )


def _component(
    step: DeflationStep, scores: Array, dither: Array, found: Discovery
) -> DiscoveredComponent:
    """``scores`` and ``dither`` have an entry for each of the rows that were given."""
    rest, y = step.rest, step.rest.z @ step.v
    # Valleys count as clusters only in a sample that has groups.
    boundaries = cluster_boundaries(y + dither[rest.rows]) if found.n_clusters > 1 else ()
    clusters = np.where(found.clusters < 0, -1, np.searchsorted(boundaries, scores))
    kind, description = kind_of(scores[clusters >= 0] if boundaries else y, boundaries)
    reach = np.abs(np.nan_to_num(scores)) * (kind in ("skewness", "heavy tails"))
    reach[found.outliers] = 0
    farthest = [row for row in np.argsort(-reach)[: MOST_LEADING + 1] if reach[row] > FAR_SCORE]
    shape = rest.shapes(y)
    effect = effect_of(rest.data, shape, rest.centred.std(axis=0))
    leading = farthest if len(farthest) <= MOST_LEADING else []
    return DiscoveredComponent(
        kind=kind,
        effect=Effect.JOINT(effect=effect) if takes_several_variables(rest, y) else effect,
        description=description,
        shape=shape,
        direction=rest.direction(step.v),
        scores=scores,
        variance_share=float(rest.variance_share(shape)),
        pvalue=step.pvalue,
        n_null=step.n_null,
        k=step.dimension,
        stability=stability(rest, step.v, found.settings["rng"]),
        boundaries=boundaries,
        clusters=clusters if boundaries else None,
        led_by=name_rows(analysed_sample(found), leading),
        _fitted_scores=y,
        lines_up_with=lined_up_with(rest.data, y),
    )


def _extended(found: Discovery, step: DeflationStep, residuals: Array, noise: Array) -> Discovery:
    """With this step's component added."""
    weights, scorer = step.v @ step.rest.filters * step.rest.weights, observed(found).scorer
    component = _component(step, residuals @ weights, noise @ weights, found)
    scores = np.column_stack([found.scores, component.scores])
    shapes = np.vstack([found.shapes, component.shape])
    removed = np.nan_to_num(scores) @ shapes
    return replace(
        found,
        components=(*found.components, component),
        n_components=found.n_components + 1,
        scores=scores,
        shapes=shapes,
        gaussian=as_container(analysed_sample(found).with_values(scorer.filled - removed)),
        non_gaussian=as_container(analysed_sample(found).with_values(removed)),
        _scorer=replace(scorer, weights=np.column_stack([scorer.weights, weights])),
    )


def discoveries(
    data: Sample,
    n_components: int | None = None,
    level: float = 0.05,
    n_clusters: int | None = None,
    outlier_cut: float | None = None,
    **options: Unpack[Options],
) -> Iterator[Discovery]:
    """The discovery so far: the outliers and groups, then each component; the last is the whole."""
    whole = set_up(data, options, (1 - OUTLIER_SHARE) * check_level(level))
    stop = StoppingRule.checked(level, n_components, whole)
    stop = replace(stop, share=1 - OUTLIER_SHARE, most=MOST_COMPONENTS)
    asked = Asked(n_clusters, outlier_cut).checked(whole.scores)
    with one_blas_thread():
        findings = findings_of(data, options, whole, level, asked)
        scores, structure = findings.scores, findings.structure
        setup = whole.chosen_again(structure.rest.reordered(np.argsort(structure.rest.rows)))
        chosen = {"dependence": setup.choice.name} | asked._asdict() | stop.settings(whole)
        found = replace(findings.discovery, settings=whole.settings | chosen, notes=setup.notes)
        yield found
        residuals, noise = (
            in_given_order(each, scores, len(data))
            for each in (residuals_from(scores, structure.kept), structure.noise)
        )
        for step, is_component in steps_from(setup, stop):
            if setup.choice.allows_for and not found.components:
                found = _under_dependence(found, setup, findings, step)
            if not is_component:
                yield replace(found, rest_pvalue=step.pvalue, _rest_n_null=step.n_null)
                return
            found = _extended(found, step, residuals, noise)
            yield found
    yield replace(found, _rest_n_null=0)


@with_shared_options(stops_early=True)
def discover(
    data: Sample,
    *,
    n_components: int | None = None,
    n_clusters: int | None = None,
    outlier_cut: float | None = None,
    level: float = 0.05,
    **options: Unpack[Options],
) -> Discovery:
    """Find the outliers, the groups, and the few components that make the rest non-Gaussian.

    Every row gets an outlyingness from a robust fit, and those above a cut are
    named. Groups come from Gaussian mixtures, and must be parted by valleys. Neither
    depends on the order of the rows. In the rest, the direction that is least Gaussian by the
    Hellinger divergence is removed, again and again, while what is left shows evidence. Known
    groups and covariates are only compared with the findings, unless ``adjust`` names them.

    Parameters
    ----------
    {data}
    n_components : int, optional
        How many to take. By default, while the rest shows evidence at ``level``; five at most.
    n_clusters : int, optional
        How many groups to make. By default the evidence decides; nine at most.
    outlier_cut : float, optional
        Rows with a larger outlyingness are outliers. By default 1, which Gaussian samples seldom
        pass, or more if the distances vary widely.
    level : float, optional
        About the chance of reporting anything in a Gaussian sample. A fifth of it is spent
        on outliers, and the rest on each step's test.
    {options}

    Returns
    -------
    Discovery
        With ``outlyingness``, ``outliers``, ``clusters``, ``components``, the two parts of the
        data, and ``transform`` for new observations.

    References
    ----------
    Hubert, M., Rousseeuw, P. J. and Verdonck, T. (2012). A deterministic algorithm for robust
    location and scatter. Journal of Computational and Graphical Statistics 21.

    Touboul, J. (2010). Projection pursuit through φ-divergence minimisation.

    Examples
    --------
    >>> import gofcore as gc
    >>> found = gc.discover(gc.load_example("penguins"))
    >>> [next(iter(group.matches)) for group in found.cluster_details]
    ['species = Adelie', 'species = Gentoo', 'species = Chinstrap']
    """
    stages = discoveries(data, n_components, level, n_clusters, outlier_cut, **options)
    return deque(stages, maxlen=1)[0]
