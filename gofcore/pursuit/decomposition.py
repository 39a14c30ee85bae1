"""Splits a sample into non-Gaussian components and a rest that shows no evidence."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple, Unpack

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.display import data_frame
from gofcore.base.errors import InputError, check_choice
from gofcore.base.results import Result
from gofcore.data.containers import Data, as_container
from gofcore.data.convert import as_sample
from gofcore.data.sample import Sample
from gofcore.montecarlo.deflation import StoppingRule, deflate
from gofcore.montecarlo.options import Options, with_shared_options
from gofcore.montecarlo.setup import Setup, set_up
from gofcore.pursuit.evidence import Evidence, evidence_order
from gofcore.pursuit.removal import Rest, checked_directions
from gofcore.pursuit.search import climb
from gofcore.pursuit.valleys import cluster_boundaries, kind_of
from gofcore.pursuit.verdict import Verdict, verdict_on
from gofcore.pursuit.verdict_statistics import SEARCHES
from gofcore.scores.influence import Driver, find_drivers, gap_warnings, name_drivers
from gofcore.scores.projection import Projection, oriented
from gofcore.scores.space import with_observed_values
from gofcore.scores.whitened import Scores
from gofcore.wording.discoveries import Found
from gofcore.wording.findings import Finding
from gofcore.wording.phrases import format_pvalue, sentences

METHODS = {
    "regression": "Subtract score × shape",
    "orthogonal": "Subtract along the filter, as in the paper",
}


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Component(Projection):
    """One component. An observation's part in it is its score times ``shape``."""

    kind: str
    pvalue: float  # the verdict before this component was removed
    n_null: int
    shape: Array
    variance_share: float
    other_drivers: tuple[Driver, ...]  # of the other evidence in that verdict
    by_hand: bool = False  # whether its direction was given

    @property
    def pvalue_text(self) -> str:
        return format_pvalue(self.pvalue, 1 / (self.n_null + 1))

    @property
    def filter(self) -> Array:
        """What to integrate a curve against to get its score, up to scale."""
        return self.direction


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Decomposition(Result):
    """What `decompose` returns.

    Attributes
    ----------
    steps : tuple
        For each of the ``n_components``: ``kind``, ``pvalue``, ``shape``, ``filter``,
        ``drivers``, and ``by_hand``, which says whether its direction was given.
    scores, shapes : ndarray
        n x r and r x m. Their product is the non-Gaussian part.
    gaussian, non_gaussian : Curves or Table
        They add up to the data, gaps filled. The first keeps the mean.
    rest_pvalue : float or None
        The verdict on what is left; None when no dimension is.
    """

    json_type = "Decomposition"

    steps: tuple[Component, ...]
    n_components: int
    scores: Array
    shapes: Array
    gaussian: Data
    non_gaussian: Data
    rest_pvalue: float | None
    _rest_pvalue_text: str

    def summary(self) -> str:
        share, count = sum(step.variance_share for step in self.steps), self.n_components
        if self.rest_pvalue is None:
            return Finding.NOTHING_LEFT(count=count, share=share)
        level, tested = self.settings["level"], self.settings["n_components"] is None
        if problem := self._out_of_reach(level):
            return sentences(Finding.REMOVED(count=count), problem)
        rest = Finding.REST(evidence=self.rest_pvalue <= level, pvalue=self._rest_pvalue_text)
        said = Finding.COMPONENTS if count else Finding.NONE_REMOVED
        if by_hand := sum(step.by_hand for step in self.steps):
            some = {"by_hand": by_hand, "mixed": by_hand < count}
            return Finding.BY_HAND(count=count, several=count > 1, share=share, rest=rest, **some)
        return said(count=count, tested=tested, several=count > 1, share=share, rest=rest)

    @property
    def rest_summary(self) -> str:
        """The test of what is left, in a sentence."""
        if self.rest_pvalue is None:
            return Found.NO_REST()
        level = self.settings["level"]
        rest = Finding.REST(evidence=self.rest_pvalue <= level, pvalue=self._rest_pvalue_text)
        return self._out_of_reach(level) or Finding.IN_THE_REST(rest=rest)

    def to_frame(self) -> Any:
        """A DataFrame of the scores, with a row for each observation."""
        columns = {f"component {j}": y for j, y in enumerate(self.scores.T, 1)}
        return data_frame(columns, self.gaussian.labels)

    def _details(self) -> list[str]:
        return [
            (Finding.GIVEN_COMPONENT if step.by_hand else Finding.COMPONENT)(
                skewness=step.skewness,
                kurtosis=step.excess_kurtosis,
                number=number,
                kind=step.kind,
                pvalue=step.pvalue_text,
                share=step.variance_share,
                leaders=name_drivers(step.drivers),
            )
            for number, step in enumerate(self.steps, 1)
        ]

    def parts(self, count: int) -> tuple[Array, Array, Array]:
        """The data, the sum of the first ``count`` components, and the rest."""
        return parts_of(self, count)


def parts_of(result: Any, count: int) -> tuple[Array, Array, Array]:
    whole = as_sample(result.gaussian).matrix + as_sample(result.non_gaussian).matrix
    removed = result.scores[:, :count] @ result.shapes[:count]
    return whole, removed, whole - removed


def _direction(scores: Scores, evidence: Evidence) -> Array:
    """The evidence's direction, climbed to the top of its moment in the whole space."""
    v = evidence.scores @ scores.z / scores.n
    # Clusters of unlike size have no low kurtosis, so that climb would lead away from them.
    if evidence.departure != "clusters" or evidence.kind == "clusters":
        v = climb(scores.z, v, SEARCHES[evidence.departure])
    return oriented(scores, v)


