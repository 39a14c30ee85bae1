"""The Decomposition page: the non-Gaussian and the Gaussian part, step by step."""

import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.pursuit.decomposition import METHODS, Decomposition
from gofcore.report.describe import describe_drivers, describe_run, steps_table
from pages.shared import state
from pages.shared.frame import open_page
from pages.shared.progress import run
from pages.shared.results import show_projection
from pages.shared.text import caption, cautions, chart, explained_errors, finding

view = open_page("Decomposition")
body = st.container()

with st.expander("How to split"):
    count = st.number_input(
        "Number of components",
        min_value=1,
        placeholder="Until the rest shows no evidence",
        **state.kept("n_components", None),
    )
    method = st.radio(
        "Removal",
        METHODS,
        format_func=METHODS.__getitem__,
        **state.kept("method", "regression", METHODS),
    )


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
        show_projection(view.data, component, "component")


with body, explained_errors():
    options = {"n_components": count, "method": method, "level": view.level, **view.options}
    result = run("Removing components", gc.decompose, view.data, **options)
    finding(result.summary())
    caption(describe_run(result))
    cautions(result.warnings)
    if result.steps:
        show_steps(result)
    else:
        chart(plots.data_figure(view.data), "whole")
        caption("To see the least Gaussian components anyway, set their number under How to split.")
