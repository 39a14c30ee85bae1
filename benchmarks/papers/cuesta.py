"""The designs of Tables 5.1 to 5.3 in Cuesta-Albertos et al. (2007)."""

import numpy as np

import gofcore as gc
from benchmarks.papers import printed
from benchmarks.publishing import markdown_table
from benchmarks.studies import Cell, Runner, rate

Design = dict[str, str]

_FUNCTIONS = {"square": lambda t: t**2, "sine": lambda t: np.sin(2 * np.pi * t)}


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


def across_projections(design: Design, rng: np.random.Generator) -> list[float]:
    return [pvalue(design, int(key), 199, rng) for key in design if key.isdigit()]


def cuesta_tables(run: Runner) -> str:
    parts = []
    for name in ("cuesta_mixtures", "cuesta_black_scholes"):
        designs, rows = printed(name), []
        counts = [key for key in designs[0] if key.isdigit()]
        settings = [key for key in designs[0] if key not in counts]
        outcomes = run([Cell(across_projections, (design,)) for design in designs])
        gaps = []
        for design, pvalues in zip(designs, outcomes, strict=True):
            theirs = np.array([float(design[key]) for key in counts])
            gaps += list(np.abs((pvalues <= 0.05).mean(axis=0) - theirs))
            cells = (f"{rate(x)} ({100 * y:.1f})" for x, y in zip(pvalues.T, theirs, strict=True))
            rows.append([*(design[key] for key in settings), *cells])
        parts += [
            f"{np.sum(np.array(gaps) <= 0.07)} of these {len(gaps)} cells are within 7 points of "
            f"the paper's; the largest gap is {100 * max(gaps):.1f}.",
            markdown_table([*settings, *(f"{key} proj." for key in counts)], rows),
        ]
    return "\n\n".join(parts)
