"""Pictures of the data themselves."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from plotly.colors import sample_colorscale

from gofcore.base.arrays import Array, evenly_picked
from gofcore.base.errors import InputError, check_found
from gofcore.data.convert import as_sample
from gofcore.data.sample import Sample
from gofcore.plots.panels import for_each_variable, panel_for_each_variable
from gofcore.plots.style import BLUE, FAINT, GREY, ORANGE, PALETTE, colour, new_figure, text, texts
from gofcore.scores.own_times import fitted_curves

MOST_POINTS = 4000  # in a scatter plot
_MOST_CURVES, _MOST_GRID_POINTS, _MOST_VERTICES = 300, 600, 50_000
_RAINBOW = sample_colorscale("Viridis", np.linspace(0.18, 0.9, 12))  # the ends fade into a theme


def drawn_rows(data: Sample) -> Array:
    """The rows that line plots show."""
    points = min(data.matrix.shape[1], _MOST_GRID_POINTS)
    return evenly_picked(len(data), min(_MOST_CURVES, _MOST_VERTICES // points))


def label_axes(figure: go.Figure, data: Sample) -> go.Figure:
    if data.is_curves:
        return figure.update_xaxes(title_text=text(data.axis.x_label))
    ticks = evenly_picked(len(data.axis.names), 25)
    figure.update_xaxes(range=[-0.5, len(data.axis.names) - 0.5])
    return figure.update_xaxes(tickvals=ticks, ticktext=texts(data.axis.names[j] for j in ticks))


def lines(data: Sample, values: Array, rows: Array, **style: Any) -> go.Scatter:
    """Many rows as one trace, which draws far faster than a trace each."""
    columns = evenly_picked(values.shape[1], _MOST_GRID_POINTS)
    y = np.full((len(rows), len(columns) + 1), np.nan)
    y[:, :-1] = values[np.ix_(rows, columns)]
    x = np.tile(np.append(data.axis.points[columns], np.nan), len(rows))
    names = np.repeat(texts(data.labels[row] for row in rows), len(columns) + 1)
    hover = "%{text}: %{y:.4g}<extra></extra>"
    return go.Scatter(x=x, y=y.ravel(), text=names, mode="lines", hovertemplate=hover, **style)


def group_rows(data: Sample, rows: Array) -> dict[str, Array]:
    """The rows of each group, or nothing if there are no groups or too many to tell apart."""
    names = list(dict.fromkeys(data.groups or ()))
    if all(name.isdecimal() for name in names):  # so that group 2 has one colour everywhere
        names.sort(key=int)
    if not 1 < len(names) <= 2 * len(PALETTE):
        return {}
    groups = np.array(data.groups)[rows]
    return {name: rows[groups == name] for name in names}


def sample_traces(data: Sample, values: Array, highlight: Sequence[int] = ()) -> list[go.Scatter]:
    """Rows coloured by group, or else by order; with a highlight, those rows stand out."""
    rows = drawn_rows(data)
    if len(highlight):
        named = len(highlight) <= len(PALETTE)
        picked = np.array(highlight)[: len(rows)]
        parts = np.split(picked, len(picked)) if named else [picked]
        return [lines(data, values, rows, line={"color": FAINT, "width": 1}, showlegend=False)] + [
            lines(
                data,
                values,
                part,
                line={"color": colour(number + 1), "width": 2.5 if named else 1.5},
                name=text(data.labels[part[0]]) if named else f"{len(highlight)} selected",
                showlegend=True,
            )
            for number, part in enumerate(parts)
        ]
    if groups := group_rows(data, rows):
        return [
            lines(data, values, part, line={"color": colour(j), "width": 1}, name=text(name))
            for j, (name, part) in enumerate(groups.items())
        ]
    parts = np.array_split(rows, min(len(rows), len(_RAINBOW)))
    shades = evenly_picked(len(_RAINBOW), len(parts))
    return [
        lines(data, values, part, line={"color": _RAINBOW[shade], "width": 1}, showlegend=False)
        for shade, part in zip(shades, parts, strict=True)
    ]


def _order_key(data: Sample) -> go.Scatter:
    """A colour bar from the first label to the last."""
    ends = [text(label[:14]) for label in (data.labels[0], data.labels[-1])]
    bar = {"tickvals": [0, 1], "ticktext": ends, "thickness": 10, "outlinewidth": 0}
    marker = {"colorscale": _RAINBOW, "cmin": 0, "cmax": 1, "color": [0], "colorbar": bar}
    return go.Scatter(x=[None], y=[None], mode="markers", marker=marker, showlegend=False)


def point_traces(data: Sample, x: Array, y: Array, rows: Array) -> list[go.Scatter]:
    """One point a row, coloured by group. A point's ``customdata`` is its row."""
    groups = group_rows(data, rows)
    return [
        go.Scatter(
            x=x[part],
            y=y[part],
            text=texts(data.labels[row] for row in part),
            customdata=[[int(row)] for row in part],
            hovertemplate="%{text}: (%{x:.3g}, %{y:.3g})<extra></extra>",
            mode="markers",
            marker={"color": colour(number), "symbol": number, "size": 7, "opacity": 0.8},
            name=text(name),
            showlegend=bool(groups),
        )
        for number, (name, part) in enumerate((groups or {"": rows}).items())
    ]


