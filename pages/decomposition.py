"""The Decomposition page: the outliers and the groups, then the components of the rest."""

import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.base.wording import counted
from gofcore.data.selection import rows_as_arguments
from gofcore.plots.discoveries import colourings, whole_sample
from gofcore.plots.samples import lines_figure
from gofcore.report.describe import clusters_table, components_table, outliers_table, ranking_table
from pages.shared import state
from pages.shared.frame import close_page, open_page
from pages.shared.moments import show_moment_method
from pages.shared.results import show_finding
from pages.shared.text import caption, chart, explained_errors, plain, table
from pages.shared.widgets import offer_all, selectable

view = open_page("Decomposition")
noun, body = view.data.noun, st.container()
with st.expander("How to split"):
    offer_all("decomposition", view.k)


def offer_step(label: str, step: str, rows: list[int]) -> None:
    steps = [*state.loaded().steps, {"step": step} | rows_as_arguments(view.data, rows)]
    st.button(label, on_click=state.set_steps, args=(steps,), disabled=not rows)


def show_components(found: gc.Discovery) -> None:
    table(components_table(found))
    numbers = range(1, found.n_components + 1)
    with st.container(horizontal=True):
        x = st.selectbox("Component", numbers, key="across", width=160) - 1
        others = [0, *(number for number in numbers if number != x + 1)]
        y = st.selectbox(
            "Against", others, format_func=lambda y: str(y or "The next"), key="up", width=160
        )
        ways = ["", *colourings(found)]
        colour_by = st.selectbox(
            "Colour by", ways, format_func=lambda x: x or "Automatic", key="colour", width=320
        )
    left, right = st.columns(2, gap="large")
    with left:
        figure = plots.discovery_figure(found, x, y - 1 if y else None, colour_by)
        points = selectable(figure, "scores", view.data._digest)
        caption(f"One point a {noun}; colour: {colour_by or ways[1]}. Drag a box to select some.")
    rows = sorted({int(point["customdata"][0]) for point in points})
    with right:
        if rows:
            chart(lines_figure(whole_sample(found), rows, 400), "linked")
        else:
            chart(plots.clusters_figure(found, x), "linked")
        with st.container(horizontal=True):
            offer_step("Keep the selected", "keep", rows)
            offer_step("Drop the selected", "drop", rows)
            st.button(
                "Clear", on_click=st.session_state.pop, args=("selected_scores",), disabled=not rows
            )
    st.markdown(f"##### Component {x + 1}: {plain(found.components[x].effect)}")
    left, right = st.columns(2, gap="large")
    with left:
        chart(plots.shape_figure(found, x), "shape")
        caption(f"How it moves a {noun}, from a low score to a high one.")
    with right:
        chart(plots.histogram_figure(found.components[x]._fitted_scores), "histogram")
        caption(f"Its scores, without the {noun}s that lie far out.")


def show_outliers(found: gc.Discovery) -> None:
    st.markdown(f"#### {counted(len(found.outliers), 'outlier')}")
    left, right = st.columns(2, gap="large")
    with right:
        names = [each.label for each in found.outlier_details]
        number = st.selectbox("Look at", range(len(names)), format_func=names.__getitem__)
        st.dataframe(outliers_table(found), hide_index=True, height=min(250, 38 + 35 * len(names)))
        offer_step("Drop the outliers", "drop", found.outliers.tolist())
    with left:
        chart(plots.outlier_figure(found, number), "outlier")
        caption(f"{names[number]}: {found.outlier_details[number].description}.")


def show_groups(found: gc.Discovery) -> None:
    st.markdown(f"#### {counted(found.n_clusters, 'group')}")
    table(clusters_table(found))
    chart(plots.groups_figure(found), "groups")
    caption("Each group's mean, in the band that holds the central 80% of its members.")


def show_ranking(found: gc.Discovery) -> None:
    with st.expander(f"Every {noun} by its outlyingness", expanded=not len(found.outliers)):
        left, right = st.columns([3, 2], gap="large")
        with left:
            chart(plots.outlyingness_figure(found), "outlyingness")
            caption("In a Gaussian sample it is rare for any to pass the dashed line.")
        right.dataframe(ranking_table(found), hide_index=True, height=280)


with body, explained_errors():
    found, final = view.best_so_far("Searching", gc.discover)
    show_finding(found.headline, found, final)
    if steps := state.loaded().steps:
        st.button("Undo the last step", on_click=state.set_steps, args=(steps[:-1],))
    with st.container():
        if len(found.outliers):
            show_outliers(found)
        show_ranking(found)
        if found.n_clusters > 1:
            show_groups(found)
    st.markdown("#### Components")
    st.markdown(plain(found.components_summary))
    with st.container():
        if found.components:
            show_components(found)
    if found.components:
        with st.expander("The data, the components and the rest"):
            chart(plots.parts_figure(found), "parts")
    elif final:
        caption("To see the least Gaussian components anyway, set their number under How to split.")
        if not len(found.outliers) and found.n_clusters == 1:
            chart(plots.data_figure(view.data), "whole")

if st.toggle("Show the moment method", value="method" in state.chosen()):
    with explained_errors():
        show_moment_method(view)
close_page(view)
