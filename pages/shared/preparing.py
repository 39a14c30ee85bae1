"""Adds and removes preparation steps."""

from functools import partial
from typing import Any

import streamlit as st

from gofcore import InputError
from gofcore.data.curve_steps import differ_in_length
from gofcore.data.sample import Sample
from gofcore.data.selection import rows_as_arguments
from gofcore.io.writing import full_csv
from gofcore.workspace import changes, steps
from gofcore.workspace.steps import Step
from gofcore.workspace.workspace import Workspace
from pages.shared import state
from pages.shared.controls import button, changing, clicked
from pages.shared.text import plain
from pages.shared.widgets import download, pick_rows

_PLACE = "preparation"


def _ask_for_arguments(step: str, data: Sample) -> dict[str, str]:
    """Draws the step's inputs, and returns the key of each by its argument's name."""
    m, keys = len(data.axis.points), dict[str, str]()

    def key(argument: str) -> str:
        return keys.setdefault(argument, f"{step}-{argument}-{data.fingerprint[:16]}")

    if step == "drop":
        pick_rows("Which", data, key=key("rows"))
    elif step == "drop_gaps":
        st.number_input("With more missing than (%)", 0, 99, 0, key=key("most"))
    elif step == "pick_group":
        st.selectbox("Group", list(dict.fromkeys(data.groups or ())), key=key("group"))
    elif step == "pick_variables":
        st.multiselect("Which", data.axis.units, key=key("names"))
    elif step == "resample":
        st.number_input("Points", 2, value=min(m, 100), key=key("points"))
    elif step == "smooth":
        st.number_input("Functions", 2, m, max(2, min(21, m // 2)), key=key("functions"))
        st.selectbox("Kind", ["bspline", "fourier"], key=key("basis"))
    elif step == "savgol":
        st.number_input(
            "Window (points)", 3, value=max(3, min(11, (m - 1) | 1)), step=2, key=key("window")
        )
        st.number_input("Degree", 0, 6, 2, key=key("degree"))
        st.number_input("Derivative", 0, 2, 0, key=key("derivative"))
    elif step == "restrict":
        start, stop = map(float, data.axis.points[[0, -1]])
        st.number_input("From", value=start, format="%g", key=key("start"))
        st.number_input("To", value=stop, format="%g", key=key("stop"))
    return keys


def _apply(step: dict[str, Any], names: list[str], workspace: Workspace, *values: Any) -> None:
    data, arguments = workspace.now.data, dict(zip(names, values, strict=True))
    if "most" in arguments:
        arguments["most"] /= 100
    if "rows" in arguments:
        if not arguments["rows"]:
            raise InputError(f"Pick the {data.noun}s to drop first.")
        arguments = rows_as_arguments(data, arguments["rows"])
    added = Step(step | arguments)
    try:
        workspace.change(added.title, changes.with_step, added)
    except InputError as error:
        raise InputError(f"{error} Nothing was changed.") from None


def offer_time_normalisation() -> None:
    if differ_in_length(state.loaded().data):
        st.info("The curves differ in length. Trials are usually compared on 0 to 100% of each.")
        button("Normalise time to 0–100%", partial(_apply, {"step": "normalise_time"}, []), "time")
    state.show_messages("time")


def _list_steps() -> None:
    now = state.loaded()
    for place, (step, stage) in enumerate(zip(now.analysis.steps, now.stages, strict=True)):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"{place + 1}\\. {plain(' '.join(stage.notes))}")
            removing = changing(f"remove the step “{step.title}”", changes.without_step, place)
            st.button("Remove", type="tertiary", **clicked(f"remove-{place}", removing, _PLACE))


def show_preparation() -> None:
    data = state.loaded().data
    offered = steps.FOR_ANY_DATA | (steps.FOR_CURVES if data.is_curves else {})
    offered |= steps.FOR_GROUPS if data.groups else {}
    offered |= steps.FOR_VARIABLES if data.has_variables else {}
    with st.expander("Prepare the data", expanded=bool(state.loaded().stages)):
        with st.container():
            _list_steps()
        title = st.selectbox("Step", offered, key="step", width=400)
        step = offered[title]
        with (
            st.form("preparation", border=False),
            st.container(horizontal=True, vertical_alignment="bottom"),
        ):
            keys = {} if "functions" in step else _ask_for_arguments(step["step"], data)
            applying = partial(_apply_chosen, title, partial(_apply, step, [*keys]))
            st.form_submit_button(
                "Apply", **clicked("apply", applying, _PLACE, "step", *keys.values())
            )
        state.show_messages(_PLACE)
        download("Download the prepared data", partial(full_csv, data), "prepared_data.csv")


def _apply_chosen(drawn: str, apply: Any, workspace: Workspace, chosen: str, *values: Any) -> None:
    if chosen == drawn:  # or the click came before the inputs of the chosen step were there
        apply(workspace, *values)
