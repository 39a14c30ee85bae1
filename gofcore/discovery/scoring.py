"""Scores of observations that were not in the sample."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.base.wording import some_of
from gofcore.data.containers import Curves, Data
from gofcore.data.convert import as_data
from gofcore.scores.design import TREND, Variable, design_from, design_terms, is_by_name


def fitted_means(values: Array, design: Array, new_design: Array) -> Array:
    """Least squares of the values on a constant and the design, at the rows of a new design."""
    centre, mean = design.mean(axis=0), values.mean(axis=0)
    scale = np.abs(design - centre).max(axis=0, initial=0)
    scale[scale == 0] = 1
    inverse = np.linalg.pinv((design - centre) / scale, rcond=1e-10)
    return mean + (new_design - centre) / scale @ (inverse @ (values - mean))


def _joined(old: Variable, new: Variable, is_trend: bool) -> Variable:
    if unseen := [level for level in new.levels if level not in old.levels]:
        raise InputError(
            f"The sample had no {old.name} {some_of(unseen)}, so its mean is not known. "
            "Use the levels that it had."
        )
    if old.levels and not new.levels:
        raise InputError(f"'{old.name}' was a factor in the sample. Give it as text here too.")
    values = new.values + is_trend * len(old.values)
    if old.levels:
        numbers = np.array([*(old.levels.index(level) for level in new.levels), np.nan])
        values = numbers[np.nan_to_num(values, nan=-1).astype(int)]
    return replace(old, values=np.append(old.values, values))


@dataclass(frozen=True, eq=False)
class Scorer:
    given: Data
    adjust: Any
    kept: Array  # the rows of ``given`` that the components were fitted to
    filled: Array  # ``given.values`` with the gaps drawn
    weights: Array  # m x r

    def _checked(self, new: Any) -> Data:
        m = self.filled.shape[1]
        sample = as_data(np.atleast_2d(new) if isinstance(new, np.ndarray) and m > 1 else new)
        if sample.values.shape[1] != m:
            raise InputError(
                f"The new data have {sample.values.shape[1]} values a row, and the sample had {m}. "
                "Give the same points or columns, prepared in the same way."
            )
        if isinstance(sample, Curves) and isinstance(self.given, Curves):
            grid = self.given.grid
            if np.abs(sample.grid - grid).max() > 1e-6 * np.ptp(grid):
                raise InputError("The new curves have another grid. Put them on the sample's.")
        old, names = getattr(self.given, "columns", ()), getattr(sample, "columns", ())
        if old != names and sorted(old) == sorted(names):
            raise InputError(f"The new columns are in another order. Use {some_of(old, 12)}.")
        return sample

    def _designs(self, new: Data, adjust: Any, same: bool) -> tuple[Array, Array]:
        old = design_terms(self.given, self.adjust) if self.adjust is not None else []
        if not old:
            if adjust is not None:
                raise InputError("The sample was not adjusted for anything. Leave adjust out.")
            return np.empty((len(self.kept), 0)), np.empty((len(new), 0))
        if not same or adjust is not None:
            if adjust is None and not is_by_name(self.given, self.adjust):
                raise InputError("The sample was adjusted. Give the new rows' design as adjust.")
            fresh = design_terms(new, self.adjust if adjust is None else adjust)
            if [len(parts) for _, parts in old] != [len(parts) for _, parts in fresh]:
                raise InputError(f"adjust must have the terms {some_of(name for name, _ in old)}.")
            old = [
                (name, [_joined(a, b, a.name == TREND) for a, b in zip(parts, more, strict=True)])
                for (name, parts), (_, more) in zip(old, fresh, strict=True)
            ]
        design = design_from(old)
        assert design is not None
        return design.matrix[self.kept], design.matrix[-len(new) :]

    def __call__(self, new: Any, adjust: Any = None) -> Array:
        sample, values = self._checked(new), self.filled[self.kept]
        same = np.array_equal(sample.values, self.given.values, equal_nan=True)
        design, new_design = self._designs(sample, adjust, same)
        residuals = self.filled if same else sample.values
        residuals = residuals - fitted_means(values, design, new_design)
        scores, missing = residuals @ self.weights, np.isnan(residuals)
        if (gappy := np.flatnonzero(missing.any(axis=1) & ~missing.all(axis=1) & (not same))).size:
            known = values - fitted_means(values, design, design)
            targets, spread = (
                known @ self.weights,
                np.where(known.any(axis=0), known.std(axis=0), 1),
            )
            for row in gappy:  # the best linear prediction from the values that were seen
                seen = ~missing[row]
                slopes = np.linalg.lstsq(known[:, seen] / spread[seen], targets, rcond=1e-6)[0]
                scores[row] = residuals[row, seen] / spread[seen] @ slopes
        return scores
