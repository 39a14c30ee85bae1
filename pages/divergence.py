"""The φ-divergence page: directions, the fitted density, the copula test and regression."""

import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.base.arrays import angle_between
from gofcore.divergence.pursuit import DivergenceResult
from gofcore.divergence.uncertainty import ONE_DIRECTION
from gofcore.plots.divergences import cone_figure, slope_figure
from gofcore.report.describe import regression_table
from pages.shared.frame import open_page
from pages.shared.results import show_context
from pages.shared.text import caption, cautions, chart, explained_errors, finding, plain
from pages.shared.widgets import offer_all

view = open_page("φ-divergence")
body = st.container()
with st.expander("Divergence, reference and search"):
    offer_all("divergence", view.k)


def show_direction(result: DivergenceResult, number: int) -> None:
    step = result.steps[number]
    left, right = st.columns(2, gap="large")
    with right:
        chart(plots.profile_figure(result, number), "profile")
        caption("The data along this direction, against the reference smoothed the same way.")
    with left:
        directions, cone, notes = {"φ-divergence": step.direction}, None, []
        if number == 0 and view.settings.criterion != "joint":
            cone = view.run("Resampling the direction", gc.confidence_cone, n_null=199)
            notes += [cone.summary(), ONE_DIRECTION]
        moments = view.run("Running the moment pursuit", gc.gaussianity_test)
        nearest = min(moments.evidence, key=lambda each: angle_between(each.scores, step.scores))
        directions["Moment pursuit"] = nearest.direction
        angle = angle_between(nearest.scores, step.scores)
        notes.append(f"The moment pursuit's nearest ({nearest.name.lower()}) is {angle:.0f}° away.")
        chart(cone_figure(view.data, directions, cone), "direction")
        caption(" ".join(notes))


def show_regression(result: DivergenceResult, number: int) -> None:
    fit = view.run("Regressing", gc.projection_regression, directions=result.directions)
    if isinstance(view.data, gc.Table):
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
    result = view.run("Searching for directions", gc.divergence_pursuit)
    finding(result.summary())
    show_context(result, "This search compares whole densities, not just moments")

    number = 0
    if result.n_components > 1:
        number = st.selectbox("Direction", range(1, result.n_components + 1)) - 1
    st.markdown(
        f"#### Direction {number + 1}" if result.n_components else "#### The best candidate"
    )
    direction = st.container()  # filled later: resampling takes a moment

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
    with direction:
        show_direction(result, number)

    if result.n_components:
        with st.expander("Regression on the projections"), explained_errors():
            show_regression(result, number)
    if st.toggle("Run the copula test"):
        show_copula()
