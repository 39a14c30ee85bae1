"""Layouts with one value a row: long files, and one dated series cut into curves."""

from typing import Any

import numpy as np
import pandas as pd

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.base.wording import counted, some_of
from gofcore.data.containers import Curves
from gofcore.data.limits import check_size
from gofcore.io.reading import roles
from gofcore.io.reading.dates import DAYS_BEFORE_MONTH
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.sheet import Sheet
from gofcore.io.reading.times import (
    TIME_NAMES,
    holds_clock,
    holds_dates,
    require_times,
    stamps_in,
    times_in,
)

MOST_STACKED_COLUMNS = 16
_DATE_PARTS = ("year", "month", "day", "hour", "minute")
_DAY = np.timedelta64(1, "D")


def _first_rows(codes: Array) -> Array:
    return np.unique(codes, return_index=True)[1]


def _constant_within(sheet: Sheet, column: int, curve: Array) -> bool:
    codes = sheet.codes(column)
    return bool((codes == codes[_first_rows(curve)][curve]).all())


def measurements(sheet: Sheet, taken: list[int], log: ReadLog) -> list[int]:
    """The columns that could be the values: numeric, and more than counters or flags."""
    if log.options.value:
        return [j for j in [sheet.find(log.options.value)] if j is not None]
    free = [
        j
        for j in range(len(sheet.names))
        if sheet.numeric[j] and j not in taken and sheet.names[j] not in log.options.covariates
    ]
    varied = {j: roles.levels(sheet, j) for j in free if not roles.is_counter(sheet, j)}
    least = min(20, max(varied.values(), default=0))
    ranked = sorted(varied, key=lambda j: sheet.key(j) not in ("value", "y"))
    return [j for j in ranked if varied[j] >= max(2, least)]


def _value_column(sheet: Sheet, candidates: list[int], log: ReadLog) -> int:
    if not candidates:
        raise InputError("No column of values was found. Name it with the option value.")
    log.chosen["value"] = name = sheet.names[candidates[0]]
    if len(candidates) > 1:
        others = some_of(f"'{sheet.names[j]}'" for j in candidates[1:])
        log.warnings.append(
            f"The values are from '{name}', but could be from {others} (option value)."
        )
    return candidates[0]


def _refuse_repeats(sheet: Sheet, rows: Array, cells: Array, cure: str) -> None:
    repeated = pd.Series(cells).duplicated().to_numpy()
    if repeated.any():
        later = int(repeated.argmax())
        first, second = sheet.lines[rows[[(cells == cells[later]).argmax(), later]]]
        raise InputError(
            f"{sheet.line_word.capitalize()}s {first} and {second} give two values for the same "
            f"curve and time. Remove one, or {cure}."
        )


def _pivot(
    sheet: Sheet, rows: Array, curve: Array, times: Array, value: int, log: ReadLog, cure: str
) -> tuple[Array, Array, Array | None]:
    """Values, grid and the share of each curve that was made up, from one value a row."""
    values = sheet.values([value])[rows, 0]
    grid, point = np.unique(times, return_inverse=True)
    n, points = int(curve.max()) + 1, log.options.points
    _refuse_repeats(sheet, rows, curve.astype(np.int64) * len(grid) + point, cure)
    check_size(
        n,
        points or len(grid),
        "Each different time becomes a grid point. Round the times, or interpolate onto fewer "
        "with the option points.",
    )
    if points is None:
        table = np.full((n, len(grid)), np.nan)
        table[curve, point] = values
        return table, grid, None
    grid, table = np.linspace(grid[0], grid[-1], points), np.full((n, points), np.nan)
    order = np.lexsort([times, curve])
    order = order[~np.isnan(values[order])]
    for own in np.split(order, np.flatnonzero(np.diff(curve[order])) + 1):
        if len(own):
            table[curve[own[0]]] = np.interp(grid, times[own], values[own], np.nan, np.nan)
    log.notes.append(f"Each curve was interpolated linearly onto {points:,} even times.")
    return table, grid, np.maximum(0, 1 - np.bincount(curve[order], minlength=n) / points)


def _long_fit(sheet: Sheet, label: int, time: int, log: ReadLog) -> tuple[int, ...] | None:
    """How well these two columns serve as curve and time; None if they cannot."""
    curve, moment = sheet.codes(label), sheet.codes(time)
    n_curves, n_times = int(curve.max()) + 1, int(moment.max()) + 1
    named_label = roles.is_named_label(sheet, label)
    named_time = sheet.key(time) in TIME_NAMES or not sheet.numeric[time]
    if not (2 if named_label else 3) <= n_curves <= len(sheet) / 2 or n_times < 2:
        return None
    unique = not pd.Series(curve.astype(np.int64) * n_times + moment).duplicated().any()
    order = np.argsort(curve, kind="stable")
    steps = np.diff(sheet.numbers[order, time])[np.diff(curve[order]) == 0]
    restarts = (np.diff(sheet.numbers[:, time]) < 0).any()
    rising = bool(len(steps) > 8 and (steps > 0).all() and restarts)
    shared = unique and n_times <= len(sheet) / 2 and len(sheet) > 0.3 * n_curves * n_times
    if named_time and not (named_label or shared or rising):
        return None
    if not named_time and not (rising and len(measurements(sheet, [label, time], log)) == 1):
        return None
    return unique, named_time, named_label, not sheet.numeric[label], -label


