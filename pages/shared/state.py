"""The data of one browser tab. They live in the session, since an upload widget forgets."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import streamlit as st

from gofcore import InputError
from gofcore.data.containers import Data
from gofcore.data.origin import Origin
from gofcore.data.scores import DEFAULT_K, SPARE_ROWS
from gofcore.launch import FILE_VARIABLE

_LARGEST_K = 60


@dataclass(frozen=True)
class Loaded:
    origin: Origin
    data: Data


def settings() -> dict[str, Any]:
    return st.session_state.setdefault("settings", {})


def kept(name: str, default: Any) -> dict[str, Any]:
    """Keywords for a widget whose value holds across pages.

    Streamlit's own persistence loses a value that code set and the user never touched.
    """
    st.session_state[name] = settings().setdefault(name, default)
    return {"key": name, "on_change": lambda: settings().update({name: st.session_state[name]})}


def largest_k(data: Data) -> int:
    return max(1, min(len(data) - SPARE_ROWS, data.values.shape[1], _LARGEST_K))


def load(origin: Origin) -> None:
    """Switch to new data. If they are bad, the old ones stay and the Data page says why."""
    try:
        with st.spinner("Reading the data…"):
            data = origin.load()
    except InputError as error:
        st.session_state["load_error"] = str(error)
        return
    st.session_state["load_error"] = None
    st.session_state["loaded"] = Loaded(origin, data)
    settings().update(n_components=None, n_directions=None)
    settings()["k"] = max(1, min(DEFAULT_K, len(data) // 4, largest_k(data)))


def loaded() -> Loaded:
    if "loaded" not in st.session_state:
        load(Origin("example", "elnino"))
        if file := os.environ.get(FILE_VARIABLE):
            load(Origin("file", Path(file).name, content=Path(file).read_bytes()))
    return st.session_state["loaded"]
