"""The designs of Tables 5.1 to 5.3 in Cuesta-Albertos et al. (2007)."""

import csv
from pathlib import Path

import numpy as np

import gofcore as gc

Design = dict[str, str]

_FUNCTIONS = {"square": lambda t: t**2, "sine": lambda t: np.sin(2 * np.pi * t)}


def printed(name: str) -> list[Design]:
    with (Path(__file__).parent / f"{name}.csv").open() as file:
        return list(csv.DictReader(file))


def mixture(design: Design, rng: np.random.Generator) -> gc.Table:
    """N(0, I) with probability p; else shifted, or with all correlations 0.9 ("S")."""
    n, d = int(design["n"]), int(design["d"])
    first, second = rng.standard_normal((2, n, d))
    if design["covariance"] == "S":
        second = np.sqrt(0.1) * second + np.sqrt(0.9) * rng.standard_normal((n, 1))
    from_first = rng.random((n, 1)) < float(design["p"])
    return gc.Table(np.where(from_first, first, second + float(design["shift"])))


def prices(design: Design, rng: np.random.Generator) -> gc.Curves:
    """50 paths of exp((1 + s2 f) W + a1 t + a2 g) in 100 steps."""
    t = np.linspace(0, 1, 101)
    wiener = (rng.standard_normal((50, 101)) * np.sqrt(np.diff(t, prepend=0))).cumsum(axis=1)
    s2, a1, a2 = (float(design[name]) for name in ("s2", "a1", "a2"))
    f, g = _FUNCTIONS[design["f"]](t), _FUNCTIONS[design["g"]](t)
    return gc.Curves(np.exp((1 + s2 * f) * wiener + a1 * t + a2 * g), t)


def pvalue(design: Design, projections: int, n_null: int, rng: np.random.Generator) -> float:
    test, draw = (
        (gc.random_projection_test, mixture) if "d" in design else (gc.black_scholes_test, prices)
    )
    return test(draw(design, rng), n_projections=projections, n_null=n_null, rng=rng).pvalue
