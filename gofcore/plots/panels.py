"""A panel for each variable of curves, from a figure that is drawn for one."""

import inspect
import re
from collections.abc import Callable
from dataclasses import replace
from functools import singledispatch, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

import plotly.graph_objects as go

from gofcore.base.results import Result
from gofcore.data.containers import analysed_sample, as_container
from gofcore.data.convert import as_sample
from gofcore.data.sample import Sample
from gofcore.discovery.causes.result import Explanation
from gofcore.discovery.result import Discovery, observed
from gofcore.plots.style import text
from gofcore.pursuit.decomposition import Decomposition

Subject = TypeVar("Subject")
Others = ParamSpec("Others")

MOST_PANELS = 12
_HEIGHT, _LEAST_HEIGHT, _GAP = 0.5, 150, 62  # of the figure for one variable; pixels; pixels


def _moved(item: dict[str, Any], keys: tuple[str, ...], shift: int) -> dict[str, Any]:
    """A trace, shape or label with its references to axes moved on by so many."""
    for key in keys:
        if found := re.fullmatch(r"([xy])(\d*)( domain)?", item.get(key) or key[0]):
            number = int(found[2] or 1) + shift
            item[key] = f"{found[1]}{number if number > 1 else ''}{found[3] or ''}"
    return item


def stacked(figures: list[go.Figure], names: list[str]) -> go.Figure:
    """The figures one above another. Only the first keeps its legend and its titles above."""
    more = len(names) - len(figures)
    first = figures[0].layout.to_plotly_json()
    storeys = {
        tuple(x.get("domain", [0, 1])) for key, x in first.items() if key.startswith("yaxis")
    }
    each = max(_LEAST_HEIGHT * len(storeys), _HEIGHT * first["height"])
    total, shift = len(figures) * (each + _GAP) - _GAP, 0
    layout = {key: x for key, x in first.items() if not re.match("[xy]axis|shapes|annot", key)}
    traces, shapes, labels = [], [], []
    for number, (figure, name) in enumerate(zip(figures, names, strict=False)):
        own, bottom = figure.layout.to_plotly_json(), (len(figures) - 1 - number) * (each + _GAP)
        axes: dict[str, Any] = {"xaxis": {}, "yaxis": {}} | {
            k: x for k, x in own.items() if k[1:5] == "axis"
        }
        for key, axis in axes.items():
            axis["anchor"] = axis.get("anchor", "y" if key[0] == "x" else "x")
            for link in {"anchor", "matches"} & axis.keys():
                axis[link] = _moved({"x": axis[link]}, ("x",), shift)["x"]
            if key[0] == "y":
                ends = axis.get("domain", [0, 1])
                axis["domain"] = [min(1, (bottom + end * each) / total) for end in ends]
            elif number < len(figures) - 1:
                axis.pop("title", None)
            place = int(key[5:] or 1) + shift
            layout[f"{key[:5]}{place if place > 1 else ''}"] = axis
        for trace in figure.data:
            hidden = {"showlegend": False} if number else {}
            if not (number and trace.x is not None and len(trace.x) == 1 and trace.x[0] is None):
                traces.append(_moved(trace.to_plotly_json(), ("xaxis", "yaxis"), shift) | hidden)
        shapes += [_moved(x, ("xref", "yref"), shift) for x in own.get("shapes", ())]
        labels += [] if number else [x | {"yshift": 16} for x in own.get("annotations", ())]
        corner = {"x": 0, "y": (bottom + each) / total, "xanchor": "left", "yanchor": "bottom"}
        title = f"<b>{text(name)}</b>"
        title += f" (and {more} more, not drawn)" if more > 0 and not number else ""
        labels.append(
            corner | {"text": title, "xref": "paper", "yref": "paper", "showarrow": False}
        )
        shift += max(int(key[5:] or 1) for key in axes)
    legend = {"orientation": "h", "x": 0, "y": 1 + 42 / total, "yanchor": "bottom"}
    layout |= {"height": total + 130, "shapes": shapes, "annotations": labels, "legend": legend}
    return go.Figure(traces, layout).update_layout(margin_t=70)


def for_each_variable(data: Sample, draw: Callable[[Any, slice], go.Figure]) -> go.Figure:
    """``draw`` gets one variable's curves, and its columns in the matrix."""
    figures = [draw(one, at) for one, at in data.variables[:MOST_PANELS]]
    return stacked(figures, list(data.axis.units)) if data.has_variables else figures[0]


@singledispatch
def _of_variable(subject: Any, one: Sample, at: slice) -> Any:
    """A sample or a result, as far as it concerns one variable."""
    return one


@_of_variable.register
def _(result: Decomposition, one: Sample, at: slice) -> Any:
    rest = one.on_grid(as_sample(result.non_gaussian).matrix[:, at])
    return replace(
        result,
        gaussian=as_container(one),
        non_gaussian=as_container(rest),
        shapes=result.shapes[:, at],
    )


@_of_variable.register
def _(result: Discovery, one: Sample, at: slice) -> Any:
    given = observed(result).scorer.given
    outliers = tuple(
        replace(
            each,
            expected=each.expected[at],
            departure=each.departure[at],
            stretch=(each.stretch[0] - at.start, each.stretch[1] - at.start),
        )
        for each in result.outlier_details
    )
    return replace(
        result,
        gaussian=as_container(one),
        non_gaussian=as_container(one.on_grid(as_sample(result.non_gaussian).matrix[:, at])),
        shapes=result.shapes[:, at],
        outlier_details=outliers,
        _adjusted=observed(result).adjusted[:, at],
        _scorer=replace(
            observed(result).scorer, given=next(x for x, own in given.variables if own == at)
        ),
    )


@_of_variable.register
def _(result: Explanation, one: Sample, at: slice) -> Any:
    band, own = result.band, (result.band.columns >= at.start) & (result.band.columns < at.stop)
    parts = {"skewness": band.skewness[own], "kurtosis": band.kurtosis[own]}
    return replace(
        result, band=replace(band, columns=band.columns[own] - at.start, **parts), _data=one
    )


def panel_for_each_variable(
    draw: Callable[Concatenate[Subject, Others], go.Figure],
) -> Callable[..., go.Figure]:
    """Lets a figure of a sample or a result take curves of several variables."""
    name = next(iter(inspect.signature(draw).parameters))

    @wraps(draw)
    def drawn(*args: Any, **keywords: Any) -> go.Figure:
        subject: Any
        subject, *rest = args or [keywords.pop(name)]
        if isinstance(subject, Result):
            data = analysed_sample(subject)
        else:
            subject = data = as_sample(subject)
        if not data.has_variables:
            return draw(subject, *rest, **keywords)
        return for_each_variable(
            data, lambda one, at: draw(_of_variable(subject, one, at), *rest, **keywords)
        )

    return drawn
