"""The Decomposition page: outliers by name, then the components of the rest."""

import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.base.wording import counted, some_of
from gofcore.data.selection import rows_as_arguments
from gofcore.plots.discoveries import colourings, whole_sample
from gofcore.plots.samples import lines_figure
from gofcore.report.describe import components_table, outliers_table
from pages.shared import state
from pages.shared.frame import close_page, open_page
from pages.shared.moments import show_moment_method
from pages.shared.results import show_finding
from pages.shared.text import caption, chart, explained_errors, table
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
    st.markdown(f"#### Component {x + 1}: {found.components[x].description}")
    left, right = st.columns(2, gap="large")
    with left:
        chart(plots.shape_figure(found, x), "shape")
        caption(f"Its shape: how it moves a {noun}.")
    with right:
        chart(plots.histogram_figure(found.components[x]._fitted_scores), "histogram")
        caption(f"Its scores, without the {noun}s that lie far out.")


def show_outliers(found: gc.Discovery) -> None:
    st.markdown(f"#### {counted(len(found.outliers), 'outlier')}")
    left, right = st.columns([3, 2], gap="large")
    with right:
        names = [each.label for each in found.outlier_details]
        number = st.selectbox("Look at", range(len(names)), format_func=names.__getitem__)
        st.dataframe(outliers_table(found), hide_index=True)
        offer_step("Drop the outliers", "drop", found.outliers.tolist())
    with left:
        chart(plots.outlier_figure(found, number), "outlier")


def show_far_rows(found: gc.Discovery) -> None:
    st.markdown("#### Heavy tails throughout")
    chart(lines_figure(whole_sample(found), found.far_rows[:5].tolist()), "far")
    caption(
        f"The farthest are {some_of(view.data.labels[row] for row in found.far_rows[:5])}. The "
        f"components were sought without the {len(found.far_rows)} that lie far out."
    )


with body, explained_errors():
    found, final = view.best_so_far("Searching", gc.discover)
    show_finding(found.summary(), found, final)
    if steps := state.loaded().steps:
        st.button("Undo the last step", on_click=state.set_steps, args=(steps[:-1],))
    with st.container():
        if found.components:
            show_components(found)
    if found.heavy_tails:
        show_far_rows(found)
    elif len(found.outliers):
        show_outliers(found)
    if found.components:
        with st.expander("The data, the components and the rest"):
            chart(plots.parts_figure(found), "parts")
    elif final:
        caption("To see the least Gaussian components anyway, set their number under How to split.")
        if not len(found.far_rows):
            chart(plots.data_figure(view.data), "whole")

if st.toggle("Show the moment method", value="method" in state.chosen()):
    with explained_errors():
        show_moment_method(view)
close_page(view)
