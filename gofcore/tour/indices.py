"""The projection indices that the tour offers, their searches, and their critical values."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from gofcore.base.arrays import Array, skewness_and_kurtosis
from gofcore.divergence.procedure import DivergenceSearch, reference_source
from gofcore.divergence.reference import Reference
from gofcore.divergence.search import Divergence
from gofcore.divergence.variants import complement
from gofcore.montecarlo.early_stopping import LARGE_SAMPLE, decided, simulate_until
from gofcore.montecarlo.frames import FrameNull, Statistic
from gofcore.montecarlo.pvalues import upper_pvalue
from gofcore.montecarlo.setup import Setup
from gofcore.pursuit.kernels import BIMODALITY, HIGH_KURTOSIS, SKEWNESS
from gofcore.pursuit.search import MomentSearch

DIVERGENCE = "divergence"
MOMENTS = {"skewness": SKEWNESS, "heavy tails": HIGH_KURTOSIS, "clusters": BIMODALITY}
INDICES = (DIVERGENCE, *MOMENTS)
_FEWEST_REPLICATES = 199  # for a quantile; the usual first look settles only a decision


@dataclass(frozen=True, eq=False)
class LargestMoment(Statistic):
    kind: int

    def search(self, frames: Array) -> tuple[Array, Array]:
        heights, directions = MomentSearch(frames).extreme(frames.shape[1], self.kind)
        return np.abs(heights) if self.kind == SKEWNESS else heights, directions

    def of(self, frames: Array) -> Array:
        return self.search(frames)[0]


@dataclass(frozen=True)
class Index:
    """One of ``INDICES``, as a function of the direction in a whitened k x n frame."""

    name: str
    divergence: Divergence

    @property
    def largest(self) -> LargestMoment | DivergenceSearch:
        if self.name == DIVERGENCE:
            return DivergenceSearch(self.divergence, Reference())
        return LargestMoment(MOMENTS[self.name])

    def value(self, frame: Array, v: Array) -> float:
        if isinstance(self.largest, DivergenceSearch):
            return self.largest.index(frame).value(v)
        skewness, kurtosis = skewness_and_kurtosis(v @ frame)
        values = {SKEWNESS: abs(skewness), HIGH_KURTOSIS: kurtosis}
        return float(values.get(self.largest.kind, skewness**2 - kurtosis))

    def best_direction(self, frame: Array) -> Array:
        """Signed so that the longer tail is on its positive side."""
        if isinstance(self.largest, DivergenceSearch):
            v = self.largest.index(frame).maximise()[1]
        else:
            v = self.largest.search(frame[None])[1][0]
        return v / np.linalg.norm(v) * (-1 if ((v @ frame) ** 3).sum() < 0 else 1)

    def best_plane(self, frame: Array) -> Array:
        """The best direction and, if there is another dimension, the best one across that."""
        first = self.best_direction(frame)
        if len(frame) == 1:
            return first[None]
        rest = complement([first], len(frame))
        return np.array([first, self.best_direction(rest @ frame) @ rest])

    def critical_value(self, setup: Setup, frame: Array, largest: float, level: float) -> float:
        """What the search's maximum passes, with probability ``level``, in null samples.

        The simulation goes on for as long as the frame's own ``largest`` index is near it.
        """
        fewest = _FEWEST_REPLICATES if frame.shape[1] <= LARGE_SAMPLE else 0
        is_decided = decided(partial(upper_pvalue, largest), level)
        model = FrameNull(self.largest, reference_source(setup, frame, Reference()))
        null = simulate_until(setup.engine, model, lambda x: len(x) >= fewest and is_decided(x))
        # So an index passes it exactly when its Monte Carlo p-value reaches the level.
        rank = int(level * (len(null) + 1) + 1e-9)
        return float(np.sort(null)[-rank]) if rank else np.inf
