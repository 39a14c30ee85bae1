"""What the layouts with one value a row share: which column that is, and how it becomes curves."""

from typing import Any

import numpy as np
import pandas as pd

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.data.sample import Sample
from gofcore.io.reading import roles
from gofcore.io.reading.assembly import assembled
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.sheet import Sheet
from gofcore.wording.phrases import some_of
from gofcore.wording.reading import ReadDoubt

MOST_STACKED_COLUMNS = 16
_MOSTLY, _MANY_LEVELS = 0.8, 20
_VALUE_NAMES = ("value", "y", "dv", "total")


def measurements(sheet: Sheet, taken: list[int], log: ReadLog) -> list[int]:
    """The columns that could be the values: numeric, and more than counters or flags."""
    if log.options.value:
        return [j for j in [sheet.find(log.options.value)] if j is not None]
    if log.options.values:
        return [j for j in [sheet.find(log.options.values[0])] if j is not None]
    free = [
        j
        for j in range(len(sheet.names))
        if sheet.numeric[j] and j not in taken and sheet.names[j] not in log.options.covariates
    ]
    free = [j for j in free if not roles.is_clock(sheet, j) and not roles.holds_ids(sheet, j)]
    varied = {
        j: roles.levels(sheet, j) for j in [x for x in free if x not in sheet.factors] or free
    }
    least = min(_MANY_LEVELS, max(4, len(sheet) // 10), max(varied.values(), default=0))
    ranked = sorted(
        varied, key=lambda j: (sheet.key(j) not in _VALUE_NAMES, varied[j] < _MANY_LEVELS)
    )
    return [j for j in ranked if varied[j] >= max(2, least)]


def _keeps_count(sheet: Sheet, column: int, curve: Array) -> bool:
    """Whether whole numbers mostly stay put, or count up, within curves: a phase or a counter."""
    steps = np.diff(sheet.numbers[:, column])[np.diff(curve) == 0]
    whole = roles.is_whole(sheet, column) and len(steps) > 0
    return whole and max((steps == 0).mean(), (steps == 1).mean()) > _MOSTLY


def value_column(
    sheet: Sheet, candidates: list[int], log: ReadLog, curve: Array | None = None
) -> int:
    if not candidates:
        raise InputError("No column of values was found. Name it with the option value.")
    measured = [j for j in candidates if curve is None or not _keeps_count(sheet, j, curve)]
    candidates = measured + [j for j in candidates if j not in measured]
    log.variables = [sheet.names[j] for j in sorted(measured)]
    log.chosen["value"] = name = sheet.names[candidates[0]]
    if len(candidates) > 1:
        others = some_of(f"'{sheet.names[j]}'" for j in candidates[1:])
        log.warnings.append(ReadDoubt.OTHER_VALUES(column=name, others=others))
    return candidates[0]


def _refuse_repeats(sheet: Sheet, rows: Array, cells: Array, cure: str) -> None:
    repeated = pd.Series(cells).duplicated().to_numpy()
    if repeated.any():
        later = int(repeated.argmax())
        first, second = sheet.lines[rows[[(cells == cells[later]).argmax(), later]]]
        raise InputError(
            f"{sheet.line_word.capitalize()}s {first} and {second} give two values for the same "
            f"curve and time. Remove one, or {cure}."
        )


def pivot(
    sheet: Sheet,
    rows: Array,
    curve: Array,
    times: Array,
    value: int,
    log: ReadLog,
    cure: str,
    **details: Any,
) -> Sample:
    """Curves from one value a row. ``cure`` is for a curve that has one time twice."""
    values = sheet.values([value])[rows, 0]
    grid, point = np.unique(times, return_inverse=True)
    _refuse_repeats(sheet, rows, curve.astype(np.int64) * len(grid) + point, cure)
    return assembled(curve, times, values, log, y_label=sheet.headers[value] or "Value", **details)
