"""Widgets whose value lives in the session's own store, so that it holds across pages."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from gofcore.analysis.settings import SETTINGS, settings_in
from gofcore.data.containers import Data
from gofcore.data.selection import row_names
from pages.shared import state

_MOST_ROWS_LISTED = 2000
_UNSET = "\0"  # a menu's entry for None, which Streamlit takes to mean "nothing chosen"


def showing(key: str, value: Any, on_change: Callable[[Any], object], /, **default: Any) -> Any:
    """Keywords for a widget that shows ``value``; ``default`` says that in the widget's terms.

    Streamlit's own persistence loses a value that code set and the user never touched. Writing
    to the widget on every run is no cure: it undoes what the user did while that run started.
    """
    wiring = {"key": key, "on_change": lambda: on_change(st.session_state[key])}
    if st.session_state.get(key, value) != value:
        st.session_state[key] = value
        return wiring
    return wiring | default


def menu(
    label: str,
    key: str,
    choices: Mapping[Any, str],
    value: Any,
    on_change: Callable[[Any], object],
    **look: Any,
) -> Any:
    """None may be a choice. A value that is not among them, as from an address, joins them."""
    shown = {_UNSET if choice is None else choice: name for choice, name in choices.items()}
    current = _UNSET if value is None else value
    shown.setdefault(current, str(value))

    def changed(choice: Any) -> None:
        if choice in shown:  # after an entry is renamed, the browser sends back its old name
            on_change(None if choice == _UNSET else choice)

    wiring = showing(key, current, changed, index=list(shown).index(current))
    picked = st.selectbox(label, shown, format_func=shown.__getitem__, **wiring, **look)
    return None if picked == _UNSET else picked


def kept(name: str, choices: Iterable[str]) -> Any:
    """Keywords for a menu that is no setting of the analysis, but holds across pages too."""
    names = list(choices)
    value = state.chosen().setdefault(name, names[0])
    index = names.index(value)
    return showing(name, value, lambda new: state.choose(**{name: new}), index=index)


def offer(name: str, choices: Iterable[Any] = (), **look: Any) -> None:
    """The widget for one setting. ``choices`` are those that depend on the data."""
    how, value = SETTINGS[name], getattr(state.settings(), name)
    look["help"] = how.help or None

    def changed(new: Any) -> None:
        state.choose(**{name: tuple(new) if how.kind is tuple else new})

    if how.kind is tuple:
        wiring = showing(name, list(value), changed, default=list(value))
        names = list(dict.fromkeys([*choices, *value]))
        look |= {"placeholder": how.unset, "accept_new_options": True}
        st.multiselect(how.label, names, **wiring, **look)
    elif how.kind is bool:
        st.checkbox(how.label, **showing(name, value, changed, value=value), **look)
    elif how.menu or how.unset:
        entries = {None: how.unset} if how.unset else {}
        entries |= dict(how.menu) | {choice: str(choice) for choice in choices}
        menu(how.label, name, entries, value, changed, **look)
    else:
        st.number_input(how.label, step=0.25, **showing(name, value, changed, value=value), **look)


def offer_all(place: str, k: int) -> None:
    """A page's own settings, side by side. Counts go up to k."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for name, how in settings_in(place).items():
            if state.settings().applies(name):
                offer(name, range(1, k + 1) if how.kind is int and not how.menu else (), width=300)


def pick_rows(label: str, data: Data, first: Iterable[int] = ()) -> list[int]:
    names = row_names(data)
    rows = list(dict.fromkeys([*first, *range(min(len(data), _MOST_ROWS_LISTED))]))
    return st.multiselect(
        label,
        rows,
        format_func=names.__getitem__,
        key=f"{label} {data._digest}",
        placeholder=f"Pick {data.noun}s",
    )


def clickable(
    figure: go.Figure, key: str, on_select: Callable[[list[Any]], object], *modes: Any
) -> None:
    """A chart that hands the points selected in it to a function."""

    def changed() -> None:
        on_select(st.session_state[f"chart_{key}"].selection.points)

    look = {"selection_mode": modes or ("points", "box", "lasso"), "config": {"displaylogo": False}}
    st.plotly_chart(figure, key=f"chart_{key}", on_select=changed, **look)  # type: ignore[call-overload]


def selectable(figure: go.Figure, key: str, of: object) -> list[Any]:
    """The points selected in a chart. They outlast a new figure ``of`` the same thing."""
    clickable(
        figure, key, lambda points: st.session_state.update({f"selected_{key}": (of, points)})
    )
    owner, points = st.session_state.get(f"selected_{key}", (None, []))
    return points if owner == of else []
