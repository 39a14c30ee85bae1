"""The verdict: one exact p-value over four kinds of evidence at up to three dimensions."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.display import data_frame
from gofcore.base.jit import one_blas_thread
from gofcore.base.results import HypothesisResult
from gofcore.base.wording import format_pvalue
from gofcore.data.containers import Data
from gofcore.data.selection import chosen_rows
from gofcore.montecarlo import combine
from gofcore.montecarlo.early_stopping import combination_decided
from gofcore.montecarlo.frames import Statistic
from gofcore.montecarlo.options import Options, with_shared_options
from gofcore.montecarlo.setup import Setup, set_up
from gofcore.pursuit.comparators import jarque_bera
from gofcore.pursuit.kernels import HIGH_KURTOSIS, LOW_KURTOSIS, SKEWNESS
from gofcore.pursuit.search import MomentSearch
from gofcore.scores.design import design_of
from gofcore.scores.influence import Driver, excluding, gap_warnings, name_drivers
from gofcore.scores.projection import Projection, projection_along

SEARCHES = {"skewness": SKEWNESS, "heavy tails": HIGH_KURTOSIS, "clusters": LOW_KURTOSIS}
STATISTIC_NAMES = {
    "skewness": "Largest squared skewness",
    "heavy tails": "Highest excess kurtosis",
    "clusters": "Lowest excess kurtosis, sign reversed",
    "single component": "Largest Jarque–Bera statistic",
    "shocks": "Largest squared skewness of the innovations",
}
FINDINGS = {
    "skewness": "a skewed direction",
    "heavy tails": "a heavy-tailed direction",
    "clusters": "a direction with clusters or short tails",
}


def _innovations(frames: Array, lags: tuple[int, ...]) -> tuple[Array, Array]:
    """Each score less its regression on its own past at these lags, whitened; and that map."""
    start, n = max(lags), frames.shape[2]
    both = np.stack([frames[..., start - lag : n - lag] for lag in (0, *lags)], axis=2)
    both -= both.mean(axis=3, keepdims=True)
    products = both[:, :, 1:] @ both.swapaxes(2, 3)
    # The ridges are for a score that its past predicts exactly, such as a straight line.
    slopes = np.linalg.solve(products[..., 1:] + 1e-9 * np.eye(len(lags)), products[..., :1])
    shocks = both[:, :, 0] - (slopes.swapaxes(2, 3) @ both[:, :, 1:])[:, :, 0]
    covariance = shocks @ shocks.swapaxes(1, 2) / shocks.shape[2] + 1e-10 * np.eye(frames.shape[1])
    mixing = np.linalg.inv(np.linalg.cholesky(covariance))
    return mixing @ shocks, mixing


@dataclass(frozen=True, eq=False)
class VerdictStatistics(Statistic):
    """The verdict's statistics: each kind of evidence in 3, 7 and k dimensions.

    Dependence averages shocks towards Gaussianity. So if the null has ``lags``, the skewness of the
    innovations is a further kind.
    """

    lags: tuple[int, ...] = ()

    def layout(self, k: int) -> list[tuple[int, str]]:
        """The dimension and the kind of each statistic."""
        ladder = sorted({min(3, k), min(7, k), k})
        kinds = [kind for kind in STATISTIC_NAMES if kind != "shocks" or self.lags]
        return [(dimension, kind) for dimension in ladder for kind in kinds]

    def with_directions(self, frames: Array) -> tuple[Array, list[Array]]:
        """Statistics in the order of ``layout``, a sample a row, and the directions of each."""
        layout, by_component = self.layout(frames.shape[1]), jarque_bera(frames)
        dimensions = {dimension for dimension, _ in layout}
        search = MomentSearch(frames, dimensions)
        if self.lags:
            shocks, mixing = _innovations(frames, self.lags)
            shock_search = MomentSearch(shocks, dimensions)
        statistics, directions = [], []
        for dimension, kind in layout:
            if kind in SEARCHES:
                value, v = search.extreme(dimension, SEARCHES[kind])
                value = value**2 if kind == "skewness" else -value if kind == "clusters" else value
            elif kind == "shocks":
                value, v = shock_search.extreme(dimension, SKEWNESS)
                value, v = value**2, (v[:, None] @ mixing[:, :dimension, :dimension])[:, 0]
            else:
                leading = by_component[:, :dimension]
                value, v = leading.max(axis=1), np.eye(dimension)[leading.argmax(axis=1)]
            statistics.append(value)
            directions.append(v)
        return np.column_stack(statistics), directions

    def of(self, frames: Array) -> Array:
        return self.with_directions(frames)[0]


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Evidence(Projection):
    """One statistic at one dimension. Its p-value makes no allowance for the others."""

    kind: str
    k: int
    statistic: float
    pvalue: float
    null_distribution: Array

    @property
    def name(self) -> str:
        return f"{self.kind.capitalize()} at k = {self.k}"

    @property
    def departure(self) -> str:
        """What it shows: "skewness", "heavy tails" or "clusters"."""
        if self.kind in SEARCHES:
            return self.kind
        if self.skewness**2 >= self.excess_kurtosis**2 / 4:
            return "skewness"
        return "heavy tails" if self.excess_kurtosis > 0 else "clusters"


def _evidence_order(evidence: Evidence) -> tuple[float, bool, float]:
    """A sort key: the p-value, then how well the kind describes it, then the z-score."""
    one_tail = evidence.kind == "heavy tails" and evidence.skewness**2 > evidence.statistic / 4
    vague = one_tail or evidence.kind not in SEARCHES
    values = np.append(evidence.null_distribution, evidence.statistic)
    if evidence.kind in ("skewness", "single component", "shocks"):
        values = np.sqrt(values)
    distance = (values[-1] - values[:-1].mean()) / (values[:-1].std() + 1e-12)
    return evidence.pvalue, vague, -distance


def _all_drivers(evidence: Iterable[Evidence], level: float) -> list[tuple[Driver, Evidence]]:
    strongest, *others = sorted(evidence, key=_evidence_order)
    found: dict[int, tuple[Driver, Evidence]] = {}
    for each in [strongest, *(other for other in others if other.pvalue <= level)]:
        if each.departure != "clusters":  # clusters are the work of the whole sample
            for driver in each.drivers:
                found.setdefault(driver.row, (driver, each))
    return list(found.values())


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Verdict(HypothesisResult):
    """What `gaussianity_test` returns: a `HypothesisResult` over several kinds of evidence.

    Attributes
    ----------
    statistic, pvalue : float
        The smallest separate p-value, and the p-value that allows for that choice.
    evidence : tuple
        Each has ``kind``, ``k``, ``statistic``, ``pvalue``, ``direction``, ``scores`` and
        ``drivers``.
    strongest : Evidence
        The one of those that the summary names.
    """

    json_type = "Verdict"

    evidence: tuple[Evidence, ...]
    strongest: Evidence

    def summary(self, level: float = 0.05) -> str:
        return self._sentence(level, self.strongest.drivers[:3])

    def headline(self, level: float = 0.05) -> str:
        """The summary without the observations that lead the direction, which are no outliers."""
        return self._sentence(level, ())

    def _sentence(self, level: float, leading: tuple[Driver, ...]) -> str:
        if self.pvalue > level:  # also where the level is out of reach
            return super().summary(level)
        found = self.strongest
        strongest = FINDINGS[found.departure]
        if found.kind == "shocks":
            strongest = (
                "in the shocks, the part of each observation that the one before does not predict"
            )
        elif leading and found.departure != "clusters":
            strongest += f", led by {name_drivers(leading)}"
        sentence = f"Evidence against Gaussianity ({self.pvalue_text}): the strongest is"
        return f"{sentence} {strongest}.{self._order_sentence(level)}"

    def drivers(self, level: float = 0.05) -> list[tuple[Driver, Evidence]]:
        """The observations behind the strongest evidence, or any other that reaches ``level``."""
        return _all_drivers(self.evidence, level)

    def to_frame(self) -> Any:
        """A DataFrame with a row for each piece of evidence."""
        names = ("kind", "k", "statistic", "pvalue")
        return data_frame({name: [getattr(each, name) for each in self.evidence] for name in names})

    def _details(self) -> list[str]:
        return super()._details() + [
            f"{each.name}: {format_pvalue(each.pvalue, self.pvalue_floor)}"
            for each in sorted(self.evidence, key=_evidence_order)[:3]
        ]


def verdict_on(setup: Setup, deciding_at: float | None = None) -> Verdict:
    """The verdict on ordered scores. With ``deciding_at``, a level, it may stop early."""
    scores, statistics = setup.scores, VerdictStatistics(setup.source().lags)
    with one_blas_thread():
        (observed,), directions = statistics.with_directions(scores.frame[None])
    until = None if deciding_at is None else combination_decided(observed, deciding_at)
    null = setup.null(statistics, until=until)
    combined = combine(observed, null)

    def piece(j: int, dimension: int, kind: str) -> Evidence:
        found = projection_along(scores, np.append(directions[j], np.zeros(scores.k - dimension)))
        return Evidence(
            direction=found.direction,
            scores=found.scores,
            drivers=found.drivers,
            kind=kind,
            k=dimension,
            statistic=float(observed[j]),
            pvalue=float(combined.separate[0, j]),
            null_distribution=null[:, j],
        )

    evidence = tuple(piece(j, *place) for j, place in enumerate(statistics.layout(scores.k)))
    drivers = _all_drivers(evidence, 0.05) if combined.pvalue <= 0.1 else []
    return Verdict(
        test="The verdict: skewness, heavy tails, clusters and single components together",
        hypothesis="Gaussianity",
        statistic=float(combined.smallest[0]),
        pvalue=combined.pvalue,
        n_null=len(null),
        null_distribution=combined.smallest[1:],
        evidence=evidence,
        strongest=min(evidence, key=_evidence_order),
        settings=setup.settings | {"n_null": len(null)},
        notes=setup.notes,
        warnings=scores.warnings + gap_warnings(d for d, _ in drivers),
    )


@with_shared_options()
def gaussianity_test(
    data: Data,
    *,
    exclude: Iterable[object] = (),
    exclude_rows: Iterable[int] = (),
    **options: Unpack[Options],
) -> Verdict:
    """Test whether curves, or a table's rows, are Gaussian. This is the test to quote.

    The null hypothesis is that the observations are jointly Gaussian, with one covariance and
    a mean that is constant or follows ``adjust``. The test searches for the most skewed, the most
    heavy-tailed and the most clustered direction, and allows for having searched.

    Parameters
    ----------
    {data}
    exclude : iterable, optional
        Labels to leave out, to see how much rests on them. Rows that share a label all go.
    exclude_rows : iterable of int, optional
        Rows to leave out, by their number from 0.
    {options}

    Returns
    -------
    Verdict
        ``pvalue`` is the one to quote, ``strongest`` the direction behind it, and ``drivers()``
        the observations. ``independent_pvalue`` is what ``dependence="none"`` would give.

    References
    ----------
    Kolkiewicz, A., Rice, G. and Xie, Y. (2021). Projection pursuit based tests of normality
    with functional data. Journal of Statistical Planning and Inference.

    Examples
    --------
    >>> import gofcore as gc
    >>> verdict = gc.gaussianity_test(gc.load_example("penguins"), adjust="species*sex")
    >>> verdict.pvalue, verdict.strongest.kind, verdict.strongest.drivers[0].label
    (0.001, 'heavy tails', '294')
    """
    left_out = chosen_rows(data, exclude, exclude_rows)
    kept, design = np.flatnonzero(~left_out), design_of(data, options.get("adjust"))
    setup = set_up(excluding(data, left_out), options | {"adjust": design and design.take(kept)})
    return verdict_on(setup.ordered())
