"""Columns of numbers that are no points of a curve, or no curves."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from gofcore.base.arrays import Array
from gofcore.data.naming import names_a_code
from gofcore.io.reading import roles
from gofcore.io.reading.evidence import fits_as_a_point
from gofcore.io.reading.sheet import Sheet
from gofcore.io.reading.tidying import SUMMARY
from gofcore.io.reading.times import is_calendar

_READOUT = re.compile(r"(t ?°|temp(erature)?\b|temp\.|cycle( n[ro]\.?)?$).*", re.IGNORECASE)
_FEWEST_FLAGGED = 12  # rows
_ID = re.compile(r"(?<!ac)(?<!lip)(?<!flu)(?<!sol)(?<!liqu)(?<!o)id$")
_MOST_SUMMARIES, _ROWS_EXAMINED, _FEWEST_CODED = 8, 500, 24


def _summarises(values: Array, column: int) -> bool:
    """Whether the column is the mean or the sum of those before it, up to rounding."""
    whole = values[np.isfinite(values[:, : column + 1]).all(axis=1)]
    if len(whole) < 3:
        return False
    before, own = whole[:, :column], whole[:, column]
    errors = np.abs([own, own / column] - before.mean(axis=1))
    allowed = 0.08 * np.minimum(np.median(before.std(axis=1)), before.mean(axis=1).std())
    return bool(np.quantile(errors, 0.9, axis=1).min() < allowed)


def _is_class(sheet: Sheet, columns: list[int]) -> bool:
    others = columns[-5:-1]
    wholes = sum(roles.is_whole(sheet, j) for j in others)
    return (
        len(others) > 1 and roles.is_categorical(sheet, columns[-1]) and wholes <= len(others) / 2
    )


def side_columns_of_rows(sheet: Sheet, columns: list[int]) -> Iterator[tuple[int, str]]:
    """For a sheet with an observation in each row: each such column, and what it looks like."""
    headerless = not any(sheet.headers[j] for j in columns)
    values = sheet.numbers[:_ROWS_EXAMINED, columns]
    for place in range(max(4 if headerless else 2, len(columns) - _MOST_SUMMARIES), len(columns)):
        unnamed = headerless and not fits_as_a_point(values[:, place::-1])
        if (unnamed or SUMMARY.fullmatch(sheet.key(columns[place]))) and _summarises(values, place):
            yield from (
                (j, "a summary") for j in columns[place : None if headerless else place + 1]
            )
            return
    if headerless and _is_class(sheet, columns) and not fits_as_a_point(values[:, ::-1]):
        yield columns[-1], "a class"
    if len(columns) > 1:
        yield from ((j, "a calendar year") for j in columns if roles.is_year(sheet, j))


def before_the_text(sheet: Sheet, columns: list[int]) -> Iterator[tuple[int, str]]:
    """A few numbers among the columns of text that come before a curve."""
    texts = [j for j in range(columns[-1]) if sheet.words[:, j].all()] if columns else []
    early = [j for j in columns if texts and j < texts[-1]]
    yield from ((j, "details before the curve") for j in early if len(early) <= len(columns) / 4)


def _is_a_flag(values: Array) -> bool:
    """Whether a column has one value, or two."""
    seen = values[~np.isnan(values)]
    return len(seen) >= _FEWEST_FLAGGED and len(pd.unique(seen)) <= 2


def _keeps_time(sheet: Sheet, column: int, fewest: int = _FEWEST_FLAGGED) -> bool:
    """Whether a column is named like a time, and never turns back."""
    steps = np.diff(sheet.numbers[:, column])
    in_order = (steps >= 0).all() or (steps <= 0).all()
    return len(sheet) >= fewest and is_calendar(sheet, column) and bool(in_order)


def _is_laid_out(codes: Array) -> bool:
    """Whether every value comes equally often, in even runs that repeat: a design's index."""
    counts = np.bincount(codes)
    runs = np.diff(np.flatnonzero(np.r_[True, np.diff(codes) != 0, True]))
    turns = codes[:: runs[0]]
    periodic = np.array_equal(turns, np.arange(len(turns)) % len(counts))
    return bool(len(counts) > 1 and counts.min() > 1 and not np.ptp(runs) and periodic)


def codes_in_a_table(sheet: Sheet, columns: list[int]) -> tuple[list[int], list[int]]:
    """Columns of whole numbers that surely name rows or their groups, and those that may."""
    sure, possible = list[int](), list[int]()
    for j in (j for j in columns if len(sheet) >= _FEWEST_CODED and roles.is_whole(sheet, j)):
        codes, steps = sheet.codes(j), np.diff(sheet.numbers[:, j])
        distinct, named = codes.max() == len(sheet) - 1, bool(_ID.search(sheet.key(j)))
        if _is_laid_out(codes) or (distinct and (named or (steps == 1).mean() > 0.5)):
            sure.append(j)
        elif named or names_a_code(sheet.key(j)) or ((steps >= 0).all() and not distinct):
            possible.append(j)
    flags = [j for j in columns if _is_a_flag(sheet.numbers[:, j]) or _keeps_time(sheet, j)]
    possible = sorted({*possible, *flags} - {*sure})
    return (sure, possible) if len(columns) - len(sure) > 1 else ([], sure + possible)


def side_columns_of_columns(sheet: Sheet, columns: list[int]) -> Iterator[tuple[int, str]]:
    """The same where each column is a curve."""
    clocks = (j for j in columns[:2] if len(columns) > 2 and _keeps_time(sheet, j, 0))
    yield from ((j, "a second clock") for j in clocks)
    for pattern, what in ((SUMMARY, "a summary"), (_READOUT, "the instrument's own reading")):
        named = [j for j in columns if pattern.fullmatch(sheet.key(j))]
        yield from ((j, what) for j in named if len(named) <= len(columns) / 4)
