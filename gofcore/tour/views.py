"""The space that a tour turns in, and its named views."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gofcore.base.arrays import Array
from gofcore.data.containers import analysed_sample
from gofcore.data.steps import NAMED_GROUP
from gofcore.discovery.colourings import FAR, GROUPS, MISSING, colourings
from gofcore.discovery.result import Discovery
from gofcore.scores.design import own_columns
from gofcore.scores.whitened import Scores
from gofcore.tour.planes import discriminant_axes, least_gaussian_plane, outlier_axes, plane_of
from gofcore.tour.stripes import stripe_axis

_MISSED = 0.02  # of a component's variance; if the basis misses more, the space gains an axis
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


def _are_principal(scores: Scores) -> bool:
    """Whether the scores, once ordered, are principal components. Other bases keep their order."""
    return scores.data.is_table or scores.basis in ("fpca", "bspline")


def coordinates(scores: Scores, found: Discovery) -> Array:
    """The whitened scores, with further columns where the components lie outside their span.

    The components come from a basis fitted without the outliers. A single score is joined by
    the order of the rows, for a plane needs two.
    """
    z = scores.z
    for extra in [scores.rows] if scores.k == 1 else found.scores[scores.rows].T:
        centred = extra - extra.mean()
        rest = centred - z @ (centred @ z / len(z))
        if rest.var() > _MISSED * centred.var():
            z = np.column_stack([z, rest / rest.std()])
    return z if z.shape[1] > 1 else np.column_stack([z, np.zeros(len(z))])


def _component_axes(z: Array, scores: Scores, found: Discovery) -> Array:
    return _unit(found.scores[scores.rows].T @ z)


def handles(z: Array, scores: Scores, found: Discovery) -> dict[str, Array]:
    """The axes that can be dragged, by name: a small table's columns, or the leading scores."""
    data = scores.data
    if data.is_table and len(data.axis.names) <= _MOST_COLUMN_AXES:
        varying = zip(data.axis.names, _unit(scores.centred.T @ z), strict=True)
        return {name: axis for name, axis in varying if axis.any()}
    leading = np.eye(z.shape[1])[: min(scores.k, _MOST_PRINCIPAL_AXES)]
    named = {f"{'PC' if _are_principal(scores) else 'B'}{j}": x for j, x in enumerate(leading, 1)}
    return named | {f"C{j}": x for j, x in enumerate(_component_axes(z, scores, found), 1)}


def _flattery(z: Array) -> str:
    n, k = z.shape
    if n < _ROWS_A_DIMENSION * k:
        return f"With k = {k} for n = {n}, such a view separates even random groups somewhat."
    return "It exaggerates their separation a little."


def _of_findings(z: Array, scores: Scores, found: Discovery) -> Iterator[View]:
    k, groups = z.shape[1], found.clusters[scores.rows]
    outliers = np.isin(scores.rows, found.outliers)
    components = list(_component_axes(z, scores, found))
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


def _of_known_factors(z: Array, scores: Scores, found: Discovery) -> Iterator[View]:
    ways, known = colourings(found), own_columns(analysed_sample(found))
    factors = [name for name in known if isinstance(ways.get(name), list)]
    for name in sorted(factors, key=lambda name: name != NAMED_GROUP)[:_MOST_FACTORS]:
        levels = np.array(ways[name])[scores.rows]
        groups = np.unique(levels, return_inverse=True)[1]
        allowed_for = np.allclose(z[groups == 0, : scores.k].mean(axis=0), 0, atol=1e-6)
        groups[np.isin(scores.rows, found.outliers) & (name != NAMED_GROUP)] = -1
        groups[levels == MISSING] = -1
        if len(np.unique(groups[groups >= 0])) > 1 and not allowed_for:
            about = f"The view that best separates the levels of {name}. {_flattery(z)}"
            yield View(
                f"By {name}", about, plane_of(discriminant_axes(z, groups), z.shape[1]), name
            )


def _of_pursuit(z: Array, scores: Scores) -> Iterator[View]:
    k = z.shape[1]
    plane = np.pad(least_gaussian_plane(scores.frame)[1], [(0, 0), (0, k - scores.k)])
    about = (
        "The least Gaussian plane by the Hellinger divergence, outliers included. A search finds "
        "some pattern in noise too."
    )
    yield View("φ-divergence", about, plane)
    if (across := stripe_axis(scores.z)) is not None:
        about = (
            "Seen from here the points lie in evenly spaced sheets, as rounded values do, or "
            "those of a poor random number generator."
        )
        yield View("Stripes", about, plane_of([np.pad(across, (0, k - scores.k))], k))


def named_views(z: Array, scores: Scores, found: Discovery, searched: bool) -> list[View]:
    """The most telling first. Those that need a search of their own come only if ``searched``."""
    if scores.k == 1:
        return [View("The score", "Across, the one score; up, the order of the rows.", np.eye(2))]
    if _are_principal(scores):
        name, about = "Principal components", "The two that hold most variance, scaled alike."
    else:
        name, about = "Leading scores", "The first two scores in this basis, scaled alike."
    return [
        *_of_findings(z, scores, found),
        View(name, about, np.eye(z.shape[1])[:2]),
        *(_of_pursuit(z, scores) if searched else ()),
        *_of_known_factors(z, scores, found),
    ]
