"""False alarms, power and speed of `screen`, beside the usual tools."""

import os
from functools import cache, partial
from pathlib import Path

import numpy as np
from scipy import stats

import gofcore as gc
from benchmarks.publishing import markdown_table
from benchmarks.studies import Cell, Runner
from benchmarks.timing import timed
from gofcore.base.arrays import Array

Generator = np.random.Generator

LAWS, SIZES = ("Gaussian", "t₃", "lognormal", "two clusters"), (60, 150, 1000)
REAL = {
    "tablets": "cases/curves_tablets.csv",
    "Tecator": "",
    "glass": "cases/curves_glass.csv",
    "wine": "classes/table_wine.csv",
    "Jura soils": "cases/table_jura.csv",
    "athletes": "cases/table_ais.csv",
}
CHANGES = ("none", "narrow band", "shift", "scale")
_NEW, _WAVES, _NOISE = 50, 10, 0.03


def spectra(law: str, n: int, rng: Generator, points: int = 100) -> Array:
    """A peak, ten waves of falling variance, and noise at each point."""
    t, order = np.linspace(0, 1, points), np.arange(1, _WAVES + 1)[:, None]
    z = rng.standard_normal((n, _WAVES + points))
    if law == "t₃":  # one scale a curve, so that its noise has heavy tails too
        z /= np.sqrt(rng.chisquare(3, (n, 1)))
    if law == "lognormal":
        z = (np.exp(z) - np.exp(0.5)) / np.sqrt(np.exp(2) - np.exp(1))
    if law == "two clusters":
        z[:, 0] = z[:, 0] / 2 + 2 * (rng.random(n) < 0.3)
    waves = np.cos(np.pi * (order - 1) * t) / order**1.5
    return 10 * np.exp(-(((t - 0.4) / 0.2) ** 2)) + z[:, :_WAVES] @ waves + _NOISE * z[:, _WAVES:]


def changed(values: Array, change: str) -> Array:
    t = np.linspace(0, 1, values.shape[1])
    band = 6 * _NOISE * np.exp(-(((t - 0.7) / 0.02) ** 2))
    return (values + band * (change == "narrow band") + 4 * (change == "shift")) * (
        1.1 if change == "scale" else 1
    )


def _usual_limits(reference: Array, new: Array, share: float) -> Array:
    """Flags by T² at its F limit or Q at Jackson and Mudholkar's, each at 2.5%."""
    n, mean = len(reference), reference.mean(axis=0)
    _, sizes, axes = np.linalg.svd(reference - mean, full_matrices=False)
    variances = sizes**2 / (n - 1)
    k = min(n // 4, 1 + int(np.searchsorted(variances.cumsum() / variances.sum(), share)))
    z = (new - mean) @ axes[:k].T
    spans_all = k == reference.shape[1]
    t_limit = k * (n * n - 1) / (n * (n - k)) * stats.f.isf(0.05 if spans_all else 0.025, k, n - k)
    flagged = z**2 @ (1 / variances[:k]) > t_limit
    if spans_all:
        return flagged
    a, b, c = ((variances[k:] ** power).sum() for power in (1, 2, 3))
    h = max(1 - 2 * a * c / (3 * b * b), 1e-3)
    root = stats.norm.isf(0.025) * np.sqrt(2 * b) * h / a + 1 + b * h * (h - 1) / a**2
    return flagged | (((new - mean) ** 2).sum(axis=1) - (z**2).sum(axis=1) > a * root ** (1 / h))


def flags(reference: Array, new: Array, is_table: bool = False) -> list[Array]:
    """By `screen`; by PCA with 95% and with 99.9% of the variance; and by an isolation forest."""
    from sklearn.ensemble import IsolationForest

    ours = gc.screen(new, reference=reference if is_table else gc.Curves(reference)).flagged
    scale = reference.std(axis=0) if is_table else 1
    usual = [_usual_limits(reference / scale, new / scale, share) for share in (0.95, 0.999)]
    forest = IsolationForest(contamination=0.05, random_state=0).fit(reference)
    return [ours, *usual, forest.predict(new) < 0]


def false_alarm_share(law: str, n: int, rng: Generator) -> list[float]:
    values = spectra(law, n + _NEW, rng)
    return [gc.screen(values[n:], reference=gc.Curves(values[:n])).flagged.mean()]


def compared(law: str, rng: Generator) -> list[float]:
    """For each method, the share flagged after each change."""
    values = spectra(law, 150 + _NEW, rng)
    new = np.vstack([changed(values[150:], change) for change in CHANGES])
    return [*np.reshape(flags(values[:150], new), (-1, _NEW)).mean(axis=1)]


@cache
def real_values(name: str) -> Array:
    if not REAL[name]:
        return gc.load_example("tecator").values
    import pandas as pd

    folder = Path(os.environ["GOFCORE_REFERENCE_DATA"])
    return pd.read_csv(folder / REAL[name]).iloc[:, 1:].dropna().to_numpy(float)


def split(name: str, rng: Generator) -> tuple[Array, Array, bool]:
    """Two thirds at random, the rest, and whether they are a table."""
    values = rng.permutation(real_values(name))
    n = 2 * len(values) // 3
    return values[:n], values[n:], "table" in REAL[name]


def on_a_split(name: str, rng: Generator) -> list[float]:
    return [each.mean() for each in flags(*split(name, rng))]


def _percent(shares: Array) -> str:
    return f"{100 * shares.mean():.1f} ± {100 * shares.std() / np.sqrt(len(shares)):.1f}"


def screening(run: Runner) -> str:
    methods = ["`screen`", "T² and Q, 95% kept", "T² and Q, 99.9% kept", "Isolation forest"]
    sizes = [
        [law, *(_percent(x) for x in run([Cell(false_alarm_share, (law, n)) for n in SIZES]))]
        for law in LAWS
    ]
    real = [
        [f"{name}, {len(real_values(name))} × {real_values(name).shape[1]}", *map(_percent, x.T)]
        for name, x in zip(REAL, run([Cell(on_a_split, (name,)) for name in REAL]), strict=True)
    ]
    powers = [
        [law, change, *(f"{100 * share:.1f}" for share in shares)]
        for law, x in zip(LAWS, run([Cell(compared, (law,)) for law in LAWS]), strict=True)
        for change, shares in zip(CHANGES, x.mean(axis=0).reshape(4, -1).T, strict=True)
    ]
    return "\n\n".join(
        [
            markdown_table(["False alarms of `screen`", *(f"n = {n:,}" for n in SIZES)], sizes),
            markdown_table(["False alarms on random splits", *methods], real),
            markdown_table(["Flagged, n = 150", "Change", *methods], powers),
        ]
    )


def screening_times() -> str:
    rng, rows = np.random.default_rng(0), []
    reference = gc.Curves(spectra("Gaussian", 1000, rng, 700))
    gc.screen(reference.values[0], reference=reference)
    for count in (1, 1000, 2000, 4000, 8000):
        new = spectra("Gaussian", count, rng, 700)
        calls = (partial(gc.screen, changed(new, x), reference) for x in ("none", "shift"))
        times = [np.median([timed(call)[0] for _ in range(3)]) for call in calls]
        rows.append([f"{count:,}", *(f"{each:.1f} s" for each in times)])
    return markdown_table(["New spectra", "Like the reference", "Shifted, so mostly flagged"], rows)
