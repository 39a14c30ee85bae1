"""From a sample with gaps to a whole one, saying what was drawn, interpolated or left out."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar

import numpy as np

from gofcore.base.arrays import Array, digest
from gofcore.base.errors import InputError
from gofcore.base.wording import counted, some_of
from gofcore.data import gaps
from gofcore.data.containers import FEWEST_SEEN, Curves, Data, FillingHistory, Table
from gofcore.data.convert import one_variable_on_a_grid
from gofcore.data.curve_steps import differ_in_length
from gofcore.data.steps import FILLING, fill_gaps
from gofcore.scores.design import Design
from gofcore.scores.extremes import with_gross_values_capped
from gofcore.scores.imputation import GapModel
from gofcore.scores.own_times import CurveModel
from gofcore.scores.shared_points import on_schedule, well_seen

GAPS = {"draw": "Draw them from the other observations", "linear": "Interpolate linearly"}
LINEAR_CAUTION = "Interpolated gaps can make smooth Gaussian curves look non-Gaussian."
_ENOUGH_IN_A_COLUMN = 30  # values to draw the rest of it from, however long the table
_MOST_MEDIANS = 10  # the largest deviation that counts towards a scale, in median deviations

Model = TypeVar("Model")


@dataclass(frozen=True, eq=False)
class Completed:
    """A sample without gaps, and how small a direction can be before the filling shows."""

    data: Data
    resolution: float = 0.0  # the share of the standard deviation below which filling shows
    rank: int | None = None  # how many scores a model of the curves supports
    share_drawn: float = 0.0  # of the values at the points that the curves share
    too_sparse: tuple[str, ...] = ()  # a table's columns that were made constant, to leave them out


@dataclass(frozen=True, eq=False)
class _Drawing:
    """The seed of a draw, and the models that were fitted for earlier draws of this sample."""

    seed: int
    models: dict[str, Any]

    def fitted(self, fit: Callable[..., Model], *arguments: Any) -> Model:
        if (model := self.models.get(key := digest(*arguments))) is None:
            for old in list(self.models)[:-1]:
                self.models.pop(old, None)
            model = self.models[key] = fit(*arguments)
        return model


def _interpolated(curves: Curves, values: Array, known: Array) -> Array:
    """Values in the columns of the mask ``known``, filled linearly within each variable."""
    points = curves._by_unit(known)
    parts = np.split(values, points.sum(axis=1).cumsum()[:-1], axis=1)
    return np.hstack([*map(gaps.interpolated, parts, (curves.grid[each] for each in points))])


def _column_scales(data: Data, deviations: Array, known: Array) -> Array:
    """One size for all the columns that share a unit. A gross value hardly raises it."""
    sizes = np.abs(deviations)
    varied = np.where(sizes > 0, sizes, np.nan)
    varied[0, np.isnan(varied).all(axis=0)] = 0
    squares = np.nanmean(
        np.minimum(sizes, _MOST_MEDIANS * np.nanmedian(varied, axis=0)) ** 2, axis=0
    )
    unit = data._for_each_column(range(data._n_units))[known]
    return np.sqrt(np.bincount(unit, squares)[unit] / np.bincount(unit)[unit])


def _drawn_values(
    data: Data, values: Array, known: Array, design: Array, drawing: _Drawing
) -> tuple[Array, float]:
    """The values of the ``known`` columns with their gaps drawn, and the draw's resolution."""
    if not (missing := np.isnan(values)).any():
        return values, 0.0
    centre = np.nanmedian(values, axis=0)
    deviations = values - centre
    guess = _interpolated(data, deviations, known) if isinstance(data, Curves) else 0
    start = np.where(missing, centre + guess, values)
    scales = _column_scales(data, deviations, known)
    varying = np.nanmax(values, axis=0) > np.nanmin(values, axis=0)
    start[:, ~varying] = centre[~varying]
    if not missing[:, varying].any() or len(data) - design.shape[1] <= FEWEST_SEEN:
        return start, 0.0
    model = drawing.fitted(
        GapModel.of,
        start[:, varying],
        missing[:, varying],
        scales[varying],
        design,
        isinstance(data, Table),
    )
    start[:, varying] = model.drawn(drawing.seed)
    return start, model.resolution


