"""``discover``: outliers by name, then the components of the rest."""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from typing import Unpack

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError, check_level
from gofcore.base.jit import one_blas_thread
from gofcore.data.containers import Data
from gofcore.data.selection import name_rows
from gofcore.discovery.components import kind_of, lined_up_with, stability
from gofcore.discovery.deflation import DeflationStep, steps_from
from gofcore.discovery.outlier_details import Departures, Outlier
from gofcore.discovery.peeling import Peeling, peel
from gofcore.discovery.result import OUTLIER_SHARE, DiscoveredComponent, Discovery
from gofcore.discovery.scoring import Scorer, fitted_means
from gofcore.discovery.valleys import cluster_boundaries
from gofcore.montecarlo.options import Options, with_shared_options
from gofcore.montecarlo.setup import Setup, set_up
from gofcore.montecarlo.stopping import StoppingRule
from gofcore.scores.influence import Driver, gap_warnings
from gofcore.scores.space import scores_within
from gofcore.scores.whitened import Scores

MOST_COMPONENTS = 5
_FAR, _MOST_LEADING = 2.4, 3  # standard deviations, and rows beyond them


def _without(whole: Setup, peeling: Peeling) -> tuple[Setup, Array]:
    """The scores fitted again to the other rows, for outliers bend principal components."""
    kept = np.delete(np.arange(whole.scores.n), peeling.rows)
    if len(peeling.rows):
        try:
            scores = scores_within(whole.scores, kept).ordered()
            return whole.chosen_again(scores), kept
        except InputError:  # the others are too few, or all alike
            pass
    return whole.ordered(), np.arange(whole.scores.n)


def _residuals(whole: Scores, kept: Array) -> Array:
    """Of every row, from the mean structure of the kept ones."""
    design = np.empty((whole.n, 0)) if whole.design is None else whole.design.matrix
    return whole.data.values - fitted_means(whole.data.values[kept], design[kept], design)


def _outliers(whole: Scores, rest: Scores, peeling: Peeling, residuals: Array) -> list[Outlier]:
    departures, found = Departures(rest), []
    for row, pvalue, distance in zip(peeling.rows, peeling.pvalues, peeling.distances, strict=True):
        unexpected, departure, stretch, where = departures.of(residuals[row])
        found.append(
            Outlier(
                row=int(whole.rows[row]),
                label=whole.data.labels[row],
                pvalue=float(pvalue),
                distance=float(distance),
                where=where,
                expected=whole.data.values[row] - unexpected,
                departure=departure,
                stretch=stretch,
            )
        )
    return found


def _component(step: DeflationStep, scores: Array, found: Discovery) -> DiscoveredComponent:
    """``scores`` are those of all rows that were given."""
    rest, outliers, seed = step.rest, found.outliers, found.settings["rng"]
    y = rest.z @ step.v
    shape, boundaries = rest.shapes(y), cluster_boundaries(y)
    if found.heavy_tails and not boundaries:  # a small cluster may be among the rows set aside
        boundaries = cluster_boundaries(scores[np.isfinite(scores)])
    kind, description = kind_of(y, boundaries)
    clusters = np.where(np.isnan(scores), -1, np.searchsorted(boundaries, scores))
    clusters[outliers] = -1
    if boundaries:
        description = kind_of(scores[clusters >= 0], boundaries)[1]
    reach = np.abs(np.nan_to_num(scores)) * (kind in ("skewness", "heavy tails"))
    reach[outliers] = 0
    farthest = [row for row in np.argsort(-reach)[: _MOST_LEADING + 1] if reach[row] > _FAR]
    led_by = name_rows(found.gaussian, farthest) if len(farthest) <= _MOST_LEADING else ""
    return DiscoveredComponent(
        kind=kind,
        description=description,
        shape=shape,
        direction=rest.direction(step.v),
        scores=scores,
        variance_share=float(rest.variance_share(shape)),
        pvalue=step.pvalue,
        n_null=step.n_null,
        k=step.dimension,
        stability=stability(rest, step.v, seed),
        boundaries=boundaries,
        clusters=clusters if boundaries else None,
        led_by=led_by,
        _fitted_scores=y,
        lines_up_with=lined_up_with(rest.data, y),
    )


