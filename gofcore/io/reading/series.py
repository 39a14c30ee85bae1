"""One dated series, cut into curves."""

from typing import Any

import numpy as np
import pandas as pd

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.data.sample import Sample
from gofcore.io.reading.cells import named_marks
from gofcore.io.reading.dates import DAYS_BEFORE_MONTH, as_durations, dates_of_years
from gofcore.io.reading.long_values import MOST_STACKED_COLUMNS, measurements, pivot, value_column
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.sheet import Sheet
from gofcore.io.reading.tidying import without_repeated_rows, without_the_repeated_hour
from gofcore.io.reading.times import holds_clock, holds_dates, require_times, stamps_in, times_in
from gofcore.wording.reading import ReadDoubt, ReadNote

_DATE_PARTS = ("year", "month", "day", "hour", "minute")
_SHORT_PARTS = {
    "yyyy": "year",
    "yr": "year",
    "mm": "month",
    "mo": "month",
    "mon": "month",
    "dd": "day",
    "dy": "day",
    "hh": "hour",
    "hr": "hour",
}
_DAY = np.timedelta64(1, "D")


def _counts_months(sheet: Sheet, column: int) -> bool:
    """Whether a column is 1974.0, 1974.083, ..., as R writes monthly and quarterly times."""
    years = sheet.numbers[:, column]
    if (
        sheet.key(column) not in ("time", "date", "year")
        or len(years) < 24
        or not 1500 < years[0] < 2200
    ):
        return False
    return any(np.allclose(np.diff(years), 1 / parts, atol=0.011) for parts in (4, 12))


def _numbers_the_days(sheet: Sheet, column: int, year_and_month: list[int]) -> bool:
    """Whether a column of any name runs from 1 to 31, and stops short in the short months."""
    days, months = sheet.numbers[:, column], sheet.numbers[:, year_and_month[1]]
    return np.array_equal(np.unique(days), np.arange(1, 32)) and not (days[months == 2] > 29).any()


def date_columns(sheet: Sheet, log: ReadLog) -> list[int]:
    """A date, perhaps with a time of day beside it; or year, month, day and so on."""
    every = range(min(len(sheet.names), MOST_STACKED_COLUMNS))
    named = sheet.find(log.options.time)
    dates = [j for j in every if holds_dates(sheet, j)][:1] if named is None else [named]
    if dates:
        return dates + [j for j in every if holds_clock(sheet, j)][:1]
    keys, parts = [_SHORT_PARTS.get(sheet.key(j), sheet.key(j)) for j in every], list[int]()
    for part in _DATE_PARTS:
        if part == "day" and part not in keys:
            parts += [j for j in every if _numbers_the_days(sheet, j, parts)][:1]
        if part not in keys or not sheet.numeric[keys.index(part)]:
            break
        parts.append(keys.index(part))
    return parts if len(parts) > 1 else [j for j in every if _counts_months(sheet, j)][:1]


def stamps_of(sheet: Sheet, columns: list[int], log: ReadLog) -> Array:
    if (
        _SHORT_PARTS.get(sheet.key(columns[0]), sheet.key(columns[0])) == "year"
        and len(columns) > 1
    ):
        parts = pd.DataFrame(sheet.values(columns), columns=_DATE_PARTS[: len(columns)])
        whole = parts if "day" in parts else parts.assign(day=1)
        stamps = pd.to_datetime(whole, errors="coerce").to_numpy("datetime64[us]")
        require_times(sheet, columns[0], np.isnat(stamps), "date, with the columns beside it")
        return stamps
    log.chosen["time"] = sheet.names[columns[0]]
    if _counts_months(sheet, columns[0]):
        return dates_of_years(sheet.numbers[:, columns[0]])
    stamps = stamps_in(sheet, columns[0], log)
    if len(columns) > 1:
        stamps = stamps + as_durations(times_in(sheet, columns[1], log)[0])
    return stamps


