"""Regression on projections. For an elliptical reference it is least squares."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gofcore.base.arrays import Array, as_floats
from gofcore.base.errors import InputError
from gofcore.base.results import Result
from gofcore.base.whitening import whitening
from gofcore.data.convert import as_sample, in_column_order
from gofcore.data.sample import Sample
from gofcore.montecarlo.dependence import shows_dependence
from gofcore.scores.options import ScoreOptions
from gofcore.scores.space import space_of
from gofcore.wording.cautions import Caution
from gofcore.wording.findings import Finding


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Regression(Result):
    """Each column (or grid point) as ``intercepts + projections @ slopes``.

    Attributes
    ----------
    projections : ndarray
        n x r, in the data's units.
    intercepts, slopes, intercept_errors, slope_errors, r_squared : ndarray
        An entry, or r of them, for each column.
    """

    json_type = "Regression"

    projections: Array
    intercepts: Array
    slopes: Array
    intercept_errors: Array
    slope_errors: Array
    r_squared: Array
    _data: Sample

    def summary(self) -> str:
        return Finding.REGRESSION(
            count=len(self.slopes), least=self.r_squared.min(), most=self.r_squared.max()
        )


def projection_regression(
    data: Any, directions: Any, *, adjust: Any = None, gaps: str = "draw"
) -> Regression:
    """Regress every column, or grid point, on some projections of the data.

    Parameters
    ----------
    data : Curves, Table, array or DataFrame
        One observation a row.
    directions : array_like
        A row of weights for each projection, such as the ``directions`` of `divergence_pursuit`.
    adjust, gaps : optional
        As in `gaussianity_test`.

    Returns
    -------
    Regression
        With ``intercepts``, ``slopes``, their standard errors, and ``r_squared``.

    References
    ----------
    Touboul, J. (2010). Projection pursuit through φ-divergence minimisation.

    Examples
    --------
    >>> import gofcore as gc
    >>> gc.projection_regression(gc.load_example("nokia_sanofi"), [0, 1]).slopes.round(2)
    array([[2.59, 1.  ]])
    """
    sample = as_sample(data)
    weights = np.atleast_2d(as_floats(in_column_order(directions, sample), "directions"))
    m = sample.matrix.shape[1]
    if weights.shape[1:] != (m,) or not weights.size or not np.isfinite(weights).all():
        raise InputError(
            f"Regression needs at least one direction of {m} finite weights; got the shape "
            f"{weights.shape}. If the pursuit found none, ask it for n_components=1."
        )
    space = space_of(sample, ScoreOptions(adjust=adjust, gaps=gaps))
    n, r = len(space.data), space.dimension(len(weights))
    values = space.data.matrix.mean(axis=0) + space.centred
    projections = values @ (weights * space.weights).T
    mean, spread = projections.mean(axis=0), projections.std(axis=0)
    design = (projections - mean) / np.where(spread > 0, spread, 1)
    if np.linalg.matrix_rank(design, rtol=1e-8) < r:
        raise InputError("The projections are constant or collinear. Give fewer directions.")
    inverse = np.linalg.inv(design.T @ design) / np.outer(spread, spread)
    slopes = inverse @ (projections - mean).T @ space.centred
    residual = ((space.centred - (projections - mean) @ slopes) ** 2).sum(axis=0)
    total = (space.centred**2).sum(axis=0)
    variance = residual / (space.effective_n - r - 1)
    serial = shows_dependence(whitening(design.T).frame, space.design)
    fixed = Caution.DIRECTIONS_FIXED()
    return Regression(
        projections=projections,
        intercepts=values.mean(axis=0) - mean @ slopes,
        slopes=slopes,
        intercept_errors=np.sqrt(variance * (1 / n + mean @ inverse @ mean)),
        slope_errors=np.sqrt(np.outer(inverse.diagonal(), variance)),
        r_squared=np.divide(total - residual, total, out=np.zeros(m), where=total > 0),
        _data=space.data,
        settings={"n": n},
        warnings=(
            *space.warnings,
            *(
                [Caution.DEPENDENCE_IGNORED(noun=sample.noun, test="a standard error")]
                if serial
                else []
            ),
            fixed,
        ),
    )
