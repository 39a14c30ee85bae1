"""Names places along a curve as their owner would: "in June", "at 930 nm"."""

import re
from collections.abc import Callable
from datetime import date, timedelta

import numpy as np

from gofcore.wording.discoveries import Where
from gofcore.wording.remarks import Remark

MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_UNIT = re.compile(r".* [(\[]([^\s()\[\]]{1,8})[)\]]")


def _day(number: float) -> str:
    day = date(2001, 1, 1) + timedelta(min(number, 365) - 1)
    return f"{day.day} {MONTHS[day.month - 1]}"


def _clock(hours: float) -> str:
    return "{:02}:{:02}".format(*divmod(round(60 * hours), 60))


# For an axis's title: its range, the least span of a calendar (six months may be visits, and
# eight hours the time since a dose), its preposition, and the names of its points.
_CALENDAR: dict[str, tuple[float, float, float, str, Callable[[float], str]]] = {
    "month": (1, 12, 11, "in", lambda x: MONTHS[int(x) - 1]),
    "day of the year": (1, 366, 0, "on", _day),
    "day of the week (monday is 1)": (1, 7, 0, "on", lambda x: WEEKDAYS[int(x) - 1]),
    "year": (1000, 3000, 0, "in", "{:.0f}".format),
    "hour": (0, 24, 22, "at", _clock),
}


def _number(points: np.ndarray, place: int) -> str:
    """With just enough decimals to tell the point from its neighbours."""
    step = np.diff(points[max(0, place - 1) : place + 2]).min(initial=np.inf)
    if not np.isfinite(step) or points[place] == float(f"{points[place]:.3g}"):
        return f"{points[place]:g}"
    decimals = max(0, -int(np.floor(np.log10(step) + 1e-9)))
    return f"{round(points[place], decimals):z.12g}"


def place_on(title: str, points: np.ndarray, first: int, last: int) -> Remark:
    """The point, or the run of points, on an axis with this title."""
    single, (low, high) = first == last, (_number(points, j) for j in (first, last))
    if (known := _CALENDAR.get(title.lower())) is not None:
        least, most, span, preposition, name = known
        steps = np.diff(points)
        regular = np.allclose(steps, steps[:1]) if name is _clock else not (points % 1).any()
        if regular and least <= points[0] <= points[-1] - span and points[-1] <= most:
            low, high = name(points[first]), name(points[last])
            return (
                Where.AT(word=preposition, point=low) if single else Where.SPAN(low=low, high=high)
            )
    if title.startswith("%"):
        whole_of = title[1:].strip()
        return Where.PERCENT(low=low, high="" if single else high, whole=whole_of)
    if unit := _UNIT.fullmatch(title):
        high = f"{high} {unit[1]}"
        return Where.AT(word="at", point=high) if single else Where.SPAN(low=low, high=high)
    low = f"{title} = {low}"
    return Where.AT(word="at", point=low) if single else Where.SPAN(low=low, high=high)
