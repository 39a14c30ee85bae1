"""From a sample with gaps to a whole one, saying what was drawn, interpolated or left out."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.cache import once
from gofcore.base.errors import InputError
from gofcore.data import gaps
from gofcore.data.axes import FEWEST_SEEN
from gofcore.data.convert import one_variable_on_a_grid
from gofcore.data.curve_steps import differ_in_length
from gofcore.data.sample import FillingHistory, Sample
from gofcore.data.steps import FILLING, fill_gaps
from gofcore.scores.design import Design
from gofcore.scores.extremes import with_gross_values_capped
from gofcore.scores.imputation import GapModel
from gofcore.scores.own_times import fitted_model
from gofcore.scores.shared_points import on_schedule, well_seen
from gofcore.wording.cautions import Caution
from gofcore.wording.phrases import some_of

GAPS = {"draw": "Draw them from the other observations", "linear": "Interpolate linearly"}
_ENOUGH_IN_A_COLUMN = 30  # values to draw the rest of it from, however long the table
_MOST_MEDIANS = 10  # the largest deviation that counts towards a scale, in median deviations


@dataclass(frozen=True, eq=False)
class Completed:
    """A sample without gaps, and how small a direction can be before the filling shows."""

    data: Sample
    resolution: float = 0.0  # the share of the standard deviation below which filling shows
    rank: int | None = None  # how many scores a model of the curves supports
    share_drawn: float = 0.0  # of the values at the points that the curves share
    left_out: tuple[str, ...] = ()  # a table's columns that were made constant, to leave them out


def _interpolated(curves: Sample, values: Array, known: Array) -> Array:
    """Values in the columns of the mask ``known``, filled linearly within each variable."""
    points = curves.axis.by_unit(known)
    parts = np.split(values, points.sum(axis=1).cumsum()[:-1], axis=1)
    return np.hstack(
        [*map(gaps.interpolated, parts, (curves.axis.points[each] for each in points))]
    )


def _column_scales(data: Sample, deviations: Array, known: Array) -> Array:
    """One size for all the columns that share a unit. A gross value hardly raises it."""
    sizes = np.abs(deviations)
    varied = np.where(sizes > 0, sizes, np.nan)
    varied[0, np.isnan(varied).all(axis=0)] = 0
    squares = np.nanmean(
        np.minimum(sizes, _MOST_MEDIANS * np.nanmedian(varied, axis=0)) ** 2, axis=0
    )
    unit = data.axis.for_each_column(range(data.axis.n_units))[known]
    return np.sqrt(np.bincount(unit, squares)[unit] / np.bincount(unit)[unit])


def _drawn_values(
    data: Sample, values: Array, known: Array, design: Array, seed: int
) -> tuple[Array, float, list[str]]:
    """The ``known`` columns with their gaps drawn; the draw's resolution; and the warnings."""
    missing = np.isnan(values)
    if not missing.any():
        return values, 0.0, []
    mostly = [data.labels[row] for row in np.flatnonzero(missing.mean(axis=1) > 0.5)]
    said = Caution.GAPS_DRAWN(gaps=gaps.describe_gaps(data, missing), noun=data.noun, mostly=mostly)
    centre = np.nanmedian(values, axis=0)
    deviations = values - centre
    guess = _interpolated(data, deviations, known) if data.is_curves else 0
    start = np.where(missing, centre + guess, values)
    scales = _column_scales(data, deviations, known)
    varying = np.nanmax(values, axis=0) > np.nanmin(values, axis=0)
    start[:, ~varying] = centre[~varying]
    if not missing[:, varying].any() or len(data) - design.shape[1] <= FEWEST_SEEN:
        return start, 0.0, [said]
    own = start[:, varying], missing[:, varying], scales[varying]
    model = once(GapModel.of, *own, design, data.is_table)
    start[:, varying] = model.drawn(seed)
    unsettled = Caution.NOT_CONVERGED(fit="The drawing of the gaps")
    return start, model.resolution, [said] if model.converged else [said, unsettled]


def _modelled(curves: Sample, design: Array, grid: Array, seed: int) -> Completed:
    model = fitted_model(curves, design)
    values = model.drawn(grid, seed)
    whole = curves.on_grid(values, grid=grid, filled=np.zeros(len(curves)))
    said = [*model.wild_readings, model.description]
    said += [] if model.fit.converged else [Caution.NOT_CONVERGED(fit="The model of the curves")]
    return Completed(whole.with_remarks(warnings=said), rank=len(model.revealed))


def _drawn_table(table: Sample, design: Array, seed: int) -> Completed:
    missing = np.isnan(table.matrix)
    few = (~missing).sum(axis=0) < min(FEWEST_SEEN, len(table))
    if few.any():
        raise InputError(
            f"These columns have fewer than {FEWEST_SEEN} values: "
            f"{some_of(np.array(table.axis.names)[few])}. Keep them out of the values."
        )
    known = well_seen(~missing, _ENOUGH_IN_A_COLUMN)
    too_sparse = tuple(name for name, kept in zip(table.axis.names, known, strict=True) if not kept)
    values = np.tile(np.nanmedian(table.matrix, axis=0), (len(table), 1))
    own = table.matrix[:, known]
    values[:, known], resolution, said = _drawn_values(table, own, known, design, seed)
    if too_sparse:
        said.append(Caution.SPARSE_COLUMNS(columns=too_sparse))
    whole = table.on_grid(values, filled=np.maximum(table.filled, missing[:, known].mean(axis=1)))
    return Completed(whole.with_remarks(warnings=said), resolution, left_out=too_sparse)


