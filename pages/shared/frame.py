"""The frame of every page: navigation, and the settings that hold across pages."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

import gofcore as gc
from gofcore import InputError
from gofcore.analysis.settings import SETTINGS, Settings, settings_in
from gofcore.base.cache import current_cache
from gofcore.data.sample import Sample
from gofcore.scores.design import offered_terms
from gofcore.scores.space import is_small, tested_dimension, tested_sample
from gofcore.workspace.loading import Loaded
from gofcore.workspace.workspace import Workspace
from pages.shared import state
from pages.shared.controls import IGNORE_SECOND_CLICKS, button, setting, this_data_set, wired
from pages.shared.hosting import cookie_script
from pages.shared.progress import (
    Outcome,
    begin,
    best_so_far,
    compile_in_background,
    give_way,
    if_known,
    prepare_ahead,
    refine,
    run,
)
from pages.shared.text import plain
from pages.shared.widgets import changed_title, offer

PAGES = {
    "Data": "app.py",
    "Test": "pages/test.py",
    "p-value vs k": "pages/sweep.py",
    "Explore": "pages/explore.py",
    "Decomposition": "pages/decomposition.py",
    "φ-divergence": "pages/divergence.py",
    "Why": "pages/why.py",
    "More tests": "pages/more_tests.py",
    "Lab": "pages/lab.py",
    "Report": "pages/report.py",
}

# Streamlit leaves old elements on show during a run. Hidden, they cannot pass for new results.
_STYLE = """<style>
[data-testid="stMain"] [data-stale="true"] { opacity: 0 !important; transition: opacity 0s .25s; }
[data-testid="stMainBlockContainer"] { padding: 3.5rem max(1rem, 3vw) 4rem; max-width: 84rem; }
[data-testid="stMain"] h3 { font-size: clamp(1.15rem, 2vw, 1.5rem); line-height: 1.3; }
[data-testid="stMain"] h4 { font-size: clamp(1rem, 1.6vw, 1.2rem); }
[data-testid="stMain"] h1 { font-size: 1rem; padding: 0; opacity: .7; }
[data-testid="stSidebarHeader"] { height: 2.2rem; margin: 0; }
[data-testid="stSidebarUserContent"] { padding-bottom: 2rem; }
/* Undo and Redo lie in the bar at the top, so that they stay in view. */
.st-key-history { position: fixed; top: .65rem; right: 11rem; width: auto; z-index: 999995; }
.st-key-history p { white-space: nowrap; }
.st-key-history [data-testid="stCaptionContainer"] p {
  max-width: max(0px, 100vw - 48rem); overflow: hidden; text-overflow: ellipsis; }
