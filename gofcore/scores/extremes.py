"""Keeps a few gross values from deciding the scale on which all others are judged."""

import numpy as np

from gofcore.base.arrays import Array
from gofcore.data.sample import Sample
from gofcore.wording.cautions import Caution

_GROSS = 1e4  # times the reach of nine rows in ten; beyond it, sums of squares lose the others
_FAR = 100  # times the median squared distance; Gaussian rows hardly ever get there


def _usual_reach(distances: Array) -> float:
    """The largest of a row's distances, without the farthest tenth of the rows that have any."""
    farthest = np.sort(np.fmax.reduce(distances, axis=1, initial=0))
    farthest = farthest[farthest > 0]
    return float(farthest[-2 - len(farthest) // 10]) if len(farthest) > 2 else np.inf


def with_gross_values_capped(data: Sample) -> Sample:
    """The sample with absurd values, such as a code of 1e20, pulled in; and a warning if so.

    They stay gross outliers, but the other rows can again be told apart beside them.
    """
    folded = data.folded
    if np.isnan(folded).all(axis=(0, 2)).any():
        return data
    centres = np.nanmedian(folded, axis=(0, 2))[:, None]
    # Halved, so that the largest floats cannot overflow. So a value is capped at half its limit.
    distances = np.abs(folded / 2 - centres / 2)
    bounds = np.array([_GROSS * _usual_reach(each) for each in distances.swapaxes(0, 1)])[:, None]
    gross = distances > bounds
    if not gross.any():
        return data
    capped = np.where(gross, centres + np.where(folded > centres, bounds, -bounds), folded)
    gross = gross.reshape(len(data), -1)
    said = Caution.GROSS_VALUE(
        value=data.matrix[gross][0],
        place=data.first_place(gross),
        count=int(gross.sum()),
        capped=capped.reshape(gross.shape)[gross][0],
    )
    return data.with_values(capped.reshape(gross.shape)).with_remarks(warnings=[said])


def ordinary_sum_of_squares(scaled: Array, weights: Array) -> float:
    """The centred rows' sum of squares; if a few lie very far out, that of the others."""
    squares = (scaled - np.median(scaled, axis=0)) ** 2 @ weights
    ordinary = scaled[squares <= _FAR * np.median(squares)]
    return float(((ordinary - ordinary.mean(axis=0)) ** 2 @ weights).sum())
