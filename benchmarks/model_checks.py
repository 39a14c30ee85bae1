"""The size and the power of ``check_model``, its time, and its agreement with spm1d."""

import subprocess
import sys
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

import gofcore as gc
from benchmarks.designs import curves_from
from benchmarks.publishing import markdown_table
from benchmarks.studies import Cell, Runner, rate
from benchmarks.timing import timed
from gofcore.base.arrays import Array

Generator = np.random.Generator
_FUNCTIONS = 12
LAWS: dict[str, Callable[[Generator, tuple[int, int]], Array]] = {
    "Gaussian": lambda rng, shape: rng.standard_normal(shape),
    "t₃": lambda rng, shape: rng.standard_normal(shape) / np.sqrt(rng.chisquare(3, (shape[0], 1))),
    "lognormal": lambda rng, shape: (rng.lognormal(size=shape) - np.exp(0.5)) / 2.16,
}


class Layout(NamedTuple):
    formula: str
    columns: dict[str, Array]
    marked: Array  # the rows of the smaller group, or of one level, for the first term


def two_groups(rng: Generator) -> Layout:
    small = np.arange(40) < 10
    return Layout("arm", {"arm": np.where(small, "a", "b")}, small)


def regression(rng: Generator) -> Layout:
    dose = rng.standard_normal(40)
    return Layout("dose", {"dose": dose}, dose > np.quantile(dose, 0.75))


def paired(rng: Generator, subjects: int = 20) -> Layout:
    subject, after = np.divmod(np.arange(2 * subjects), 2)
    columns = {"subject": subject, "visit": np.where(after, "after", "before")}
    return Layout("visit + (1|subject)", columns, after > 0)


def mixed(rng: Generator) -> Layout:
    """Six and twelve subjects do three tasks, 1 to 8 times each. A tenth of the cells is empty."""
    counts = rng.integers(1, 9, 54) * (rng.random(54) > 0.1)
    subject, task = np.divmod(np.repeat(np.arange(54), counts), 3)
    columns = {"subject": subject, "arm": np.where(subject < 6, "a", "b")}
    return Layout(
        "arm*task + (1|subject)", columns | {"task": np.array([*"xyz"])[task]}, subject < 6
    )


LAYOUTS = {
    "Two groups, of 10 and 30": two_groups,
    "Regression, n = 40": regression,
    "20 pairs": paired,
    "Unbalanced mixed design": mixed,
}


def sample(layout: Layout, law: str, rng: Generator, scales: Any = 1.0) -> gc.Curves:
    """Curves without effects. Subjects vary in the smooth functions, trials in all alike."""
    n, draw = len(layout.marked), LAWS[law]
    coefficients = draw(rng, (n, _FUNCTIONS))
    if "subject" in layout.columns:
        subject = layout.columns["subject"]
        smooth = 1.5 / np.arange(1, _FUNCTIONS + 1)
        coefficients += smooth * draw(rng, (subject.max() + 1, _FUNCTIONS))[subject]
    if "task" in layout.columns:
        cell = np.unique(np.c_[subject, layout.columns["task"]], axis=0, return_inverse=True)[1]
        coefficients += 0.3 * smooth * draw(rng, (cell.max() + 1, _FUNCTIONS))[cell.ravel()]
    return replace(curves_from(coefficients * np.c_[scales]), covariates=layout.columns)


def pvalues(design: str, case: str, rng: Generator) -> list[float]:
    """That of Gaussianity; then for each term those of spread, of the F test and by permutation."""
    layout = LAYOUTS[design](rng)
    ratio = {"threefold spread": 3, "spread ratio 2.5": 2.5}.get(case, 1)
    law = case if case in LAWS else "Gaussian"
    curves = sample(layout, law, rng, np.where(layout.marked, ratio, 1))
    if case == "an effect":
        curves = replace(curves, values=curves.values + 1.2 * layout.marked[:, None])
    check = gc.check_model(curves, layout.formula, n_null=99, rng=rng)
    each = ((x.spread_pvalue, x.gaussian_pvalue, x.robust_pvalue) for x in check.effects.values())
    return [1.0 if p is None else p for p in (check.pvalue, *(p for three in each for p in three))]


def odd_subject(design: str, rng: Generator) -> list[float]:
    """The p-value with one subject moved by ten standard deviations; 0 if it alone is named."""
    layout = LAYOUTS[design](rng)
    curves, subject = sample(layout, "Gaussian", rng), layout.columns["subject"]
    means = np.array([curves.values[subject == each].mean(axis=0) for each in np.unique(subject)])
    moved = curves.values + 10 * means.std(axis=0, ddof=1) * (subject == subject[0])[:, None]
    check = gc.check_model(replace(curves, values=moved), layout.formula)
    return [check.pvalue or 1.0, float(check.odd_subjects != (str(subject[0]),))]


def model_checks(run: Runner) -> str:
    cases = [*LAWS, "threefold spread", "spread ratio 2.5", "an effect"]
    listed = [(design, case) for design in LAYOUTS for case in cases]
    rows = []
    for (design, case), found in zip(listed, run([Cell(pvalues, x) for x in listed]), strict=True):
        shares = 100 * (found <= 0.05).mean(axis=0)
        by_kind = (", ".join(f"{x:.1f}" for x in shares[first::3]) for first in (1, 2, 3))
        rows.append([design, case, f"{shares[0]:.1f}", *by_kind])
    header = ["Design", "Errors", "Gaussianity", "Equal spread", "F test", "Permutation test"]
    return markdown_table(header, rows)


