"""Blocks that several pages show."""

import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.data.containers import Data
from gofcore.data.projection import Projection
from gofcore.describe import describe_run
from gofcore.plots.samples import directions_figure
from gofcore.pursuit.verdict import Verdict
from pages.shared.frame import View
from pages.shared.progress import run
from pages.shared.text import caption, cautions, chart, finding


def show_verdict(view: View) -> Verdict:
    result = run("Simulating Gaussian samples", gc.gaussianity_test, view.data, **view.options)
    finding(result.summary(view.level))
    caption(describe_run(result))
    cautions(result.warnings)
    return result


def show_projection(data: Data, projection: Projection, key: str) -> None:
    """A direction, and how the data look along it."""
    left, middle, right = st.columns(3)
    with left:
        chart(directions_figure(data, {"Direction": projection.direction}), f"{key}_direction")
        caption(f"The direction: each {data.noun} is weighted by this to give one score.")
    with middle:
        chart(plots.histogram_figure(projection.scores), f"{key}_histogram")
        caption(
            f"The scores have skewness {projection.skewness:.2f} and excess kurtosis "
            f"{projection.excess_kurtosis:.2f}."
        )
    with right:
        chart(plots.qq_figure(projection.scores, data.labels), f"{key}_qq")
        caption("A search bends this line a little even for Gaussian data: trust the p-value.")
