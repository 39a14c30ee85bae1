"""Pictures of one variable: a projection against the normal law, a statistic against its null."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go
from scipy.special import ndtri

from gofcore.base.arrays import Array, evenly_picked
from gofcore.plots.style import BLUE, DASHED, GREY, ORANGE, new_figure, texts


def normal_density(x: Array) -> Array:
    return np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi)


def normal_quantiles(n: int) -> Array:
    return ndtri((np.arange(n) + 0.5) / n)


def density_bars(values: Array, name: str, colour: str = BLUE) -> go.Bar:
    bins = int(np.clip(2 * np.sqrt(len(values)), 8, 50))
    heights, edges = np.histogram(values, bins, density=True)
    centres = (edges[1:] + edges[:-1]) / 2
    width = 0.94 * np.diff(edges)
    return go.Bar(x=centres, y=heights, width=width, marker_color=colour, name=name, opacity=0.85)


def histogram_figure(scores: Array) -> go.Figure:
    """Standardised scores under the normal density.

    Parameters
    ----------
    scores : ndarray
        With mean 0 and variance 1.

    Returns
    -------
    plotly.graph_objects.Figure
        Bars, and a dashed line.
    """
    x = np.linspace(min(-3.5, scores.min()), max(3.5, scores.max()), 200)
    figure = new_figure("Score (standard deviations)", "Density", 300)
    figure.add_trace(density_bars(scores, "Data"))
    return figure.add_scatter(x=x, y=normal_density(x), mode="lines", line=DASHED, name="Normal")


def qq_figure(scores: Array, labels: Sequence[str]) -> go.Figure:
    """Sorted scores against normal quantiles. A large sample keeps both of its tails.

    Parameters
    ----------
    scores : ndarray
        With mean 0 and variance 1.
    labels : sequence of str
        A name for each.

    Returns
    -------
    plotly.graph_objects.Figure
        Points, and the line that Gaussian scores follow.
    """
    n, order = len(scores), np.argsort(scores)
    tail = np.arange(min(n, 100))
    shown = np.unique(np.concatenate([tail, evenly_picked(n, 600), n - 1 - tail]))
    expected = normal_quantiles(n)[shown]
    figure = new_figure("Normal quantile", "Score", 300, showlegend=False)
    figure.add_scatter(x=expected[[0, -1]], y=expected[[0, -1]], mode="lines", line=DASHED)
    return figure.add_scatter(
        x=expected,
        y=scores[order[shown]],
        text=texts(labels[row] for row in order[shown]),
        hovertemplate="%{text}: %{y:.2f}<extra></extra>",
        mode="markers",
        marker={"color": BLUE, "size": 6},
    )


def null_figure(null: Array, observed: float, statistic: str, under: str = "Gaussian") -> go.Figure:
    """The simulated values of a statistic, and where the data's value falls.

    Parameters
    ----------
    null : ndarray
        The simulated values.
    observed : float
        The data's value.
    statistic, under : str
        The names of the statistic and of the null law.

    Returns
    -------
    plotly.graph_objects.Figure
        A histogram, and a line.
    """
    bars = density_bars(null, f"{under} samples", GREY)
    figure = new_figure(statistic, "Density", 300).add_trace(bars)
    return figure.add_scatter(
        x=[observed, observed],
        y=[0, max(bars.y)],
        mode="lines",
        line={"color": ORANGE, "width": 3},
        name=f"Your data: {observed:.3g}",
    )
