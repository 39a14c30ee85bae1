"""Guesses how a sheet is laid out, and reads it that way."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.base.wording import counted
from gofcore.data.containers import Data, Table
from gofcore.io.reading import stacked, wide
from gofcore.io.reading.options import LAYOUTS, ReadLog
from gofcore.io.reading.roles import levels
from gofcore.io.reading.sheet import Sheet
from gofcore.io.reading.times import AXIS_NAMES, TIME_NAMES

_FEWEST_UNNAMED_POINTS = 8  # x1, x2, x3 are a table's columns; x1 to x50 are a grid
_SUSPECT_CODES = (-99999, -9999, -999.9, -999, -99.99, -99.9, -99, 99.9, 999, 999.9, 9999, 99999)
_SUMMARY_ROW = re.compile(r"(grand )?(totals?|sum|mean|average|avg):?", re.IGNORECASE)
_BELONGS_TO = {
    "label": ("rows", "long", "table"),
    "group": ("rows", "long", "table"),
    "time": ("columns", "long", "series"),
    "value": ("long", "series"),
    "period": ("series",),
    "points": ("long", "series"),
}
_READERS: dict[str, Callable[..., Data]] = {
    "rows": wide.read_rows,
    "columns": wide.read_columns,
    "long": stacked.read_long,
    "series": stacked.read_series,
    "table": wide.read_table,
}


def _roughness_down(values: Array) -> float:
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
    dates = stacked.date_columns(sheet, log)
    single = bool(dates) and len(stacked.measurements(sheet, dates, log)) == 1
    if single and (len(dates) > 1 or levels(sheet, dates[0]) > 0.9 * len(sheet)):
        return "series"
    return "long" if stacked.find_long(sheet, log) else None


def guess_layout(sheet: Sheet, log: ReadLog) -> str:
    options = log.options
    if options.period:
        return "series"
    family, measured = wide.grid_family(sheet, log), wide.measured_columns(sheet, log)
    fewest = 3 if family and family.kind != "affixed" else _FEWEST_UNNAMED_POINTS
    gridded = family is not None and len(family.columns) >= fewest
    narrow = len(sheet.names) <= stacked.MOST_STACKED_COLUMNS
    if narrow and not gridded and (layout := _stacked_layout(sheet, log)):
        return layout

    axis = wide.axis_column(sheet, log)
    axis_name = "" if axis is None else sheet.key(axis)
    curves = [j for j in measured if j != axis]
    roughness = _roughness_down(sheet.numbers[:500, curves])
    labelled = not sheet.numeric[0] and axis is None
    plain_grid = gridded and family is not None and family.kind not in ("affixed", "date")
    if options.time or (axis_name in AXIS_NAMES and len(curves) > 2):
        if not plain_grid or roughness < 1.2:
            return "columns"
    elif not labelled and not plain_grid and len(curves) > 5 and roughness < 0.5:
        log.warnings.append(
            "The values run more smoothly down the columns than along the rows, so each column "
            "was read as a curve. If that is wrong, set the option layout."
        )
        return "columns"
    if gridded or (not any(sheet.headers[1:]) and len(measured) >= _FEWEST_UNNAMED_POINTS):
        if roughness < (0.8 if axis_name in TIME_NAMES and axis_name != "year" else 0.33):
            log.warnings.append(
                "Each row was read as a curve, but the values run more smoothly down the columns. "
                "If the curves are in columns, set the option layout."
            )
        return "rows"
    return "table"


def _suspected_codes(data: Data) -> list[str]:
    """Round numbers far outside the range of all other values."""
    warnings = []
    for values in data.values.T if isinstance(data, Table) else [data.values]:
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


def read_sheet(sheet: Sheet, name: str, log: ReadLog, layout: str | None = None) -> Data:
    """``layout`` is what the format itself says, if anything; the user's option overrides it."""
    log.columns = sheet.names
    layout = log.options.layout or layout or guess_layout(sheet, log)
    log.chosen["layout"] = layout
    data: Data = _READERS[layout](sheet, log, name=name)
    for option, layouts in _BELONGS_TO.items():
        if getattr(log.options, option) and layout not in layouts:
            log.warnings.append(f"The option {option} was not used: the layout is '{layout}'.")
    missing = int(np.isnan(data.values).sum())
    if missing == data.values.size:
        raise InputError(f"All values are missing, from {sheet.place(0, -1)} on. Check the file.")
    if sheet.words[-1, 0] and _SUMMARY_ROW.fullmatch(last := sheet.text(0).iloc[-1]):
        log.warnings.append(f"The last row, '{last}', looks like a summary. If so, remove it.")
    gaps = [f"Missing: {counted(missing, 'value')}."] if missing else []
    notes = (f"{LAYOUTS[layout]}.", *log.notes, *data.notes, *gaps)
    warnings = dict.fromkeys([*log.warnings, *_suspected_codes(data)])
    return replace(data, notes=notes, warnings=tuple(warnings))
