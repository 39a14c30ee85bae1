"""Blocks that several pages show."""

import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.data.containers import Data
from gofcore.plots.samples import directions_figure
from gofcore.pursuit.verdict import Verdict
from gofcore.report.describe import describe_run
from gofcore.scores.projection import Projection
from pages.shared.frame import View
from pages.shared.progress import is_remembered, run
from pages.shared.text import caption, cautions, chart, finding

_LARGE_SAMPLE = 2000
_EARLY_LOOKS = (39, 99, 199, 499)


def show_verdict(view: View) -> Verdict:
    """A large sample gets a rough p-value first. Each later look extends the same simulation."""
    looks = [view.n_null]
    known = is_remembered(gc.gaussianity_test, view.data, **view.options)
    if len(view.data) > _LARGE_SAMPLE and not known:
        looks[:0] = [count for count in _EARLY_LOOKS if 1 / view.level < count < view.n_null]
    headline, details, waiting = st.empty(), st.empty(), st.empty()
    for count in looks:
        with waiting:
            options = view.options | {"n_null": count}
            result = run("Simulating Gaussian samples", gc.gaussianity_test, view.data, **options)
        with headline:
            finding(("So far: " if count < view.n_null else "") + result.summary(view.level))
        with details:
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
            f"The scores have skewness {projection.skewness:z.2f} and excess kurtosis "
            f"{projection.excess_kurtosis:z.2f}."
        )
    with right:
        chart(plots.qq_figure(projection.scores, data.labels), f"{key}_qq")
        caption("A search bends this line a little even for Gaussian data: trust the p-value.")
