"""Whether the rows depend on their order, by a Monte Carlo test of their correlations."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from gofcore.base.arrays import Array
from gofcore.base.whitening import whiten_samples
from gofcore.montecarlo.engine import MonteCarlo
from gofcore.montecarlo.frames import FrameNull, Statistic
from gofcore.montecarlo.independent import FrameSource
from gofcore.montecarlo.pvalues import combine
from gofcore.montecarlo.seasons import strongest_season
from gofcore.scores.design import Design, orthonormal_span

# A false alarm costs a little power and no validity, for the serial null is then exact too.
_LEVEL, _REPLICATES = 0.01, 499
_LEADING, _MOST_SCORES, _MOST_LAGS = 4, 21, 14
_RUNS, _RUN_LENGTH = 5, 120  # dependence too weak to show in so many rows does no harm


@dataclass(frozen=True, eq=False)
class SerialCorrelation(Statistic):
    """Eight statistics of serial dependence: five at lag one, one at later lags, two of cycles."""

    def of(self, frames: Array) -> Array:
        n, single = frames.shape[2], frames.astype(np.float32)
        lagged = single[:, :, 1:] @ single[:, :, :-1].swapaxes(1, 2) / n
        own = lagged.diagonal(axis1=1, axis2=2)
        mixed = np.linalg.eigvalsh(lagged + lagged.swapaxes(1, 2))
        power = np.abs(fft.rfft(single, fft.next_fast_len(n + _MOST_LAGS, real=True))) ** 2
        later = fft.irfft(power.sum(axis=1))[:, 2 : 3 + min(_MOST_LAGS - 2, n // 4)]
        columns = [
            own.sum(axis=1),
            -own.sum(axis=1),
            np.abs(own).max(axis=1),
            (lagged[:, :_LEADING, :_LEADING] ** 2).sum(axis=(1, 2)),
            mixed[:, -1],
            later.max(axis=1),
            power.sum(axis=1).max(axis=1),
            power.max(axis=(1, 2)),
        ]
        return np.column_stack(columns)


def shows_dependence(frame: Array, adjusted_for: Design | None) -> bool:
    """Whether a test at the 1% level finds the rows serially dependent.

    Its null allows for the design, whose residuals are correlated by construction.
    """
    design = None if adjusted_for is None else adjusted_for.basis
    frame, n = frame[:_MOST_SCORES], frame.shape[1]
    # Residuals on a design are correlated, perhaps at one lag, but negatively.
    if (season := strongest_season(frame)) and (design is None or season.slopes.mean() > 0):
        return True
    if n > _RUNS * _RUN_LENGTH:
        starts = np.linspace(0, n - _RUN_LENGTH, _RUNS).astype(int)
        rows = (starts[:, None] + np.arange(_RUN_LENGTH)).ravel()
        part = frame[:, rows]
        within = None if design is None else orthonormal_span(design[rows])
        part = part if within is None else part - part @ within @ within.T
        if np.linalg.eigvalsh(np.atleast_2d(np.cov(part)))[0] > 1e-8:
            frame, design = whiten_samples(part), within
    statistic, source = SerialCorrelation(), FrameSource(frame.shape[1], len(frame), design)
    null = MonteCarlo(_REPLICATES).run(FrameNull(statistic, source))
    return combine(statistic.observe(frame), null).pvalue <= _LEVEL
