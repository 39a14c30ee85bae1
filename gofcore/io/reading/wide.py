"""Layouts with one observation a row or a column: wide curves and plain tables."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.data.building import new_curves, new_table
from gofcore.data.limits import check_size
from gofcore.data.sample import Sample
from gofcore.io.reading import roles, side_columns
from gofcore.io.reading.assembly import assembled
from gofcore.io.reading.header_grids import GridHeaders, largest_family
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.sheet import Sheet
from gofcore.io.reading.times import (
    holds_clock,
    holds_dates,
    is_named_time,
    require_times,
    times_in,
)
from gofcore.wording.phrases import some_of
from gofcore.wording.reading import ReadDoubt, ReadNote

NUMBERED_POINTS = "Point"  # the title of the axis where a file gives no grid
_MOST_HEADER_ROWS = 6
_PLAIN_NAME = re.compile(r"(?!nan?$|n/a$)[^\W\d]\D*", re.IGNORECASE)
_DRESSED_NUMBER = re.compile(r"[<>$€£]\s?-?[\d.,]+|-?[\d.,]+\s?(€|°?[A-Za-z]{1,3})")


def _available(sheet: Sheet, log: ReadLog) -> list[int]:
    """The columns to which the options give no other role."""
    options = log.options
    taken = {
        sheet.find(name)
        for name in (options.label, options.group, *options.covariates, *options.keys)
    }
    return [j for j in range(len(sheet.names)) if j not in taken]


def _is_bookkeeping(sheet: Sheet, column: int, log: ReadLog) -> bool:
    """Numbers that name or classify rows."""
    if sheet.names[column] in log.options.values:
        return False
    if roles.is_named_group(sheet, column):
        return log.options.group is None
    if log.options.label is not None and log.options.group is not None:
        return False
    if roles.is_named_label(sheet, column):
        return roles.is_whole(sheet, column) or bool(sheet.words[:, column].any())
    if column > 0 or len(sheet.names) == 1:
        return 0 < column < 3 and sheet.numeric[column] and holds_dates(sheet, column)
    if roles.is_counter(sheet, 0) or holds_dates(sheet, 0):
        return log.options.label is None
    if any(sheet.headers):
        return not sheet.headers[0]
    # The UCR archive puts the class first.
    return (
        log.options.group is None
        and roles.is_whole(sheet, 0)
        and roles.levels(sheet, 0) <= len(sheet) / 2
        and len(sheet.names) > 7
        and not all(roles.is_whole(sheet, j) for j in (1, 2, 3))
        and roles.levels(sheet, 0) > 1
    )


def measured_columns(sheet: Sheet, log: ReadLog) -> list[int]:
    available = _available(sheet, log)
    wanted = {sheet.find(name) for name in log.options.values}
    numeric = [j for j in available if sheet.numeric[j] and not _is_bookkeeping(sheet, j, log)]
    measured = set(numeric) - sheet.factors or set(numeric)  # a table of ratings has only factors
    return [j for j in available if j in wanted or j in measured]


def _without(
    found: Iterable[tuple[int, str]], sheet: Sheet, columns: list[int], log: ReadLog
) -> list[int]:
    aside = {j: what for j, what in found if sheet.names[j] not in log.options.values}
    if log.chosen.get("exported"):
        return columns
    for what in dict.fromkeys(aside.values()):
        names = some_of(f"'{sheet.names[j]}'" for j in aside if aside[j] == what)
        log.warnings.append(ReadDoubt.SIDE_COLUMNS(what=what, names=names))
    return [j for j in columns if j not in aside]


def given_grid(log: ReadLog, count: int) -> Array:
    if len(log.options.grid) != count:
        raise InputError(
            f"The option grid has {len(log.options.grid)} points, and each curve has {count}. Give "
            "one for each, or keep other columns out with the option covariates."
        )
    log.notes.append(ReadNote.GRID_GIVEN())
    return np.array(log.options.grid)


def grid_family(sheet: Sheet, log: ReadLog) -> GridHeaders | None:
    """The headers that form a grid, if most measured columns are among them."""
    family = largest_family(sheet.headers, _available(sheet, log))
    measured = measured_columns(sheet, log)
    if not family or len(family.columns) <= max(1, 0.6 * len(measured)):
        return None
    # Names that only happen to end in numbers stand among others that do not.
    amid = [j for j in measured if family.columns[0] < j < family.columns[-1]]
    strangers = len(set(amid).difference(family.columns))
    return None if family.kind == "affixed" and strangers > max(2, len(amid) / 10) else family


def _values(sheet: Sheet, columns: list[int], log: ReadLog) -> Any:
    log.measured = [sheet.names[j] for j in columns]
    if not columns:
        example = ""
        if sheet.words.any():
            row, column = np.argwhere(sheet.words)[-1]
            example = f": {sheet.place(row, column)} is '{sheet.text(column).iloc[row][:40]}'"
        words_only = not any(
            sheet.text(j).head(20).str.contains(r"\d[\s;,.|]+-?\d").any()
            for j in range(len(sheet.names))
        )
        cure = (
            "Its columns are categories, and the tests need numbers."
            if words_only and len(sheet.names) > 1 and log.chosen.get("delimiter") != "space"
            else "Check the options delimiter, decimal and skip_rows."
        )
        raise InputError(f"The file has no column of measurements{example}. {cure}")
    check_size(len(sheet), len(columns))
    return sheet.values(columns)


def _spare(sheet: Sheet, used: list[int], log: ReadLog) -> list[int]:
    spare = sorted(set(range(len(sheet.names))).difference(used))
    for j in spare:
        cells = sheet.text(j).head(20)
        if j and not sheet.numeric[j] and all(map(_DRESSED_NUMBER.fullmatch, cells)):
            log.warnings.append(ReadDoubt.TEXT_IN_COLUMN(column=sheet.names[j], cell=cells.iloc[0]))
    return spare


def read_rows(sheet: Sheet, log: ReadLog, **details: Any) -> Sample:
    family = grid_family(sheet, log)
    given, wanted = log.options.grid, [sheet.find(name) for name in log.options.values]
    if family and (
        (given and len(given) != len(family.columns)) or set(wanted) - set(family.columns)
    ):
        if not given:
            log.warnings.append(ReadDoubt.POINTS_MISSING())
        columns, family = sorted({*family.columns, *(j for j in wanted if j is not None)}), None
        columns = measured_columns(sheet, log) if given and len(given) != len(columns) else columns
    elif family:
        columns = family.columns
    elif len(columns := measured_columns(sheet, log)) != len(given):
        columns = _without(side_columns.side_columns_of_rows(sheet, columns), sheet, columns, log)
    if not family and not given:
        columns = _without(side_columns.before_the_text(sheet, columns), sheet, columns, log)
    values = _values(sheet, columns, log)
    spare = _spare(sheet, columns, log)
    amid = [j for j in spare if columns[0] < j < columns[-1] and j in _available(sheet, log)]
    if amid and not family and not log.options.values:
        sheet.values(amid)  # words in the middle of a curve
    measured = set(measured_columns(sheet, log))
    beside = [j for j in (columns[0] - 1, columns[-1] + 1) if j in measured]
    if odd := amid + [
        j for j in beside if j and family and not _PLAIN_NAME.fullmatch(sheet.headers[j])
    ]:
        names = some_of(f"'{sheet.names[j]}'" for j in odd)
        log.warnings.append(ReadDoubt.ODD_HEADERS(names=names))
    if given:
        grid, title = given_grid(log, len(columns)), "t"
    elif family:
        grid, title = family.grid(sheet.headers, log), family.title
        log.notes.append(ReadNote.GRID_FROM_HEADER(first=grid.min(), last=grid.max()))
    else:
        grid, title = np.arange(1, len(columns) + 1), NUMBERED_POINTS
        details = details | {"only_counts": True}
        log.notes.append(ReadNote.NO_GRID_IN_HEADER())
    described = roles.describe_rows(sheet, spare, log)
    return new_curves(values, grid, x_label=title, **described, **details)


def _is_in_order(sheet: Sheet, column: int) -> bool:
    points = sheet.numbers[:, column]
    steps = np.diff(points[~np.isnan(points)])
    return bool(len(steps) > 0 and ((steps > 0).all() or (steps < 0).all()))


def axis_column(sheet: Sheet, log: ReadLog) -> int | None:
    """The first column (after row numbers), if it could be the grid of curves in columns."""
    if log.options.time is not None:
        return sheet.find(log.options.time)
    counts = not sheet.headers[0] or roles.is_counter(sheet, 0)
    column = int(
        len(sheet.names) > 2
        and counts
        and (
            is_named_time(sheet, 1)
            or (roles.is_counter(sheet, 1) and not sheet.headers[0] and any(sheet.headers))
        )
        and roles.levels(sheet, 1) == len(sheet)
    )
    if holds_dates(sheet, column) or holds_clock(sheet, column):
        return column
    is_named = is_named_time(sheet, column) and roles.levels(sheet, column) == len(sheet)
    return column if sheet.numeric[column] and (_is_in_order(sheet, column) or is_named) else None


def repeated_axes(sheet: Sheet, axis: int | None, columns: list[int]) -> list[int]:
    """Further columns of the grid: with the axis's name, or nearly its values before each curve."""
    if axis is None or not sheet.numeric[axis] or not _is_in_order(sheet, axis):
        return []
    if named := [j for j in columns if sheet.key(j) == sheet.key(axis) != ""]:
        blocks = np.diff([axis, *named, columns[-1] + 1])  # a namesake somewhere is no pattern
        return named if blocks.max() <= 4 * blocks.min() else []
    times, others = sheet.numbers[:, [axis]], columns[1::2]
    near = np.abs(sheet.numbers[:, others] - times) <= 0.1 * (np.nanmax(times) - np.nanmin(times))
    return others if len(columns) % 2 and near.all() else []


