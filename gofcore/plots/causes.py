"""Pictures of an explanation: where the data depart, and what each remedy does."""

from textwrap import shorten

import numpy as np
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from gofcore.data.containers import Curves
from gofcore.discovery.causes import Explanation
from gofcore.plots.distributions import histogram_figure
from gofcore.plots.samples import data_figure, horizontal, label_axes
from gofcore.plots.style import BLUE, GREY, ORANGE, add_band, new_figure, new_panels, text


def band_figure(result: Explanation) -> go.Figure:
    """Skewness and kurtosis at each point, over the band that Gaussian samples stay in.

    Parameters
    ----------
    result : Explanation
        What `gofcore.explain` returned.

    Returns
    -------
    plotly.graph_objects.Figure
        Points outside the band are orange.
    """
    band, data = result.band, result._data
    x, curves = horizontal(data)[band.columns], isinstance(data, Curves)
    figure, ends = (
        new_panels(["Skewness", "Excess kurtosis"], 320),
        x[[0, -1]] + (0 if curves else np.array([-0.4, 0.4])),
    )
    limits = [(-band.skewness_limit, band.skewness_limit), band.kurtosis_limits]
    for column, (y, (low, high)) in enumerate(
        zip((band.skewness, band.kurtosis), limits, strict=True), 1
    ):
        add_band(figure, ends, np.full(2, low), np.full(2, high))
        figure.data[-1].update(xaxis=f"x{column}", yaxis=f"y{column}")
        outside, place = (y < low) | (y > high), {"row": 1, "col": column}
        mode, size = ("lines", 6) if curves else ("markers", 11)
        figure.add_scatter(x=x, y=y, mode=mode, line_color=BLUE, marker_size=size, **place)
        marker = {"color": ORANGE, "size": size, "symbol": "circle"}
        figure.add_scatter(x=x[outside], y=y[outside], mode="markers", marker=marker, **place)
    return label_axes(figure.update_layout(showlegend=False), data)


def causes_figure(result: Explanation) -> go.Figure:
    """The share of the departure that each remedy removes, the best first.

    Parameters
    ----------
    result : Explanation
        What `gofcore.explain` returned.

    Returns
    -------
    plotly.graph_objects.Figure
        A bar for each of ``causes``; those that the finding names are blue.
    """
    causes = result.causes
    figure = new_figure("Departure removed", "", 90 + 30 * max(3, len(causes)))
    figure.add_bar(
        x=[max(0, cause.removed) for cause in causes],
        y=list(range(len(causes))),
        orientation="h",
        marker_color=[
            BLUE if j < result.n_needed * result.helps else GREY for j in range(len(causes))
        ],
        hovertemplate="%{x:.0%}<extra></extra>",
    )
    names = [
        text(shorten(f"then {cause.remedy}" if cause.after else cause.remedy, 28, placeholder=" …"))
        for cause in causes
    ]
    figure.update_yaxes(tickvals=list(range(len(causes))), ticktext=names, autorange="reversed")
    return figure.update_xaxes(range=[0, 1], tickformat=".0%")


def remedy_figure(result: Explanation, number: int = 0) -> go.Figure:
    """The data, and their least Gaussian direction, before and after a remedy.

    Parameters
    ----------
    result : Explanation
        With at least one cause.
    number : int, optional
        The cause's place in ``causes``.

    Returns
    -------
    plotly.graph_objects.Figure
        Before on the left, after on the right.
    """
    figure = make_subplots(
        2,
        2,
        subplot_titles=["Before", "After"],
        row_heights=[0.6, 0.4],
        vertical_spacing=0.16,
        horizontal_spacing=0.16,
    )
    cause = result.causes[number]
    for column, (data, y) in enumerate(
        [(result._data, result._scores), (cause._data, cause._scores)], 1
    ):
        for row, panel in enumerate((data_figure(data), histogram_figure(y)), 1):
            place = {"row": row, "col": column}
            for trace in panel.data:
                if trace.x is None or (
                    len(trace.x) and trace.x[0] is not None
                ):  # not the colour bar
                    figure.add_trace(trace, **place)
            title = panel.layout.xaxis.title.text if row == 1 else "Score, least Gaussian direction"
            figure.update_xaxes(title_text=title, zeroline=False, **place)
            figure.update_yaxes(title_text=panel.layout.yaxis.title.text, **place)
    figure.update_annotations(font_size=14)
    return figure.update_layout(
        height=520, showlegend=False, margin={"l": 10, "r": 10, "t": 30, "b": 10}
    )
