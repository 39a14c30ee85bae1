"""The tour's own climbs, run in Chromium: how often they pass the mark, and where they end."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

import gofcore as gc
from benchmarks import designs
from benchmarks.publishing import markdown_table
from benchmarks.studies import Runner
from gofcore.base.arrays import Array, angle_between
from gofcore.data.simulate import draw_source
from gofcore.tour.exploration import for_browser
from gofcore.tour.indices import INDICES
from gofcore.tour.page import script

Generator = np.random.Generator
Climber = Callable[[gc.Exploration, str, Array], tuple[Array, Array]]

SAMPLES, STARTS = 200, 20
_explore = partial(gc.explore, n_components=0, n_clusters=1)  # they only add named views
_CLIMB = """([text, name, divergence, starts]) => {
    const [z, index] = [window.tour.floats(text), window.tour.indexNamed(name, divergence)];
    const tops = starts.map((start) => window.tour.ascent(index, z, start).at(-1));
    return [tops.map((top) => index(window.tour.projected(z, top)).value), tops];
}"""


def climber_in(page: Any) -> Climber:
    """From each of some unit directions, the index and the direction at the top."""
    page.add_script_tag(
        content=f"{script()}\nwindow.tour = {{ ascent, floats, indexNamed, projected }};"
    )

    def climb(tour: gc.Exploration, index: str, starts: Array) -> tuple[Array, Array]:
        sent = for_browser(tour)[0]
        given = [sent["coordinates"], index, sent["pursuit"]["divergence"], starts.tolist()]
        heights, tops = page.evaluate(_CLIMB, given)
        return np.array(heights), np.array(tops)

    return climb


@contextmanager
def _climber() -> Iterator[Climber]:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        yield climber_in(browser.new_page())


def _unit(rows: Array) -> Array:
    return rows / np.linalg.norm(rows, axis=-1, keepdims=True)


def passes(climb: Climber, tour: gc.Exploration, rng: Generator) -> list[bool]:
    """For each index, whether the best of some climbs from random starts passes its mark."""
    starts = _unit(rng.standard_normal((STARTS, for_browser(tour)[0]["k"])))
    return [climb(tour, name, starts)[0].max() > tour.critical_values[name] for name in INDICES]


def angles_left(climb: Climber, share: float, rng: Generator) -> dict[str, float]:
    """How far each index's climb ends from two clusters, having begun 45 degrees from them.

    The clusters are four standard deviations apart, and the smaller has this share of 450 rows.
    """
    source = draw_source("clusters", 450, rng)
    if share != 0.5:
        source = 4.0 * (rng.random(450) < share) + rng.standard_normal(450)
    values = np.c_[source, rng.standard_normal((450, 7))] @ rng.standard_normal((8, 8))
    tour = _explore(values, k=8, n_null=19)
    space = for_browser(tour)[1]
    truth = _unit(space.axis_along(source))
    aside = rng.standard_normal(len(truth))
    start = _unit(truth + _unit(aside - truth * (aside @ truth)))
    ends = {name: climb(tour, name, start[None])[1][0] for name in ("divergence", "clusters")}
    return {name: angle_between(space.scores.z @ end, source) for name, end in ends.items()}


def _with_groups(rng: Generator) -> gc.Exploration:
    groups = rng.integers(3, size=90)
    table = gc.Table(rng.standard_normal((90, 4)) + 5 * groups[:, None], groups=groups)
    return _explore(table, adjust="groups")


def _after_clusters(rng: Generator) -> gc.Exploration:
    values = np.c_[draw_source("clusters", 200, rng), rng.standard_normal((200, 5))]
    space = for_browser(tour := _explore(values))[1]
    found = space.weights_of(space.axis_along(tour.views["φ-divergence"][:, 0]))
    return _explore(values, directions=[found])


def _curves(k: int) -> Callable[[Generator], gc.Exploration]:
    return lambda rng: _explore(designs.process("rough", 150, 40, rng), k=k)


NULLS: dict[str, Callable[[Generator], gc.Exploration]] = {
    **{f"150 curves, k = {k}": _curves(k) for k in (3, 8, 21)},
    "100 curves, AR(1) 0.8, k = 5": lambda rng: _explore(
        designs.autoregressive(0.8, 100, rng), k=5
    ),
    "90 rows, three groups allowed for, k = 4": _with_groups,
    "200 rows, k = 6, once two clusters are taken out": _after_clusters,
}


def climbs(_: Runner) -> str:
    rng = np.random.default_rng(34)
    with _climber() as climb:
        sizes = {
            title: np.mean([passes(climb, tour_of(rng), rng) for _ in range(SAMPLES)], axis=0)
            for title, tour_of in NULLS.items()
        }
        angles = {
            title: [[*angles_left(climb, share, rng).values()] for _ in range(200)]
            for title, share in {"Equal": 0.5, "One to four": 0.2}.items()
        }
    passing = [[title, *(f"{100 * x:.1f}" for x in row)] for title, row in sizes.items()]
    reaching = [
        [title, *(f"{np.mean(x <= 10):.0%} ({np.median(x):.0f}°)" for x in np.transpose(rows))]
        for title, rows in angles.items()
    ]
    names = ["φ-divergence", "Skewness", "Heavy tails", "Clusters"]
    return "\n\n".join(
        [
            markdown_table(["Gaussian samples that pass the mark, %", *names], passing),
            markdown_table(["Sizes of the clusters", names[0], names[3]], reaching),
        ]
    )
