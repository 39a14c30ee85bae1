"""Pictures of a discovery: its scores, its clusters and its outliers."""

from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
from plotly.colors import hex_to_rgb
from plotly.subplots import make_subplots

from gofcore.base.arrays import evenly_picked
from gofcore.base.errors import check_choice, check_found
from gofcore.data.columns import as_column
from gofcore.data.containers import analysed_sample
from gofcore.data.sample import Sample
from gofcore.discovery.colourings import ORDER, cluster_names, colourings
from gofcore.discovery.result import Discovery, observed
from gofcore.plots.panels import panel_for_each_variable
from gofcore.plots.samples import (
    MOST_POINTS,
    drawn_rows,
    label_axes,
    lines,
    lines_figure,
    point_traces,
    seen_points,
    standardised,
)
from gofcore.plots.style import (
    BLUE,
    DASHED,
    FAINT,
    GREY,
    ORANGE,
    PALETTE,
    add_band,
    colour,
    new_figure,
    text,
)
from gofcore.wording.discoveries import Oddity


def whole_sample(result: Discovery) -> Sample:
    return analysed_sample(result).with_values(result.parts(0)[0])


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
        A column of the data, "Groups found", "Clusters of component 1", "Outliers",
        "Outlyingness" or "Order in the data".

    Returns
    -------
    plotly.graph_objects.Figure
        Each point's ``customdata`` is its row.
    """
    check_found("component", x, result.n_components)
    data, ways = analysed_sample(result), colourings(result)
    colours = ways[check_choice("colour_by", colour_by or next(iter(ways)), ways)]
    y = int(x == 0) if y is None and result.n_components > 1 else y
    across = result.scores[:, x]
    up = np.arange(1.0, len(data) + 1) if y is None else result.scores[:, y]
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


@panel_for_each_variable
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
    check_found("component", number, result.n_components)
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
    for own, name in zip(
        PALETTE * 5, sorted(set(names) - {""}, reverse=component.clusters is None), strict=False
    ):
        line = {"color": own, "width": 1}
        figure.add_trace(lines(data, values, rows[names[rows] == name], line=line, name=name))
    return figure


@panel_for_each_variable
def groups_figure(result: Discovery) -> go.Figure:
    """Each group's mean, in the band that holds the central 80% of its members.

    Parameters
    ----------
    result : Discovery
        What `gofcore.discover` returned.

    Returns
    -------
    plotly.graph_objects.Figure
        Curves in their own units, or a table's columns standardised. Under ``adjust`` the
        design's effects are left out.
    """
    data = analysed_sample(result).with_values(observed(result).adjusted)
    figure, x, values = lines_figure(data, height=400), data.axis.points, standardised(data)
    figure.data = ()
    for group in result.cluster_details:
        members, own = values[result.clusters == group.number], colour(group.number)
        fill = "rgba({}, {}, {}, 0.15)".format(*hex_to_rgb(own))
        low, high = np.quantile(members, [0.1, 0.9], axis=0)
        add_band(figure, x, low, high, fill=fill)
        line = {
            "color": own,
            "width": 2.5,
            "dash": "solid" if group.number < len(PALETTE) else "dash",
        }
        name = f"Group {group.number + 1} ({group.size:,})"
        figure.add_scatter(x=x, y=members.mean(axis=0), mode="lines", line=line, name=name)
    return figure


@panel_for_each_variable
def outlier_figure(result: Discovery, number: int = 0) -> go.Figure:
    """One outlier over the band of the others, and beneath it how far it departs at each point.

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
    check_found("outlier", number, len(result.outlier_details))
    data, outlier = whole_sample(result), result.outlier_details[number]
    figure = make_subplots(2, 1, shared_xaxes=True, row_heights=[0.62, 0.38], vertical_spacing=0.05)
    x, values = data.axis.points, standardised(data)
    others = result.clusters == observed(result).nearest_groups[outlier.row]
    whose = "its group" if result.n_clusters > 1 else "the others"
    low, median, high = np.quantile(values[others], [0.025, 0.5, 0.975], axis=0)
    add_band(figure, x, low, high, f"95% of {whose}")
    figure.add_scatter(x=x, y=median, mode="lines", line={"color": GREY}, name="Their median")
    add_band(figure, x[[0, -1]], np.full(2, -2), np.full(2, 2))
    figure.data[-1].update(xaxis="x2", yaxis="y2")
    own = {"mode": "lines", "line": {"color": ORANGE, "width": 2.5}, "name": text(outlier.label)}
    given = observed(result).scorer.given
    followed = np.where(given.followed[outlier.row], 1, np.nan)
    figure.add_scatter(x=x, y=values[outlier.row] * followed, **own)
    if given.is_scattered:
        figure.add_trace(seen_points(given, np.array([outlier.row]), ORANGE, 9))
    if Oddity.FOR_ITS_SHAPE.among([outlier.where]):
        expected = {"color": BLUE, "dash": "dash"}
        figure.add_scatter(
            x=x,
            y=outlier.expected * followed,
            mode="lines",
            line=expected,
            name="What its values elsewhere would predict",
        )
    figure.add_scatter(x=x, y=outlier.departure * followed, showlegend=False, row=2, col=1, **own)
    half = np.diff(x).min(initial=np.ptp(x) or 1) / 2
    if 0 <= outlier.stretch[0] < len(x):  # or it lies in another variable
        first, last = x[list(outlier.stretch)]
        figure.add_vrect(first - half, last + half, fillcolor=ORANGE, opacity=0.12, line_width=0)
    return label_axes(figure, data).update_layout(
        height=440,
        margin={"l": 10, "r": 10, "t": 30, "b": 10},
        legend={"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
        xaxis_title_text="",
        yaxis_title_text=text(data.axis.y_label),
        yaxis2_title_text="Difference (in SD)",
    )
