"""A lineup to pick from, for Explore and the Lab."""

from typing import Any

import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.base.arrays import digest
from gofcore.tour.lineups import PANELS
from gofcore.workspace.workspace import Workspace
from pages.shared import state
from pages.shared.controls import choosing, wired
from pages.shared.text import caption, plain
from pages.shared.widgets import clickable


def show_lineup(lineup: gc.Lineup, prefix: str = "") -> int | None:
    """The panel that the user picked, from 1. The first pick stands: a second is no test."""
    name = f"{prefix}lineup_{digest(lineup.indices)[:12]}"
    pick = next((panel for panel in range(1, PANELS + 1) if panel == state.choice(name)), None)

    def pick_once(workspace: Workspace, panel: int | None) -> None:
        if name not in workspace.now.analysis.choices:
            choosing(name, "pick a panel")(workspace, panel)

    def panel_of(points: list[Any]) -> int | None:
        return int(points[0]["customdata"][0]) if points else None

    if pick is None:
        st.markdown(f"{plain(lineup.summary())} Click it, or its number.")
        st.pills("Your pick", range(1, PANELS + 1), **wired(name, None, pick_once))
    else:
        st.info(plain(lineup.reveal(pick)))
        caption("Beside each number is the panel's index: its divergence from a Gaussian law.")
    figure = plots.lineup_figure(lineup, revealed=pick is not None)
    figure.update_layout(height=520 if prefix else figure.layout.height)  # to fit a projector
    clickable(figure, name.removeprefix(prefix), pick, panel_of, pick_once, "points")
    return pick
