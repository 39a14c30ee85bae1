"""Pictures of new observations against a reference."""

from dataclasses import replace

import numpy as np
import plotly.graph_objects as go

from gofcore.base.arrays import evenly_picked
from gofcore.data.sample import Sample
from gofcore.plots.panels import for_each_variable
from gofcore.plots.samples import MOST_POINTS, drawn_rows, label_axes, lines
from gofcore.plots.style import BLUE, DASHED, FAINT, ORANGE, PALETTE, new_figure, text, texts
from gofcore.screening.result import (
    Screening,
    is_in_reach,
    level_of,
    oddest_first,
    pvalue_text,
    residuals_of,
    samples_of,
)

_MOST_FLAGGED, _MOST_TICKS, _LEAST_RATIO = 500, 10, 0.01
_SERIES = {
    "": ("Not flagged", BLUE, "circle-open"),
    "within": ("Flagged: extreme", PALETTE[5], "square"),
    "outside": ("Flagged: new pattern", PALETTE[3], "triangle-up"),
    "both": ("Flagged: both", ORANGE, "diamond"),
}


def control_chart(result: Screening) -> go.Figure:
    """How far each new observation lies from the reference, in their order.

    Parameters
    ----------
    result : Screening
        What `gofcore.screen` returned.

    Returns
    -------
    plotly.graph_objects.Figure
        The larger of the two distances, each over its limit. The dashed line is that limit.
    """
    (new, reference), n = samples_of(result), len(result.labels)
    rows = np.union1d(evenly_picked(n, MOST_POINTS), oddest_first(result)[:_MOST_FLAGGED])
    ratios = np.maximum(result.ratios, _LEAST_RATIO)
    figure = new_figure(f"New {reference.noun}s, in their order", "Distance over its limit", 300)
    figure.add_scatter(
        x=rows + 1,
        y=ratios[rows],
        mode="lines",
        line_color=FAINT,
        hoverinfo="skip",
        showlegend=False,
    )
    for kind, (name, colour, symbol) in _SERIES.items():
        if own := [row for row in rows.tolist() if result.kinds[row] == kind]:
            figure.add_scatter(
                x=np.add(own, 1),
                y=ratios[own],
                text=texts(f"{new.labels[row]}: {pvalue_text(result, row)}" for row in own),
                hovertemplate="%{text}<extra></extra>",
                mode="markers",
                marker={"color": colour, "symbol": symbol, "size": 8},
                name=name,
            )
    limit = (
        f"{100 * level_of(result):g}% limit" if is_in_reach(result) else "The reference's farthest"
    )
    figure.add_scatter(x=[0.5, n + 0.5], y=[1, 1], mode="lines", line=DASHED, name=limit)
    ticks = evenly_picked(n, _MOST_TICKS)
    figure.update_xaxes(tickvals=ticks + 1, ticktext=texts(new.labels[row][:14] for row in ticks))
    if ratios.max() <= 4:
        return figure.update_yaxes(rangemode="tozero")
    steps = [1, 2, 5] if ratios.max() < 1000 else [1]
    return figure.update_yaxes(
        type="log", tickvals=np.outer(10.0 ** np.arange(-2, 9), steps).ravel()
    )


def against_reference_figure(result: Screening, row: int, residuals: bool = False) -> go.Figure:
    """One new observation over the reference's; or what the principal components leave of each."""
    new, reference = samples_of(result)
    drawn = reference.take(drawn_rows(reference))
    values = reference.comparable(np.vstack([drawn.matrix, new.matrix[row]]))
    if residuals:
        left = residuals_of(result, row)
        values = reference.comparable(left) - reference.comparable(0 * left)
        drawn = replace(
            reference.take(np.zeros(len(left) - 1, int)), labels=("Reference",) * (len(left) - 1)
        )

    def draw(one: Sample, at: slice) -> go.Figure:
        figure = new_figure("", "Residual" if residuals else one.axis.y_label, 300)
        faint = {"line": {"color": FAINT, "width": 1}, "name": "Reference"}
        bold = {"line": {"color": ORANGE, "width": 2.5}, "name": text(new.labels[row])}
        figure.add_trace(lines(one, values[:-1, at], np.arange(len(one)), **faint))
        figure.add_trace(lines(new.take(np.array([row])), values[-1:, at], np.array([0]), **bold))
        return label_axes(figure, one)

    return for_each_variable(drawn, draw)
