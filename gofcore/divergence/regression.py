"""Regression on projections. For an elliptical reference it is least squares."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.base.results import Result
from gofcore.base.wording import counted
from gofcore.data.containers import as_floats
from gofcore.data.convert import as_data
from gofcore.scores.space import check_dimension, space_of
from gofcore.scores.whitened import whiten


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Regression(Result):
    """Each column (or grid point) as ``intercepts + projections @ slopes``."""

    projections: Array  # n x r, in the data's units
    intercepts: Array
    slopes: Array  # r x m
    intercept_errors: Array
    slope_errors: Array
    r_squared: Array

    def summary(self) -> str:
        return (
            f"The regression on {counted(len(self.slopes), 'projection')} explains from "
            f"{self.r_squared.min():.0%} to {self.r_squared.max():.0%} of a column's variance."
        )


def projection_regression(data: Any, directions: Any) -> Regression:
    """Regress every column on the data's projections along the rows of ``directions``."""
    sample = as_data(data)
    weights = np.atleast_2d(as_floats(directions, "directions"))
    m = sample.values.shape[1]
    if weights.shape[1:] != (m,) or not weights.size or not np.isfinite(weights).all():
        raise InputError(
            f"Regression needs at least one direction of {m} finite weights; got the shape "
            f"{weights.shape}. If the pursuit found none, ask it for n_components=1."
        )
    n, r = len(sample), check_dimension(sample, len(weights))
    space = space_of(sample)
    values = space.data.values
    projections = values @ (weights * space.weights).T
    mean, spread = projections.mean(axis=0), projections.std(axis=0)
    design = (projections - mean) / np.where(spread > 0, spread, 1)
    if np.linalg.matrix_rank(design, rtol=1e-8) < r:
        raise InputError("The projections are constant or collinear. Give fewer directions.")
    inverse = np.linalg.inv(design.T @ design) / np.outer(spread, spread)
    slopes = inverse @ (projections - mean).T @ space.centred
    residual = ((space.centred - (projections - mean) @ slopes) ** 2).sum(axis=0)
    total = (space.centred**2).sum(axis=0)
    variance = residual / (n - r - 1)
    fixed = "The standard errors treat the directions as given; estimated ones add uncertainty."
    return Regression(
        projections=projections,
        intercepts=values.mean(axis=0) - mean @ slopes,
        slopes=slopes,
        intercept_errors=np.sqrt(variance * (1 / n + mean @ inverse @ mean)),
        slope_errors=np.sqrt(np.outer(inverse.diagonal(), variance)),
        r_squared=np.divide(total - residual, total, out=np.zeros(m), where=total > 0),
        settings={"n": n},
        warnings=(*space.warnings(whiten(design)[0]), fixed),
    )
