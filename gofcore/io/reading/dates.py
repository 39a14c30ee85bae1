"""Dates and times of day."""

import re

import numpy as np
import pandas as pd

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.io.reading.options import ReadLog
from gofcore.wording.reading import ReadDoubt

MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
DAYS_BEFORE_MONTH = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])

_MONTH = "(?:" + "|".join(month[:3] for month in MONTHS) + r")[a-z]*\.?"
_YEAR_FIRST = r"\d{4}[-/.]\d{1,2}[-/.]\d{1,2}|\d{4}[-/]\d{2}"
_YEAR_LAST = r"\d{1,2}[-/.]\d{1,2}[-/.](?:\d{4}|\d{2})"
_NAMED = (
    rf"(?:\d{{1,2}}\.?[- ]?)?{_MONTH}[- ]?(?:\d{{1,2}},? )?\d{{4}}|\d{{1,2}}[- ]{_MONTH}[- ]\d\d"
)
_DATE = re.compile(rf"(?:{_YEAR_FIRST}|{_YEAR_LAST}|{_NAMED})(?:[T ]+\d{{1,2}}:\d\d.*)?", re.I)
_CLOCK = re.compile(
    r"(?:(?P<days>\d+)(?: days?,? |\.(?=\d\d:\d\d:)))?"
    r"(\d{1,4}):(\d\d)(?::(\d\d(?:\.\d+)?))?\s*([ap]m)?"
    r"(?: ?[-–] ?\d{1,2}:\d\d)?",  # an interval counts by its start
    re.I,
)


def is_date(cell: str) -> bool:
    return _DATE.fullmatch(cell.strip()) is not None


def clock_hours(cell: str) -> float:
    """Hours since midnight, or the length of a duration; otherwise NaN."""
    found = _CLOCK.fullmatch(cell.strip().removeprefix("-"))
    if not found:
        return np.nan
    days, hour, minute, second, half = found.groups()
    hours = int(hour) if not half else int(hour) % 12 + 12 * (half.lower() == "pm")
    length = 24 * int(days or 0) + hours + int(minute) / 60 + float(second or 0) / 3600
    return (
        length if not cell.strip().startswith("-") else length - 48 * int(days) if days else -length
    )


def duration_text(seconds: float) -> str:
    """As `clock_hours` reads it, to the microsecond."""
    minutes, rest = divmod(round(abs(seconds), 6), 60)
    hours, minutes = divmod(int(minutes), 60)
    last = f"{rest:09.6f}".rstrip("0").removesuffix(".")
    return f"{'-' * (seconds < 0)}{hours}:{minutes:02}:{last}"


def as_durations(hours: Array) -> Array:
    return (3.6e6 * hours).round().astype("m8[ms]")


def _day_first(texts: pd.Series, log: ReadLog) -> bool:
    if log.options.day_first is not None:
        return log.options.day_first
    parts = texts.str.extract(r"^(\d{1,2})\D(\d{1,2})").astype(float)
    if (parts > 12).any(axis=None):
        return bool((parts[0] > 12).sum() >= (parts[1] > 12).sum())
    doubtful = texts[parts[0] != parts[1]]
    if len(doubtful):
        raise InputError(
            f"Dates such as {doubtful.iloc[0]} could have the day or the month first. "
            "Say which with the option day_first."
        )
    return True


def parse_dates(cells: pd.Series, log: ReadLog) -> Array:
    """datetime64 values on the local clock; NaT where a cell is not a date."""
    codes, distinct = pd.factorize(cells)
    texts = pd.Series(distinct).str.replace(
        r"(:\d\d(?:\.\d+)?) ?(?:Z|UTC|[+-]\d\d:?\d\d)$", r"\1", regex=True
    )
    if texts.str.match(_YEAR_LAST).mean() > 0.5:
        day_first = log.chosen["day_first"] = _day_first(texts, log)
        parts = texts.str.extract(r"^(\d{1,2})\D(\d{1,2})\D(\d{4}|\d{2})(.*)")
        day, month = (parts[0], parts[1]) if day_first else (parts[1], parts[0])
        century = parts[2].map(
            lambda year: "" if len(year) == 4 else "19" if year > "68" else "20", na_action="ignore"
        )
        texts = century.astype("str") + parts[2] + "-" + month + "-" + day + parts[3]
    if cells.head(50).str.contains(r"^\d{1,2}\W\w+\W\d\d(?:\s|$)").any():
        log.warnings.append(ReadDoubt.SHORT_YEARS())
    stamps = pd.to_datetime(texts, format="ISO8601", errors="coerce")
    others = stamps.isna() & texts.map(is_date, na_action="ignore").fillna(False).astype(bool)
    others &= ~texts.str.fullmatch(_YEAR_FIRST)  # the lenient parser would swap day and month
    result = stamps.to_numpy("datetime64[us]").copy()
    lenient = pd.to_datetime(texts[others], format="mixed", errors="coerce", utc=True)
    result[others.to_numpy()] = lenient.dt.tz_localize(None).to_numpy("datetime64[us]")
    return result[codes]


def days_since_first(stamps: Array) -> Array:
    return (stamps - stamps.min()) / np.timedelta64(1, "D")


def dates_of_years(years: Array) -> Array:
    """The months in which times such as 1974.25 fall."""
    return np.floor(12 * (np.asarray(years) - 1970) + 0.1).astype("M8[M]").astype("M8[s]")
