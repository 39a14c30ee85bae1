"""Families of distributions, each brought to a standard form by its maximum likelihood fit."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError

Shapes = tuple[float, ...]

# Integrals over (0, 1) use these nodes, which crowd into both tails.
_NORMAL_NODES = np.linspace(-7, 7, 2801)
NODES = ndtr(_NORMAL_NODES)
NODE_WEIGHTS = np.exp(-(_NORMAL_NODES**2) / 2) / np.exp(-(_NORMAL_NODES**2) / 2).sum()


@dataclass(frozen=True)
class Family:
    title: str
    scipy_name: str
    logged: bool = False  # a location-scale family once logarithms are taken
    from_zero: bool = False  # starts at 0, and so has no location

    @property
    def law(self) -> Any:
        from scipy import stats  # slow to import

        return getattr(stats, self.scipy_name)

    def standardise(self, y: Array) -> tuple[Array, Shapes, dict[str, float]]:
        """Values (logged, if the family is) in standard form; its shapes; all the estimates."""
        centre, unit = (0.0, y.mean()) if self.from_zero else (y.mean(), y.std())
        try:
            with np.errstate(all="ignore"):
                fixed = {"floc": 0} if self.from_zero else {}
                *shapes, location, scale = self.law.fit((y - centre) / unit, **fixed)
        except (ValueError, RuntimeError) as error:
            raise InputError(
                f"The {self.title} family cannot be fitted to these values ({error}). "
                "Try another family."
            ) from None
        location, scale = float(centre + unit * location), float(unit * scale)
        named = {"shape": float(shapes[0]), "scale": scale} if shapes else {"scale": scale}
        if not self.from_zero:
            of = " of the logarithm" if self.logged else ""
            named = {f"location{of}": location, f"scale{of}": scale}
        return (y - location) / scale, tuple(map(float, shapes)), named

    def _derivatives(self, function: Any, z: Array, shapes: Shapes) -> Array:
        """By each free parameter, in rows: shape, location, scale."""
        standard = np.array([*shapes, 0.0, 1.0])
        steps = np.diag(1e-5 * np.array([*(shape**0.5 for shape in shapes), 1, 1]))
        free = np.delete(steps, -2, axis=0) if self.from_zero else steps
        return np.array(
            [
                (function(z, *standard + h) - function(z, *standard - h)) / (2 * h.sum())
                for h in free
            ]
        )

    def orthonormal_scores(self, shapes: Shapes) -> tuple[Array, Array]:
        """The likelihood's scores at the quantiles ``NODES``, and the root of the information."""
        z = np.maximum(self.law.ppf(NODES, *shapes), 1e-300 if self.from_zero else -np.inf)
        scores = self._derivatives(self.law.logpdf, z, shapes)
        root = np.linalg.cholesky(scores * NODE_WEIGHTS @ scores.T)
        return np.linalg.solve(root, scores), root

    def general_sensitivity(self, z: Array, shapes: Shapes) -> Array:
        root = self.orthonormal_scores(shapes)[1]
        with np.errstate(over="ignore"):
            return np.linalg.solve(root, self._derivatives(self.law.cdf, z, shapes))

    def sensitivity(self, z: Array, shapes: Shapes) -> Array:
        """I^(-1/2) times the derivative of F by the parameters, a row for each."""
        if self.scipy_name == "norm":
            density = np.exp(-z * z / 2) / np.sqrt(2 * np.pi)
            return -np.array([density, z * density / np.sqrt(2)])
        if self.scipy_name == "expon":
            return -np.array([z * np.exp(-z)])
        return self.general_sensitivity(z, shapes)


FAMILIES = {
    "normal": Family("normal", "norm"),
    "exponential": Family("exponential", "expon", from_zero=True),
    "gamma": Family("gamma", "gamma", from_zero=True),
    "weibull": Family("Weibull", "gumbel_l", logged=True),
    "gumbel": Family("Gumbel", "gumbel_r"),
    "logistic": Family("logistic", "logistic"),
    "lognormal": Family("lognormal", "norm", logged=True),
}
