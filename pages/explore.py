"""The Explore page: the outliers and the groups, in a cloud to turn and curves to touch."""

import time

import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.base.wording import counted
from gofcore.report.describe import clusters_table, outliers_table
from pages.shared import state
from pages.shared.frame import close_page, open_page
from pages.shared.lineup import show_lineup
from pages.shared.results import show_context
from pages.shared.text import caption, chart, explained_errors, finding, table
from pages.shared.tour import add_step, offer_actions, show_tour
from pages.shared.widgets import offer

_HEAD_START_SECONDS = 0.6  # for a first tour, or the browser draws the charts below it first

view = open_page("Explore")


def show_outliers(found: gc.Discovery) -> None:
    st.markdown(f"#### {counted(len(found.outliers), 'outlier')}")
    left, right = st.columns(2, gap="large")
    with right:
        names = [each.label for each in found.outlier_details]
        number = st.selectbox("Look at", range(len(names)), format_func=names.__getitem__)
        st.dataframe(outliers_table(found), hide_index=True, height=min(250, 38 + 35 * len(names)))
        dropping = "drop", view.data, found.outliers.tolist()
        st.button("Drop the outliers", on_click=add_step, args=dropping)
    with left:
        chart(plots.outlier_figure(found, number), "outlier")
        caption(f"{names[number]}: {found.outlier_details[number].description}.")


def show_groups(found: gc.Discovery) -> None:
    st.markdown(f"#### {counted(found.n_clusters, 'group')}")
    table(clusters_table(found))
    chart(plots.groups_figure(found), "groups")
    caption("Each group's mean, in the band that holds the central 80% of its members.")


def show_reality_check(found: gc.Discovery) -> None:
    st.markdown("#### Is this real?")
    if st.toggle("A search finds patterns in noise too. Try to tell your data from 19 fakes."):
        caption("It is a fair test only if you have not yet looked at the view φ-divergence.")
        lineup = view.run("Searching 20 samples", gc.lineup)
        if show_lineup(lineup) == lineup.position + 1 and len(found.outliers):
            caption("An outlier alone can give a sample away. Drop the outliers to try the rest.")


found, rows = None, list[int]()
with st.container(), explained_errors():
    tour, final = view.best_so_far("Looking for outliers and groups", gc.explore)
    found = tour.discovery
    finding(found.headline)
    rows = show_tour(tour)
offer_actions(view.data, rows)  # after a refusal too, for Undo is the way back
if found is not None:
    caption(f"Last step: {view.data.notes[-1]}" if state.loaded().steps else "")
    with st.container():
        show_context(found, final=final)
    if not final:
        time.sleep(_HEAD_START_SECONDS)
    with st.container(), explained_errors():
        show_reality_check(found)
    with st.container():
        if len(found.outliers):
            show_outliers(found)
        if found.n_clusters > 1:
            show_groups(found)
offer("n_clusters", width=300)
close_page(view)
