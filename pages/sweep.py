"""The p-value vs k page."""

from functools import partial
from typing import Any

import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.data.bases import BASES
from gofcore.pursuit.sweeping import SweepResult, strongest_k, where_strongest
from gofcore.report.describe import describe_run
from gofcore.report.tables import sweeps_csv
from gofcore.workspace.changes import COMPARED_BASES, at_point_of_sweep
from gofcore.workspace.workspace import Workspace
from pages.shared.controls import wired
from pages.shared.frame import close_page, open_page
from pages.shared.results import show_finding, show_projection
from pages.shared.text import caption, explained_errors, plain
from pages.shared.tour import offer_to_open
from pages.shared.widgets import choose_several, clickable, download

view = open_page("p-value vs k")
# A click sets k. The sweep keeps the range that it had, as the setting k_max.
clicked = view.settings.k_max is not None


def sweep_in(basis: str) -> SweepResult:
    return view.run(f"Testing every k ({BASES[basis]})", gc.sweep, basis=basis)


def place_of(points: list[Any]) -> tuple[int, str] | None:
    return (int(points[0]["x"]), points[0]["customdata"][0]) if points else None


def set_k(workspace: Workspace, place: tuple[int, str] | None) -> None:
    if place is not None:
        largest = view.settings.k_max or view.settings.k or int(result.k[-1])
        workspace.change(f"set k to {place[0]}", at_point_of_sweep, *place, largest)


with explained_errors():
    result, final = view.best_so_far("Testing every k", gc.sweep)
    about = "The paper's skewness and kurtosis test at each k"
    show_finding(result.summary(view.level), result, final, about)
    st.markdown(plain(where_strongest(result, view.level)))

    sweeps = [result]
    if view.data.is_curves:
        choices = {name: title for name, title in BASES.items() if name != view.settings.basis}
        sweeps += map(sweep_in, choose_several("Compare with", COMPARED_BASES, choices))
    point = (view.settings.k, result.settings["basis"]) if clicked else None
    left, right = st.columns(2, gap="large")
    with left:
        figure = plots.sweep_figure(*sweeps, level=view.level)
        clickable(figure, "sweep", point, place_of, set_k, "points")
        caption(
            "Lower is stronger evidence, down to the floor that the simulation sets. If you "
            "looked at every k before choosing one, only points under the dotted line count."
        )
    with right:
        clickable(plots.strength_figure(result), "strength", point, place_of, set_k, "points")
        caption(
            "Higher is stronger, with no ceiling. A line jumps where a dimension brings evidence. "
            "Click a point in either picture to see its direction and set k for every page."
        )
    caption(
        f"k is now {view.k}. It was chosen by looking, so quote the adjusted p-value above."
        if clicked
        else ""
    )

    k, ks = view.k if clicked else strongest_k(result), result.k.tolist()
    if len(ks) > 1 and k in ks:
        tied = wired("sweep_k", k, lambda x, new: set_k(x, (new, view.settings.basis)), offers=ks)
        st.select_slider("Show the direction at k", ks, k, **tied)
    else:
        st.empty()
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
    found = test.skewness if skewed else test.kurtosis
    show_projection(view, found, "sweep")
    index = "skewness" if skewed else "heavy tails" if found.excess_kurtosis > 0 else "clusters"
    offer_to_open(f"At k = {k}", found.direction, index)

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
        if result.settings["basis"] == "bspline":
            caption(
                "With B-splines all k share one simulation of their own. So a p-value here agrees "
                "with that under More tests only within Monte Carlo error."
            )
    make = partial(sweeps_csv, sweeps)
    download("Download the p-values", make, "pvalues_by_basis_and_k.csv", disabled=not final)

close_page(view)
