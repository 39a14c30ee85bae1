"""The Report page: take the analysis with you."""

import streamlit as st

from gofcore import plots
from gofcore.report.analysis import Analysis, calls
from gofcore.report.files import bundle, exports
from pages.shared import state
from pages.shared.frame import close_page, open_page
from pages.shared.progress import refine, run
from pages.shared.results import show_verdict
from pages.shared.text import caption, cautions, chart, explained_errors, plain
from pages.shared.widgets import offer_all

TITLES = {
    "explore.html": "The tour (HTML)",
    "results.json": "Results (JSON)",
    "discovery.csv": "Outlyingness, groups and scores",
    "outliers.csv": "Outliers",
    "group_means.csv": "Group means",
    "shapes.csv": "Shapes",
    "scores.csv": "Moment scores",
    "directions.csv": "Moment directions",
    "gaussian_part.csv": "Gaussian part",
    "non_gaussian_part.csv": "Non-Gaussian part",
    "pvalues_by_k.csv": "p-values by k",
    "repeat.py": "Python script",
}

view = open_page("Report")
body = st.container()
with st.expander("How to split"):
    offer_all("decomposition", view.k)

with body, explained_errors():
    now = state.loaded()
    if not show_verdict(view)[1]:
        refine()
    listed = calls(now.data, view.settings).items()
    results = {
        name: run("Running the analysis", call.function, now.data, **call.keywords)
        for name, call in listed
    }
    analysis = Analysis(now.origin, now.steps, view.settings, now.data, **results)
    cautions(each for each in analysis.warnings if each not in analysis.verdict.warnings)

    files = exports(analysis)
    left, right = st.columns([3, 2], gap="large")
    with left:
        chart(plots.evidence_figure(analysis.verdict, view.level), "evidence")
        for title, line in list(analysis.account.items())[1:]:
            st.markdown(f"**{title}.** {plain(line)}")
    with right:
        st.download_button(
            "Download the report",
            files["report.html"],
            "report.html",
            on_click="ignore",
            type="primary",
        )
        caption("One offline HTML file: finding, figures, warnings, settings and methods.")
        st.download_button(
            "Everything as a zip", lambda: bundle(analysis), "gofcore.zip", on_click="ignore"
        )
        caption("Upload the zip later to come back to this analysis. Or take one file at a time:")
        with st.container(horizontal=True):
            for name, title in TITLES.items():
                st.download_button(title, files[name], name, on_click="ignore")
        if st.query_params:
            caption("The address in your browser restores this view: bookmark it or send it.")
    st.markdown("#### The script that repeats this run")
    st.code(files["repeat.py"](), wrap_lines=True)

close_page(view)