def _outline(
    data: Data, options: Options, stop: StoppingRule, whole: Setup
) -> tuple[Discovery, Setup, Array]:
    """The outliers, with no component yet; the scores of the other rows; and all residuals."""
    peeling, rows = peel(whole.scores, OUTLIER_SHARE * stop.level), whole.scores.rows
    setup, kept = _without(whole, peeling)
    residuals = np.full(data.values.shape, np.nan)
    residuals[rows] = _residuals(whole.scores, kept)
    named = (
        []
        if peeling.heavy_tails
        else _outliers(whole.scores, setup.scores, peeling, residuals[rows])
    )
    values, filled, m = data.values.copy(), data.filled.copy(), data.values.shape[1]
    values[rows], filled[rows] = whole.scores.data.values, whole.scores.data.filled
    gappy = [Driver(each.row, each.label, 0, 0, float(filled[each.row])) for each in named]
    found = Discovery(
        outliers=np.sort([each.row for each in named]).astype(int),
        outlier_details=tuple(named),
        heavy_tails=peeling.heavy_tails,
        far_rows=rows[peeling.rows],
        components=(),
        n_components=0,
        scores=np.empty((len(data), 0)),
        shapes=np.empty((0, m)),
        gaussian=replace(data, values=values, filled=filled),
        non_gaussian=replace(data, values=np.zeros_like(values), filled=filled),
        rest_pvalue=None,
        _rest_n_null=None,
        _scorer=Scorer.of(data, options.get("adjust"), rows[kept], values),
        settings=whole.settings | {"dependence": setup.settings["dependence"]} | stop.settings,
        notes=setup.notes,
        warnings=whole.scores.warnings + gap_warnings(gappy),
    )
    return found, setup, residuals


def _extended(found: Discovery, step: DeflationStep, residuals: Array) -> Discovery:
    weights, scorer = step.v @ step.rest.filters * step.rest.weights, found._scorer
    component = _component(step, residuals @ weights, found)
    scores = np.column_stack([found.scores, component.scores])
    shapes = np.vstack([found.shapes, component.shape])
    removed = np.nan_to_num(scores) @ shapes
    return replace(
        found,
        components=(*found.components, component),
        n_components=found.n_components + 1,
        scores=scores,
        shapes=shapes,
        gaussian=replace(found.gaussian, values=scorer.filled - removed),
        non_gaussian=replace(found.gaussian, values=removed),
        _scorer=replace(scorer, weights=np.column_stack([scorer.weights, weights])),
    )


def discoveries(
    data: Data, n_components: int | None = None, level: float = 0.05, **options: Unpack[Options]
) -> Iterator[Discovery]:
    """The discovery so far: the outliers, then each component; the last is the whole."""
    whole = set_up(data, options, (1 - OUTLIER_SHARE) * check_level(level))
    stop = StoppingRule(level, n_components, whole.scores.k, whole.engine)
    with one_blas_thread():
        found, setup, residuals = _outline(data, options, stop, whole)
        yield found
        for step in steps_from(setup, (1 - OUTLIER_SHARE) * level):
            enough = n_components is None and found.n_components == MOST_COMPONENTS
            if enough or stop.reached(found.n_components, step.pvalue / (1 - OUTLIER_SHARE)):
                yield replace(found, rest_pvalue=step.pvalue, _rest_n_null=step.n_null)
                return
            yield (found := _extended(found, step, residuals))
    yield replace(found, _rest_n_null=0)


@with_shared_options(stops_early=True)
def discover(
    data: Data, *, n_components: int | None = None, level: float = 0.05, **options: Unpack[Options]
) -> Discovery:
    """Name the outliers, then find the few components that make the rest non-Gaussian.

    Outliers are peeled off first. In the other rows, the direction that is least
    Gaussian by the Hellinger divergence is sought in the leading 1, 2, 3, 5, 7, 12 and k scores.
    The null hypothesis of each step is that what the earlier ones left is Gaussian. Groups are
    never used to find components, unless ``adjust`` names them.

    Parameters
    ----------
    {data}
    n_components : int, optional
        How many to take. By default, while the rest shows evidence at ``level``; five at most.
    level : float, optional
        The chance of reporting anything in a Gaussian sample. A fifth of it is spent on
        outliers, and the rest on each step's test.
    {options}

    Returns
    -------
    Discovery
        With ``outliers``, ``components``, ``scores``, ``shapes``, the two parts of the data, and
        ``transform`` for new observations.

    References
    ----------
    Rosner, B. (1983). Percentage points for a generalized ESD many-outlier procedure.
    Technometrics 25.

    Touboul, J. (2010). Projection pursuit through φ-divergence minimisation.

    Examples
    --------
    >>> import gofcore as gc
    >>> first = gc.discover(gc.load_example("penguins")).components[0]
    >>> first.kind, list(first.lines_up_with)[0]
    ('clusters', 'species')
    """
    return deque(discoveries(data, n_components, level, **options), maxlen=1)[0]
