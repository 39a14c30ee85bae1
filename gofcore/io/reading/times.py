"""Columns of times: numbers, dates or times of day."""

import re

import numpy as np
import pandas as pd

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.io.reading.dates import clock_hours, days_since_first, is_date, parse_dates
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.sheet import Sheet

# The first kind of name nearly always means an axis; the second often labels curves too.
AXIS_NAMES = (
    *("t", "grid", "argvals", "time", "times", "depth", "frequency", "freq"),
    *("wl", "wavelength", "wavenumber", "nm", "lambda"),
)
TIME_NAMES = (*AXIS_NAMES, "x", "age", "year", "month", "week", "day", "hour", "minute", "date")
_DATE_NAME = re.compile(r"(?<![a-z])date")


def _first_cells(sheet: Sheet, column: int) -> list[str]:
    return [cell for cell in sheet.text(column).head(30) if cell]


def _are_serial(numbers: Array) -> bool:
    """A spreadsheet's day numbers, from 1927 to 2119."""
    return bool(((numbers > 10_000) & (numbers < 80_000)).all())


def holds_dates(sheet: Sheet, column: int) -> bool:
    if sheet.numeric[column]:
        numbers = sheet.numbers[:, column]
        compact = bool(((numbers > 1e7) & (numbers < 3e7)).all())  # 20240131
        return _DATE_NAME.search(sheet.key(column)) is not None and (
            compact or _are_serial(numbers)
        )
    cells = _first_cells(sheet, column)
    return sum(map(is_date, cells)) > len(cells) / 2


def holds_clock(sheet: Sheet, column: int) -> bool:
    cells = [] if sheet.numeric[column] else _first_cells(sheet, column)
    return sum(not np.isnan(clock_hours(cell)) for cell in cells) > len(cells) / 2


def require_times(sheet: Sheet, column: int, unreadable: Array, kind: str) -> None:
    if unreadable.any():
        row = int(unreadable.argmax())
        raise InputError(
            f"'{sheet.text(column).iloc[row][:40]}' at {sheet.place(row, column)} is not a valid "
            f"{kind}. Correct it, or name another column with the option time."
        )


def stamps_in(sheet: Sheet, column: int, log: ReadLog) -> Array:
    if _are_serial(days := sheet.numbers[:, column]):
        log.notes.append(f"'{sheet.names[column]}' was read as a spreadsheet's day numbers.")
        return np.datetime64("1899-12-30") + (days * 86_400).round().astype("m8[s]")
    stamps = parse_dates(sheet.text(column), log)
    require_times(sheet, column, np.isnat(stamps), "date")
    return stamps


def times_in(sheet: Sheet, column: int, log: ReadLog) -> tuple[Array, str]:
    """A column as points on an axis, and the axis's title."""
    if holds_dates(sheet, column):
        return days_since_first(stamps_in(sheet, column, log)), "Days from the first date"
    if holds_clock(sheet, column):
        codes, distinct = pd.factorize(sheet.text(column))
        times, title = np.array([clock_hours(cell) for cell in distinct])[codes], "Hour"
    else:
        times, title = sheet.numbers[:, column], sheet.headers[column] or "t"
    require_times(sheet, column, ~np.isfinite(times), "time")
    return times, title
