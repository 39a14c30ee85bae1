"""Pictures for the Lab's lessons."""

import numpy as np
import plotly.graph_objects as go
from plotly.colors import hex_to_rgb
from plotly.subplots import make_subplots

from gofcore.analysis.lessons import ANGLES, STRENGTHS, Recovery, rejection_band, turn
from gofcore.base.arrays import Array, evenly_picked
from gofcore.plots.distributions import normal_density, normal_quantiles
from gofcore.plots.style import BLUE, DASHED, GREY, ORANGE, add_band, colour, new_figure

_POINTS_DRAWN, _QUANTILES_DRAWN = 1500, 200
_AT_ONCE = {
    "mode": "immediate",
    "frame": {"duration": 0, "redraw": False},
    "transition": {"duration": 0},
}


def turning_figure(plane: Array) -> go.Figure:
    """Every angle is computed beforehand, so the slider moves the picture without the server."""
    directions, projections, indices = turn(plane)
    reach = max(3.5, float(np.abs(projections).max()) + 0.2)
    edges, x = np.linspace(-reach, reach, 33), np.linspace(-reach, reach, 100)
    heights = np.array([np.histogram(each, edges, density=True)[0] for each in projections])
    ranks = evenly_picked(plane.shape[1], _QUANTILES_DRAWN)
    expected, quantiles = normal_quantiles(plane.shape[1])[ranks], np.sort(projections)[:, ranks]
    span = [min(map(min, indices.values())) - 0.1, max(map(max, indices.values())) + 0.1]

    def moving(step: int) -> list[dict[str, object]]:
        arrow = np.outer(directions[step], [-reach, reach])
        return [
            {"x": arrow[0].round(3).tolist(), "y": arrow[1].round(3).tolist()},
            {"y": np.repeat(heights[step], 2).round(3).tolist()},
            {"y": quantiles[step].round(3).tolist()},
            {"x": [int(ANGLES[step])] * 2},
        ]

    titles = ["The cloud", "Histogram", "Each index", "Q-Q plot"]
    figure = make_subplots(
        2,
        2,
        subplot_titles=titles,
        row_heights=[0.62, 0.38],
        vertical_spacing=0.2,
        horizontal_spacing=0.08,
    )
    pointer, quiet = {"color": ORANGE, "width": 3}, {"showlegend": False, "hoverinfo": "skip"}
    start = moving(0)
    figure.add_scatter(mode="lines", line=pointer, zorder=1, row=1, col=1, **start[0], **quiet)
    bars = {"x": np.repeat(edges, 2)[1:-1], "mode": "lines", "fill": "tozeroy", "line_color": BLUE}
    figure.add_scatter(row=1, col=2, **bars, **start[1], **quiet)
    dots = {"mode": "markers", "marker": {"color": BLUE, "size": 4}}
    figure.add_scatter(x=expected, row=2, col=2, **dots, **start[2], **quiet)
    figure.add_scatter(y=span, mode="lines", line=pointer, row=2, col=1, **start[3], **quiet)

    shown = plane[:, evenly_picked(plane.shape[1], _POINTS_DRAWN)]
    figure.add_scatter(x=shown[0], y=shown[1], row=1, col=1, **dots, **quiet)
    figure.add_scatter(x=x, y=normal_density(x), mode="lines", line=DASHED, row=1, col=2, **quiet)
    figure.add_scatter(x=[-3, 3], y=[-3, 3], mode="lines", line=DASHED, row=2, col=2, **quiet)
    for number, (name, values) in enumerate(indices.items(), 2):
        line = {"color": colour(number), "dash": ("solid", "dash", "dot")[number - 2]}
        figure.add_scatter(x=ANGLES, y=values, mode="lines", name=name, line=line, row=2, col=1)

    figure.frames = [
        go.Frame(
            name=str(angle), data=[go.Scatter(**each) for each in moving(step)], traces=[0, 1, 2, 3]
        )
        for step, angle in enumerate(ANGLES)
    ]
    steps = [{"label": f"{a}°", "method": "animate", "args": [[str(a)], _AT_ONCE]} for a in ANGLES]
    slider = {
        "steps": steps,
        "currentvalue": {"prefix": "Drag to turn: "},
        "y": 1.1,
        "yanchor": "bottom",
    }
    slider |= {
        "bgcolor": ORANGE,
        "activebgcolor": ORANGE,
        "minorticklen": 0,
        "transition": {"duration": 0},
    }
    figure.update_annotations(font_size=14).update_xaxes(zeroline=False, automargin=True)
    return figure.update_yaxes(automargin=True).update_layout(
        height=720,
        margin={"l": 10, "r": 10, "t": 130, "b": 10},
        sliders=[slider],
        legend={"orientation": "h", "y": -0.14},
        xaxis={"range": [-reach, reach], "title": "First coordinate"},
        yaxis={"range": [-reach, reach], "scaleanchor": "x", "title": "Second coordinate"},
        xaxis2={"range": [-reach, reach], "title": "Projection"},
        yaxis2={"range": [0, 1.05 * max(0.4, heights.max())], "title": "Density", "side": "right"},
        xaxis3={"range": [0, 180], "title": "Angle (°)", "dtick": 45},
        yaxis3={"range": span},
        xaxis4={"title": "Normal quantile"},
        yaxis4={"range": [-reach, reach], "title": "Projection", "side": "right"},
    )


def recovery_figure(truth: Array, attempt: Recovery) -> go.Figure:
    figure = new_figure("Planted score", "Score found", 280)
    marker = {"color": BLUE, "size": 5, "opacity": 0.6}
    return figure.add_scatter(x=truth, y=attempt.scores, mode="markers", marker=marker)


def power_figure(study: dict[str, Array], level: float) -> go.Figure:
    figure = new_figure("Strength of the planted component", "Samples rejected", 400)
    for number, (method, pvalues) in enumerate(study.items()):
        rate, lower, upper = rejection_band(pvalues, level)
        style = {"line_color": colour(number), "marker_symbol": number}
        figure.add_scatter(x=STRENGTHS, y=rate, mode="lines+markers", name=method, **style)
        fill = "rgba({}, {}, {}, 0.18)".format(*hex_to_rgb(colour(number)))
        add_band(figure, np.array(STRENGTHS), lower, upper, fill=fill)
    figure.add_hline(level, line=DASHED)
    return figure.update_yaxes(range=[0, 1.03], tickformat=".0%")


def null_pvalues_figure(pvalues: Array) -> go.Figure:
    """Under the null hypothesis, each tenth should hold a tenth of them."""
    counts, edges = np.histogram(pvalues, 10, (0, 1))
    expected, error = len(pvalues) / 10, 1.96 * np.sqrt(0.09 * len(pvalues))
    figure = new_figure("Pursuit p-value on Gaussian samples", "Samples", 400)
    figure.add_bar(x=edges[:-1] + 0.05, y=counts, marker_color=BLUE, width=0.07, name="Observed")
    figure.add_hline(expected, line={"color": GREY})
    add_band(
        figure,
        edges[[0, -1]],
        np.full(2, max(0, expected - error)),
        np.full(2, expected + error),
        "Chance",
    )
    return figure
