"""On Explore: takes a second file, and checks its observations against the sample."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.data.selection import row_names
from gofcore.io.reading.sources import content_of
from gofcore.plots.screening import against_reference_figure
from gofcore.report.tables import screening_csv
from gofcore.screening.files import read_like
from gofcore.screening.result import (
    KINDS,
    oddest_first,
    outliers_as_prepared,
    pvalue_text,
    samples_of,
)
from gofcore.wording.screening import Screened
from gofcore.workspace import changes
from gofcore.workspace.analysis import NewFile
from gofcore.workspace.workspace import Workspace
from pages.shared import state
from pages.shared.controls import button, changing, wired
from pages.shared.frame import View
from pages.shared.progress import run
from pages.shared.sources import taken_files
from pages.shared.text import caption, cautions, chart, explained_errors, finding, plain
from pages.shared.tour import pick_by_eye
from pages.shared.widgets import choose_one, choose_whether, download

_PLACE, _BY_FDR, _MOST_OFFERED = "new_data", "false_discovery_rate", 500


def _open(workspace: Workspace, files: list[Any]) -> None:
    if files:
        (content, name), now = content_of(files), workspace.now
        file = NewFile(name, content)
        read_like(file, now.analysis.origin, now.log, now.raw, now.analysis.preparation)
        workspace.change(f"check {name}", changes.with_new_data, file)


def offer_new_data() -> None:
    new = state.loaded().analysis.new_data
    # Under a new key it closes, and no longer covers the answer.
    with st.popover("Check new data", width="stretch", key=f"new-{state.workspace().revision}"):
        st.file_uploader(
            "Which observations in a second file are unlike this sample?",
            accept_multiple_files=True,
            **wired("new_upload", [], _open, place=_PLACE, read=taken_files),
        )
        caption("Give them as they were measured. They are read and prepared as this sample was.")
    if new:
        button(
            "Remove the new data",
            changing("remove the new data", changes.with_new_data, None),
        )


def checked(view: View) -> gc.Screening | None:
    """The check, under its headline; None without new data, or after an error."""
    now = state.loaded()
    state.show_messages(_PLACE)
    if file := now.analysis.new_data:
        with explained_errors():
            steps, rate = now.analysis.preparation, "fdr" if state.choice(_BY_FDR) else "level"
            new = run(
                "Reading the new data",
                read_like,
                file,
                now.analysis.origin,
                now.log,
                now.raw,
                steps,
            )
            options = {"steps": steps, rate: view.level}
            result = run("Checking the new data", gc.screen, new, now.raw, **options)
            finding(result.headline)
            st.markdown(plain(result.remarks))
            return result
    return None


def _show_flagged(result: gc.Screening) -> None:
    names, order = row_names(samples_of(result)[0]), oddest_first(result)
    if flagged := oddest_first(result, result.flagged):
        rows = [
            {
                "Flagged": names[row],
                "p-value": pvalue_text(result, row).removeprefix("p ").removeprefix("= "),
                "Kind": KINDS[result.kinds[row]],
                "How": result.descriptions[row],
            }
            for row in flagged
        ]
        st.dataframe(pd.DataFrame(rows), hide_index=True, height=min(213, 38 + 35 * len(rows)))
    offered = {row: names[row] for row in order[:_MOST_OFFERED]}
    row = choose_one("Compare with the reference", "new_row", offered, width=300)
    left, right = st.columns(2) if result.outside_ratios.any() else (st.container(), None)
    with left:
        chart(against_reference_figure(result, row), "new_row")
    if right:
        with right:
            chart(against_reference_figure(result, row, residuals=True), "new_residual")
            caption("What the reference's principal components leave. A new pattern shows here.")


def show_check(view: View, result: gc.Screening) -> None:
    noun, terms, new = view.data.noun, view.settings.adjust, samples_of(result)[0]
    chart(plots.control_chart(result), "control")
    caption(
        f"“Extreme” is a {noun} that varies as the reference does, but farther (Hotelling's T²). "
        "A “new pattern” is one that the reference's principal components cannot make (Q). The "
        "limit comes from the reference itself, and does not assume that it is Gaussian."
    )
    notes = [*result.notes, *([Screened.NOT_ADJUSTED(terms=terms)] if terms else [])]
    notes += [Screened.NOT_IN_THE_TOUR(noun=noun)] if terms or view.settings.directions else []
    caption(" ".join([f"{new.name}: {new}.", *notes]))
    cautions(result.warnings)
    with st.container(horizontal=True, vertical_alignment="center"):
        download("Download the check", partial(screening_csv, result), "new_data_check.csv")
        if far := outliers_as_prepared(result):
            button(
                "Drop those far out",
                partial(pick_by_eye, "drop", "drop those far out", far),
                _PLACE,
            )
        choose_whether(f"Keep false alarms to {100 * view.level:g}% of the flags (FDR)", _BY_FDR)
    with st.expander("Look at them one by one"):
        _show_flagged(result)