def _read_pairs(
    sheet: Sheet, axes: list[int], columns: list[int], log: ReadLog, **details: Any
) -> Sample:
    """Curves in columns, each against the last column of times before it."""
    own = np.array(axes)[np.searchsorted(axes, columns) - 1]
    times, values = sheet.values(own.tolist()), _values(sheet, columns, log)
    row, curve = np.nonzero(~np.isnan(times))
    untimed = np.isnan(times) & ~np.isnan(values)
    if untimed.any():
        require_times(sheet, own[untimed.any(axis=0).argmax()], untimed.any(axis=1), "time")
    if len(np.unique(np.c_[curve, times[row, curve]], axis=0)) < len(row):
        raise InputError(f"A column '{sheet.headers[axes[0]]}' has a point twice. Remove one.")
    log.notes.append(ReadNote.OWN_TIME_COLUMNS(column=sheet.headers[axes[0]]))
    details |= {"labels": [sheet.names[j] for j in columns], "x_label": sheet.headers[axes[0]]}
    return assembled(curve, times[row, curve], values[row, curve], log, **details)


def read_columns(sheet: Sheet, log: ReadLog, **details: Any) -> Sample:
    axis = axis_column(sheet, log)
    log.chosen["time"] = "" if axis is None else sheet.names[axis]
    if axis is not None and sheet.numeric[axis]:
        heading = int(np.isfinite(sheet.numbers[:, axis]).argmax())
        if 0 < heading < min(_MOST_HEADER_ROWS, len(sheet) / 4):
            lines = f"{sheet.line_word} {some_of(sheet.lines[:heading])}"
            log.warnings.append(ReadDoubt.UNTIMED_ROWS(lines=lines))
            sheet = sheet.take(np.arange(heading, len(sheet)))
    columns = [j for j in measured_columns(sheet, log) if j != axis]
    columns = [j for j in columns if sheet.headers[j] or np.isfinite(sheet.numbers[:, j]).any()]
    if axis is not None and (twins := repeated_axes(sheet, axis, columns)):
        return _read_pairs(
            sheet, [axis, *twins], [j for j in columns if j not in twins], log, **details
        )
    columns = _without(side_columns.side_columns_of_columns(sheet, columns), sheet, columns, log)
    values = _values(sheet, columns, log).T
    if log.options.grid:
        grid, title = given_grid(log, len(sheet)), "t"
    elif axis is None:
        grid, title = np.arange(1.0, len(sheet) + 1), NUMBERED_POINTS
        details = details | {"only_counts": True}
        log.notes.append(ReadNote.NO_GRID_COLUMN())
    else:
        grid, title = times_in(sheet, axis, log)
        log.notes.append(ReadNote.GRID_FROM_COLUMN(column=sheet.names[axis]))
    if unused := [sheet.names[j] for j in _spare(sheet, columns, log) if j != axis]:
        log.notes.append(ReadNote.NOT_CURVES(columns=unused))
    labels = [sheet.names[j] for j in columns] if any(sheet.headers) else None
    return new_curves(values, grid, labels, x_label=title, **details)


def read_table(sheet: Sheet, log: ReadLog, **details: Any) -> Sample:
    columns = measured_columns(sheet, log)
    if empty := [j for j in columns if np.isnan(sheet.numbers[:, j]).all()]:
        log.notes.append(ReadNote.EMPTY_COLUMNS(columns=(sheet.names[j] for j in empty)))
        columns = [j for j in columns if j not in empty]
    columns = _without(side_columns.side_columns_of_rows(sheet, columns), sheet, columns, log)
    sure, possible = side_columns.codes_in_a_table(sheet, columns)
    columns = _without(((j, "codes") for j in sure), sheet, columns, log)
    possible = [j for j in possible if sheet.names[j] not in log.options.values]
    if possible and not log.chosen.get("exported"):
        names = some_of(f"'{sheet.names[j]}'" for j in possible)
        log.warnings.append(ReadDoubt.PERHAPS_CODES(names=names))
    values = _values(sheet, columns, log)
    described = roles.describe_rows(sheet, _spare(sheet, columns, log), log)
    return new_table(values, [sheet.names[j] for j in columns], **described, **details)
