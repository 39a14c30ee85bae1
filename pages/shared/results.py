"""Blocks that several pages show."""

import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.base.results import Result
from gofcore.plots.samples import directions_figure
from gofcore.pursuit.groupwise import grouping_factor
from gofcore.pursuit.verdict import Verdict
from gofcore.report.describe import describe_null, describe_run, groups_table
from gofcore.scores.projection import Projection
from pages.shared.frame import View
from pages.shared.progress import is_remembered, wait_for
from pages.shared.text import caption, cautions, chart, finding, plain, table

_LARGE_SAMPLE = 2000
_EARLY_LOOKS = (39, 99, 199, 499)


def show_context(result: Result, about: str = "") -> None:
    """What goes under a finding: its settings, what its null allows for, and its warnings."""
    caption(" · ".join(filter(None, [about, describe_run(result)])))
    caption(wait_for("Testing under independence", describe_null, result))
    cautions(result.warnings)


def show_verdict(view: View) -> Verdict:
    """A large sample gets a rough p-value first. Each later look extends the same simulation."""
    options, looks = view.settings.keywords(gc.gaussianity_test), []
    known = is_remembered(gc.gaussianity_test, view.data, **options)
    if len(view.data) > _LARGE_SAMPLE and not known:
        looks = [count for count in _EARLY_LOOKS if 1 / view.level < count < view.settings.n_null]
    headline, details, waiting = st.empty(), st.empty(), st.empty()
    for count in looks:
        with waiting:
            early = view.run("Simulating Gaussian samples", gc.gaussianity_test, n_null=count)
        with headline:
            finding(f"So far: {early.summary(view.level)}")
        with details:
            caption(describe_run(early))
    with waiting:
        result = view.run("Simulating Gaussian samples", gc.gaussianity_test)
    with headline:
        finding(result.summary(view.level))
    with details.container():
        show_context(result)
    return result


def show_groups(view: View) -> None:
    """Adjusting for groups also assumes that they share one covariance; this does not."""
    if by := grouping_factor(view.data, view.settings.adjust):
        st.markdown(f"#### Within each group of {plain(by)}")
        result = view.run("Testing each group", gc.groupwise_test, by=by)
        st.markdown(plain(result.summary(view.level)))
        table(groups_table(result))
        caption(
            "The verdict above also requires that the groups share one covariance. If only it "
            f"finds evidence, they may differ in spread. {' '.join(result.notes)}"
        )
        cautions(each for each in result.warnings if "was not tested" in each)


def show_projection(view: View, projection: Projection, key: str) -> None:
    """A direction, and how the data look along it."""
    data = view.tested()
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