def standardised(data: Sample) -> Array:
    """Curves as they are; a table's columns on one scale, to draw its rows as lines."""
    return data.comparable(data.matrix)


@panel_for_each_variable
def lines_figure(data: Sample, highlight: Sequence[int] = (), height: int = 380) -> go.Figure:
    if data.is_scattered:
        return data_figure(data, highlight).update_layout(height=height)
    figure = new_figure("", data.axis.y_label, height)
    return label_axes(figure.add_traces(sample_traces(data, standardised(data), highlight)), data)


def seen_points(curves: Sample, rows: Array, own: str, size: float) -> go.Scatter:
    """The values of some curves at their own times."""
    row, point = np.nonzero(~np.isnan(curves.matrix[rows]))
    return go.Scatter(
        x=curves.times[rows[row], point],
        y=curves.matrix[rows[row], point],
        text=texts(curves.labels[each] for each in rows[row]),
        hovertemplate="%{text}: %{y:.4g}<extra></extra>",
        mode="markers",
        marker={"color": own, "size": size},
        showlegend=False,
    )


def _points_on_fits(curves: Sample, highlight: Sequence[int]) -> list[go.Scatter]:
    """The points that were seen, over each curve's fit within its own span."""
    try:
        fits = fitted_curves(curves).matrix
    except InputError:  # too little to fit; the verdict says so
        return [seen_points(curves, evenly_picked(len(curves), _MOST_CURVES), BLUE, 5)]
    fits = np.where(curves.followed, fits, np.nan)
    rows, traces = drawn_rows(curves), sample_traces(curves, fits, highlight)
    if len(highlight):
        named = len(highlight) <= len(PALETTE)
        parts = [[row] for row in highlight] if named else [highlight]
        return traces + [
            seen_points(curves, np.array(x), colour(j), 7) for j, x in enumerate(parts, 1)
        ]
    return [*(trace.update(opacity=0.6) for trace in traces), seen_points(curves, rows, GREY, 3.5)]


def _table_figure(table: Sample, highlight: Sequence[int]) -> go.Figure:
    rows = evenly_picked(len(table), MOST_POINTS)
    if len(table.axis.names) == 1:
        figure = new_figure(table.axis.names[0], "Rows", 380)
        return figure.add_histogram(x=table.matrix[rows, 0], marker_color=BLUE)
    figure = new_figure(table.axis.names[0], table.axis.names[1], 380)
    x, y = table.matrix[:, :2].T
    figure.add_traces(point_traces(table, x, y, rows))
    picked = list(highlight)
    return figure.add_scatter(
        x=x[picked],
        y=y[picked],
        text=texts(table.labels[row] for row in picked),
        mode="markers+text",
        textposition="top center",
        marker={"color": ORANGE, "size": 13, "symbol": "circle-open", "line_width": 2},
        showlegend=False,
    )


