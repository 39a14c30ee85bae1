"""When a group of dated rows occurs, if it comes in spells."""

import numpy as np

from gofcore.base.arrays import Array
from gofcore.discovery.groups.constants import BREAK, FEWEST_ROWS, IN_SPELLS, MOST_PERIODS


def _days(times: Array) -> Array:
    return (times - times.min()) / np.timedelta64(1, "D")


def _longest_step(days: Array) -> float:
    """Within a spell. A group of weekends takes steps of a week."""
    steps = np.diff(np.unique(days))
    return float(BREAK * np.quantile(steps, 0.9)) if len(steps) else 0.0


def spells(times: Array, inside: Array) -> list[tuple[int, int]]:
    """The first and last row of each spell; none if the group is scattered over the whole time."""
    days, rows = _days(times), np.flatnonzero(inside)
    rows, step = rows[np.argsort(days[rows], kind="stable")], _longest_step(days[rows])
    runs = np.split(rows, np.flatnonzero(np.diff(days[rows]) > step) + 1)
    runs = [run for run in runs if len(run) >= FEWEST_ROWS]
    during = sum(((days[run[0]] <= days) & (days <= days[run[-1]])).sum() for run in runs)
    held = sum(map(len, runs)) >= IN_SPELLS * len(rows) and during <= IN_SPELLS * len(days)
    return [(run[0], run[-1]) for run in runs] if held and len(runs) <= MOST_PERIODS else []


def switches(times: Array, groups: Array) -> list[int]:
    """The rows at which a new spell begins. Groups that begin together count once."""
    days, starts, step = _days(times), list[int](), 0.0
    for inside in (groups == group for group in range(groups.max() + 1)):
        if own := spells(times, inside):
            starts += [first for first, _ in own]
            step = max(step, _longest_step(days[inside]) / BREAK)
    starts.sort(key=days.__getitem__)
    fresh = np.diff(days[starts], prepend=0) > step
    return [row for row, is_fresh in zip(starts, fresh, strict=True) if is_fresh]
