"""The Test page: the verdict, the evidence behind it, and the check of the user's model."""

from functools import partial

import numpy as np
import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.analysis.account import account, despite_the_verdict, outliers_and_groups
from gofcore.plots.findings import OF_DISTANCES, as_drawn, finding_figure, weekly_figure
from gofcore.plots.samples import lines_figure
from gofcore.pursuit.evidence import STATISTIC_NAMES
from gofcore.pursuit.verdict import context_of
from gofcore.pursuit.verdict_statistics import OVERALL
from gofcore.report.describe import evidence_table, paper_table
from gofcore.report.tables import columns_csv, rows_csv
from gofcore.scores.calendar_patterns import WeeklyPattern
from gofcore.scores.space import residuals_of, space_of
from pages.shared import state
from pages.shared.controls import button, setting
from pages.shared.frame import close_page, link, open_page
from pages.shared.model_check import offer_subject, show_model_check, suggest_subject
from pages.shared.progress import run
from pages.shared.results import (
    show_direction,
    show_groups,
    show_normal_plot,
    show_projection,
    show_verdict,
)
from pages.shared.text import caption, cautions, chart, explained_errors, plain
from pages.shared.widgets import choose_one, choose_rows, download

SHOWN_ON = {"Outliers and groups": "Explore", "Cause": "Why"}

view = open_page("Test")
caption(state.loaded().what_is_tested)


def rerun_without(first: list[int]) -> None:
    if left_out := choose_rows("Test again without", "test_without", view.data, first):
        with explained_errors():
            again = view.run("Testing the rest", gc.gaussianity_test, exclude_rows=left_out)
            st.info(plain(again.headline(view.level)))
            cautions(each for each in again.warnings if each not in verdict.warnings)


def show_outliers() -> None:
    options = view.settings.keywords(gc.discover)
    first = run("Looking for outliers", outliers_and_groups, view.data, **options)
    if remark := despite_the_verdict(verdict, first, view.level):
        masked.warning(plain(remark))
    rows = [each.row for each in first.outlier_details]
    st.markdown(f"#### Does the result depend on a few {view.data.noun}s?")
    left, right = st.columns([3, 2], gap="large")
    with left:
        shown, marked = view.data, rows
        if view.settings.adjust:
            model = view.data, view.settings.score_options
            shown = run("Fitting the model", residuals_of, *model)
            marked = np.flatnonzero(np.isin(space_of(*model).rows, rows)).tolist()
        draw = lines_figure if shown.matrix.shape[1] > 2 else plots.data_figure
        chart(draw(shown, marked), "outliers")
        which = "The residuals, which are what was tested. " if view.settings.adjust else ""
        caption(which + ("The outliers are marked." if rows else "There are no outliers."))
    with right:
        rerun_without(rows)


def show_account() -> None:
    show_outliers()
    st.markdown("#### What the other pages find")
    caption("The headline above names the clearest symptom. Its cause may be something else.")
    found = view.run("Checking the outliers and groups", gc.discover)
    why = view.run("Trying remedies", gc.explain)
    lines = account(verdict, found, why, view.level)
    for title, page in SHOWN_ON.items():
        left, right = st.columns([6, 1], vertical_alignment="center")
        left.markdown(f"**{title}.** {plain(lines[title])}")
        with right:
            link(page, f":primary[**{page} →**]")


def show_comparison() -> None:
    paper = view.run("Running the paper's test", gc.pursuit_test)
    with st.expander(
        f"For comparison only: Kolkiewicz, Rice and Xie's test gives {paper.pvalue_text}"
    ):
        st.write(
            "Kolkiewicz, Rice and Xie (2021) look at skewness and kurtosis at this one k, and miss "
            "clusters. Use it to compare with their results; otherwise quote the p-value above."
        )
        st.dataframe(paper_table(paper), hide_index=True)
        caption(
            f"Their formula 1 − F(S)·F(K) gives {paper.paper_formula:.3f}; it is not a p-value."
        )
        parts = {"Squared skewness S": paper.skewness, "Absolute kurtosis K": paper.kurtosis}
        for title, part in parts.items():
            chart(plots.null_figure(part.null_distribution, part.statistic, title), title)
            show_projection(view, part, title)