def cut(stamps: Array, period: str, step: float) -> tuple[Array, Array, str]:
    """Each stamp's period and its place there, which is NaN where periods differ in length."""
    days = stamps.astype("M8[D]")
    if period == "day":
        return days, (stamps - days) / np.timedelta64(1, "h"), "Hour"
    if period == "week":
        mondays = days - (days.astype(np.int64) + 3) % 7
        return mondays, 1 + (stamps - mondays) / _DAY, "Day of the week (Monday is 1)"
    years, months = stamps.astype("M8[Y]"), stamps.astype("M8[M]")
    month = (months - years).astype(int)
    if step >= 28:
        return years, month + 1.0, "Month"
    if step == 7:
        week = (days - years).astype(int) // 7 + 1.0
        return years, np.where(week > 52, np.nan, week), "Week of the year"
    day = 1 + (stamps - months) / _DAY
    place = np.where((month == 1) & (day >= 29), np.nan, DAYS_BEFORE_MONTH[month] + day)
    return years, place, "Day of the year"


def _for_each_curve(sheet: Sheet, name: str, curve: Array, log: ReadLog) -> Any:
    """A covariate's one value in each curve, or the mean of its numbers."""
    column = sheet.find(name) or 0
    if pd.Series(sheet.codes(column)).groupby(curve).nunique().max() == 1:
        return sheet.column(column, named_marks(log)).take(np.unique(curve, return_index=True)[1])
    if not sheet.numeric[column]:
        raise InputError(f"'{name}' changes within a curve, so it is no covariate. Leave it out.")
    log.notes.append(ReadNote.AVERAGED(name=name))
    return pd.Series(sheet.values([column])[:, 0]).groupby(curve).mean().to_numpy()


def read_series(sheet: Sheet, log: ReadLog, **details: Any) -> Sample:
    sheet = without_repeated_rows(sheet, log)
    columns = date_columns(sheet, log)
    if log.options.period == "whole":
        raise InputError("One series, taken whole, is a single curve. Choose a year, week or day.")
    if not columns:
        raise InputError("A series needs a column of dates. Name it with the option time.")
    value = value_column(sheet, measurements(sheet, columns, log), log)
    stamps = stamps_of(sheet, columns, log)
    # A logger's events share their time stamps with its readings, and hold no value.
    events = (
        np.isnan(sheet.values([value])[:, 0]) & pd.Series(stamps).duplicated(keep=False).to_numpy()
    )
    sheet, stamps = sheet.take(np.flatnonzero(~events)), stamps[~events]
    once = np.flatnonzero(without_the_repeated_hour(stamps, np.zeros(len(sheet)), log))
    sheet, stamps = sheet.take(once), stamps[once]
    steps = np.diff(np.unique(stamps)) / _DAY
    step = float(np.median(steps)) if len(steps) else 1.0
    usual = "day" if step < 1 else "week" if step < 7 and steps.sum() < 3 * 365 else "year"
    period = log.chosen["period"] = log.options.period or usual
    periods, places, title = cut(stamps, period, step)
    rows = np.flatnonzero(~np.isnan(places))
    if len(rows) < len(sheet):
        extra = "a 53rd week" if step == 7 else "29 February"
        log.notes.append(ReadNote.EXTRA_DAYS(count=len(sheet) - len(rows), extra=extra))
    starts, curve = np.unique(periods[rows], return_inverse=True)
    cure = "choose the layout 'long' if the file holds several series"
    usable = np.bincount(curve, ~np.isnan(sheet.values([value])[rows, 0])) > 1
    beside = {x: _for_each_curve(sheet.take(rows), x, curve, log) for x in log.options.covariates}
    details |= {"labels": starts, "x_label": title, "covariates": beside}
    if not usable.any():
        raise InputError(
            f"No {period} has more than one value, so there are no curves. "
            "Choose a longer period, or the layout 'table'."
        )
    if not usable.all():
        log.warnings.append(ReadDoubt.SHORT_PERIODS(starts=starts[~usable]))
    log.notes.append(ReadNote.SERIES_CUT(column=sheet.names[value], period=period))
    curves = pivot(sheet, rows, curve, places[rows].round(9), value, log, cure, **details)
    return curves.take(np.flatnonzero(usable))
