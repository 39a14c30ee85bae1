"""Pictures for the Lab's lessons."""

import numpy as np
import plotly.graph_objects as go
from plotly.colors import hex_to_rgb

from gofcore.analysis.lessons import STRENGTHS, Recovery, rejection_band
from gofcore.base.arrays import Array
from gofcore.data.containers import Curves
from gofcore.plots.distributions import histogram_figure
from gofcore.plots.style import BLUE, DASHED, GREY, add_band, colour, new_figure, new_panels


def recovery_figure(attempt: Recovery) -> go.Figure:
    """The scores that a method found, against the normal curve."""
    figure = histogram_figure(attempt.scores)
    return figure.update_layout(height=210, showlegend=False, xaxis_title="Score")


def power_figure(study: dict[str, Array], level: float) -> go.Figure:
    figure = new_figure("Strength of the planted component", "Samples rejected", 330)
    for number, (method, pvalues) in enumerate(study.items()):
        rate, lower, upper = rejection_band(pvalues, level)
        style = {"line_color": colour(number), "marker_symbol": number}
        figure.add_scatter(x=STRENGTHS, y=rate, mode="lines+markers", name=method, **style)
        fill = "rgba({}, {}, {}, 0.18)".format(*hex_to_rgb(colour(number)))
        add_band(figure, np.array(STRENGTHS), lower, upper, fill=fill)
    figure.add_hline(level, line=DASHED)
    return figure.update_yaxes(range=[0, 1.03], tickformat=".0%")


def null_pvalues_figure(pvalues: Array) -> go.Figure:
    """Under the null hypothesis, each tenth should hold a tenth of them."""
    counts, edges = np.histogram(pvalues, 10, (0, 1))
    expected, error = len(pvalues) / 10, 1.96 * np.sqrt(0.09 * len(pvalues))
    figure = new_figure("Pursuit's p at strength 0", "Samples", 330)
    figure.add_bar(x=edges[:-1] + 0.05, y=counts, marker_color=BLUE, width=0.07, name="Observed")
    figure.add_hline(expected, line={"color": GREY})
    add_band(
        figure,
        edges[[0, -1]],
        np.full(2, max(0, expected - error)),
        np.full(2, expected + error),
        "Chance",
    )
    return figure


def clues_figure(curves: Curves) -> go.Figure:
    """Each curve's first principal component, against its date and its dose."""
    centred = curves.values - curves.values.mean(axis=0)
    first = np.linalg.svd(centred, full_matrices=False)[0][:, 0] * np.sqrt(len(centred))
    figure = new_panels(["", ""], 270, shared_yaxes=True)
    beside = {"Day": np.arange(len(first)), "Dose": np.array(curves.covariates["dose"], float)}
    for column, (name, x) in enumerate(beside.items(), 1):
        marker = {"color": BLUE, "size": 4}
        figure.add_scatter(x=x, y=first, mode="markers", marker=marker, row=1, col=column)
        figure.update_xaxes(title_text=name, row=1, col=column)
    return figure.update_layout(showlegend=False, yaxis_title="First principal component")
