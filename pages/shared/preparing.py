"""Adds and removes preparation steps."""

from typing import Any

import streamlit as st

from gofcore.data.containers import Curves, Data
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
    m = data.values.shape[1]
    if step == "drop":
        return rows_as_arguments(data, pick_rows("Which", data))
    if step == "drop_gaps":
        return {"most": st.number_input("With more missing than (%)", 0, 99, 0) / 100}
    if step == "pick_group":
        return {"group": st.selectbox("Group", list(dict.fromkeys(data.groups or ())))}
    if step == "resample":
        return {"points": st.number_input("Points", 2, value=min(m, 100))}
    if step == "smooth":
        functions = st.number_input("Functions", 2, m, max(2, min(21, m // 2)))
        return {"functions": functions, "basis": st.selectbox("Kind", ["bspline", "fourier"])}
    if step == "restrict" and isinstance(data, Curves):
        start = st.number_input("From", value=float(data.grid[0]), format="%g")
        return {
            "start": start,
            "stop": st.number_input("To", value=float(data.grid[-1]), format="%g"),
        }
    return {}


def show_preparation() -> None:
    now = state.loaded()
    offered = _FOR_ANY_DATA | (_FOR_CURVES if isinstance(now.data, Curves) else {})
    if now.data.groups:
        offered = offered | {"Pick a group": {"step": "pick_group"}}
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
