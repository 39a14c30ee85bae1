"""The frame of every page: navigation, and the settings that hold across pages."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

import gofcore as gc
from gofcore import InputError
from gofcore.analysis.settings import SETTINGS, Settings, settings_in
from gofcore.data.containers import Curves, Data
from gofcore.scores.design import offered_terms
from gofcore.scores.space import default_dimension, dimension_range, tested_sample
from pages.shared import state
from pages.shared.address import write_address
from pages.shared.progress import (
    Outcome,
    begin,
    best_so_far,
    compile_in_background,
    give_way,
    prepare_ahead,
    refine,
    run,
)
from pages.shared.text import plain
from pages.shared.widgets import offer, showing

PAGES = {
    "Data": "app.py",
    "Test": "pages/test.py",
    "Explore": "pages/explore.py",
    "Why": "pages/why.py",
    "Report": "pages/report.py",
    "p-value vs k": "pages/sweep.py",
    "Decomposition": "pages/decomposition.py",
    "φ-divergence": "pages/divergence.py",
    "More tests": "pages/more_tests.py",
    "Lab": "pages/lab.py",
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
/* Streamlit rounds the upload limit up to 1 GB there; our own label has the true one. */
[data-testid="stFileUploaderDropzoneInstructions"] { display: none; }
</style>"""


_AHEAD: tuple[Callable[..., Any], ...] = (
    *(gc.gaussianity_test, gc.explore, gc.explain),
    *(gc.discover, gc.pursuit_test, gc.sweep),
)
_MOST_ROWS_AHEAD = 5000
_LARGEST_K, _MOST_SPLINES = 60, 200


@dataclass(frozen=True)
class View:
    """The data and the settings."""

    data: Data
    settings: Settings
    k: int  # as the slider shows it; in the settings it is None until the user moves that

    @property
    def level(self) -> float:
        return self.settings.level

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

    def tested(self) -> Data:
        """The rows that the tests use, with their gaps filled."""
        return run("Filling gaps", tested_sample, self.data, self.settings.score_options)


def _for_kind(data: Data, settings: Settings) -> Settings:
    """A table has no basis and is not smoothed, whatever was set for earlier curves."""
    return settings if isinstance(data, Curves) else replace(settings, basis="fpca", smooth=None)


def _dimension(data: Data) -> int:
    k = largest = 1
    with suppress(InputError):  # the page itself will say what is wrong
        k, largest = dimension_range(data, state.settings().adjust)
        if state.settings().k is None:
            k = default_dimension(data, _for_kind(data, state.settings()).score_options)
    largest = min(largest, _LARGEST_K)
    if (asked := state.settings().k) is not None:
        k = min(asked, largest)  # for this view only: Undo may bring the rows back
    if largest > 1:
        wiring = showing("k", k, lambda new: state.choose(k=new), value=k)
        st.slider(SETTINGS["k"].label, 1, largest, help=SETTINGS["k"].help, **wiring)
    return k


def _sidebar_settings(data: Data) -> View:
    curves = isinstance(data, Curves)
    offer("basis", disabled=not curves)
    k = _dimension(data)
    offer("adjust", offered_terms(data))
    with st.expander("Expert settings"):
        for name in settings_in("expert"):
            if name == "smooth":
                splines = range(2, min(len(data._positions), _MOST_SPLINES) + 1)
                offer(name, splines, disabled=not curves)
            else:
                offer(name)
    for name in ("n_components", "n_directions"):  # or lowering k would end in an error
        if (getattr(state.settings(), name) or 0) > k:
            state.choose(**{name: k})
    settings = replace(state.settings(), k=state.settings().k and k)
    return View(data, _for_kind(data, settings), k)


def open_page(title: str) -> View:
    """Each page calls this itself, because a cold link to a page skips app.py."""
    st.set_page_config(page_title=f"{title} · gofcore", layout="wide")
    st.html(_STYLE)
    give_way(st.session_state.get("page") != title)
    now = state.loaded()
    data = now.data
    with st.sidebar:
        st.markdown("**gofcore** finds the non-Gaussian part of your data.")
        with st.container(gap="xsmall"):
            for name, file in PAGES.items():
                if name == "p-value vs k":
                    st.caption("Going deeper")
                st.page_link(file, label=name)
        st.markdown(f"**{plain(data.name or 'Your data')}**  \n{data!r}")
        view = _sidebar_settings(data)
    write_address(now.origin, now.steps, state.chosen(), st.session_state["remedies"])
    st.title(title, anchor=False)
    slot = st.empty()  # always there, so that the elements below keep their places
    if st.session_state.get("page", title) != title:
        st.session_state["problem"] = None  # it belonged to the page that the user left
    st.session_state["page"] = title
    if problem := st.session_state.get("problem"):
        slot.error(plain(problem))
    return view


def close_page(view: View) -> None:
    """Refine what the page shows; once that is final, prepare the pages that follow."""
    compile_in_background()
    refine()
    if len(view.data) <= _MOST_ROWS_AHEAD:
        prepare_ahead(view.data, [(each, view.settings.keywords(each)) for each in _AHEAD])
