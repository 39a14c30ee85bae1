"""Scores of observations that were not in the sample."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.data.alignment import order_by_name
from gofcore.data.building import with_covariates
from gofcore.data.columns import Column
from gofcore.data.convert import as_sample
from gofcore.data.frames import as_pandas
from gofcore.data.matching import in_order_of
from gofcore.data.numbers import is_number, lone_number
from gofcore.data.sample import Sample
from gofcore.scores.design import (
    TREND,
    Predictor,
    Variable,
    design_columns,
    design_from,
    is_by_name,
    variable_from,
)
from gofcore.scores.formulas import columns_named
from gofcore.wording.phrases import some_of

Terms = list[tuple[str, list[Predictor]]]


def fitted_means(values: Array, design: Array, new_design: Array) -> Array:
    """Least squares of the values on a constant and the design, at the rows of a new design."""
    centre, mean = design.mean(axis=0), values.mean(axis=0)
    scale = np.abs(design - centre).max(axis=0, initial=0)
    scale[scale == 0] = 1
    inverse = np.linalg.pinv((design - centre) / scale, rcond=1e-10)
    return mean + (new_design - centre) / scale @ (inverse @ (values - mean))


def _level_keys(column: Column) -> list[object]:
    """What identifies each cell's level. Among numbers, 2 and 2.0 are one."""
    return [lone_number(cell) if is_number(cell) else cell for cell in column]


def _level_codes(old: Predictor, new: Predictor) -> Array:
    """The new cells, coded by the sample's levels."""
    codes = variable_from(*old).values
    by_text = dict(zip(old.column, codes, strict=True))
    by_key = dict(zip(_level_keys(old.column), codes, strict=True))
    cells = zip(new.column, _level_keys(new.column), strict=True)
    values = np.array([by_text.get(text, by_key.get(key, np.nan)) for text, key in cells])
    unseen = np.flatnonzero(np.isnan(values) & ~new.column.missing)
    if unseen.size:
        levels = some_of(dict.fromkeys(new.column[row] for row in unseen))
        raise InputError(
            f"The sample had no {old.name} {levels}, so its mean is not known. "
            "Use the levels that it had."
        )
    return values


def _joined(old: Predictor, new: Predictor, places: Array) -> Variable:
    """The sample's variable, followed by the new rows' values. ``places`` are those in a trend."""
    known = variable_from(*old)
    if old.name == TREND:
        more = places
    elif known.levels:
        more = _level_codes(old, new)
    elif new.column.numbers is None:
        raise InputError(f"'{old.name}' was a number in the sample. Give numbers here too.")
    else:
        more = new.column.numbers
    return Variable(known.name, np.append(known.values, more), known.levels)


@dataclass(frozen=True, eq=False)
class Scorer:
    """The linear map from observations to their scores, with all that it takes to apply it."""

    given: Sample
    formula: Any  # ``adjust``, if it named the data's own columns
    terms: Terms
    kept: Array  # the rows of ``given`` that the components were fitted to
    filled: Array  # ``given.matrix`` with the gaps drawn
    weights: Array  # m x r

    @classmethod
    def of(cls, given: Sample, adjust: Any, kept: Array, filled: Array) -> "Scorer":
        """A scorer with no component yet."""
        terms = [] if adjust is None else design_columns(given, adjust)
        formula = adjust if is_by_name(given, adjust) else None
        return cls(given, formula, terms, kept, filled, np.empty((filled.shape[1], 0)))

    def _places(self, values: Array) -> Array:
        """Each new row's number in the sample, if it is one of its rows; later numbers if not."""
        if np.array_equal(values, self.given.matrix, equal_nan=True):
            return np.arange(len(values))
        own = {row.tobytes(): place for place, row in enumerate(self.given.matrix)}
        places = np.array([own.get(row.tobytes(), -1) for row in values])
        return np.where(places >= 0, places, len(self.given) - 1 + np.cumsum(places < 0))

    def _new_terms(self, new: Sample, adjust: Any, places: Array) -> Terms:
        """The new rows' design, term by term in the sample's order."""
        brings_design = self.formula is not None and (new.covariates or new.groups)
        if adjust is None and not brings_design and places.max() < len(self.given):
            return [
                (name, [part._replace(column=part.column.take(places)) for part in parts])
                for name, parts in self.terms
            ]
        if adjust is None and self.formula is None:
            raise InputError("The sample was adjusted. Give the new rows' design as adjust.")
        if columns_named(adjust, self.formula):  # a frame of the columns that the formula names
            new, adjust = with_covariates(new, dict(as_pandas(adjust))), None
        terms = design_columns(new, self.formula if adjust is None else adjust)
        names = [name for name, _ in self.terms]
        order = order_by_name((name for name, _ in terms), names)
        terms = terms if order is None else [terms[j] for j in order]
        shapes = [[len(parts) for _, parts in each] for each in (self.terms, terms)]
        misplaced = (name in names and names.index(name) != j for j, (name, _) in enumerate(terms))
        if shapes[0] != shapes[1] or (order is None and any(misplaced)):
            raise InputError(f"adjust must have the terms {some_of(names)}.")
        return terms

    def _designs(self, new: Sample, adjust: Any, places: Array) -> tuple[Array, Array]:
        """The model matrices of the fitted rows and of the new ones."""
        if not self.terms:
            if adjust is not None:
                raise InputError("The sample was not adjusted for anything. Leave adjust out.")
            return np.empty((len(self.kept), 0)), np.empty((len(new), 0))
        pairs = zip(self.terms, self._new_terms(new, adjust, places), strict=True)
        design = design_from(
            [
                (name, [_joined(a, b, places) for a, b in zip(old, more, strict=True)])
                for (name, old), (_, more) in pairs
            ]
        )
        assert design is not None
        return design.matrix[self.kept], design.matrix[-len(new) :]

    def __call__(self, new: Any, adjust: Any = None) -> Array:
        if isinstance(new, np.ndarray) and self.filled.shape[1] > 1:
            new = np.atleast_2d(new)
        sample = as_sample(new, columns_named(new, self.formula))
        if self.given.at_own_times or sample.at_own_times:
            own_rows = {row.tobytes() for row in self.given.matrix}
            if not own_rows.issuperset(row.tobytes() for row in sample.matrix):
                raise InputError(
                    "New curves at their own times cannot be scored one by one. Join them to the "
                    "sample, and call discover on all."
                )
        fitted = self.filled[self.kept]
        values = in_order_of(self.given, sample, fitted.mean(axis=0))
        places = self._places(values)
        own, values = places < len(self.given), values.copy()
        values[own] = self.filled[places[own]]
        design, new_design = self._designs(sample, adjust, places)
        residuals = values - fitted_means(fitted, design, new_design)
        scores, missing = residuals @ self.weights, np.isnan(residuals)
        gappy = np.flatnonzero(missing.any(axis=1) & ~missing.all(axis=1))
        if gappy.size:
            known = fitted - fitted_means(fitted, design, design)
            targets = known @ self.weights
            spread = np.where(known.any(axis=0), known.std(axis=0), 1)
            for row in gappy[~own[gappy]]:
                seen = ~missing[row]  # the best linear prediction from the values that were seen
                slopes = np.linalg.lstsq(known[:, seen] / spread[seen], targets, rcond=1e-6)[0]
                scores[row] = residuals[row, seen] / spread[seen] @ slopes
        return scores
