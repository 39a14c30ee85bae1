"""The Decomposition page: what is taken out, step by step, and what is left."""

from functools import partial

import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.discovery.result import DiscoveredComponent, components_of
from gofcore.report.describe import components_table, describe_drivers, describe_step, steps_table
from gofcore.report.tables import component_scores_csv, weights_and_shapes_csv
from gofcore.tour.indices import DIVERGENCE
from gofcore.wording.phrases import counted
from gofcore.workspace.changes import COMPONENTS_OUT
from pages.shared import state
from pages.shared.frame import close_page, link, open_page
from pages.shared.moments import show_moment_method
from pages.shared.results import offer_parts, say_if_drawn, show_finding
from pages.shared.text import caption, chart, explained_errors, plain, table
from pages.shared.tour import offer_to_open, offer_to_put_back
from pages.shared.widgets import choose_number, choose_whether, download, offer_all

FILES = {"scores": component_scores_csv, "weights and shapes": weights_and_shapes_csv}

view = open_page("Decomposition")
noun, directions, body = view.data.noun, view.settings.directions, st.container()
with st.expander("How to split"):
    offer_all("decomposition", view.settings, view.k)


def show_component(result: gc.Discovery | gc.Decomposition, number: int) -> None:
    each = components_of(result)[number]
    if isinstance(each, DiscoveredComponent):
        title, scores = each.effect, each._fitted_scores  # noqa: SLF001
        about = f"Its scores, without the {noun}s that lie far out."
    else:
        title, scores = "taken by hand" if each.by_hand else "found automatically", each.scores
        about = f"Its scores. {describe_drivers(each)}"
    st.markdown(f"#### Component {number + 1}: {plain(title)}")
    left, right = st.columns(2, gap="large")
    with left:
        chart(plots.shape_figure(result, number), "shape")
        caption(f"How it moves a {noun}, from a low score to a high one.")
    with right:
        chart(plots.histogram_figure(scores), "histogram")
        caption(about)
    if not directions:  # the tour then holds only what is left
        offer_to_open(f"Component {number + 1}", each.direction, DIVERGENCE)


def show_steps(result: gc.Discovery | gc.Decomposition, final: bool) -> None:
    left, right = st.columns([1, 3], gap="large", vertical_alignment="center")
    with left:
        usual, most = min(result.n_components, len(directions) or 1), result.n_components
        label = "Components taken out"
        count = choose_number(label, COMPONENTS_OUT, usual, 0, most, st.slider, disabled=not final)
    right.markdown(f"**{plain(describe_step(result, count))}**")
    chart(plots.parts_figure(result, count), "parts")
    say_if_drawn(view)
    with st.container():
        if final:
            offer_parts(result, count, "decomposition")
    chart(plots.steps_figure(result, count), "steps")
    caption("Each test stops once its answer is clear, so a flat line is a floor, not a tie.")
    with st.container():
        if count:
            show_component(result, count - 1)
    st.markdown("#### All the components")
    table(components_table(result) if isinstance(result, gc.Discovery) else steps_table(result))
    with st.container(horizontal=True):
        for what, make in FILES.items():
            name = f"component_{what.replace(' ', '_')}.csv"
            download(f"Download their {what}", partial(make, result), name, disabled=not final)


def show_by_hand() -> None:
    result = view.run("Taking the directions out", gc.decompose)
    show_finding(result.summary(), result, final=True)
    with st.container(horizontal=True, vertical_alignment="center"):
        offer_to_put_back(directions)
        link("Explore", ":primary[**Go on in the tour →**]")
    caption("These replace the automatic components. What is left is tested as on the page Test.")
    show_steps(result, final=True)


def show_automatic() -> None:
    found, final = view.best_so_far("Searching", gc.discover)
    show_finding(found.components_summary, found, final)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(plain(found.headline))
        link("Explore", ":primary[**Take directions out by hand in Explore →**]")
    aside = counted(len(found.far_rows), f"far {noun}")
    caption(
        "This search is automatic. It has a test of its own, by the Hellinger divergence and the "
        f"kurtosis{f', which leaves out {aside}' if len(found.far_rows) else ''}."
    )
    if found.components:
        show_steps(found, final)
    elif final:
        caption("To see the least Gaussian components anyway, set their number under How to split.")
        chart(plots.data_figure(view.data, found.outliers.tolist()), "whole")


with body:
    try:
        show_by_hand() if directions else show_automatic()
    except gc.InputError as error:
        st.error(plain(str(error)))
        offer_to_put_back(directions)

asked = "method" in state.loaded().analysis.given
if not directions and choose_whether("Show the moment method", "moments", asked):
    with explained_errors():
        show_moment_method(view)
close_page(view)
