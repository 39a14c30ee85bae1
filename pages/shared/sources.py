"""The Data page's ways to bring data in."""

import streamlit as st

from gofcore import InputError
from gofcore.data.limits import MOST_FILE_BYTES
from gofcore.data.simulate import ALTERNATIVES, COVARIANCES
from gofcore.data.simulate_tables import STUDIES
from gofcore.io.downloads import DOWNLOADS
from gofcore.io.examples import EXAMPLES
from gofcore.io.origin import MOST_SIMULATED, Origin
from gofcore.io.reading.sources import content_of
from pages.shared import state
from pages.shared.text import caption
from pages.shared.widgets import menu


def _load_example(name: str | None) -> None:
    if name is not None:
        state.load(Origin("example", {"name": name}))


def _example() -> None:
    origin = state.loaded().origin
    current = origin.options["name"] if origin.kind == "example" else None
    titles: dict[str | None, str] = {} if current else {None: "Choose an example"}
    titles |= {name: example.title for name, example in EXAMPLES.items()}
    name = menu("Example", "example", titles, current, _load_example)
    if name:
        caption(EXAMPLES[name].about)


def _load_upload(key: str) -> None:
    """The box is then emptied, or the next file would join these."""
    files = st.session_state[key]
    st.session_state["uploads"] += 1
    try:
        content, name = content_of(files) if files else (b"", "")
    except InputError as error:
        st.session_state["problem"] = str(error)
        return
    if files:
        state.open_file(Origin("file", {}, name, content))


def _upload() -> None:
    key = f"upload_{st.session_state.setdefault('uploads', 0)}"
    label = f"Your file, or many with one curve each (up to {MOST_FILE_BYTES // 2**20} MB in all)"
    st.file_uploader(
        label, accept_multiple_files=True, key=key, on_change=_load_upload, args=(key,)
    )
    caption(
        "Text, Excel, a zip, and the files of R, MATLAB, NumPy, Stata, SPSS, SAS and more. Curves "
        "may be in rows, in columns, in long form, or one dated series; a plain table works too. "
        "The zip from the Report page brings back its whole analysis."
    )


def _load_pasted() -> None:
    state.load(
        Origin("file", {}, "pasted.txt", st.session_state["pasted"].encode(errors="replace"))
    )


def _paste() -> None:
    with st.form("paste", border=False):
        st.text_area("Cells from a spreadsheet, or any delimited text", height=200, key="pasted")
        st.form_submit_button("Read", on_click=_load_pasted)


def _download() -> None:
    name = st.selectbox("Data set", list(DOWNLOADS), format_func=lambda name: DOWNLOADS[name].title)
    origin = Origin("download", {"name": name, "prepared": False})
    st.button("Download", on_click=state.load, args=(origin, DOWNLOADS[name].steps))
    caption("From CRAN, prepared as in Kolkiewicz, Rice and Xie (2021). This needs a network.")


def _load_simulation() -> None:
    law, covariance = st.session_state["law"], st.session_state["covariance"]
    options = {"n": st.session_state["size"], "rng": st.session_state["seed"]}
    if law in STUDIES:
        state.load(Origin("table_simulation", options | {"study": law}))
    else:
        state.load(Origin("simulation", options | {"alternative": law, "covariance": covariance}))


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
    left.number_input("Sample size", 6, MOST_SIMULATED, 450, key="size")
    right.number_input("Seed", 0, value=0, key="seed")
    st.button("Simulate", on_click=_load_simulation)


def choose_source() -> None:
    sources = {
        "Example": _example,
        "Upload": _upload,
        "Paste": _paste,
        "Simulate": _simulation,
        "Paper": _download,
    }
    for tab, draw in zip(st.tabs(list(sources)), sources.values(), strict=True):
        with tab:
            draw()
