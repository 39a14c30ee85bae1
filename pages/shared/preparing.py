"""Adds and removes preparation steps."""

from typing import Any

import streamlit as st

from gofcore.data.containers import Curves, Data
from gofcore.data.curve_steps import differ_in_length
from gofcore.data.selection import rows_as_arguments
from pages.shared import state
from pages.shared.text import plain
from pages.shared.widgets import pick_rows

_FOR_ANY_DATA: dict[str, dict[str, Any]] = {
    "Take logarithms": {"step": "log"},
    "Take a fitted power": {"step": "power"},
    "Take square roots": {"step": "power", "exponent": 0.5},
    "Subtract the previous observation": {"step": "difference"},
    "Remove a drift across observations": {"step": "detrend"},
    "Drop observations with gaps": {"step": "drop_gaps"},
    "Drop chosen observations": {"step": "drop"},
    "Drop duplicates": {"step": "drop_duplicates"},
}
_FOR_CURVES: dict[str, dict[str, Any]] = {
    "Bridge (pin both ends to zero)": {"step": "bridge"},
    "Fill gaps": {"step": "fill_gaps"},
    "Normalise time to 0–100%": {"step": "normalise_time"},
    "Resample": {"step": "resample"},
    "Smooth": {"step": "smooth"},
    "Smooth, with an automatic penalty": {"step": "smooth", "functions": None},
    "Take the first derivative": {"step": "derivative"},
    "Take the second derivative": {"step": "derivative", "order": 2},
    "Align by shifts": {"step": "register"},
    "Align by smooth warps": {"step": "register", "method": "smooth"},
    "Align elastically": {"step": "register", "method": "elastic"},
    "Restrict the domain": {"step": "restrict"},
    "Difference along each curve": {"step": "difference", "along": True},
    "Remove each curve's own line": {"step": "detrend", "along": True},
}


def _arguments(step: str, data: Data) -> dict[str, Any]:
    m = len(data._positions)
    if step == "drop":
        return rows_as_arguments(data, pick_rows("Which", data))
    if step == "drop_gaps":
        return {"most": st.number_input("With more missing than (%)", 0, 99, 0) / 100}
    if step == "pick_group":
        return {"group": st.selectbox("Group", list(dict.fromkeys(data.groups or ())))}
    if step == "pick_variables":
        return {"names": st.multiselect("Which", data._unit_names)}
    if step == "resample":
        return {"points": st.number_input("Points", 2, value=min(m, 100))}
    if step == "smooth":
        functions = st.number_input("Functions", 2, m, max(2, min(21, m // 2)))
        return {"functions": functions, "basis": st.selectbox("Kind", ["bspline", "fourier"])}
    if step == "restrict":
        start, stop = map(float, data._positions[[0, -1]])
        start = st.number_input("From", value=start, format="%g")
        return {"start": start, "stop": st.number_input("To", value=stop, format="%g")}
    return {}


def offer_time_normalisation() -> None:
    now = state.loaded()
    if differ_in_length(now.data):
        st.info("The curves differ in length. Trials are usually compared on 0 to 100% of each.")
        steps = [*now.steps, {"step": "normalise_time"}]
        st.button("Normalise time to 0–100%", on_click=state.set_steps, args=(steps,))


def show_preparation() -> None:
    now = state.loaded()
    offered = _FOR_ANY_DATA | (_FOR_CURVES if isinstance(now.data, Curves) else {})
    if now.data.groups:
        offered = offered | {"Pick a group": {"step": "pick_group"}}
    if now.data._has_variables:
        offered = offered | {"Keep some variables": {"step": "pick_variables"}}
    with st.expander("Prepare the data", expanded=bool(now.steps)):
        for number, note in enumerate(now.data.notes[len(now.raw.notes) :], 1):
            st.markdown(f"{number}\\. {plain(note)}")
        with st.container(horizontal=True, vertical_alignment="bottom"):
            step = offered[st.selectbox("Step", offered, key="step")]
            step = step | ({} if "functions" in step else _arguments(step["step"], now.data))
            st.button("Apply", on_click=state.set_steps, args=([*now.steps, step],))
            st.button(
                "Undo", on_click=state.set_steps, args=(now.steps[:-1],), disabled=not now.steps
            )