def find_long(sheet: Sheet, log: ReadLog) -> tuple[int, int] | None:
    """The columns of curve and time, if the sheet is long."""
    label, time = sheet.find(log.options.label), sheet.find(log.options.time)
    if label is not None and time is not None:
        return label, time
    every = range(min(len(sheet.names), MOST_STACKED_COLUMNS))
    labels = [j for j in every if not sheet.numeric[j] or roles.is_whole(sheet, j)]
    times = [j for j in every if sheet.numeric[j] or holds_dates(sheet, j) or holds_clock(sheet, j)]
    fits = {
        (a, b): fit
        for a in (labels if label is None else [label])
        for b in (times if time is None else [time])
        if a != b and len(sheet.names) > 2 and (fit := _long_fit(sheet, a, b, log))
    }
    return max(fits, key=fits.__getitem__, default=None)


def read_long(sheet: Sheet, log: ReadLog, **details: Any) -> Curves:
    found = find_long(sheet, log)
    if found is None:
        raise InputError(
            "The columns of a long file could not be told apart. "
            "Name them with the options label, time and value."
        )
    label, time = found
    log.chosen["time"] = sheet.names[time]
    if (unnamed := (sheet.text(label) == "").to_numpy()).any():
        raise InputError(
            f"No curve is named at {sheet.place(unnamed.argmax(), label)}. Fill it in."
        )
    curve = sheet.codes(label)
    others = [j for j in range(len(sheet.names)) if j not in found]
    spare = [j for j in others if _constant_within(sheet, j, curve)]
    value = _value_column(sheet, measurements(sheet, [*found, *spare], log), log)
    times, title = times_in(sheet, time, log)
    cure = "check the options label and time"
    table, grid, made_up = _pivot(sheet, np.arange(len(sheet)), curve, times, value, log, cure)
    described = roles.describe_rows(sheet, spare, log, _first_rows(curve), label)
    log.notes.append(f"Times come from '{sheet.names[time]}', values from '{sheet.names[value]}'.")
    y_label = sheet.headers[value] or "Value"
    return Curves(
        table, grid, x_label=title, y_label=y_label, filled=made_up, **described, **details
    )


def date_columns(sheet: Sheet, log: ReadLog) -> list[int]:
    """A date, perhaps with a time of day beside it; or year, month, day and so on."""
    every = range(min(len(sheet.names), MOST_STACKED_COLUMNS))
    named = sheet.find(log.options.time)
    dates = [j for j in every if holds_dates(sheet, j)][:1] if named is None else [named]
    if dates:
        return dates + [j for j in every if holds_clock(sheet, j)][:1]
    keys, parts = [sheet.key(j) for j in every], []
    for part in _DATE_PARTS:
        if part not in keys or not sheet.numeric[keys.index(part)]:
            break
        parts.append(keys.index(part))
    return parts if len(parts) > 1 else []


def _stamps(sheet: Sheet, columns: list[int], log: ReadLog) -> Array:
    if sheet.key(columns[0]) == "year" and len(columns) > 1:
        parts = pd.DataFrame(sheet.values(columns), columns=_DATE_PARTS[: len(columns)])
        whole = parts if "day" in parts else parts.assign(day=1)
        stamps = pd.to_datetime(whole, errors="coerce").to_numpy("datetime64[us]")
        require_times(sheet, columns[0], np.isnat(stamps), "date, with the columns beside it")
        return stamps
    log.chosen["time"] = sheet.names[columns[0]]
    stamps = stamps_in(sheet, columns[0], log)
    if len(columns) > 1:
        stamps = stamps + (3600 * times_in(sheet, columns[1], log)[0]).round().astype("m8[s]")
    return stamps


def _cut(stamps: Array, period: str, step: float) -> tuple[Array, Array, str]:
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


def read_series(sheet: Sheet, log: ReadLog, **details: Any) -> Curves:
    columns = date_columns(sheet, log)
    if not columns:
        raise InputError("A series needs a column of dates. Name it with the option time.")
    value = _value_column(sheet, measurements(sheet, columns, log), log)
    stamps = _stamps(sheet, columns, log)
    steps = np.diff(np.unique(stamps)) / _DAY
    step = float(np.median(steps)) if len(steps) else 1.0
    usual = "day" if step < 1 else "week" if step < 7 and steps.sum() < 3 * 365 else "year"
    period = log.chosen["period"] = log.options.period or usual
    periods, places, title = _cut(stamps, period, step)
    rows = np.flatnonzero(~np.isnan(places))
    if len(rows) < len(sheet):
        extra = "a 53rd week" if step == 7 else "29 February"
        log.notes.append(f"Left out {counted(len(sheet) - len(rows), 'row')} for {extra}.")
    starts, curve = np.unique(periods[rows], return_inverse=True)
    cure = "choose the layout 'long' if the file holds several series"
    table, grid, made_up = _pivot(sheet, rows, curve, places[rows].round(9), value, log, cure)
    usable = (~np.isnan(table)).sum(axis=1) > 1
    if not usable.any():
        raise InputError(
            f"No {period} has more than one value, so there are no curves. "
            "Choose a longer period, or the layout 'table'."
        )
    if not usable.all():
        log.warnings.append(f"Left out, with fewer than 2 values: {some_of(starts[~usable])}.")
    log.notes.append(f"The series '{sheet.names[value]}' was cut into one curve a {period}.")
    return Curves(
        table[usable],
        grid,
        starts[usable],
        x_label=title,
        y_label=sheet.headers[value] or "Value",
        filled=None if made_up is None else made_up[usable],
        **details,
    )