[data-testid="stLayoutWrapper"]:has(> .st-key-history) { position: absolute; }
[class*="st-key-messages-"] { scroll-margin: 5rem 0 1rem; }
/* Streamlit rounds the upload limit up to 1 GB there; our own label has the true one. */
[data-testid="stFileUploaderDropzoneInstructions"] { display: none; }
</style>"""


_AHEAD: tuple[Callable[..., Any], ...] = (
    *(gc.gaussianity_test, gc.explore, gc.explain),
    *(gc.discover, gc.pursuit_test, gc.sweep),
)
_MOST_ROWS_AHEAD = 5000
_MOST_SPLINES = 200


@dataclass(frozen=True)
class View:
    """The data and the settings."""

    data: Sample
    settings: Settings
    k: int  # as it is searched, and as the slider shows it; that of the settings is what was asked

    @property
    def level(self) -> float:
        return self.settings.level

    @property
    def same_k(self) -> dict[str, int]:
        """The sidebar's k, for the φ-divergence pursuit, which would keep all a table's columns."""
        return {"k": self.k} if self.data.is_table else {}

    def run(self, label: str, function: Callable[..., Outcome], **changes: Any) -> Outcome:
        """A public function on these data, with the settings that it takes."""
        return run(label, function, self.data, **self.settings.keywords(function) | changes)

    def begin(self, function: Callable[..., Any]) -> None:
        begin(function, self.data, **self.settings.keywords(function))

    def best_so_far(
        self, label: str, function: Callable[..., Outcome], **changes: Any
    ) -> tuple[Outcome, bool]:
        """The same as soon as there is something to show, and whether that is final."""
        return best_so_far(label, function, self.data, **self.settings.keywords(function) | changes)

    def tested(self) -> Sample:
        """The rows that the tests use, with their gaps filled."""
        return run("Filling gaps", tested_sample, self.data, self.settings.score_options)


def _dimension(now: Loaded, settings: Settings) -> int:
    """For a large sample it is only an upper bound until `settle_dimension` has found it."""
    with suppress(InputError):  # the page itself will say what is wrong
        if is_small(now.data):
            return tested_dimension(now.data, settings.score_options)
    known = if_known(tested_dimension, now.data, settings.score_options)
    return known or settings.k or now.k_range[0]


def _view(now: Loaded) -> View:
    settings = now.settings
    k = _dimension(now, settings)
    settings = replace(
        settings,
        n_components=settings.n_components and min(settings.n_components, k),
        n_directions=settings.n_directions and min(settings.n_directions, k),
    )
    return View(now.data, settings, k)


def _offer_dimension(k: int, largest: int) -> None:
    def change(workspace: Workspace, new: int) -> None:
        setting(changed_title(how.label), k=new)(workspace)

    how = SETTINGS["k"]
    if largest > 1:
        st.slider(how.label, 1, largest, k, help=how.help, **wired("k", k, change, offers=largest))


def _offer_settings(view: View, largest_k: int) -> None:
    data, settings, curves = view.data, view.settings, view.data.is_curves
    offer("basis", settings, disabled=not curves)
    with st.container():
        _offer_dimension(view.k, max(view.k, largest_k))
    offer("adjust", settings, offered_terms(data))
    with st.expander("Expert settings"):
        for name in settings_in("expert"):
            if name == "smooth":
                splines = range(2, min(len(data.axis.points), _MOST_SPLINES) + 1)
                offer(name, settings, splines, disabled=not curves)
            else:
                offer(name, settings)


def _offer_history(workspace: Workspace) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="history"):
        last = workspace.undoable
        st.caption(plain(f"Last change: {last}" if last else ""), width="content")
        button("Undo", Workspace.undo, disabled=not last)
        button("Redo", Workspace.redo, disabled=not workspace.redoable)


@st.fragment(run_every=86_400)
def _run_again_on_reconnecting() -> None:
    """A browser does so only on a page with a timer. A new session would miss the first click."""


def link(page: str, label: str) -> None:
    """It carries the address, so that a reload before the server answers loses nothing."""
    st.page_link(PAGES[page], label=label, query_params=st.query_params.to_dict())


def open_frame(title: str) -> View | None:
    """None if the analysis could not be restored."""
    st.set_page_config(page_title=f"{title} · gofcore", layout="wide")
    workspace = state.catch_up(title)
    if (tab := state.tab()).next_page:
        page, tab.next_page = tab.next_page, ""
        st.switch_page(PAGES[page], query_params=workspace.address)
    st.html(_STYLE)
    now = workspace.loaded
    if now and st.query_params.to_dict() != (address := workspace.address):
        st.query_params.from_dict(address)
    give_way(title, this_data_set(workspace))
    current_cache.set(now.cache if now else None)  # this thread ends with the run
    view = _view(now) if now else None
    with st.sidebar:
        st.markdown("**gofcore** finds the non-Gaussian part of your data.")
        with st.container(gap="xsmall"):
            for name in PAGES:
                link(name, name)
        if now and view:
            workspace.store.touch(now.analysis.key)
            st.markdown(f"**{plain(now.data.name or 'Your data')}**  \n{plain(repr(now.data))}")
            _offer_settings(view, now.k_range[1])
    _offer_history(workspace)
    st.title(title, anchor=False)
    with st.container(gap=None):
        st.html(IGNORE_SECOND_CLICKS + cookie_script(workspace.store), unsafe_allow_javascript=True)
        _run_again_on_reconnecting()
        state.show_messages(state.TOP)
        if view and view.settings.subject and title not in ("Test", "Lab"):
            st.info(
                plain(f"These tests take no account of the subject, “{view.settings.subject}”. ")
                + " For your model, quote the check on the page Test, which the report holds too."
            )
        if workspace.not_saved:
            st.warning(
                plain(f"A reload would lose your changes. {workspace.not_saved}")
                + " The zip on the Report page saves the analysis."
            )
    return view


def open_page(title: str) -> View:
    """Each page calls this itself, because a cold link to a page skips app.py."""
    view = open_frame(title)
    if view is None:
        link("Data", ":primary[**Open your file or another analysis →**]")
        st.stop()
    return view


def settle_dimension(view: View) -> None:
    """Once a large sample has been tested, put the slider at the k that was searched."""
    arguments = view.data, view.settings.score_options
    if not is_small(view.data) and if_known(tested_dimension, *arguments) is None:
        with suppress(InputError):
            if run("Finding the dimension", tested_dimension, *arguments) < view.k:
                st.rerun()


def close_page(view: View) -> None:
    """Refine what the page shows; once that is final, prepare the pages that follow."""
    compile_in_background()
    settle_dimension(view)
    refine()
    if len(view.data) <= _MOST_ROWS_AHEAD:
        prepare_ahead(view.data, [(each, view.settings.keywords(each)) for each in _AHEAD])
