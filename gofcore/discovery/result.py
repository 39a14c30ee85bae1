"""What ``discover`` returns."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.display import data_frame
from gofcore.base.results import Result, level_out_of_reach
from gofcore.data.containers import Data, analysed_sample
from gofcore.data.selection import name_rows
from gofcore.discovery.groups.details import Cluster, is_unstable
from gofcore.discovery.outliers.constants import OUTLIER_SHARE
from gofcore.discovery.outliers.details import Outlier
from gofcore.discovery.scoring import Scorer
from gofcore.pursuit.decomposition import parts_of
from gofcore.wording.discoveries import Effect, Found
from gofcore.wording.phrases import capitalised, format_pvalue, sentences, some_of


def _no_rows() -> Array:
    return np.empty(0, int)


@dataclass(frozen=True, kw_only=True, eq=False)
class DiscoveredComponent:
    """An observation's part in it is its score times ``shape``."""

    kind: str  # "clusters", "skewness", "heavy tails" or "short tails"
    effect: str  # what a higher score does, such as "higher everywhere"
    description: str  # the law of its scores
    shape: Array
    direction: Array  # a unit curve, or unit weights for the columns, that measures the score
    scores: Array
    variance_share: float
    pvalue: float  # of all that the earlier components left
    n_null: int
    k: int  # the dimension that it was found at
    stability: float | None  # the mean correlation with what halves of the sample give
    boundaries: tuple[float, ...]  # the scores between its clusters
    clusters: Array | None  # each row's, from 0; -1 for an outlier or a row left out
    lines_up_with: dict[str, float]  # known columns, and the share of its variance they explain
    led_by: str  # the few farthest rows in words, if it rests on its tails
    _fitted_scores: Array  # without the far rows

    @property
    def pvalue_text(self) -> str:
        return format_pvalue(self.pvalue, 1 / (self.n_null + 1))

    @property
    def alignment(self) -> str:
        return some_of(f"{name} (R² = {share:.2f})" for name, share in self.lines_up_with.items())

    def __repr__(self) -> str:
        repeats = "" if self.stability is None else f", stability {self.stability:.2f}"
        lined_up = f"; lines up with {self.alignment}" if self.lines_up_with else ""
        lined_up += f"; led by {self.led_by}" if self.led_by else ""
        return (
            f"{self.effect}; {self.description}, {self.pvalue_text}, {self.variance_share:.1%} of "
            f"the variance, found at k = {self.k}{repeats}{lined_up}"
        )


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Discovery(Result):
    """The outliers, the groups, and the components of the other observations.

    Attributes
    ----------
    outlyingness : ndarray
        A score for each row, NaN if it was left out. Larger is odder, and Gaussian samples seldom
        pass 1. The members of a small group are measured against the whole sample too.
    outliers : ndarray of int
        Row numbers from 0, in order. ``outlier_details`` describes them, the farthest first.
    heavy_tails : bool
        Whether the tail goes on beyond the named outliers.
    far_rows : ndarray of int
        The rows that were set aside for the search of components: mostly the outliers.
    clusters : ndarray of int
        Each row's group from 0, the largest first; -1 for an outlier or a row left out.
    n_clusters : int
        The number of groups, 1 if there are none. ``cluster_details`` describes each.
    caveats : tuple of str
        Says so if serial dependence alone could have made the outliers or the groups.
    n_components : int
        How many ``components`` there are, the most important first.
    scores : ndarray, n x r
        Standardised, outliers included. A row that had to be left out has NaN.
    shapes : ndarray, r x m
        What one unit of each score adds to an observation.
    gaussian, non_gaussian : Curves or Table
        They add up to the data, gaps filled. The second is ``scores @ shapes``.
    rest_pvalue : float or None
        The test of what is left without outliers and components; None if nothing is.
    """

    json_type = "Discovery"

    outlyingness: Array = field(default_factory=_no_rows)
    outliers: Array
    outlier_details: tuple[Outlier, ...]
    heavy_tails: bool
    far_rows: Array
    clusters: Array = field(default_factory=_no_rows)
    n_clusters: int = 1
    cluster_details: tuple[Cluster, ...] = ()
    caveats: tuple[str, ...] = ()
    components: tuple[DiscoveredComponent, ...]
    n_components: int
    scores: Array
    shapes: Array
    gaussian: Data
    non_gaussian: Data
    rest_pvalue: float | None
    _rest_n_null: int | None  # None while the search goes on
    _n_unnamed: int = 0
    _clump_sizes: tuple[int, ...] = ()
    _nearest_groups: Array = field(default_factory=_no_rows)  # as ``clusters``, outliers included
    _scorer: Scorer
    _adjusted: Array = field(default_factory=_no_rows)  # the values without the design's effects

    def transform(self, new_data: Any, adjust: Any = None) -> Array:
        """Scores of new observations on these components.

        Parameters
        ----------
        new_data : Curves, Table, array, DataFrame or skfda.FData
            With the sample's points or columns, which are matched by name where both have names.
            A row with gaps gets its expected scores. In a trend, the sample's own rows keep
            their places and other rows follow the last. A bare array must have its columns in
            the order of ``gaussian``, in which a grid is sorted.
        adjust : DataFrame or array, optional
            The new rows' design, if the sample's was given by its values and not by name.

        Returns
        -------
        ndarray
            A row for each observation, and a column for each component.
        """
        return self._scorer(new_data, adjust)

    def parts(self, count: int) -> tuple[Array, Array, Array]:
        """The data, the sum of the first ``count`` components, and the rest."""
        return parts_of(self, count)

    def _outlier_phrase(self) -> str:
        count, clumped, unnamed = len(self.outliers), sum(self._clump_sizes), self._n_unnamed
        if not count:
            return Found.NO_OUTLIERS()
        names = name_rows(self._scorer.given, (each.row for each in self.outlier_details), 8)
        clumps = Found.CLUMPS(
            count=clumped if clumped < count else "", several=len(self._clump_sizes) > 1
        )
        named = Found.OUTLIERS(count=count, names=names, clumps=clumps if clumped > 1 else "")
        return sentences(named, Found.TAIL(count=unnamed, several=unnamed > 1) if unnamed else "")

    def _group_phrase(self) -> str:
        groups, asked = self.cluster_details, self.settings.get("n_clusters") is not None
        if len(groups) < 2:
            return Found.ONE_GROUP(asked=asked)
        best: dict[int, Any] = {x.number + 1: next(iter(x.matches)) for x in groups if x.matches}
        columns = {x.fields["column"] if x.kind is Effect.LEVEL_MATCH else x for x in best.values()}
        match = Found.ONE_MATCHES(number=min(best), match=best[min(best)]) if best else ""
        if len(best) == len(groups) and len(columns) == 1:
            match = Found.ALL_MATCH(column=columns.pop())
        shaky = [each.number + 1 for each in groups if is_unstable(each)]
        doubt = Found.UNSTABLE(numbers=shaky, several=len(shaky) > 1) if shaky else ""
        sizes = [f"{each.size:,}" for each in groups]
        return Found.GROUPS(count=len(groups), asked=asked, sizes=sizes, match=match, doubt=doubt)

    def _component_phrase(self) -> str:
        if not self.components:
            return ""
        first, count = self.components[0], self.n_components
        tie = Found.LED_BY(rows=first.led_by) if first.led_by else ""
        if first.lines_up_with:
            tie = Found.LINES_UP(column=next(iter(first.lines_up_with)))
        own = {"effect": first.effect, "description": first.description, "tie": tie}
        return Found.COMPONENTS(
            count=count, several=count > 1, clustered=bool(first.boundaries), **own
        )

    @property
    def headline(self) -> str:
        """The outliers and the groups, in a few plain sentences."""
        return sentences(self._outlier_phrase(), capitalised(self._group_phrase()), *self.caveats)

    @property
    def despite_the_verdict(self) -> str:
        """What to add to a verdict of no evidence, if outliers or groups are found all the same."""
        if len(self.outliers):
            return Found.OUTLIERS_ANYWAY(outliers=named_outliers(self))
        if self.n_clusters > 1 and self.settings.get("n_clusters") is None:
            return Found.GROUPS_ANYWAY(groups=self._group_phrase())
        return ""

    @property
    def components_summary(self) -> str:
        """The components and the test of the rest, in a sentence or two."""
        return sentences(capitalised(self._component_phrase()), what_is_left(self))

    def summary(self) -> str:
        """The finding in a few plain sentences."""
        return f"{self.headline} {self.components_summary}"

    def to_frame(self) -> Any:
        """A DataFrame with a row for each observation: scores, outlyingness and group.

        Groups count from 1 here, as in the summary, and 0 marks a row that is in none.
        """
        return data_frame(result_columns(self), self.gaussian.labels)

    def _details(self) -> list[str]:
        outliers = [f"{each.label}: {each.description}" for each in self.outlier_details[:6]]
        groups = [repr(each) for each in self.cluster_details if self.n_clusters > 1]
        return [*outliers, *groups, *(f"{j}. {x!r}" for j, x in enumerate(self.components, 1))]


