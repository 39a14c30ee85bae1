"""What ``discover`` returns."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.display import data_frame
from gofcore.base.results import Result, level_out_of_reach
from gofcore.data.containers import Data
from gofcore.data.selection import name_rows
from gofcore.discovery.groups.details import Cluster, is_unstable
from gofcore.discovery.outliers.constants import OUTLIER_SHARE
from gofcore.discovery.outliers.details import Outlier
from gofcore.discovery.scoring import Scorer
from gofcore.pursuit.decomposition import Component, Decomposition, parts_of
from gofcore.wording.discoveries import Effect, Found
from gofcore.wording.phrases import capitalised, format_pvalue, sentences, some_of

_MOST_NAMED, _MOST_MATCHES = 3, 4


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
        lined_up = f"; related to {self.alignment}" if self.lines_up_with else ""
        lined_up += f"; mainly due to {self.led_by}" if self.led_by else ""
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
    outlier_cut : float
        The outliers are the rows above it, but for the ordinary members of a small group.
    heavy_tails : bool
        Whether many rows lie too far out for Gaussian data, besides the outliers.
    far_rows : ndarray of int
        The rows that were set aside for the search of components: mostly the outliers.
    clusters : ndarray of int
        Each row's group from 0, the largest first; -1 for an outlier or a row left out.
    n_clusters : int
        The number of groups, 1 if there are none. ``cluster_details`` describes each.
    n_overlapping : int
        If there are none, the number of overlapping groups that a mixture prefers; or else 0.
    switches : tuple of str
        For dated rows whose groups come in spells, the labels at which a new spell begins.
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
    outlier_cut: float = 1.0
    heavy_tails: bool
    far_rows: Array
    clusters: Array = field(default_factory=_no_rows)
    n_clusters: int = 1
    cluster_details: tuple[Cluster, ...] = ()
    n_overlapping: int = 0
    switches: tuple[str, ...] = ()
    caveats: tuple[str, ...] = ()
    components: tuple[DiscoveredComponent, ...]
    n_components: int
    scores: Array
    shapes: Array
    gaussian: Data
    non_gaussian: Data
    rest_pvalue: float | None
    _rest_n_null: int | None  # None while the search goes on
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
        """The outliers and the groups, in one sentence."""
        groups, asked = self.cluster_details, self.settings.get("n_clusters") is not None
        count, doubt = len(self.outliers), bool(self.caveats)
        outliers = named_outliers(self) if count else Found.NO_OUTLIERS()
        if len(groups) > 1:
            named = Found.GROUPS(count=len(groups), asked=asked, match=_common_match(groups))
            doubt |= not asked and any(map(is_unstable, groups))
            return Found.HEADLINE(doubt=doubt, groups=named, outliers=outliers)
        if not count:
            return Found.NOTHING(asked=asked)
        verb = "is" if count == 1 else "are"
        return Found.OUTLIERS_ALONE(doubt=doubt, verb=verb, outliers=outliers, asked=asked)

    @property
    def remarks(self) -> str:
        """What goes under the headline: the groups' sizes, matches and dates, and any doubts."""
        groups, noun, said = self.cluster_details, self._scorer.given.noun, [*self.caveats]
        if len(groups) > 1:
            said.append(Found.SIZES(sizes=[f"{each.size:,}" for each in groups], noun=noun))
            said += [
                Found.ONE_MATCHES(number=each.number + 1, match=next(iter(each.matches)))
                for each in groups[:_MOST_MATCHES]
                if each.matches
            ]
        if self.switches and all(len(each.periods) == 1 for each in groups):
            spans = (
                Effect.PERIOD(number=x.number + 1, first=x.periods[0][0], last=x.periods[0][1])
                for x in groups
            )
            said.append(Found.PERIODS(spans="; ".join(spans)))
        elif self.switches:
            said.append(Found.SWITCHES(dates=self.switches))
        if shaky := [each.number + 1 for each in groups if is_unstable(each)]:
            said.append(Found.UNSTABLE(numbers=shaky, several=len(shaky) > 1))
        if (cut := self.settings.get("outlier_cut")) is not None:
            said.append(Found.CUT_AS_ASKED(cut=cut))
        elif self.heavy_tails:
            said.append(Found.HEAVY_TAILS(listed=len(self.outliers)))
        if self.n_overlapping:
            said.append(Found.OVERLAPPING(count=self.n_overlapping))
        return sentences(*said)

    @property
    def despite_the_verdict(self) -> str:
        """What to add to a verdict of no evidence, if outliers or groups are found all the same."""
        if len(self.outliers) and self.settings.get("outlier_cut") is None:
            several = len(self.outliers) > 1
            return Found.OUTLIERS_ANYWAY(outliers=named_outliers(self), several=several)
        if self.n_clusters > 1 and self.settings.get("n_clusters") is None:
            return Found.GROUPS_ANYWAY(count=self.n_clusters)
        return ""

    def summary(self) -> str:
        """The finding in a few plain sentences."""
        return sentences(self.headline, self.remarks, self.components_summary)

    @property
    def components_summary(self) -> str:
        """The components and the test of the rest, in a sentence or two."""
        return sentences(capitalised(self._component_phrase()), what_is_left(self))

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


def components_of(result: Discovery | Decomposition) -> Sequence[DiscoveredComponent | Component]:
    return result.components if isinstance(result, Discovery) else result.steps


def _common_match(groups: tuple[Cluster, ...]) -> str:
    """The column or columns that every group matches, if there are such."""
    best: list[Any] = [next(iter(each.matches), None) for each in groups]
    columns = {each and each.fields.get("column") for each in best}
    return (columns.pop() or "") if len(columns) == 1 else ""


def named_outliers(found: Discovery) -> str:
    """Their number, and the farthest by name."""
    count, rows = len(found.outliers), [each.row for each in found.outlier_details]
    many = count > _MOST_NAMED
    names = name_rows(observed(found).scorer.given, rows[: _MOST_NAMED - many])
    return Found.NAMED_OUTLIERS(count=count, several=count > 1, many=many, names=names)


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
