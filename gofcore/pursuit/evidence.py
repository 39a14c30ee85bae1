"""One piece of the verdict's evidence, which piece is the strongest, and what it shows."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gofcore.base.arrays import Array
from gofcore.pursuit.clusters import clear_clusters
from gofcore.pursuit.margins import smoothed_shapiro
from gofcore.pursuit.verdict_statistics import OVERALL, SEARCHES
from gofcore.scores.influence import Driver
from gofcore.scores.projection import Projection
from gofcore.scores.whitened import Scores
from gofcore.wording.findings import Shown
from gofcore.wording.remarks import Remark

ONE_MARGIN, ALL_MARGINS = ("single column", "single point"), ("all columns", "all points")
STATISTIC_NAMES = {
    "skewness": "Largest squared skewness",
    "heavy tails": "Highest excess kurtosis",
    "clusters": "Lowest excess kurtosis, sign reversed",
    "single component": "Largest Jarque–Bera statistic",
    "shocks": "Largest squared skewness of the innovations",
    "two groups": "Gain in log likelihood from the best split",
    "overall skewness": "Mardia's skewness",
    "overall heavy tails": "Mardia's excess kurtosis",
    "overall short tails": "Mardia's excess kurtosis, sign reversed",
    **dict.fromkeys(ONE_MARGIN, "Largest departure from the normal Q–Q line"),
    **dict.fromkeys(ALL_MARGINS, "Total departure from the normal Q–Q line"),
}
_SHAPES = {"skewness": Shown.SKEWED, "heavy tails": Shown.HEAVY_TAILED, "clusters": Shown.FLAT}
_SQUARED = ("skewness", "single component", "shocks", "overall skewness")
_FAR_MORE = 1.5  # times a z-score
_NEARLY_AS_CLEAR = 0.8  # of another projection's statistic
_SAME, _RELATED = 0.95, 0.7  # correlations with a column
_FEW_VALUES = 9


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Evidence(Projection):
    """One statistic at one dimension. Its p-value makes no allowance for the others."""

    kind: str
    k: int
    statistic: float
    pvalue: float
    null_distribution: Array
    _clusters: int = 0  # how many it shows clearly, if several

    @property
    def name(self) -> str:
        if self.kind in (*ONE_MARGIN, *ALL_MARGINS):
            return self.kind.capitalize()
        return f"{self.kind.capitalize()} at k = {self.k}"

    @property
    def departure(self) -> str:
        """What it shows: "skewness", "heavy tails" or "clusters"."""
        if self.kind in SEARCHES or self.kind in OVERALL:
            return OVERALL.get(self.kind, self.kind)
        if self._clusters:
            return "clusters"
        # A long tail on one side raises the kurtosis too, so the deciles are asked as well.
        lopsided = self.kind in (*ONE_MARGIN, "two groups") and _is_lopsided(self.scores)
        if lopsided or self.skewness**2 >= self.excess_kurtosis**2 / 4:
            return "skewness"
        return "heavy tails" if self.excess_kurtosis > 0 else "clusters"


def _is_lopsided(y: Array) -> bool:
    """Whether Kelley's skewness is above 0.1, and above about two standard errors."""
    low, median, high = np.quantile(y, [0.1, 0.5, 0.9])
    return bool(abs(high + low - 2 * median) > max(0.1, 2 / np.sqrt(len(y))) * (high - low))


def clusters_in(y: Array, kind: str, z: Array) -> int:
    """The clear clusters in the scores of this kind of evidence, which was sought within z."""
    if kind in ("single component", *ONE_MARGIN):
        return clear_clusters(y, None)
    # A search for skewness or heavy tails makes gaps in the tail, which do not count.
    return clear_clusters(y, z) if kind in ("clusters", "two groups") else 0


def _z_score(evidence: Evidence) -> float:
    values = np.append(evidence.null_distribution, evidence.statistic)
    if evidence.kind in _SQUARED:
        values = np.sqrt(values)
    return float((values[-1] - values[:-1].mean()) / (values[:-1].std() + 1e-12))


def evidence_order(evidence: Evidence) -> tuple[float, bool, float]:
    """A sort key: the p-value, then how well the kind describes it, then the z-score."""
    one_tail = evidence.kind == "heavy tails" and evidence.skewness**2 > evidence.statistic / 4
    return evidence.pvalue, one_tail or evidence.kind not in SEARCHES, -_z_score(evidence)


