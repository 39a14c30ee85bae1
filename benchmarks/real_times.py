"""Times on real samples, beside other libraries' tests."""

import os
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

import gofcore as gc
from benchmarks.discovery import labelled_sample
from benchmarks.publishing import markdown_table
from benchmarks.timing import timed
from gofcore.data.convert import as_sample
from gofcore.scores.space import whitened_scores

_ROUNDS = 3
CALLS: dict[str, Any] = {
    "Verdict (p)": gc.gaussianity_test,
    "Sweep (first k)": gc.sweep,
    "`decompose` (components)": gc.decompose,
    "φ (directions)": gc.divergence_pursuit,
    "`discover`": gc.discover,
}


def real_samples() -> dict[str, Any]:
    folder = Path(os.environ["GOFCORE_REFERENCE_DATA"])
    return {
        "Poblenou": gc.read(folder / "curves/poblenou_nox.csv"),
        "Tecator": gc.load_example("tecator"),
        "Italian demand": labelled_sample(folder / "classes/curves_italy.csv")[0],
    }


def _finding(result: Any, in_verdicts: float) -> object:
    if isinstance(result, gc.Discovery):
        return f"{in_verdicts:.1f}×"
    if isinstance(result, gc.SweepResult):
        return f"k = {result.k[np.argmax(result.adjusted_pvalues <= 0.05)]}"
    return result.pvalue if isinstance(result, gc.Verdict) else result.n_components


def real_times() -> str:
    """The calls take turns, because the machine's speed drifts. Each gets a fresh sample."""
    rows = []
    for title, curves in real_samples().items():
        rounds = [
            [timed(partial(call, replace(curves))) for call in CALLS.values()]
            for _ in range(_ROUNDS)
        ]
        took = [median(each[j][0] for each in rounds) for j in range(len(CALLS))]
        cells = (
            f"{seconds:.1f} ({_finding(result, seconds / took[0])})"
            for seconds, (_, result) in zip(took, rounds[0], strict=True)
        )
        rows.append([f"{title}, {len(curves):,} curves", *cells])
    return markdown_table(["Seconds", *CALLS], rows)


def causes_times() -> str:
    """`explain` beside the verdict, each from an empty cache."""
    folder, rows = Path(os.environ["GOFCORE_REFERENCE_DATA"]), []
    adelaide = gc.read(folder / "curves/adelaide_monday_demand.csv")
    for title, curves in (real_samples() | {"Adelaide demand": adelaide}).items():
        rounds = [
            [timed(partial(call, replace(curves)))[0] for call in (gc.gaussianity_test, gc.explain)]
            for _ in range(_ROUNDS)
        ]
        verdict, why = np.median(rounds, axis=0)
        rows.append([title, f"{verdict:.1f}", f"{why:.1f}", f"{why / verdict:.1f}"])
    return markdown_table(["Seconds", "Verdict", "`explain`", "Ratio"], rows)


def other_libraries() -> str:
    import pingouin
    import spm1d

    def pointwise(values: Any) -> object:
        return spm1d.stats.normality.k2.residuals(values - values.mean(axis=0)).inference(0.05)

    rows = []
    for title, curves in real_samples().items():
        joint = partial(pingouin.multivariate_normality, whitened_scores(as_sample(curves)).z)
        theirs = timed(joint)[0], timed(partial(pointwise, curves.values))[0]
        rows.append([title, *(f"{each:.3f}" for each in theirs)])
    return markdown_table(
        ["Seconds", "pingouin (Henze–Zirkler)", "spm1d (D'Agostino–Pearson)"], rows
    )
