"""Times on real samples, beside an earlier release and beside other libraries' tests."""

import json
import os
import subprocess
import sys
import tarfile
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.publishing import markdown_table

RELEASE = "8f4cf01"
ROOT = Path(__file__).parents[1]
FOUR = ("gaussianity_test", "sweep", "decompose", "divergence_pursuit")

# Each call gets an empty cache and a fresh copy of the data, so that none profits from another.
_TIMING = """
import json, os, sys, tempfile, time
import numpy as np, gofcore as gc
from gofcore.montecarlo import store
stored, report = np.load(sys.argv[1]), {}
for name in sys.argv[2:]:
    options = {"registration": False} if name == "explain" else {}
    getattr(gc, name)(np.random.default_rng(0).exponential(size=(60, 3)), n_null=19, **options)
    times = []
    while len(times) < 3 and sum(times) < 4:
        store.clear_memory()
        with tempfile.TemporaryDirectory() as os.environ["GOFCORE_CACHE_DIR"]:
            start = time.perf_counter()
            result = getattr(gc, name)(gc.Curves(stored["values"], stored["grid"]), **options)
            times.append(time.perf_counter() - start)
    finding = getattr(result, "n_components", None)
    if name == "sweep":
        finding = f"k = {result.k[np.argmax(result.adjusted_pvalues <= 0.05)]}"
    report[name] = [float(np.median(times)), result.pvalue if finding is None else finding]
print(json.dumps(report))
"""


def real_samples() -> dict[str, Any]:
    import gofcore as gc
    from benchmarks.discovery import labelled_sample

    folder = Path(os.environ["GOFCORE_REFERENCE_DATA"])
    return {
        "Poblenou": gc.read(folder / "curves/poblenou_nox.csv"),
        "Tecator": gc.load_example("tecator"),
        "Italian demand": labelled_sample(folder / "classes/curves_italy.csv")[0],
    }


def _timed(checkout: Path, file: Path, *names: str) -> dict[str, list[Any]]:
    command = [sys.executable, "-c", _TIMING, str(file), *names]
    return json.loads(subprocess.check_output(command, cwd=checkout))


def real_times() -> str:
    import numpy as np

    rows = []
    with tempfile.TemporaryDirectory() as name:
        old, file = Path(name), Path(name, "sample.npz")
        subprocess.run(["git", "archive", RELEASE, "-o", old / "old.tar"], cwd=ROOT, check=True)
        with tarfile.open(old / "old.tar") as archive:
            archive.extractall(old, filter="data")
        for title, curves in real_samples().items():
            np.savez(file, values=curves.values, grid=curves.grid)
            before, now = _timed(old, file, *FOUR), _timed(ROOT, file, *FOUR, "discover", "explain")
            totals = [sum(each[name][0] for name in FOUR) for each in (before, now)]
            cells = [[f"{each[x][0]:.1f} ({each[x][1]})" for x in FOUR] for each in (before, now)]
            new = [
                f"{now[x][0]:.1f} ({now[x][0] / now[FOUR[0]][0]:.1f}×)"
                for x in ("discover", "explain")
            ]
            gain = f"{totals[1]:.1f} ({totals[0] / totals[1]:.1f}× faster)"
            rows.append([f"{title}, {len(curves):,} curves", *cells[1], gain, *new])
            rows.append([f"at commit {RELEASE}", *cells[0], f"{totals[0]:.1f}", "", ""])
    header = ["Verdict (p)", "Sweep (first k)", "`decompose` (components)", "φ (directions)"]
    return markdown_table(["Seconds", *header, "All four", "`discover`", "`explain`"], rows)


def other_libraries() -> str:
    import pingouin
    import spm1d

    from benchmarks.speed import cold
    from gofcore.scores.space import whitened_scores

    def pointwise(values: Any) -> object:
        return spm1d.stats.normality.k2.residuals(values - values.mean(axis=0)).inference(0.05)

    rows = []
    for title, curves in real_samples().items():
        joint = partial(pingouin.multivariate_normality, whitened_scores(curves).z)
        theirs = cold(joint), cold(partial(pointwise, curves.values))
        rows.append([title, *(f"{each:.3f}" for each in theirs)])
    return markdown_table(
        ["Seconds", "pingouin (Henze–Zirkler)", "spm1d (D'Agostino–Pearson)"], rows
    )
