"""Reads a grid out of headers such as 900 nm, X1, wl12, jan01 or 00:30."""

import re
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.io.reading.cells import is_number, lenient_number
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
_MONTH_DAY = re.compile(r"(\d{1,2})?[-. ]*([a-z]{3,9})[-. ]*(\d{1,2})?")


@dataclass(frozen=True)
class Family:
    """Headers of one pattern."""

    kind: str  # "number", "unit", "affixed", "clock", "month", "day" or "date"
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
            grouped = np.array([lenient_number(header) for header in plain])
            return grouped if (np.diff(grouped) > 0).all() else points
        return points


def _point_number(header: str) -> float:
    """Beside decimal points, a comma before three digits separates thousands."""
    return lenient_number(re.sub(r"(?<=\d),(?=\d{3}$)", "", header))


def _classify(header: str) -> tuple[tuple[str, str, str], float] | None:
    text = header.strip().lower()
    if is_number(text):
        return ("number", "t", ""), lenient_number(text)
    if not np.isnan(hours := clock_hours(text)):
        return ("clock", "Hour", ""), hours
    if is_date(text):
        return ("date", "Days from the first date", ""), 0.0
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
        point = lenient_number(found[2])
        if found[1] == "X.":  # R's way to write a negative number as a name
            return ("affixed", "X", found[3]), -point
        return ("affixed" if found[1] else "unit", found[1], found[3]), point
    return None


def largest_family(headers: list[str], candidates: list[int]) -> Family | None:
    families: dict[tuple[str, str, str], dict[int, float]] = defaultdict(dict)
    for column in candidates:
        if classified := _classify(headers[column]):
            families[classified[0]][column] = classified[1]
    if not families:
        return None
    (kind, prefix, suffix), points = max(families.items(), key=lambda item: len(item[1]))
    name, unit = (part.strip(" ._-=()[]") for part in (prefix, suffix))
    title = f"{name} ({unit})" if name and unit else name or unit or "t"
    return Family(kind, title, list(points), list(points.values()))
