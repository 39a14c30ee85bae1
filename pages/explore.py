"""The Explore page: the outliers and the groups, in a cloud to turn and curves to touch."""

import time
from functools import partial

import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.data.containers import analysed_sample
from gofcore.discovery.result import result_columns
from gofcore.report.describe import clusters_table, outliers_table
from gofcore.report.tables import columns_csv
from gofcore.wording.phrases import counted
from pages.shared import state
from pages.shared.controls import button
from pages.shared.frame import close_page, open_page
from pages.shared.lineup import show_lineup
from pages.shared.results import show_context
from pages.shared.text import caption, chart, explained_errors, finding, table
from pages.shared.tour import offer_actions, pick_by_eye, show_tour
from pages.shared.widgets import choose_one, choose_whether, download, offer

_HEAD_START_SECONDS = 0.6  # for a first tour, or the browser draws the charts below it first

view = open_page("Explore")


def show_outliers(found: gc.Discovery) -> None:
    st.markdown(f"#### {counted(len(found.outliers), 'outlier')}")
    left, right = st.columns(2, gap="large")
    with right:
        names = [each.label for each in found.outlier_details]
        number = choose_one("Look at", "outlier", dict(enumerate(names)))
        st.dataframe(outliers_table(found), hide_index=True, height=min(250, 38 + 35 * len(names)))
        dropping = partial(pick_by_eye, "drop", "drop the outliers", found.outliers.tolist())
        button("Drop the outliers", dropping, "outliers")
        state.show_messages("outliers")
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
    label = "A search finds patterns in noise too. Try to tell your data from 19 fakes."
    if choose_whether(label, "lineup"):
        caption("It is a fair test only if you have not yet looked at the view φ-divergence.")
        lineup = view.run("Searching 20 samples", gc.lineup)
        if show_lineup(lineup) == lineup.position + 1 and len(found.outliers):
            caption("An outlier alone can give a sample away. Drop the outliers to try the rest.")


found, rows = None, list[int]()
with st.container(), explained_errors():
    tour, final = view.best_so_far("Looking for outliers and groups", gc.explore)
    found = tour.discovery
    finding(found.headline)
    rows = show_tour(tour, view.data)
if found is not None:
    offer_actions(view.data, rows)
    caption(f"Last step: {view.data.notes[-1]}" if state.loaded().stages else "")
    with st.container():
        show_context(found)
    if not final:
        time.sleep(_HEAD_START_SECONDS)
    with st.container(), explained_errors():
        show_reality_check(found)
    with st.container():
        if len(found.outliers):
            show_outliers(found)
        if found.n_clusters > 1:
            show_groups(found)
    make = partial(columns_csv, analysed_sample(found), result_columns(found))
    download(
        "Download the outliers and groups", make, "outliers_and_groups.csv", disabled=not final
    )
offer("n_clusters", view.settings, width=300)
close_page(view)
