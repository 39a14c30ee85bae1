"""Brings three ways to lay out variables to one: a long sheet with a column for each."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.data.limits import check_size
from gofcore.data.numbers import is_number
from gofcore.io.reading import roles
from gofcore.io.reading.header import filled
from gofcore.io.reading.keys import joint_codes
from gofcore.io.reading.long_values import measurements
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.sheet import Sheet, number_texts, unique_names
from gofcore.wording.phrases import some_of
from gofcore.wording.reading import ReadNote

_STEM = re.compile(r"([^\W\d].{0,80}?)[ _.]?(-?\d+(?:\.\d+)?)")


def stems_of(headers: list[str]) -> dict[str, dict[float, int]]:
    """For names such as hip_0, hip_5 and knee_0: each stem's points, with their columns."""
    stems: dict[str, dict[float, int]] = defaultdict(dict)
    for column, header in enumerate(headers):
        if found := _STEM.fullmatch(header):
            stems[found[1]].setdefault(float(found[2]), column)
    return stems


def _as_long(sheet: Sheet, key: str, time: str, log: ReadLog) -> Sheet:
    options = log.options
    log.options = replace(options, layout="long", label=None, keys=[key], time=time)
    return sheet


def _title_row(count: int, before: int, log: ReadLog) -> list[str] | None:
    """The nearest line above the data that has just so many names."""
    rows = (filled(cells) for line, cells in log.first_rows[::-1] if line < before)
    return next((x for x in rows if len(set(x)) == len(x) == count and not is_number(x[0])), None)


def _in_groups(sheet: Sheet, size: int, log: ReadLog) -> Sheet:
    """Each curve has so many columns of its own."""
    count, left_over = divmod(len(sheet.names), size)
    if left_over or count < 2:
        raise InputError(
            f"The {len(sheet.names)} columns do not make several groups of {size}. Correct the "
            "option repeat, or leave other columns out with the option cells."
        )
    groups, top = np.arange(count * size).reshape(count, size), int(sheet.lines[0])
    headers = np.array(sheet.headers)[groups]
    shared = [x[0] if len(set(x)) == 1 else "" for x in headers.T]
    names = _title_row(size, top, log) if not any(shared) else shared
    names = unique_names([x or ("value" if j else "time") for j, x in enumerate(names or shared)])
    own = (list(x) for x in headers.T[::-1] if len(set(x) - {""}) == count)
    labels = _title_row(count, top, log) or next(own, [str(j + 1) for j in range(count)])
    curve, rows = np.nonzero((~np.isnan(sheet.numbers) | sheet.words).T[groups].any(axis=1))
    long = sheet.gathered(names, rows[:, None], groups[curve])
    long = long.with_column("curve", pd.Series(np.array(labels)[curve], dtype="str"))
    log.notes.append(ReadNote.REPEATED_COLUMNS(count=size))
    time = log.options.time if log.options.time in names else names[0]
    return _as_long(long, long.names[-1], str(time), log)


def _by_stems(sheet: Sheet, stems: Sequence[str], log: ReadLog) -> Sheet:
    """Each row is a curve, and each header a variable's name and a point."""
    known = stems_of(sheet.headers)
    if lacking := [stem for stem in stems if stem not in known]:
        raise InputError(
            f"No headers are '{lacking[0]:.40}' and a number (option stems). "
            + (f"The stems are {some_of(known, 8)}." if known else "Leave the option out.")
        )
    grid = sorted({point for stem in stems for point in known[stem]})
    taken = {j for each in known.values() if len(each) > 2 for j in each.values()}
    taken.update(j for stem in stems for j in known[stem].values())
    others = [j for j in range(len(sheet.names)) if j not in taken]
    if unused := [stem for stem, own in known.items() if len(own) > 2 and stem not in stems]:
        log.notes.append(ReadNote.NOT_USED(columns=[f"'{x}'" for x in unused], names=unused))
    check_size(len(sheet) * len(grid), len(stems))
    columns = np.array([[*others, *(known[x].get(t, -1) for x in stems)] for t in grid])
    columns, row = np.tile(columns, (len(sheet), 1)), np.repeat(range(len(sheet)), len(grid))
    headers = [*(sheet.names[j] for j in others), *stems]
    long = sheet.gathered(headers, np.where(columns < 0, -1, row[:, None]), columns)
    times = np.tile(grid, len(sheet))
    long = long.with_column("t", number_texts(times)).with_numbers(len(headers), times)
    time, key = (
        long.names[-1],
        roles.describe_rows(sheet, others, ReadLog(log.options))["label_name"],
    )
    if not key or roles.levels(sheet, sheet.names.index(key)) < len(sheet):
        long = long.with_column("row", number_texts(row + 1.0))
        key = long.names[-1]
    return _as_long(long, key, time, log)


