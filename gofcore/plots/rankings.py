"""Pictures of all observations' outlyingness: by rank, and along time."""

import numpy as np
import plotly.graph_objects as go

from gofcore.base.arrays import Array, evenly_picked
from gofcore.data.calendar import label_times
from gofcore.data.containers import analysed_sample
from gofcore.discovery.colourings import ORDER, OUTLYINGNESS
from gofcore.discovery.result import Discovery
from gofcore.plots.samples import MOST_POINTS
from gofcore.plots.style import BLUE, DASHED, GREY, ORANGE, colour, new_figure, texts

_FEWEST_RANKS, _MOST_FAR = 40, 500


def _add_rows(
    figure: go.Figure, result: Discovery, rows: Array, x: Array, name: str, **marker: object
) -> None:
    labels = analysed_sample(result).labels
    figure.add_scatter(
        x=x,
        y=result.outlyingness[rows],
        text=texts(labels[row] for row in rows),
        hovertemplate="%{text}: %{y:.2f}<extra></extra>",
        mode="markers",
        marker={"size": 7} | marker,
        name=name,
    )


def _with_the_cut(figure: go.Figure, result: Discovery) -> go.Figure:
    x, cut = np.concatenate([trace.x for trace in figure.data]), result.outlier_cut
    ends = [x.min(), x.max()]
    figure.add_scatter(x=ends, y=[cut, cut], mode="lines", line=DASHED, name=f"Cut at {cut:.3g}")
    if not 10 < (top := np.nanmax(result.outlyingness)) < 1000:
        return figure.update_yaxes(type="log" if top > 10 else "linear")
    return figure.update_yaxes(type="log", tickvals=np.outer([0.1, 1, 10, 100], [1, 2, 5]).ravel())


def _by_kind(result: Discovery, rows: Array, x: Array, title: str) -> go.Figure:
    figure, named = new_figure(title, OUTLYINGNESS, 280), np.isin(rows, result.outliers)
    above = result.outlyingness[rows] > result.outlier_cut
    kinds = (
        ("Others", ~named & ~above, GREY, "circle"),
        ("No outlier: its whole group is far out", ~named & above, BLUE, "square"),
        ("Outlier", named, ORANGE, "diamond"),
    )
    for name, chosen, own, symbol in kinds:
        if chosen.any():
            _add_rows(figure, result, rows[chosen], x[chosen], name, color=own, symbol=symbol)
    return _with_the_cut(figure, result)


def _drawn(result: Discovery) -> Array:
    score = result.outlyingness
    rows = np.union1d(evenly_picked(len(score), MOST_POINTS), np.argsort(-score)[:_MOST_FAR])
    return rows[np.isfinite(score[rows])]


def outlyingness_figure(result: Discovery) -> go.Figure:
    """Every observation's outlyingness, in the order of the data.

    Parameters
    ----------
    result : Discovery
        What `gofcore.discover` returned.

    Returns
    -------
    plotly.graph_objects.Figure
        The outliers stand out, above the dashed line of the cut.
    """
    rows = _drawn(result)
    return _by_kind(result, rows, rows + 1, ORDER)


def ranking_figure(result: Discovery) -> go.Figure:
    """The most outlying observations in order, well past the cut."""
    score = result.outlyingness
    count = max(_FEWEST_RANKS, 3 * int((score > result.outlier_cut).sum()))
    ranks = evenly_picked(min(count, int(np.isfinite(score).sum())), MOST_POINTS)
    rows = np.argsort(-score, kind="stable")[ranks]
    return _by_kind(result, rows, ranks + 1, "Rank (1 is the most extreme)")


def timeline_figure(result: Discovery) -> go.Figure | None:
    """Each group, and the outliers, on a line of their own along time; None without dates."""
    data = analysed_sample(result)
    if (times := label_times(data)) is None:
        return None
    count, drawn = result.n_clusters, _drawn(result)
    lanes = {
        f"Group {j + 1}" if count > 1 else "Others": (result.clusters[drawn] == j, colour(j))
        for j in range(count)
    }
    lanes["Outliers"] = np.isin(drawn, result.outliers), GREY if count > 1 else ORANGE
    figure = new_figure("Date", "", 110 + 30 * len(lanes), showlegend=False)
    for name, (chosen, own) in lanes.items():
        rows = drawn[chosen]
        figure.add_scatter(
            x=times[rows].astype(str),
            y=[name] * len(rows),
            text=texts(data.labels[row] for row in rows),
            hovertemplate="%{text}<extra></extra>",
            mode="markers",
            marker={"symbol": "line-ns", "size": 14, "line": {"width": 2, "color": own}},
        )
    return figure.update_yaxes(type="category", autorange="reversed")
