"""What ``discover`` returns."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.display import data_frame
from gofcore.base.results import Result
from gofcore.data.containers import Data
from gofcore.data.convert import as_sample
from gofcore.data.selection import name_rows
from gofcore.discovery.cluster_details import Cluster
from gofcore.discovery.grouping import STABLE
from gofcore.discovery.outlier_details import Outlier
from gofcore.discovery.scoring import Scorer
from gofcore.wording.phrases import (
    counted,
    format_pvalue,
    in_letters,
    level_out_of_reach,
    plural,
    some_of,
)

OUTLIER_SHARE = 0.2  # of the level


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
        new_data : Sample, Table, array, DataFrame or skfda.FData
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
        whole = as_sample(self.gaussian).matrix + as_sample(self.non_gaussian).matrix
        removed = self.scores[:, :count] @ self.shapes[:count]
        return whole, removed, whole - removed

    def _outlier_phrase(self) -> str:
        if not (count := len(self.outliers)):
            return "No outliers."
        names = name_rows(self._scorer.given, (each.row for each in self.outlier_details), 8)
        sentence = f"{counted(count, 'outlier')}: {names}"
        if (clumped := sum(self._clump_sizes)) > 1:
            clumps = "a clump" if len(self._clump_sizes) == 1 else "clumps"
            sentence += f"; {'they' if clumped == count else clumped} lie in {clumps}"
        if self.heavy_tails:
            more = f"{self._n_unnamed:,} more {'lies' if self._n_unnamed == 1 else 'lie'}"
            sentence += f". The tail goes on: {more} too far out for Gaussian data"
        return f"{sentence}."

    def _group_phrase(self) -> str:
        groups, asked = self.cluster_details, self.settings.get("n_clusters") is not None
        if len(groups) < 2:
            return "One group, as asked." if asked else "No groups."
        sentence = f"{in_letters(len(groups)).capitalize()} groups{' as asked' if asked else ''}"
        sentence += ", of " + some_of((f"{each.size:,}" for each in groups), 9)
        matched = [(each.number + 1, next(iter(each.matches))) for each in groups if each.matches]
        columns = {match.partition(" = ")[0] for _, match in matched}
        if len(matched) == len(groups) and len(columns) == 1:
            sentence += f", which match {columns.pop()}"
        elif matched:
            sentence += "; group {} matches {}".format(*matched[0])
        halved = {each.number + 1: each.stability for each in groups if each.stability is not None}
        if shaky := [number for number, overlap in halved.items() if overlap < STABLE]:
            which = f"{plural(len(shaky), 'group')} {some_of(shaky)}"
            sentence += f"; {which} may be chance, for halves of the sample disagree"
        return f"{sentence}."

    def _component_phrase(self) -> str:
        if not self.components:
            return ""
        first, count = self.components[0], in_letters(self.n_components).capitalize()
        lead = f"{count} components; the first" if self.n_components > 1 else "One component"
        sentence = f"{lead} ({first.effect}) {'shows' if first.kind == 'clusters' else 'is'} "
        sentence += first.description
        if first.lines_up_with:
            return f"{sentence}, and lines up with {next(iter(first.lines_up_with))}."
        return f"{sentence}, led by {first.led_by}." if first.led_by else f"{sentence}."

    @property
    def headline(self) -> str:
        """The outliers and the groups, in a few plain sentences."""
        return " ".join([self._outlier_phrase(), self._group_phrase(), *self.caveats])

    @property
    def despite_the_verdict(self) -> str:
        """What to add to a verdict of no evidence, if outliers or groups are found all the same."""
        if len(self.outliers):
            return f"But a robust fit finds {self._named_outliers}, which the test can miss."
        if self.n_clusters > 1 and self.settings.get("n_clusters") is None:
            groups = self._group_phrase()
            return f"But a search for groups finds {groups[0].lower()}{groups[1:]}"
        return ""

    @property
    def _named_outliers(self) -> str:
        names = name_rows(self._scorer.given, (each.row for each in self.outlier_details))
        return f"{counted(len(self.outliers), 'outlier')} ({names})"

    @property
    def components_summary(self) -> str:
        """The components and the test of the rest, in a sentence or two."""
        return f"{self._component_phrase()} {self._rest_phrase()}".strip()

    def _rest_phrase(self) -> str:
        if self._rest_n_null is None:
            return "Still searching…"
        if self.rest_pvalue is None:
            return "No dimension is left to test."
        text = format_pvalue(self.rest_pvalue, 1 / (self._rest_n_null + 1))
        if problem := level_out_of_reach(
            self.settings["n_null"], self.settings["level"], 1 - OUTLIER_SHARE
        ):
            return problem
        if self.rest_pvalue / (1 - OUTLIER_SHARE) <= self.settings["level"]:
            return f"The rest is still not Gaussian ({text})."
        if self.rest_pvalue <= self.settings["level"]:
            return f"The rest is borderline ({text})."
        return f"The search finds {'nothing more' if self.components else 'no component'} ({text})."

    def summary(self) -> str:
        """The finding in a few plain sentences."""
        return f"{self.headline} {self.components_summary}"

    def to_frame(self) -> Any:
        """A DataFrame with a row for each observation: scores, outlyingness and group.

        Groups count from 1 here, as in the summary, and 0 marks a row that is in none.
        """
        return data_frame(self._columns(), self.gaussian.labels)

    def _columns(self) -> dict[str, Array]:
        columns = {"outlier": np.isin(np.arange(len(self.gaussian)), self.outliers)}
        for number, each in enumerate(self.components, 1):
            columns[f"component {number}"] = each.scores
            if each.clusters is not None:
                columns[f"cluster on {number}"] = each.clusters + 1
        return columns | {"outlyingness": self.outlyingness, "cluster": self.clusters + 1}

    def _details(self) -> list[str]:
        outliers = [f"{each.label}: {each.description}" for each in self.outlier_details[:6]]
        groups = [repr(each) for each in self.cluster_details if self.n_clusters > 1]
        return [*outliers, *groups, *(f"{j}. {x!r}" for j, x in enumerate(self.components, 1))]
