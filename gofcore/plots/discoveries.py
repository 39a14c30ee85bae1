"""Pictures of a discovery: its scores, its clusters and its outliers."""

from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from gofcore.base.arrays import Array
from gofcore.base.errors import check_choice
from gofcore.data.columns import as_column
from gofcore.data.containers import Curves, Data, Table
from gofcore.discovery.result import Discovery
from gofcore.plots.samples import (
    MOST_POINTS,
    drawn_rows,
    evenly_picked,
    horizontal,
    label_axes,
    lines,
    lines_figure,
    point_traces,
    standardised,
)
from gofcore.plots.style import BLUE, DASHED, FAINT, ORANGE, PALETTE, add_band, new_figure, text
from gofcore.scores.design import own_columns, variable

ORDER, FAR = "Order in the data", "Outliers"


def whole_sample(result: Discovery) -> Data:
    return replace(result.gaussian, values=result.parts(0)[0])


def cluster_names(result: Discovery, number: int) -> list[str]:
    clusters = result.components[number].clusters
    assert clusters is not None
    return [f"Cluster {each + 1}" if each >= 0 else "Set aside" for each in clusters]


def colourings(result: Discovery) -> dict[str, list[str] | Array]:
    """Each way to colour the rows: by names, or by numbers."""
    data, ways = result.gaussian, dict[str, list[str] | Array]()
    for name in own_columns(data):
        try:
            found = variable(data, name)
        except ValueError:  # a column without values
            continue
        ways[name] = found.values
        if 1 < len(found.levels) < 2 * len(PALETTE):
            levels = (*found.levels, "Unknown")
            ways[name] = [levels[int(each)] for each in np.nan_to_num(found.values, nan=-1)]
    for number, component in enumerate(result.components):
        if component.clusters is not None:
            ways[f"Clusters of component {number + 1}"] = cluster_names(result, number)
    if len(result.far_rows):
        far = np.isin(np.arange(len(data)), result.far_rows)
        ways[FAR] = np.where(far, "Far out" if result.heavy_tails else "Outlier", "Others").tolist()
    ways[ORDER] = np.arange(1.0, len(data) + 1)
    if isinstance(data, Table):
        ways |= dict(zip(data.columns, result.parts(0)[0].T, strict=True))
    later = [f"Clusters of component {number}" for number in range(2, result.n_components + 1)]
    return dict(sorted(ways.items(), key=lambda way: way[0] in later))


def discovery_figure(
    result: Discovery, x: int = 0, y: int | None = None, colour_by: str | None = None
) -> go.Figure:
    """Two components' scores, counted from 0; or, with only one, its scores against the order.

    Parameters
    ----------
    result : Discovery
        With at least one component.
    x, y : int, optional
        The components on the two axes; by default the first two.
    colour_by : str, optional
        A column of the data, "Clusters of component 1", "Outliers" or "Order in the data".

    Returns
    -------
    plotly.graph_objects.Figure
        Each point's ``customdata`` is its row.
    """
    data, ways = result.gaussian, colourings(result)
    colours = ways[check_choice("colour_by", colour_by or next(iter(ways)), ways)]
    y = int(x == 0) if y is None and result.n_components > 1 else y
    across, up = (
        result.scores[:, x],
        np.arange(1.0, len(data) + 1) if y is None else result.scores[:, y],
    )
    y_title = ORDER if y is None else f"Score on component {y + 1}"
    figure = new_figure(f"Score on component {x + 1}", y_title, 400, dragmode="select")
    rows = np.union1d(evenly_picked(len(data), MOST_POINTS), result.outliers[:200])
    named = replace(data, groups=as_column(colours) if isinstance(colours, list) else None)
    figure.add_traces(point_traces(named, across, up, rows))
    if not isinstance(colours, list):
        bar = {"thickness": 10, "outlinewidth": 0}
        figure.update_traces(
            marker={"color": colours[rows], "colorscale": "Viridis", "colorbar": bar}
        )
    for boundary in result.components[x].boundaries:
        figure.add_vline(boundary, line=DASHED)
    return figure


def clusters_figure(result: Discovery, number: int = 0) -> go.Figure:
    """The observations, coloured by their cluster on one component.

    Parameters
    ----------
    result : Discovery
        What `gofcore.discover` returned.
    number : int, optional
        The component, from 0. Without clusters, its lowest and highest fifths are coloured.

    Returns
    -------
    plotly.graph_objects.Figure
        One line for each observation drawn.
    """
    data, component = whole_sample(result), result.components[number]
    if component.clusters is None:
        low, high = np.nanquantile(component.scores, [0.2, 0.8])
        sides = [component.scores <= low, component.scores >= high]
        names = np.select(sides, ["Lowest fifth", "Highest fifth"], "")
    else:
        names = np.array(cluster_names(result, number))
        names[component.clusters < 0] = ""
    figure, rows = lines_figure(data, height=400), drawn_rows(data)
    figure.data, values = (), standardised(data)
    figure.add_trace(
        lines(data, values, rows[names[rows] == ""], line_color=FAINT, showlegend=False)
    )
    for colour, name in zip(
        PALETTE * 5, sorted(set(names) - {""}, reverse=component.clusters is None), strict=False
    ):
        line = {"color": colour, "width": 1}
        figure.add_trace(lines(data, values, rows[names[rows] == name], line=line, name=name))
    return figure


def outlier_figure(result: Discovery, number: int = 0) -> go.Figure:
    """One outlier among the others, and beneath it how far it departs at each point.

    Parameters
    ----------
    result : Discovery
        With at least one outlier.
    number : int, optional
        Its place in ``outlier_details``, where the farthest is 0.

    Returns
    -------
    plotly.graph_objects.Figure
        The stretch of its largest departure is shaded.
    """
    data, outlier = whole_sample(result), result.outlier_details[number]
    figure = make_subplots(2, 1, shared_xaxes=True, row_heights=[0.62, 0.38], vertical_spacing=0.05)
    x, values = horizontal(data), standardised(data)
    others = np.setdiff1d(drawn_rows(data), result.outliers)
    figure.add_trace(
        lines(data, values, others, line={"color": FAINT, "width": 1}, showlegend=False)
    )
    add_band(figure, x[[0, -1]], np.full(2, -2), np.full(2, 2))
    figure.data[-1].update(xaxis="x2", yaxis="y2")
    own = {"mode": "lines", "line": {"color": ORANGE, "width": 2.5}, "name": text(outlier.label)}
    figure.add_scatter(x=x, y=values[outlier.row], **own)
    if isinstance(data, Curves):
        expected = {"color": BLUE, "dash": "dash"}
        figure.add_scatter(x=x, y=outlier.expected, mode="lines", line=expected, name="Expected")
    figure.add_scatter(x=x, y=outlier.departure, showlegend=False, row=2, col=1, **own)
    half = np.diff(x).min(initial=np.ptp(x) or 1) / 2
    first, last = x[list(outlier.stretch)]
    figure.add_vrect(first - half, last + half, fillcolor=ORANGE, opacity=0.12, line_width=0)
    return label_axes(figure, data).update_layout(
        height=440,
        margin={"l": 10, "r": 10, "t": 30, "b": 10},
        legend={"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
        xaxis_title_text="",
        yaxis_title_text=text(data.y_label) if isinstance(data, Curves) else "Standardised value",
        yaxis2_title_text="Departure (SD)",
    )
