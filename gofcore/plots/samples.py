"""Pictures of the data themselves."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from plotly.colors import sample_colorscale

from gofcore.base.arrays import Array, evenly_picked
from gofcore.data.containers import Curves, Data, Table
from gofcore.plots.style import BLUE, FAINT, ORANGE, PALETTE, colour, new_figure, text, texts

MOST_POINTS = 4000  # in a scatter plot
_MOST_CURVES, _MOST_GRID_POINTS, _MOST_VERTICES = 300, 600, 50_000
_RAINBOW = sample_colorscale("Viridis", np.linspace(0.18, 0.9, 12))  # the ends fade into a theme


def drawn_rows(data: Data) -> Array:
    """The rows that line plots show."""
    points = min(data.values.shape[1], _MOST_GRID_POINTS)
    return evenly_picked(len(data), min(_MOST_CURVES, _MOST_VERTICES // points))


def horizontal(data: Data) -> Array:
    """Where each column goes on the horizontal axis."""
    return data.grid if isinstance(data, Curves) else np.arange(len(data.columns), dtype=float)


def label_axes(figure: go.Figure, data: Data) -> go.Figure:
    if isinstance(data, Curves):
        return figure.update_xaxes(title_text=text(data.x_label))
    ticks = evenly_picked(len(data.columns), 25)
    figure.update_xaxes(range=[-0.5, len(data.columns) - 0.5])
    return figure.update_xaxes(tickvals=ticks, ticktext=texts(data.columns[j] for j in ticks))


def lines(data: Data, values: Array, rows: Array, **style: Any) -> go.Scatter:
    """Many rows as one trace, which draws far faster than a trace each."""
    columns = evenly_picked(values.shape[1], _MOST_GRID_POINTS)
    y = np.full((len(rows), len(columns) + 1), np.nan)
    y[:, :-1] = values[np.ix_(rows, columns)]
    x = np.tile(np.append(horizontal(data)[columns], np.nan), len(rows))
    names = np.repeat(texts(data.labels[row] for row in rows), len(columns) + 1)
    hover = "%{text}: %{y:.4g}<extra></extra>"
    return go.Scatter(x=x, y=y.ravel(), text=names, mode="lines", hovertemplate=hover, **style)


def group_rows(data: Data, rows: Array) -> dict[str, Array]:
    """The rows of each group, or nothing if there are no groups or too many to tell apart."""
    names = list(dict.fromkeys(data.groups or ()))
    if not 1 < len(names) <= 2 * len(PALETTE):
        return {}
    groups = np.array(data.groups)[rows]
    return {name: rows[groups == name] for name in names}


def sample_traces(data: Data, values: Array, highlight: Sequence[int] = ()) -> list[go.Scatter]:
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


def _order_key(data: Data) -> go.Scatter:
    """A colour bar from the first label to the last."""
    ends = [text(label[:14]) for label in (data.labels[0], data.labels[-1])]
    bar = {"tickvals": [0, 1], "ticktext": ends, "thickness": 10, "outlinewidth": 0}
    marker = {"colorscale": _RAINBOW, "cmin": 0, "cmax": 1, "color": [0], "colorbar": bar}
    return go.Scatter(x=[None], y=[None], mode="markers", marker=marker, showlegend=False)


def point_traces(data: Data, x: Array, y: Array, rows: Array) -> list[go.Scatter]:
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


def standardised(data: Data) -> Array:
    """Curves as they are; a table's columns on one scale, to draw its rows as lines."""
    if isinstance(data, Curves):
        return data.values
    spread = np.nanstd(data.values, axis=0)
    return (data.values - np.nanmean(data.values, axis=0)) / np.where(spread > 0, spread, 1)


def lines_figure(data: Data, highlight: Sequence[int] = (), height: int = 380) -> go.Figure:
    figure = new_figure(
        "", data.y_label if isinstance(data, Curves) else "Standardised value", height
    )
    return label_axes(figure.add_traces(sample_traces(data, standardised(data), highlight)), data)


def _table_figure(table: Table, highlight: Sequence[int]) -> go.Figure:
    rows = evenly_picked(len(table), MOST_POINTS)
    if len(table.columns) == 1:
        figure = new_figure(table.columns[0], "Rows", 380)
        return figure.add_histogram(x=table.values[rows, 0], marker_color=BLUE)
    figure = new_figure(table.columns[0], table.columns[1], 380)
    x, y = table.values[:, :2].T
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


def data_figure(data: Data, highlight: Sequence[int] = ()) -> go.Figure:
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
        Coloured by group, or else by order. A large sample is thinned.
    """
    if isinstance(data, Table):
        return _table_figure(data, highlight)
    figure = new_figure(data.x_label, data.y_label, 380)
    figure.add_traces(sample_traces(data, data.values, highlight))
    if not len(highlight) and not group_rows(data, drawn_rows(data)):
        figure.add_trace(_order_key(data))
    return figure


def data_caption(data: Data) -> str:
    if isinstance(data, Table):
        shown = len(evenly_picked(len(data), MOST_POINTS))
        caption = "The first two columns." if len(data.columns) > 2 else ""
    else:
        shown = len(drawn_rows(data))
        by = "group" if group_rows(data, drawn_rows(data)) else "order in the data"
        caption = f"One line a curve, coloured by {by}."
    return caption + (f" {shown:,} of {len(data):,} are drawn." if shown < len(data) else "")


def directions_figure(
    data: Data, directions: dict[str, Array], y_title: str = "Weight"
) -> go.Figure:
    """Directions as curves, or as bars over a table's columns."""
    figure = new_figure("", y_title, 300, showlegend=len(directions) > 1)
    for number, (name, direction) in enumerate(directions.items()):
        trace = {"x": horizontal(data), "y": direction, "name": name}
        if isinstance(data, Curves):
            figure.add_scatter(mode="lines", line_color=colour(number), **trace)
        else:
            figure.add_bar(marker_color=colour(number), **trace)
    return label_axes(figure, data)
