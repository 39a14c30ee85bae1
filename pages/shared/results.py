"""Blocks that several pages show."""

from functools import partial

import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.base.results import PvalueResult, Result, order_is_known, turns_on_order
from gofcore.io.writing import full_csv
from gofcore.plots.samples import directions_figure
from gofcore.pursuit.groupwise import grouping_factor
from gofcore.pursuit.verdict import Verdict
from gofcore.report.describe import describe_method, describe_null, describe_run, groups_table
from gofcore.report.tables import parts_at
from gofcore.scores.projection import Projection
from gofcore.wording.cautions import Caution, needs_attention
from gofcore.wording.phrases import counted, sentences
from gofcore.wording.reading import ReadDoubt
from pages.shared.controls import button, setting
from pages.shared.frame import View
from pages.shared.text import caption, cautions, chart, finding, plain, table
from pages.shared.widgets import download


def show_finding(sentence: str, result: Result, final: bool, about: str = "") -> None:
    finding(sentence if final else f"So far: {sentence}")
    show_context(result, about)


def show_context(result: Result, about: str = "", has_pvalue: bool = True) -> None:
    """What goes under a finding: its settings, its warnings, and the method folded away."""
    urgent = [each for each in result.warnings if needs_attention(each, has_pvalue)]
    others = [each for each in result.warnings if each not in urgent]
    caption(
        " · ".join(filter(None, [about, describe_run(result)])),
        help_text=sentences(describe_method(result), *others),
    )
    caption(describe_null(result) if has_pvalue else "")
    cautions(urgent)
    of_reading = any(doubt.among(urgent) for doubt in ReadDoubt)
    caption("The options for reading a file are on the Data page." if of_reading else "")


def show_verdict(view: View) -> tuple[Verdict, bool]:
    """The verdict so far, and whether it is final."""
    result, final = view.best_so_far("Simulating Gaussian samples", gc.gaussianity_test)
    show_finding(result.headline(view.level), result, final)
    with st.container():
        if final:
            ask_about_order(view, result)
    return result, final


def ask_about_order(view: View, result: PvalueResult) -> None:
    """If the conclusion turns on the order of the rows, and nothing says what that order means."""
    if view.settings.dependence == "none":
        caption("The rows are taken as independent. “Expert settings” can change that.")
    if order_is_known(result) or not turns_on_order(result, view.level):
        return
    with st.container(border=True):
        st.markdown(
            "**Are the rows in time order?** Neighbouring rows are alike. In a time series that "
            "is usual, and can mimic clusters; in a sorted file it counts as evidence."
        )
        with st.container(horizontal=True):
            for answer, null in (
                ("Yes, in time order", "serial"),
                ("No, the order means nothing", "none"),
            ):
                button(answer, setting("answer about the order of the rows", dependence=null))


def show_groups(view: View) -> None:
    """Adjusting for groups also assumes that they share one covariance; this does not."""
    if by := grouping_factor(view.data, view.settings.adjust):
        st.markdown(f"#### Within each group of {plain(by)}")
        result = view.run("Testing each group", gc.groupwise_test, by=by)
        st.markdown(plain(result.summary(view.level)))
        table(groups_table(result))
        caption(
            "The test above also requires that the groups share one covariance. If only it "
            f"finds evidence, they may differ in spread. {' '.join(result.notes)}"
        )
        cautions(each for each in result.warnings if Caution.GROUP_NOT_TESTED.among([each]))


def show_projection(view: View, projection: Projection, key: str) -> None:
    """A direction, and how the data look along it."""
    left, middle, right = st.columns(3)
    with left:
        show_direction(view, projection, key)
    with middle:
        chart(plots.histogram_figure(projection.scores), f"{key}_histogram")
        caption(
            f"The scores have skewness {projection.skewness:z.2f} and excess kurtosis "
            f"{projection.excess_kurtosis:z.2f}."
        )
    with right:
        show_normal_plot(view, projection, key)


def show_direction(view: View, projection: Projection, key: str) -> None:
    data = view.tested()
    chart(directions_figure(data, {"Direction": projection.direction}), f"{key}_direction")
    caption(f"The weights that turn each {data.noun} into one number, the weighted sum.")


def show_normal_plot(view: View, projection: Projection, key: str) -> None:
    chart(plots.qq_figure(projection.scores, view.tested().labels), f"{key}_qq")
    caption("Normal Q–Q plot. The test picks the least Gaussian sum, so a slight bend is usual.")


def say_if_drawn(view: View) -> None:
    """Under a picture of what was tested, which for curves at their own times is not the data."""
    said = "The lines are draws from each curve's model. Explore has the points that were seen."
    caption(said if view.data.at_own_times else "")


def offer_parts(result: gc.Discovery | gc.Decomposition, count: int, prefix: str) -> None:
    """The two parts in the picture above."""
    these = counted(count, "component")
    files = {f"Download the {these} taken out": "taken_out", "Download the rest": "rest"}
    with st.container(horizontal=True):
        for number, (label, name) in enumerate(files.items()):
            make = partial(_part_csv, result, count, number)
            download(label, make, f"{prefix}_{name}_at_step_{count}.csv")


def _part_csv(result: gc.Discovery | gc.Decomposition, count: int, number: int) -> str:
    return full_csv(parts_at(result, count)[number])
