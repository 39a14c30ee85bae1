"""The Data page's ways to bring data in."""

import streamlit as st

from gofcore.data.examples import EXAMPLES
from gofcore.data.origin import Origin
from gofcore.data.simulate import ALTERNATIVES, COVARIANCES
from pages.shared import state
from pages.shared.text import caption, plain


def _example() -> None:
    origin = state.loaded().origin
    st.session_state["example"] = origin.name if origin.kind == "example" else None
    name = st.selectbox(
        "Example",
        list(EXAMPLES),
        format_func=lambda name: EXAMPLES[name].title,
        key="example",
        on_change=lambda: state.load(Origin("example", st.session_state["example"] or "elnino")),
    )
    if name:
        caption(EXAMPLES[name].about)


def _load_upload() -> None:
    if (file := st.session_state["upload"]) is not None:
        state.load(Origin("file", file.name, content=file.getvalue()))


def _upload() -> None:
    st.file_uploader("Your file", key="upload", on_change=_load_upload)
    caption("A CSV file with one curve a row, a label first, and the grid as its header.")


def _load_simulation() -> None:
    names = ("n", "alternative", "covariance", "rng")
    options = {name: st.session_state[f"simulation_{name}"] for name in names}
    state.load(Origin("simulation", "", options))


def _simulation() -> None:
    with st.form("simulation", border=False):
        left, right = st.columns([2, 1])
        left.selectbox(
            "Law",
            list(ALTERNATIVES),
            format_func=ALTERNATIVES.__getitem__,
            key="simulation_alternative",
        )
        right.number_input("Curves", 6, 100_000, 150, key="simulation_n")
        left.selectbox(
            "Covariance",
            list(COVARIANCES),
            format_func=COVARIANCES.__getitem__,
            key="simulation_covariance",
        )
        right.number_input("Seed", 0, value=0, key="simulation_rng")
        st.form_submit_button("Simulate", on_click=_load_simulation)


def choose_source() -> None:
    sources = {"Example": _example, "Upload": _upload, "Simulate": _simulation}
    for tab, draw in zip(st.tabs(list(sources)), sources.values(), strict=True):
        with tab:
            draw()


def show_load_error() -> None:
    slot = st.empty()  # always there, so that the elements below keep their places
    if error := st.session_state.get("load_error"):
        slot.error(plain(f"{error} The data loaded before are still in use."))
