"""The φ-divergence page: directions, the fitted density, the copula test and regression."""

from functools import partial

import numpy as np
import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.base.arrays import angle_between
from gofcore.data.containers import analysed_sample
from gofcore.divergence.pursuit import DivergenceResult
from gofcore.plots.divergences import cone_figure, slope_figure
from gofcore.plots.parts import moved_mean_figure
from gofcore.plots.samples import directions_figure
from gofcore.report.describe import regression_table
from gofcore.report.tables import columns_csv
from gofcore.tour.indices import DIVERGENCE
from gofcore.wording.cautions import Caution
from pages.shared.frame import close_page, open_page
from pages.shared.results import show_finding
from pages.shared.text import caption, cautions, chart, explained_errors, plain
from pages.shared.tour import offer_to_open
from pages.shared.widgets import choose_one, choose_whether, download, offer_all

view = open_page("φ-divergence")
body = st.container()
with st.expander("Divergence, reference and search"):
    offer_all("divergence", view.settings, view.k)


def show_direction(result: DivergenceResult, number: int, final: bool) -> None:
    step, data = result.steps[number], analysed_sample(result)
    left, right = st.columns(2, gap="large")
    with left:
        chart(directions_figure(data, {"Direction": step.direction}), "direction")
        caption(f"The direction: the weights that turn each {data.noun} into one score.")
    with right:
        chart(plots.profile_figure(result, number), "profile")
        caption("The scores along it, against the reference smoothed the same way.")
    with st.container(horizontal=True):
        offer_to_open(f"Direction {number + 1}", step.direction, DIVERGENCE)
        steps = enumerate(result.steps[: max(1, result.n_components)], 1)
        make = partial(columns_csv, data, {f"direction {j}": x.scores for j, x in steps})
        download("Download the scores", make, "divergence_scores.csv", disabled=not final)
    chart(moved_mean_figure(data, step.shape, step.scores), "shape")
    caption(
        f"Its shape: how a {data.noun} changes with that score. It differs from the weights where "
        "values are correlated."
    )


def show_weights(result: DivergenceResult, number: int) -> None:
    step = result.steps[number]
    directions, cone, notes = {"φ-divergence": step.direction}, None, []
    if number == 0 and view.settings.criterion != "joint":
        cone = view.run("Resampling the direction", gc.confidence_cone, n_null=199, **view.same_k)
        notes += [cone.summary(), Caution.ONE_DIRECTION(), "It also takes the rows as independent."]
    moments = view.run("Running the moment pursuit", gc.gaussianity_test)
    nearest = min(moments.evidence, key=lambda each: angle_between(each.scores, step.scores))
    directions["Moment pursuit"] = nearest.direction
    correlation = np.cos(np.radians(angle_between(nearest.scores, step.scores)))
    notes.append(
        f"The scores of the moment pursuit's nearest direction ({nearest.name.lower()}) have a "
        f"correlation of {correlation:.2f} with these."
    )
    chart(cone_figure(view.data, directions, cone), "cone")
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
    result, final = view.best_so_far(
        "Searching for directions", gc.divergence_pursuit, **view.same_k
    )
    about = "This search compares whole densities, not just moments"
    show_finding(result.summary(), result, final, about)
    number = 0
    if result.n_components > 1:
        number = choose_one("Direction", "direction", range(1, result.n_components + 1)) - 1
    st.markdown(
        f"#### Direction {number + 1}" if result.n_components else "#### The best candidate"
    )
    show_direction(result, number, final)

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
        with st.expander("How sure the direction is"), explained_errors():
            show_weights(result, number)
    if final and result.n_components:
        with st.expander("Regression on the projections"), explained_errors():
            show_regression(result, number)
    if choose_whether("Run the copula test", "copula"):
        show_copula()

close_page(view)
