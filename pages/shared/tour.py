"""Mounts the tour, and acts on what is selected in it."""

from functools import cache, partial
from typing import Any

import streamlit as st

import gofcore as gc
from gofcore.data import selection
from gofcore.data.sample import Sample
from gofcore.io.writing import full_csv
from gofcore.tour.page import asset, script
from gofcore.wording.phrases import counted
from gofcore.workspace import changes
from gofcore.workspace.steps import Step
from gofcore.workspace.workspace import Workspace
from pages.shared import state
from pages.shared.controls import button, choosing, clicked, these_rows, wired
from pages.shared.widgets import chosen_rows, download

_PLACE = "selection"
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


def show_tour(tour: gc.Exploration, data: Sample) -> list[int]:
    """The rows that are selected in it."""
    rows = chosen_rows("selection", data)
    payload = tour._payload  # noqa: SLF001
    tied = wired(
        "tour",
        rows,
        choosing("selection", "change the selection"),
        subject=these_rows,
        offers=payload["sample"],
        read=lambda held: held.get("rows") or [],
    )
    mount = st.components.v2.component("tour", **_parts())
    mount(data=payload | {"selection": rows}, key=tied["key"], on_rows_change=tied["on_change"])
    return rows


def _on_rows(step: str, rows: list[int], workspace: Workspace, **arguments: Any) -> dict[str, Any]:
    return {"step": step} | arguments | selection.rows_as_arguments(workspace.now.data, rows)


def pick_by_eye(step: str, title: str, rows: list[int], workspace: Workspace) -> None:
    """Keep or drop rows for how they look, which makes later p-values optimistic."""
    workspace.change(
        title, changes.with_step, Step.remedy(title, [_on_rows(step, rows, workspace)])
    )


def _name_group(rows: list[int], workspace: Workspace, name: str) -> None:
    step = Step(_on_rows("name_group", rows, workspace, name=name.strip()))
    workspace.change(step.title, changes.with_step, step)


def _offer_naming(rows: list[int]) -> None:
    with st.popover("Name as a group"), st.form("naming", border=False):
        st.text_input("The group's name", key="group_name")
        naming = clicked("name", partial(_name_group, rows), _PLACE, "group_name")
        st.form_submit_button("Name it", **naming)


def offer_actions(data: Sample, rows: list[int]) -> None:
    these = counted(len(rows), data.noun) if rows else "the selection"
    with st.container(horizontal=True):
        for step in ("keep", "drop"):
            picking = partial(pick_by_eye, step, f"{step} {these}", rows)
            button(f"{step.capitalize()} {these}", picking, _PLACE, disabled=not rows)
        if rows:
            _offer_naming(rows)
        else:  # a disabled popover would stay open
            st.button("Name as a group", disabled=True)
        download(
            "Download",
            lambda: full_csv(selection.keep_rows(data, selection.chosen_rows(data, rows=rows))),
            f"selected_{data.noun}s.csv",
            disabled=not rows,
        )
    state.show_messages(_PLACE)
