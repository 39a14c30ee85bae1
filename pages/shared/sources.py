"""The Data page's ways to bring data in."""

from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from gofcore.data.limits import MOST_FILE_BYTES
from gofcore.data.simulate import ALTERNATIVES, COVARIANCES
from gofcore.data.simulate_tables import STUDIES
from gofcore.io.downloads import DOWNLOADS, paper_origin
from gofcore.io.examples import EXAMPLES
from gofcore.io.origin import MOST_SIMULATED, Origin
from gofcore.io.reading.sources import content_of
from gofcore.workspace.workspace import Workspace
from pages.shared import state
from pages.shared.controls import any_data, clicked, wired
from pages.shared.recent import show_recent
from pages.shared.text import caption

SOURCE = "source"


def _open_example(workspace: Workspace, name: str | None) -> None:
    if name is not None:
        workspace.open(Origin("example", {"name": name}))


def _example() -> None:
    now = state.workspace().loaded
    origin = now and now.analysis.origin
    name = origin.options["name"] if origin and origin.kind == "example" else None
    st.selectbox(
        "Example",
        EXAMPLES,
        [*EXAMPLES].index(name) if name else None,
        lambda each: EXAMPLES[each].title,
        placeholder="Choose an example",
        **wired("example", name, _open_example, place=SOURCE, subject=any_data),
    )
    caption(EXAMPLES[name].about if name else "")


def taken_files(files: list[Any]) -> list[Any]:
    """The files, which Streamlit would otherwise hold for as long as the tab is open."""
    context = get_script_run_ctx()
    for file in files:
        context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)  # type: ignore[union-attr]
    return list(files)


def _open_upload(workspace: Workspace, files: list[Any]) -> None:
    if files:
        content, name = content_of(files)
        workspace.open(Origin("file", {}, name, content))


def _upload() -> None:
    """The box always shows no file, so it is emptied after each upload."""
    st.file_uploader(
        f"Your file, or many with one curve each (up to {MOST_FILE_BYTES // 2**20} MB in all)",
        accept_multiple_files=True,
        **wired("upload", [], _open_upload, place=SOURCE, subject=any_data, read=taken_files),
    )
    caption(
        "Text, Excel, a zip, and the files of R, MATLAB, NumPy, Stata, SPSS, SAS and more. Curves "
        "may be in rows, in columns, in long form, or one dated series; a plain table works too. "
        "The zip from the Report page brings back its whole analysis."
    )


def _open_pasted(workspace: Workspace, text: str) -> None:
    workspace.open(Origin("file", {}, "pasted.txt", text.encode(errors="replace")))


def _paste() -> None:
    with st.form("paste", border=False):
        st.text_area("Cells from a spreadsheet, or any delimited text", height=200, key="pasted")
        st.form_submit_button("Read", **clicked("read", _open_pasted, SOURCE, "pasted"))


def _open_download(workspace: Workspace, name: str) -> None:
    workspace.open(paper_origin(name), DOWNLOADS[name].steps)


def _download() -> None:
    st.selectbox("Data set", DOWNLOADS, format_func=lambda x: DOWNLOADS[x].title, key="paper")
    st.button("Download", **clicked("download", _open_download, SOURCE, "paper"))
    caption("From CRAN, prepared as in Kolkiewicz, Rice and Xie (2021). This needs a network.")


def _simulate(workspace: Workspace, law: str, covariance: str, n: int, seed: int) -> None:
    options = {"n": n, "rng": seed}
    if law in STUDIES:
        workspace.open(Origin("table_simulation", options | {"study": law}))
    else:
        workspace.open(
            Origin("simulation", options | {"alternative": law, "covariance": covariance})
        )


def _simulation() -> None:
    laws = {key: f"Curves: {name}" for key, name in ALTERNATIVES.items()}
    laws |= {key: f"Table {key}: {name}" for key, name in STUDIES.items()}
    with st.form("simulation", border=False):
        st.selectbox("Law", laws, format_func=laws.__getitem__, key="law")
        titles = COVARIANCES.__getitem__
        st.selectbox("Covariance, of curves", COVARIANCES, format_func=titles, key="covariance")
        left, right = st.columns(2)
        left.number_input("Sample size", 6, MOST_SIMULATED, 450, key="size")
        right.number_input("Seed", 0, value=0, key="seed")
        typed = "law", "covariance", "size", "seed"
        st.form_submit_button("Simulate", **clicked("simulate", _simulate, SOURCE, *typed))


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
    state.show_messages(SOURCE)
    show_recent()
