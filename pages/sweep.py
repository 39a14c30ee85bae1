"""The p-value vs k page."""

from dataclasses import replace
from typing import Any

import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.data.bases import BASES
from gofcore.pursuit.sweeping import SweepResult
from gofcore.report.describe import describe_run
from pages.shared import state
from pages.shared.frame import close_page, open_page
from pages.shared.results import show_finding, show_projection
from pages.shared.text import caption, explained_errors, plain
from pages.shared.widgets import clickable

view = open_page("p-value vs k")
# A click sets k, which is also the largest k here. The plot keeps the range that it had before.
after_click, largest = st.session_state.get("sweep_range", (None, None))
clicked = after_click == (view.data._digest, view.settings.k)
whole = replace(view, settings=replace(view.settings, k=largest)) if clicked else view


def sweep_in(basis: str) -> SweepResult:
    return whole.run(f"Testing every k ({BASES[basis]})", gc.sweep, basis=basis)


def set_k(points: list[Any]) -> None:
    for point in points[:1]:
        k, basis = int(point["x"]), point["customdata"][0]
        st.session_state["sweep_range"] = (view.data._digest, k), whole.settings.k
        state.choose(k=k, **({"basis": basis} if basis in BASES else {}))


with explained_errors():
    result, final = whole.best_so_far("Testing every k", gc.sweep)
    about = "The paper's skewness and kurtosis test at each k"
    show_finding(result.summary(view.level), result, final, about)
    st.markdown(plain(result._strength_sentence(view.level)))

    others = []
    if isinstance(view.data, gc.Curves):
        choices = [basis for basis in BASES if basis != view.settings.basis]
        others = st.pills(
            "Compare with", choices, format_func=BASES.__getitem__, selection_mode="multi"
        )
    left, right = st.columns(2, gap="large")
    with left:
        figure = plots.sweep_figure(result, *map(sweep_in, others), level=view.level)
        clickable(figure, "sweep", set_k, "points")
        caption(
            "Lower is stronger evidence, down to the floor that the simulation sets. If you "
            "looked at every k before choosing one, only points under the dotted line count."
        )
    with right:
        clickable(plots.strength_figure(result), "strength", set_k, "points")
        caption(
            "Higher is stronger, with no ceiling. A line jumps where a dimension brings evidence. "
            "Click a point in either picture to see its direction and set k for every page."
        )
    caption(
        f"k is now {view.k}. It was chosen by looking, so quote the adjusted p-value above."
        if clicked
        else ""
    )

    k = view.k if clicked else result._strongest_k
    same_null = result.settings["dependence"]
    test = view.run(
        "Finding the direction",
        gc.pursuit_test,
        k=k,
        dependence=same_null,
        n_null=result.n_null,
    )
    place = min(int(result.k.searchsorted(k)), len(result.k) - 1)
    skewed = result.skewness_strength[place] >= result.kurtosis_strength[place]
    st.markdown(f"#### Direction of extreme {'skewness' if skewed else 'kurtosis'} at k = {k}")
    caption(describe_run(test))
    show_projection(view, test.skewness if skewed else test.kurtosis, "sweep")

    with st.expander("The numbers"):
        table = {
            "k": result.k,
            "p-value": result.pvalues,
            "Adjusted for all k": result.adjusted_pvalues,
            "Skewness": result.skewness_pvalues,
            "Kurtosis": result.kurtosis_pvalues,
            "Strength of skewness": result.skewness_strength,
            "Strength of kurtosis": result.kurtosis_strength,
        }
        st.dataframe(table, hide_index=True)

close_page(view)
