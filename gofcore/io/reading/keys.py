"""Finds the columns of a long file that tell its curves apart, and the one that holds the time."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from gofcore.base.arrays import Array
from gofcore.data.naming import names_a_subject
from gofcore.io.reading import roles
from gofcore.io.reading.long_values import MOST_STACKED_COLUMNS, measurements
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.sheet import Sheet
from gofcore.io.reading.times import (
    hints_at_time,
    holds_clock,
    holds_dates,
    is_named_axis,
    is_named_time,
)

Keys = tuple[tuple[int, ...], int]  # the columns of the curve, and that of the time
_MOST_KEYS, _MOST_CANDIDATES, _FEWEST_TIMES = 5, 7, 4
_FEW_VISITS = 0.8  # ids a row, where many are seen only once
_FEWEST_FLOWING = 7  # points a curve
_FEW_CONFLICTS = 0.1  # of the rows; so few are slips, and no sign of a missing key


def joint_codes(columns: Sequence[Array]) -> Array:
    codes = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        codes = pd.factorize(codes * (int(column.max()) + 1) + column)[0]
    return codes


def conflicts(curve: Array, moment: Array) -> int:
    return len(curve) - 1 - int(joint_codes([curve, moment]).max())


def _rises(sheet: Sheet, curve: Array, time: int) -> bool:
    order = np.argsort(curve, kind="stable")
    steps = np.diff(sheet.numbers[order, time])[np.diff(curve[order]) == 0]
    restarts = (np.diff(sheet.numbers[:, time]) < 0).any()
    return bool(len(steps) > 8 and (steps > 0).all() and restarts)


def _flows(sheet: Sheet, curve: Array, time: int, log: ReadLog, taken: list[int]) -> bool:
    """Whether, in some column, a curve's neighbours in time are more alike than any two values."""
    if len(sheet) < _FEWEST_FLOWING * (curve.max() + 1):
        return False
    order = np.lexsort([sheet.numbers[:, time], curve])
    values = pd.DataFrame(sheet.numbers[:, measurements(sheet, [*taken, time], log)][order])
    own = values.groupby(curve[order])
    return bool(((own.diff() ** 2).mean() < 1.2 * own.var().mean()).any())


def _share_times(curve: Array, moment: Array) -> bool:
    """Whether the times recur from curve to curve, and fill much of the grid that they make."""
    n_times = int(moment.max()) + 1
    return n_times <= len(curve) / 2 and bool(len(curve) > 0.3 * (curve.max() + 1) * n_times)


def share_times(sheet: Sheet, found: Keys) -> bool:
    return _share_times(joint_codes([sheet.codes(j) for j in found[0]]), sheet.codes(found[1]))


def _is_crossed(curve: Array, moment: Array) -> bool:
    """Whether nearly every curve has every one of several times, once."""
    n_times = int(moment.max()) + 1
    full = len(curve) > 0.8 * (curve.max() + 1) * n_times
    return n_times >= _FEWEST_FLOWING and bool(full) and not conflicts(curve, moment)


def names_curves(sheet: Sheet, column: int) -> bool:
    return roles.is_named_label(sheet, column) or names_a_subject(sheet.key(column))


def _single_fit(sheet: Sheet, label: int, time: int, log: ReadLog) -> tuple[int, ...] | None:
    """How well these two columns serve as curve and time; None if they cannot."""
    curve, moment = sheet.codes(label), sheet.codes(time)
    n_curves, n_times = int(curve.max()) + 1, int(moment.max()) + 1
    named_label = names_curves(sheet, label)
    named_time = is_named_time(sheet, time) or not sheet.numeric[time] or bool(log.options.time)
    most = len(sheet) * (_FEW_VISITS if named_label and named_time else 0.5)
    if not 2 <= n_curves <= most or n_times < 2:
        return None
    unique, rising = not conflicts(curve, moment), _rises(sheet, curve, time)
    shared = unique and _share_times(curve, moment)
    crossed = _is_crossed(curve, moment) and bool(measurements(sheet, [label, time], log))
    hinted = hints_at_time(sheet, time)
    if named_time:
        possible = named_label or ((shared or rising) and n_curves > 2)
    else:
        lone = len(measurements(sheet, [label, time], log)) == 1
        possible = (
            rising
            and n_curves > 2
            and (lone or (named_label and hinted) or (shared and n_times >= _FEWEST_TIMES))
        )
    flows = (crossed or (rising and shared)) and _flows(sheet, curve, time, log, [label])
    if not (possible or crossed or flows):
        return None
    foremost = unique, named_time, rising and flows, named_label, hinted
    return *foremost, flows, rising, not sheet.numeric[label], -label


