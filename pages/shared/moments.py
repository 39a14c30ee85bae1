"""The Decomposition page's view of the moment method."""

from typing import Any

import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.data.containers import analysed_sample
from gofcore.pursuit.decomposition import Decomposition
from gofcore.report.describe import describe_drivers, steps_table
from pages.shared.controls import choosing
from pages.shared.frame import View
from pages.shared.results import offer_parts, show_projection
from pages.shared.text import caption, chart, finding
from pages.shared.widgets import choose_number, chosen_rows, clickable


def _rows_of(points: list[Any]) -> list[int]:
    return sorted({int(point["customdata"][0]) for point in points})


def _show_steps(view: View, result: Decomposition) -> None:
    total, step = result.n_components, 1
    if total > 1:
        step = choose_number("Step: components removed", "moment_step", 1, 1, total, st.slider)
    component = result.steps[step - 1]
    rows = chosen_rows("moment_selection", analysed_sample(result))
    chart(plots.parts_figure(result, step, rows), "moment_parts")
    offer_parts(result, step, "moment_method")

    left, right = st.columns(2, gap="large")
    with left:
        st.markdown(f"#### Component {step}: {component.kind}")
        chart(plots.shape_figure(result, step - 1), "moment_shape")
        caption(f"How it moves a {view.data.noun}. {describe_drivers(component)}")
    with right:
        st.markdown("#### Scores")
        selecting = choosing("moment_selection", "change the selection")
        clickable(plots.scores_figure(result, step - 1), "moments", rows, _rows_of, selecting)
        caption(f"Drag a box around points to light up their {view.data.noun}s above.")

    st.markdown("#### Step by step")
    st.dataframe(steps_table(result), hide_index=True)
    chart(plots.steps_figure(result), "moment_steps")
    with st.expander(f"The filter that measures component {step}"):
        show_projection(view, component, "component")


def show_moment_method(view: View) -> None:
    result = view.run("Removing components", gc.decompose)
    finding(result.summary())
    caption(
        "This is the paper's method. It sets no outlier aside, so one can be a whole component."
    )
    if result.steps:
        _show_steps(view, result)
