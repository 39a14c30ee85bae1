"""Mounts the tour, and acts on what is selected or taken out in it."""

from collections.abc import Sequence
from functools import cache, partial
from typing import Any

import streamlit as st

import gofcore as gc
from gofcore.base.arrays import Array
from gofcore.data import selection
from gofcore.data.sample import Sample
from gofcore.io.writing import full_csv
from gofcore.tour.exploration import for_browser
from gofcore.tour.new_rows import NewRows, can_hold_new_rows, with_new_rows
from gofcore.tour.openings import as_lesson, kept_view, opened_on
from gofcore.tour.page import asset, script, style
from gofcore.tour.space import Space
from gofcore.wording.findings import Finding
from gofcore.wording.phrases import counted
from gofcore.workspace import changes
from gofcore.workspace.steps import Step
from gofcore.workspace.workspace import Workspace
from pages.shared import state
from pages.shared.controls import any_data, button, changing, choosing, clicked, these_rows, wired
from pages.shared.text import caption
from pages.shared.widgets import chosen_rows, download

_PLACE = "selection"
# Streamlit calls this again for new data, with the same parent.
_MOUNT = """
export default function ({ data, parentElement, setStateValue, setTriggerValue }) {
  const root = parentElement.querySelector(".explorer");
  const explorer = (root.explorer ??= new Explorer(root));
  if (data.compact) {
    explorer.onRest = (plane, index) => setStateValue("view", { plane, index });
  } else {
    explorer.onSelect = (rows) => setStateValue("rows", rows);
    explorer.onTake = (axis) => setTriggerValue("take", { axis, space: explorer.model.space });
  }
  explorer.show(data);
}
"""


@cache
def _parts() -> dict[str, Any]:
    return {"html": asset("explorer.html"), "css": style(), "js": script() + _MOUNT}


def _mount(payload: dict[str, Any], key: str, **callbacks: Any) -> None:
    st.components.v2.component("tour", **_parts())(data=payload, key=key, **callbacks)


def _take_out(space: Space, name: str, workspace: Workspace, held: Any) -> None:
    asked = held.get("take") or {}
    if asked.get("space") == name:  # or else the browser still showed the cloud before
        directions = [*workspace.now.analysis.settings.directions, space.weights_of(asked["axis"])]
        workspace.change("take a direction out", changes.with_directions, directions)


def show_tour(tour: gc.Exploration, data: Sample, new: NewRows | None) -> list[int]:
    """The rows that are selected in it."""
    rows, (payload, space) = chosen_rows("selection", data), for_browser(tour)
    if new and can_hold_new_rows(space):
        payload = with_new_rows(payload, space, new)
    tied = wired(
        "tour",
        rows,
        choosing("selection", "change the selection"),
        subject=these_rows,
        offers=payload["sample"],
        read=lambda held: held.get("rows") or [],
    )
    taking = clicked("take", partial(_take_out, space, payload["space"]), state.TOP, tied["key"])
    opened = state.choice(changes.OPENED)
    opening = opened and opened_on(payload, space, opened)
    caption(Finding.NOT_IN_THE_TOUR() if opened and not opening and space.scores.k > 1 else "")
    _mount(
        (opening or payload) | {"selection": rows},
        tied["key"],
        on_rows_change=tied["on_change"],
        on_take_change=taking["on_click"],
    )
    return rows


def show_lesson_tour(tour: gc.Exploration, name: str) -> None:
    """The cloud and its gauge alone. The view is kept as the choice ``name``, for a link."""
    payload, view = for_browser(tour)[0], state.choice(name)

    def view_in(held: Any) -> dict[str, Any]:
        return kept_view(payload, **held["view"])

    turning = choosing(name, "turn the cloud")
    tied = wired(name, view, turning, subject=any_data, offers=payload["sample"], read=view_in)
    _mount(as_lesson(payload, view), tied["key"], on_view_change=tied["on_change"])


def offer_to_open(name: str, weights: Array, index: str) -> None:
    """A button that leads to the tour, with these weights across and this index on the gauge."""

    def open_it(workspace: Workspace) -> None:
        opened = {"name": name, "weights": changes.rounded(weights), "index": index}
        workspace.change("open a direction", changes.with_choices, {changes.OPENED: opened})
        state.tab().next_page = "Explore"

    button("Open this direction in the tour", open_it)


def offer_to_put_back(directions: Sequence[Sequence[float]]) -> None:
    if len(directions) > 1:
        last = changing("put a direction back", changes.with_directions, directions[:-1])
        button("Put the last one back", last)
    if directions:
        label = "Put all back" if len(directions) > 1 else "Put it back"
        button(label, changing("put the directions back", changes.with_directions, ()))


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
