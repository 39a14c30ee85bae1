"""The More tests page: all tests of Gaussianity side by side, then the fit to other models."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

import gofcore as gc
from gofcore.analysis.catalogue import GAUSSIANITY, compare
from gofcore.data.preparation import apply_steps
from gofcore.report.describe import describe_agreement
from gofcore.report.tables import rows_csv
from pages.shared.frame import open_page, settle_dimension
from pages.shared.models import FOR_ANY_CURVES, MODELS, drawn_seed
from pages.shared.progress import run
from pages.shared.text import caption, cautions, explained_errors, finding, table
from pages.shared.widgets import choose_one, download

view = open_page("More tests")
headline, listing, waiting = st.empty(), st.empty(), st.container()


def own_options(name: str) -> dict[str, Any]:
    """Those that make it the same test as elsewhere on the pages."""
    if name == "divergence":
        chosen = view.settings.keywords(gc.divergence_pursuit)
        return view.same_k | {x: chosen[x] for x in ("divergence", "gamma", "trim") if x in chosen}
    return {"rng": drawn_seed()} if name == "random_projection" else {}


answers, shared = [], view.settings.keywords(gc.gaussianity_test)
with waiting:
    with suppress(gc.InputError):  # the table will say why
        first, final = view.best_so_far("Simulating Gaussian samples", gc.gaussianity_test)
        if not final:
            with headline:
                finding(f"So far: {first.headline(view.level)}")
    for name, entry in GAUSSIANITY.items():
        options = shared | own_options(name)
        answers.append(run(entry.title, compare, name, view.data, view.level, **options))
        with listing:
            table([each.row() for each in answers])
        with headline:
            said = describe_agreement((each.evidence for each in answers), view.level)
            finding(f"So far: {said}" if len(answers) < len(GAUSSIANITY) else said)
rows = [each.row() for each in answers]
caption(
    "The tests look for different things, so they need not agree. Picking the smallest p-value "
    "overstates the evidence: quote the verdict."
)
download("Download the table", partial(rows_csv, rows), "tests.csv")
with suppress(gc.InputError):  # the table has said why
    verdict = view.run("Checking the data", gc.gaussianity_test)
    caption(" ".join(verdict.notes))
    cautions(verdict.warnings)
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
