"""Mounts the tour, and acts on what is selected in it."""

from functools import cache, partial
from typing import Any

import streamlit as st

import gofcore as gc
from gofcore.base.wording import counted
from gofcore.data.containers import Data
from gofcore.data.selection import chosen_rows, keep_rows, rows_as_arguments
from gofcore.io.writing import data_csv
from gofcore.tour.page import asset, script
from pages.shared import state

# Streamlit calls this again for new data, with the same parent.
_MOUNT = """
export default function ({ data, parentElement, setStateValue }) {
  const root = parentElement.querySelector(".explorer");
  root.explorer ??= new Explorer(root);
  root.explorer.onSelect = (rows) => setStateValue("rows", rows);
  root.explorer.show(data);
}
"""


@cache
def _parts() -> dict[str, Any]:
    return {"html": asset("explorer.html"), "css": asset("explorer.css"), "js": script() + _MOUNT}


def show_tour(tour: gc.Exploration) -> list[int]:
    """The rows that are selected in it. Another sample starts with none."""
    mount = st.components.v2.component("tour", **_parts())
    key = f"tour_{tour._payload['sample']}"
    return mount(data=tour._payload, key=key, on_rows_change=lambda: None).get("rows") or []


def add_step(step: str, data: Data, rows: list[int], **arguments: Any) -> None:
    picked = {"step": step} | arguments | rows_as_arguments(data, rows)
    state.set_steps([*state.loaded().steps, picked])


def _name_group(data: Data, rows: list[int]) -> None:
    add_step("name_group", data, rows, name=st.session_state["group_name"].strip())


def _offer_naming(data: Data, rows: list[int]) -> None:
    with st.popover("Name as a group"), st.form("naming", border=False):
        st.text_input("The group's name", key="group_name")
        st.form_submit_button("Name it", on_click=_name_group, args=(data, rows))


def offer_actions(data: Data, rows: list[int]) -> None:
    these = counted(len(rows), data.noun) if rows else "the selection"
    steps = state.loaded().steps
    with st.container(horizontal=True):
        st.button(
            f"Keep {these}", on_click=partial(add_step, "keep", data, rows), disabled=not rows
        )
        st.button(
            f"Drop {these}", on_click=partial(add_step, "drop", data, rows), disabled=not rows
        )
        if rows:
            _offer_naming(data, rows)
        else:  # a disabled popover would stay open
            st.button("Name as a group", disabled=True)
        st.download_button(
            "Download",
            lambda: data_csv(keep_rows(data, chosen_rows(data, rows=rows))),
            "selection.csv",
            on_click="ignore",
            disabled=not rows,
        )
        st.button("Undo", on_click=state.set_steps, args=(steps[:-1],), disabled=not steps)
