"""The Decomposition page: the non-Gaussian and the Gaussian part, step by step."""

import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.pursuit.decomposition import Decomposition
from gofcore.report.describe import describe_drivers, steps_table
from pages.shared.frame import open_page
from pages.shared.results import show_context, show_projection
from pages.shared.text import caption, chart, explained_errors, finding
from pages.shared.widgets import offer_all

view = open_page("Decomposition")
body = st.container()

with st.expander("How to split"):
    offer_all("decomposition", view.k)


def show_steps(result: Decomposition) -> None:
    total, step = result.n_components, 1
    if total > 1:
        step = st.slider("Step: components removed", 1, total)
    component = result.steps[step - 1]
    parts = st.container()  # drawn after the score plot, whose selection it shows

    left, right = st.columns(2, gap="large")
    with left:
        st.markdown(f"#### Component {step}: {component.kind}")
        chart(plots.shape_figure(result, step - 1), "shape")
        caption(f"How it moves a {view.data.noun}. {describe_drivers(component)}")
    with right:
        st.markdown("#### Scores")
        selected = st.plotly_chart(
            plots.scores_figure(result, step - 1), on_select="rerun", config={"displaylogo": False}
        ).selection.points
        caption(f"Drag a box around points to light up their {view.data.noun}s above.")
    with parts:
        rows = [int(point["customdata"][0]) for point in selected]
        chart(plots.parts_figure(result, step, rows), "parts")

    st.markdown("#### Step by step")
    st.dataframe(steps_table(result), hide_index=True)
    chart(plots.steps_figure(result), "steps")
    with st.expander(f"The filter that measures component {step}"):
        show_projection(view, component, "component")


with body, explained_errors():
    result = view.run("Removing components", gc.decompose)
    finding(result.summary())
    show_context(result)
    if result.steps:
        show_steps(result)
    else:
        chart(plots.data_figure(view.data), "whole")
        caption("To see the least Gaussian components anyway, set their number under How to split.")