def odd_subjects(run: Runner) -> str:
    designs = [*LAYOUTS][2:]
    odd = zip(designs, run([Cell(odd_subject, (x,)) for x in designs]), strict=True)
    rows = [[design, rate(found[:, 0]), rate(found[:, 1])] for design, found in odd]
    return markdown_table(["Design", "Gaussianity rejected, %", "It alone is named, %"], rows)


def _spm1d_cases(data: Any) -> dict[str, tuple[Any, dict[str, Array], str, str, tuple[Any, ...]]]:
    """For each: the curves, their columns, our formula, and spm1d's test with its arguments."""

    def two(pair: tuple[Array, Array], is_paired: bool) -> Any:
        side = np.repeat(["a", "b"], [len(each) for each in pair])
        subject = np.concatenate([np.arange(len(each)) for each in pair])
        formula, test = ("x + (1|subject)", "ttest_paired") if is_paired else ("x", "ttest2")
        return np.vstack(pair), {"x": side, "subject": subject}, formula, test, pair

    y, dose = data.regress.SpeedGRF().get_data()
    grf, speed = data.anova1.SpeedGRFcategorical().get_data()
    weather, region = data.anova1.Weather().get_data()
    repeated, level, subject = data.anova1rm.SpeedGRFcategoricalRM().get_data()
    return {
        "PlantarArchAngle, paired": two(data.tpaired.PlantarArchAngle().get_data(), True),
        "PlantarArchAngle, two groups": two(data.t2.PlantarArchAngle().get_data(), False),
        "SimulatedTwoLocalMax": two(data.t2.SimulatedTwoLocalMax().get_data(), False),
        "SpeedGRF": (y, {"x": dose}, "x", "regress", (y, dose)),
        "SpeedGRFcategorical": (grf, {"x": speed}, "factor(x)", "anova1", (grf, speed)),
        "Weather": (weather, {"x": region}, "factor(x)", "anova1", (weather, region)),
        "SpeedGRFcategoricalRM": (
            *(repeated, {"x": level, "subject": subject}, "factor(x) + (1|subject)"),
            *("anova1rm", (repeated, level, subject)),
        ),
    }


def beside_spm1d(_: Runner) -> str:
    import spm1d

    rows = []
    for name, (y, columns, formula, test, arguments) in _spm1d_cases(spm1d.data.uv1d).items():
        effect = gc.check_model(gc.Curves(y, covariates=columns), formula).effects["x"]
        options = {"equal_var": True} if test in ("ttest2", "anova1") else {}
        sides = {} if test.startswith("anova") else {"two_tailed": True}
        np.random.seed(0)  # noqa: NPY002
        theirs = [getattr(spm1d.stats, test)(*arguments, **options).inference(0.05, **sides)]
        permuted = getattr(spm1d.stats.nonparam, test)(*arguments)
        theirs.append(permuted.inference(0.05, iterations=200, **sides))
        cells = []
        for ours, other in zip(
            (effect.gaussian_pvalues, effect.robust_pvalues), theirs, strict=True
        ):
            assert ours is not None
            flagged = np.abs(other.z) > np.abs(other.zstar).max()
            cells += [f"{np.sum(ours <= 0.05)} (p = {ours.min():.3f})", str(flagged.sum())]
        rows.append([name, *cells])
    titles = ["Our F test", "spm1d, parametric", "Our permutation test", "spm1d, permutation"]
    return markdown_table(["Points with an effect", *titles], rows)


def _pairs(subjects: int) -> tuple[gc.Curves, str]:
    layout = paired(rng := np.random.default_rng(0), subjects)
    return sample(layout, "Gaussian", rng), layout.formula


def _peak_megabytes(subjects: int) -> str:
    code = (
        "import resource, gofcore; from benchmarks.model_checks import _pairs; "
        f"gofcore.check_model(*_pairs({subjects})); "
        "print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024)"
    )
    return subprocess.check_output([sys.executable, "-c", code], text=True).strip()


def model_times() -> str:
    rng, rows = np.random.default_rng(0), []
    subject, speed = np.divmod(np.arange(600) // 20, 3)
    values = rng.standard_normal((600, 100)).cumsum(axis=1) + 5 * rng.normal(size=(10, 1))[subject]
    columns = {"subject": subject, "speed": np.array([*"abc"])[speed]}
    trials = gc.Curves(values, covariates=columns)
    gc.check_model(*_pairs(20))
    for title, call in {
        "The verdict, after speed": lambda: gc.gaussianity_test(
            trials, adjust="speed", dependence="none"
        ),
        "`speed + (1\\|subject)`": lambda: gc.check_model(trials, "speed + (1|subject)"),
        "`speed*subject`": lambda: gc.check_model(trials, "speed*subject"),
    }.items():
        rows.append([f"600 trials of 100 points: {title}", f"{timed(call)[0]:.1f}", ""])
    for subjects in (200, 2000):
        seconds = timed(lambda count=subjects: gc.check_model(*_pairs(count)))[0]  # type: ignore[misc]
        rows.append(
            [f"{subjects:,} pairs of 48 points", f"{seconds:.1f}", _peak_megabytes(subjects)]
        )
    return markdown_table(["`check_model`", "Seconds", "Peak memory, MB"], rows)
