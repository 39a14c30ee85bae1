"""Size and power under serial dependence, gaps and designs."""

from functools import partial
from itertools import product

import numpy as np

import gofcore as gc
from benchmarks import designs
from benchmarks.publishing import markdown_table
from benchmarks.studies import Cell, Runner, default_pvalue, rate

Generator = np.random.Generator

SIZES = (40, 100, 400)
SHAPES = ((100, 30), (60, 120))  # curves and points
OTHER_TESTS = {
    "sweep": gc.sweep,
    "φ-divergence": partial(gc.divergence_pursuit, n_components=0),
}
_verdict = partial(default_pvalue, gc.gaussianity_test)


def half_dated(data: designs.Sample, rng: Generator) -> designs.Sample:
    """Dated rows get the evidence of their shocks, and are never taken for blocks."""
    return designs.dated(data) if rng.random() < 0.5 else data


def dependent_size(design: str, n: int, rng: Generator) -> list[float]:
    curves = half_dated(designs.DEPENDENT[design](n, rng), rng)
    return [_verdict(curves, rng), gc.gaussianity_test(curves, dependence="none").pvalue]


def other_tests_size(n: int, rng: Generator) -> list[float]:
    curves = designs.autoregressive(0.8, n, rng)
    return [test(curves, n_null=39, rng=rng).pvalue for test in OTHER_TESTS.values()]  # type: ignore[operator]


def dependent_power(coefficient: int, rng: Generator) -> list[float]:
    curves = designs.autoregressive(0.5, 100, rng, shocked=coefficient - 1)
    return [
        gc.gaussianity_test(each, k=10, n_null=199).pvalue
        for each in (designs.dated(curves), curves)
    ]


def dependence(run: Runner) -> str:
    rows = []
    for design in designs.DEPENDENT:
        outcomes = run([Cell(dependent_size, (design, n)) for n in SIZES])
        cells = (f"{rate(x[:, 0])} ({100 * np.mean(x[:, 1] <= 0.05):.0f})" for x in outcomes)
        rows.append([design, *cells])
    others = run([Cell(other_tests_size, (n,)) for n in SIZES])
    rows += [
        [f"{name} on AR(1), 0.8", *(rate(x[:, j]) for x in others)]
        for j, name in enumerate(OTHER_TESTS)
    ]
    places = (1, 2, 5)
    powers = run([Cell(dependent_power, (place,)) for place in places])
    return "\n\n".join(
        [
            markdown_table(["Gaussian curves", *(f"n = {n}" for n in SIZES)], rows),
            markdown_table(
                ["Exponential shocks in coefficient", *places],
                [
                    [f"AR(1), 0.5; n = 100, k = 10; {labels}", *(rate(x[:, j]) for x in powers)]
                    for j, labels in enumerate(["dated", "not dated"])
                ],
            ),
        ]
    )


def seasonal_pvalues(design: str, rng: Generator) -> list[float]:
    """Of a Gaussian sample, and of a dated one with exponential shocks in one direction."""
    gaussian, shocked = (designs.SEASONAL[design](rng, skewed=x) for x in (False, True))
    return [_verdict(each, rng) for each in (half_dated(gaussian, rng), designs.dated(shocked))]


def seasons(run: Runner) -> str:
    outcomes = run([Cell(seasonal_pvalues, (design,)) for design in designs.SEASONAL])
    rows = [[name, *map(rate, x.T)] for name, x in zip(designs.SEASONAL, outcomes, strict=True)]
    return markdown_table(["Season", "Size", "Power"], rows)


def gappy_size(kind: str, n: int, m: int, pattern: str, rng: Generator) -> list[float]:
    curves = designs.with_gaps(designs.process(kind, n, m, rng), pattern, rng)
    linear = gc.gaussianity_test(curves, gaps="linear", dependence="none")
    return [_verdict(curves, rng), linear.pvalue]


def gappy_power(kind: str, n: int, m: int, rng: Generator) -> list[float]:
    whole = designs.process(kind, n, m, rng, skewed=True)
    return [_verdict(each, rng) for each in (whole, designs.with_gaps(whole, "1% scattered", rng))]


def gaps(run: Runner) -> str:
    rows = []
    for kind, (n, m) in product(designs.COVARIANCES, SHAPES):
        sizes = run([Cell(gappy_size, (kind, n, m, pattern)) for pattern in designs.PATTERNS])
        (power,) = run([Cell(gappy_power, (kind, n, m))])
        cells = (f"{rate(x[:, 0])} ({100 * np.mean(x[:, 1] <= 0.05):.0f})" for x in sizes)
        rows.append([kind, f"{n} × {m}", *cells, *map(rate, power.T)])
    header = ["Curves", "n × points", *designs.PATTERNS, "Power, whole", "Power, 1% missing"]
    return markdown_table(header, rows)


def adjusted_size(n: int, rng: Generator) -> list[float]:
    samples = (designs.groups_and_covariate(n, rng) for _ in range(5))
    return [_verdict(each, rng, adjust=["arm", "dose"]) for each in samples]


def repeated_size(subjects: int, conditions: int, rng: Generator) -> list[float]:
    samples = (designs.repeated_measures(subjects, conditions, rng) for _ in range(5))
    return [_verdict(each, rng, adjust=["subject", "condition"]) for each in samples]


def adjustment(run: Runner) -> str:
    cells = {f"Three groups and a dose, n = {n}": Cell(adjusted_size, (n,)) for n in (20, 45, 200)}
    cells |= {
        f"{subjects} subjects × {conditions} conditions": Cell(
            repeated_size, (subjects, conditions)
        )
        for subjects, conditions in ((10, 2), (15, 3), (50, 4))
    }
    outcomes = zip(cells, run(list(cells.values())), strict=True)
    return markdown_table(["Design", "Size"], [[name, rate(x.ravel())] for name, x in outcomes])


def stopped_early(sources: int, rng: Generator, seeds: int = 25) -> list[float]:
    """Whether each method goes on after a first, plain source; then the same with all 999."""
    values = rng.standard_normal((200, 5))
    values[:, 0] = rng.exponential(size=200)
    values[:, 1] = rng.gamma(12, size=200) if sources == 2 else values[:, 1]
    seed = int(rng.integers(seeds))
    return [
        method(values, dependence="none", rng=seed, n_null=n_null).n_components > 1
        for method in (gc.decompose, gc.divergence_pursuit, gc.discover)
        for n_null in (None, 999)
    ]


def early_stopping(run: Runner) -> str:
    size, power = run([Cell(stopped_early, (sources,)) for sources in (1, 2)])
    rows = [
        [f"`{name}`", *(rate(1 - x[:, 2 * j + full]) for x in (size, power) for full in (0, 1))]
        for j, name in enumerate(("decompose", "divergence_pursuit", "discover"))
    ]
    return markdown_table(["Second step", "Size", "With 999", "Power", "With 999"], rows)
