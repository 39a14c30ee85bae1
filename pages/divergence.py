"""The φ-divergence page: directions, the fitted density, the copula test and regression."""

from functools import partial

import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.analysis.settings import Settings
from gofcore.base.arrays import angle_between
from gofcore.data.containers import analysed_sample
from gofcore.data.sample import Sample
from gofcore.divergence.procedure import supported_dimension
from gofcore.divergence.pursuit import DivergenceResult
from gofcore.plots.divergences import cone_figure, slope_figure
from gofcore.plots.parts import moved_mean_figure
from gofcore.report.describe import regression_table
from gofcore.report.tables import columns_csv
from gofcore.wording.cautions import Caution
from pages.shared import state
from pages.shared.frame import close_page, open_page
from pages.shared.results import show_finding
from pages.shared.text import caption, cautions, chart, explained_errors, plain
from pages.shared.widgets import choose_one, choose_whether, download, offer_all


def supported_k(data: Sample, settings: Settings, usual: int) -> int:
    return max(supported_dimension(len(data), usual), settings.n_directions or 1)


view = open_page("φ-divergence", supported_k)
k = view.settings.k or view.k
body = st.container()
with st.expander("Divergence, reference and search"):
    offer_all("divergence", view.settings, view.settings.k or state.loaded().k_range[0])


def show_direction(result: DivergenceResult, number: int) -> None:
    left, right = st.columns(2, gap="large")
    with left:
        chart(
            moved_mean_figure(
                analysed_sample(result), result.steps[number].shape, result.steps[number].scores
            ),
            "shape",
        )
        caption(f"Its shape: how a {view.data.noun} changes along this direction.")
    with right:
        chart(plots.profile_figure(result, number), "profile")
        caption("The data along this direction, against the reference smoothed the same way.")


def show_weights(result: DivergenceResult, number: int) -> None:
    step = result.steps[number]
    directions, cone, notes = {"φ-divergence": step.direction}, None, []
    if number == 0 and view.settings.criterion != "joint":
        cone = view.run("Resampling the direction", gc.confidence_cone, n_null=199, k=k)
        notes += [cone.summary(), Caution.ONE_DIRECTION(), "It also takes the rows as independent."]
    moments = view.run("Running the moment pursuit", gc.gaussianity_test, k=k)
    nearest = min(moments.evidence, key=lambda each: angle_between(each.scores, step.scores))
    directions["Moment pursuit"] = nearest.direction
    angle = angle_between(nearest.scores, step.scores)
    notes.append(f"The moment pursuit's nearest ({nearest.name.lower()}) is {angle:.0f}° away.")
    chart(cone_figure(view.data, directions, cone), "direction")
    caption(" ".join(notes))


def show_regression(result: DivergenceResult, number: int) -> None:
    fit = view.run("Regressing", gc.projection_regression, directions=result.directions)
    if view.data.is_table:
        st.dataframe(regression_table(view.data, fit), hide_index=True)
    else:
        chart(slope_figure(view.data, fit, number), "slope")
    caption(f"Least squares of the data on the projections found. {fit.warnings[-1]}")


def show_copula() -> None:
    test = view.run("Testing the copula", gc.copula_test)
    st.markdown(f"**{plain(test.summary(view.level))}**")
    caption("This looks only at dependence: each column or score may have any distribution.")
    chart(
        plots.null_figure(test.null_distribution, test.statistic, "Divergence", "Copula"), "copula"
    )
    cautions(warning for warning in test.warnings if warning not in result.warnings)


with body, explained_errors():
    result, final = view.best_so_far("Searching for directions", gc.divergence_pursuit, k=k)
    about = "This search compares whole densities, not just moments"
    show_finding(result.summary(), result, final, about)
    lowered = f"This page opens at k = {k}, which the sample can support. The slider overrides it."
    caption("" if view.settings.k else lowered)
    number = 0
    if result.n_components > 1:
        number = choose_one("Direction", "direction", range(1, result.n_components + 1)) - 1
    st.markdown(
        f"#### Direction {number + 1}" if result.n_components else "#### The best candidate"
    )
    show_direction(result, number)
    scores = {
        f"direction {j}": x.scores
        for j, x in enumerate(result.steps[: max(1, result.n_components)], 1)
    }
    make = partial(columns_csv, analysed_sample(result), scores)
    download("Download the scores", make, "divergence_scores.csv", disabled=not final)

    left, right = st.columns(2, gap="large")
    with left, explained_errors():
        st.markdown("#### The fitted density")
        if result.settings["k"] > 1:
            chart(plots.contour_figure(result), "contours")
        else:
            caption("In one dimension the density is the curve drawn above.")
    with right:
        st.markdown("#### Divergence by step")
        chart(plots.divergence_steps_figure(result), "steps")
    if final:
        with st.expander("The weights that measure it, and how sure they are"), explained_errors():
            show_weights(result, number)
    if final and result.n_components:
        with st.expander("Regression on the projections"), explained_errors():
            show_regression(result, number)
    if choose_whether("Run the copula test", "copula"):
        show_copula()

close_page(view)
