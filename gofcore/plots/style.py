"""Colours and layout that read well on light and dark backgrounds."""

import html
from collections.abc import Iterable
from typing import Any

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from gofcore.base.arrays import Array

# From the colour-blind-safe palette of Okabe and Ito.
PALETTE = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#56B4E9", "#E69F00"
BLUE, ORANGE = PALETTE[:2]
GREY = "#8A8F98"
FAINT = "rgba(138, 143, 152, 0.25)"
DASHED = {"color": GREY, "dash": "dash", "width": 1.5}


def text(value: object) -> str:
    """A user's text, made safe against the HTML and the LaTeX that Plotly renders."""
    return html.escape(str(value), quote=False).replace("$", "&#36;")


def texts(values: Iterable[object]) -> list[str]:
    return [text(value) for value in values]


def colour(number: int) -> str:
    return PALETTE[number % len(PALETTE)]


def new_figure(x_title: str, y_title: str, height: int = 320, **layout: Any) -> go.Figure:
    figure = go.Figure()
    figure.update_layout(
        xaxis={"title": {"text": text(x_title)}, "automargin": True, "zeroline": False},
        yaxis={"title": {"text": text(y_title)}, "automargin": True},
        height=height,
        margin={"l": 10, "r": 10, "t": 30, "b": 10},
        legend={"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
    )
    return figure.update_layout(**layout)


def new_panels(titles: list[str], height: int = 340, **grid: Any) -> go.Figure:
    """Panels side by side."""
    figure = make_subplots(rows=1, cols=len(titles), subplot_titles=titles, **grid)
    figure.update_annotations(font_size=13)
    figure.update_xaxes(automargin=True, zeroline=False).update_yaxes(automargin=True)
    return figure.update_layout(height=height, margin={"l": 10, "r": 10, "t": 50, "b": 10})


def add_band(
    figure: go.Figure, x: Array, lower: Array, upper: Array, name: str = "", fill: str = FAINT
) -> None:
    figure.add_scatter(
        x=[*x, *x[::-1]],
        y=[*lower, *upper[::-1]],
        mode="none",
        fill="toself",
        fillcolor=fill,
        name=name,
        showlegend=bool(name),
        hoverinfo="skip",
        zorder=-1,
    )
