"""Pictures of an explanation: where the data depart, and what each remedy does."""

from collections.abc import Iterator
from dataclasses import replace
from textwrap import wrap

import numpy as np
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from gofcore.base.arrays import Array
from gofcore.base.errors import check_found
from gofcore.data.axes import Columns
from gofcore.data.columns import as_column
from gofcore.data.containers import analysed_sample
from gofcore.data.convert import as_sample
from gofcore.data.sample import Sample
from gofcore.discovery.causes.result import Cause, Explanation, least_gaussian_scores
from gofcore.discovery.result import observed
from gofcore.plots.distributions import histogram_figure
from gofcore.plots.panels import MOST_PANELS, panel_for_each_variable
from gofcore.plots.samples import data_figure, label_axes, standardised
from gofcore.plots.style import BLUE, GREY, ORANGE, add_band, new_figure, new_panels, text
from gofcore.scores.design import named_column


@panel_for_each_variable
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
    band, data = result.band, analysed_sample(result)
    x, curves = data.axis.points[band.columns], data.is_curves
    figure = new_panels(["Skewness", "Excess kurtosis"], 320)
    span = x if len(x) else data.axis.points  # a constant variable has no point to draw
    ends = span[[0, -1]] + (0 if curves else np.array([-0.4, 0.4]))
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
    figure = new_figure("Share explained", "", 90 + 38 * max(3, len(causes)))
    figure.add_bar(
        x=[cause.removed for cause in causes],
        y=list(range(len(causes))),
        orientation="h",
        marker_color=[BLUE if j < result.n_needed else GREY for j in range(len(causes))],
        hovertemplate="%{x:.0%}<extra></extra>",
    )
    names = [
        "<br>".join(map(text, wrap(f"then {x.remedy}" if x.after else x.remedy, 28, max_lines=2)))
        for x in causes
    ]
    figure.update_yaxes(tickvals=list(range(len(causes))), ticktext=names, autorange="reversed")
    return figure.update_xaxes(range=[0, 1], tickformat=".0%")


def _telling_columns(table: Sample, y: Array) -> list[int]:
    """The column that follows the scores best, and the one that adds most to it."""
    values = standardised(table)
    first = int(np.abs(y @ values).argmax())
    rest = values - np.outer(values[:, first], values[:, first] @ values / len(y))
    adds = np.abs(y @ rest) / (np.linalg.norm(rest, axis=0) + 1e-6)
    adds[first] = -1
    return sorted({first, int(adds.argmax())})


def _coloured(data: Sample, causes: list[Cause], found: Array | None) -> Sample:
    """The sample with the first factor among the causes as its groups, where that is known."""
    factor = next((each for each in causes if each.kind in ("groups", "clusters")), None)
    if factor and factor.kind == "clusters" and found is not None:
        return replace(data, groups=as_column(found + 1))
    return replace(data, groups=named_column(data, factor.adjust[-1]).column) if factor else data


def _before_and_after(result: Explanation, number: int) -> Iterator[list[go.Figure]]:
    """The data with the outliers marked or the groups coloured, and the remedied data."""
    causes = list(result.causes[number * (number >= result.n_needed) : number + 1])
    before, after, marked = analysed_sample(result), as_sample(causes[-1].remedied), list[int]()
    found, rows = result._found, result._rows  # noqa: SLF001
    if found is not None and rows is not None:
        if causes[-1].kind == "outliers":
            marked = np.flatnonzero(np.isin(rows, result.outliers)).tolist()
        before = _coloured(before, causes, observed(found).nearest_groups[rows])
        after = _coloured(after, causes, None)
    for data, highlight in ((before, marked), (after, [])):
        if before.is_table:
            columns = _telling_columns(before, least_gaussian_scores(result))
            names = tuple(before.axis.names[j] for j in columns)
            data = data.with_values(data.matrix[:, columns], axis=Columns.named(names))
        yield [data_figure(one, highlight) for one, _ in data.variables[:MOST_PANELS]]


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
    count = len(analysed_sample(result).variables[:MOST_PANELS])
    figure = make_subplots(
        count + 1,
        2,
        subplot_titles=["Before", "After"],
        row_heights=[0.6] * count + [0.4],
        vertical_spacing=0.16 / count**0.8,
        horizontal_spacing=0.16,
    )
    check_found("cause", number, len(result.causes))
    cause = result.causes[number]
    drawn = _before_and_after(result, number % len(result.causes))
    pictures = zip(
        drawn, (least_gaussian_scores(result), least_gaussian_scores(cause)), strict=True
    )
    for column, (picture, y) in enumerate(pictures, 1):
        for row, panel in enumerate((*picture, histogram_figure(y)), 1):
            place = {"row": row, "col": column}
            for trace in panel.data:
                if trace.x is None or (
                    len(trace.x) and trace.x[0] is not None
                ):  # not the colour bar
                    named = (row, column) == (1, 1) and trace.showlegend is not False
                    figure.add_trace(trace.update(showlegend=named and bool(trace.name)), **place)
            title = panel.layout.xaxis.title.text if row <= count else "Weighted sum (in SD)"
            figure.update_xaxes(title_text=title, zeroline=False, **place)
            figure.update_yaxes(title_text=panel.layout.yaxis.title.text, **place)
    figure.update_annotations(font_size=14)
    return figure.update_layout(
        height=320 + 220 * count,
        legend={"orientation": "h", "x": 0, "y": 1.06, "yanchor": "bottom"},
        margin={"l": 10, "r": 10, "t": 30, "b": 10},
    )
