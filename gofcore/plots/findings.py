"""The picture of what a verdict's headline says."""

from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
from scipy.special import betaincinv

from gofcore.base.arrays import Array, evenly_picked
from gofcore.data.sample import Sample
from gofcore.plots.distributions import density_bars, normal_density
from gofcore.plots.style import BLUE, DASHED, ORANGE, new_figure, texts
from gofcore.pursuit.evidence import Evidence
from gofcore.pursuit.verdict import Verdict, context_of
from gofcore.scores.calendar_patterns import WeeklyPattern

OF_DISTANCES = ("overall heavy tails", "overall short tails")  # kinds that no direction shows
_HEIGHT, _MOST_POINTS = 300, 2000


def as_drawn(verdict: Verdict) -> Evidence:
    """The strongest evidence, with the scores of the column that the histogram shows, if any."""
    if (column := context_of(verdict).column) is None:
        return verdict.strongest
    return replace(
        verdict.strongest, scores=(column.values - column.values.mean()) / column.values.std()
    )


def _histogram(verdict: Verdict) -> tuple[go.Figure, str]:
    column = context_of(verdict).column
    values = verdict.strongest.scores if column is None else column.values
    title = "Least Gaussian weighted sum (in SD)" if column is None else column.title
    centre, spread = values.mean(), values.std()
    x = np.linspace(
        min(centre - 3.5 * spread, values.min()), max(centre + 3.5 * spread, values.max()), 200
    )
    bars = density_bars(values, "Data")
    rows_a_density = len(values) * (bars.x[1] - bars.x[0])  # counts need no unit
    figure = new_figure(title, "Count", _HEIGHT).add_trace(bars.update(y=bars.y * rows_a_density))
    normal = rows_a_density * normal_density((x - centre) / spread) / spread
    figure.add_scatter(x=x, y=normal, mode="lines", line=DASHED, name="Normal")
    return figure, "Gaussian data would follow the dashed curve, up to chance."


def _distances(squares: Array, k: int, data: Sample) -> tuple[go.Figure, str]:
    n, order = len(data), np.argsort(squares)
    shown = np.union1d(evenly_picked(n, _MOST_POINTS), np.arange(n)[-100:])
    expected = np.sqrt((n - 1) * betaincinv(k / 2, (n - k - 1) / 2, (shown + 0.5) / n))
    figure = new_figure(
        "Expected for Gaussian data", "Mahalanobis distance", _HEIGHT, showlegend=False
    )
    figure.add_scatter(x=expected[[0, -1]], y=expected[[0, -1]], mode="lines", line=DASHED)
    figure.add_scatter(
        x=expected,
        y=np.sqrt(squares[order[shown]]),
        text=texts(data.labels[row] for row in order[shown]),
        hovertemplate="%{text}: %{y:.2f}<extra></extra>",
        mode="markers",
        marker={"color": BLUE, "size": 6},
    )
    return (
        figure,
        f"Each {data.noun}'s distance from the mean. Gaussian data would follow the line.",
    )


def weekly_figure(pattern: WeeklyPattern, data: Sample) -> go.Figure:
    """The score that differs most between the days, row by row, with the weekends marked."""
    figure = new_figure("Date", "Weighted sum (in SD)", _HEIGHT)
    weekend = np.isin(pattern.levels, ["weekend", "Saturday", "Sunday"])
    for name, rows, marker in (
        ("Monday to Friday", ~weekend, {"color": BLUE, "symbol": "circle"}),
        ("Saturday and Sunday", weekend, {"color": ORANGE, "symbol": "diamond"}),
    ):
        shown = np.flatnonzero(rows)[-_MOST_POINTS:]
        figure.add_scatter(
            x=pattern.times[shown].astype(str),
            y=pattern.scores[shown],
            text=texts(f"{data.labels[row]}, {pattern.levels[row]}" for row in shown),
            hovertemplate="%{text}: %{y:.2f}<extra></extra>",
            mode="markers",
            marker=marker | {"size": 6},
            name=name,
        )
    return figure


def finding_figure(verdict: Verdict, data: Sample) -> tuple[go.Figure, str]:
    """The picture of the strongest evidence, and its caption. ``data`` are the rows tested."""
    squares = context_of(verdict).distances
    if verdict.strongest.kind in OF_DISTANCES and squares is not None:
        return _distances(squares, verdict.strongest.k, data)
    return _histogram(verdict)
