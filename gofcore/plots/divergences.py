"""Pictures of a φ-divergence pursuit."""

import numpy as np
import plotly.graph_objects as go

from gofcore.base.arrays import Array, evenly_picked
from gofcore.base.errors import InputError
from gofcore.data.containers import analysed_sample
from gofcore.data.sample import Sample
from gofcore.divergence.density import Density
from gofcore.divergence.pursuit import DivergenceResult
from gofcore.divergence.regression import Regression
from gofcore.divergence.search import GRID
from gofcore.divergence.uncertainty import Cone
from gofcore.divergence.variants import complement
from gofcore.plots.panels import for_each_variable
from gofcore.plots.samples import MOST_POINTS, directions_figure, point_traces
from gofcore.plots.style import BLUE, DASHED, GREY, ORANGE, add_band, new_figure

_CONTOUR_DRAWS, _CONTOUR_CELLS = 200_000, 70


def profile_figure(result: DivergenceResult, number: int = 0) -> go.Figure:
    """The data's density along one step's direction, against the reference.

    Parameters
    ----------
    result : DivergenceResult
        What `gofcore.divergence_pursuit` returned.
    number : int, optional
        The step, from 0.

    Returns
    -------
    plotly.graph_objects.Figure
        Two densities, smoothed alike.
    """
    step = result.steps[number]
    shown = np.abs(GRID) <= max(4, np.abs(step.scores).max() + 1)
    figure = new_figure("Score (standard deviations)", "Smoothed density", 300)
    x, ours, theirs = GRID[shown], step.data_density[shown], step.reference_density[shown]
    figure.add_scatter(x=x, y=ours, mode="lines", name="Data", line_color=BLUE, fill="tozeroy")
    return figure.add_scatter(x=x, y=theirs, mode="lines", name=result.reference, line=DASHED)


def divergence_steps_figure(result: DivergenceResult) -> go.Figure:
    """Each step's divergence, and what it needed to count.

    Parameters
    ----------
    result : DivergenceResult
        What `gofcore.divergence_pursuit` returned.

    Returns
    -------
    plotly.graph_objects.Figure
        A bar for each step.
    """

    steps = list(range(1, len(result.steps) + 1))
    heights = [step.divergence for step in result.steps]
    figure = new_figure("Step", "Largest divergence", 380, xaxis_dtick=1 + len(steps) // 12)
    figure.add_bar(x=steps, y=heights, width=0.5, marker_color=BLUE, name="Data")
    return figure.add_scatter(
        x=steps,
        y=[step.threshold for step in result.steps],
        mode="markers",
        marker={
            "symbol": "line-ew",
            "size": min(34, 200 / len(steps)),
            "line": {"color": ORANGE, "width": 3},
        },
        name="Needed to count",
    )


def _add_spread(figure: go.Figure, data: Sample, lower: Array, upper: Array, name: str) -> None:
    """Uncertainty around the first trace: a band for a curve, whiskers for bars."""
    if data.is_curves:
        add_band(figure, data.axis.points, lower, upper, name)
    else:
        centre = np.asarray(figure.data[0].y)
        whiskers = {"array": upper - centre, "arrayminus": centre - lower, "color": GREY}
        figure.data[0].error_y = whiskers


def _with_spread(
    data: Sample, directions: dict[str, Array], y_title: str, lower: Array, upper: Array, name: str
) -> go.Figure:
    def draw(one: Sample, at: slice) -> go.Figure:
        figure = directions_figure(one, {key: x[at] for key, x in directions.items()}, y_title)
        _add_spread(figure, one, lower[at], upper[at], name)
        return figure

    return for_each_variable(data, draw)


def cone_figure(data: Sample, directions: dict[str, Array], cone: Cone | None) -> go.Figure:
    """Directions signed alike; the first has the cone's spread, if one is given."""
    first = next(iter(directions.values()))
    aligned = {name: each * np.copysign(1, each @ first) for name, each in directions.items()}
    if cone is None:
        return directions_figure(data, aligned)
    name = f"{cone.settings['confidence']:.0%} cone"
    return _with_spread(data, aligned, "Weight", cone.lower, cone.upper, name)


def slope_figure(data: Sample, fit: Regression, number: int) -> go.Figure:
    slope, reach, name = fit.slopes[number], 2 * fit.slope_errors[number], "± 2 standard errors"
    return _with_spread(data, {"Slope": slope}, f"Slope {name}", slope - reach, slope + reach, name)


def _plane(result: DivergenceResult, data: Sample, density: Density) -> tuple[Array, list[str]]:
    """Two projections to view the density in, m x 2, and their names."""
    analysis = density.analysis
    if data.is_table and analysis.shape == (2, 2):
        return np.eye(2), list(data.axis.names)
    if len(analysis) < 2:
        raise InputError("Contours need two dimensions. Raise k.")
    whitened = (data.matrix - density.centre) @ analysis.T
    wanted = np.column_stack([step.scores for step in result.steps])
    axes = np.hstack([np.linalg.lstsq(whitened, wanted)[0], np.eye(len(analysis))])[:, :2]
    if len(result.steps) == 1:
        axes[:, 1] = complement([axes[:, 0]], len(analysis))[0]
    second = "Direction 2" if result.n_components > 1 else "A direction in the rest"
    return analysis.T @ axes, ["Direction 1", second]


def contour_figure(result: DivergenceResult) -> go.Figure:
    """The fitted density over the data: in a two-column table, or along two directions.

    Parameters
    ----------
    result : DivergenceResult
        What `gofcore.divergence_pursuit` returned.

    Returns
    -------
    plotly.graph_objects.Figure
        Contours and points.
    """
    from scipy.ndimage import gaussian_filter

    data, density = analysed_sample(result), result._density  # noqa: SLF001
    plane, names = _plane(result, data, density)
    exact = np.array_equal(plane, np.eye(2))
    origin = np.zeros(2) if exact else density.centre @ plane
    points = data.matrix @ plane - origin
    margin = 0.1 * np.ptp(points, axis=0)
    edges = np.linspace(points.min(axis=0) - margin, points.max(axis=0) + margin, _CONTOUR_CELLS).T
    x, y = (edges[:, 1:] + edges[:, :-1]) / 2
    if exact:
        mesh = np.stack(np.meshgrid(x, y), axis=-1)
        height = np.exp(result.logpdf(mesh.reshape(-1, 2))).reshape(mesh.shape[:2])
    else:
        draws = density.sample(_CONTOUR_DRAWS, np.random.default_rng(0), plane) - origin
        counts = np.histogram2d(draws[:, 0], draws[:, 1], list(edges))[0].T
        height = gaussian_filter(counts, 1.2)
    figure = new_figure(names[0], names[1], 380)
    figure.add_contour(
        x=x,
        y=y,
        z=np.sqrt(height / height.max()),  # the root spreads the lines over the tails
        contours={"coloring": "none", "start": 0.12, "end": 0.95, "size": 0.16},
        line={"color": ORANGE, "width": 1.2},
        showlegend=False,
        hoverinfo="skip",
    )
    rows = evenly_picked(len(data), MOST_POINTS)
    figure.add_traces(point_traces(data, points[:, 0], points[:, 1], rows))
    return figure.update_traces(marker={"size": 5, "opacity": 0.6}, selector={"type": "scatter"})
