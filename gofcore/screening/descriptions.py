"""Says where a new observation departs, and finds the gross outliers of a reference."""

import numpy as np

from gofcore.base.arrays import Array
from gofcore.discovery.outliers.details import Others
from gofcore.discovery.outliers.peeling import peel
from gofcore.scores.whitened import Scores
from gofcore.screening.distances import Calibration
from gofcore.wording.discoveries import Oddity
from gofcore.wording.screening import Screened

_GROSS = 3  # times the distance that one in twenty of the other rows pass
_DIFFUSE = 0.1  # a peak with less of the squared residual than this is not its cause


def gross_outliers(calibration: Calibration, scores: Scores) -> Array:
    """Their places, the farthest first. Peeling keeps several from masking each other."""
    no_gaps, suspects = np.empty(0, int), peel(scores, 0.05)
    distances = np.empty((2, calibration.n))
    distances[:, np.concatenate(calibration.folds)] = calibration.held_out(no_gaps)
    if len(suspects):
        fit = calibration.fit_without(suspects)
        distances[:, suspects] = fit.distances(fit.project(calibration.values[suspects]), no_gaps)
    distances = distances[: calibration.n_distances]
    usual = np.quantile(np.delete(distances, suspects, axis=1), 0.95, axis=1, method="lower")
    ratios = (distances / np.maximum(usual, 1e-4)[:, None]).max(axis=0)
    return np.argsort(-ratios, kind="stable")[: np.count_nonzero(ratios > _GROSS)]


class Describer:
    """Compares single rows with a reference."""

    def __init__(self, calibration: Calibration, scores: Scores) -> None:
        self.fit, self.data, self.others = calibration.whole, scores.data, Others(scores)
        own = self.fit.project(calibration.values)
        left = (own.rows - own.scores @ self.fit.axes).std(axis=0)
        self.spread = np.maximum(left, 0.1 * left.mean() + 1e-12)

    def within(self, row: Array) -> str:
        """In the words that an outlier gets."""
        residual = np.where(self.fit.factors > 0, self.fit.filled(row) - self.fit.mean, 0)
        return self.others.compare(residual, ~np.isnan(row)).description

    def outside(self, row: Array) -> str:
        """By what the components leave of it."""
        departure = np.nan_to_num(row - self.fit.fitted(row)) * self.fit.factors / self.spread
        data, at = max(self.data.variables, key=lambda each: np.abs(departure[each[1]]).max())
        own = departure[at]
        peak = int(np.abs(own).argmax())
        first, last = data.axis.around(own, peak)
        higher, place = own[peak] > 0, data.axis.stretch(first, last)
        if data.is_table:
            return Oddity.FOR_ITS_VALUES(higher=higher, place=place)
        is_diffuse = (own[first : last + 1] ** 2).sum() < _DIFFUSE * (own**2 - 1).sum()
        said = (Screened.DIFFUSE if is_diffuse else Oddity.FOR_ITS_SHAPE)(
            higher=higher, place=place
        )
        several = self.data.has_variables
        return Oddity.IN_VARIABLE(name=data.axis.names[0], oddity=said) if several else said
