"""The More tests page: the classical tests, all others side by side, and other models."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

import gofcore as gc
from gofcore.analysis.catalogue import GAUSSIANITY, compare
from gofcore.data.preparation import apply_steps
from gofcore.report.describe import describe_mardia, normality_rows
from gofcore.report.tables import rows_csv
from gofcore.wording.cautions import needs_attention
from gofcore.wording.phrases import counted
from pages.shared.frame import open_page, settle_dimension
from pages.shared.models import FOR_ANY_CURVES, MODELS, drawn_seed
from pages.shared.progress import run
from pages.shared.text import caption, cautions, explained_errors, finding, table
from pages.shared.widgets import choose_one, download

view = open_page("More tests")
with st.container(), explained_errors():
    classical = view.run("Running the classical tests", gc.normality_table)
    used = classical.attrs["settings"]
    finding(describe_mardia(classical, view.level))
    st.dataframe(normality_rows(classical, as_text=True), hide_index=True)
    whole = used["basis"] == "columns"
    caption(
        f"The first three test {'all' if whole else 'the first'} "
        f"{counted(used['k'], 'column' if whole else 'score')} together, and their skewness and "
        "kurtosis are Mardia's b₁ and b₂. The usual p is what other software prints. It is only "
        "right for many independent rows, so the headline has the simulated one. The other rows "
        "give excess kurtosis, and are not adjusted for their number. "
        + " ".join(classical.attrs["notes"])
    )
    cautions(filter(needs_attention, classical.attrs["warnings"]))
    make = partial(rows_csv, normality_rows(classical, as_text=False))
    download("Download this table", make, "normality_table.csv")

st.markdown("#### All our tests, on the sidebar's k dimensions")
listing, waiting = st.empty(), st.container()


def own_options(name: str) -> dict[str, Any]:
    """Those that make it the same test as elsewhere on the pages."""
    if name == "divergence":
        chosen = view.settings.keywords(gc.divergence_pursuit)
        return view.same_k | {x: chosen[x] for x in ("divergence", "gamma", "trim") if x in chosen}
    return {"rng": drawn_seed()} if name == "random_projection" else {}


answers, shared = [], view.settings.keywords(gc.gaussianity_test)
with waiting:
    for name, entry in GAUSSIANITY.items():
        options = shared | own_options(name)
        answers.append(run(entry.title, compare, name, view.data, view.level, **options))
        with listing:
            table([each.row() for each in answers])
rows = [each.row() for each in answers]
caption(
    "The tests look for different things, so they need not agree. Picking the smallest p-value "
    "overstates the evidence: quote the verdict."
)
download("Download the table", partial(rows_csv, rows), "tests.csv")
settle_dimension(view)

st.markdown("#### A closer look at one model")
# Curves at their own times open on a test that does not need them whole.
models = sorted(MODELS, key=lambda each: view.data.is_scattered and each not in FOR_ANY_CURVES)
model = choose_one("Model", "model", models)
with explained_errors():
    if view.data.has_variables and model not in FOR_ANY_CURVES:
        label = "This test is defined for one variable. Take"
        name = choose_one(label, "model_variable", view.data.axis.units)
        picking = {"step": "pick_variables", "names": [name]}
        view = replace(view, data=run("Picking", apply_steps, view.data, picking))
    MODELS[model](view)
