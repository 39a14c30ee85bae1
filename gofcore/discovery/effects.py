"""Says in words what a difference between observations does to a curve or to a row."""

import numpy as np

from gofcore.base.arrays import Array
from gofcore.data.sample import Sample
from gofcore.wording.phrases import some_of

_MOSTLY = 0.85  # of a sum of squares
_MINOR_SIDE = 0.15  # of a shape's sum of squares; with less on one side it has one sign
_MOST_COLUMNS = 3
_MINOR_VARIABLE = 0.4  # of the variable that changes most


def stretch_around(inside: Array, peak: int) -> tuple[int, int]:
    """The ends of the run of true entries that holds ``peak``."""
    outside = np.flatnonzero(~inside)
    first = outside[outside < peak].max(initial=-1) + 1
    return int(first), int(outside[outside > peak].min(initial=len(inside)) - 1)


def half_height_stretch(values: Array, peak: int) -> tuple[int, int]:
    """The ends of the run around ``peak`` in which the values are at least half its."""
    return stretch_around(values * np.sign(values[peak]) >= abs(values[peak]) / 2, peak)


def stretch_in_words(data: Sample, first: int, last: int) -> str:
    """A run of grid points, or a table's column, as a phrase."""
    if data.is_table:
        return f"in {data.axis.names[first]}"
    if last - first + 1 >= 0.9 * len(data.axis.points):
        return "all along the curve"
    if first == last:
        return f"at {data.axis.x_label} = {data.axis.points[first]:.4g}"
    return (
        f"from {data.axis.x_label} = {data.axis.points[first]:.4g} to {data.axis.points[last]:.4g}"
    )


def leading_columns(sizes: Array, least: float = 0.0) -> list[int]:
    """The few columns with the largest absolute entries: above ``least``, and half the largest."""
    order = np.argsort(-np.abs(sizes), kind="stable")[:_MOST_COLUMNS]
    return [int(j) for j in order if abs(sizes[j]) >= max(least, abs(sizes[order[0]]) / 2)]


def columns_in_words(table: Sample, signs: Array, columns: list[int], up: str, down: str) -> str:
    """Such as "higher in a and b, lower in c", with the sign of the first column first."""
    sides = dict.fromkeys(bool(signs[j] > 0) for j in columns)
    return ", ".join(
        f"{up if side else down} in "
        + some_of(table.axis.names[j] for j in columns if (signs[j] > 0) == side)
        for side in sides
    )


def share_along(values: Array, pattern: Array) -> float:
    """The share of the sum of squares of ``values`` that a multiple of ``pattern`` accounts for."""
    return float((values @ pattern) ** 2 / ((values @ values) * (pattern @ pattern) + 1e-300))


def is_level_shift(difference: Array, spread: Array) -> bool:
    """Whether a curve lies to one side nearly everywhere, by a like number of deviations."""
    standardised = np.divide(difference, spread, out=np.zeros(len(spread)), where=spread > 0)
    return share_along(standardised, (spread > 0) * 1.0) >= _MOSTLY


def _curve_effect(curves: Sample, shape: Array, spread: Array) -> str:
    mean = curves.matrix.mean(axis=0)
    slope = np.gradient(mean, curves.axis.points)
    if is_level_shift(shape, spread):
        return "higher everywhere" if shape.sum() > 0 else "lower everywhere"
    turns = min((slope > 0).mean(), (slope < 0).mean()) > 0.1  # or a shift is a change of level
    if turns and share_along(shape, slope) >= _MOSTLY:
        return "earlier" if shape @ slope > 0 else "later"
    sides = []
    for word, signed in (("higher", shape), ("lower", -shape)):
        share = (np.maximum(signed, 0) ** 2).sum() / (shape @ shape)
        if share >= _MINOR_SIDE:
            place = stretch_in_words(curves, *half_height_stretch(signed, int(signed.argmax())))
            sides.append((share, f"{word} {place}"))
    return ", ".join(phrase for _, phrase in sorted(sides, reverse=True))


def _effects_by_variable(curves: Sample, shape: Array, spread: Array) -> str:
    """The effect on the one or two variables that change most for their own spread."""
    sizes = [(shape[at] ** 2).sum() / ((spread[at] ** 2).sum() or 1) for _, at in curves.variables]
    leading = (j for j in np.argsort(sizes)[::-1][:2] if sizes[j] >= _MINOR_VARIABLE * max(sizes))
    return "; ".join(
        f"{one.axis.names[0]} {_curve_effect(one, shape[at], spread[at])}"
        for one, at in (curves.variables[j] for j in leading)
    )


def effect_of(data: Sample, shape: Array, spread: Array) -> str:
    """What adding ``shape`` does, such as "higher everywhere", given each column's spread."""
    if not data.is_table:
        return (_effects_by_variable if data.has_variables else _curve_effect)(data, shape, spread)
    correlations = np.divide(shape, spread, out=np.zeros(len(spread)), where=spread > 0)
    return columns_in_words(data, shape, leading_columns(correlations), "higher", "lower")
