"""The known columns, times of the year and pairs of factors that pick out a group."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.data.calendar import TIME, calendar_columns, label_times
from gofcore.data.sample import Sample
from gofcore.discovery.groups.constants import (
    BETTER_MATCH,
    MATCH,
    MOST_CROSSED_FACTORS,
    MOST_CROSSED_LEVELS,
    MOST_LEVELS,
    TELLING,
)
from gofcore.discovery.piles import piles_at_limits
from gofcore.scores.design import Variable, own_columns, variable
from gofcore.wording.discoveries import Effect
from gofcore.wording.places import MONTHS
from gofcore.wording.remarks import Remark

_MOST_OF_A_YEAR = np.timedelta64(300, "D")
_COVERED = {"month", "season", TIME}  # by the runs of months, and by a group's periods


@dataclass(frozen=True, eq=False)
class Sets:
    """Named sets of rows from one source, of which a group matches one at most."""

    names: list[Remark]
    masks: Array  # sets x rows
    known: Array  # a mask of the rows that have a value
    can_cross: bool = False


def _levels(found: Variable, is_weekend: bool) -> Sets:
    names = [
        Effect.DAYS_MATCH(weekend=level == "weekend", column=Effect.CALENDAR())
        if is_weekend
        else Effect.LEVEL_MATCH(column=found.name, level=level)
        for level in found.levels
    ]
    masks = found.values == np.arange(len(names))[:, None]
    return Sets(names, masks, np.isfinite(found.values), len(names) <= MOST_CROSSED_LEVELS)


def _ends(found: Variable, inside: Array, clustered: Array) -> Sets:
    """The lowest and the highest values of a number, as many as the group has members."""
    known = clustered & np.isfinite(found.values)
    share = inside[known].mean() if known.any() else 0
    low, high = np.nanquantile(found.values[known] if known.any() else 0, [share, 1 - share])
    names = [Effect.RANGE_MATCH(column=found.name, high=side) for side in (False, True)]
    return Sets(names, np.array([found.values <= low, found.values >= high]), known)


def _runs_of_months(times: Array) -> Sets:
    """Each run of months, the shortest first. A run may go over the year's end."""
    month = times.astype("datetime64[M]").astype(int) % 12
    runs = [(first, length) for length in range(1, 12) for first in range(12)]
    names = [
        Effect.MONTHS_MATCH(
            first=MONTHS[first],
            last=MONTHS[(first + length - 1) % 12] if length > 1 else "",
            column=Effect.CALENDAR(),
        )
        for first, length in runs
    ]
    masks = np.array([(month - first) % 12 < length for first, length in runs])
    return Sets(names, masks, np.ones(len(times), bool), True)


def known_sets(data: Sample) -> list[Sets | Variable]:
    """All that a group may match. A number's sets depend on the group, so it stays a variable."""
    found, calendar = list[Sets | Variable](), calendar_columns(data)
    for name in (x for x in own_columns(data) if x not in calendar.keys() & _COVERED):
        with suppress(InputError):
            each = variable(data, name)
            if len(each.levels) <= MOST_LEVELS and np.isfinite(each.values).mean() >= 0.5:
                is_weekend = name == "weekend" and name in calendar
                found.append(_levels(each, is_weekend) if each.levels else each)
    if (times := label_times(data)) is not None and np.ptp(times) >= _MOST_OF_A_YEAR:
        found.append(_runs_of_months(times))
    for pile in piles_at_limits(data) if data.is_table else ():
        name = Effect.LIMIT_MATCH(name=data.axis.names[pile.column], lowest=pile.is_lowest)
        at_limit = data.matrix[:, pile.column] == pile.value
        found.append(Sets([name], at_limit[None], np.ones(len(data), bool)))
    return found


def _scores(shared: Array, sizes: Array, inside: Array) -> Array:
    """The F1 score of each set, from its size and how many of the group it holds.

    A large group overlaps any large set, so a set counts only if it tells it from the others.
    """
    members, others = inside.sum(), (~inside).sum()
    telling = shared / max(1, members) - (sizes - shared) / max(1, others) > TELLING
    return np.where(telling & (others > 0), 2 * shared / np.maximum(1, sizes + members), 0.0)


def _best(sets: Sets, inside: Array, clustered: Array) -> tuple[str, float]:
    rows = sets.known & clustered
    masks, inside = sets.masks[:, rows], inside[rows]
    scores = _scores(masks[:, inside].sum(axis=1), masks.sum(axis=1), inside)
    return sets.names[scores.argmax()], float(scores.max())


def _best_of_two(first: Sets, second: Sets, inside: Array, clustered: Array) -> tuple[str, float]:
    rows = first.known & second.known & clustered
    a, b, inside = first.masks[:, rows] * 1.0, second.masks[:, rows] * 1.0, inside[rows]
    scores = _scores(a[:, inside] @ b[:, inside].T, a @ b.T, inside)
    i, j = np.unravel_index(scores.argmax(), scores.shape)
    names = first.names[i], second.names[j]
    column = Effect.COLUMNS(names=[*dict.fromkeys(each.fields["column"] for each in names)])
    return Effect.BOTH_MATCH(first=names[0], second=names[1], column=column), float(scores.max())


def matches(known: list[Sets | Variable], inside: Array, clustered: Array) -> dict[str, float]:
    """What picks out the group, with the F1 score of each match; the best first."""
    sets = [x if isinstance(x, Sets) else _ends(x, inside, clustered) for x in known]
    found = [_best(each, inside, clustered) for each in sets]
    factors = [each for each in sets if each.can_cross][-MOST_CROSSED_FACTORS:]
    pairs = (_best_of_two(*pair, inside, clustered) for pair in combinations(factors, 2))
    pair = max(pairs, key=lambda each: each[1], default=("", 0.0))
    if pair[1] >= max((score for _, score in found), default=0) + BETTER_MATCH:
        found.append(pair)
    return {name: x for name, x in sorted(found, key=lambda each: -each[1]) if x >= MATCH}
