"""Says how a file was read, and lets each guess be changed."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from gofcore.io.origin import Origin
from gofcore.io.reading.options import DELIMITERS, LAYOUTS, PERIODS, ReadLog
from pages.shared import state
from pages.shared.text import caption
from pages.shared.widgets import menu, showing

_ENCODINGS = ("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "mac_roman", "shift_jis", "gbk")
_COLUMN_ROLES = ("label", "group", "time", "value", "covariates", "period", "points")
_COLUMNS_OFFERED = 40
_COUNTS = {"skip_rows": range(101), "points": (10, 20, 30, 50, 100, 200, 500, 1000)}


def _reread(origin: Origin, name: str, value: Any) -> None:
    reshapes = name in ("layout", "sheet", "header", "delimiter", "skip_rows", "encoding")
    stale = (name, *_COLUMN_ROLES) if reshapes else (name,)
    options = {key: item for key, item in origin.options.items() if key not in stale}
    if value not in (None, []):
        options[name] = value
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
        "period": ("One curve a", {each: each for each in PERIODS if layout == "series"}),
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


def show_reading() -> None:
    """For the last file tried, even if it failed: the cure is often one of these options."""
    if attempt := st.session_state.get("reading"):
        origin, log = attempt
        now = state.loaded()
        with st.expander("How the file was read", expanded=True):
            if now.origin is origin:
                caption(" ".join(now.raw.notes))
            _guesses(origin, log)
