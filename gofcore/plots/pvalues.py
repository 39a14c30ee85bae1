"""Pictures of p-values."""

import numpy as np
import plotly.graph_objects as go

from gofcore.data.bases import BASES
from gofcore.plots.style import DASHED, GREY, add_band, colour, new_figure
from gofcore.pursuit.sweeping import SweepResult
from gofcore.pursuit.verdict import Verdict


def pvalue_axis(smallest: float) -> dict[str, object]:
    """A log axis from below ``smallest`` up to 1, with plain tick labels."""
    ticks = [1, 0.2, 0.05, 0.01, 0.001, 0.0001, 0.00001]
    return {
        "type": "log",
        "range": [np.log10(smallest) - 0.15, 0.1],
        "tickvals": ticks,
        "ticktext": [np.format_float_positional(tick, trim="-") for tick in ticks],
    }


def add_level(
    figure: go.Figure, x: list[float], level: float, name: str, dash: str = "dash"
) -> None:
    line = DASHED | {"dash": dash, "color": GREY}
    figure.add_scatter(x=x, y=[level] * 2, mode="lines", line=line, name=name, hoverinfo="skip")


def sweep_figure(result: SweepResult, *others: SweepResult, level: float = 0.05) -> go.Figure:
    """p-values against k: a line a statistic, or a line a basis if ``others`` are given.

    Parameters
    ----------
    result, *others : SweepResult
        What `gofcore.sweep` returned, in one basis or several.
    level : float, optional
        The level to mark.

    Returns
    -------
    plotly.graph_objects.Figure
        With the threshold for all k at once.
    """
    figure = new_figure("Dimension searched, k", "p-value", 430)
    if others:
        series = [
            (each, each.pvalues, BASES[each.settings["basis"]], 3 if each is result else 1.5)
            for each in (result, *others)
        ]
    else:
        series = [
            (result, result.pvalues, "Both combined", 3),
            (result, result.skewness_pvalues, "Skewness", 1.2),
            (result, result.kurtosis_pvalues, "Kurtosis", 1.2),
        ]
    for number, (each, pvalues, name, width) in enumerate(series):
        figure.add_scatter(
            x=each.k,
            y=pvalues,
            customdata=[[each.settings["basis"]]] * len(each.k),
            mode="lines+markers",
            line={"color": colour(number), "width": width},
            marker={"size": 5 + 1.5 * width, "symbol": number},
            name=name,
            hovertemplate="k = %{x}: p = %{y:.3f}",
        )
    span = [0.6, max(each.k[-1] for each, *_ in series) + 0.4]
    threshold = result.threshold(level)
    add_level(figure, span, level, f"{level * 100:g}% level for one k")
    add_level(figure, span, threshold, "Threshold for all k at once", "dot")
    figure.update_xaxes(range=span, dtick=max(1, int(span[1]) // 12))
    return figure.update_yaxes(pvalue_axis(min(threshold, 1 / (result.n_null + 1))))


def strength_figure(result: SweepResult) -> go.Figure:
    """The strength of the evidence against k, over the band of Gaussian samples.

    Parameters
    ----------
    result : SweepResult
        What `gofcore.sweep` returned.

    Returns
    -------
    plotly.graph_objects.Figure
        A line jumps at each dimension that brings evidence, and sinks as others dilute it.
    """
    figure = new_figure("Dimension searched, k", "Times the null's 95% point", 430)
    k, strengths = result.k, (result.skewness_strength, result.kurtosis_strength)
    span = [0.6, k[-1] + 0.4]
    weakest = np.pad(result._null_weakest, 1, "edge")  # noqa: SLF001
    add_band(figure, np.r_[span[0], k, span[1]], weakest, np.ones(len(weakest)), "Gaussian samples")
    for number, name in enumerate(("Skewness", "Kurtosis"), 1):
        figure.add_scatter(
            x=k,
            y=strengths[number - 1],
            customdata=[[result.settings["basis"]]] * len(k),
            mode="lines+markers",
            line={"color": colour(number), "width": 2.5},
            marker={"size": 9, "symbol": number},
            name=name,
            hovertemplate="k = %{x}: %{y:.2f} times",
        )
    ends = np.log10([np.clip(np.min(strengths), 0.2, 0.5), max(np.max(strengths), 1.5)])
    ticks = [0.2, 0.5, 1, 2, 3, 5, 10, 20, 50, 100, 1000]
    figure.update_xaxes(range=span, dtick=max(1, int(span[1]) // 12))
    return figure.update_yaxes(type="log", range=ends + np.array([-0.05, 0.05]), tickvals=ticks)


def evidence_figure(verdict: Verdict, level: float = 0.05) -> go.Figure:
    """The separate p-values behind a verdict, a row for each kind of evidence.

    Parameters
    ----------
    verdict : Verdict
        What `gofcore.gaussianity_test` returned.
    level : float, optional
        The level to mark.

    Returns
    -------
    plotly.graph_objects.Figure
        A point for each kind and dimension.
    """
    dimensions = sorted({each.k for each in verdict.evidence})
    kinds = list(dict.fromkeys(each.kind.capitalize() for each in verdict.evidence))
    figure = new_figure("p-value (left is stronger)", "", 100 + 32 * len(kinds))
    for number, k in enumerate(dimensions):
        pieces = [each for each in verdict.evidence if each.k == k]
        offset = 0.2 * (number - (len(dimensions) - 1) / 2)
        figure.add_scatter(
            x=[each.pvalue for each in pieces],
            y=[kinds.index(each.kind.capitalize()) + offset for each in pieces],
            mode="markers",
            marker={"color": colour(number), "size": 9, "symbol": number},
            name=f"k = {k}",
            hovertemplate="p = %{x:.3f}",
        )
    span = [len(kinds) - 0.5, -0.5]
    figure.add_scatter(x=[level] * 2, y=span, mode="lines", line=DASHED, name=f"{level:.0%}")
    figure.update_yaxes(
        tickvals=list(range(len(kinds))), ticktext=kinds, range=span, zeroline=False
    )
    return figure.update_xaxes(pvalue_axis(verdict.pvalue_floor))