def keys_hold(sheet: Sheet, found: Keys, log: ReadLog) -> bool:
    """Whether the values or the user bear these keys out: a table may have an id and an age."""
    (keys, time), options = found, log.options
    curve = joint_codes([sheet.codes(j) for j in keys])
    if len(keys) > 1 or options.keys or options.time or options.value:
        return True
    lone, moment = len(measurements(sheet, [*keys, time], log)) == 1, sheet.codes(time)
    if is_named_time(sheet, time) or not sheet.numeric[time]:
        shared = _share_times(curve, moment)
        clean = conflicts(curve, moment) <= _FEW_CONFLICTS * len(sheet)
        if (shared and clean) or (lone and (is_named_axis(sheet, time) or not sheet.numeric[time])):
            return True
        lone = lone or clean
    visits = names_curves(sheet, keys[0]) and len(sheet) >= 3 * (curve.max() + 1)
    visits = visits and (
        hints_at_time(sheet, time)
        or (_share_times(curve, moment) and moment.max() + 1 >= _FEWEST_TIMES)
    )
    return ((lone or visits) and _rises(sheet, curve, time)) or _flows(
        sheet, curve, time, log, [*keys]
    )


def _several_keys(
    sheet: Sheet, labels: list[int], time: int, log: ReadLog
) -> Iterator[tuple[int, ...]]:
    """Sets of columns, the smallest first, under which the curves fill most of a shared grid."""
    codes, moment = {j: sheet.codes(j) for j in labels if j != time}, sheet.codes(time)
    usable = sorted(
        (j for j in codes if 0 < codes[j].max() < len(sheet) / 3), key=lambda j: codes[j].max()
    )
    named = is_named_time(sheet, time) or not sheet.numeric[time] or bool(log.options.time)
    n_times = int(moment.max()) + 1
    for count in range(2, _MOST_KEYS + 1) if n_times >= _FEWEST_TIMES else ():
        for keys in combinations(sorted(usable[:_MOST_CANDIDATES]), count):
            curve = joint_codes([codes[j] for j in keys])
            per_curve = len(sheet) / (curve.max() + 1)
            if per_curve < 3 or conflicts(curve, moment) > _FEW_CONFLICTS / 10 * len(sheet):
                continue
            values, rising = measurements(sheet, [*keys, time], log), _rises(sheet, curve, time)
            shared = per_curve > 0.5 * n_times
            if values and ((named and (shared or rising)) or (shared and rising and n_times > 7)):
                yield keys


def _time_first(sheet: Sheet, column: int) -> tuple[int, ...]:
    sure = holds_clock(sheet, column) or is_named_axis(sheet, column)
    named = is_named_time(sheet, column) or holds_dates(sheet, column)
    return not sure, not named, roles.is_year(sheet, column), -roles.levels(sheet, column)


def find_keys(sheet: Sheet, log: ReadLog) -> Keys | None:
    """None if the sheet is not long."""
    options, every = log.options, range(min(len(sheet.names), MOST_STACKED_COLUMNS))
    given = tuple(
        j for x in options.keys or [options.label or ""] if (j := sheet.find(x)) is not None
    )
    time = sheet.find(options.time)
    if given and time is not None:
        return given, time
    aside = {sheet.find(name) for name in (options.value, *options.values, *options.covariates)}
    free = [j for j in every if j not in aside and j not in given]
    labels = [j for j in free if not sheet.numeric[j] or roles.is_whole(sheet, j)]
    times = [j for j in free if sheet.numeric[j] or holds_dates(sheet, j) or holds_clock(sheet, j)]
    times = [j for j in times if is_named_time(sheet, j) or not roles.holds_ids(sheet, j)]
    times = sorted(times, key=lambda j: _time_first(sheet, j)) if time is None else [time]
    if len(given) > 1:
        curve = joint_codes([sheet.codes(j) for j in given])
        fitting = (j for j in times if is_named_time(sheet, j) or _rises(sheet, curve, j))
        return next(((given, j) for j in fitting if curve.max() < len(sheet) / 2), None)
    fits = {
        ((a,), b): fit
        for a in given or labels
        for b in sorted(times)
        if a != b and len(sheet.names) > 2 and (fit := _single_fit(sheet, a, b, log))
    }
    single = max(fits, key=fits.__getitem__, default=None)
    if given or (
        single
        and conflicts(sheet.codes(single[0][0]), sheet.codes(single[1]))
        <= _FEW_CONFLICTS * len(sheet)
    ):
        return single
    few = (j for j in times if roles.levels(sheet, j) <= len(sheet) / 2 or is_named_axis(sheet, j))
    # A dose or a concentration can tell curves apart too.
    labels += [j for j in free if j not in labels and roles.levels(sheet, j) <= len(sheet) ** 0.5]
    return next(((keys, j) for j in few for keys in _several_keys(sheet, labels, j, log)), single)


def runs_of_time(sheet: Sheet) -> tuple[int, Array] | None:
    """A column of times that starts afresh for each curve, and each row's curve."""
    for j in range(min(len(sheet.names), MOST_STACKED_COLUMNS)):
        steps = np.diff(sheet.numbers[:, j])
        if sheet.numeric[j] and is_named_axis(sheet, j) and np.all(np.abs(steps) > 0):
            run = np.append(0, np.cumsum(steps < 0))
            sizes = np.bincount(run)
            if len(sizes) > 2 and sizes.min() >= max(_FEWEST_TIMES, np.median(sizes) / 2):
                return j, run
    return None
