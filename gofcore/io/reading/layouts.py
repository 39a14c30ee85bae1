"""Guesses how a sheet is laid out, and reads it that way."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.base.wording import counted, some_of
from gofcore.data.containers import Curves, Data
from gofcore.data.naming import near_duplicates
from gofcore.io.reading import long, long_values, series, side_columns, tidying, wide
from gofcore.io.reading.keys import find_keys, joint_codes, runs_of_time
from gofcore.io.reading.options import LAYOUTS, ReadLog
from gofcore.io.reading.preview import FIRST_COLUMNS, LAST_COLUMNS, PREVIEW_ROWS
from gofcore.io.reading.roles import is_named_label, levels
from gofcore.io.reading.sheet import Sheet
from gofcore.io.reading.times import TIME_NAMES, is_named_axis, with_named_times

_FEWEST_UNNAMED_POINTS = 8  # x1, x2, x3 are a table's columns; x1 to x50 are a grid
_SUSPECT_CODES = (-99999, -9999, -999.9, -999, -99.99, -99.9, -99, 99.9, 999, 999.9, 9999, 99999)
_BELONGS_TO = {
    "label": ("rows", "long", "table"),
    "group": ("rows", "long", "table"),
    "time": ("columns", "long", "series"),
    "value": ("long", "series"),
    "period": ("long", "series"),
    "keys": ("rows", "long", "table"),
    "grid": ("rows", "columns", "long", "series"),
    "points": ("long", "series"),
}
_READERS: dict[str, Callable[..., Data]] = {
    "rows": wide.read_rows,
    "columns": wide.read_columns,
    "long": long.read_long,
    "series": series.read_series,
    "table": wide.read_table,
}


def roughness_down(values: Array) -> float:
    """Steps down the columns over steps along the rows: small when columns are the curves."""
    block = values[:500, :500]
    if min(block.shape) < 3 or np.isfinite(block).mean() < 0.5:
        return 1.0
    known = np.isfinite(block)
    block = np.where(known, block, np.median(block[known]))
    block = block - block.mean(axis=0)
    block = block - block.mean(axis=1, keepdims=True)
    down, across = (np.median(np.abs(np.diff(block, axis=axis))) for axis in (0, 1))
    return float(down / across) if across > 0 else 1.0


def _stacked_layout(sheet: Sheet, log: ReadLog) -> str | None:
    timed = with_named_times(sheet)
    sheet, options = tidying.without_repeated_rows(timed), log.options
    dates = series.date_columns(sheet, log)
    if dates and not options.keys:
        distinct = joint_codes([sheet.codes(j) for j in dates]).max() + 1 > 0.9 * len(sheet)
        in_parts = (
            len(dates) > 1 and sheet.numeric[dates[1]] and len(sheet) >= 6 * levels(sheet, dates[0])
        )
        if distinct and (in_parts or len(long_values.measurements(sheet, dates, log)) == 1):
            found = find_keys(sheet, log)  # records that follow each other are still several
            named = found and any(is_named_label(sheet, j) for j in found[0])
            return "long" if named else "series"
    if find_keys(sheet, log) or runs_of_time(timed) or _is_keyless(sheet, log):
        return "long"
    return (
        "series"
        if len(dates) > 1 and len(long_values.measurements(sheet, dates, log)) == 1
        else None
    )


def _is_keyless(sheet: Sheet, log: ReadLog) -> bool:
    """A few times, over and over, beside one other column of numbers: never a table."""
    measured = wide.measured_columns(sheet, log)
    times = [
        j for j in measured if is_named_axis(sheet, j) and 3 < levels(sheet, j) < len(sheet) / 3
    ]
    return len(measured) == 2 and bool(times) and len(sheet.names) > 2


def _holds_visits(sheet: Sheet) -> bool:
    """Whether an id recurs, as in a study with many measurements a visit."""
    leading = range(long_values.MOST_STACKED_COLUMNS)
    return any(is_named_label(sheet, j) and levels(sheet, j) <= len(sheet) / 2 for j in leading)


def guess_layout(sheet: Sheet, log: ReadLog) -> str:
    options = log.options
    if options.keys and options.time:
        return "long"
    if options.period:
        return _stacked_layout(sheet, log) or "series"
    family, measured = wide.grid_family(sheet, log), wide.measured_columns(sheet, log)
    fewest = 3 if family and family.kind != "affixed" else _FEWEST_UNNAMED_POINTS
    gridded = family is not None and len(family.columns) >= fewest
    narrow = len(sheet.names) <= long_values.MOST_STACKED_COLUMNS or _holds_visits(sheet)
    if narrow and not gridded and (layout := _stacked_layout(sheet, log)):
        return layout

    axis = wide.axis_column(sheet, log)
    if options.grid:
        return "columns" if len(options.grid) == len(sheet) != len(measured) else "rows"
    axis_name = "" if axis is None else sheet.key(axis)
    curves = [j for j in measured if j != axis]
    roughness = roughness_down(sheet.numbers[:500, curves])
    labelled = not sheet.numeric[0] and axis is None
    plain_grid = gridded and family is not None and family.kind not in ("affixed", "date")
    unnamed = not any(sheet.headers[1:]) or (family is not None and family.kind == "affixed")
    if options.time or (axis is not None and is_named_axis(sheet, axis) and len(curves) > 2):
        if not plain_grid or roughness < 1.2:
            return "columns"
    elif (
        (unnamed or not gridded)
        and axis not in measured
        and side_columns.has_unlike_scales(sheet.numbers[:500, curves])
    ):
        if unnamed and len(curves) >= _FEWEST_UNNAMED_POINTS:
            log.warnings.append(
                "The columns are on unlike scales, so they were read as a table. If each row is a "
                "curve, set the option layout to 'rows'."
            )
        return "table"
    elif not labelled and not plain_grid and len(curves) > 5 and roughness < 0.5:
        log.warnings.append(
            "The values run more smoothly down the columns than along the rows, so each column "
            "was read as a curve. If that is wrong, set the option layout."
        )
        return "columns"
    if gridded or (not any(sheet.headers[1:]) and len(measured) >= _FEWEST_UNNAMED_POINTS):
        in_units = family is not None and family.kind in ("unit", "month", "clock", "day")
        if not in_units and roughness < (
            0.8 if axis_name in TIME_NAMES and axis_name != "year" else 0.33
        ):
            log.warnings.append(
                "Each row was read as a curve, but the values run more smoothly down the columns. "
                "If the curves are in columns, set the option layout."
            )
        return "rows"
    return "table"


def _suspected_codes(data: Data) -> list[str]:
    """Round numbers far outside the range of all other values."""
    warnings = []
    for values in data._by_unit(data._matrix).swapaxes(0, 1):
        coded = np.isin(values, _SUSPECT_CODES)
        rest = values[~coded & ~np.isnan(values)] if coded.any() else np.empty(0)
        for code in np.unique(values[coded]) if rest.size else ():
            reach = np.ptp(rest) / 2
            if not rest.min() - reach <= code <= rest.max() + reach or code < 0 <= rest.min():
                warnings.append(
                    f"{code:g} occurs {counted(int((values == code).sum()), 'time')}, far from "
                    "the other values. If it marks a gap, name it with the option missing."
                )
    return warnings


def note_columns(sheet: Sheet, log: ReadLog) -> None:
    every = range(len(sheet.names))
    log.columns, shown = sheet.names, sorted({*every[:FIRST_COLUMNS], *every[-LAST_COLUMNS:]})
    log.first_cells = {sheet.names[j]: sheet.text(j).head(PREVIEW_ROWS).tolist() for j in shown}


@np.errstate(invalid="ignore")  # an infinite cell is refused by name once the layout is known
def read_sheet(sheet: Sheet, name: str, log: ReadLog, layout: str | None = None) -> Data:
    """``layout`` is what the format itself says, if anything; the user's option overrides it."""
    note_columns(sheet, log)
    if not log.chosen.get("exported"):
        sheet = tidying.without_letter_flags(tidying.without_summary_rows(sheet, log), log)
    layout = log.options.layout or layout or guess_layout(sheet, log)
    log.chosen["layout"] = layout
    stacks = layout in ("long", "series")
    data: Data = _READERS[layout](with_named_times(sheet) if stacks else sheet, log, name=name)
    if stacks and log.options.grid and isinstance(data, Curves):
        data = replace(data, grid=wide.given_grid(log, len(data.grid)))
    if log.beside and layout == "rows":
        data = replace(data, covariates=log.beside | data.covariates)
    for option, layouts in _BELONGS_TO.items():
        if getattr(log.options, option) and layout not in layouts:
            log.warnings.append(f"The option {option} was not used: the layout is '{layout}'.")
    if np.isnan(data.values).all():
        raise InputError(f"All values are missing, from {sheet.place(0, -1)} on. Check the file.")
    return with_log(data, LAYOUTS[layout], log)


def with_log(data: Data, layout: str, log: ReadLog) -> Data:
    """The data, saying how they were read and what is in doubt."""
    missing = 0 if data._at_own_times else int(np.isnan(data.values).sum())
    if alike := near_duplicates(data.groups or ()):
        log.warnings.append(
            f"Some groups differ only in case, spacing or accents: {some_of(alike)}."
        )
    gaps = [f"Missing: {counted(missing, 'value')}."] if missing else []
    notes = (f"{layout}.", *dict.fromkeys(log.notes), *data.notes, *gaps)
    warnings = dict.fromkeys([*log.warnings, *_suspected_codes(data)])
    return replace(data, notes=notes, warnings=tuple(warnings))._with_history(data._history)
