"""From a sample with gaps to a whole one, saying what was drawn, interpolated or left out."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.base.wording import counted, some_of
from gofcore.data import gaps
from gofcore.data.containers import FEWEST_SEEN, Curves, Data, FillingHistory, Table
from gofcore.data.convert import as_curves, one_variable_on_a_grid
from gofcore.data.curve_steps import differ_in_length
from gofcore.data.steps import FILLING, fill_gaps
from gofcore.scores.design import Design
from gofcore.scores.imputation import draw_missing
from gofcore.scores.own_times import CurveModel

GAPS = {"draw": "Draw them from the other observations", "linear": "Interpolate linearly"}
LINEAR_CAUTION = "Interpolated gaps can make smooth Gaussian curves look non-Gaussian."


@dataclass(frozen=True, eq=False)
class Completed:
    """A sample without gaps, and how small a direction can be before the filling shows."""

    data: Data
    resolution: float = 0.0  # the share of the standard deviation below which filling shows
    rank: int | None = None  # how many scores a model of the curves supports


def _interpolated(curves: Curves, values: Array, known: Array) -> Array:
    """Values in the columns of the mask ``known``, filled linearly within each variable."""
    points = curves._by_unit(known)
    parts = np.split(values, points.sum(axis=1).cumsum()[:-1], axis=1)
    return np.hstack([*map(gaps.interpolated, parts, (curves.grid[each] for each in points))])


def _column_scales(data: Data, deviations: Array, known: Array) -> Array:
    """One size for all the columns that share a unit."""
    spread, unit = (
        np.sqrt(np.nanmean(deviations**2, axis=0)),
        data._for_each_column(range(data._n_units))[known],
    )
    return np.array([np.sqrt(np.mean(spread[unit == j] ** 2)) for j in range(data._n_units)])[unit]


def _drawn_values(data: Data, known: Array, design: Array) -> tuple[Array, float]:
    """The columns in the mask ``known`` with their gaps drawn, and the resolution of the draw."""
    values = data._matrix[:, known]
    mean = np.nanmean(values, axis=0)
    deviations, missing = values - mean, np.isnan(values)
    guess = _interpolated(data, deviations, known) if isinstance(data, Curves) else 0
    start, scales = np.where(missing, mean + guess, values), _column_scales(data, deviations, known)
    varying = np.nanmax(values, axis=0) > np.nanmin(values, axis=0)
    start[:, ~varying] = np.nanmax(values, axis=0)[~varying]
    if not missing[:, varying].any() or len(data) - design.shape[1] <= FEWEST_SEEN:
        return start, 0.0
    draw = draw_missing(start[:, varying], missing[:, varying], scales[varying], design)
    start[:, varying] = draw.values
    return start, draw.resolution


def _modelled(curves: Curves, design: Array, grid: Array) -> Completed:
    model = CurveModel.of(curves, design)
    whole = curves._with_matrix(model.drawn(grid), grid=grid, filled=np.zeros(len(curves)))
    return Completed(
        whole._with_remarks(warnings=[*model.wild_readings, model.description]),
        rank=len(model.revealed),
    )


def _drawn(data: Data, design: Design | None, grid: Array | None = None) -> Completed:
    """The sample with its gaps drawn, and a warning that says so.

    Curves at their own times are drawn whole: on ``grid``, if one is given.
    """
    missing = np.isnan(data._matrix)
    basis = np.empty((len(data), 0)) if design is None else design.basis
    if data._is_scattered:
        return _modelled(as_curves(data), basis, data._positions if grid is None else grid)
    if not missing.any():
        return Completed(data)
    seen = (~missing).sum(axis=0)
    known = seen >= min(FEWEST_SEEN, len(data))
    if isinstance(data, Table) and not known.all():
        raise InputError(
            f"These columns have fewer than {FEWEST_SEEN} values: "
            f"{some_of(np.array(data.columns)[~known])}. Keep them out of the values."
        )
    if isinstance(data, Curves) and (
        data._by_unit(known).sum(axis=1).min() < 2 or seen[known].sum() < seen.sum() / 2
    ):
        cure = "The curves share too few times for their gaps to be drawn; put them on one grid."
        return Completed(
            gaps.linearly_filled(data)._with_remarks(warnings=[f"{LINEAR_CAUTION} {cure}"])
        )
    values = np.full(missing.shape, np.nan)
    values[:, known], resolution = _drawn_values(data, known, basis)
    said = f"Drew {gaps.describe_gaps(data)} from what the other {data.noun}s predict."
    if mostly := [data.labels[row] for row in np.flatnonzero(missing.mean(axis=1) > 0.5)]:
        said += f" More than half drawn: {some_of(mostly)}."
    if isinstance(data, Curves) and not known.all():
        values, rare = (
            _interpolated(data, values, known | True),
            np.unique(np.tile(data.grid, data._n_units)[~known]),
        )
        said += (
            f" At {counted(len(rare), 'point')} seen in fewer than {FEWEST_SEEN} "
            f"curves ({some_of(f'{t:g}' for t in rare)}), all were interpolated."
        )
    return Completed(gaps.with_filling(data, values)._with_remarks(warnings=[said]), resolution)


def _on_trials(data: Data) -> list[str]:
    advice = (
        "The curves differ in length, so the ends of the short ones were made up. If they are "
        "trials, put each on 0 to 100% first, with the preparation step normalise_time."
    )
    return [advice] * differ_in_length(data)


def _replayed(history: FillingHistory, design: Design | None, grid: Array) -> Completed:
    """The prepared data, with the preparation repeated and the gaps drawn, not interpolated.

    They are drawn as late as possible, so after a logarithm.
    """
    data, draws = gaps.without_empty_rows(history.before), []
    for step in history.steps:
        function = step.func if isinstance(step, partial) else step
        if function in FILLING and function is not fill_gaps:
            draws.append(_drawn(data, None))
            data = draws[-1].data
        if function is not fill_gaps:
            data = step(data)
    draws.append(_drawn(data, design, grid))
    return Completed(
        draws[-1].data, max(x.resolution for x in draws), draws[0].rank or draws[-1].rank
    )


def _with_draws(data: Data, done: Completed) -> Completed:
    """The data, with the values of a replay and what there is to say of them."""
    values = done.data._matrix
    if len(values) != len(data):
        raise InputError("The steps keep other curves once the gaps are drawn.")
    if not np.array_equal(done.data._positions, data._positions):  # the reader interpolated them
        own = done.data._by_unit(values).reshape(-1, len(done.data._positions))
        values = np.array([np.interp(data._positions, done.data._positions, row) for row in own])
    drawn = [said for said in done.data.warnings if said not in data.warnings]
    kept = [said for said in data.warnings if "by linear interpolation" not in said]
    again = "The preparation was repeated with the gaps drawn, not interpolated."
    said = " ".join([again, *(each for each in drawn if each.startswith("Drew"))])
    changes: dict[str, Any] = {"warnings": (*kept, said)}
    if done.rank:
        changes = {"warnings": (*kept, *drawn), "filled": np.zeros(len(data))}
    return replace(done, data=data._with_matrix(values.reshape(len(data), -1), **changes))


def completed(data: Data, method: str = "draw", design: Design | None = None) -> Completed:
    """The sample with its gaps drawn or interpolated. It must have no empty rows."""
    history, has_gaps = data._history, np.isnan(data._matrix).any()
    if method == "draw" and history and (data._at_own_times or history.by_reader or not has_gaps):
        try:
            return _with_draws(data, _replayed(history, design, data._positions))
        except InputError as error:  # as when a logarithm meets a value that was drawn below 0
            if history.before._is_scattered:
                raise InputError(
                    "Curves at their own times are tested through a model, and the preparation "
                    f"cannot be repeated on its draws. {error} Take logarithms, and drop curves, "
                    "before any step that interpolates."
                ) from None
    if method == "draw" and (has_gaps or data._is_scattered):
        done = _drawn(data, design)
        return replace(done, data=done.data._with_remarks(warnings=_on_trials(data)))
    if data._is_scattered:
        for one, _ in data._variables:
            one_variable_on_a_grid(one, "This")
    if has_gaps or data._is_scattered or data.filled.any():
        whole = gaps.linearly_filled(data)
        was_drawn = any("Drew " in said for said in data.warnings) and not has_gaps
        if isinstance(data, Curves) and not was_drawn:
            return Completed(whole._with_remarks(warnings=[LINEAR_CAUTION]))
        return Completed(whole)
    return Completed(data)