def strongest_of(evidence: Sequence[Evidence]) -> Evidence:
    """The piece with the smallest p-value. Among ties, the one that is easiest to see.

    That is clusters before all else, then one direction unless many together show far more. A
    single column takes its place if it shows nearly as much.
    """
    smallest = min(each.pvalue for each in evidence)
    tied = sorted((each for each in evidence if each.pvalue == smallest), key=evidence_order)
    clarity = {each: float(smoothed_shapiro(each.scores)) for each in tied}
    clustered = [each for each in tied if each._clusters]  # noqa: SLF001
    single = [each for each in tied if each.kind not in (*OVERALL, *ALL_MARGINS)]
    best = max(clustered, key=clarity.__getitem__) if clustered else (single or tied)[0]
    for each in (each for each in clustered or tied if each.kind in ONE_MARGIN):
        if clarity[each] >= _NEARLY_AS_CLEAR * clarity[best]:
            return each
    overall = max((each for each in tied if each.kind in OVERALL), key=_z_score, default=best)
    far_more = _z_score(overall) > _FAR_MORE * max(map(_z_score, single), default=np.inf)
    return overall if far_more and not clustered else best


def drivers_of(
    strongest: Evidence, evidence: Iterable[Evidence], level: float
) -> list[tuple[Driver, Evidence]]:
    """The observations behind the strongest evidence, then behind any that reaches ``level``."""
    others = sorted((each for each in evidence if each.pvalue <= level), key=evidence_order)
    found: dict[int, tuple[Driver, Evidence]] = {}
    for each in [strongest, *others]:
        if each.departure != "clusters":  # clusters are the work of the whole sample
            for driver in each.drivers:
                found.setdefault(driver.row, (driver, each))
    return list(found.values())


class NamedValues(NamedTuple):
    title: str
    values: Array


def _few_values(values: Array) -> int:
    """The number of different values if they are few and repeat often; otherwise 0."""
    count = len(np.unique(values))
    return count if count <= min(_FEW_VALUES, len(values) / 4) else 0


def _place(evidence: Evidence, scores: Scores) -> tuple[list[str], NamedValues | None]:
    """The columns or the point that it has most to do with; and one that is all but the same."""
    data, spread = scores.data, scores.centred.std(axis=0)
    correlations = np.abs(scores.shapes(evidence.scores)) / np.where(spread > 0, spread, 1)
    nearest = int(correlations.argmax())
    name, title = data.axis.titles(nearest)
    if correlations[nearest] >= _SAME:
        values = scores.centred if scores.design else data.matrix
        title = f"Residual of {title}" if scores.design else title
        return [name], NamedValues(title, values[:, nearest].copy())
    if data.is_curves:
        return [name] if correlations[nearest] >= _RELATED else [], None
    weights = np.abs(evidence.direction * spread)
    leading = np.argsort(-weights)[: np.count_nonzero(weights >= weights.max() / 2)]
    return [data.axis.names[j] for j in leading], None


def what_it_shows(evidence: Evidence, scores: Scores) -> tuple[Remark, NamedValues | None]:
    """What the evidence shows and where; and the column that is all but its projection, if any."""
    (names, column), shape = _place(evidence, scores), _SHAPES[evidence.departure]
    if evidence.kind == "shocks":
        return Shown.SHOCKS(), column
    if evidence.kind in OVERALL:
        shape = Shown.SHORT_TAILED if shape is Shown.FLAT else shape
        return Shown.MANY_DIRECTIONS(noun=scores.data.noun, shape=shape()), column
    if evidence.kind == "all columns":
        return Shown.SEVERAL_COLUMNS(names=names), column
    clearest: str = Shown.CLEAREST(names=names)
    if evidence.kind == "all points":
        return Shown.SEVERAL_POINTS(clearest=clearest), column
    subject, clusters = Shown.COMPONENT(), evidence._clusters  # noqa: SLF001
    if scores.data.is_table:
        combination = Shown.COMBINATION(names=names, alone=len(names) == 1)
        subject, clearest = Shown.COLUMN(name=names[0]) if column else combination, ""
        if column and (count := _few_values(column.values)):
            return Shown.FEW_VALUES(subject=subject, count=count), column
    elif column and not clusters:
        subject, clearest = Shown.VALUE(name=names[0]), ""
    if clusters:
        clearest = Shown.WITHIN(subject=subject) if scores.data.is_table else clearest
        subject = Shown.OBSERVATIONS(noun=scores.data.noun)
    said = Shown.CLUSTERS if clusters else Shown.SHAPE
    return said(count=clusters, subject=subject, shape=shape(), clearest=clearest), column