@panel_for_each_variable
def data_figure(data: Sample, highlight: Sequence[int] = ()) -> go.Figure:
    """A rainbow plot of curves, or a scatter plot of a table's first two columns.

    Parameters
    ----------
    data : Curves or Table
        The sample.
    highlight : sequence of int, optional
        Rows to light up.

    Returns
    -------
    plotly.graph_objects.Figure
        Coloured by group, or else by order. A large sample is thinned. Each variable has a
        panel, and points at their own times lie over their fitted curves.
    """
    if data.is_table:
        return _table_figure(data, highlight)
    figure = new_figure(data.axis.x_label, data.axis.y_label, 380)
    if data.is_scattered:
        figure.add_traces(_points_on_fits(data, highlight))
    else:
        figure.add_traces(sample_traces(data, data.matrix, highlight))
    if not len(highlight) and not group_rows(data, drawn_rows(data)):
        figure.add_trace(_order_key(data))
    return figure


def variables_figure(data: Any, x: int = 0, y: int = 1) -> go.Figure:
    """Two variables of curves against each other, as in an angle–angle diagram.

    Parameters
    ----------
    data : Curves
        With several variables.
    x, y : int, optional
        The variables across and up, counted from 0.

    Returns
    -------
    plotly.graph_objects.Figure
        A path for each curve, with a dot where it starts.
    """
    data = as_sample(data)
    if not data.has_variables:
        raise InputError("This needs curves of several variables. Read them with variables='all'.")
    for number in (x, y):
        check_found("variable", number, len(data.axis.names))
    (across, _), (up, _) = data.variables[x], data.variables[y]
    figure, rows = new_figure(across.axis.y_label, up.axis.y_label, 420), drawn_rows(data)
    for number, (name, part) in enumerate((group_rows(data, rows) or {"": rows}).items()):
        paths = [data.folded[row, [x, y]].T for row in part]
        paths = [each[~np.isnan(each).any(axis=1)] for each in paths]
        paths = [
            np.r_[each[evenly_picked(len(each), _MOST_GRID_POINTS)], [[np.nan] * 2]]
            for each in paths
        ]
        sizes = [len(each) for each in paths]
        points = np.vstack([np.empty((0, 2)), *paths])
        figure.add_scatter(
            x=points[:, 0],
            y=points[:, 1],
            text=np.repeat(texts(data.labels[row] for row in part), sizes),
            hovertemplate="%{text}<extra></extra>",
            mode="lines+markers",
            opacity=0.6,
            line={"color": colour(number), "width": 1},
            marker={
                "size": [6 * (step == 0) for size in sizes for step in range(size)],
                "line_width": 0,
            },
            name=text(name),
            showlegend=bool(name),
        )
    return figure


def data_caption(data: Sample) -> str:
    if data.is_table:
        shown = len(evenly_picked(len(data), MOST_POINTS))
        caption = "The first two columns." if len(data.axis.names) > 2 else ""
    else:
        shown = len(drawn_rows(data))
        by = "group" if group_rows(data, drawn_rows(data)) else "order in the data"
        caption = f"One line a curve, coloured by {by}."
        caption += " The dots were seen; the lines are fitted to them." if data.is_scattered else ""
    return caption + (f" {shown:,} of {len(data):,} are drawn." if shown < len(data) else "")


def directions_figure(
    data: Sample, directions: dict[str, Array], y_title: str = "Weight"
) -> go.Figure:
    """Directions as curves, or as bars over a table's columns."""

    def draw(one: Sample, at: slice) -> go.Figure:
        figure = new_figure("", y_title, 300, showlegend=len(directions) > 1)
        for number, (name, direction) in enumerate(directions.items()):
            trace = {"x": one.axis.points, "y": direction[at], "name": name}
            if one.is_curves:
                figure.add_scatter(mode="lines", line_color=colour(number), **trace)
            else:
                figure.add_bar(marker_color=colour(number), **trace)
        return label_axes(figure, one)

    return for_each_variable(data, draw)
