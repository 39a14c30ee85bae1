"""Size and power for curves of several variables, and for curves at their own times."""

import io
import os
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

import gofcore as gc
from benchmarks import designs
from benchmarks.publishing import markdown_table
from benchmarks.studies import Cell, Runner, default_pvalue, rate
from benchmarks.timing import timed
from gofcore.base.arrays import Array
from gofcore.data.containers import Data
from gofcore.data.convert import as_sample

Generator = np.random.Generator

POINTS = {"1–3": (1, 3), "2–6": (2, 6), "10–18": (10, 18)}
CASES = ("smooth", "rough", "a sharp mean", "read with points=30")


def several_variables(count: int, n: int, rng: Generator) -> gc.Curves:
    """Gaussian curves with a part in common, in units that are 10,000 apart."""
    shared, *own = (designs.process("smooth", n, 30, rng).values for _ in range(count + 1))
    values = np.dstack([shared + each for each in own]) * np.geomspace(1, 1e4, count)
    return gc.Curves(values, variables=list("abc"[:count]))


def only_together(n: int, rng: Generator) -> gc.Curves:
    """Each variable is Gaussian. The second's level is the first's, with a random sign."""
    level, t = rng.standard_normal((n, 1)), np.linspace(0, 1, 30)
    waves = np.sin(np.pi * np.arange(1, 9)[:, None] * t) / np.arange(2, 10)[:, None]
    first, second = rng.standard_normal((2, n, 8)) @ waves
    values = np.dstack([first + level, second + level * rng.choice([-1, 1], (n, 1))])
    return gc.Curves(values * [1, 1e4], t, variables=["a", "b"])


@cache
def _visits() -> list[Array]:
    frame = pd.read_csv(Path(os.environ["GOFCORE_REFERENCE_DATA"]) / "variables/pbcseq.csv")
    return [days.to_numpy() / frame["day"].max() for _, days in frame.groupby("id")["day"]]


def random_times(n: int, fewest: int, most: int, rng: Generator) -> list[Array]:
    return [np.sort(rng.random(count)) for count in rng.integers(fewest, most + 1, size=n)]


def seen_at(times: list[Array], case: str, rng: Generator) -> gc.Curves:
    """A level and three waves, or else Brownian motion, with noise of a third of the level's."""
    values = []
    for t in times:
        level = rng.exponential() if case == "a skewed level" else rng.standard_normal()
        waves = np.cos(np.pi * np.outer(t, [1, 2, 3])) @ rng.normal(0, [0.8, 0.5, 0.3])
        if case == "rough":
            waves = 1.5 * rng.normal(0, np.sqrt(np.diff(t, prepend=0))).cumsum()
        peak = 8 * np.exp(-(((t - 0.3) / 0.04) ** 2)) * (case == "a sharp mean")
        values.append(2 * np.sin(3 * t) + peak + level + waves + rng.normal(0, 0.3, len(t)))
    if case != "read with points=30":
        return gc.Curves(values, times=times)
    ids = np.repeat(np.arange(len(times)), [len(t) for t in times])
    frame = pd.DataFrame({"id": ids, "time": np.concatenate(times), "y": np.concatenate(values)})
    curves = gc.read(io.StringIO(frame.to_csv(index=False)), layout="long", points=30)
    assert isinstance(curves, gc.Curves)
    return curves


def _pvalue(curves: Data, rng: Generator) -> list[float]:
    return [default_pvalue(gc.gaussianity_test, curves, rng)]


def size_with_variables(count: int, n: int, rng: Generator) -> list[float]:
    return _pvalue(several_variables(count, n, rng), rng)


def power_together(rng: Generator) -> list[float]:
    return _pvalue(only_together(150, rng), rng)


def at_own_times(case: str, n: int, points: tuple[int, int], rng: Generator) -> list[float]:
    return _pvalue(seen_at(random_times(n, *points, rng), case, rng), rng)


def at_real_visits(case: str, rng: Generator) -> list[float]:
    return _pvalue(seen_at(_visits(), case, rng), rng)


