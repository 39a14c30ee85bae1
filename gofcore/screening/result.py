"""``Screening``: what `screen` returns."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.display import data_frame
from gofcore.base.results import Result
from gofcore.data.sample import Sample
from gofcore.data.selection import name_rows, row_names
from gofcore.screening.distances import Subspace
from gofcore.tour.new_rows import NewRows
from gofcore.wording.phrases import format_pvalue, sentences
from gofcore.wording.screening import Screened

KINDS = {"within": "extreme", "outside": "new pattern", "both": "extreme, and a new pattern"}
ROW = "\0row"  # the covariate that numbers the reference's rows as they were given
_NAMED, _LISTED = 3, 12


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Screening(Result):
    """Which new observations are unlike a reference. Each array has an entry for each of them.

    Attributes
    ----------
    labels : tuple of str
    pvalues : ndarray
    flagged : ndarray of bool
        At the level or, if one was given, at the false discovery rate.
    adjusted_pvalues : ndarray
        Over the batch, by Benjamini and Hochberg's method.
    within_ratios, outside_ratios : ndarray
        The distance within the reference's principal components (the root of Hotelling's T²) and
        that from them (the root of Q), each over its limit. If the components span all the
        columns, the second is 0.
    kinds : tuple of str
        Which limit a flagged one passes: "within", "outside" or "both". Otherwise empty.
    descriptions : tuple of str
        How and where a flagged one is odd.
    smallest_pvalue : float
        The least that a reference of this size can give.
    reference_outliers : ndarray
        The reference's gross outliers, as its rows from 0 before any steps.
    """

    json_type = "Screening"

    labels: tuple[str, ...]
    pvalues: Array
    flagged: Array
    adjusted_pvalues: Array
    within_ratios: Array
    outside_ratios: Array
    kinds: tuple[str, ...]
    descriptions: tuple[str, ...]
    smallest_pvalue: float
    reference_outliers: Array
    _new: Sample
    _reference: Sample
    _subspace: Subspace
    _residuals: Array

    @property
    def ratios(self) -> Array:
        """The larger of each observation's two ratios."""
        return np.maximum(self.within_ratios, self.outside_ratios)

    @property
    def headline(self) -> str:
        """The finding in one sentence."""
        noun, total, n = self._reference.noun, len(self.labels), self.settings["n"]
        if not is_in_reach(self):
            needed = math.ceil(self.smallest_pvalue * (n + 1) / level_of(self) - 1 - 1e-9)
            percent = 100 * level_of(self)
            return Screened.OUT_OF_REACH(count=n, noun=noun, percent=percent, needed=needed)
        if total == 1:
            said = Screened.ONE_UNLIKE if self.flagged[0] else Screened.ONE_ALIKE
            return said(noun=noun, pvalue=pvalue_text(self, 0), description=self.descriptions[0])
        if not (rows := oddest_first(self, self.flagged)):
            none = Screened.NONE_IN_THE_BATCH if self.settings["fdr"] else Screened.NONE
            return none(total=total, noun=noun, percent=100 * level_of(self))
        count = len(rows)
        return Screened.SOME(
            count=count,
            total=total,
            noun=noun,
            several=count > 1,
            many=count > _NAMED,
            names=name_rows(self._new, rows[:_NAMED]),
        )

    @property
    def remarks(self) -> str:
        """What chance would flag, and what this reference can show."""
        total, percent, said = len(self.labels), 100 * level_of(self), []
        if rows := oddest_first(self, ~self.flagged & (self.pvalues <= self.smallest_pvalue)):
            names = name_rows(self._new, rows)
            said.append(Screened.BEYOND_ALL(names=names, several=len(rows) > 1))
        if total > 1 and self.flagged.any():
            chance = total * level_of(self)
            kind = Screened.FALSE_DISCOVERIES if self.settings["fdr"] else Screened.BY_CHANCE
            said.append(kind(percent=percent, count=chance, digits=int(chance < 1)))
        noun, n = self._reference.noun, self.settings["n"]
        said.append(
            Screened.SMALLEST(count=n, noun=noun, pvalue=format_pvalue(self.smallest_pvalue))
        )
        fewest = math.ceil(total * self.smallest_pvalue / level_of(self) - 1e-9)
        if self.settings["fdr"] and 1 < fewest <= total:
            said.append(Screened.FEW_GO_UNSEEN(count=fewest))
        return sentences(*said)

    def summary(self) -> str:
        """The headline and the remarks."""
        return sentences(self.headline, self.remarks)

    def _details(self) -> list[str]:
        names, rows = row_names(self._new), oddest_first(self, self.flagged)
        return [
            f"{names[row]} ({pvalue_text(self, row)}, {KINDS[self.kinds[row]]}): "
            f"{self.descriptions[row]}"
            for row in rows[:_LISTED]
        ]

    def to_frame(self) -> Any:
        """The results as a table.

        Returns
        -------
        pandas.DataFrame
            A row for each new observation, in their order.
        """
        return data_frame(columns_of(self), self.labels, self._new.label_name or None)


def columns_of(result: Screening) -> dict[str, Any]:
    return {
        "flagged": result.flagged,
        "p": result.pvalues,
        "adjusted p": result.adjusted_pvalues,
        "within ratio": result.within_ratios,
        "outside ratio": result.outside_ratios,
        "kind": result.kinds,
        "description": result.descriptions,
    }


def samples_of(result: Screening) -> tuple[Sample, Sample]:
    """The new observations and the reference, as they were compared."""
    return result._new, result._reference  # noqa: SLF001


def rows_for_tour(result: Screening) -> NewRows:
    (new, _), order = samples_of(result), oddest_first(result)
    names = row_names(new)
    return NewRows(
        [names[row] for row in order],
        new.matrix[order],
        np.array([result._subspace.filled(row) for row in new.matrix[order]]),  # noqa: SLF001
        [pvalue_text(result, row) for row in order],
        [result.descriptions[row] for row in order],
    )


def level_of(result: Screening) -> float:
    """The level, or the false discovery rate."""
    return result.settings["fdr"] or result.settings["level"]


def outliers_as_prepared(result: Screening) -> list[int]:
    """The reference's gross outliers, as its rows after the steps."""
    given = samples_of(result)[1].covariates[ROW]
    return np.flatnonzero(np.isin([*map(int, given)], result.reference_outliers)).tolist()


def residuals_of(result: Screening, row: int) -> Array:
    """What the components leave of some reference rows, and last of this new one."""
    own = samples_of(result)[0].matrix[row]
    return np.vstack([result._residuals, own - result._subspace.fitted(own)])  # noqa: SLF001


def is_in_reach(result: Screening) -> bool:
    """Whether the reference is large enough to flag anything."""
    return bool(result.smallest_pvalue <= level_of(result) * (1 + 1e-9))


def oddest_first(result: Screening, among: Array | None = None) -> list[int]:
    """The new rows, or those in the mask ``among``."""
    order = np.lexsort([-result.ratios, ~result.flagged])
    return (order if among is None else order[among[order]]).tolist()


def pvalue_text(result: Screening, row: int) -> str:
    return format_pvalue(result.pvalues[row], result.smallest_pvalue)