def _drawn_curves(curves: Sample, design: Array, seed: int) -> Completed:
    """Only the points that enough curves share are drawn. The others are interpolated for all."""
    matrix, merged, said = on_schedule(curves)
    seen = ~np.isnan(matrix)
    known = np.hstack([well_seen(seen[:, columns]) for _, columns in curves.variables])
    if curves.axis.by_unit(known).sum(axis=1).min() < 2 or seen[:, known].sum() < seen.sum() / 2:
        warning = Caution.FEW_SHARED_TIMES(caution=Caution.INTERPOLATION_MISLEADS())
        return Completed(gaps.linearly_filled(curves).with_remarks(warnings=[warning]))
    values, missing = np.full(matrix.shape, np.nan), ~seen[:, known]
    values[:, known], resolution, drawn = _drawn_values(
        curves, matrix[:, known], known, design, seed
    )
    said += drawn
    rare = np.unique(np.tile(curves.axis.points, curves.axis.n_units)[~known & ~merged])
    if rare.size:
        said.append(Caution.RARE_POINTS(count=len(rare), points=rare))
    whole = curves.on_grid(
        _interpolated(curves, values, np.ones_like(known)),
        filled=np.maximum(curves.filled, missing.mean(axis=1)),
    )
    return Completed(whole.with_remarks(warnings=said), resolution, None, float(missing.mean()))


def _drawn(data: Sample, design: Design | None, seed: int, grid: Array | None = None) -> Completed:
    """The sample with its gaps drawn, and a warning that says so.

    Curves at their own times are drawn whole: on ``grid``, if one is given.
    """
    if data.is_whole:
        return Completed(data)
    basis = np.empty((len(data), 0)) if design is None else design.basis
    data = with_gross_values_capped(data)
    if data.is_table:
        return _drawn_table(data, basis, seed)
    if data.is_scattered:
        return _modelled(data, basis, data.axis.points if grid is None else grid, seed)
    return _drawn_curves(data, basis, seed)


def _replayed(history: FillingHistory, design: Design | None, seed: int, grid: Array) -> Completed:
    """The prepared data, with the preparation repeated and the gaps drawn, not interpolated.

    They are drawn as late as possible, so after a logarithm.
    """
    data, draws = gaps.without_empty_rows(history.before), []
    for step in history.steps:
        function = step.func if isinstance(step, partial) else step
        if function in FILLING and function is not fill_gaps:
            draws.append(_drawn(data, None, seed))
            data = draws[-1].data
        if function is not fill_gaps:
            data = step(data)
    draws.append(_drawn(data, design, seed, grid))
    return Completed(
        draws[-1].data,
        max(x.resolution for x in draws),
        draws[0].rank or draws[-1].rank,
        max(x.share_drawn for x in draws),
    )


def _with_draws(data: Sample, done: Completed) -> Completed:
    """The data, with the values of a replay and what there is to say of them."""
    values = done.data.matrix
    if len(values) != len(data):
        raise InputError("The steps keep other curves once the gaps are drawn.")
    if not np.array_equal(done.data.axis.points, data.axis.points):  # the reader interpolated them
        own = done.data.axis.by_unit(values).reshape(-1, len(done.data.axis.points))
        values = np.array([np.interp(data.axis.points, done.data.axis.points, row) for row in own])
    drawn = [said for said in done.data.warnings if said not in data.warnings]
    kept = [said for said in data.warnings if not Caution.GAPS_INTERPOLATED.among([said])]
    changes: dict[str, Any] = {"warnings": (*kept, Caution.GAPS_REDRAWN(remarks=" ".join(drawn)))}
    if done.rank:
        changes = {"warnings": (*kept, *drawn), "filled": np.zeros(len(data))}
    return replace(done, data=data.on_grid(values.reshape(len(data), -1), **changes))


def completed(
    data: Sample,
    method: str = "draw",
    design: Design | None = None,
    seed: int = 0,
) -> Completed:
    """The sample with its gaps drawn or interpolated. It must have no empty rows."""
    history, has_gaps = data.history, np.isnan(data.matrix).any()
    if method == "draw" and history and (data.at_own_times or history.by_reader or not has_gaps):
        try:
            return _with_draws(data, _replayed(history, design, seed, data.axis.points))
        except InputError as error:  # as when a logarithm meets a value that was drawn below 0
            if history.before.is_scattered:
                raise InputError(
                    "Curves at their own times are tested through a model, and the preparation "
                    f"cannot be repeated on its draws. {error} Take logarithms, and drop curves, "
                    "before any step that interpolates."
                ) from None
    if method == "draw" and not data.is_whole:
        done = _drawn(data, design, seed)
        trials = [Caution.UNEQUAL_TRIALS()] if differ_in_length(data) else []
        return replace(done, data=done.data.with_remarks(warnings=trials))
    for one, _ in data.variables if data.is_scattered else ():
        one_variable_on_a_grid(one, "This")
    if not data.is_whole or data.filled.any():
        whole = gaps.linearly_filled(data)
        draws = Caution.GAPS_DRAWN, Caution.GAPS_REDRAWN
        was_drawn = not has_gaps and any(kind.among(data.warnings) for kind in draws)
        if data.is_curves and not was_drawn:
            return Completed(whole.with_remarks(warnings=[Caution.INTERPOLATION_MISLEADS()]))
        return Completed(whole)
    return Completed(data)
