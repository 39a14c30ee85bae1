"""The ways in which a sheet could be read, each with the evidence for it.

Names and values both give points. The values can outweigh any name but a plain grid or axis.
"""

from dataclasses import dataclass, replace

import numpy as np

from gofcore.base.errors import InputError
from gofcore.io.reading import long_values, series, tidying, wide
from gofcore.io.reading.evidence import (
    Flow,
    flow_along_rows,
    has_unlike_scales,
    lie_apart,
    roughness_down,
)
from gofcore.io.reading.keys import find_keys, joint_codes, keys_hold, runs_of_time
from gofcore.io.reading.options import LAYOUTS, ReadLog
from gofcore.io.reading.roles import is_named_label, levels
from gofcore.io.reading.sheet import Sheet
from gofcore.io.reading.times import holds_dates, is_named_axis, with_named_times

CLEAR_LEAD = 1.0
_SURE, _JUST_POSSIBLE = 9.0, 1.6
_FEWEST_UNNAMED_POINTS = 8  # x1, x2, x3 are a table's columns; x1 to x50 may be a grid
_ALONG = {Flow.STRONG: 2.0, Flow.WEAK: 1.05, Flow.UNKNOWN: 0.2, Flow.NONE: -0.45}
_DOWN = {Flow.STRONG: 2.0, Flow.WEAK: 0.75, Flow.UNKNOWN: 0.0, Flow.NONE: -0.9}
_FEWEST_PERIODS = 6
_ROUGHER = 2.0  # at most, off the rougher way, if the values run smoothly both ways


@dataclass(frozen=True)
class Candidate:
    layout: str
    points: float
    evidence: str  # what speaks for it


def _is_keyless(sheet: Sheet, log: ReadLog) -> bool:
    """A few times, over and over, beside one other column of numbers: never a table."""
    measured = wide.measured_columns(sheet, log)
    times = [
        j for j in measured if is_named_axis(sheet, j) and 3 < levels(sheet, j) < len(sheet) / 3
    ]
    return len(measured) == 2 and bool(times) and len(sheet.names) > 2


def _as_a_series(sheet: Sheet, log: ReadLog) -> Candidate | None:
    """A dated record that is long enough to be cut into a sample of days or years."""
    columns = series.date_columns(sheet, log)
    dates = [j for j in columns if holds_dates(sheet, j)]
    values = long_values.measurements(sheet, dates, log)
    if not dates or not values or len(sheet) < 12 * _FEWEST_PERIODS:
        return None
    try:
        stamps = np.unique(series.stamps_of(sheet, columns, ReadLog(log.options)))
    except InputError:
        return None
    days = np.diff(stamps) / np.timedelta64(1, "D")
    if len(stamps) < 0.8 * len(sheet) or days.sum() < _FEWEST_PERIODS * (
        1 if np.median(days) < 1 else 365
    ):
        return None
    return Candidate(
        "series",
        _SURE if len(values) == 1 else _JUST_POSSIBLE,
        "its dates could be cut into curves",
    )


def _one_value_a_row(sheet: Sheet, log: ReadLog) -> Candidate | None:
    """A long file or a dated series, if the sheet could be either."""
    leading = range(long_values.MOST_STACKED_COLUMNS)
    sheet = tidying.without_undated_rows(sheet)
    if len(sheet.names) > len(leading) and not any(
        is_named_label(sheet, j) and levels(sheet, j) <= len(sheet) / 2 for j in leading
    ):
        return _as_a_series(sheet, log)
    timed = with_named_times(sheet)
    sheet = tidying.without_repeated_rows(timed)
    dates, found = series.date_columns(sheet, log), find_keys(sheet, log)
    lone_value = bool(dates) and len(long_values.measurements(sheet, dates, log)) == 1
    if dates and not log.options.keys:
        distinct = joint_codes([sheet.codes(j) for j in dates]).max() + 1 > 0.9 * len(sheet)
        in_parts = (
            len(dates) > 1 and sheet.numeric[dates[1]] and len(sheet) >= 6 * levels(sheet, dates[0])
        )
        if distinct and (
            in_parts or lone_value
        ):  # records that follow each other are still several
            named = found and any(is_named_label(sheet, j) for j in found[0])
            return Candidate("long" if named else "series", _SURE, "")
    if (found and keys_hold(sheet, found, log)) or runs_of_time(timed) or _is_keyless(sheet, log):
        return Candidate("long", _SURE, "")
    if len(dates) > 1 and lone_value:
        return Candidate("series", _SURE, "")
    if found:
        keys, time = " and ".join(sheet.names[j] for j in found[0]), sheet.names[found[1]]
        return Candidate("long", _JUST_POSSIBLE, f"'{keys}' could name curves over '{time}'")
    return _as_a_series(sheet, log)


