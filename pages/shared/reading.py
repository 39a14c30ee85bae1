"""Says how a file was read, and lets each guess be changed."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from gofcore import InputError
from gofcore.base.wording import counted
from gofcore.data.containers import Data
from gofcore.io.origin import Origin
from gofcore.io.reading.joining import short_name
from gofcore.io.reading.options import DELIMITERS, LAYOUTS, PERIODS, ReadLog
from gofcore.io.reading.preview import ROLES, role_of, with_role
from gofcore.plots import data_figure
from pages.shared import state
from pages.shared.progress import run
from pages.shared.text import caption, chart, plain
from pages.shared.widgets import menu, showing

_ENCODINGS = ("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "mac_roman", "shift_jis", "gbk")
_COLUMN_ROLES = (
    "label",
    "group",
    "time",
    "value",
    "covariates",
    "period",
    "points",
    "keys",
    "values",
    "variables",
)
_COLUMNS_OFFERED = 40
_COUNTS = {"skip_rows": range(101), "points": (10, 20, 30, 50, 100, 200, 500, 1000)}


def _reread(origin: Origin, name: str, value: Any) -> None:
    reshapes = name in ("layout", "sheet", "header", "delimiter", "skip_rows", "encoding")
    stale = (name, *_COLUMN_ROLES) if reshapes else (name, *["variables"] * (name == "value"))
    options = {key: item for key, item in origin.options.items() if key not in stale}
    if value not in (None, []):
        options[name] = value
    if name == "label":
        options.pop("keys", None)
    now = state.loaded()
    same_curves = now.origin.content is origin.content and not reshapes
    state.load(replace(origin, options=options), now.steps if same_curves else ())


def _several(origin: Origin, name: str, title: str, choices: list[Any], **look: Any) -> None:
    value = list(origin.options.get(name, []))
    wiring = showing(f"read_{name}", value, partial(_reread, origin, name), default=value)
    st.multiselect(title, list(dict.fromkeys([*choices, *value])), width=220, **wiring, **look)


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
        "day_first": ("01/02/2024 is", {True: "1 February", False: "January 2"}),
    }
    with st.container(horizontal=True):
        for name, (title, choices) in menus.items():
            if choices:
                guess = choices.get(log.chosen.get(name), log.chosen.get(name))
                guessed = guess is not None and name not in origin.options
                shown = {None: f"{guess} (guessed)" if guessed else "Automatic"} | choices
                changed = partial(_reread, origin, name)
                menu(title, f"read_{name}", shown, origin.options.get(name), changed, width=220)
        _several(origin, "covariates", "Keep out of the values", names)
        marks = ["-999", "-9999", "-99"]
        _several(origin, "missing", "Also missing", marks, accept_new_options=True)
        grid = origin.options.get("grid", "")
        grid = grid if isinstance(grid, str) else ", ".join(map(str, grid))
        wiring = showing(
            "read_grid", grid, lambda new: _reread(origin, "grid", new or None), value=grid
        )
        st.text_input("Grid", placeholder="Such as 0.25, 0.5, 1", width=220, **wiring)


def _set_role(origin: Origin, log: ReadLog, column: str, role: str) -> None:
    state.load(replace(origin, options=with_role(origin.options, log, column, role)))


def _preview(origin: Origin, log: ReadLog) -> None:
    """The first cells of each column under its role; of a wide file, only the two ends."""
    with st.container(horizontal=True):
        for name, cells in log.first_cells.items():
            with st.container(width=170, gap="xsmall"):
                changed = partial(_set_role, origin, log, name)
                menu(plain(name), f"role_{name}", ROLES, role_of(log, name), changed)
                st.text("\n".join(cell[:20] or "·" for cell in cells))
    if hidden := len(log.columns) - len(log.first_cells):
        caption(f"{counted(hidden, 'column')} in the middle are not shown.")


def show_variables() -> None:
    """Lets the user tick the variables of a file that has several."""
    if attempt := st.session_state.get("reading"):
        origin, log = attempt
        if len(log.variables) > 1:
            now = log.chosen.get("value") or log.chosen.get("sheet")
            asked = list(origin.options.get("variables") or [now])
            ticked = log.variables if "value" not in log.chosen and now is None else asked
            ticked = [
                x
                for x in log.variables
                if x in ticked or short_name(x) in ticked or asked == ["all"]
            ]
            wiring = showing(
                "read_variables", ticked, partial(_reread, origin, "variables"), default=ticked
            )
            st.pills(
                "Variables of each curve: tick several to analyse them together",
                log.variables[:_COLUMNS_OFFERED],
                format_func=lambda name: plain(short_name(name)),
                selection_mode="multi",
                **wiring,
            )


def show_rivals() -> None:
    """Two readings side by side, if the reader could not tell which is right."""
    origin, log = st.session_state.get("reading") or (None, None)
    now = state.loaded()
    if log is None or origin is not now.origin or not log.rivals:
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
            st.button(label, on_click=_reread, args=(origin, "layout", layout), width="stretch")
            chart(data_figure(data._variables[0][0]).update_layout(height=220), f"rival_{layout}")


def _load(origin: Origin) -> Data:
    return origin.load()


def show_reading() -> None:
    """For the last file tried, even if it failed: the cure is often one of these options."""
    if attempt := st.session_state.get("reading"):
        origin, log = attempt
        now = state.loaded()
        with st.expander("How the file was read", expanded=True):
            failed = now.origin is not origin
            caption("" if failed else " ".join(now.raw.notes))
            _preview(origin, log)
            if log.first_lines:
                with st.expander("The first lines, as they stand", expanded=failed):
                    st.code(
                        "\n".join(log.first_lines), language=None, line_numbers=True, height=200
                    )
            with st.expander("Layout, spelling and other options", expanded=failed):
                _guesses(origin, log)
