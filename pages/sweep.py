"""The p-value vs k page."""

import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.data.bases import BASES
from gofcore.pursuit.sweeping import SweepResult
from gofcore.report.describe import describe_run
from pages.shared.frame import close_page, open_page
from pages.shared.results import show_finding, show_projection
from pages.shared.text import caption, explained_errors
from pages.shared.widgets import selectable

view = open_page("p-value vs k")


def sweep_in(basis: str) -> SweepResult:
    return view.run(f"Testing every k ({BASES[basis]})", gc.sweep, basis=basis)


with explained_errors():
    result, final = view.best_so_far("Testing every k", gc.sweep)
    about = "The paper's skewness and kurtosis test at each k"
    show_finding(result.summary(view.level), result, final, about)

    others = []
    if isinstance(view.data, gc.Curves):
        choices = [basis for basis in BASES if basis != view.settings.basis]
        others = st.pills(
            "Compare with", choices, format_func=BASES.__getitem__, selection_mode="multi"
        )
    figure = plots.sweep_figure(result, *map(sweep_in, others), level=view.level)
    clicked = selectable(figure, "sweep", (view.data._digest, view.settings), "points")
    caption(
        "Lower is stronger evidence. If you looked at every k before choosing one, only points "
        "under the dotted line count. Click a point to see its direction; the sidebar "
        "sets the largest k."
    )

    k, basis = int(result.k[result.pvalues.argmin()]), view.settings.basis
    if clicked:
        k, basis = int(clicked[0]["x"]), clicked[0]["customdata"][0]
    basis = basis if basis in BASES else view.settings.basis
    same_null = result.settings["dependence"]
    test = view.run(
        "Finding the direction",
        gc.pursuit_test,
        k=k,
        basis=basis,
        dependence=same_null,
        n_null=result.n_null,
    )
    skewed = test.skewness.pvalue <= test.kurtosis.pvalue
    st.markdown(f"#### Direction of extreme {'skewness' if skewed else 'kurtosis'} at k = {k}")
    caption(describe_run(test))
    show_projection(view, test.skewness if skewed else test.kurtosis, "sweep")

    with st.expander("The numbers"):
        table = {
            "k": result.k,
            "p-value": result.pvalues,
            "Adjusted for all k": result.adjusted_pvalues,
            "Skewness": result.skewness_pvalues,
            "Kurtosis": result.kurtosis_pvalues,
        }
        st.dataframe(table, hide_index=True)

close_page(view)
