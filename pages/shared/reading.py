"""Says how a file was read, and lets each guess be changed."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from gofcore import InputError
from gofcore.data.sample import Sample
from gofcore.io.origin import Origin
from gofcore.io.reading.joining import short_name
from gofcore.io.reading.marking import POINTING
from gofcore.io.reading.options import DELIMITERS, LAYOUTS, PERIODS, ReadLog
from gofcore.io.reading.preview import ROLES, role_of, with_option, with_role
from gofcore.io.reading.ranges import conditions_as_text
from gofcore.plots import data_figure
from gofcore.wording.phrases import counted
from gofcore.workspace.workspace import Workspace
from pages.shared import state
from pages.shared.controls import Change, button, wired
from pages.shared.pointing import show_pointing
from pages.shared.progress import run
from pages.shared.text import caption, chart, plain
from pages.shared.widgets import menu

_ENCODINGS = ("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "mac_roman", "shift_jis", "gbk")
_COLUMNS_OFFERED = 40
_COUNTS = {"skip_rows": range(101), "points": (10, 20, 30, 50, 100, 200, 500, 1000)}


def _this_file(workspace: Workspace) -> object:
    return workspace.reading and id(workspace.reading[0].content)


def _at(place: str) -> dict[str, Any]:
    return {"place": place, "subject": _this_file}


def _read_again(
    edit: Callable[..., dict[str, Any]], name: str, workspace: Workspace, new: Any
) -> None:
    """``edit`` gives the options with a new value of one option, or a new role of one column."""
    assert workspace.reading is not None
    origin, log = workspace.reading
    workspace.read_again(edit(origin.options, log, name, new))


def _setting(name: str) -> Change:
    return partial(_read_again, with_option, name)


def _several(origin: Origin, name: str, title: str, choices: list[Any], **look: Any) -> None:
    given = origin.options.get(name, [])
    value = list(given) if isinstance(given, list | tuple) else [given]
    tied = wired(f"read_{name}", value, _setting(name), **_at("options"))
    st.multiselect(title, list(dict.fromkeys([*choices, *value])), value, width=220, **tied, **look)


def _typed(value: Any, name: str, title: str, example: str) -> None:
    text = value if isinstance(value, str) else ", ".join(map(str, value))
    tied = wired(
        f"read_{name}", text, lambda x, new: _setting(name)(x, new or None), **_at("options")
    )
    st.text_input(title, text, placeholder=f"Such as {example}", width=220, **tied)


def _guesses(origin: Origin, log: ReadLog) -> None:
    names = log.columns
    if len(names) > _COLUMNS_OFFERED:
        names = names[: _COLUMNS_OFFERED - 10] + names[-10:]
    columns = {name: name for name in names}
    layout = log.chosen.get("layout")
    menus: dict[str, tuple[str, dict[Any, str]]] = {
        "layout": ("Layout", LAYOUTS),
        "sheet": ("Sheet or variable", {name: name for name in log.sheets}),
        "label": ("Labels", {"": "None"} | columns if layout not in ("columns", "series") else {}),
        "group": ("Groups", {"": "None"} | columns if layout not in ("columns", "series") else {}),
        "time": ("Times", columns if layout in ("columns", "long", "series") else {}),
        "value": ("Values", columns if layout in ("long", "series") else {}),
        "period": ("One curve a", {each: each for each in PERIODS if "period" in log.chosen}),
        "header": ("First row", {True: "A header", False: "Data"}),
        "delimiter": ("Delimiter", {name: name for name in DELIMITERS}),
        "decimal": ("Decimal mark", {".": "Point", ",": "Comma"}),
        "encoding": ("Encoding", {name: name for name in _ENCODINGS}),
        "skip_rows": ("Lines to skip", {count: str(count) for count in _COUNTS["skip_rows"]}),
        "points": ("Even times", {n: str(n) for n in _COUNTS["points"] if layout == "long"}),
        "repeat": ("Columns for each curve", {n: str(n) for n in range(2, 13)}),
        "names_from": ("Variables are named in", columns),
        "day_first": ("01/02/2024 is", {True: "1 February", False: "January 2"}),
    }
    with st.container(horizontal=True):
        for name, (title, choices) in menus.items():
            if choices:
                guess = choices.get(log.chosen.get(name), log.chosen.get(name))
                guessed = guess is not None and name not in origin.options
                shown = {None: f"{guess} (guessed)" if guessed else "Automatic"} | choices
                value = origin.options.get(name)
                menu(title, f"read_{name}", shown, value, _setting(name), _at("options"), width=220)
        _several(origin, "covariates", "Keep out of the values", names)
        marks = ["-999", "-9999", "-99"]
        _several(origin, "missing", "Also missing", marks, accept_new_options=True)
        _several(origin, "values", "Keep among the values", names)
        _several(origin, "stems", "Stems of the variables", [], accept_new_options=True)
        _several(origin, "stack", "Objects to stack, such as trial*", [], accept_new_options=True)
        _typed(origin.options.get("grid", ""), "grid", "Grid", "0.25, 0.5, 1")
        _typed(origin.options.get("cells", ""), "cells", "Cells", "C6:N25")
        conditions = conditions_as_text(origin.options.get("where"))
        shown_as_list = replace(origin, options={"where": conditions})
        _several(
            shown_as_list, "where", "Only rows with, such as A=300", [], accept_new_options=True
        )
    state.show_messages("options")


def _preview(log: ReadLog) -> None:
    """The first cells of each column under its role; of a wide file, only the two ends."""
    with st.container(horizontal=True):
        for name, cells in log.first_cells.items():
            with st.container(width=170, gap="xsmall"):
                changed = partial(_read_again, with_role, name)
                menu(plain(name), f"role_{name}", ROLES, role_of(log, name), changed, _at("roles"))
                st.text("\n".join(cell[:20] or "·" for cell in cells))
    if hidden := len(log.columns) - len(log.first_cells):
        caption(f"{counted(hidden, 'column')} in the middle are not shown.")
    state.show_messages("roles")


def show_variables() -> None:
    """Lets the user tick the variables of a file that has several."""
    if attempt := state.workspace().reading:
        origin, log = attempt
        if len(log.variables) > 1:
            now = log.chosen.get("value") or log.chosen.get("sheet")
            asked = list(origin.options.get("variables") or [now])
            ticked = log.variables if "value" not in log.chosen and now is None else asked
            ticked = [] if log.variable_options else ticked
            ticked = [
                x
                for x in log.variables
                if x in ticked or short_name(x) in ticked or asked == ["all"]
            ]
            ticked = [x for x in ticked if x in log.variables[:_COLUMNS_OFFERED]]
            st.pills(
                "Variables of each curve: tick several to analyse them together",
                log.variables[:_COLUMNS_OFFERED],
                format_func=lambda name: plain(short_name(name)),
                selection_mode="multi",
                default=ticked,
                **wired("read_variables", ticked, _setting("variables"), **_at("variables")),
            )
    state.show_messages("variables")


def show_rivals() -> None:
    """Two readings side by side, if the reader could not tell which is right."""
    now = state.loaded()
    origin, log = now.analysis.origin, now.log
    state.show_messages("rivals")
    if state.workspace().refusal or not log.rivals:
        return
    other = replace(origin, options=origin.options | {"layout": log.rivals[0]})
    try:
        readings = {
            log.chosen["layout"]: now.raw,
            log.rivals[0]: run("Reading it the other way", _load, other),
        }
    except InputError:  # then it is no rival
        return
    st.markdown("#### Which is it?")
    for column, (layout, data) in zip(st.columns(2, border=True), readings.items(), strict=True):
        with column:
            label = f"{LAYOUTS[layout]}: {plain(repr(data))}"
            button(label, partial(_read_as, layout), "rivals", width="stretch")
            chart(data_figure(data.variables[0][0]).update_layout(height=220), f"rival_{layout}")


def _read_as(layout: str, workspace: Workspace) -> None:
    _setting("layout")(workspace, layout)


def _load(origin: Origin) -> Sample:
    return origin.load()


def _offer_pointing(origin: Origin, log: ReadLog) -> None:
    """It opens after a refusal, and stays open while the user marks the file."""
    if log.first_rows or len(log.objects) > 1:
        is_marking = any(name in origin.options for name in POINTING)
        wanted = is_marking or state.workspace().refusal is not None
        with st.expander("Wrong picture? Point at the data", expanded=wanted):
            show_pointing()


def show_reading() -> None:
    """For the last file tried, even if it failed: the cure is often one of these options."""
    if attempt := state.workspace().reading:
        origin, log = attempt
        _offer_pointing(origin, log)
        with st.expander("How the file was read", expanded=True):
            failed = state.workspace().refusal is not None
            caption("" if failed else " ".join(state.loaded().raw.notes))
            _preview(log)
            if log.first_lines:
                with st.expander("The first lines, as they stand", expanded=not log.first_rows):
                    lines = "\n".join(log.first_lines)
                    st.code(lines, language=None, line_numbers=True, height=200)
            with st.expander("Layout, spelling and other options", expanded=failed):
                _guesses(origin, log)
