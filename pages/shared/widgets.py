"""The widgets for the settings, and for the pages' own choices."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from gofcore.analysis.settings import SETTINGS, Settings, settings_in
from gofcore.data.sample import Sample
from gofcore.data.selection import row_names
from gofcore.workspace.workspace import Workspace
from pages.shared import state
from pages.shared.controls import (
    Change,
    any_data,
    choosing,
    setting,
    these_rows,
    this_data_set,
    wired,
)

_MOST_ROWS_LISTED = 2000
_UNSET = "\0"  # a menu's entry for None, which Streamlit takes to mean "nothing chosen"


def changed_title(label: str) -> str:
    return f"change “{label}”"


def menu(
    label: str,
    name: str,
    choices: Mapping[Any, str],
    value: Any,
    change: Change,
    wiring: Mapping[str, Any],
    **look: Any,
) -> None:
    """None may be a choice. A value that is not among them, as from an address, joins them."""
    shown = {_UNSET if choice is None else choice: title for choice, title in choices.items()}
    current = _UNSET if value is None else value
    shown.setdefault(current, str(value))

    def changed(workspace: Workspace, new: Any) -> None:
        change(workspace, None if new == _UNSET else new)

    tied = wired(name, current, changed, offers=shown, **wiring)
    st.selectbox(label, shown, [*shown].index(current), shown.__getitem__, **tied, **look)


def offer(name: str, settings: Settings, choices: Iterable[Any] = (), **look: Any) -> None:
    """The widget for one setting. ``choices`` are those that depend on the data."""
    how, value = SETTINGS[name], getattr(settings, name)
    look["help"] = how.help or None
    wiring: dict[str, Any] = {"subject": this_data_set if how.per_sample else any_data}

    def change(workspace: Workspace, new: Any) -> None:
        setting(changed_title(how.label), **{name: new})(workspace)

    if how.kind is tuple:
        names = list(dict.fromkeys([*choices, *value]))
        look |= {"placeholder": how.unset, "accept_new_options": True}
        tied = wired(name, value, change, place=name, read=tuple, **wiring)
        st.multiselect(how.label, names, value, **tied, **look)
        state.show_messages(name)
    elif how.kind is bool:
        st.checkbox(how.label, value, **wired(name, value, change, **wiring), **look)
    elif how.menu or how.unset:
        entries = {None: how.unset} if how.unset else {}
        entries |= dict(how.menu) | {choice: str(choice) for choice in choices}
        menu(how.label, name, entries, value, change, wiring, **look)
    else:
        tied = wired(name, value, change, **wiring)
        st.number_input(how.label, how.least + 0.25, value=value, step=0.25, **tied, **look)


def offer_all(place: str, settings: Settings, k: int) -> None:
    """A page's own settings, side by side. Counts go up to k."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for name, how in settings_in(place).items():
            if settings.applies(name):
                counts = range(1, k + 1) if how.kind is int and not how.menu else ()
                offer(name, settings, counts, width=300)


def _choice(name: str, label: str, value: Any, offers: object = None, **how: Any) -> dict[str, Any]:
    return wired(name, value, choosing(name, changed_title(label)), offers=offers, **how)


def choose_one(
    label: str,
    name: str,
    options: Iterable[Any],
    index: int | None = 0,
    widget: Callable[..., Any] = st.selectbox,
    **look: Any,
) -> Any:
    """One of the options, by default that at ``index``. A mapping gives each a title."""
    titles = options if isinstance(options, Mapping) else {x: str(x) for x in options}
    listed, chosen = [*titles], state.choice(name)
    index = listed.index(chosen) if chosen in listed else index
    value = None if index is None else listed[index]
    widget(label, listed, index, titles.__getitem__, **_choice(name, label, value, titles), **look)
    return value


def choose_several(label: str, name: str, titles: Mapping[str, str]) -> list[str]:
    value = listed_choice(name, [*titles].__contains__)
    look: dict[str, Any] = {"selection_mode": "multi", "format_func": titles.__getitem__}
    st.pills(label, [*titles], default=value, **look, **_choice(name, label, value, titles))
    return value


def choose_number(
    label: str,
    name: str,
    default: Any,
    least: Any = None,
    most: Any = None,
    widget: Callable[..., Any] = st.number_input,
    **look: Any,
) -> Any:
    """A number of the default's type."""
    value = state.choice(name)
    lowest, highest = (-1e15 if least is None else least), (1e15 if most is None else most)
    if type(value) not in (int, type(default)) or not lowest <= value <= highest:
        value = default
    value = type(default)(value)
    widget(label, least, most, value, **_choice(name, label, value, (least, most)), **look)
    return value


def choose_whether(label: str, name: str, default: bool = False) -> bool:
    value = bool(state.choice(name, default))
    st.toggle(label, value, **_choice(name, label, value))
    return value


def listed_choice(name: str, is_valid: Callable[[Any], bool]) -> list[Any]:
    chosen = state.choice(name)
    return list(dict.fromkeys(filter(is_valid, chosen))) if isinstance(chosen, list) else []


def chosen_rows(name: str, data: Sample) -> list[int]:
    return listed_choice(name, lambda row: type(row) is int and 0 <= row < len(data))


def pick_rows(label: str, data: Sample, first: Iterable[int] = (), **how: Any) -> None:
    rows = list(dict.fromkeys([*first, *range(min(len(data), _MOST_ROWS_LISTED))]))
    placeholder = f"Pick {data.noun}s"
    st.multiselect(
        label, rows, format_func=row_names(data).__getitem__, placeholder=placeholder, **how
    )


def choose_rows(label: str, name: str, data: Sample, first: Iterable[int]) -> list[int]:
    rows = chosen_rows(name, data)
    pick_rows(
        label, data, [*first, *rows], default=rows, **_choice(name, label, rows, subject=these_rows)
    )
    return rows


def clickable(
    figure: go.Figure,
    name: str,
    value: Any,
    read: Callable[[list[Any]], Any],
    change: Change,
    *modes: Any,
) -> None:
    """A chart whose selected points are ``read`` as a new value."""
    tied = wired(
        f"chart_{name}", value, change, subject=these_rows, read=lambda x: read(x.selection.points)
    )
    look = {"selection_mode": modes or ("points", "box", "lasso"), "config": {"displaylogo": False}}
    st.plotly_chart(figure, key=tied["key"], on_select=tied["on_change"], **look)  # type: ignore[call-overload]


def download(label: str, make: Callable[[], str | bytes], file_name: str, **look: Any) -> None:
    """The file is made on the click, from what the page showed."""
    st.download_button(label, make, file_name, on_click="ignore", **look)
