"""The null of serially dependent Gaussian rows."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import fft

from gofcore.base.arrays import Array
from gofcore.montecarlo.cycles import strong_cycles
from gofcore.montecarlo.independent import FrameSource
from gofcore.montecarlo.seasons import Season, strongest_season, without_seasons


@dataclass(frozen=True, eq=False)
class SerialSource(FrameSource):
    """Draws the data's own frame with a random sign for each cosine frequency down the rows.

    That keeps the auto- and cross-spectra. It is exact for independent Gaussian rows, and close
    to it for stationary ones, whose cosine coefficients are nearly independent. Seasons are
    filtered out first and put back afterwards, and strong cycles stay as they are.
    """

    title = "Always allow for it"
    allows_for = "serial dependence"

    cosines: Array
    cycles: Array | None  # orthonormal columns that span them
    cyclic_part: Array | None
    seasons: tuple[Season, ...]

    @classmethod
    def of(cls, frame: Array, design: Array | None) -> Self:
        innovations, cycles, seasons = frame, strong_cycles(frame), tuple[Season, ...]()
        # A fixed cycle looks like a season too, so only what it leaves counts as one.
        if strongest_season(frame if cycles is None else frame - frame @ cycles @ cycles.T):
            innovations, seasons = without_seasons(frame)
            cycles = strong_cycles(innovations)
        cyclic = None if cycles is None else innovations @ cycles @ cycles.T
        cosines = fft.dct(innovations if cyclic is None else innovations - cyclic, norm="ortho")
        return cls(frame.shape[1], len(frame), design, cosines, cycles, cyclic, seasons)

    @property
    def lags(self) -> tuple[int, ...]:
        lags = {0, 1}
        for season in self.seasons:
            lags |= {lag + season.lag for lag in lags}
        return tuple(sorted(lags - {0}))

    def samples(self, rng: np.random.Generator, count: int) -> Array:
        signs = rng.choice([-1.0, 1.0], (count, 1, self.n))
        series = fft.idct(self.cosines * signs, norm="ortho", overwrite_x=True)
        if self.cycles is not None:
            series = series - series @ self.cycles @ self.cycles.T + self.cyclic_part
        for season in reversed(self.seasons):
            series = season.restored_to(series)
        return series

    def frames(self, rng: np.random.Generator, count: int) -> Array:
        if self.design is None and self.cycles is None and not self.seasons:
            return self.samples(rng, count)  # signs change no inner product, so these are white
        return super().frames(rng, count)
