"""What the layouts with one value a row share: which column that is, and how it becomes curves."""

import numpy as np
import pandas as pd

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.base.wording import some_of
from gofcore.data.limits import check_size
from gofcore.io.reading import roles
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.sheet import Sheet

MOST_STACKED_COLUMNS = 16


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
    varied = {j: roles.levels(sheet, j) for j in free if not roles.is_counter(sheet, j)}
    least = min(20, max(varied.values(), default=0))
    ranked = sorted(varied, key=lambda j: sheet.key(j) not in ("value", "y", "total"))
    return [j for j in ranked if varied[j] >= max(2, least)]


def value_column(sheet: Sheet, candidates: list[int], log: ReadLog) -> int:
    if not candidates:
        raise InputError("No column of values was found. Name it with the option value.")
    log.chosen["value"] = name = sheet.names[candidates[0]]
    if len(candidates) > 1:
        others = some_of(f"'{sheet.names[j]}'" for j in candidates[1:])
        log.warnings.append(
            f"The values are from '{name}', but could be from {others} (option value), "
            "or the file could be a table (option layout)."
        )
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
    sheet: Sheet, rows: Array, curve: Array, times: Array, value: int, log: ReadLog, cure: str
) -> tuple[Array, Array, Array | None]:
    """Values, grid and the share of each curve that was made up, from one value a row."""
    values = sheet.values([value])[rows, 0]
    grid, point = np.unique(times, return_inverse=True)
    n, points = int(curve.max()) + 1, log.options.points
    _refuse_repeats(sheet, rows, curve.astype(np.int64) * len(grid) + point, cure)
    check_size(
        n,
        points or len(grid),
        "Each different time becomes a grid point. Round the times, or interpolate onto fewer "
        "with the option points.",
    )
    if points is None:
        table = np.full((n, len(grid)), np.nan)
        table[curve, point] = values
        return table, grid, None
    grid, table = np.linspace(grid[0], grid[-1], points), np.full((n, points), np.nan)
    order = np.lexsort([times, curve])
    order = order[~np.isnan(values[order])]
    for own in np.split(order, np.flatnonzero(np.diff(curve[order])) + 1):
        if len(own):
            table[curve[own[0]]] = np.interp(grid, times[own], values[own], np.nan, np.nan)
    log.notes.append(f"Each curve was interpolated linearly onto {points:,} even times.")
    return table, grid, np.maximum(0, 1 - np.bincount(curve[order], minlength=n) / points)
