"""Ties widgets to the analysis: each shows a value from it, and asks for a change to it."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st

from gofcore.workspace import changes
from gofcore.workspace.workspace import Workspace
from pages.shared import state
from pages.shared.state import TOP, Action

Change = Callable[[Workspace, Any], object]  # gets the widget's new value
Subject = Callable[[Workspace], object]  # what a widget's value is about

# A quick server draws another control under the pointer between the two clicks of a double click.
IGNORE_SECOND_CLICKS = """<script>
if (!window.ignoresSecondClicks) {
  window.ignoresSecondClicks = true;
  const buttons = ["stButton", "stFormSubmitButton", "stDownloadButton", "stPopoverButton"];
  const anyButton = buttons.map((name) => `[data-testid=${name}]`).join();
  let beganOnButton = false;
  window.addEventListener("click", (event) => {
    if (event.detail === 1) beganOnButton = Boolean(event.target.closest(anyButton));
    const mayRepeat = event.detail > 2 && event.target.closest(".st-key-history");
    if (event.detail < 2 || mayRepeat || !beganOnButton) return;
    event.stopImmediatePropagation();
    event.preventDefault();
  }, true);
}
</script>"""


def any_data(_: Workspace) -> None:
    return None


def this_data_set(workspace: Workspace) -> object:
    return workspace.loaded and workspace.loaded.analysis.key


def these_rows(workspace: Workspace) -> object:
    return workspace.loaded and workspace.loaded.data.fingerprint


@dataclass
class _Widget:
    """Streamlit never lets go of a callback, so all that a callback needs is kept here instead."""

    key: str
    value: Any  # what the browser has in it
    about: object
    request: Callable[[], tuple[str, Action]] | None = None


def _widgets() -> dict[str, _Widget]:
    return st.session_state.setdefault("widgets", {})


def _ask(name: str, key: str) -> None:
    widget = _widgets()[name]
    if widget.key == key and widget.request:
        state.tab().requests.append(widget.request())


def wired(
    name: str,
    value: Any,
    change: Change,
    *,
    place: str = TOP,
    subject: Subject = this_data_set,
    offers: object = None,
    read: Callable[[Any], Any] = lambda held: held,
) -> dict[str, Any]:
    """The key and callback for a widget whose default is ``value``.

    If anything but the widget has changed the value, its subject or what it offers, it gets a new
    key. Writing to it would not do: the browser sends the old value back, as if the user had.
    """
    about, widgets = (subject(state.workspace()), offers), _widgets()
    widget = widgets.get(name)
    if widget is None or (widget.value, widget.about) != (value, about):
        widget = widgets[name] = _Widget(f"{name}-{secrets.token_hex(4)}", value, about)

    def act(new: Any, workspace: Workspace) -> None:
        # Streamlit also reports a widget that it has forgotten and an old view still holds.
        if widgets[name] is widget and new != widget.value:
            widget.value = new
            if subject(workspace) == about[0]:
                change(workspace, new)

    widget.request = lambda: (place, partial(act, read(st.session_state[widget.key])))
    return {"key": widget.key, "on_change": partial(_ask, name, widget.key)}


def clicked(name: str, action: Callable[..., object], place: str, *typed: str) -> dict[str, Any]:
    """The key and callback for a button, which does nothing if the analysis has changed since.

    The action gets the workspace, and then what the widgets with the ``typed`` keys hold.
    """
    revision = state.workspace().revision

    def act(values: list[Any], workspace: Workspace) -> None:
        if workspace.revision == revision:
            action(workspace, *values)

    def request() -> tuple[str, Action]:
        return place, partial(act, [st.session_state[key] for key in typed])

    widget = _widgets()[name] = _Widget(f"{name}-{revision}", None, None, request)
    return {"key": widget.key, "on_click": partial(_ask, name, widget.key)}


def button(label: str, action: Action, place: str = TOP, **look: Any) -> None:
    st.button(label, **clicked(f"{place}-{label}", action, place), **look)


def changing(title: str, make: Callable[..., Any], *arguments: Any) -> Action:
    """The action that makes one of the `changes`."""
    return lambda workspace: workspace.change(title, make, *arguments)


def choosing(name: str, title: str) -> Change:
    """The change of one of the pages' own choices."""
    return lambda workspace, new: workspace.change(title, changes.with_choices, {name: new})


def setting(title: str, **values: Any) -> Action:
    return changing(title, changes.with_settings, values)
