"""What a difference between observations does to a curve or to a row."""

import numpy as np

from gofcore.base.arrays import Array
from gofcore.data.sample import Sample
from gofcore.wording.discoveries import Effect, Where
from gofcore.wording.remarks import Template

_MOSTLY = 0.85  # of a sum of squares
_MINOR_SIDE = 0.15  # of a shape's sum of squares; with less on one side it has one sign
_MOST_COLUMNS = 3
_MINOR_VARIABLE = 0.4  # of the variable that changes most


def leading_columns(sizes: Array, least: float = 0.0) -> list[int]:
    """The few columns with the largest absolute entries: above ``least``, and half the largest."""
    order = np.argsort(-np.abs(sizes), kind="stable")[:_MOST_COLUMNS]
    return [int(j) for j in order if abs(sizes[j]) >= max(least, abs(sizes[order[0]]) / 2)]


def by_side(table: Sample, signs: Array, columns: list[int], kind: Template) -> str:
    """Such as "higher in a and b, lower in c", with the sign of the first column first."""
    sides: dict[bool, list[str]] = {}
    for j in columns:
        sides.setdefault(bool(signs[j] > 0), []).append(table.axis.names[j])
    return ", ".join(kind(higher=x, place=Where.COLUMNS(names=sides[x])) for x in sides)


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
        return Effect.LEVEL(higher=shape.sum() > 0)
    turns = min((slope > 0).mean(), (slope < 0).mean()) > 0.1  # or a shift is a change of level
    if turns and share_along(shape, slope) >= _MOSTLY:
        return Effect.TIMING(earlier=shape @ slope > 0)
    sides = []
    for higher, signed in ((True, shape), (False, -shape)):
        share = (np.maximum(signed, 0) ** 2).sum() / (shape @ shape)
        if share >= _MINOR_SIDE:
            place = curves.axis.stretch(*curves.axis.around(signed, int(signed.argmax())))
            sides.append((share, Effect.LOCAL(higher=higher, place=place)))
    return ", ".join(phrase for _, phrase in sorted(sides, reverse=True))


def _effects_by_variable(curves: Sample, shape: Array, spread: Array) -> str:
    """The effect on the one or two variables that change most for their own spread."""
    variables = curves.variables
    sizes = [(shape[at] ** 2).sum() / ((spread[at] ** 2).sum() or 1) for _, at in variables]
    leading = (j for j in np.argsort(sizes)[::-1][:2] if sizes[j] >= _MINOR_VARIABLE * max(sizes))
    return "; ".join(
        Effect.OF_VARIABLE(name=one.axis.names[0], effect=_curve_effect(one, shape[at], spread[at]))
        for one, at in (variables[j] for j in leading)
    )


def effect_of(data: Sample, shape: Array, spread: Array) -> str:
    """What adding ``shape`` does, such as "higher everywhere", given each column's spread."""
    if data.is_curves:
        return (_effects_by_variable if data.has_variables else _curve_effect)(data, shape, spread)
    correlations = np.divide(shape, spread, out=np.zeros(len(spread)), where=spread > 0)
    return by_side(data, shape, leading_columns(correlations), Effect.LOCAL)
