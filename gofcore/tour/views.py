"""A tour's named views, and the axes that can be dragged."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gofcore.base.arrays import Array
from gofcore.data.containers import analysed_sample
from gofcore.data.steps import NAMED_GROUP
from gofcore.discovery.colourings import FAR, GROUPS, MISSING, colourings
from gofcore.discovery.result import Discovery
from gofcore.scores.design import own_columns
from gofcore.scores.whitened import Scores
from gofcore.tour.planes import discriminant_axes, outlier_axes, plane_of
from gofcore.tour.space import Space
from gofcore.tour.stripes import stripe_axis
from gofcore.wording.findings import Finding

_LEFT = 0.5  # of a component's variance; with less, it counts as taken out
_MOST_FACTORS, _MOST_COLUMN_AXES, _MOST_PRINCIPAL_AXES = 3, 12, 6
_ROWS_A_DIMENSION = 20  # with fewer, a plane can part classes that are not there


@dataclass(frozen=True, eq=False)
class View:
    """A plane of the tour."""

    name: str
    description: str
    plane: Array  # two orthonormal rows
    colour: str = ""  # the colouring that suits it


def _unit(rows: Array) -> Array:
    return rows / np.maximum(np.linalg.norm(rows, axis=-1, keepdims=True), 1e-300)


def _are_principal(space: Space) -> bool:
    """Whether the scores, once ordered, are principal components. Other bases keep their order."""
    scores = space.scores
    return scores.data.is_table or scores.basis in ("fpca", "bspline") or len(space.taken) > 0


def _component_axes(space: Space, found: Discovery) -> dict[int, Array]:
    """By their numbers from 1."""
    axes = enumerate(map(space.axis_along, found.scores[space.scores.rows].T), 1)
    return {number: _unit(axis) for number, axis in axes if axis @ axis > _LEFT}


class Handle(NamedTuple):
    """An axis that can be dragged."""

    name: str
    axis: Array
    kind: str  # "column", "principal", "basis" or "component"


def handles(space: Space, found: Discovery) -> list[Handle]:
    """A small table's columns, or the leading scores and the components."""
    scores, data = space.scores, space.scores.data
    if scores.k == 1:
        return []
    if data.is_table and len(data.axis.names) <= _MOST_COLUMN_AXES:
        axes = zip(data.axis.names, map(space.axis_along, scores.centred.T), strict=True)
        return [Handle(name, _unit(axis), "column") for name, axis in axes if axis @ axis > 1e-8]
    letters, kind = ("PC", "principal") if _are_principal(space) else ("B", "basis")
    leading = np.eye(scores.k)[: min(space.n_leading, _MOST_PRINCIPAL_AXES)]
    return [
        *(Handle(f"{letters}{j}", axis, kind) for j, axis in enumerate(leading, 1)),
        *(Handle(f"C{j}", axis, "component") for j, axis in _component_axes(space, found).items()),
    ]


def _flattery(z: Array) -> str:
    n, k = z.shape
    if n < _ROWS_A_DIMENSION * k:
        return f"With k = {k} for n = {n}, such a view separates even random groups somewhat."
    return "It exaggerates their separation a little."


def _of_findings(space: Space, found: Discovery) -> Iterator[View]:
    scores, z = space.scores, space.scores.z
    k, groups = z.shape[1], found.clusters[scores.rows]
    outliers = np.isin(scores.rows, found.outliers)
    components = list(_component_axes(space, found).values())
    if found.n_clusters > 1:
        axes = discriminant_axes(z, groups)
        about = f"The view that best separates the groups. {_flattery(z)}"
        yield View("Groups", about, plane_of(axes, k), GROUPS)
        if len(axes) > 2:
            about = "Groups that overlap in the first view may separate in this one."
            yield View("Groups, another side", about, plane_of([*axes[2:], axes[1]], k), GROUPS)
    if outliers.any():
        usual = ~outliers & ~np.isin(scores.rows, found.far_rows)
        plane = plane_of(outlier_axes(z, np.flatnonzero(outliers), usual), k)
        about = "The view in which the outliers stand out most."
        if outliers.sum() > 2:
            about += " To see one that hides here, select it and rotate to show it."
        yield View("Outliers", about, plane, FAR)
    if components:
        about = "Across, the first component that is not Gaussian; up, "
        about += "what the second adds." if len(components) > 1 else "a principal component."
        yield View("Components", about, plane_of(components, k))


def _of_known_factors(scores: Scores, found: Discovery) -> Iterator[View]:
    z = scores.z
    ways, known = colourings(found), own_columns(analysed_sample(found))
    factors = [name for name in known if isinstance(ways.get(name), list)]
    for name in sorted(factors, key=lambda name: name != NAMED_GROUP)[:_MOST_FACTORS]:
        levels = np.array(ways[name])[scores.rows]
        groups = np.unique(levels, return_inverse=True)[1]
        allowed_for = np.allclose(z[groups == 0].mean(axis=0), 0, atol=1e-6)
        groups[np.isin(scores.rows, found.outliers) & (name != NAMED_GROUP)] = -1
        groups[levels == MISSING] = -1
        if len(np.unique(groups[groups >= 0])) > 1 and not allowed_for:
            about = f"The view that best separates the levels of {name}. {_flattery(z)}"
            yield View(
                f"By {name}", about, plane_of(discriminant_axes(z, groups), z.shape[1]), name
            )


def _of_pursuit(space: Space, least_gaussian: Array) -> Iterator[View]:
    about = (
        "The least Gaussian plane by the φ-divergence, outliers included. A search finds some "
        "pattern in noise too."
    )
    yield View("φ-divergence", about, least_gaussian)
    k, leading = space.scores.k, space.scores.z[:, : space.n_leading]
    if (across := stripe_axis(leading)) is not None:
        about = (
            "Seen from here the points lie in evenly spaced sheets, as rounded values do, or "
            "those of a poor random number generator."
        )
        yield View("Stripes", about, plane_of([np.pad(across, (0, k - len(across)))], k))


def named_views(space: Space, found: Discovery, least_gaussian: Array | None) -> list[View]:
    """The most telling first. Those that need a search come only once it has found its plane."""
    if space.scores.k == 1:
        return [View("The score", "Across, the one score; up, the order of the rows.", np.eye(2))]
    if _are_principal(space):
        name, about = "Principal components", "The two that hold most variance, scaled alike."
    else:
        name, about = "Leading scores", "The first two scores in this basis, scaled alike."
    if len(space.taken):
        about = f"{Finding.TOUR_OF_REST(count=len(space.taken))} The lines show the whole data."
    leading, findings = [View(name, about, np.eye(space.scores.k)[:2])], _of_findings(space, found)
    return [
        # The findings were made in the whole, and may have gone with what was taken out.
        *([*leading, *findings] if len(space.taken) else [*findings, *leading]),
        *(() if least_gaussian is None else _of_pursuit(space, least_gaussian)),
        *_of_known_factors(space.scores, found),
    ]


def view_along(space: Space, weights: Array, name: str) -> View | None:
    """The view with a direction from elsewhere across; None if the space holds little of it."""
    scores = space.scores
    if scores.k == 1 or weights.shape != scores.weights.shape:
        return None
    axis = space.axis_along(scores.centred @ (scores.weights * weights))
    if not (held := axis @ axis) > _LEFT:
        return None
    about = "Across, the direction that you opened"
    about += "." if held > 0.98 else f", as far as it lies in this space ({held:.0%} of it)."
    return View(name, about, plane_of([axis], scores.k))
