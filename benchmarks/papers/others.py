"""The studies of Liese and Liu, of Martynov and of Touboul, and the checks of our own verdict."""

import warnings

import numpy as np

import gofcore as gc
from benchmarks.publishing import markdown_table
from benchmarks.studies import Cell, Runner, block_seed, rate
from gofcore.base.arrays import Array, angle_between
from gofcore.data.bases import BASES
from gofcore.data.simulate_tables import TRUE_DIRECTIONS
from gofcore.goodness.cramer_von_mises import hilbert_statistic
from gofcore.goodness.hilbert_limit import exponents, limit_law

# Their sizes in percent at the 1%, 5% and 10% levels.
_LIESE_LIU = {
    ("normal", 20): (1.3, 6.0, 11.4),
    ("normal", 50): (1.0, 5.2, 10.4),
    ("normal", 100): (1.0, 5.3, 10.7),
    ("normal", 1000): (1.0, 4.7, 9.9),
    ("exponential", 20): (1.2, 5.5, 10.8),
    ("exponential", 50): (1.2, 5.1, 10.4),
    ("exponential", 100): (1.2, 5.3, 10.5),
    ("exponential", 1000): (0.9, 4.9, 9.9),
}
# His 0.9 and 0.95 quantiles; 2,000 coordinates stand for infinitely many.
_MARTYNOV = {
    1: (0.3473, 0.4614),
    5: (0.214, 0.270),
    10: (0.180, 0.222),
    25: (0.169, 0.209),
    2000: (0.16450, 0.20371),
}
_TOUBOUL = (("4.1", 50), ("4.1", 500), ("4.2", 100), ("4.2", 1000), ("4.3", 50), ("4.4", 500))


def _quantile(values: Array, p: float, digits: int) -> str:
    """With a standard error from the neighbouring order statistics."""
    reach = np.sqrt(p * (1 - p) / len(values))
    low, middle, high = np.quantile(values, np.clip([p - reach, p, p + reach], 0, 1))
    return f"{middle:.{digits}f} ± {(high - low) / 2:.{digits}f}"


def randomized_size(family: str, n: int, rng: np.random.Generator) -> list[float]:
    draw = rng.standard_normal if family == "normal" else rng.standard_exponential
    return [gc.randomized_test(draw(n), family=family, n_null=1, rng=rng).pvalue for _ in range(5)]


def liese_liu(run: Runner) -> str:
    outcomes = run([Cell(randomized_size, design) for design in _LIESE_LIU])
    rows = [
        [
            *design,
            *(
                f"{rate(ours.ravel(), a)} ({x})"
                for a, x in zip((0.01, 0.05, 0.1), theirs, strict=True)
            ),
        ]
        for (design, theirs), ours in zip(_LIESE_LIU.items(), outcomes, strict=True)
    ]
    return markdown_table(["Family", "n", "1%", "5%", "10%"], rows)


def hilbert_null(dimension: int, rng: np.random.Generator) -> list[float]:
    return [hilbert_statistic(rng.random((dimension, 50)), exponents(dimension)) for _ in range(25)]


def martynov(run: Runner) -> str:
    outcomes = run([Cell(hilbert_null, (dimension,)) for dimension in _MARTYNOV])
    rows = []
    for (dimension, theirs), simulated in zip(_MARTYNOV.items(), outcomes, strict=True):
        row = [f"{dimension:,}"]
        for p, printed in zip((0.9, 0.95), theirs, strict=True):
            row += [f"{limit_law(dimension).quantile(p):.4f} ({printed})"]
            row += [_quantile(simulated.ravel(), p, 3)]
        rows.append(row)
    header = ["Dimension", "0.9, limit", "0.9, n = 50", "0.95, limit", "0.95, n = 50"]
    return markdown_table(header, rows)


def angles(study: str, n: int, rng: np.random.Generator) -> list[float]:
    from sklearn.decomposition import FastICA

    table = gc.simulate_table(study, n, rng=rng)
    truth, result = table.values @ TRUE_DIRECTIONS[study], gc.divergence_pursuit(table)
    with warnings.catch_warnings(action="ignore"):
        sources = FastICA(random_state=0).fit_transform(table.values)
    nearest = min(angle_between(source, truth) for source in sources.T)
    return [angle_between(result.steps[0].scores, truth), nearest, result.n_components]


def density_and_copula(n: int, rng: np.random.Generator) -> list[float]:
    train, new = (gc.simulate_table("4.5", size, rng=rng) for size in (n, 2000))
    fitted, gaussian = (gc.divergence_pursuit(train, n_components=r) for r in (None, 0))
    gain = (fitted.logpdf(new) - gaussian.logpdf(new)).mean()
    return [gain, gc.copula_test(train, n_null=19, rng=rng).pvalue]


def touboul(run: Runner) -> str:
    outcomes = run([Cell(angles, design) for design in _TOUBOUL])
    rows = [
        [
            *design,
            _quantile(x[:, 0], 0.5, 1),
            _quantile(x[:, 1], 0.5, 1),
            rate(1.0 * (x[:, 2] != 1)),
        ]
        for design, x in zip(_TOUBOUL, outcomes, strict=True)
    ]
    header = ["Simulation", "n", "Median angle, °", "FastICA's best, °", "Exactly one found, %"]
    fits = zip((50, 500), run([Cell(density_and_copula, (n,)) for n in (50, 500)]), strict=True)
    more = [["4.5", n, _quantile(x[:, 0], 0.5, 2), rate(x[:, 1])] for n, x in fits]
    titles = ["Simulation", "n", "Median gain in held-out log density", "Copula rejected, %"]
    return f"{markdown_table(header, rows)}\n\n{markdown_table(titles, more)}"


def verdict_size(basis: str, rng: np.random.Generator) -> list[float]:
    samples = (gc.simulate_curves(150, rng=rng) for _ in range(5))
    seed = block_seed(rng)
    return [gc.gaussianity_test(each, basis=basis, k=21, rng=seed).pvalue for each in samples]


def hidden_power(alternative: str, rng: np.random.Generator) -> list[float]:
    curves = gc.simulate_curves(450, alternative=alternative, rng=rng)
    tests = (gc.gaussianity_test, gc.pursuit_test)
    pvalues = [test(curves, basis="fourier", k=21, rng=block_seed(rng)).pvalue for test in tests]
    return [*pvalues, gc.ghhk_test(curves, n_null=9999).pvalue]


def verdict(run: Runner) -> str:
    sizes = run([Cell(verdict_size, (basis,)) for basis in BASES])
    hidden = ("hidden_tails", "hidden_clusters")
    powers = zip(hidden, run([Cell(hidden_power, (name,)) for name in hidden]), strict=True)
    size_table = markdown_table(
        ["n = 150", *BASES], [["Gaussian", *(rate(x.ravel()) for x in sizes)]]
    )
    rows = [[name.replace("_", " "), *map(rate, x.T)] for name, x in powers]
    return f"{size_table}\n\n{markdown_table(['n = 450', 'Verdict', 'Pursuit test', 'GHHK'], rows)}"
