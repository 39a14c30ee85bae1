"""The Test page: the verdict and the evidence behind it."""

import streamlit as st

from gofcore import plots
from gofcore.wording import format_pvalue
from pages.shared.frame import open_page
from pages.shared.results import show_projection, show_verdict
from pages.shared.text import chart, explained_errors

view = open_page("Test")
with explained_errors():
    result = show_verdict(view)
    parts = {"Squared skewness S": result.skewness, "Absolute kurtosis K": result.kurtosis}
    for tab, (name, part) in zip(st.tabs(list(parts)), parts.items(), strict=True):
        with tab:
            st.write(
                f"Largest value {part.statistic:.4g} ({part.scaled_statistic:.4g} on the paper's "
                f"scale), {format_pvalue(part.pvalue, result.pvalue_floor)}."
            )
            chart(plots.null_figure(part.null_distribution, part.statistic, name), name)
            show_projection(view.data, part, name)
