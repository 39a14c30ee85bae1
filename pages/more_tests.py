"""The More tests page: all tests of Gaussianity side by side, then the fit to other models."""

from contextlib import suppress

import streamlit as st

import gofcore as gc
from gofcore.analysis.catalogue import GAUSSIANITY, side_by_side_row
from gofcore.report.describe import describe_agreement
from pages.shared import state
from pages.shared.frame import open_page
from pages.shared.models import MODELS, drawn_seed
from pages.shared.progress import run
from pages.shared.text import caption, cautions, explained_errors, finding, table

view = open_page("More tests")
headline, listing, waiting = st.empty(), st.empty(), st.container()

rows = []
with waiting:
    for name, entry in GAUSSIANITY.items():
        options = view.options | ({"rng": drawn_seed()} if name == "random_projection" else {})
        rows.append(run(entry.title, side_by_side_row, name, view.data, view.level, **options))
        with listing:
            table(rows)
with headline:
    finding(describe_agreement(rows, view.level))
caption(
    "The tests look for different things, so they need not agree. Picking the smallest p-value "
    "overstates the evidence: quote the verdict."
)
with suppress(gc.InputError):  # the table has said why
    cautions(run("Checking the data", gc.gaussianity_test, view.data, **view.options).warnings)

st.markdown("#### A closer look at one model")
model = st.selectbox("Model", MODELS, **state.kept("model", next(iter(MODELS)), MODELS))
with explained_errors():
    MODELS[model](view)
