"""Columns of times: numbers, dates or times of day."""

import re

import numpy as np
import pandas as pd

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.io.reading.dates import MONTHS, clock_hours, days_since_first, is_date, parse_dates
from gofcore.io.reading.header_grids import point_named
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.sheet import Sheet
from gofcore.wording.reading import ReadNote

# The first kind of name nearly always means an axis; the second often labels curves too.
AXIS_NAMES = (
    *("t", "grid", "argvals", "time", "times", "depth", "frequency", "freq"),
    *("wl", "wavelength", "wavenumber", "nm", "lambda"),
)
TIME_NAMES = (*AXIS_NAMES, "x", "age", "year", "month", "week", "day", "hour", "minute", "date")
_AXIS_WORDS = re.compile(
    r"(?<![a-z])(time(s|point|stamp|step)?|wave(length|number)s?|freq(uency)?|frame|elapsed|maturity"
    r"|tenor|depth|(secs?|seconds|mins?|minutes|hours|days|weeks|months|ms)(?=$))(?![a-z])|^t[_.]"
)
_MONTH_STARTS = {month[:3] for month in MONTHS}
_CALENDAR_NAMES = (
    *("mon", "mo", "mth", "weekday", "doy"),
    *("monat", "mois", "mes", "zeit", "temps", "tiempo"),
)
_TIME_WORDS = re.compile(r"^age|time|hour|day|week|month|year|visit|occas|wave|session")
_DATE_NAME = re.compile(r"(?<![a-z])date")


def is_named_axis(sheet: Sheet, column: int) -> bool:
    """Also Time_s, ElapsedTime and the like; but not a measurement such as reaction_time."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", sheet.headers[column]).lower()
    if sheet.key(column) in AXIS_NAMES:
        return True
    if not _AXIS_WORDS.search(re.sub(r"\s*[(\[].*", "", words)):
        return False
    steps = np.diff(sheet.numbers[:, column])
    return not sheet.numeric[column] or max((steps >= 0).sum(), (steps <= 0).sum()) > 0.75 * len(
        steps
    )


def is_named_time(sheet: Sheet, column: int) -> bool:
    return sheet.key(column) in (*TIME_NAMES, *_CALENDAR_NAMES) or is_named_axis(sheet, column)


def hints_at_time(sheet: Sheet, column: int) -> bool:
    """Whether a word of time is anywhere in the name, as in agedays or obstime."""
    return _TIME_WORDS.search(sheet.key(column)) is not None


def with_named_times(sheet: Sheet) -> Sheet:
    """Numbers in place of months' names, of an open age such as 110+, and the like."""
    for j in np.flatnonzero(sheet.words.any(axis=0)).tolist():
        codes, distinct = pd.factorize(sheet.text(j))
        if len(distinct) > len(sheet) / 2 or holds_dates(sheet, j) or holds_clock(sheet, j):
            continue
        months = len(distinct) > 3 and all(x[:3].lower() in _MONTH_STARTS for x in distinct)
        if months or is_named_time(sheet, j) or sheet.key(j) == "visit":
            points = np.array([point_named(cell) for cell in distinct])
            units = {re.sub(r"[\d\W]", "", cell).lower() for cell in distinct} - {""}
            alike = len(units) < 2 or not any(map(str.isdigit, "".join(distinct)))
            if alike and len(np.unique(points[np.isfinite(points)])) == len(points):
                sheet = sheet.with_numbers(j, points[codes])
    return sheet


def _first_cells(sheet: Sheet, column: int) -> list[str]:
    return [cell for cell in sheet.text(column).head(30) if cell]


def _are_serial(numbers: Array) -> bool:
    """A spreadsheet's day numbers, from 1927 to 2119."""
    return bool(((numbers > 10_000) & (numbers < 80_000)).all())


def _are_days(numbers: Array) -> bool:
    """Whether numbers such as 20240131 are dates by their digits alone."""
    month, day = numbers // 100 % 100, numbers % 100
    real = (
        (numbers > 17e6) & (numbers < 22e6) & np.isin(month, range(1, 13)) & (day > 0) & (day < 32)
    )
    return bool(real.all() and np.ptp(month) > 0)


def holds_dates(sheet: Sheet, column: int) -> bool:
    if sheet.numeric[column]:
        numbers = sheet.numbers[:, column]
        compact = bool(((numbers > 1e7) & (numbers < 3e7)).all())  # 20240131
        if compact and len(numbers) > 20 and _are_days(numbers):
            return True
        return _DATE_NAME.search(sheet.key(column)) is not None and (
            compact or _are_serial(numbers)
        )
    cells = _first_cells(sheet, column)
    return sum(map(is_date, cells)) > len(cells) / 2


def is_calendar(sheet: Sheet, column: int) -> bool:
    """A time by its name, and not one that is as often a measurement."""
    named = is_named_time(sheet, column) and sheet.key(column) not in ("x", "age")
    return named or holds_dates(sheet, column)


def holds_clock(sheet: Sheet, column: int) -> bool:
    cells = [] if sheet.numeric[column] else _first_cells(sheet, column)
    return sum(not np.isnan(clock_hours(cell)) for cell in cells) > len(cells) / 2


def require_times(sheet: Sheet, column: int, unreadable: Array, kind: str) -> None:
    if unreadable.any():
        row = int(unreadable.argmax())
        raise InputError(
            f"'{sheet.text(column).iloc[row][:40]}' at {sheet.place(row, column)} is not a valid "
            f"{kind}. Correct it, or point at the data with the options time or cells."
        )


def stamps_in(sheet: Sheet, column: int, log: ReadLog) -> Array:
    days = sheet.numbers[:, column]
    if _are_serial(days):
        log.notes.append(ReadNote.DAY_NUMBERS(column=sheet.names[column]))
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
