"""From a sample with gaps to a whole one, saying what was drawn, interpolated or left out."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.base.wording import counted, some_of
from gofcore.data import gaps
from gofcore.data.containers import Curves, Data, FillingHistory, Table
from gofcore.data.steps import FILLING, fill_gaps
from gofcore.scores.design import Design
from gofcore.scores.imputation import draw_missing

GAPS = {"draw": "Draw them from the other observations", "linear": "Interpolate linearly"}
LINEAR_CAUTION = "Interpolated gaps can make smooth Gaussian curves look non-Gaussian."

_FEWEST_SEEN = 3  # rows that a column needs before its law can be learnt


@dataclass(frozen=True, eq=False)
class Completed:
    """A sample without gaps, and how small a direction can be before the filling shows."""

    data: Data
    resolution: float = 0.0  # the share of the standard deviation below which filling shows


def _column_scales(data: Data, deviations: Array) -> Array:
    spread = np.sqrt(np.nanmean(deviations**2, axis=0))
    if isinstance(data, Curves):
        spread = np.full(len(spread), np.sqrt(np.mean(spread**2)))
    return spread


def _drawn_values(data: Data, known: Array, design: Array) -> tuple[Array, float]:
    """The columns in the mask ``known`` with their gaps drawn, and the resolution of the draw."""
    values = data.values[:, known]
    mean = np.nanmean(values, axis=0)
    deviations, missing = values - mean, np.isnan(values)
    if isinstance(data, Curves):
        start = np.where(missing, mean + gaps.interpolated(deviations, data.grid[known]), values)
    else:
        start = np.where(missing, mean, values)
    scales = _column_scales(data, deviations)
    varying = np.nanmax(values, axis=0) > np.nanmin(values, axis=0)
    start[:, ~varying] = np.nanmax(values, axis=0)[~varying]
    if not missing[:, varying].any() or len(data) - design.shape[1] <= _FEWEST_SEEN:
        return start, 0.0
    draw = draw_missing(start[:, varying], missing[:, varying], scales[varying], design)
    start[:, varying] = draw.values
    return start, draw.resolution


def _drawn(data: Data, design: Design | None) -> Completed:
    """The sample with its gaps drawn, and a warning that says so."""
    missing = np.isnan(data.values)
    if not missing.any():
        return Completed(data)
    seen = (~missing).sum(axis=0)
    known = seen >= min(_FEWEST_SEEN, len(data))
    if isinstance(data, Table) and not known.all():
        raise InputError(
            f"These columns have fewer than {_FEWEST_SEEN} values: "
            f"{some_of(np.array(data.columns)[~known])}. Keep them out of the values."
        )
    if isinstance(data, Curves) and (known.sum() < 2 or seen[known].sum() < seen.sum() / 2):
        cure = "The curves share too few times for their gaps to be drawn; put them on one grid."
        return Completed(
            gaps.linearly_filled(data)._with_remarks(warnings=[f"{LINEAR_CAUTION} {cure}"])
        )
    basis = np.empty((len(data), 0)) if design is None else design.basis
    values = np.full(missing.shape, np.nan)
    values[:, known], resolution = _drawn_values(data, known, basis)
    said = f"Drew {gaps.describe_gaps(data)} from what the other {data.noun}s predict."
    if mostly := [data.labels[row] for row in np.flatnonzero(missing.mean(axis=1) > 0.5)]:
        said += f" More than half drawn: {some_of(mostly)}."
    if isinstance(data, Curves) and not known.all():
        values = gaps.interpolated(values, data.grid)
        said += (
            f" At {counted(int((~known).sum()), 'point')} seen in fewer than {_FEWEST_SEEN} "
            f"curves ({some_of(f'{t:g}' for t in data.grid[~known])}), all were interpolated."
        )
    return Completed(gaps.with_filling(data, values)._with_remarks(warnings=[said]), resolution)


def _replayed(history: FillingHistory, design: Design | None) -> Completed:
    """The prepared data, with the preparation repeated and the gaps drawn, not interpolated.

    They are drawn as late as possible, so after a logarithm.
    """
    data, resolution = gaps.without_empty_rows(history.before), 0.0
    for step in history.steps:
        function = step.func if isinstance(step, partial) else step
        if function in FILLING and function is not fill_gaps:
            done = _drawn(data, None)
            data, resolution = done.data, max(resolution, done.resolution)
        if function is not fill_gaps:
            data = step(data)
    done = _drawn(data, design)
    return Completed(done.data, max(resolution, done.resolution))


def completed(data: Data, method: str = "draw", design: Design | None = None) -> Completed:
    """The sample with its gaps drawn or interpolated. It must have no empty rows."""
    history, has_gaps = data._history, np.isnan(data.values).any()
    if method == "draw" and has_gaps:
        return _drawn(data, design)
    if method == "draw" and history is not None:
        try:
            done = _replayed(history, design)
        except InputError:  # as when a logarithm meets a value that was drawn below 0
            pass
        else:
            again = "The preparation was repeated with the gaps drawn, not interpolated."
            drawn = [said for said in done.data.warnings if said not in data.warnings]
            kept = [said for said in data.warnings if "by linear interpolation" not in said]
            said = (*kept, " ".join([again, *(each for each in drawn if each.startswith("Drew"))]))
            return replace(done, data=replace(data, values=done.data.values, warnings=said))
    if has_gaps or data.filled.any():
        whole = gaps.linearly_filled(data)
        was_drawn = any("Drew " in said for said in data.warnings) and not has_gaps
        if isinstance(data, Curves) and not was_drawn:
            return Completed(whole._with_remarks(warnings=[LINEAR_CAUTION]))
        return Completed(whole)
    return Completed(data)
