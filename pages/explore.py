"""The Explore page: the outliers and the groups, in a cloud to turn and curves to touch."""

import time
from functools import partial
from typing import Any

import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.analysis.settings import SETTINGS
from gofcore.data.containers import analysed_sample
from gofcore.discovery.outliers.ranking import cuts_to_offer
from gofcore.discovery.result import result_columns
from gofcore.plots.rankings import ranking_figure, timeline_figure
from gofcore.report.describe import clusters_table, outliers_table
from gofcore.report.tables import columns_csv
from gofcore.screening.result import rows_for_tour
from gofcore.wording.findings import Finding
from gofcore.wording.phrases import counted, in_letters
from gofcore.wording.screening import Screened
from gofcore.workspace.workspace import Workspace
from pages.shared import state
from pages.shared.controls import button, setting, wired
from pages.shared.frame import close_page, link, open_page
from pages.shared.lineup import show_lineup
from pages.shared.new_data import checked, offer_new_data, show_check
from pages.shared.results import show_context
from pages.shared.text import caption, chart, explained_errors, finding, plain, table
from pages.shared.tour import offer_actions, offer_to_put_back, pick_by_eye, show_tour
from pages.shared.widgets import changed_title, choose_one, choose_whether, download, offer

_HEAD_START_SECONDS = 0.6  # for a first tour, or the browser draws the charts below it first

view = open_page("Explore")


def offer_cut(found: gc.Discovery) -> None:
    def move(workspace: Workspace, new: float) -> None:
        setting(changed_title(how.label), outlier_cut=new)(workspace)

    how, cut = SETTINGS["outlier_cut"], found.outlier_cut
    cuts = cuts_to_offer(found.outlyingness, view.settings.outlier_cut or cut)
    tied = wired("outlier_cut", cut, move, offers=cuts)
    st.select_slider(how.label, cuts, cut, "{:.3g}".format, help=how.help, **tied)


def offer_automatic_cut() -> None:
    if view.settings.outlier_cut is not None:
        button("Use the automatic cut", setting("use the automatic cut", outlier_cut=None))


def show_outliers(found: gc.Discovery) -> None:
    st.markdown(f"#### {counted(len(found.outliers), 'outlier')}")
    left, right = st.columns(2, gap="large")
    with left:
        chart(ranking_figure(found), "ranking")
        caption(
            f"Outlyingness is a robust distance from the other {view.data.noun}s, scaled so that "
            "Gaussian samples seldom pass 1. Move the cut to list more outliers or fewer."
        )
        offer_cut(found)
        offer_automatic_cut()
    if names := [each.label for each in found.outlier_details]:
        with right:
            height = min(250, 38 + 35 * len(names))
            st.dataframe(outliers_table(found), hide_index=True, height=height)
            number = choose_one("Look at", "outlier", dict(enumerate(names)))
            dropping = partial(pick_by_eye, "drop", "drop the outliers", found.outliers.tolist())
            button("Drop the outliers", dropping, "outliers")
        chart(plots.outlier_figure(found, number), "outlier")
        caption(f"{names[number]}: {found.outlier_details[number].description}.")
    state.show_messages("outliers")


def show_timeline(found: gc.Discovery) -> None:
    if (len(found.outliers) or found.n_clusters > 1) and (figure := timeline_figure(found)):
        st.markdown("#### Along time")
        chart(figure, "timeline")


def offer_overlapping(found: gc.Discovery) -> None:
    if count := found.n_overlapping:
        label = f"Show {in_letters(count)} overlapping groups"
        button(label, setting(label.lower(), n_clusters=count))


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


def show_taken_out(slot: Any) -> None:
    with slot, explained_errors():
        st.markdown(f"**{plain(view.run('Testing what is left', gc.decompose).summary())}**")


found, rows, directions = None, list[int](), view.settings.directions
lead, beside = st.columns([5, 1.2])
with beside:
    offer_new_data()
with lead:
    screening = checked(view)
with st.container():
    if screening:
        show_check(view, screening)
with st.container(), explained_errors():
    tour, final = view.best_so_far("Looking for outliers and groups", gc.explore)
    found = tour.discovery
    with st.container() if screening else lead:
        finding(Screened.IN_THE_REFERENCE(finding=found.headline) if screening else found.headline)
        st.markdown(plain(found.remarks))
    with st.container():
        offer_overlapping(found)
    with st.container(horizontal=True, vertical_alignment="center"):
        if directions:
            taken_out = st.container(width=480).empty()
            taken_out.markdown(Finding.TOUR_OF_REST(count=len(directions)))
            offer_to_put_back(directions)
            link("Decomposition", ":primary[**Decomposition →**]")
    rows = show_tour(tour, view.data, rows_for_tour(screening) if screening else None)
if found is not None:
    offer_actions(view.data, rows)
    if directions:
        show_taken_out(taken_out)
    caption(
        f"Each dot is one {view.data.noun}, in a projection that you can rotate. PC1, PC2… are "
        "principal components. “Components”, or C1, C2…, are the least Gaussian directions without "
        "the outliers; the view “φ-divergence” is the least Gaussian one with them. The "
        "gauge's mark allows for any amount of searching with one index, but not for trying all "
        "four."
    )
    caption(f"Last step: {view.data.notes[-1]}" if state.loaded().stages else "")
    with st.container():
        show_context(found, has_pvalue=False)
    if not final:
        time.sleep(_HEAD_START_SECONDS)
    with st.container():
        show_timeline(found)
    with st.container():
        if found.n_clusters > 1:
            show_groups(found)
    with st.container():
        show_outliers(found)
    with st.container(), explained_errors():
        show_reality_check(found)
    make = partial(columns_csv, analysed_sample(found), result_columns(found))
    download(
        "Download the outliers and groups", make, "outliers_and_groups.csv", disabled=not final
    )
else:
    offer_automatic_cut()
    offer_to_put_back(directions)
offer("n_clusters", view.settings, width=300)
close_page(view)
