"""Whether a sheet has one value a row: a long file, or a dated series."""

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.io.reading import series, tidying, wide
from gofcore.io.reading.evidence import SURE, Candidate
from gofcore.io.reading.keys import (
    Keys,
    find_keys,
    joint_codes,
    keys_hold,
    names_curves,
    runs_of_time,
    share_times,
)
from gofcore.io.reading.long_values import MOST_STACKED_COLUMNS, measurements
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.roles import is_named_label, levels
from gofcore.io.reading.sheet import Sheet
from gofcore.io.reading.times import (
    holds_dates,
    is_calendar,
    is_named_axis,
    is_named_time,
    with_named_times,
)

_JUST_POSSIBLE, _FEWEST_PERIODS = 1.6, 6
_LONGEST_STEP = 180  # days; with longer ones a year makes no curve


def _is_keyless(sheet: Sheet, log: ReadLog) -> bool:
    """A few times, over and over, beside one other column of numbers: never a table."""
    measured = wide.measured_columns(sheet, log)
    times = [
        j for j in measured if is_named_axis(sheet, j) and 3 < levels(sheet, j) < len(sheet) / 3
    ]
    return len(measured) == 2 and bool(times) and len(sheet.names) > 2


def _steps_in_days(sheet: Sheet, columns: list[int], log: ReadLog) -> Array:
    """Between the distinct dates; none if they cannot be read."""
    try:
        stamps = np.unique(series.stamps_of(sheet, columns, ReadLog(log.options)))
    except InputError:
        return np.empty(0)
    return np.diff(stamps) / np.timedelta64(1, "D")


def _as_a_series(sheet: Sheet, log: ReadLog) -> Candidate | None:
    """A dated record that is long enough to be cut into a sample of days or years."""
    columns = series.date_columns(sheet, log)
    dates = [j for j in columns if len(columns) == 1 or holds_dates(sheet, j)]
    if (
        not dates
        or len(sheet) < 12 * _FEWEST_PERIODS
        or not (values := measurements(sheet, dates, log))
    ):
        return None
    days = _steps_in_days(sheet, columns, log)
    if len(days) + 1 < 0.8 * len(sheet) or np.median(days) > _LONGEST_STEP:
        return None
    if days.sum() < _FEWEST_PERIODS * (1 if np.median(days) < 1 else 365):
        return None
    points = SURE if len(values) == 1 else _JUST_POSSIBLE
    return Candidate("series", points, "its dates could be cut into curves", stands=True)


def _by_its_dates(sheet: Sheet, dates: list[int], found: Keys | None, log: ReadLog) -> str | None:
    """The layout of a sheet in which hardly any date comes twice, if that settles it."""
    distinct = joint_codes([sheet.codes(j) for j in dates]).max() + 1 > 0.9 * len(sheet)
    in_parts = (
        len(dates) > 1 and sheet.numeric[dates[1]] and len(sheet) >= 6 * levels(sheet, dates[0])
    )
    if not distinct or not (in_parts or len(measurements(sheet, dates, log)) == 1):
        return None
    if found and any(is_named_label(sheet, j) for j in found[0]):
        return "long"  # records that follow each other are still several
    days = _steps_in_days(sheet, dates, log)
    return None if len(days) and np.median(days) > _LONGEST_STEP else "series"


def _is_worth_stacking(sheet: Sheet, found: Keys | None, log: ReadLog) -> bool:
    """Taking one of very many columns gives up too much, unless the curves share their times."""
    few = len(measurements(sheet, [], log)) <= MOST_STACKED_COLUMNS
    return few or found is None or share_times(sheet, found)


def stacked_candidate(sheet: Sheet, log: ReadLog) -> Candidate | None:
    """A long file or a dated series, if the sheet could be either."""
    sheet = tidying.without_dose_rows(tidying.without_undated_rows(sheet))
    likely = len(sheet.names) <= MOST_STACKED_COLUMNS
    if not likely:
        repeating = [j for j in range(MOST_STACKED_COLUMNS) if levels(sheet, j) <= len(sheet) / 2]
        if not (likely := any(is_named_label(sheet, j) for j in repeating)):
            dated = _as_a_series(sheet, log)
            if dated or not any(is_calendar(sheet, j) for j in repeating):
                return dated
    timed = with_named_times(sheet)
    sheet = tidying.without_repeated_rows(timed)
    dates, found = series.date_columns(sheet, log), find_keys(sheet, log)
    if dates and not log.options.keys and (layout := _by_its_dates(sheet, dates, found, log)):
        return Candidate(layout, SURE)
    holds = found is not None and keys_hold(sheet, found, log)
    if (
        likely
        and (holds or runs_of_time(timed) or _is_keyless(sheet, log))
        and _is_worth_stacking(sheet, found, log)
    ):
        return Candidate("long", SURE)
    if len(dates) > 1 and len(measurements(sheet, dates, log)) == 1:
        return Candidate("series", SURE)
    if found is None:
        return _as_a_series(sheet, log)
    keys, time = found
    names = " and ".join(sheet.names[j] for j in keys)
    evidence = f"'{names}' could name curves over '{sheet.names[time]}'"
    named = any(names_curves(sheet, j) for j in keys)
    stands = (holds or named) and (is_calendar(sheet, time) or not is_named_time(sheet, time))
    return Candidate("long", _JUST_POSSIBLE, evidence, stands)
