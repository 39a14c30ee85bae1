"""The computations behind the Lab's lessons."""

from dataclasses import dataclass

import numpy as np

import gofcore as gc
from gofcore.analysis.planted import CAUSES, planted_cause
from gofcore.base.arrays import Array
from gofcore.base.whitening import whiten_samples
from gofcore.data.bases import trapezoid_weights
from gofcore.data.convert import as_sample
from gofcore.data.simulate import draw_source, plant
from gofcore.montecarlo import Progress
from gofcore.pursuit.comparators import jarque_bera
from gofcore.scores.options import ScoreOptions
from gofcore.scores.space import whitened_scores

TITLES = (
    "Turn a direction",
    "Plant a component",
    "Size and power",
    "Guess the cause",
    "Patterns in noise",
)
SOURCES = {"clusters": "Two clusters", "skewed": "Skewed", "tails": "Heavy tails"}
STRENGTHS = (0.0, 0.4, 0.6, 0.8, 1.0)
HIDING_PLACES = 15

_SLANT = np.radians(50)  # from the first axis: too far to see, and near enough to climb from


def cloud(source: str, n: int, k: int, number: int) -> gc.Table:
    """Gaussian noise, with a source along a slanting direction if that names one."""
    rng = np.random.default_rng(number)
    values = rng.standard_normal((n, k))
    if source in SOURCES:
        others = np.array([0.0, *rng.choice([-1, 1], k - 2)] if k > 2 else [1.0])
        slant = np.r_[np.cos(_SLANT), np.sin(_SLANT) * others / np.linalg.norm(others)]
        values += np.outer(draw_source(source, n, rng) - values @ slant, slant)
    return gc.Table(values, [f"x{j}" for j in range(1, k + 1)])


@dataclass(frozen=True, eq=False)
class Recovery:
    """One method's try at a planted component."""

    method: str
    pvalue: float
    pvalue_text: str
    scores: Array  # standardised, and signed like the planted ones
    correlation: float  # with those


def _planted(
    source: str, strength: float, place: int, n: int, rng: int | np.random.Generator
) -> tuple[gc.Curves, Array]:
    curves, truth, _ = plant(n, [source], np.eye(HIDING_PLACES)[[place - 1]], strength, rng)
    return curves, truth[:, 0]


def recover_planted(
    source: str, strength: float, place: int, n: int, seed: int, progress: Progress | None = None
) -> tuple[gc.Curves, list[Recovery]]:
    """Plant a source in the Fourier coefficient ``place``: the curves, and three tries."""
    curves, truth = _planted(source, strength, place, n, seed)
    leading = gc.max_test(curves, progress=progress)
    components = whitened_scores(as_sample(curves), ScoreOptions(k=leading.settings["k"])).frame
    random = gc.random_projection_test(curves, n_null=199, rng=seed, progress=progress)
    pursuit = gc.gaussianity_test(curves, k=HIDING_PLACES + 2, progress=progress)
    found = [
        ("Principal components", leading, components[jarque_bera(components).argmax()]),
        (
            "Random projections",
            random,
            curves.values @ (random.direction * trapezoid_weights(curves.grid)),
        ),
        ("Projection pursuit", pursuit, pursuit.strongest.scores),
    ]
    attempts = []
    for method, result, scores in found:
        match = float(np.corrcoef(scores, truth)[0, 1])
        signed = whiten_samples(scores[None])[0] * np.sign(match)
        attempts.append(Recovery(method, result.pvalue, result.pvalue_text, signed, abs(match)))
    return curves, attempts


def power_study(
    source: str, place: int, n: int, repetitions: int, progress: Progress | None = None
) -> dict[str, Array]:
    """Each method's p-values, a row for each of ``STRENGTHS``."""
    rng = np.random.default_rng(0)
    pvalues = np.empty((3, len(STRENGTHS), repetitions))
    for done, (row, column) in enumerate(np.ndindex(pvalues.shape[1:]), 1):
        curves = _planted(source, STRENGTHS[row], place, n, rng)[0]
        pvalues[:, row, column] = (
            gc.gaussianity_test(curves, k=max(7, place + 2), n_null=1999).pvalue,
            gc.max_test(curves, n_null=1999).pvalue,
            gc.random_projection_test(curves, n_projections=10, n_null=99, rng=rng).pvalue,
        )
        if progress is not None:
            progress(done, pvalues[0].size)
    methods = ("Projection pursuit", "Principal components", "Random projections")
    return dict(zip(methods, pvalues, strict=True))


def puzzle(number: int) -> tuple[str, gc.Curves]:
    """A cause and its curves. Eight puzzles in a row hold every cause, in a shuffled order."""
    series, place = divmod(number - 1, len(CAUSES))
    kind = str(np.random.default_rng(series).permutation(list(CAUSES))[place])
    return kind, planted_cause(kind, 150, np.random.default_rng(number))


def planted_lineup(source: str, n: int, k: int, number: int) -> gc.Lineup:
    """The lineup of a Gaussian table, one column of which is a source if that names one."""
    rng = np.random.default_rng(number)
    values = rng.standard_normal((n, k))
    if source in SOURCES:
        values[:, 0] = draw_source(source, n, rng)
    return gc.lineup(gc.Table(values), k=k, dependence="none")


def rejection_band(pvalues: Array, level: float) -> Array:
    """Each row's rejection rate, and the ends of Wilson's 95% interval for it."""
    from scipy.stats import binomtest

    tests = [binomtest(int((row <= level).sum()), len(row)) for row in pvalues]
    return np.array([[test.statistic, *test.proportion_ci(method="wilson")] for test in tests]).T
