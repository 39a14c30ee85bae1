"""The verdict: one exact p-value over four kinds of evidence at up to three dimensions."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.jit import one_blas_thread
from gofcore.base.results import HypothesisResult
from gofcore.base.wording import format_pvalue
from gofcore.data.convert import as_data
from gofcore.montecarlo import DEFAULT_N_NULL, MonteCarlo, Progress, Seed, combine
from gofcore.montecarlo.frames import FrameNull
from gofcore.pursuit.comparators import jarque_bera
from gofcore.pursuit.kernels import HIGH_KURTOSIS, LOW_KURTOSIS, SKEWNESS
from gofcore.pursuit.search import MomentSearch
from gofcore.scores.influence import Driver, excluding, gap_warnings, name_drivers
from gofcore.scores.projection import Projection, projection_fields
from gofcore.scores.space import whitened_scores
from gofcore.scores.whitened import Scores

SEARCHES = {"skewness": SKEWNESS, "heavy tails": HIGH_KURTOSIS, "clusters": LOW_KURTOSIS}
STATISTIC_NAMES = {
    "skewness": "Largest squared skewness",
    "heavy tails": "Highest excess kurtosis",
    "clusters": "Lowest excess kurtosis, sign reversed",
    "single component": "Largest Jarque–Bera statistic",
}
FINDINGS = {
    "skewness": "a skewed direction",
    "heavy tails": "a heavy-tailed direction",
    "clusters": "a direction with clusters or short tails",
}


def _layout(k: int) -> list[tuple[int, str]]:
    ladder = sorted({min(3, k), min(7, k), k})
    return [(dimension, kind) for dimension in ladder for kind in STATISTIC_NAMES]


def _statistics_and_directions(frames: Array) -> tuple[Array, list[Array]]:
    """Statistics in the order of ``_layout``, a sample a row, and the directions of each."""
    search, by_component = MomentSearch(frames), jarque_bera(frames)
    statistics, directions = [], []
    for dimension, kind in _layout(frames.shape[1]):
        if kind in SEARCHES:
            moment, v = search.extreme(dimension, SEARCHES[kind])
            value = moment**2 if kind == "skewness" else -moment if kind == "clusters" else moment
        else:
            leading = by_component[:, :dimension]
            value, v = leading.max(axis=1), np.eye(dimension)[leading.argmax(axis=1)]
        statistics.append(value)
        directions.append(v)
    return np.column_stack(statistics), directions


@dataclass(frozen=True, eq=False)
class VerdictNull(FrameNull):
    def statistics(self, frames: Array) -> Array:
        return _statistics_and_directions(frames)[0]


@dataclass(frozen=True, kw_only=True, eq=False)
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
        """The kind; for a single component, the moment that dominates its statistic."""
        if self.kind in SEARCHES:
            return self.kind
        if self.skewness**2 >= self.excess_kurtosis**2 / 4:
            return "skewness"
        return "heavy tails" if self.excess_kurtosis > 0 else "clusters"


def _evidence_order(evidence: Evidence) -> tuple[float, bool, float]:
    """Orders evidence by p-value, then by how well its kind describes it, then by distance."""
    one_tail = evidence.kind == "heavy tails" and evidence.skewness**2 > evidence.statistic / 4
    vague = one_tail or evidence.kind not in SEARCHES
    values = np.append(evidence.null_distribution, evidence.statistic)
    if evidence.kind in ("skewness", "single component"):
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
    """``statistic`` is the smallest separate p-value; ``pvalue`` allows for that choice."""

    evidence: tuple[Evidence, ...]
    strongest: Evidence

    def summary(self, level: float = 0.05) -> str:
        if self.pvalue > level:
            return super().summary(level)
        found = self.strongest
        sentence = (
            f"Evidence against Gaussianity ({self.pvalue_text}): the strongest is "
            f"{FINDINGS[found.departure]}"
        )
        if found.drivers and found.departure != "clusters":
            sentence += f", led by {name_drivers(found.drivers[:3])}"
        return sentence + "."

    def drivers(self, level: float = 0.05) -> list[tuple[Driver, Evidence]]:
        """Who drives the strongest evidence, or any other that reaches ``level`` on its own."""
        return _all_drivers(self.evidence, level)

    def _details(self) -> list[str]:
        return super()._details() + [
            f"{each.name}: {format_pvalue(each.pvalue, self.pvalue_floor)}"
            for each in sorted(self.evidence, key=_evidence_order)[:3]
        ]


def verdict_on(scores: Scores, engine: MonteCarlo) -> Verdict:
    """The verdict on scores whose leading columns matter most."""
    with one_blas_thread():
        (observed,), directions = _statistics_and_directions(np.ascontiguousarray(scores.z.T)[None])
    null = engine.run(VerdictNull(scores.n, scores.k))
    combined = combine(observed, null)
    evidence = tuple(
        Evidence(
            kind=kind,
            k=dimension,
            statistic=float(observed[j]),
            pvalue=float(combined.separate[0, j]),
            null_distribution=null[:, j],
            **projection_fields(scores, np.append(directions[j], np.zeros(scores.k - dimension))),
        )
        for j, (dimension, kind) in enumerate(_layout(scores.k))
    )
    return Verdict(
        test="The verdict: skewness, heavy tails, clusters and single components together",
        hypothesis="Gaussianity",
        statistic=float(combined.smallest[0]),
        pvalue=combined.pvalue,
        n_null=engine.n_null,
        null_distribution=combined.smallest[1:],
        evidence=evidence,
        strongest=min(evidence, key=_evidence_order),
        settings=scores.settings | engine.settings,
        warnings=scores.warnings + gap_warnings(d for d, _ in _all_drivers(evidence, 0.05)),
    )


def gaussianity_test(
    data: Any,
    *,
    basis: str = "fpca",
    k: int | None = None,
    smooth: int | None = None,
    exclude: Iterable[object] = (),
    n_null: int = DEFAULT_N_NULL,
    rng: Seed = 0,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> Verdict:
    """The test to quote: one exact p-value, and in words what the strongest evidence is.

    ``exclude`` lists labels to leave out, to see how much rests on them.
    """
    engine = MonteCarlo(n_null, rng, progress, executor)
    sample = excluding(as_data(data), exclude)
    return verdict_on(whitened_scores(sample, basis, k, smooth).ordered(), engine)
