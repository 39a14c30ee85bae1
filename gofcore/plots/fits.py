"""Pictures of a model's fit."""

import numpy as np
import plotly.graph_objects as go

from gofcore.base.arrays import Array, evenly_picked
from gofcore.goodness.edf import FitResult
from gofcore.goodness.randomized import RandomizedResult, local_power
from gofcore.plots.pvalues import pvalue_axis
from gofcore.plots.style import BLUE, DASHED, add_band, colour, new_figure

_MOST_STEPS = 1500


def fit_figure(result: FitResult) -> go.Figure:
    """The empirical distribution function against the model's.

    Parameters
    ----------
    result : FitResult
        The outcome of a test of fit.

    Returns
    -------
    plotly.graph_objects.Figure
        Two lines.
    """
    n = len(result.values)
    shown = evenly_picked(n, _MOST_STEPS)
    x, steps = result.values[shown], {"color": BLUE, "shape": "hv"}
    figure = new_figure(result.variable, "Share at or below")
    figure.add_scatter(x=x, y=(shown + 1) / n, mode="lines", line=steps, name="Data")
    return figure.add_scatter(x=x, y=result.fitted[shown], mode="lines", line=DASHED, name="Model")


def process_figure(result: RandomizedResult, level: float = 0.05) -> go.Figure:
    """The randomized empirical process, inside Kolmogorov's band.

    Parameters
    ----------
    result : RandomizedResult
        What `gofcore.randomized_test` returned.
    level : float, optional
        The level to mark.

    Returns
    -------
    plotly.graph_objects.Figure
        A line in a band.
    """

    shown, reach = evenly_picked(len(result.values), _MOST_STEPS), np.full(2, result.band(level))
    figure = new_figure("Fitted distribution function", "Randomized process")
    figure.add_scatter(
        x=result.fitted[shown], y=result.process[shown], mode="lines", line_color=BLUE, name="Data"
    )
    add_band(figure, np.array([0, 1]), -reach, reach, f"{1 - level:.0%} Kolmogorov band")
    return figure


def spread_figure(pvalues: Array, level: float, x_title: str) -> go.Figure:
    """p-values from repeated runs, in order of size."""
    figure = new_figure(x_title, "p-value", showlegend=False)
    figure.add_scatter(
        x=np.arange(1, len(pvalues) + 1), y=np.sort(pvalues), mode="markers", marker_color=BLUE
    )
    figure.add_hline(level, line=DASHED)
    return figure.update_yaxes(pvalue_axis(min(pvalues.min(), level / 2)))


def local_power_figure(family: str, shape: float, level: float) -> go.Figure:
    h = np.linspace(0, 12, 13)
    figure = new_figure("Size of the departure, h (times 1/√n)", "Limiting power")
    for waves in range(1, 5):

        def tangent(u: Array, waves: int = waves) -> Array:
            return np.sqrt(2) * np.cos(waves * np.pi * u)

        power = local_power(tangent, h, family=family, shape=shape, level=level)
        name = f"cos({waves if waves > 1 else ''}πF)"
        figure.add_scatter(x=h, y=power, mode="lines", line_color=colour(waves - 1), name=name)
    return figure.update_yaxes(range=[0, 1.02], tickformat=".0%")