class Observed(NamedTuple):
    """What pictures and remedies need of a discovery, besides its public attributes."""

    scorer: Scorer  # it holds the sample as it was given
    adjusted: Array
    nearest_groups: Array


def observed(found: Discovery) -> Observed:
    return Observed(found._scorer, found._adjusted, found._nearest_groups)  # noqa: SLF001


def named_outliers(found: Discovery) -> str:
    names = name_rows(analysed_sample(found), (each.row for each in found.outlier_details))
    return Found.NAMED_OUTLIERS(count=len(found.outliers), names=names)


def what_is_left(found: Discovery) -> str:
    """The test of the rest, in a sentence."""
    n_null, level, share = found._rest_n_null, found.settings["level"], 1 - OUTLIER_SHARE  # noqa: SLF001
    if n_null is None or found.rest_pvalue is None:
        return Found.SEARCHING() if n_null is None else Found.NO_REST()
    said = Found.REST_BORDERLINE if found.rest_pvalue <= level else Found.REST_PASSES
    said = Found.REST_DEPARTS if found.rest_pvalue / share <= level else said
    pvalue = format_pvalue(found.rest_pvalue, 1 / (n_null + 1))
    problem = level_out_of_reach(found.settings["n_null"], level, share)
    return problem or said(pvalue=pvalue, after=bool(found.components))


def result_columns(found: Discovery) -> dict[str, Array]:
    """The columns of ``to_frame``."""
    columns = {"outlier": np.isin(np.arange(len(found.gaussian)), found.outliers)}
    for number, each in enumerate(found.components, 1):
        columns[f"component {number}"] = each.scores
        if each.clusters is not None:
            columns[f"cluster on {number}"] = each.clusters + 1
    return columns | {"outlyingness": found.outlyingness, "cluster": found.clusters + 1}
