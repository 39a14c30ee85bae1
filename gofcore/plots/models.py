"""Pictures of the check of a model."""

import numpy as np
import plotly.graph_objects as go

from gofcore.base.arrays import Array, evenly_picked
from gofcore.base.errors import InputError, check_choice
from gofcore.data.containers import analysed_sample
from gofcore.data.sample import Sample
from gofcore.models.result import Effect, ModelCheck, drawn_from
from gofcore.models.strata import RESIDUALS
from gofcore.plots.panels import for_each_variable
from gofcore.plots.samples import MOST_POINTS, label_axes
from gofcore.plots.style import BLUE, GREY, PALETTE, colour, new_figure, text

_STRIPS = {"F test": "gaussian_pvalues", "Permutation": "robust_pvalues"}


def _effect(check: ModelCheck, term: str | None) -> Effect:
    if not check.effects:
        raise InputError("The model has no fixed term to draw. Plot one of its strata instead.")
    return check.effects[check_choice("term", term or next(iter(check.effects)), check.effects)]


def effect_figure(check: ModelCheck, term: str | None = None) -> go.Figure:
    """The mean of each of a term's levels, and under it where each test finds an effect.

    Parameters
    ----------
    check : ModelCheck
        What `gofcore.check_model` returned.
    term : str, optional
        By default the first. A covariate is split at its median.

    Returns
    -------
    plotly.graph_objects.Figure
        Two panels with one horizontal axis.
    """
    effect, data = _effect(check, term), analysed_sample(check)
    means, level = drawn_from(effect)[1], check.settings["level"]

    def draw(one: Sample, at: slice) -> go.Figure:
        figure, x = new_figure("", one.axis.y_label, 380, showlegend=True), one.axis.points
        mode = "lines" if one.is_curves else "lines+markers"
        for number, (name, mean) in enumerate(means.items()):
            line = {"color": colour(number), "dash": "dash" if number >= len(PALETTE) else None}
            y = data.comparable(mean)[at]
            figure.add_scatter(x=x, y=y, mode=mode, name=text(name), line=line)
        for height, pvalues in enumerate(getattr(effect, name) for name in _STRIPS.values()):
            found = x[:0] if pvalues is None else x[pvalues[at] <= level]
            marker = {"color": GREY, "symbol": "square", "size": 9}
            look = {"mode": "markers", "marker": marker, "showlegend": False, "hoverinfo": "x"}
            figure.add_scatter(x=found, y=0 * found - height, yaxis="y2", **look)
        strips = {"domain": [0, 0.14], "range": [-1.6, 0.6], "tickvals": [0, -1], "zeroline": False}
        strips |= {"ticktext": [*_STRIPS], "automargin": True, "fixedrange": True}
        figure.update_layout(yaxis_domain=[0.2, 1], yaxis2=strips, xaxis_anchor="y2")
        return label_axes(figure, one)

    return for_each_variable(data, draw)


def _box(values: Array) -> dict[str, list[float]]:
    ends = np.quantile(values, [0, 0.25, 0.5, 0.75, 1])
    names = ("lowerfence", "q1", "median", "q3", "upperfence")
    return {name: [end] for name, end in zip(names, ends, strict=True)}


def spread_figure(check: ModelCheck, term: str | None = None) -> go.Figure:
    """How far the observations lie from their centres, for each of a term's levels.

    Parameters
    ----------
    check : ModelCheck
        What `gofcore.check_model` returned.
    term : str, optional
        By default the first.

    Returns
    -------
    plotly.graph_objects.Figure
        Boxes, or points against a covariate, in the stratum where the spread differs most.
    """
    effect = _effect(check, term)
    if (spread := drawn_from(effect)[0]) is None:
        raise InputError(f"The levels of {effect.name} are too small for their spread to be drawn.")
    where = "" if spread.stratum == RESIDUALS else f" {spread.stratum}"
    figure = new_figure(effect.name, f"Spread{where} (average 1)", 320, showlegend=False)
    distances = spread.distances / spread.distances.mean()
    if spread.by_factor:
        for number, name in enumerate(np.unique(spread.levels)):
            box = _box(distances[spread.levels == name])
            figure.add_box(x=[text(name)], marker_color=colour(number), **box)
        figure.update_xaxes(type="category")
    else:
        rows, marker = evenly_picked(len(distances), MOST_POINTS), {"color": BLUE, "size": 5}
        figure.add_scatter(x=spread.levels[rows], y=distances[rows], mode="markers", marker=marker)
    return figure.update_yaxes(rangemode="tozero")
