"""The picture of a lineup."""

import numpy as np
import plotly.graph_objects as go

from gofcore.base.arrays import Array, evenly_picked
from gofcore.plots.style import BLUE, GREY, ORANGE, new_figure
from gofcore.tour.lineups import PANELS, Lineup

_COLUMNS, _HALF = 5, 0.47  # panels a row, and half a panel's side
_MOST_POINTS, _FARTHEST = 500, 10


def _shown(panel: Array) -> Array:
    """The points to draw, fitted into a square about 0. Every panel goes through the same."""
    farthest = np.argsort(np.hypot(*panel.T))[-_FARTHEST:]
    points = panel[np.union1d(evenly_picked(len(panel), _MOST_POINTS), farthest)]
    points = points - (points.min(axis=0) + points.max(axis=0)) / 2
    return 0.88 * _HALF * points / np.abs(points).max()


def lineup_figure(result: Lineup, revealed: bool = False) -> go.Figure:
    """The 20 panels of a lineup, numbered from 1.

    Parameters
    ----------
    result : Lineup
        What `gofcore.lineup` returned.
    revealed : bool, optional
        Mark the real sample, and give each panel's index.

    Returns
    -------
    plotly.graph_objects.Figure
        Each point's ``customdata`` is its panel's number. A large sample is thinned, but its
        farthest points stay.
    """
    size = 4.5 if result.panels.shape[1] <= 150 else 3
    traces, frames, numbers = [], [], []
    for place, panel in enumerate(result.panels):
        real = revealed and place == result.position
        x, y, points = place % _COLUMNS, -(place // _COLUMNS), _shown(panel).round(3)
        traces.append(
            go.Scatter(
                x=x + points[:, 0],
                y=y + points[:, 1],
                customdata=[[place + 1]] * len(points),
                mode="markers",
                marker={"color": ORANGE if real else BLUE, "size": size, "opacity": 0.75},
                unselected={"marker": {"opacity": 0.75}},
                hovertemplate=f"Panel {place + 1}<extra></extra>",
            )
        )
        corners = {"x0": x - _HALF, "x1": x + _HALF, "y0": y - _HALF, "y1": y + _HALF}
        frames.append(
            corners | {"line": {"color": ORANGE if real else GREY, "width": 1 + 2 * real}}
        )
        index = f" · {result.indices[place]:.2g}" if revealed else ""
        corner = {"x": x - _HALF, "y": y + _HALF, "xanchor": "left", "yanchor": "top"}
        numbers.append(corner | {"text": f"<b>{place + 1}</b>{index}", "showarrow": False})
    figure = new_figure("", "", 680, shapes=frames, annotations=numbers, showlegend=False)
    figure.add_traces(traces).update_layout(hoverdistance=90, dragmode=False)
    figure.update_xaxes(visible=False, range=[-0.5, _COLUMNS - 0.5], constrain="domain")
    return figure.update_yaxes(
        visible=False, range=[0.5 - PANELS // _COLUMNS, 0.5], scaleanchor="x"
    )
