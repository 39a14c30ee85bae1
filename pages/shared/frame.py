"""The frame of every page: navigation, and the settings that hold across pages."""

from dataclasses import dataclass
from typing import Any

import streamlit as st

from gofcore.data.bases import BASES
from gofcore.data.containers import Curves, Data
from gofcore.montecarlo import DEFAULT_N_NULL
from pages.shared import state
from pages.shared.address import LEVELS, REPLICATES, write_address
from pages.shared.text import plain

PAGES = {
    "Data": "app.py",
    "Test": "pages/test.py",
    "p-value vs k": "pages/sweep.py",
    "Decomposition": "pages/decomposition.py",
    "φ-divergence": "pages/divergence.py",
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
</style>"""


@dataclass(frozen=True)
class View:
    """The data and the sidebar's settings."""

    data: Data
    basis: str
    k: int
    smooth: int | None
    n_null: int
    level: float

    @property
    def space(self) -> dict[str, Any]:
        return {"basis": self.basis, "k": self.k, "smooth": self.smooth}

    @property
    def options(self) -> dict[str, Any]:
        """The keywords that tests on scores take."""
        return {**self.space, "n_null": self.n_null}


def _settings(data: Data) -> View:
    curves = isinstance(data, Curves)
    basis = st.selectbox(
        "Basis",
        list(BASES),
        format_func=BASES.__getitem__,
        **state.kept("basis", "fpca", BASES),
        disabled=not curves,
        help="The building blocks that describe each curve. A table uses its own columns.",
    )
    k = largest = state.largest_k(data)
    state.settings()["k"] = min(state.settings()["k"], largest)
    if largest > 1:
        k = st.slider(
            "Dimension k",
            1,
            largest,
            **state.kept("k", largest),
            help="How many building blocks are searched. More can see finer departures, "
            "but each one costs some power.",
        )
    with st.expander("Expert settings"):
        level = st.selectbox(
            "Level", LEVELS, format_func="{:.0%}".format, **state.kept("level", 0.05, LEVELS)
        )
        n_null = st.selectbox(
            "Null replicates",
            REPLICATES,
            **state.kept("n_null", DEFAULT_N_NULL, REPLICATES),
            help="Simulated samples behind each p-value. More make it more precise.",
        )
        smooth = st.number_input(
            "Smooth first (number of B-splines)",
            min_value=2,
            placeholder="No smoothing",
            **state.kept("smooth", None),
            disabled=not curves,
        )
    return View(data, basis if curves else "fpca", k, smooth if curves else None, n_null, level)


def open_page(title: str) -> View:
    """Each page calls this itself, because a cold link to a page skips app.py."""
    st.set_page_config(page_title=f"{title} · gofcore", layout="wide")
    st.html(_STYLE)
    now = state.loaded()
    data = now.data
    with st.sidebar:
        st.markdown("**gofcore** finds the non-Gaussian part of your data.")
        with st.container(gap="xsmall"):
            for name, file in PAGES.items():
                st.page_link(file, label=name)
        st.markdown(f"**{plain(data.name or 'Your data')}**  \n{data!r}")
        view = _settings(data)
    write_address(now.origin, now.steps, state.settings())
    st.title(title, anchor=False)
    slot = st.empty()  # always there, so that the elements below keep their places
    if st.session_state.get("page", title) != title:
        st.session_state["problem"] = None  # it belonged to the page that the user left
    st.session_state["page"] = title
    if problem := st.session_state.get("problem"):
        slot.error(plain(problem))
    return view
