"""How often ``explain`` names a planted or a published cause, and the level of its band."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

import gofcore as gc
from benchmarks import designs
from benchmarks.discovery import labelled_sample
from benchmarks.publishing import markdown_table
from benchmarks.studies import Cell, Runner, rate
from gofcore.analysis.planted import CAUSES, planted_cause
from gofcore.data.containers import Data, as_container
from gofcore.data.convert import as_sample

Generator = np.random.Generator
N = 150


def second_design(kind: str, n: int, rng: Generator) -> gc.Curves:
    """Rough curves with two waves, unlike the Lab's. Written after the method was fixed."""
    t = np.linspace(0, 1, 40)
    noise = designs.process("rough", n, 40, rng).values - 3 * np.sin(7 * t)
    site, age = rng.integers(2, size=n), rng.exponential(size=n)
    times = np.tile(t, (n, 1))
    if kind == "groups":
        noise += np.outer(site, 8 * t**2)
    elif kind == "covariate":
        noise += np.outer(age, 3 * np.cos(np.pi * t))
    elif kind == "trend":
        noise += np.outer(np.linspace(0, 20, n), np.sin(np.pi * t))
    elif kind == "timing":
        strength = rng.normal(0, 0.5, (n, 1))
        times, noise = np.expm1(strength * t) / np.expm1(strength), noise / 3
    elif kind == "outliers":
        noise[rng.choice(n, 3, replace=False)] += 6 * (t > rng.uniform(0.3, 0.8, (3, 1)))
    elif kind == "scale":
        noise *= np.sqrt(4 / rng.chisquare(4, (n, 1)))
    elif kind == "clusters":
        noise += np.outer(rng.random(n) < 0.3, 6 * np.cos(2 * np.pi * t))
    values = (
        (4.5 + np.sin(4 * np.pi * t) / 4 + noise) ** 3
        if kind == "transform"
        else 20 + 6 * np.sin(4 * np.pi * times) + noise
    )
    beside = {"site": np.array(["north", "south"])[site], "age": age}
    return gc.Curves(values, t, 1850 + np.arange(n), covariates=beside)


DESIGNS = {"first": planted_cause, "second": second_design}


def first_cause(why: gc.Explanation) -> str:
    return why.best.kind if why.best else "none"


def named_right(design: str, kind: str, rng: Generator) -> list[float]:
    return [first_cause(gc.explain(DESIGNS[design](kind, N, rng))) == kind]


def both_named(rng: Generator) -> list[float]:
    curves = planted_cause("groups", N, rng)
    why = gc.explain(replace(curves, values=np.exp(0.3 * curves.values)), registration=False)
    return [{cause.kind for cause in why.causes[:2]} == {"groups", "transform"}]


def band_left(kind: str, rng: Generator) -> list[float]:
    if kind == "AR(1), 0.8":
        curves = designs.autoregressive(0.8, 60, rng)
    else:
        curves = designs.process(kind, 60, 40, rng)
    band = gc.explain(curves, k=2, registration=False, rng=rng).band
    return [any(mask.any() for mask in band.departures.values())]


def skewed_stretch(rng: Generator) -> list[float]:
    """Exponential values are added between 0.40 and 0.55. Is it found, and nothing elsewhere?"""
    curves = designs.process("rough", N, 41, rng)
    inside = (curves.grid > 0.399) & (curves.grid < 0.551)
    values = curves.values + np.outer(2 * rng.exponential(size=N), inside)
    found = gc.explain(replace(curves, values=values), k=2, registration=False).band.departures
    skewed = found["skewed to the right"]
    return [skewed[inside].mean() > 0.5 and not skewed[~inside].any()]


def causes(run: Runner) -> str:
    rows = [
        [title, *(rate(1 - x[:, 0]) for x in run([Cell(named_right, (d, kind)) for d in DESIGNS]))]
        for kind, title in (CAUSES | {"none": "Gaussian, and no cause named"}).items()
    ]
    (both,) = run([Cell(both_named, ())])
    rows.append(["Lognormal values in groups, both named", rate(1 - both[:, 0]), ""])
    return markdown_table(["Planted", "First design", "Second design"], rows)


def fair_causes(folder: Path) -> dict[str, list[str]]:
    """For each published sample's file, the kinds that could fairly lead its explanation."""
    expected = pd.read_csv(folder / "cases/expected.csv")
    return dict(zip(expected["file"], expected["fair first causes"].str.split("|"), strict=True))


def shuffled(data: Data, seed: int = 0) -> Data:
    return as_container(as_sample(data).take(np.random.default_rng(seed).permutation(len(data))))


def published_causes(run: Runner) -> str:
    folder, rows = Path(os.environ["GOFCORE_REFERENCE_DATA"]), []
    for file, fair in fair_causes(folder).items():
        data = labelled_sample(folder / "cases" / file)[0]
        why = gc.explain(data)
        kind, again = first_cause(why), first_cause(gc.explain(shuffled(data)))
        share = f"{why.causes[why.n_needed - 1].removed:.0%}" if why.causes else why.trait
        answers = ["yes" if each else "**no**" for each in (kind in fair, again == kind)]
        rows.append([Path(file).stem.partition("_")[2], kind, share, *answers])
    rows.append(["Count", "", "", *(str(sum(row[j] == "yes" for row in rows)) for j in (3, 4))])
    header = ["Sample", "First cause", "Removed in all", "Fair", "The same when shuffled"]
    return markdown_table(header, rows)


def band(run: Runner) -> str:
    kinds = (*designs.COVARIANCES, "AR(1), 0.8")
    cells = {f"Gaussian, {kind}: band left": Cell(band_left, (kind,)) for kind in kinds}
    cells["Skewed stretch found, and nothing else"] = Cell(skewed_stretch, ())
    outcomes = zip(cells, run(list(cells.values())), strict=True)
    return markdown_table(["Curves", "%"], [[name, rate(1 - x[:, 0])] for name, x in outcomes])