def _is_fixed_by(sheet: Sheet, column: int, codes: Array) -> bool:
    return bool(joint_codes([codes, sheet.codes(column)]).max() == codes.max())


def _by_names(sheet: Sheet, names: int, log: ReadLog) -> Sheet:
    """Each row holds one value, and a column says of which variable."""
    options, which = log.options, sheet.codes(names)
    variables = [str(x) for x in sheet.text(names).iloc[np.unique(which, return_index=True)[1]]]
    given = [sheet.names.index(x) for x in (*options.values, options.value) if x in sheet.names]
    index = [sheet.find(x) for x in (*options.keys, options.label, options.time) if x]
    plain = ReadLog(replace(options, value=None, values=()))
    if not (values := given or measurements(sheet, [names, *filter(None, index)], plain)):
        raise InputError("No column of values was found. Name it with the option value.")
    rest = [j for j in range(len(sheet.names)) if j not in (names, values[0])]
    rest = [j for j in rest if not (_is_fixed_by(sheet, j, which) and roles.levels(sheet, j) > 1)]
    if len(index) < 2:  # all that recurs from one variable to the next
        index = [j for j in rest if roles.levels(sheet, j) <= len(sheet) / min(2, len(variables))]
    codes = [sheet.codes(j) for j in index if j is not None and j != names]
    row = joint_codes(codes or [np.zeros(len(sheet), int)])
    check_size(int(row.max()) + 1, len(variables))
    again = pd.Series(joint_codes([row, which])).duplicated().to_numpy()
    if again.any():
        raise InputError(
            f"The variable at {sheet.place(again.argmax(), names)} comes twice for one curve and "
            "time. Name the columns that tell them apart with the options keys and time."
        )
    places = np.full((row.max() + 1, len(variables)), -1)
    places[row, which] = np.arange(len(sheet))
    kept = [j for j in rest if _is_fixed_by(sheet, j, row)]
    if unused := [name for j, name in enumerate(sheet.names) if j not in (*kept, names, values[0])]:
        log.notes.append(ReadNote.NOT_USED(columns=[f"'{x}'" for x in unused], names=unused))
    rows = np.c_[np.repeat(places.max(axis=1)[:, None], len(kept), axis=1), places]
    value = options.value if options.value in variables else None
    keys = [x for x in options.keys if x != sheet.names[names]]
    log.options = replace(options, value=value, values=(), keys=keys)
    headers = [*(sheet.names[j] for j in kept), *variables]
    return sheet.gathered(headers, rows, np.array(kept + values[:1] * len(variables)))


def reshaped(sheet: Sheet, log: ReadLog) -> Sheet:
    """By the options ``repeat``, ``stems`` or ``names_from``, if there is one."""
    options = log.options
    if options.repeat:
        return _in_groups(sheet, options.repeat, log)
    if options.stems:
        return _by_stems(sheet, list(dict.fromkeys(options.stems)), log)
    names = sheet.find(options.names_from)
    return sheet if names is None else _by_names(sheet, names, log)
