"""The transforms that a statistician would accept: logarithms and roots of skewed amounts."""

from collections.abc import Iterator

import numpy as np

from gofcore.base.arrays import Array, skewness_and_kurtosis
from gofcore.base.wording import some_of
from gofcore.data.containers import Data, Table
from gofcore.data.powers import positive_columns, raised
from gofcore.data.preparation import PreparationStep
from gofcore.scores.whitened import Scores

POWERS = {0: "logarithms", 0.5: "square roots", 1 / 3: "cube roots"}
_LEAST_FACTOR = 2  # between the largest value and the smallest; within it any power is near linear
_BACKGROUND = 0.02  # of the largest value; subtracting a blank may leave amounts so far below 0
_SKEWED = 2  # standard errors

Transform = tuple[str, str, PreparationStep]  # the powers, what to do, and the step


def _are_amounts(values: Array, below: float = 0.0) -> bool:
    """Whether the values span a real factor, have one sign, and are more than a flag."""
    low, high = np.nanmin(values), np.nanmax(values)
    spans = -below * high <= low <= high / _LEAST_FACTOR
    return bool(spans and ((low < values) & (values < high)).any())


def _skewness(values: Array, design: Array | None) -> float:
    residuals = values - values.mean()
    residuals = residuals if design is None else residuals - design @ (design.T @ residuals)
    return float(skewness_and_kurtosis(residuals / (residuals.std() or 1))[0])


def _in_words(data: Table, exponents: list[float]) -> tuple[str, str]:
    """The powers that are used, and what to do."""
    used, names = [x for x in POWERS if x in exponents], np.array(data.columns)
    phrases = (
        f"{POWERS[x]} of {'every column' if own.all() and len(own) > 1 else some_of(names[own], 4)}"
        for x, own in ((x, np.equal(exponents, x)) for x in used)
    )
    positive = positive_columns(data)[np.not_equal(exponents, 1)].all()
    plus_one = "" if positive else " (adding 1 where values reach 0)"
    return some_of(POWERS[x] for x in used), f"take {', and '.join(phrases)}{plus_one}"


def _of_columns(data: Table, scores: Scores) -> Iterator[Transform]:
    """Logarithms of the skewed columns; then for each the power that leaves it least skewed."""
    positive, logs, fitted = positive_columns(data), list[float](), list[float]()
    for j, column in enumerate(scores.data.values.T):
        given, skew = data.values[:, j], _skewness(column, scores.design_basis)
        if not (skew > _SKEWED * np.sqrt(6 / scores.n) and _are_amounts(given, _BACKGROUND)):
            logs.append(1)
            fitted.append(1)
            continue
        column = np.maximum(column, np.nanmin(given))  # a gap may be drawn below 0
        left = {x: _skewness(raised(column, x, positive[j]), scores.design_basis) for x in (0, 0.5)}
        logs.append(0)
        fitted.append(min(left, key=lambda x: abs(left[x])))
    for exponents in [logs, *([fitted] if fitted != logs else [])]:
        if set(exponents) != {1}:
            yield *_in_words(data, exponents), {"step": "power", "exponent": exponents}


def sensible_transforms(data: Data, scores: Scores) -> Iterator[Transform]:
    """The transforms worth trying, the plainest first."""
    if isinstance(data, Table):
        yield from _of_columns(data, scores)
    elif _are_amounts(data.values):
        positive = positive_columns(data).all()
        for exponent, name in POWERS.items():
            step: PreparationStep = {"step": "power", "exponent": exponent}
            action = f"take {name}{'' if positive else ' (after adding 1)'}"
            yield name, action, "log" if positive and not exponent else step
