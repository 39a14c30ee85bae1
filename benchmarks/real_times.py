"""Times on real samples, beside an earlier release and beside other libraries' tests."""

import json
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import product
from pathlib import Path
from statistics import median
from subprocess import PIPE
from typing import Any

import numpy as np

from benchmarks.publishing import markdown_table

RELEASE = "8f4cf01"
ROOT = Path(__file__).parents[1]
FOUR = ("gaussianity_test", "sweep", "decompose", "divergence_pursuit")

_ROUNDS = 3

# Each call gets an empty cache and a fresh copy of the data, so that none profits from another.
_TIMER = """
import json, os, sys, tempfile, time
import numpy as np, gofcore as gc
from gofcore.montecarlo import store
for line in sys.stdin:
    file, name = json.loads(line)
    stored, options = np.load(file), {"registration": False} if name == "explain" else {}
    getattr(gc, name)(np.random.default_rng(0).exponential(size=(60, 3)), n_null=99, **options)
    store.clear_memory()
    with tempfile.TemporaryDirectory() as os.environ["GOFCORE_CACHE_DIR"]:
        start = time.perf_counter()
        result = getattr(gc, name)(gc.Curves(stored["values"], stored["grid"]), **options)
        took = time.perf_counter() - start
    os.environ["GOFCORE_CACHE_DIR"] = os.path.dirname(file)
    finding = getattr(result, "n_components", None)
    if name == "sweep":
        finding = f"k = {result.k[np.argmax(result.adjusted_pvalues <= 0.05)]}"
    print(json.dumps([took, result.pvalue if finding is None else finding]), flush=True)
"""

Timer = Callable[[Path, str], tuple[float, object]]


def real_samples() -> dict[str, Any]:
    import gofcore as gc
    from benchmarks.discovery import labelled_sample

    folder = Path(os.environ["GOFCORE_REFERENCE_DATA"])
    return {
        "Poblenou": gc.read(folder / "curves/poblenou_nox.csv"),
        "Tecator": gc.load_example("tecator"),
        "Italian demand": labelled_sample(folder / "classes/curves_italy.csv")[0],
    }


@contextmanager
def _timer(checkout: Path) -> Iterator[Timer]:
    """Times one function of that checkout on one stored sample, and gives its finding."""
    command = [sys.executable, "-c", _TIMER]
    with subprocess.Popen(command, cwd=checkout, stdin=PIPE, stdout=PIPE, text=True) as process:

        def timed(file: Path, name: str) -> tuple[float, object]:
            assert process.stdin is not None
            assert process.stdout is not None
            print(json.dumps([str(file), name]), file=process.stdin, flush=True)
            took, finding = json.loads(process.stdout.readline())
            return took, finding

        yield timed


def _side_by_side(title: str, file: Path, old: Timer, new: Timer) -> list[list[str]]:
    """The two take turns call by call, because the machine's speed drifts from minute to minute."""
    calls = [*product(FOUR, (old, new)), ("discover", new), ("explain", new)]
    rounds = [{(name, timer): timer(file, name) for name, timer in calls} for _ in range(_ROUNDS)]
    took = {call: median(each[call][0] for each in rounds) for call in calls}
    before, now = (sum(took[name, timer] for name in FOUR) for timer in (old, new))
    earlier, today = (
        [f"{took[name, timer]:.1f} ({rounds[0][name, timer][1]})" for name in FOUR]
        for timer in (old, new)
    )
    in_verdicts = [
        f"{took[name, new]:.1f} ({took[name, new] / took[FOUR[0], new]:.1f}×)"
        for name in ("discover", "explain")
    ]
    return [
        [title, *today, f"{now:.1f} ({before / now:.1f}× faster)", *in_verdicts],
        [f"at commit {RELEASE}", *earlier, f"{before:.1f}", "", ""],
    ]


def real_times() -> str:
    rows = []
    with tempfile.TemporaryDirectory() as name:
        folder, file = Path(name), Path(name, "sample.npz")
        subprocess.run(["git", "archive", RELEASE, "-o", folder / "old.tar"], cwd=ROOT, check=True)
        with tarfile.open(folder / "old.tar") as archive:
            archive.extractall(folder, filter="data")
        with _timer(folder) as old, _timer(ROOT) as new:
            for title, curves in real_samples().items():
                np.savez(file, values=curves.values, grid=curves.grid)
                rows += _side_by_side(f"{title}, {len(curves):,} curves", file, old, new)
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
