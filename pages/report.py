"""The Report page: take the analysis with you."""

from functools import partial

import streamlit as st

from gofcore import plots
from gofcore.report.contents import Report, calls
from gofcore.report.files import bundle, exports
from gofcore.report.tables import components_on_show
from gofcore.wording.phrases import counted
from gofcore.workspace.address import spelled_out
from pages.shared import state
from pages.shared.frame import close_page, open_page
from pages.shared.progress import refine, run
from pages.shared.results import show_verdict
from pages.shared.text import caption, cautions, chart, explained_errors, plain
from pages.shared.widgets import download, offer_all

FILES = {
    "explore.html": "The tour (HTML)",
    "results.json": "Results (JSON)",
    "repeat.py": "Python script",
    "prepared_data.csv": "The prepared data",
    "discovery.csv": "Outlyingness, groups and scores",
    "outliers.csv": "Outliers",
    "group_means.csv": "Group means",
    "pvalues_by_k.csv": "p-values by k",
}
OF_DECOMPOSITION = {
    "decomposition_taken_out.csv": "What is taken out",
    "decomposition_rest.csv": "The rest",
    "shapes.csv": "Shapes",
}
OF_MOMENT_METHOD = {
    "gaussian_part.csv": "Moment method: Gaussian part",
    "non_gaussian_part.csv": "Moment method: non-Gaussian part",
    "scores.csv": "Moment scores",
    "directions.csv": "Moment directions",
}

view = open_page("Report")
body = st.container()
with st.expander("How to split"):
    offer_all("decomposition", view.settings, view.k)


def offer_files(about: str, titles: dict[str, str]) -> None:
    caption(about)
    with st.container(horizontal=True):
        for name, title in titles.items():
            download(title, files[name], name)


with body, explained_errors():
    now = state.loaded()
    if not show_verdict(view)[1]:
        refine()
    listed = calls(now.data, view.settings).items()
    results = {
        name: run("Running the analysis", call.function, now.data, **call.keywords)
        for name, call in listed
    }
    report = Report(now.analysis, view.settings, now.data, **results)
    cautions(each for each in report.warnings if each not in report.verdict.warnings)

    files = exports(report)
    left, right = st.columns([3, 2], gap="large")
    with left:
        chart(plots.evidence_figure(report.verdict, view.level), "evidence")
        if report.model:
            st.markdown(f"**The model.** {plain(report.model.headline)}")
        for title, line in list(report.account.items())[1:]:
            st.markdown(f"**{title}.** {plain(line)}")
    with right:
        download("Download the report", files["report.html"], "report.html", type="primary")
        caption("One offline HTML file: finding, figures, warnings, settings and methods.")
        download("Everything as a zip", partial(bundle, report), "gofcore.zip")
        offer_files(
            "Upload the zip later to come back to this analysis. Or take one file at a time:", FILES
        )
        count = counted(components_on_show(now.analysis, report.on_show), "component")
        offer_files(f"As on the Decomposition page, with {count} taken out:", OF_DECOMPOSITION)
        if not view.settings.directions:
            offer_files(
                "From the paper's moment method, which finds other components, with all "
                f"{report.decomposition.n_components} taken out:",
                OF_MOMENT_METHOD,
            )
        if spelled_out(now.analysis):
            caption("The address in your browser restores this view: bookmark it or send it.")
    st.markdown("#### The script that repeats this run")
    st.code(files["repeat.py"](), wrap_lines=True)

close_page(view)
