"""A lineup to pick from, for Explore and the Lab."""

from typing import Any

import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.base.arrays import digest
from gofcore.tour.lineups import PANELS
from pages.shared.text import caption, plain
from pages.shared.widgets import clickable


def show_lineup(lineup: gc.Lineup) -> int | None:
    """The panel that the user picked, from 1. The first pick stands: a second is no test."""
    key = f"lineup_{digest(lineup.indices)[:12]}"
    pick = st.session_state.setdefault("picks", {}).get(key)

    def clicked(points: list[Any]) -> None:
        for point in points:
            st.session_state["picks"].setdefault(key, int(point["customdata"][0]))

    def pressed() -> None:
        st.session_state["picks"].setdefault(key, st.session_state[key])

    if pick is None:
        st.markdown(f"{plain(lineup.summary())} Click it, or its number.")
        st.pills("Your pick", range(1, PANELS + 1), key=key, on_change=pressed)
    else:
        st.info(plain(lineup.reveal(pick)))
        caption("Beside each number is the panel's index: its divergence from a Gaussian law.")
    clickable(plots.lineup_figure(lineup, revealed=pick is not None), key, clicked, "points")
    return pick