def _modelled(curves: Curves, design: Array, grid: Array, drawing: _Drawing) -> Completed:
    model = drawing.fitted(CurveModel.of, curves, design)
    values = model.drawn(grid, drawing.seed)
    whole = curves._with_matrix(values, grid=grid, filled=np.zeros(len(curves)))
    return Completed(
        whole._with_remarks(warnings=[*model.wild_readings, model.description]),
        rank=len(model.revealed),
    )


class _OfDrawnGaps(str):
    """A warning that says that gaps were drawn. The sample that has it was not interpolated."""


def _what_was_drawn(data: Data, missing: Array) -> list[str]:
    if not missing.any():
        return []
    said = f"Drew {gaps.describe_gaps(data, missing)} from what the other {data.noun}s predict."
    if mostly := [data.labels[row] for row in np.flatnonzero(missing.mean(axis=1) > 0.5)]:
        said += f" More than half drawn: {some_of(mostly)}."
    return [_OfDrawnGaps(said)]


def _drawn_table(table: Table, design: Array, drawing: _Drawing) -> Completed:
    missing = np.isnan(table.values)
    if (few := (~missing).sum(axis=0) < min(FEWEST_SEEN, len(table))).any():
        raise InputError(
            f"These columns have fewer than {FEWEST_SEEN} values: "
            f"{some_of(np.array(table.columns)[few])}. Keep them out of the values."
        )
    known = well_seen(~missing, _ENOUGH_IN_A_COLUMN)
    too_sparse = tuple(name for name, kept in zip(table.columns, known, strict=True) if not kept)
    values = np.tile(np.nanmedian(table.values, axis=0), (len(table), 1))
    values[:, known], resolution = _drawn_values(
        table, table.values[:, known], known, design, drawing
    )
    said = _what_was_drawn(table, missing[:, known])
    if too_sparse:
        said.append(
            f"Too few rows have a value in {some_of(too_sparse)} to draw the others from, so no "
            "such column was tested. To test it, first drop the rows with gaps."
        )
    whole = table._with_matrix(
        values, filled=np.maximum(table.filled, missing[:, known].mean(axis=1))
    )
    return Completed(whole._with_remarks(warnings=said), resolution, too_sparse=too_sparse)


def _drawn_curves(curves: Curves, design: Array, drawing: _Drawing) -> Completed:
    """Only the points that enough curves share are drawn. The others are interpolated for all."""
    matrix, merged, said = on_schedule(curves)
    seen = ~np.isnan(matrix)
    known = np.hstack([well_seen(seen[:, columns]) for _, columns in curves._variables])
    if curves._by_unit(known).sum(axis=1).min() < 2 or seen[:, known].sum() < seen.sum() / 2:
        cure = "The curves share too few times for their gaps to be drawn; put them on one grid."
        return Completed(
            gaps.linearly_filled(curves)._with_remarks(warnings=[f"{LINEAR_CAUTION} {cure}"])
        )
    values, missing = np.full(matrix.shape, np.nan), ~seen[:, known]
    values[:, known], resolution = _drawn_values(curves, matrix[:, known], known, design, drawing)
    said += _what_was_drawn(curves, missing)
    if (rare := np.unique(np.tile(curves.grid, curves._n_units)[~known & ~merged])).size:
        said.append(
            f"Too few curves were seen at {counted(len(rare), 'point')} "
            f"({some_of(f'{t:g}' for t in rare)}) to test there, so all were interpolated."
        )
    whole = curves._with_matrix(
        _interpolated(curves, values, np.ones_like(known)),
        filled=np.maximum(curves.filled, missing.mean(axis=1)),
    )
    return Completed(whole._with_remarks(warnings=said), resolution, None, float(missing.mean()))


