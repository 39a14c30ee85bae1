"""The Data page, and the dashboard's entry point: ``streamlit run app.py``."""

from contextlib import suppress
from functools import partial

import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.io.writing import full_csv
from gofcore.plots.samples import data_caption, directions_figure
from gofcore.scores.space import describe_basis, residuals_of
from gofcore.workspace.workspace import Workspace
from pages.shared import state
from pages.shared.controls import button
from pages.shared.frame import View, close_page, link, open_frame
from pages.shared.preparing import offer_time_normalisation, show_preparation
from pages.shared.progress import is_at_hand, run
from pages.shared.reading import show_reading, show_rivals, show_variables
from pages.shared.results import show_verdict
from pages.shared.sources import choose_source
from pages.shared.text import caption, chart, explained_errors, finding, plain
from pages.shared.widgets import choose_one, download

opened = open_frame("Data")
rivals, headline = st.container(), st.container()
picture, source = st.columns([3, 2], gap="large")


def show_headline(view: View) -> None:
    with headline, explained_errors():
        caption(state.loaded().what_is_tested)
        show_verdict(view)
        with st.container(horizontal=True, gap="medium"):
            link("Test", ":primary[**See the evidence →**]")
            link("Explore", ":primary[**Outliers and groups →**]")
            link("Why", ":primary[**Why, and what to do →**]")


def show_pair(view: View) -> None:
    names = view.data.axis.units
    with st.container(horizontal=True):
        x, y = choose_one("Across", "across", names), choose_one("Up", "up", names, 1)
    chart(plots.variables_figure(view.data, names.index(x), names.index(y)), "pair")
    caption("One variable against another. Each curve is a path that starts at a dot.")


def show_what_is_tested(view: View) -> None:
    options, basis = view.settings.score_options, st.container()
    if options.adjust:
        with picture:
            residuals = run("Taking residuals", residuals_of, view.data, options)
            st.markdown("#### The residuals, which are what is tested")
            chart(plots.data_figure(residuals), "residuals")
            download("Download the residuals", partial(full_csv, residuals), "residuals.csv")
    with basis:
        captured, functions = run("Fitting the basis", describe_basis, view.data, options)
        of = "the modelled curves' variance" if view.data.at_own_times else "the variance"
        with st.expander(f"The basis captures {captured:.1%} of {of}"):
            first = {f"Function {j + 1}": function for j, function in enumerate(functions)}
            chart(directions_figure(view.data, first), "basis")
            caption("Its first functions. The tests cannot see what lies outside the basis.")


def show_data(view: View) -> None:
    view.begin(gc.gaussianity_test)
    if verdict_first := is_at_hand():  # the picture never waits long for the test
        show_headline(view)
    with picture:
        chart(plots.data_figure(view.data), "data")
        caption(data_caption(view.data))
    with source:
        choose_source()
        with st.container():
            show_variables()
            offer_time_normalisation()
        with st.container():
            if view.data.has_variables:
                show_pair(view)
    with st.container():
        show_reading()
    show_preparation()
    with rivals:
        show_rivals()
    if not verdict_first:
        show_headline(view)
    with suppress(gc.InputError):  # the headline has said why
        show_what_is_tested(view)
    close_page(view)


def show_no_data(refused: str | None) -> None:
    """After a refused file or a lost analysis, no other sample's result may pass for its own."""
    with headline:
        finding(
            "Open a file or an example." if refused is None else f"{refused} could not be read."
        )
    with picture:
        if opened and refused is not None:
            back = plain(f"Go back to {opened.data.name}")
            button(back, Workspace.give_up_refused_file)
        show_variables()
    with source:
        choose_source()
    with st.container():
        show_reading()


refusal = state.workspace().refusal
if refusal and refusal.is_new_file:
    show_no_data(refusal.origin.file_name)
elif opened is None:
    show_no_data(None)
else:
    show_data(opened)
