"""Labels that are dates or years, and the factors that a calendar gives."""

import re
from contextlib import suppress

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.cache import once
from gofcore.data.columns import Column, as_column
from gofcore.data.naming import names_a_code
from gofcore.data.sample import Sample
from gofcore.wording.places import MONTHS, WEEKDAYS

_YEAR = re.compile(r"(1[5-9]|20)\d\d(\.0)?")
_FORMATS = {
    r"\d{4}-\d\d(-\d\d([T ]\d\d:\d\d.*)?)?": ("ISO8601",),
    r"\d{4}/\d\d?/\d\d?": ("%Y/%m/%d",),
    r"\d\d?/\d\d?/\d{4}": ("%d/%m/%Y", "%m/%d/%Y"),
    r"\d\d?-\d\d?-\d{4}": ("%d-%m-%Y", "%m-%d-%Y"),
    r"\d\d?\.\d\d?\.\d{4}": ("%d.%m.%Y",),
    r"(\d\d?[- ])?[A-Za-z]{3,9}[- ](\d\d?, )?\d{4}": ("mixed",),
}
_ZONE = re.compile(r"(?<=:\d\d) ?(Z|UTC|[+-]\d\d:?\d\d)$")
_SEASONS = ("Dec–Feb", "Mar–May", "Jun–Aug", "Sep–Nov")
_RECURRING = 690  # days: each month has come twice
_ONE_WAY = 0.8  # so one step in ten may go against the others
TIME = "calendar time"


def is_monotone(times: Array) -> bool:
    steps = np.diff(times.astype(np.int64))
    return bool((steps >= 0).all() or (steps <= 0).all())


def _parsed(labels: tuple[str, ...], name: str) -> Array | None:
    if all(map(_YEAR.fullmatch, labels)) and not names_a_code(name):
        return np.array([label[:4] for label in labels], "datetime64[Y]").astype("datetime64[D]")
    fitting = (x for pattern, x in _FORMATS.items() if re.fullmatch(pattern, labels[0]))
    readings = []
    for form in next(fitting, ()):
        import pandas as pd  # slow to import

        with suppress(ValueError, TypeError):
            stamps = pd.to_datetime([_ZONE.sub("", label) for label in labels], format=form)
            readings += [] if stamps.hasnans else [stamps.to_numpy("datetime64[s]")]
    if len(readings) > 1:  # the day or the month may come first
        readings = [each for each in readings if is_monotone(each)]
    return readings[0] if len(readings) == 1 else None


def label_times(data: Sample) -> Array | None:
    """The labels as datetime64 values, if all are dates or years and they are not all the same."""
    times = once(_parsed, data.labels, data.label_name)
    return None if times is None or (times == times[0]).all() else times


def is_in_time_order(data: Sample) -> bool:
    """Whether the labels are dates or years that run one way, but for a few steps."""
    if (times := label_times(data)) is None:
        return False
    steps = np.sign(np.diff(times.astype(np.int64)))
    return bool(abs(steps.sum()) >= _ONE_WAY * np.count_nonzero(steps))


def are_bare_years(data: Sample) -> bool:
    """Whether the labels count as years, though they have no name and might be row numbers."""
    return not data.label_name and label_times(data) is not None and data.labels[0].isdigit()


def _calendar(times: Array) -> dict[str, Column]:
    days = times.astype("datetime64[D]").astype(int)
    weekday, month = (days + 3) % 7, times.astype("datetime64[M]").astype(int) % 12
    factors = {}
    if np.diff(np.unique(days)).min(initial=7) < 7:  # a month's first day falls on any weekday
        factors["weekend"] = np.where(weekday >= 5, "weekend", "Monday to Friday")
        factors["weekday"] = np.array(WEEKDAYS)[weekday]
    if np.ptp(days) > _RECURRING:  # or they would only be stretches of time
        factors["season"] = np.array(_SEASONS)[(month + 1) % 12 // 3]
        factors["month"] = np.array([name[:3] for name in MONTHS])[month]
    columns = {x: as_column(cells.tolist()) for x, cells in factors.items() if len(set(cells)) > 1}
    seconds = times.astype("datetime64[s]").astype(float)
    return columns if is_monotone(times) else columns | {TIME: as_column(seconds / 86_400)}


def calendar_columns(data: Sample) -> dict[str, Column]:
    """What dated labels give: weekend, weekday, season, month and, if they are unsorted, time."""
    times, taken = label_times(data), {data.label_name, data.group_name, *data.covariates}
    columns = {} if times is None else once(_calendar, times)
    return {name: column for name, column in columns.items() if name not in taken}