def _drawn(
    data: Data, design: Design | None, drawing: _Drawing, grid: Array | None = None
) -> Completed:
    """The sample with its gaps drawn, and a warning that says so.

    Curves at their own times are drawn whole: on ``grid``, if one is given.
    """
    if not data._is_scattered and not np.isnan(data._matrix).any():
        return Completed(data)
    basis = np.empty((len(data), 0)) if design is None else design.basis
    data = with_gross_values_capped(data)
    if isinstance(data, Table):
        return _drawn_table(data, basis, drawing)
    if data._is_scattered:
        return _modelled(data, basis, data._positions if grid is None else grid, drawing)
    return _drawn_curves(data, basis, drawing)


def _on_trials(data: Data) -> list[str]:
    advice = (
        "The curves differ in length, so the ends of the short ones were made up. If they are "
        "trials, put each on 0 to 100% first, with the preparation step normalise_time."
    )
    return [advice] * differ_in_length(data)


def _replayed(
    history: FillingHistory, design: Design | None, drawing: _Drawing, grid: Array
) -> Completed:
    """The prepared data, with the preparation repeated and the gaps drawn, not interpolated.

    They are drawn as late as possible, so after a logarithm.
    """
    data, draws = gaps.without_empty_rows(history.before), []
    for step in history.steps:
        function = step.func if isinstance(step, partial) else step
        if function in FILLING and function is not fill_gaps:
            draws.append(_drawn(data, None, drawing))
            data = draws[-1].data
        if function is not fill_gaps:
            data = step(data)
    draws.append(_drawn(data, design, drawing, grid))
    return Completed(
        draws[-1].data,
        max(x.resolution for x in draws),
        draws[0].rank or draws[-1].rank,
        max(x.share_drawn for x in draws),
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
    changes: dict[str, Any] = {"warnings": (*kept, _OfDrawnGaps(" ".join([again, *drawn])))}
    if done.rank:
        changes = {"warnings": (*kept, *drawn), "filled": np.zeros(len(data))}
    return replace(done, data=data._with_matrix(values.reshape(len(data), -1), **changes))


def completed(
    data: Data,
    method: str = "draw",
    design: Design | None = None,
    seed: int = 0,
    models: dict[str, Any] | None = None,
) -> Completed:
    """The sample with its gaps drawn or interpolated. It must have no empty rows.

    ``models`` keeps what was fitted, so that a draw with another seed is quick.
    """
    drawing = _Drawing(seed, {} if models is None else models)
    history, has_gaps = data._history, np.isnan(data._matrix).any()
    if method == "draw" and history and (data._at_own_times or history.by_reader or not has_gaps):
        try:
            return _with_draws(data, _replayed(history, design, drawing, data._positions))
        except InputError as error:  # as when a logarithm meets a value that was drawn below 0
            if history.before._is_scattered:
                raise InputError(
                    "Curves at their own times are tested through a model, and the preparation "
                    f"cannot be repeated on its draws. {error} Take logarithms, and drop curves, "
                    "before any step that interpolates."
                ) from None
    if method == "draw" and (has_gaps or data._is_scattered):
        done = _drawn(data, design, drawing)
        return replace(done, data=done.data._with_remarks(warnings=_on_trials(data)))
    if data._is_scattered:
        for one, _ in data._variables:
            one_variable_on_a_grid(one, "This")
    if has_gaps or data._is_scattered or data.filled.any():
        whole = gaps.linearly_filled(data)
        was_drawn = any(isinstance(x, _OfDrawnGaps) for x in data.warnings) and not has_gaps
        if isinstance(data, Curves) and not was_drawn:
            return Completed(whole._with_remarks(warnings=[LINEAR_CAUTION]))
        return Completed(whole)
    return Completed(data)
