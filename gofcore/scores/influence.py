"""Which observations make a projection non-Gaussian."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from gofcore.base.arrays import Array
from gofcore.data.sample import Sample
from gofcore.data.selection import keep_rows
from gofcore.scores.whitened import Scores
from gofcore.wording.cautions import Caution
from gofcore.wording.phrases import plural, some_of

_FAR, _MOST = 2.0, 5
_MANY_GAPS = 0.1


@dataclass(frozen=True)
class Driver:
    """An observation that lies far out along a direction."""

    row: int  # in the data that were tested, from 0
    label: str
    score: float  # in standard deviations
    share: float  # of the projection's fourth moment
    filled: float  # the share of its values that were filled in

    def __repr__(self) -> str:
        return f"Driver(row={self.row}, label={self.label!r}, score={self.score:.1f})"


def find_drivers(scores: Scores, y: Array) -> tuple[Driver, ...]:
    """The few farthest observations, if they lie beyond two standard deviations."""
    far, data = np.flatnonzero(np.abs(y) > _FAR), scores.data
    shares = y[far] ** 4 / ((y * y) @ (y * y))
    return tuple(
        Driver(int(scores.rows[i]), data.labels[i], float(y[i]), share, float(data.filled[i]))
        for i, share in sorted(zip(far, shares.tolist(), strict=True), key=lambda x: -x[1])[:_MOST]
    )


def name_drivers(drivers: Sequence[Driver]) -> str:
    """The labels of the drivers as a phrase, such as "1983" or "observations 4 and 9"."""
    names = some_of(driver.label for driver in drivers)
    if drivers and all(driver.label == str(driver.row + 1) for driver in drivers):
        return f"{plural(len(drivers), 'observation')} {names}"
    return names


def gap_warnings(drivers: Iterable[Driver]) -> tuple[str, ...]:
    """A warning if any driver had a tenth or more of its values filled in."""
    gappy = {each.label: each.filled for each in drivers if each.filled >= _MANY_GAPS}
    named = [f"{label} ({filled:.0%} filled)" for label, filled in gappy.items()]
    return (Caution.GAPPY_DRIVERS(curves=named),) if named else ()


def excluding(data: Sample, left_out: Array) -> Sample:
    """The sample without the rows in a mask, with a warning that p-values may be optimistic."""
    if not left_out.any():
        return data
    caution = Caution.EXTREMES_LEFT_OUT(count=int(left_out.sum()), noun=data.noun)
    return keep_rows(data, ~left_out).with_remarks(warnings=[caution])
