"""The Decomposition page: what is taken out, step by step, and what is left."""

import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.report.describe import components_table, describe_step
from gofcore.report.tables import COMPONENTS_OUT
from gofcore.wording.phrases import counted
from pages.shared import state
from pages.shared.frame import close_page, link, open_page
from pages.shared.moments import show_moment_method
from pages.shared.results import offer_parts, say_if_drawn, show_finding
from pages.shared.text import caption, chart, explained_errors, plain, table
from pages.shared.widgets import choose_number, choose_whether, offer_all

view = open_page("Decomposition")
noun, body = view.data.noun, st.container()
with st.expander("How to split"):
    offer_all("decomposition", view.settings, view.k)


def show_component(found: gc.Discovery, number: int) -> None:
    component = found.components[number]
    st.markdown(f"#### Component {number + 1}: {plain(component.effect)}")
    left, right = st.columns(2, gap="large")
    with left:
        chart(plots.shape_figure(found, number), "shape")
        caption(f"How it moves a {noun}, from a low score to a high one.")
    with right:
        chart(plots.histogram_figure(component._fitted_scores), "histogram")  # noqa: SLF001
        caption(f"Its scores, without the {noun}s that lie far out.")


def show_steps(found: gc.Discovery, final: bool) -> None:
    left, right = st.columns([1, 3], gap="large", vertical_alignment="center")
    with left:
        label, most = "Components taken out", found.n_components
        count = choose_number(label, COMPONENTS_OUT, 1, 0, most, st.slider, disabled=not final)
    right.markdown(f"**{plain(describe_step(found, count))}**")
    chart(plots.parts_figure(found, count), "parts")
    say_if_drawn(view)
    with st.container():
        if final:
            offer_parts(found, count, "decomposition")
    chart(plots.steps_figure(found, count), "steps")
    caption("Each test stops once its answer is clear, so a flat line is a floor, not a tie.")
    with st.container():
        if count:
            show_component(found, count - 1)
    st.markdown("#### All the components")
    table(components_table(found))


with body, explained_errors():
    found, final = view.best_so_far("Searching", gc.discover)
    show_finding(found.components_summary, found, final)
    with st.container(horizontal=True, vertical_alignment="center"):
        aside = counted(len(found.far_rows), f"far {noun}")
        tested = f" The tests here leave out {aside}." if len(found.far_rows) else ""
        st.markdown(plain(found.headline + tested))
        link("Explore", ":primary[**Explore →**]")
    if found.components:
        show_steps(found, final)
    elif final:
        caption("To see the least Gaussian components anyway, set their number under How to split.")
        chart(plots.data_figure(view.data, found.outliers.tolist()), "whole")

if choose_whether("Show the moment method", "moments", "method" in state.loaded().analysis.given):
    with explained_errors():
        show_moment_method(view)
close_page(view)
