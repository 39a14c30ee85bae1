"""The More tests page's view of each model."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.analysis.catalogue import TESTS, one_variable, pvalues_over_seeds, variable_names
from gofcore.base.arrays import Array, digest
from gofcore.data.building import new_table
from gofcore.goodness.covariances import PROCESSES
from gofcore.goodness.edf import DISTANCES, FitResult
from gofcore.goodness.families import FAMILIES
from gofcore.plots.fits import local_power_figure, spread_figure
from gofcore.scores.projection import Projection
from pages.shared import state
from pages.shared.frame import View
from pages.shared.progress import run
from pages.shared.results import show_context
from pages.shared.text import caption, cautions, chart, plain
from pages.shared.widgets import choose_number, choose_one

_SEARCHES = ("A direction behind the verdict", "A component", "A φ-divergence direction")


def drawn_seed() -> int:
    """Fresh for each analysis, then kept: redrawing until a test rejects would void its p-value."""
    return int(digest(state.loaded().analysis.key)[:8], 16)


def _show(result: FitResult, view: View, more: str = "") -> Any:
    """The finding and the fit; returns the column beside the fit."""
    st.markdown(f"**{plain(result.summary(view.level))}** {plain(more)}")
    show_context(result, f"Seed {result.settings['rng']}")
    if view.settings.adjust and "adjust" not in result.settings:
        cautions(["This test cannot allow for groups or covariates; it sees the data as they are."])
    left, right = st.columns(2, gap="large")
    with left:
        chart(plots.fit_figure(result), "fit")
    return right


def _show_with_null(result: FitResult, view: View, more: str = "") -> None:
    with _show(result, view, more):
        null = plots.null_figure(result.null_distribution, result.statistic, "Statistic", "Model")
        chart(null, "null")


def _projections(name: str, view: View) -> None:
    with st.container(horizontal=True):
        options: dict[str, Any] = {
            "n_projections": choose_number("Projections", "projections", 40, 1, 500),
            "statistic": choose_one("Distance", "projection_distance", DISTANCES),
        }
    test = TESTS[name].function
    options |= view.settings.keywords(test)
    result = run("Projecting", test, view.data, rng=drawn_seed(), **options)
    with _show(result, view):
        pvalues = run("Trying other directions", pvalues_over_seeds, name, view.data, **options)
        chart(spread_figure(pvalues, view.level, "Other seeds, by p-value"), "seeds")
        caption("The result depends on the directions drawn. This shows by how much.")


def _process(view: View) -> None:
    with st.container(horizontal=True):
        options: dict[str, Any] = {
            "covariance": choose_one("Process", "process", PROCESSES),
            "mean": choose_number("Mean", "process_mean", 0.0, format="%g"),
            "variance": choose_number("Variance factor", "process_variance", 1.0, format="%g"),
        }
        if options["covariance"] == "ou":
            options["rate"] = choose_number("Rate of decay", "process_rate", 1.0, format="%g")
    caption("The mean and the variance must be known in advance, not taken from these data.")
    result = run(
        "Testing",
        gc.gaussian_process_test,
        view.data,
        n_null=view.settings.most_replicates,
        **options,
    )
    _show_with_null(result, view, result.limit_text())


def _uniformity(view: View) -> None:
    beta = choose_number("Weight exponent β", "beta", 0.0, -0.45, 10.0, step=0.25, width=220)
    _show_with_null(
        run(
            "Testing",
            gc.uniformity_test,
            view.data,
            beta=beta,
            n_null=view.settings.most_replicates,
        ),
        view,
    )


def _found_scores(search: str, view: View) -> Array:
    found: dict[str, Projection]
    if search == _SEARCHES[0]:
        verdict = view.run("Searching", gc.gaussianity_test)
        found = {each.name: each for each in (verdict.strongest, *verdict.evidence)}
    else:
        function = gc.decompose if search == _SEARCHES[1] else gc.divergence_pursuit
        result: Any = view.run("Searching", function)
        found = {f"Step {number}": step for number, step in enumerate(result.steps, 1)}
    if not found:
        raise gc.InputError("The decomposition found no component. Pick another variable.")
    return found[choose_one("Which", "family_direction", [*found])].scores


def _family(view: View) -> None:
    where = "" if view.data.is_table else f"Value at {view.data.axis.x_label} = "
    names = {where + name: name for name in variable_names(view.data)}
    with st.container(horizontal=True):
        variable = choose_one(
            "Variable", "family_variable", [*names, *_SEARCHES], len(names) // 2 if where else 0
        )
        family = choose_one("Family", "family", {x: x.capitalize() for x in FAMILIES})
        statistic = choose_one(
            "Distance", "family_distance", {x: DISTANCES[x] for x in ("cvm", "ks")}
        )
    if variable in names:
        x = one_variable(view.data, names[variable])
    else:
        caution = "This direction was chosen for looking non-Gaussian, so the p-value is too small."
        x = new_table(_found_scores(variable, view)[:, None], ["Score"], warnings=[caution])
    options = {"family": family, "statistic": statistic, "n_null": view.settings.most_replicates}
    result = run("Testing", gc.randomized_test, x, rng=drawn_seed(), **options)
    with _show(result, view, result.spread_text()):
        chart(plots.process_figure(result, view.level), "process")
    left, right = st.columns(2, gap="large")
    with left:
        chart(spread_figure(result.other_pvalues, view.level, "Other draws, by p-value"), "draws")
        caption("Fitted: " + ", ".join(f"{key} {x:.4g}" for key, x in result.parameters.items()))
    with right:
        shape = result.parameters.get("shape", 1.0)
        chart(run("Computing the power", local_power_figure, family, shape, view.level), "power")
        caption("Power against small ripples in the density. Those that fitting absorbs go unseen.")


MODELS: dict[str, Callable[[View], None]] = {
    "One variable against a family": _family,
    "Gaussian, by random projections": partial(_projections, "random_projection"),
    "Black–Scholes prices": partial(_projections, "black_scholes"),
    "A given Gaussian process": _process,
    "Uniform on the unit cube": _uniformity,
}
FOR_ANY_CURVES = ("Gaussian, by random projections",)