def _shape(scores: Scores, v: Array, method: str) -> Array:
    if method == "regression":
        return scores.shapes(scores.z @ v)
    unit = scores.direction(v)
    return unit / ((v @ scores.filters * unit) @ scores.weights)


class _Step(NamedTuple):
    component: Component
    rest: Rest  # what the earlier steps left
    v: Array  # its direction there

    @property
    def pvalue(self) -> float:
        return self.component.pvalue


def _verdict(setup: Setup, level: float, rest: Rest) -> Verdict:
    later = bool(rest.taken)
    return verdict_on(setup.on(rest.scores), level, only_decision=later, within_k=later)


def _step(rest: Rest, v: Array, verdict: Verdict, level: float, method: str, kind: str) -> _Step:
    scores, y = rest.scores, rest.scores.z @ v
    shape, drivers = _shape(scores, v, method), find_drivers(scores, y)
    own = {driver.row for driver in drivers}
    component = Component(
        direction=scores.direction(v),
        scores=y,
        drivers=drivers,
        kind=kind,
        pvalue=verdict.pvalue,
        n_null=verdict.n_null,
        shape=shape,
        variance_share=float(scores.variance_share(shape)),
        other_drivers=tuple(d for d, _ in verdict.drivers(level) if d.row not in own),
    )
    return _Step(component, rest, v)


def _find(setup: Setup, level: float, method: str, rest: Rest) -> _Step:
    verdict = _verdict(setup, level, rest)
    # Of ties, a searched direction is the one to remove, though a column is easier to describe.
    followed = min(verdict.evidence, key=evidence_order)
    return _step(
        rest, _direction(rest.scores, followed), verdict, level, method, followed.departure
    )


def _given(setup: Setup, level: float, method: str, rest: Rest, weights: Array) -> _Step:
    holding, v = rest.holding(weights)
    y = holding.scores.z @ v
    kind = kind_of(y, cluster_boundaries(y))[0]
    step = _step(holding, v, _verdict(setup, level, rest), level, method, kind)
    return step._replace(component=replace(step.component, by_hand=True))


def _remove(_: Rest, step: _Step) -> Rest:
    return step.rest.without(step.v, step.component.shape)


def _steps(
    setup: Setup, stop: StoppingRule, method: str, given: Array
) -> tuple[list[Component], Component | None]:
    """The components, the given ones first; and the test of the rest, if anything is left."""
    rest, components = Rest(setup.scores.ordered()), []
    for weights in given:
        step = _given(setup, stop.level, method, rest, weights)
        components.append(step.component)
        rest = _remove(rest, step)
    further = None if stop.n_components is None else stop.n_components - len(given)
    stop = replace(stop, k=rest.scores.k, n_components=further)
    for step, is_component in deflate(
        rest, partial(_find, setup, stop.level, method), _remove, stop
    ):
        if not is_component:
            return components, step.component
        components.append(step.component)
    return components, None


@with_shared_options(stops_early=True)
def decompose(
    data: Sample,
    *,
    directions: Any = None,
    n_components: int | None = None,
    method: str = "regression",
    level: float = 0.05,
    **options: Unpack[Options],
) -> Decomposition:
    """Split the data into non-Gaussian components and a rest, by skewness and kurtosis.

    Extreme moments are often the work of one odd curve; `discover` sets those aside first.

    Parameters
    ----------
    {data}
    directions : sequence of array_like, optional
        Take out the scores along these, in order, in place of a search. Each has a weight for
        every column, or is a curve on the grid against which the curves are integrated.
    n_components : int, optional
        How many to remove. By default just the ``directions`` or, without them, as many as it
        takes until the rest shows no evidence at ``level``. The search supplies any further ones.
    method : {"regression", "orthogonal"}, optional
        Subtract score times shape; or subtract along each filter, as the paper does.
    level : float, optional
        The level of each test of the rest.
    {options}

    Returns
    -------
    Decomposition
        ``gaussian`` and ``non_gaussian`` add up to the data; ``steps`` describes each component.

    References
    ----------
    Kolkiewicz, A., Rice, G. and Xie, Y. (2021). Projection pursuit based tests of normality
    with functional data. Journal of Statistical Planning and Inference.

    Examples
    --------
    >>> import gofcore as gc
    >>> gc.decompose(gc.load_example("elnino"), n_components=2).scores.shape
    (61, 2)
    >>> by_hand = gc.decompose(gc.load_example("penguins"), directions=[[1, 0, 0, 0]])
    >>> by_hand.n_components, by_hand.steps[0].by_hand
    (1, True)
    """
    check_choice("method", method, METHODS)
    setup = set_up(data, options, level)
    start = setup.scores
    given = checked_directions(() if directions is None else directions, data, start)
    if directions is not None and n_components is None:
        n_components = len(given)
    stop = StoppingRule.checked(level, n_components, setup)
    if n_components is not None and n_components < len(given):
        raise InputError(
            f"The number of components is {n_components}, but {len(given)} directions are given "
            "by hand. Raise that number or leave it unset, or give fewer directions."
        )
    steps, last = _steps(setup, stop, method, given)
    scores = np.array([step.scores for step in steps]).reshape(-1, start.n).T
    shapes = np.array([step.shape for step in steps]).reshape(-1, len(start.weights))
    removed = scores @ shapes
    warnings = gap_warnings(driver for step in steps for driver in step.drivers)
    return Decomposition(
        steps=tuple(steps),
        n_components=len(steps),
        scores=scores,
        shapes=shapes,
        gaussian=as_container(start.data.with_values(with_observed_values(data, start) - removed)),
        non_gaussian=as_container(start.data.with_values(removed)),
        rest_pvalue=last.pvalue if last else None,
        _rest_pvalue_text=last.pvalue_text if last else "",
        **setup.described(*warnings, method=method, **stop.settings(setup)),
    )
