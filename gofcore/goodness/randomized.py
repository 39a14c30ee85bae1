"""The randomized goodness-of-fit tests of Liese and Liu, and their local power."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import kolmogi, kolmogorov

from gofcore.base.arrays import Array, as_floats
from gofcore.base.errors import InputError, check_choice, check_level, check_number
from gofcore.data.convert import as_sample
from gofcore.data.sample import Sample
from gofcore.data.steps import require_positive
from gofcore.goodness.edf import DISTANCES, FitResult, distance, statistic_stream
from gofcore.goodness.families import FAMILIES, NODE_WEIGHTS, NODES, Family, Shapes
from gofcore.goodness.quadratic_forms import (
    SMALLEST_PVALUE,
    QuadraticForm,
    bridge_weights,
    cramer_von_mises_law,
)
from gofcore.montecarlo import DEFAULT_N_NULL, MonteCarlo, NullModel, Progress, Seed, upper_pvalue
from gofcore.montecarlo.setup import independent_sample
from gofcore.wording.findings import Finding
from gofcore.wording.phrases import sentences

_OTHER_DRAWS = 100


@dataclass(frozen=True, eq=False)
class BootstrapNull(NullModel):
    """The plain distance after refitting. Without shapes it depends on n alone."""

    n: int
    family: Family
    shapes: Shapes
    distance: str

    @property
    def batch(self) -> int:
        return max(1, min(20, 20_000 // self.n))

    def draw(self, rng: np.random.Generator) -> Array:
        law = self.family.law
        samples = np.sort(law.rvs(*self.shapes, size=(self.batch, self.n), random_state=rng))
        fits = map(self.family.standardise, samples)
        return distance(np.array([law.cdf(z, *shapes) for z, shapes, _ in fits]), self.distance)


class ShapedBootstrapNull(BootstrapNull):
    depends_on_data = True


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class RandomizedResult(FitResult):
    """What `randomized_test` returns: a `FitResult` whose ``pvalue`` is from the classical law.

    Attributes
    ----------
    parameters : dict
        The fitted ones.
    process : ndarray
        The randomized empirical process at each value.
    other_pvalues : ndarray
        From other draws of the added noise.
    bootstrap_pvalue : float
        Of the plain statistic, without the noise. ``null_distribution`` is this bootstrap's.
    """

    json_type = "RandomizedResult"

    parameters: dict[str, float]
    process: Array
    other_pvalues: Array
    bootstrap_pvalue: float

    @property
    def pvalue_floor(self) -> float:
        return SMALLEST_PVALUE

    @property
    def pvalue_error(self) -> float:
        return 0.0

    def summary(self, level: float = 0.05) -> str:
        hidden = self.bootstrap_pvalue <= level < self.pvalue
        return sentences(super().summary(level), Finding.NOISE_HIDES() if hidden else "")

    def band(self, level: float = 0.05) -> float:
        """Where the process must reach for the Kolmogorov-Smirnov test to reject."""
        root = np.sqrt(len(self.values))
        return float(root * kolmogi(level) / _stephens(len(self.values)) - 0.5 / root)

    def spread_text(self) -> str:
        low, high = np.quantile(self.other_pvalues, [0.05, 0.95])
        bootstrap = self._simulated(self.bootstrap_pvalue)
        return Finding.OTHER_NOISE(low=low, high=high, bootstrap=bootstrap)

    def _details(self) -> list[str]:
        return [self.test, self.spread_text()]


def _stephens(n: int) -> float:
    """Stephens's factor, which fits Kolmogorov's limit law to a finite sample."""
    return np.sqrt(n) + 0.12 + 0.11 / np.sqrt(n)


def _variable(x: Any, family: Family) -> Sample:
    sample = as_sample(x)
    if sample.matrix.shape[1] != 1:
        raise InputError(
            f"This tests one variable, and the data have {sample.matrix.shape[1]} columns. "
            "Pick one column, or the scores of one direction."
        )
    # A zero is a rounded small value to the exponential, but has no logarithm for the others.
    zeros_only = family.scipy_name == "expon" and not (sample.matrix < 0).any()
    if (family.logged or family.from_zero) and not zeros_only:
        require_positive(sample, f"For the {family.title} family, all values")
    return sample


def randomized_test(
    x: Any,
    *,
    family: str = "normal",
    statistic: str = "cvm",
    n_null: int = DEFAULT_N_NULL,
    rng: Seed = None,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> RandomizedResult:
    """Test one variable against a family with estimated parameters, by "cvm" or "ks".

    The null hypothesis is that the values are independent draws from the family. Added noise
    restores the classical null laws, which estimating the parameters would spoil.

    Parameters
    ----------
    x : array_like or Table
        One variable.
    family : str, optional
        "normal", "exponential", "gamma", "weibull", "gumbel", "logistic" or "lognormal".
    statistic : {"cvm", "ks"}, optional
        Cramér-von Mises or Kolmogorov-Smirnov distance.
    n_null : int, optional
        Replicates of the parametric bootstrap shown beside it, whose seed is fixed.
    rng : int or numpy.random.Generator, optional
        The seed of the noise, which is fresh by default.
    progress, executor : optional
        As in `gaussianity_test`.

    Returns
    -------
    RandomizedResult
        With the fitted ``parameters`` and the ``bootstrap_pvalue``.

    References
    ----------
    Liese, F. and Liu, B. Randomized goodness of fit tests.

    Examples
    --------
    >>> import numpy as np, gofcore as gc
    >>> x = np.random.default_rng(0).exponential(size=300)
    >>> gc.randomized_test(x, family="normal", rng=0).pvalue < 0.01
    True
    """
    seed, generator = statistic_stream(rng)
    engine = MonteCarlo(n_null, 0, progress, executor)
    model = FAMILIES[check_choice("family", family, FAMILIES)]
    check_choice("statistic", statistic, ("cvm", "ks"))
    sample = _variable(x, model)
    whole = independent_sample(sample, "this test")
    sample, warnings = whole.data, whole.data_warnings
    values, n = np.sort(sample.matrix[:, 0]), len(sample)
    z, shapes, parameters = model.standardise(np.log(values) if model.logged else values)
    with np.errstate(over="ignore"):
        fitted = model.law.cdf(z, *shapes)
    sensitivity = model.sensitivity(z, shapes)
    noise = generator.standard_normal((1 + _OTHER_DRAWS, len(sensitivity)))
    randomized = fitted - noise @ sensitivity / np.sqrt(n)
    distances = distance(randomized, statistic)
    null_type = ShapedBootstrapNull if shapes else BootstrapNull
    null = engine.run(null_type(n, model, shapes, statistic))
    bootstrap_pvalue = upper_pvalue(float(distance(fitted, statistic)), null)
    if statistic == "cvm":
        pvalues = cramer_von_mises_law().sf(distances)
    else:
        pvalues = np.maximum(kolmogorov(_stephens(n) * distances), SMALLEST_PVALUE)
    return RandomizedResult(
        test=f"Randomized {DISTANCES[statistic]} test",
        hypothesis=f"the {model.title} family",
        statistic=float(distances[0]),
        pvalue=float(pvalues[0]),
        n_null=engine.n_null,
        null_distribution=null,
        variable=sample.axis.names[0] if sample.is_table else "Value",
        values=values,
        fitted=fitted,
        parameters=parameters,
        process=np.sqrt(n) * ((np.arange(n) + 0.5) / n - randomized[0]),
        other_pvalues=pvalues[1:],
        bootstrap_pvalue=bootstrap_pvalue,
        settings={"n": n, "family": family, "statistic": statistic, "n_null": n_null, "rng": seed},
        warnings=warnings,
    )


def cosine_coefficients(functions: Array, count: int) -> Array:
    """Integrals of functions on ``NODES`` against sqrt(2) cos(k pi u), for k = 1 to count."""
    cosines = np.sqrt(2) * np.cos(np.pi * np.outer(NODES, np.arange(1, count + 1)))
    return functions * NODE_WEIGHTS @ cosines


def local_power(
    tangent: Callable[[Array], Array],
    h: Any,
    *,
    family: str = "normal",
    shape: float = 1.0,
    known_scale: bool = False,
    level: float = 0.05,
) -> Array:
    """The limiting power of the randomized Cramér-von Mises test, for each distance in ``h``.

    The alternative has density f(x) (1 + h tangent(F(x)) / sqrt(n)), as in Liese and Liu's
    Theorem 4.5.

    Parameters
    ----------
    tangent : callable
        The form of the departure, a function on (0, 1).
    h : array_like
        Its sizes.
    family : str, optional
        As in `randomized_test`.
    shape : float, optional
        The gamma family's shape.
    known_scale : bool, optional
        Whether the scale is known, and so not estimated.
    level : float, optional
        The level of the test.

    Returns
    -------
    numpy.ndarray
        A power for each of ``h``.

    References
    ----------
    Liese, F. and Liu, B. Randomized goodness of fit tests.

    Examples
    --------
    >>> import numpy as np, gofcore as gc
    >>> gc.local_power(lambda u: np.cos(2 * np.pi * u), [0]).round(2)
    array([0.05])
    """
    model = FAMILIES[check_choice("family", family, FAMILIES)]
    shapes = (check_number("shape", shape, above=0),) * model.law.numargs
    scores = model.orthonormal_scores(shapes)[0]
    scores = scores[:-1] if known_scale else scores
    a, distances = as_floats(tangent(NODES), "The tangent"), as_floats(h, "h")
    if a.shape != NODES.shape or not (np.isfinite(a).all() and np.isfinite(distances).all()):
        raise InputError(
            "h must be finite, and the tangent give a finite value for each u in (0, 1)."
        )
    weights, rest = bridge_weights()
    shifts = cosine_coefficients(a - (scores * NODE_WEIGHTS @ a) @ scores, len(weights))
    critical = cramer_von_mises_law().quantile(1 - check_level(level))
    powers = [QuadraticForm(weights, rest, each * shifts).sf(critical) for each in distances.flat]
    return np.reshape(powers, distances.shape)
