"""From single values, each with its curve and its time, to curves."""

from dataclasses import replace
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.data.building import new_curves
from gofcore.data.limits import check_size
from gofcore.data.sample import FillingHistory, Sample
from gofcore.io.reading.options import ReadLog
from gofcore.wording.reading import ReadDoubt, ReadNote

_DRIFT, _FEWEST_READINGS = 0.1, 20  # of a step; and in a record that is taken for a clock's
_MOST_CELLS, _MOSTLY_EMPTY = 2_000_000, 0.25


def _plain(step: float) -> float:
    """The simplest number that is within 0.2% of the step."""
    rounded = [float(f"{step:.{digits}g}") for digits in range(1, 5)]
    rounded.insert(2, 1 / max(1, round(1 / step)))  # five minutes are a twelfth of an hour
    return next(each for each in rounded if abs(each / step - 1) < 0.002)


def snapped(curve: Array, times: Array, log: ReadLog) -> Array:
    """The times on a regular grid if they only drift about one, as a logger's do; else as given."""
    counts = np.bincount(curve)
    if np.median(counts) < _FEWEST_READINGS or len(np.unique(times)) <= 1.5 * counts.max():
        return times
    order = np.lexsort([times, curve])
    moments, starts = times[order], np.diff(curve[order], prepend=-1) != 0
    waits = np.diff(moments)[~starts[1:]]
    if not (usual := np.median(waits)) > 0:
        return times
    beats = np.round(waits / usual)
    if beats.min() < 1 or np.mean(np.abs(waits / usual - beats) > _DRIFT) > 0.01:
        return times
    step = _plain(waits.sum() / beats.sum())
    # Loggers start at any moment of a step. Elsewhere, a shift that large is part of the data.
    clock = "period" in log.chosen
    phase = (
        0 if clock else round(np.angle(np.exp(2j * np.pi * moments / step).sum()) / (2 * np.pi), 1)
    )
    firsts = np.floor(moments[starts] / step - phase + (_DRIFT if clock else 0.5)) + phase
    ticks = np.zeros(len(moments))
    ticks[~starts] = beats
    ticks, record = ticks.cumsum(), starts.cumsum() - 1
    regular = ((ticks + (firsts - ticks[starts])[record]) * step).round(12)
    moved = np.abs(regular - moments).max()
    if moved > (clock + _DRIFT) * step or len(np.unique(regular)) >= len(np.unique(times)):
        return times  # the curves keep different paces, or are on a grid already
    log.warnings.append(ReadDoubt.TIMES_SNAPPED(step=step, moved=moved))
    return regular[np.argsort(order)]


def _each_curve(curve: Array, *columns: Array) -> list[list[Array]]:
    order, ends = np.lexsort([columns[0], curve]), np.bincount(curve).cumsum()[:-1]
    return [np.split(column[order], ends) for column in columns]


def interpolated(own: Sample, grid: Array) -> Sample:
    """On this grid, within each curve's own span. Tests go back to the points that were seen."""
    check_size(len(own), len(grid))
    table = np.full((len(own), len(grid)), np.nan)
    for row, times, values, seen in zip(table, own.times, own.matrix, own.seen, strict=True):
        if seen.any():
            row[:] = np.interp(grid, times[seen], values[seen], np.nan, np.nan)
            if own.is_scattered and np.isnan(row).all():  # it lies between two grid points
                row[np.abs(grid - times[seen].mean()).argmin()] = values[seen].mean()
    made_up = np.maximum(0, 1 - own.seen.sum(axis=1) / len(grid))
    even = own.on_grid(table, grid=grid, filled=made_up)
    return even if own.is_whole else replace(even, history=FillingHistory(own, by_reader=True))


def assembled(curve: Array, times: Array, values: Array, log: ReadLog, **details: Any) -> Sample:
    """Each different time is a grid point, unless that grid would be huge and nearly empty."""
    times = snapped(curve, times, log)
    (grid, point), n = np.unique(times, return_inverse=True), int(curve.max()) + 1
    if n * len(grid) > max(_MOST_CELLS, len(times) / _MOSTLY_EMPTY):
        own_times, own_values = _each_curve(curve, times, values)
        curves = new_curves(own_values, times=own_times, **details)
    else:
        check_size(n, len(grid))
        table = np.full((n, len(grid)), np.nan)
        table[curve, point] = values
        curves = new_curves(table, grid, **details)
    if (points := log.options.points) is None:
        return curves
    check_size(n, points)
    log.notes.append(ReadNote.INTERPOLATED(points=points))
    return interpolated(curves, np.linspace(grid[0], grid[-1], points))