def in_two_arms(rng: Generator) -> list[float]:
    """One arm rises far more steeply. The p-values with the arms allowed for, and without."""
    curves, arm = seen_at(random_times(120, 3, 8, rng), "smooth", rng), np.arange(120) % 2
    values = curves.values + 12 * arm[:, None] * as_sample(curves).times
    moved = gc.Curves(values, curves.grid, times=curves.times, groups=arm)
    test = partial(gc.gaussianity_test, moved, dependence="none")
    return [test(adjust="groups").pvalue, test().pvalue]


def normalised_trials(rng: Generator) -> list[float]:
    """Gaussian curves with noise, in trials of 25 to 50 samples."""
    values = np.full((100, 50), np.nan)
    for row, length in zip(values, rng.integers(25, 51, len(values)), strict=True):
        waves = np.cos(np.pi * np.outer(np.linspace(0, 1, length), np.arange(6)))
        row[:length] = waves @ rng.normal(0, 1 / np.arange(1, 7)) + rng.normal(0, 0.1, length)
    return _pvalue(gc.prepare(gc.Curves(values), "normalise_time"), rng)


def _rates(
    run: Runner, cells: dict[str, tuple[Callable[..., list[float]], tuple[object, ...]]]
) -> str:
    outcomes = zip(cells, run([Cell(*each) for each in cells.values()]), strict=True)
    return markdown_table(["Curves", "Rejected, %"], [[x, rate(y[:, 0])] for x, y in outcomes])


def variables(run: Runner) -> str:
    cells: dict[str, tuple[Callable[..., list[float]], tuple[object, ...]]] = {
        f"Gaussian, {count} variables, n = {n}": (size_with_variables, (count, n))
        for count, n in product((2, 3), (50, 150))
    }
    return _rates(run, cells | {"Gaussian only one at a time, n = 150": (power_together, ())})


def own_times(run: Runner) -> str:
    rows = []
    for case, n in product(CASES, (50, 300)):
        outcomes = run([Cell(at_own_times, (case, n, points)) for points in POINTS.values()])
        rows.append([f"{case.capitalize()}, n = {n}", *(rate(x[:, 0]) for x in outcomes)])
    others = _rates(
        run,
        {
            "Gaussian and smooth, at the visits of 312 patients": (at_real_visits, ("smooth",)),
            "The same, rough": (at_real_visits, ("rough",)),
            "Gaussian, n = 15, 8–12 points": (at_own_times, ("smooth", 15, (8, 12))),
            "Gaussian in two arms that are allowed for, n = 120": (in_two_arms, ()),
            "Gaussian trials of 25–50 samples, time normalised": (normalised_trials, ()),
            "A skewed level, n = 120, 3–8 points": (at_own_times, ("a skewed level", 120, (3, 8))),
        },
    )
    header = ["Gaussian curves rejected, %", *(f"{each} points" for each in POINTS)]
    return f"{markdown_table(header, rows)}\n\n{others}"


def kinds_of_curves() -> str:
    """The verdict's time on each kind, beside that on plain curves. Each has a fresh null."""
    rng = np.random.default_rng(0)
    three = gc.Curves(np.dstack([designs.process("rough", 1000, 100, rng).values for _ in "abc"]))
    pairs = {
        "1,000 curves of three variables, and of one": (three, gc.Curves(three.values[..., 0])),
        "5,000 subjects at 2–6 times of their own, and 5,000 whole curves": (
            seen_at(random_times(5000, 2, 6, rng), "smooth", rng),
            designs.process("rough", 5000, 100, rng),
        ),
    }
    rows = []
    for title, pair in pairs.items():
        rounds = [[timed(partial(gc.gaussianity_test, replace(x)))[0] for x in pair] for _ in "abc"]
        other, plain = np.median(rounds, axis=0)
        rows.append([title, f"{other:.1f}", f"{plain:.1f}", f"{other / plain:.2f}"])
    return markdown_table(["Seconds for the verdict", "The first", "The second", "Ratio"], rows)
