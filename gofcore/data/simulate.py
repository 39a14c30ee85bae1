"""Simulated curves: the study of Kolkiewicz, Rice and Xie (2021), and planted components."""

from collections.abc import Sequence

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import check_choice, check_count, generator_from
from gofcore.data.bases import basis_functions
from gofcore.data.containers import Curves
from gofcore.data.limits import check_size

COVARIANCES = {"fast": "Fast decay", "slow": "Slow decay", "random": "Random axes"}
ALTERNATIVES = {
    "null": "Gaussian",
    "L1": "Heavy tails in the first coefficient",
    "L3": "Heavy tails in the first three coefficients",
    "M10": "Heavy tails in the tenth coefficient",
    "hidden_tails": "Heavy tails in a hidden direction",
    "hidden_clusters": "Two clusters in a hidden direction",
}
_HEAVY_COEFFICIENTS = {"L1": [0], "L3": [0, 1, 2], "M10": [9]}
_N_FUNCTIONS, _N_POINTS, _HIDING_PLACES = 101, 100, 21


def draw_source(kind: str, n: int, rng: np.random.Generator) -> Array:
    """Values of mean 0 and variance 1: "skewed", "tails" (Student t, 5 df) or "clusters"."""
    if kind == "skewed":
        return rng.exponential(size=n) - 1
    if kind == "tails":
        return rng.standard_t(5, n) * np.sqrt(3 / 5)
    return (rng.choice([-2.0, 2.0], n) + rng.standard_normal(n)) / np.sqrt(5)


def _covariance_root(covariance: str, rng: np.random.Generator) -> Array:
    order = np.arange(1.0, _N_FUNCTIONS + 1)
    if covariance == "fast":
        return np.diag(1 / order)
    if covariance == "slow":
        return np.diag(np.sqrt(np.where(order <= 3, order**-0.5, 2.4065 / order**2)))
    axes = np.linalg.qr(rng.standard_normal((_N_FUNCTIONS, _N_FUNCTIONS)))[0]
    return (axes * np.sqrt(order[::-1])).T


def simulate_curves(
    n: int = 150,
    *,
    alternative: str = "null",
    covariance: str = "fast",
    rng: int | np.random.Generator | None = None,
) -> Curves:
    """Sums of 101 Fourier functions on 100 points, as in section 3.1 of Kolkiewicz et al. (2021).

    "L1", "L3" and "M10" replace coefficients by independent Student t ones (5 df) of the same
    variance. The hidden alternatives replace one random direction among the first 21
    standardised coefficients.

    Parameters
    ----------
    n : int, optional
        The number of curves.
    alternative : {"null", "L1", "L3", "M10", "hidden_tails", "hidden_clusters"}, optional
        How they depart from Gaussianity.
    covariance : {"fast", "slow", "random"}, optional
        How the coefficients' variances fall off.
    rng : int or numpy.random.Generator, optional
        The seed; by default a fresh one.

    Returns
    -------
    Curves
        n curves of 100 points.

    Examples
    --------
    >>> import gofcore as gc
    >>> gc.simulate_curves(50, alternative="L1", rng=0)
    50 curves of 100 points
    """
    check_size(check_count("n", n), _N_POINTS)
    check_choice("alternative", alternative, ALTERNATIVES)
    check_choice("covariance", covariance, COVARIANCES)
    generator = generator_from(rng)
    root = _covariance_root(covariance, generator)
    spread = np.linalg.norm(root, axis=0)
    coefficients = generator.standard_normal((n, _N_FUNCTIONS)) @ root
    for column in _HEAVY_COEFFICIENTS.get(alternative, []):
        coefficients[:, column] = spread[column] * draw_source("tails", n, generator)
    if alternative.startswith("hidden_"):
        place = generator.standard_normal(_HIDING_PLACES)
        place /= np.linalg.norm(place)
        leading, scale = coefficients[:, :_HIDING_PLACES], spread[:_HIDING_PLACES]
        source = draw_source(alternative.removeprefix("hidden_"), n, generator)
        leading += np.outer(source - (leading / scale) @ place, place * scale)
    grid = np.linspace(0, 1, _N_POINTS)
    values = coefficients @ basis_functions("fourier", grid, _N_FUNCTIONS)
    return Curves(values, grid, name=f"Simulation: {ALTERNATIVES[alternative]}")


def plant(
    n: int,
    sources: Sequence[str],
    places: Array,
    strength: float = 1.0,
    rng: int | np.random.Generator | None = None,
) -> tuple[Curves, Array, Array]:
    """Coloured Gaussian curves with planted sources; also their true scores and shapes.

    Each row of ``places`` is an orthonormal direction among the standardised Fourier
    coefficients. Along it, a source supplies the share ``strength`` of the variance.
    """
    generator = generator_from(rng)
    grid = np.linspace(0, 1, _N_POINTS)
    functions = basis_functions("fourier", grid, 41) / np.arange(1, 42)[:, None]
    places = np.pad(places, [(0, 0), (0, len(functions) - places.shape[1])])
    standardised = generator.standard_normal((n, len(functions)))
    noise = standardised @ places.T
    signal = np.column_stack([draw_source(kind, n, generator) for kind in sources])
    truth = np.sqrt(strength) * signal + np.sqrt(1 - strength) * noise
    standardised += (truth - noise) @ places
    return Curves(standardised @ functions, grid, name="Planted"), truth, places @ functions
