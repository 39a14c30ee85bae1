"""The Data page's ways to bring data in."""

import streamlit as st

from gofcore.data.examples import EXAMPLES
from gofcore.data.origin import Origin
from gofcore.data.simulate import ALTERNATIVES, COVARIANCES
from gofcore.data.simulate_tables import STUDIES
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
    law, covariance = st.session_state["law"], st.session_state["covariance"]
    options = {"n": st.session_state["size"], "rng": st.session_state["seed"]}
    if law in STUDIES:
        state.load(Origin("table_simulation", "", options | {"study": law}))
    else:
        state.load(
            Origin("simulation", "", options | {"alternative": law, "covariance": covariance})
        )


def _simulation() -> None:
    laws = {key: f"Curves: {name}" for key, name in ALTERNATIVES.items()}
    laws |= {key: f"Table {key}: {name}" for key, name in STUDIES.items()}
    law = st.selectbox("Law", laws, format_func=laws.__getitem__, key="law")
    st.selectbox(
        "Covariance",
        COVARIANCES,
        format_func=COVARIANCES.__getitem__,
        key="covariance",
        disabled=law in STUDIES,
    )
    left, right = st.columns(2)
    left.number_input("Sample size", 6, 100_000, 450, key="size")
    right.number_input("Seed", 0, value=0, key="seed")
    st.button("Simulate", on_click=_load_simulation)


def choose_source() -> None:
    sources = {"Example": _example, "Upload": _upload, "Simulate": _simulation}
    for tab, draw in zip(st.tabs(list(sources)), sources.values(), strict=True):
        with tab:
            draw()


def show_load_error() -> None:
    slot = st.empty()  # always there, so that the elements below keep their places
    if error := st.session_state.get("load_error"):
        slot.error(plain(f"{error} The data loaded before are still in use."))
