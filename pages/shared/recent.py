"""Says where analyses are kept, and lets the user go back to one or forget it."""

from datetime import datetime

import streamlit as st

from gofcore import InputError
from gofcore.wording.phrases import counted
from gofcore.workspace.stores import FolderStore, MemoryStore
from gofcore.workspace.workspace import Workspace
from pages.shared import state
from pages.shared.controls import button, clicked
from pages.shared.text import caption, plain

_ROWS_IN_VIEW = 5


def _picked(key: str | None) -> str:
    if key is None:
        raise InputError("Pick an analysis from the list first.")
    return key


def _open(workspace: Workspace, key: str | None) -> None:
    workspace.resume(_picked(key))


def _forget(workspace: Workspace, key: str | None) -> None:
    workspace.forget({_picked(key)})
    workspace.notices.append("The analysis and its copy of the file were deleted.")


def _forget_all(workspace: Workspace) -> None:
    keys = set(workspace.store.own_keys())
    workspace.forget(keys | (workspace.history.keys if workspace.history else set()))
    workspace.notices.append("All your analyses and their copies of the files were deleted.")


def _offer_entries(titles: dict[str, str]) -> None:
    key = f"recent-{state.workspace().revision}"
    with st.form("recent", border=False):
        with st.container(height=260 if len(titles) > _ROWS_IN_VIEW else "content", border=False):
            look = {"label_visibility": "collapsed", "key": key}
            st.radio("Analysis", titles, None, titles.__getitem__, **look)  # type: ignore[call-overload]
        with st.container(horizontal=True):
            st.form_submit_button("Open", **clicked("open", _open, "recent", key))
            st.form_submit_button("Forget", **clicked("forget", _forget, "recent", key))


def _show_folder(store: FolderStore) -> None:
    entries, loaded = store.entries(), state.workspace().loaded
    titles = {
        each.key: plain(
            f"{each.title}, {datetime.fromtimestamp(each.used):%d %b %H:%M}"
            + (" (open now)" if loaded and each.key == loaded.analysis.key else "")
        )
        for each in entries
        if not each.is_damaged
    }
    if titles:
        _offer_entries(titles)
    if damaged := [each for each in entries if each.is_damaged]:
        unread = counted(len(damaged), "stored item")
        st.warning(plain(f"Skipped {unread} that cannot be read. {damaged[0].title}"))
        button("Forget those", lambda x: x.forget({each.key for each in damaged}), "recent")
    caption(
        f"Each analysis is kept with a copy of its file in {store.folder}, for your account alone. "
        f"Beyond {store.most_entries} analyses or {store.most_bytes / 2**30:g} GB, the one unused "
        "for longest is deleted."
    )
    if entries:
        with st.popover("Forget all…"):
            st.markdown("This cannot be undone. Your original files are not touched.")
            button("Forget all analyses", _forget_all, "recent", type="primary")


def _show_memory(store: MemoryStore) -> None:
    caption(
        "Nothing is written to disk. This page's address brings your analysis back for "
        f"{store.hours:g} hours after you last used it, unless the server restarts or needs the "
        "room. Anyone who has the address gets a copy of the analysis, with its data. To "
        "keep it, download the zip on the Report page."
    )
    if state.workspace().loaded:
        button("Forget my data now", _forget_all, "recent")


def show_recent() -> None:
    workspace = state.workspace()
    title = "Recent analyses" if isinstance(workspace.store, FolderStore) else "What is kept"
    with st.expander(title, expanded=workspace.loaded is None):
        if isinstance(workspace.store, FolderStore):
            _show_folder(workspace.store)
        else:
            _show_memory(workspace.store)
    state.show_messages("recent")