def _points_for_the_axis(sheet: Sheet, axis: int | None, curves: int) -> float:
    """What the first column says for curves in columns."""
    if not curves or (axis is None and not sheet.numeric[0]):
        return -np.inf
    if axis is not None and not holds_dates(sheet, axis):
        steps = np.diff(sheet.numbers[:, axis])
        if is_named_axis(sheet, axis) and curves > 2:
            return 1.2 if (steps > 0).any() and (steps < 0).any() else 3.0
        if np.allclose(steps, steps[0], rtol=0.01) and not is_named_label(sheet, axis):
            return 0.6 if curves > 5 else 0.1
    if axis is not None and is_named_axis(sheet, axis) and curves > 2:
        return 3.0
    return 0.1 if curves > 5 else -np.inf


def candidates(sheet: Sheet, log: ReadLog) -> list[Candidate]:
    """The best first. Ties go to the table, which takes the least for granted."""
    options, family = log.options, wide.grid_family(sheet, log)
    measured, axis = wide.measured_columns(sheet, log), wide.axis_column(sheet, log)
    if options.keys and options.time:
        return [Candidate("long", _SURE, "")]
    curves = [j for j in measured if j != axis]
    numbered = family is not None and family.kind == "affixed"
    unnamed = numbered or not any(sheet.headers[1:])
    points = family.columns if family else measured if unnamed and axis not in measured else curves
    many = len(points) >= _FEWEST_UNNAMED_POINTS
    gridded = family is not None and not numbered and len(points) >= 3
    stacks = None
    if options.period or not (gridded or (numbered and many)):
        stacks = _one_value_a_row(sheet, log)
    if options.period or (stacks and stacks.points == _SURE):
        return [stacks or Candidate("series", _SURE, "")]
    if wide.repeated_axes(sheet, axis, curves) and not gridded:
        return [Candidate("columns", _SURE, "")]
    if options.grid:
        down_the_rows = len(options.grid) == len(sheet) != len(measured)
        return [Candidate("columns" if down_the_rows else "rows", _SURE, "")]

    order = slice(None) if axis is None else np.argsort(sheet.numbers[:, axis], kind="stable")
    points = (
        [points[j] for j in np.argsort(family.points, kind="stable")]
        if family and family.kind == "number"
        else points
    )
    along, body = flow_along_rows(sheet.numbers[:, points]), sheet.numbers[:, curves][order]
    down, rough = flow_along_rows(body.T), roughness_down(body)
    # Curves lie apart too: in columns, by their levels; in rows, along a steep mean.
    in_doubt = along < Flow.STRONG and (axis is None or down <= Flow.UNKNOWN)
    unlike = has_unlike_scales(body) or (in_doubt and lie_apart(body))
    rougher = min(_ROUGHER, abs(np.log2(rough + 1e-9))) * (min(along, down) > Flow.UNKNOWN)
    if family and gridded:
        rows = 2.0 if family.kind == "date" else 3.5  # dates name curves as often as points
    elif unnamed:
        rows = (0.9 if numbered else 1.5) if many else -1.0
    else:
        rows = 0.0
    columns = (
        _SURE
        if options.time and (not gridded or rough < 1.2)
        else _points_for_the_axis(sheet, axis, len(curves))
    )
    columns -= 2 * (unlike and axis is None)
    found = [
        Candidate(
            "table",
            1 + (not unnamed and not gridded) + unlike,
            "the columns are on unlike scales" if unlike else "nothing shows a curve for sure",
        ),
        Candidate(
            "rows",
            rows + _ALONG[along] - rougher * (rough < 1 and columns > -np.inf),
            "neighbouring columns are alike"
            if along > 0
            else "the columns could be a curve's points",
        ),
        Candidate(
            "columns",
            columns + _DOWN[down] - rougher * (rough >= 1),
            "the values run smoothly down the columns"
            if down > 0
            else "the first column could be a grid",
        ),
    ]
    if (
        stacks and stacks.layout == "series"
    ):  # it would lose the other columns, so it only comes close
        stacks = replace(stacks, points=found[0].points - CLEAR_LEAD / 2)
    return sorted(found + ([stacks] if stacks else []), key=lambda each: -each.points)


def guess_layout(sheet: Sheet, log: ReadLog) -> str:
    """The best candidate's. Without a clear lead, a warning names the runner-up."""
    best, *others = candidates(sheet, log)
    for rival in (each for each in others if best.points - each.points < CLEAR_LEAD):
        log.rivals.append(rival.layout)
        log.warnings.append(
            f"This was read as {LAYOUTS[best.layout].lower()}, but {rival.evidence}. If it is "
            f"{LAYOUTS[rival.layout].lower()}, set the option layout to '{rival.layout}'."
        )
    return best.layout
