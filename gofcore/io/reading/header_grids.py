"""Reads a grid out of headers such as 900 nm, X1, wl12, jan01 or 00:30."""

import re
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.data.numbers import is_number, lone_number
from gofcore.io.reading.dates import (
    DAYS_BEFORE_MONTH,
    MONTHS,
    clock_hours,
    days_since_first,
    is_date,
    parse_dates,
)
from gofcore.io.reading.options import ReadLog

_AFFIXED = re.compile(r"(\D*?)((?:(?<![^\W_])-)?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)(\D*|\s*\D+-1\W?)")
_RANGE = re.compile(r"(\d+)(?: ?[-–] ?\d+|\+)")
_MONTH_DAY = re.compile(r"(\d{1,2})?[-. ]*([a-z]{3,9})[-. ]*(\d{1,2})?")

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
# Each unit's spellings, and its length in seconds.
_DURATIONS = {
    "Years": (r"y|yrs?|years?", 365.25 * 86400),
    "Months": (r"m|mos?|mths?|months?", 365.25 * 86400 / 12),
    "Weeks": (r"w|wks?|weeks?", 7 * 86400),
    "Days": (r"d|days?", 86400),
    "Hours": (r"h|hrs?|hours?", 3600),
    "Minutes": (r"mins?|minutes?", 60),
    "Seconds": (r"s|secs?|seconds?", 1),
    "Milliseconds": (r"ms", 1e-3),
}


@dataclass(frozen=True)
class GridHeaders:
    """Headers of one pattern."""

    kind: str  # "number", "unit", "affixed", "range", "clock", "month", "day" or "date"
    title: str
    columns: list[int]
    points: list[float]

    def grid(self, headers: list[str], log: ReadLog) -> Array:
        points = np.array(self.points)
        if self.kind == "date":
            stamps = parse_dates(pd.Series([headers[j] for j in self.columns]), log)
            if np.isnat(stamps).any():
                wrong = headers[self.columns[np.isnat(stamps).argmax()]]
                raise InputError(f"The header '{wrong}' is not a valid date. Correct it.")
            return days_since_first(stamps)
        cycle = {"clock": 24, "month": 12, "day": 365}.get(self.kind)
        drops = np.diff(points, prepend=points[0]) < 0
        if cycle and drops.sum() == 1 and points[-1] <= points[0]:
            return points + cycle * drops.cumsum()  # July to June, or on past midnight
        if self.kind == "number" and log.chosen.get("decimal") == ".":
            return np.array([_point_number(headers[j]) for j in self.columns])
        if self.kind == "number" and log.chosen.get("decimal") == ",":
            plain = [re.sub(r"^(\d{1,3})\.(\d{3})$", r"\1\2", headers[j]) for j in self.columns]
            grouped = np.array([lone_number(header) for header in plain])
            return grouped if (np.diff(grouped) > 0).all() else points
        return points


def _point_number(header: str) -> float:
    """Beside decimal points, a comma before three digits separates thousands."""
    return lone_number(re.sub(r"(?<=\d),(?=\d{3}$)", "", header))


def _classify(header: str) -> tuple[tuple[str, str, str], float] | None:
    text = header.strip().lower()
    if is_number(text):
        return ("number", "t", ""), lone_number(text)
    hours = clock_hours(text)
    if not np.isnan(hours):
        return ("clock", "Hour", ""), hours
    if is_date(text):
        return ("date", "Days from the first date", ""), 0.0
    if found := _RANGE.fullmatch(text):
        return ("range", "Start of the range", ""), float(found[1])
    if found := _MONTH_DAY.fullmatch(text):
        months = [number for number, month in enumerate(MONTHS) if month.startswith(found[2])]
        day = found[1] or found[3]
        if months and day:
            leap_day = months[0] == 1 and int(day) == 29
            return ("day", "Day of the year", ""), DAYS_BEFORE_MONTH[months[0]] + int(
                day
            ) - leap_day / 2
        if months:
            return ("month", "Month", ""), months[0] + 1
    if found := _AFFIXED.fullmatch(header.strip()):
        point = lone_number(found[2])
        if found[1] == "X.":  # R's way to write a negative number as a name
            return ("affixed", "X", found[3]), -point
        return ("affixed" if found[1] else "unit", found[1], found[3]), point
    return None


def _durations(families: dict[tuple[str, str, str], dict[int, float]]) -> GridHeaders | None:
    """Headers in several units of time, such as 3 Mo and 10 Yr, in the largest of them."""
    units = {key: key[2].strip(" ._-").lower() for key in families if key[0] in ("unit", "affixed")}
    short = any(
        re.fullmatch(_DURATIONS[x][0], u) for u in units.values() for x in ("Hours", "Seconds")
    )
    units = {key: "min" if unit == "m" and short else unit for key, unit in units.items()}
    names = {
        key: name
        for key, unit in units.items()
        for name, (spelling, _) in _DURATIONS.items()
        if re.fullmatch(spelling, unit)
    }
    if len(names) < 2 or len({key[1] for key in names}) > 1:
        return None
    title = max(names.values(), key=lambda name: _DURATIONS[name][1])
    points = {
        column: point * _DURATIONS[name][1] / _DURATIONS[title][1]
        for key, name in names.items()
        for column, point in families[key].items()
    }
    return GridHeaders("unit", title, sorted(points), [points[column] for column in sorted(points)])


def point_named(text: str) -> float:
    """The point in a name such as "March", "Mon", "110+", "day 3" or "T0"; otherwise NaN."""
    days = [
        j for j, day in enumerate(_WEEKDAYS, 1) if len(text) > 2 and day.startswith(text.lower())
    ]
    found = _classify(re.sub(r"(?<=\d)\s*(\+|[-–]\s*\d+)$", "", text))
    return days[0] if days else found[1] if found and found[0][0] != "date" else np.nan


def largest_family(headers: list[str], candidates: list[int]) -> GridHeaders | None:
    families: dict[tuple[str, str, str], dict[int, float]] = defaultdict(dict)
    for column in candidates:
        if classified := _classify(headers[column]):
            families[classified[0]][column] = classified[1]
    if not families:
        return None
    (kind, prefix, suffix), points = max(families.items(), key=lambda item: len(item[1]))
    if (mixed := _durations(families)) and len(mixed.columns) > len(points):
        return mixed
    name, unit = (part.strip(" ._-=()[]") for part in (prefix, suffix))
    title = f"{name} ({unit})" if name and unit else name or unit or "t"
    return GridHeaders(kind, title, list(points), list(points.values()))
