"""The Data page, and the dashboard's entry point: ``streamlit run app.py``."""

from contextlib import suppress

import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.data.convert import as_curves
from gofcore.plots.samples import data_caption, directions_figure
from gofcore.scores.space import describe_basis, residuals_of
from pages.shared.frame import close_page, open_page
from pages.shared.preparing import offer_time_normalisation, show_preparation
from pages.shared.progress import is_at_hand, run
from pages.shared.reading import show_reading, show_rivals, show_variables
from pages.shared.results import show_verdict
from pages.shared.sources import choose_source
from pages.shared.text import caption, chart, explained_errors

view = open_page("Data")
refused = st.container()  # after a refusal, the way to mend it comes first
rivals, headline = st.container(), st.container()
picture, source = st.columns([3, 2], gap="large")


def show_headline() -> None:
    with headline, explained_errors():
        show_verdict(view)
        with st.container(horizontal=True, gap="medium"):
            st.page_link("pages/test.py", label=":primary[**See the evidence →**]")
            st.page_link("pages/explore.py", label=":primary[**Outliers and groups →**]")
            st.page_link("pages/why.py", label=":primary[**Why, and what to do →**]")


def show_pair() -> None:
    names = view.data._unit_names
    with st.container(horizontal=True):
        x = st.selectbox("Across", names, 0)
        y = st.selectbox("Up", names, 1)
    chart(plots.variables_figure(as_curves(view.data), names.index(x), names.index(y)), "pair")
    caption("One variable against another. Each curve is a path that starts at a dot.")


view.begin(gc.gaussianity_test)
if verdict_first := is_at_hand():  # the picture never waits long for the test
    show_headline()
with picture:
    chart(plots.data_figure(view.data), "data")
    caption(data_caption(view.data))
with source:
    choose_source()
    with st.container():
        show_variables()
        offer_time_normalisation()
    with st.container():
        if view.data._has_variables:
            show_pair()
with refused if st.session_state["problem"] else st.container():
    show_reading()
show_preparation()
with rivals:
    show_rivals()
basis = st.container()

if not verdict_first:
    show_headline()
with suppress(gc.InputError):  # the headline has said why
    options = view.settings.score_options
    if options.adjust:
        with picture:
            residuals = run("Taking residuals", residuals_of, view.data, options)
            st.markdown("#### The residuals, which are what is tested")
            chart(plots.data_figure(residuals), "residuals")
    with basis:
        captured, functions = run("Fitting the basis", describe_basis, view.data, options)
        of = "the modelled curves' variance" if view.data._at_own_times else "the variance"
        with st.expander(f"The basis captures {captured:.1%} of {of}"):
            first = {f"Function {j + 1}": function for j, function in enumerate(functions)}
            chart(directions_figure(view.data, first), "basis")
            caption("Its first functions. The tests cannot see what lies outside the basis.")

close_page(view)
