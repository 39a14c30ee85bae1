"""The transforms that a statistician would accept: logarithms and roots of skewed amounts."""

from collections.abc import Iterator

import numpy as np

from gofcore.base.arrays import Array, skewness_and_kurtosis
from gofcore.data.powers import raised
from gofcore.data.preparation import PreparationStep
from gofcore.data.sample import Sample
from gofcore.discovery.causes.constants import BACKGROUND, LEAST_FACTOR, SKEWED
from gofcore.scores.design import orthonormal_span
from gofcore.scores.whitened import Scores
from gofcore.wording.causes import Action
from gofcore.wording.remarks import Remark

POWERS = {0: "logarithms", 0.5: "square roots"}

Transform = tuple[Remark, PreparationStep]  # what to do, and the step


def _are_amounts(values: Array, below: float = 0.0) -> bool:
    """Whether the values span a real factor, have one sign, and are more than a flag."""
    low, high = np.nanmin(values), np.nanmax(values)
    spans = -below * high <= low <= high / LEAST_FACTOR
    return bool(spans and ((low < values) & (values < high)).any())


def _skewness(values: Array, design: Array | None) -> float:
    """Of all the columns together, each about its own mean."""
    residuals = values - values.mean(axis=0)
    residuals = residuals if design is None else residuals - design @ (design.T @ residuals)
    return float(skewness_and_kurtosis(residuals.ravel() / (residuals.std() or 1))[0])


def _is_skewed(values: Array, design: Array | None, ordinary: Array) -> bool:
    """To the right, also without the outliers: a few gross errors call for no transformation."""
    rows = ordinary if len(values) == len(ordinary) else np.ones(len(values), bool)
    span = None if design is None else orthonormal_span(design[rows])
    return bool(_skewness(values[rows], span) > SKEWED * np.sqrt(6 / values[rows].size))


def _start(values: Array) -> float:
    """What to add to amounts that reach 0, in their own unit (after Stahel, 2002); or else 0."""
    if (lowest := np.nanmin(values)) > 0:
        return 0.0
    lower, upper = np.quantile(values[values > 0], [0.25, 0.75])
    return float(f"{lower**2 / upper - 1.1 * lowest:.2g}")  # rounding must not bring back a 0


def _of_units(data: Sample, exponents: list[float], starts: list[float]) -> Transform:
    used, phrases = [x for x in POWERS if x in exponents], []
    for exponent in used:
        names = [name for name, x in zip(data.axis.units, exponents, strict=True) if x == exponent]
        if len(names) == len(exponents) > 1:
            phrases.append(Action.POWER_OF_ALL(power=POWERS[exponent], variables=data.is_curves))
        else:
            numbered = all(name.isdigit() for name in names)
            phrases.append(Action.POWER_OF(power=POWERS[exponent], numbered=numbered, names=names))
    action = Action.TAKE(
        powers=", and ".join(phrases), offset=Action.ADDING_SOME() if any(starts) else ""
    )
    step = {"step": "power", "exponent": exponents} | ({"offset": starts} if any(starts) else {})
    return action, step


def _seen_and_whole(data: Sample, scores: Scores) -> Iterator[tuple[Array, Array]]:
    """For each unit: the values as given, and those to judge its skewness by, a column a point."""
    units = (each.folded.swapaxes(0, 1) for each in (data, scores.data))
    for given, whole in zip(*units, strict=True):
        # A Gaussian model's draws would hide most of the skewness.
        yield given, given[~np.isnan(given)][:, None] if data.at_own_times else whole


def _of_columns(data: Sample, scores: Scores, ordinary: Array) -> Iterator[Transform]:
    """Logarithms of the skewed columns or variables; then for each the least skewed power."""
    m, design = data.axis.n_units, None if data.at_own_times else scores.design_basis
    logs, fitted, starts = [1.0] * m, [1.0] * m, [0.0] * m
    for j, (given, whole) in enumerate(_seen_and_whole(data, scores)):
        if _is_skewed(whole, design, ordinary) and _are_amounts(given, BACKGROUND):
            starts[j] = _start(given)
            whole = np.maximum(whole, np.nanmin(given)) + starts[j]  # a gap may be drawn below 0
            left = {x: _skewness(raised(whole, x, True), design) for x in (0, 0.5)}
            logs[j], fitted[j] = 0, min(left, key=lambda x: abs(left[x]))
    for exponents in [logs, *([fitted] if fitted != logs else [])]:
        if set(exponents) != {1}:
            yield _of_units(data, exponents, starts)


def sensible_transforms(data: Sample, scores: Scores, ordinary: Array) -> Iterator[Transform]:
    """The transforms worth trying, the plainest first. ``ordinary`` masks out the outliers."""
    if data.axis.units:
        yield from _of_columns(data, scores, ordinary)
    elif _are_amounts(data.matrix) and (
        data.at_own_times or _is_skewed(scores.data.matrix, scores.design_basis, ordinary)
    ):
        start = _start(data.matrix)
        for exponent, name in POWERS.items():
            step = {"step": "power", "exponent": exponent}
            action = Action.TAKE(powers=name, offset=Action.ADDING(start=start) if start else "")
            step |= {"offset": start} if start else {}
            yield action, step if exponent or start else "log"
