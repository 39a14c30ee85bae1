"""The verdict's power on tables, beside that of the familiar tests."""

from itertools import product

import numpy as np
from scipy.stats import shapiro

import gofcore as gc
from benchmarks.alternatives import ALTERNATIVES, SHAPES, drawn
from benchmarks.publishing import markdown_table
from benchmarks.studies import Cell, Runner, block_seed

TESTS = ("Verdict", "Mardia", "Henze–Zirkler", "Energy", "Shapiro–Wilk")
_FAR_BEHIND = 25  # points


def pvalues(
    name: str, shape: tuple[int, int], rotated: bool, rng: np.random.Generator
) -> list[float]:
    """One table's p-value by each of ``TESTS``; the last is of the columns, by Bonferroni."""
    table, seed = gc.Table(drawn(name, shape, rotated, rng)), block_seed(rng)
    verdict = gc.gaussianity_test(table, rng=seed)
    null = verdict.settings["dependence"]  # so that the choice is made only once
    others = (
        gc.classical_test(table, test=test, dependence=null, rng=seed).pvalue
        for test in ("mardia", "henze_zirkler", "energy")
    )
    return [verdict.pvalue, *others, shape[1] * shapiro(table.values, axis=0).pvalue.min()]


def comparison(run: Runner) -> str:
    designs = list(product(SHAPES, (False, True)))
    titles = [f"{n} × {d}{', rotated' if rotated else ''}" for (n, d), rotated in designs]
    outcomes = run([Cell(pvalues, (name, *design)) for name in ALTERNATIVES for design in designs])
    power = 100 * (np.array(outcomes) <= 0.05).mean(axis=1).reshape(
        len(ALTERNATIVES), len(designs), -1
    )
    means = [
        [title, *(f"{x:.1f}" for x in row)]
        for title, row in zip(
            [*titles, "All"], [*power.mean(axis=0), power.mean(axis=(0, 1))], strict=True
        )
    ]

    def cell(powers: np.ndarray) -> str:
        text = " / ".join(f"{x:.0f}" for x in powers)
        return f"**{text}**" if powers.max() - powers[0] > _FAR_BEHIND else text

    rows = [[name, *map(cell, row)] for name, row in zip(ALTERNATIVES, power, strict=True)]
    return "\n\n".join(
        [
            markdown_table(["Mean power", *TESTS], means),
            markdown_table(["Alternative", *titles], rows),
        ]
    )
