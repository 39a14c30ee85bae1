"""Pictures of a decomposition."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from gofcore.base.arrays import Array, evenly_picked
from gofcore.base.errors import check_found
from gofcore.data.containers import analysed_sample
from gofcore.data.sample import Sample
from gofcore.discovery.result import Discovery, components_of
from gofcore.plots.panels import for_each_variable, panel_for_each_variable
from gofcore.plots.pvalues import add_level, pvalue_axis
from gofcore.plots.samples import (
    MOST_POINTS,
    directions_figure,
    label_axes,
    point_traces,
    sample_traces,
)
from gofcore.plots.style import BLUE, GREY, ORANGE, new_figure, new_panels, text
from gofcore.pursuit.decomposition import Decomposition


@panel_for_each_variable
def parts_figure(
    result: Decomposition | Discovery, count: int | None = None, highlight: Sequence[int] = ()
) -> go.Figure:
    """The data, the first ``count`` components and the rest, on one scale.

    Parameters
    ----------
    result : Decomposition or Discovery
        What `gofcore.decompose` or `gofcore.discover` returned.
    count : int, optional
        By default all.
    highlight : sequence of int, optional
        Rows to light up.

    Returns
    -------
    plotly.graph_objects.Figure
        Three panels.
    """
    data = analysed_sample(result)
    count = result.n_components if count is None else count
    whole, removed, rest = result.parts(count)
    mean = np.nanmean(whole, axis=0)
    panels = map(data.on_grid(whole).comparable, (whole, removed + mean, rest))
    last = "Gaussian<br>part" if count == result.n_components else "What is left<br>so far"
    titles = ["Original", "Non-Gaussian<br>part + mean", last]
    if isinstance(result, Discovery):
        titles[2] = "The rest"
    elif any(step.by_hand for step in result.steps):
        titles[1:] = "Taken out<br>+ mean", "The rest"
    figure = new_panels(titles, 380, shared_yaxes=True, horizontal_spacing=0.03)
    for column, values in enumerate(panels, 1):
        for trace in sample_traces(data, values, highlight):
            trace.update(legendgroup=trace.name, showlegend=column == 1 and bool(trace.name))
            figure.add_trace(trace, row=1, col=column)
    y_title = text(data.axis.y_label)
    figure.update_layout(yaxis_title=y_title, legend={"orientation": "h", "y": -0.25})
    return label_axes(figure, data)


def shape_figure(result: Decomposition | Discovery, number: int) -> go.Figure:
    """The mean, moved to the component's low and high scores: their 5% and 95% quantiles.

    Parameters
    ----------
    result : Decomposition or Discovery
        What `gofcore.decompose` or `gofcore.discover` returned.
    number : int
        The component, from 0.

    Returns
    -------
    plotly.graph_objects.Figure
        Three curves, less the mean if the component is too faint to show beside it. For a
        table, a bar for each column.
    """
    check_found("component", number, result.n_components)
    data = analysed_sample(result).with_values(result.parts(0)[0])
    return moved_mean_figure(data, result.shapes[number], result.scores[:, number])


def moved_mean_figure(data: Sample, shape: Array, scores: Array) -> go.Figure:
    if data.has_variables:
        return for_each_variable(data, lambda one, at: moved_mean_figure(one, shape[at], scores))
    if data.is_table:
        spread = np.nanstd(data.matrix, axis=0)
        standardised = shape / np.where(spread > 0, spread, 1)
        return directions_figure(data, {"Shape": standardised}, "Change (standard deviations)")
    mean, title = np.nanmean(data.matrix, axis=0), data.axis.y_label
    low, high = np.nanquantile(scores, [0.05, 0.95])
    moved = [mean + (score - np.nanmean(scores)) * shape for score in (high, low)]
    # A component moves along a straight line, which can leave the range that the data keep to.
    moved = list(np.clip(moved, np.nanmin(data.matrix, axis=0), np.nanmax(data.matrix, axis=0)))
    if np.abs(moved[0] - moved[1]).max() < 0.04 * np.ptp(mean):
        moved, mean, title = [each - mean for each in moved], 0 * mean, f"{title}, less the mean"
    figure = new_figure(data.axis.x_label, title, 340)
    for name, values, line in [
        ("Mean", mean, {"color": GREY}),
        (f"High score ({high:+.1f})", moved[0], {"color": ORANGE}),
        (f"Low score ({low:+.1f})", moved[1], {"color": BLUE, "dash": "dash"}),
    ]:
        figure.add_scatter(x=data.axis.points, y=values, mode="lines", name=name, line=line)
    return figure


def scores_figure(result: Decomposition, number: int) -> go.Figure:
    """One component's scores against another's, or against the order of the data.

    Parameters
    ----------
    result : Decomposition
        What `gofcore.decompose` returned.
    number : int
        The component, from 0.

    Returns
    -------
    plotly.graph_objects.Figure
        Each point's ``customdata`` is its row.
    """
    y = result.scores[:, number]
    if result.n_components > 1:
        other = number - 1 if number else 1
        x, x_title = result.scores[:, other], f"Score on component {other + 1}"
    else:
        x, x_title = np.arange(1, len(y) + 1), "Position in the data"
    farthest = np.argsort(np.abs(result.scores), axis=0)[-5:]
    rows = np.union1d(evenly_picked(len(y), MOST_POINTS), farthest)
    figure = new_figure(x_title, f"Score on component {number + 1}", 340, dragmode="select")
    return figure.add_traces(point_traces(analysed_sample(result), x, y, rows))


def steps_figure(result: Decomposition | Discovery, count: int | None = None) -> go.Figure:
    """Each component's share of the variance, and the p-value of the rest after each removal.

    Parameters
    ----------
    result : Decomposition or Discovery
        What `gofcore.decompose` or `gofcore.discover` returned.
    count : int, optional
        Mark the step at which so many components have been removed.

    Returns
    -------
    plotly.graph_objects.Figure
        Two panels.
    """
    figure = new_panels(["Share of the variance", "p-value of what is left"], 300)
    steps = components_of(result)
    pvalues = [step.pvalue for step in steps]
    pvalues += [] if result.rest_pvalue is None else [result.rest_pvalue]
    shares = [step.variance_share for step in steps]
    figure.add_scatter(
        x=list(range(len(pvalues))), y=pvalues, line_color=BLUE, mode="lines+markers"
    )
    if count is not None and count < len(pvalues):
        figure.add_scatter(x=[count], y=[pvalues[count]], marker={"color": ORANGE, "size": 15})
    add_level(figure, [-0.3, len(pvalues) - 0.7], result.settings["level"], "Level")
    figure.update_traces(xaxis="x2", yaxis="y2")
    numbers = list(range(1, len(shares) + 1))
    colours = [BLUE if count is None or number <= count else GREY for number in numbers]
    figure.add_bar(x=numbers, y=shares, marker_color=colours, width=0.5, row=1, col=1)
    figure.update_xaxes(dtick=1 + len(shares) // 12)
    return figure.update_layout(
        showlegend=False,
        xaxis={"title": "Component", "range": [0.3, max(3, len(shares)) + 0.7]},
        yaxis_tickformat=".1%",
        xaxis2_title="Components removed",
        yaxis2=pvalue_axis(1 / (result.settings["n_null"] + 1)),
    )
