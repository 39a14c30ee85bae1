"""The Test page: the verdict and the evidence behind it."""

from functools import partial

import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.analysis.account import account, despite_the_verdict, outliers_and_groups
from gofcore.plots.findings import OF_DISTANCES, finding_figure, weekly_figure
from gofcore.plots.samples import lines_figure
from gofcore.pursuit.evidence import STATISTIC_NAMES
from gofcore.pursuit.verdict import context_of
from gofcore.pursuit.verdict_statistics import OVERALL
from gofcore.report.describe import evidence_table, paper_table
from gofcore.report.tables import columns_csv, rows_csv
from gofcore.scores.calendar_patterns import WeeklyPattern
from pages.shared.controls import button, setting
from pages.shared.frame import close_page, link, open_page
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

SHOWN_ON = {"Outliers and groups": "Explore", "Components": "Decomposition", "Cause": "Why"}

view = open_page("Test")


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
    st.markdown(f"#### How much rests on a few {view.data.noun}s?")
    left, right = st.columns([3, 2], gap="large")
    with left:
        draw = lines_figure if view.data.matrix.shape[1] > 2 else plots.data_figure
        chart(draw(view.data, rows), "outliers")
        caption("The outliers are marked." if rows else "There are no outliers.")
    with right:
        rerun_without(rows)


def show_account() -> None:
    show_outliers()
    st.markdown("#### The whole account")
    found = view.run("Searching for components", gc.discover)
    why = view.run("Trying remedies", gc.explain)
    for title, line in account(verdict, found, why, view.level).items():
        left, right = st.columns([6, 1], vertical_alignment="center")
        left.markdown(f"**{title}.** {plain(line)}")
        if page := SHOWN_ON.get(title):
            with right:
                link(page, f":primary[**{page} →**]")


def show_comparison() -> None:
    paper = view.run("Running the paper's test", gc.pursuit_test)
    with st.expander(f"For comparison only: the paper's test gives {paper.pvalue_text}"):
        st.write(
            "Kolkiewicz, Rice and Xie look at skewness and kurtosis at this one k, and miss "
            "clusters. Use it to compare with their results; otherwise quote the verdict."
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
    caption("The weighted average that differs most between the days of the week.")
    terms = tuple(dict.fromkeys([*view.settings.adjust, pattern.factor]))
    button(f"Allow for {pattern.factor}", setting(f"allow for {pattern.factor}", adjust=terms))


def show_strongest() -> None:
    found, (figure, said) = verdict.strongest, finding_figure(verdict, view.tested())
    if verdict.pvalue > view.level:
        said = "The least Gaussian view that the search found. Chance alone makes views like this."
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
            show(view, found, "finding")


def show_all_evidence() -> None:
    st.markdown("#### All the evidence")
    left, right = st.columns(2, gap="large")
    with left:
        chart(plots.evidence_figure(verdict, view.level), "evidence")
        caption(
            "The verdict above is the p-value to quote. It allows for all these separate "
            "looks, so it is never below the smallest of them. “Clusters” is the lowest kurtosis, "
            "which sees only clusters of like size; “Two groups” is the best split of any size. "
            "“Overall” marks Mardia's statistics, which add up all directions."
        )
    with right:
        by_name = {"The strongest": verdict.strongest} | {
            each.name: each for each in verdict.evidence
        }
        label = "Look closer (the strongest comes first)"
        shown = by_name[choose_one(label, "closer", [*by_name])]
        statistic = STATISTIC_NAMES[shown.kind]
        chart(plots.null_figure(shown.null_distribution, shown.statistic, statistic), "null")
    with st.container():
        if shown is not verdict.strongest:
            st.markdown(f"#### The least Gaussian direction: {shown.name.lower()}")
            if shown.kind in OVERALL:
                caption("Mardia's statistics have no direction; this is the search's at that k.")
            show_projection(view, shown, "evidence")
    with st.expander("All the evidence in numbers"):
        rows = evidence_table(verdict)
        st.dataframe(rows, hide_index=True)
    with st.container(horizontal=True):
        download(
            "Download the evidence", partial(rows_csv, rows), "evidence.csv", disabled=not final
        )
        scores = partial(columns_csv, view.tested(), {shown.name: shown.scores})
        download("Download the scores on show", scores, "evidence_scores.csv", disabled=not final)


with explained_errors():
    verdict, final = show_verdict(view)
    masked = st.empty()
    weekly = context_of(verdict).weekly
    with st.container():
        if verdict.pvalue <= view.level or not weekly:
            show_strongest()
    with st.container():
        if weekly:
            show_weekly_pattern(weekly)
    show_all_evidence()
    with st.container(), explained_errors():
        if final:
            show_groups(view)
    comparison = st.container()
    if final:
        show_account()
        with comparison:
            show_comparison()
close_page(view)
