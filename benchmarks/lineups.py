"""How often the real panel has a lineup's highest index."""

from collections.abc import Callable
from typing import Any

import numpy as np

import gofcore as gc
from benchmarks import designs
from benchmarks.publishing import markdown_table
from benchmarks.studies import Cell, Runner, rate
from gofcore.data.simulate import draw_source

Generator = np.random.Generator


def _with_groups(rng: Generator) -> gc.Lineup:
    groups = rng.integers(3, size=90)
    table = gc.Table(rng.standard_normal((90, 4)) + 5 * groups[:, None], groups=groups)
    return gc.lineup(table, adjust="groups")


def _with_clusters(rng: Generator) -> Any:
    sources = np.c_[draw_source("clusters", 200, rng), rng.standard_normal((200, 5))]
    return sources @ rng.standard_normal((6, 6))


DESIGNS: dict[str, Callable[[Generator], gc.Lineup]] = {
    "Table, n = 60, k = 4": lambda rng: gc.lineup(rng.standard_normal((60, 4))),
    "Curves, n = 115, k = 21": lambda rng: gc.lineup(designs.process("rough", 115, 40, rng)),
    "Curves, AR(1) 0.8, n = 100, k = 5": lambda rng: gc.lineup(
        designs.autoregressive(0.8, 100, rng), k=5
    ),
    "Three groups allowed for, n = 90, k = 4": _with_groups,
    "Not Gaussian: two clusters, n = 200, k = 6": lambda rng: gc.lineup(_with_clusters(rng)),
}


def rank_of_the_real_panel(design: str, rng: Generator) -> list[float]:
    lineup = DESIGNS[design](rng)
    return [float(np.sum(lineup.indices >= lineup.indices[lineup.position]))]


def lineups(run: Runner) -> str:
    ranks = run([Cell(rank_of_the_real_panel, (design,)) for design in DESIGNS])
    rows = [[design, rate(x[:, 0] > 1)] for design, x in zip(DESIGNS, ranks, strict=True)]
    return markdown_table(["Sample", "The real panel is first, %"], rows)
