"""Tables 3.1 to 3.3 and the three data sets of Kolkiewicz, Rice and Xie (2021)."""

import os
from pathlib import Path
from typing import Any

import numpy as np

import gofcore as gc
from benchmarks.papers import printed
from benchmarks.publishing import markdown_table
from benchmarks.studies import Cell, Runner, block_seed, rate
from gofcore.io.downloads import DOWNLOADS

TESTS = ("PP-F-21", "PP-B-21", "PP-PF-7", "PP-PB-7", "GHHK-F", "GHHK-B", "MAX-F", "MAX-B")
ALTERNATIVES = ("null", "L1", "L3", "M10")
_N_NULL = 9999  # one null serves all repetitions, so its own error must be small


def all_tests(covariance: str, n: int, alternative: str, rng: np.random.Generator) -> list[float]:
    """The p-values of TESTS, then the verdict's. GHHK and MAX are asymptotic, as in the paper."""
    curves = gc.simulate_curves(n, alternative=alternative, covariance=covariance, rng=rng)
    bases = ("fourier", "bspline")
    smoothed = [gc.prepare(curves, {"step": "smooth", "functions": 75, "basis": b}) for b in bases]
    return [
        *(gc.pursuit_test(curves, basis=basis, k=21, n_null=_N_NULL).pvalue for basis in bases),
        *(gc.pursuit_test(each, k=7, n_null=_N_NULL).pvalue for each in smoothed),
        *(gc.ghhk_test(each, n_null=1).asymptotic_pvalue for each in smoothed),
        *(gc.max_test(each, n_null=1).asymptotic_pvalue for each in smoothed),
        gc.gaussianity_test(curves, basis="fourier", k=21, rng=block_seed(rng)).pvalue,
    ]


def kolkiewicz_tables(run: Runner) -> str:
    theirs = {(row["covariance"], row["n"], row["test"]): row for row in printed("kolkiewicz")}
    parts = []
    for number, covariance in enumerate(("fast", "slow", "random"), 1):
        rows = []
        for n in (150, 450, 900):
            outcomes = run([Cell(all_tests, (covariance, n, name)) for name in ALTERNATIVES])
            for j, test in enumerate((*TESTS, "**verdict**")):
                paper = theirs.get((covariance, str(n), test))
                cells = (
                    rate(pvalues[:, j]) + (f" ({paper[name]})" if paper else "")
                    for name, pvalues in zip(ALTERNATIVES, outcomes, strict=True)
                )
                rows.append([n, test, *cells])
        table = markdown_table(["n", "Test", "Null", *ALTERNATIVES[1:]], rows)
        parts.append(f"### Table 3.{number}: {covariance} covariance\n\n{table}")
    return "\n\n".join(parts)


_AS_PUBLISHED: dict[str, Any] = {"gaps": "linear", "dependence": "none"}
# File, and the paper's nS/6, sqrt(n/24) K, p-value and GHHK p-value.
_DATA_SETS = {
    "australia_fertility": ("australia_fertility_1921_2006", 114.8, 23.9, "0.325", "0.826"),
    "ibm": ("ibm_1min_prices_2006_2007", 181.0, 42.4, "0", "3.8e-08"),
    "gayndah": ("gayndah_tmin_1894_2008_wide365", 185.5, 47.3, "0.002", "0.928"),
}


def kolkiewicz_data(_: Runner) -> str:
    folder, rows = os.environ.get("GOFCORE_REFERENCE_DATA"), []
    for name, (file, skewness, kurtosis, pvalue, ghhk) in _DATA_SETS.items():
        try:
            if folder:  # these copies already hold just the paper's years
                steps = [step for step in DOWNLOADS[name].steps if "drop" not in str(step)]
                curves = gc.prepare(gc.read(Path(folder) / f"curves/{file}.csv"), steps)
            else:
                curves = gc.fetch_paper_data(name)
        except gc.InputError as error:
            return f"Not run: {error}"
        ours = gc.pursuit_test(curves, basis="fourier", k=21, n_null=_N_NULL, **_AS_PUBLISHED)
        verdict = gc.gaussianity_test(
            curves, basis="fourier", k=21, n_null=_N_NULL, **_AS_PUBLISHED
        )
        rows.append(
            [
                DOWNLOADS[name].title,
                f"{ours.skewness.scaled_statistic:.1f} ({skewness})",
                f"{ours.kurtosis.scaled_statistic:.1f} ({kurtosis})",
                f"{ours.pvalue:.2g} ± {ours.pvalue_error:.1g} ({pvalue})",
                f"{gc.ghhk_test(curves, **_AS_PUBLISHED).asymptotic_pvalue:.2g} ({ghhk})",
                f"{verdict.pvalue:.2g} ± {verdict.pvalue_error:.1g}",
            ]
        )
    return markdown_table(["Data", "nS/6", "√(n/24) K", "p-value", "GHHK", "Verdict"], rows)