def show_weekly_pattern(pattern: WeeklyPattern) -> None:
    chart(weekly_figure(pattern, view.tested()), "weekly")
    caption("The weighted sum that differs most between the days of the week.")
    terms = tuple(dict.fromkeys([*view.settings.adjust, pattern.factor]))
    button(f"Allow for {pattern.factor}", setting(f"allow for {pattern.factor}", adjust=terms))


def show_strongest() -> None:
    found, (figure, said) = verdict.strongest, finding_figure(verdict, view.tested())
    if verdict.pvalue > view.level:
        said = "The least Gaussian view that the test found. Gaussian samples look like this too."
    beside = (
        [show_normal_plot] if context_of(verdict).column else [show_normal_plot, show_direction]
    )
    beside = [] if found.kind in OF_DISTANCES else beside
    picture, *others = st.columns([4, *[3] * len(beside)])
    with picture:
        chart(figure, "finding")
        caption(said)
    for column, show in zip(others, beside, strict=True):
        with column:
            show(view, as_drawn(verdict), "finding")


def show_all_evidence() -> None:
    left, right = st.columns(2, gap="large")
    with left:
        chart(plots.evidence_figure(verdict, view.level), "evidence")
        caption(
            "Each marker is one test, in the first k dimensions. Quote the p-value at the top: it "
            "is adjusted for making them all. “Clusters” tests for low kurtosis, “Two groups” for "
            "the best split in two, and “Single component” is the Jarque–Bera test of each "
            "principal component. “Overall” marks Mardia's tests. Columns, or points along the "
            "curves, get Shapiro–Wilk tests. In a time series, “Shocks” tests the changes from one "
            "time to the next."
        )
    with right:
        by_name = {"The strongest": verdict.strongest} | {
            each.name: each for each in verdict.evidence
        }
        label = "Look closer (the strongest comes first)"
        shown = by_name[choose_one(label, "closer", [*by_name])]
        statistic = STATISTIC_NAMES[shown.kind]
        chart(plots.null_figure(shown.null_distribution, shown.statistic, statistic), "null")
        caption("The statistic in simulated Gaussian samples, and in your data.")
    with st.container():
        if shown is not verdict.strongest:
            st.markdown(f"#### The least Gaussian direction: {shown.name.lower()}")
            if shown.kind in OVERALL:
                caption("Mardia's statistics have no direction; this is the search's at that k.")
            show_projection(view, shown, "evidence")
    rows = evidence_table(verdict)
    st.dataframe(rows, hide_index=True)
    with st.container(horizontal=True):
        download(
            "Download the evidence", partial(rows_csv, rows), "evidence.csv", disabled=not final
        )
        scores = partial(columns_csv, view.tested(), {shown.name: shown.scores})
        download("Download the scores on show", scores, "evidence_scores.csv", disabled=not final)


with st.container():
    offer_subject(view)
if view.settings.subject:
    with explained_errors():
        show_model_check(view)
    st.stop()

with explained_errors():
    verdict, final = show_verdict(view)
    with st.container():
        suggest_subject(verdict)
        masked = st.empty()
    weekly = context_of(verdict).weekly
    with st.container():
        if verdict.pvalue <= view.level or not weekly:
            show_strongest()
    with st.container():
        if weekly:
            show_weekly_pattern(weekly)
    others = st.container()
    with st.expander("The separate tests behind the p-value"):
        show_all_evidence()
    if final:
        with others:
            with st.container(), explained_errors():
                if view.settings.adjust:
                    show_model_check(view, verdict.warnings)
            with explained_errors():
                show_groups(view)
            show_account()
        show_comparison()
close_page(view)
