"""One step of the φ-divergence pursuit: the test of what is left, and its direction."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from gofcore.base.arrays import Array
from gofcore.divergence import variants
from gofcore.divergence.procedure import DivergenceSearch, reference_source
from gofcore.montecarlo.deflation import StoppingRule
from gofcore.montecarlo.early_stopping import decided, simulate_until
from gofcore.montecarlo.engine import NullModel
from gofcore.montecarlo.frames import FrameNull
from gofcore.montecarlo.pvalues import upper_pvalue
from gofcore.montecarlo.setup import Setup
from gofcore.scores.projection import Projection, oriented, projection_along


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class DivergenceStep(Projection):
    """One search of what the earlier directions left."""

    shape: Array  # how an observation changes with its score
    divergence: float  # the largest there, which the stopping rule tests
    pvalue: float
    n_null: int
    threshold: float  # what the reference's own samples exceed at the chosen level
    data_density: Array  # both smoothed, on 129 points from -8 to 8
    reference_density: Array


class Searched(NamedTuple):
    step: DivergenceStep
    a: Array  # its direction in the whitened frame
    null: Array

    @property
    def pvalue(self) -> float:
        return self.step.pvalue


class StepSearch:
    """Searches what the earlier steps left."""

    def __init__(
        self, setup: Setup, procedure: DivergenceSearch, criterion: str, stop: StoppingRule
    ) -> None:
        self.setup, self.procedure, self.criterion, self.stop = setup, procedure, criterion, stop
        self.fit = procedure.whiten(setup.scores.frame)
        self.whole = procedure.index(self.fit.zt)
        self.everyone = self.fit.mixing @ setup.scores.frame  # trimmed rows too, as in the null
        self.warnings: list[str] = []

    def _null(self, observed: float, model: NullModel, earlier: list[Searched]) -> Array:
        """As many replicates as the step's decision needs.

        The first step's p-value is quoted, so it stops early only where that is large. A wider
        space has the larger maxima, so a divergence above them all needs no simulation of its own.
        """
        engine, level = self.setup.engine, self.stop.level
        is_clear = decided(partial(upper_pvalue, observed), level)
        if not earlier:
            return simulate_until(
                engine, model, lambda null: upper_pvalue(observed, null) > level and is_clear(null)
            )
        wider, nested = earlier[-1].null, self.procedure.reference and not self.procedure.trim
        if engine.adaptive and nested and observed > wider.max() and is_clear(wider):
            return wider
        return simulate_until(engine, model, is_clear)

    def _by_criterion(self, a: Array, rest: Array, found: list[Array]) -> Array:
        """The direction to take, given the one of largest divergence within the rows ``rest``."""
        seed = self.setup.engine.seed
        if self.criterion == "joint":
            a, warnings = variants.joint(rest @ self.fit.zt, a, self.procedure.divergence, seed)
            self.warnings += warnings
        if self.criterion == "analytic" and found:
            return variants.analytic(self.whole, found)
        if self.criterion == "synthetic" and found:
            return variants.synthetic(self.whole, found, seed)
        return a @ rest

    def find(self, earlier: list[Searched]) -> Searched:
        scores, fit, found = self.setup.scores, self.fit, [each.a for each in earlier]
        rest = variants.complement(found, scores.k)
        index = self.procedure.index(rest @ fit.zt)
        height, a = index.maximise()
        source = reference_source(self.setup, rest @ self.everyone, index.reference)
        null = self._null(height, FrameNull(self.procedure, source), earlier)
        pvalue = upper_pvalue(height, null)
        a = (
            a @ rest
            if self.stop.reached(len(found), pvalue)
            else self._by_criterion(a, rest, found)
        )
        v = oriented(scores, a @ fit.mixing)
        a = a * np.sign(v @ (a @ fit.mixing))
        along = projection_along(scores, v)
        data_density, reference_density = self.whole.densities(a)
        step = DivergenceStep(
            **vars(along),
            shape=scores.shapes(along.scores),
            divergence=height,
            pvalue=pvalue,
            n_null=len(null),
            threshold=float(np.quantile(null, 1 - self.stop.level)),
            data_density=data_density,
            reference_density=reference_density,
        )
        return Searched(step, a, null)
