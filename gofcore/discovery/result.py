"""What ``discover`` returns."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.display import data_frame
from gofcore.base.results import Result
from gofcore.base.wording import counted, format_pvalue, in_letters, level_out_of_reach, some_of
from gofcore.data.containers import Data
from gofcore.data.selection import name_rows
from gofcore.discovery.outlier_details import Outlier
from gofcore.discovery.scoring import Scorer

OUTLIER_SHARE = 0.2  # of the level


@dataclass(frozen=True, kw_only=True, eq=False)
class DiscoveredComponent:
    """An observation's part in it is its score times ``shape``."""

    kind: str  # "clusters", "skewness", "heavy tails" or "short tails"
    description: str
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
            f"{self.description}, {self.pvalue_text}, {self.variance_share:.1%} of the variance, "
            f"found at k = {self.k}{repeats}{lined_up}"
        )


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Discovery(Result):
    """Outliers by name, and the components of the other observations.

    Attributes
    ----------
    outliers : ndarray of int
        Row numbers from 0, in order. ``outlier_details`` describes them, the farthest first.
    heavy_tails : bool
        Whether too many rows lie far out to call them outliers. ``far_rows`` then has those.
    n_components : int
        How many ``components`` there are, the most telling first.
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

    outliers: Array
    outlier_details: tuple[Outlier, ...]
    heavy_tails: bool
    far_rows: Array
    components: tuple[DiscoveredComponent, ...]
    n_components: int
    scores: Array
    shapes: Array
    gaussian: Data
    non_gaussian: Data
    rest_pvalue: float | None
    _rest_n_null: int | None  # None while the search goes on
    _scorer: Scorer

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
        whole = self.gaussian.values + self.non_gaussian.values
        removed = self.scores[:, :count] @ self.shapes[:count]
        return whole, removed, whole - removed

    def _outlier_phrase(self) -> str:
        if self.heavy_tails:
            count = counted(len(self.far_rows), self._scorer.given.noun)
            return f"The tails are heavy throughout: {count} lie far out, too many for outliers."
        if not len(self.outliers):
            return "No outliers."
        names = name_rows(self._scorer.given, (each.row for each in self.outlier_details))
        return f"{counted(len(self.outliers), 'outlier')}: {names}."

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
        if not self.components:
            return f"{self._outlier_phrase()} {self._rest_phrase()}"
        first, count = (
            self.components[0],
            f"{in_letters(self.n_components).capitalize()} components",
        )
        verb = "shows" if first.kind == "clusters" else "is"
        lead = f"{count}; the first {verb}" if self.n_components > 1 else f"One component {verb}"
        sentence = f"{lead} {first.description}"
        if first.lines_up_with:
            sentence += f", and lines up with {next(iter(first.lines_up_with))}"
        elif first.led_by:
            sentence += f", led by {first.led_by}"
        sentences = [f"{sentence}.", self._outlier_phrase()][:: -1 if len(self.outliers) else 1]
        return " ".join([*sentences, self._rest_phrase()])

    def to_frame(self) -> Any:
        """A DataFrame with a row for each observation: scores, clusters and outliers."""
        return data_frame(self._columns(), self.gaussian.labels)

    def _columns(self) -> dict[str, Array]:
        columns = {"outlier": np.isin(np.arange(len(self.gaussian)), self.outliers)}
        for number, each in enumerate(self.components, 1):
            columns[f"component {number}"] = each.scores
            if each.clusters is not None:
                columns[f"cluster on {number}"] = each.clusters + 1
        return columns

    def _details(self) -> list[str]:
        lines = [f"{number}. {each!r}" for number, each in enumerate(self.components, 1)]
        return lines + [f"{each.label}: {each.where}" for each in self.outlier_details[:6]]
