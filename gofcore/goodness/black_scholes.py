"""Fit to the Black-Scholes model: section 5.2 of Cuesta-Albertos et al. (2007)."""

from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import check_choice
from gofcore.data.bases import unit_grid
from gofcore.data.convert import as_curves, one_variable_on_a_grid
from gofcore.data.gaps import linearly_filled
from gofcore.data.steps import require_positive
from gofcore.goodness.edf import DISTANCES, statistic_stream
from gofcore.goodness.random_projections import (
    ProjectionResult,
    batch_of_size,
    draw_directions,
    normal_distances,
    projection_result,
)
from gofcore.montecarlo import DEFAULT_N_NULL, MonteCarlo, NullModel, Progress, Seed
from gofcore.montecarlo.setup import independent_sample
from gofcore.scores.space import space_of


def _estimates(increments: Array) -> tuple[Array, Array]:
    """The drift from the end values, the volatility from the quadratic variation."""
    n = increments.shape[-1]
    return increments.sum(axis=(-2, -1)) / n, np.sqrt((increments**2).sum(axis=(-2, -1)) / n)


@dataclass(frozen=True, eq=False)
class BlackScholesNull(NullModel):
    depends_on_data = True

    n: int
    steps: Array
    loadings: Array  # of each projection on each increment
    drift_ratio: float  # to the volatility, which by itself changes nothing
    distance: str

    @property
    def batch(self) -> int:
        return batch_of_size(self.n * max(self.loadings.shape))

    def standardised(self, increments: Array) -> Array:
        """Projections of (..., steps, n) increments, by the model's exact mean and variance."""
        drift, volatility = (each[..., None, None] for each in _estimates(increments))
        mean, variance = self.loadings @ self.steps, self.loadings**2 @ self.steps
        deviations = self.loadings @ increments - drift * mean[:, None]
        return deviations / (volatility * np.sqrt(variance)[:, None])

    def draw(self, rng: np.random.Generator) -> Array:
        steps = self.steps[:, None]
        noise = rng.standard_normal((self.batch, len(steps), self.n))
        increments = self.drift_ratio * steps + np.sqrt(steps) * noise
        return normal_distances(self.standardised(increments), self.distance).max(axis=1)


def black_scholes_test(
    prices: Any,
    *,
    n_projections: int = 40,
    statistic: str = "ks",
    directions: str = "wiener",
    n_null: int = DEFAULT_N_NULL,
    rng: Seed = None,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> ProjectionResult:
    """Test that log(price / first price) is a Brownian motion with constant drift and volatility.

    That is the null hypothesis, for independent curves. Drift and volatility are estimated, per
    length of the whole curve.

    Parameters
    ----------
    prices : Curves, array or DataFrame
        One path of prices a row, not their logarithms.
    n_projections : int, optional
        How many random directions to draw.
    statistic : {"ks", "cvm", "ad"}, optional
        Kolmogorov-Smirnov, Cramér-von Mises or Anderson-Darling distance.
    directions : {"wiener", "stick"}, optional
        The law of the directions.
    n_null, rng, progress, executor : optional
        As in `gaussianity_test`. By default the directions are fresh.

    Returns
    -------
    ProjectionResult
        ``settings`` holds the estimated drift and volatility.

    References
    ----------
    Cuesta-Albertos, J. A., del Barrio, E., Fraiman, R. and Matrán, C. (2007). The random
    projection method in goodness of fit for functional data.

    Examples
    --------
    >>> import numpy as np, gofcore as gc
    >>> steps = np.random.default_rng(0).normal(0, 0.02, (50, 26))
    >>> result = gc.black_scholes_test(np.exp(steps.cumsum(axis=1)), n_null=99, rng=0)
    >>> round(result.settings["volatility"], 2)
    0.1
    """
    seed, generator = statistic_stream(rng)
    engine = MonteCarlo(n_null, seed, progress, executor)
    check_choice("statistic", statistic, DISTANCES)
    curves = as_curves(prices)
    one_variable_on_a_grid(curves, "The Black–Scholes test")
    require_positive(curves, "Prices (not their logarithms)")
    curves = linearly_filled(curves)
    returns = curves.with_values(np.log(curves.matrix / curves.matrix[:, :1]))
    warnings = independent_sample(returns, "this test").data_warnings
    drawn = draw_directions(curves, n_projections, directions, generator)
    loadings = (drawn * space_of(returns).weights)[:, ::-1].cumsum(axis=1)[:, -2::-1]
    increments = np.diff(returns.matrix).T
    drift, volatility = map(float, _estimates(increments))
    steps = np.diff(unit_grid(curves.axis.points))
    model = BlackScholesNull(len(curves), steps, loadings.copy(), drift / volatility, statistic)
    chosen = {"n": len(curves), "n_projections": n_projections, "statistic": statistic}
    chosen |= {"directions": directions, "drift": drift, "volatility": volatility}
    return projection_result(
        model.standardised(increments),
        drawn,
        statistic,
        engine.run(model),
        test=f"Black–Scholes by random projections, {DISTANCES[statistic]}",
        hypothesis="the Black–Scholes model",
        settings=chosen | engine.settings,
        warnings=warnings,
    )
