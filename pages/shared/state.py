"""The data and settings of one browser tab. An upload widget forgets; the session does not."""

import json
import os
from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import streamlit as st

from gofcore import InputError, prepare
from gofcore.cli.launch import FILE_VARIABLE
from gofcore.data.containers import Data
from gofcore.data.preparation import Step
from gofcore.io.origin import Origin
from gofcore.io.reading import content_of
from gofcore.io.reading.options import ReadLog
from gofcore.scores.space import DEFAULT_K, SPARE_ROWS
from pages.shared.address import read_address

_LARGEST_K = 60


@dataclass(frozen=True)
class Loaded:
    origin: Origin
    raw: Data
    steps: tuple[Step, ...]
    data: Data  # after the steps


def settings() -> dict[str, Any]:
    return st.session_state.setdefault("settings", {})


def kept(name: str, default: Any, choices: Iterable[Any] | None = None) -> dict[str, Any]:
    """Keywords for a widget whose value holds across pages; a menu gives its ``choices``.

    Streamlit's own persistence loses a value that code set and the user never touched. Writing
    to the widget on every run is no cure: it undoes what the user did while that run started.
    """
    value = settings().setdefault(name, default)
    wiring = {"key": name, "on_change": lambda: settings().update({name: st.session_state[name]})}
    set_by_code = st.session_state.get(name, value) != value
    if default is None:  # a box that the user may empty again has to start empty
        if set_by_code or value is not None:
            st.session_state[name] = value
        return wiring | {"value": None}
    if set_by_code:
        st.session_state[name] = value
        return wiring
    return wiring | ({"value": value} if choices is None else {"index": list(choices).index(value)})


def largest_k(data: Data) -> int:
    return max(1, min(len(data) - SPARE_ROWS, data.values.shape[1], _LARGEST_K))


def load(origin: Origin, steps: Sequence[Step] = ()) -> None:
    """Switch to new data. If they are bad, the old ones stay and the page says why."""
    log = ReadLog()
    st.session_state["reading"] = (origin, log) if origin.kind == "file" else None
    try:
        # At the start nothing may be drawn: an interruption there would leave the load half done.
        with st.spinner("Reading the data…") if "page" in st.session_state else nullcontext():
            raw = origin.load(log)
            data = prepare(raw, steps)
    except InputError as error:
        st.session_state["problem"] = f"{error} The data loaded before are still in use."
        return
    st.session_state.update(
        problem=None, results=None, loaded=Loaded(origin, raw, tuple(steps), data)
    )
    k = max(1, min(DEFAULT_K, len(data) // 4, largest_k(data)))
    settings().update(k=k, smooth=None, n_components=None, n_directions=None)


def set_steps(steps: Sequence[Step]) -> None:
    now = loaded()
    try:
        with st.spinner("Preparing the data…"):
            data = prepare(now.raw, steps)
    except InputError as error:
        st.session_state["problem"] = f"{error} Nothing was changed."
        return
    st.session_state.update(problem=None, loaded=Loaded(now.origin, now.raw, tuple(steps), data))


def _load_what_was_asked() -> None:
    """The view in the address, or else the file on the command line."""
    if address := read_address():
        origin, steps, chosen = address
        load(origin, steps)
        if not st.session_state["problem"]:
            settings().update(chosen)
    elif command := os.environ.get(FILE_VARIABLE):
        request = json.loads(command)
        content, name = content_of(Path(request["file"]))
        load(Origin("file", request["options"], name, content), request["steps"])


def loaded() -> Loaded:
    if "loaded" not in st.session_state:
        load(Origin("example", {"name": "elnino"}))
        try:
            _load_what_was_asked()
        except InputError as error:
            st.session_state["problem"] = str(error)
    return st.session_state["loaded"]
