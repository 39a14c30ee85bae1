"""The file as a grid, and the reading options that marked cells stand for."""

from collections.abc import Collection, Sequence
from typing import Any

import pandas as pd

from gofcore.base.errors import InputError
from gofcore.data.numbers import is_word
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.pointing import SHOWN_COLUMNS, SHOWN_ROWS
from gofcore.io.reading.ranges import END, Block, area_text, column_letters, column_number

Cell = tuple[int, str]  # a row's place in the grid, and a column's letters
MARKS = {
    "values": "The values",
    "header": "The header",
    "labels": "The labels",
    "grid": "The grid",
    "where": "Keep only rows like this",
}
POINTING = ("cells", "where", "stack", "repeat", "names_from", "stems")
_SPELLING = ("sheet", "encoding", "delimiter", "decimal", "missing", "day_first")
_LONGEST_CELL = 60


def grid_of(log: ReadLog) -> pd.DataFrame:
    """The first cells as they stand in the file, under a spreadsheet's letters and line numbers."""
    rows = ([x[:_LONGEST_CELL] for x in cells[:SHOWN_COLUMNS]] for _, cells in log.first_rows)
    grid = pd.DataFrame(rows, [line for line, _ in log.first_rows]).fillna("")
    return grid.set_axis([*map(column_letters, grid.columns)], axis=1)


def is_cut_short(log: ReadLog) -> tuple[bool, bool]:
    """Whether the file may have more rows than the grid shows; and whether it has more columns."""
    widest = max((len(cells) for _, cells in log.first_rows), default=0)
    return len(log.first_rows) >= SHOWN_ROWS, widest > SHOWN_COLUMNS


def _area(log: ReadLog, cells: Collection[Cell]) -> tuple[range, range]:
    """The lines and the columns. At the edge of a grid that is cut short, they go on to the end."""
    known = [(row, column_number(x)) for row, x in cells if 0 <= row < len(log.first_rows)]
    if not known or any(column is None for _, column in known):
        raise InputError("Select some cells first: drag over them, or click one and Shift-click.")
    (rows, columns), (longer, wider) = zip(*known, strict=True), is_cut_short(log)
    top, bottom = (log.first_rows[row][0] for row in (min(rows), max(rows)))
    goes_down = longer and top < bottom == log.first_rows[-1][0]
    goes_on = wider and min(columns) < max(columns) == SHOWN_COLUMNS - 1
    return (
        range(top, END if goes_down else bottom + 1),
        range(min(columns), END if goes_on else max(columns) + 1),
    )


def _texts(log: ReadLog, lines: range, columns: range) -> list[str]:
    rows = (cells for line, cells in log.first_rows if line in lines)
    return [cell.strip() for cells in rows for cell in cells[columns.start : columns.stop]]


def _with_area(options: dict[str, Any], lines: range, columns: range) -> dict[str, Any]:
    """With a row or a column joined to the block of values, which must be marked first."""
    if not options.get("cells"):
        raise InputError("Mark the values first, and then their header, labels or grid.")
    block = Block.of(options["cells"])
    own = (lines, block.columns[0]) if len(lines) == 1 else (block.rows[0], columns)
    if len(lines) == 1 and lines[0] > block.rows[0][0]:
        raise InputError("A header must lie above the values. Select a row there.")
    values, *beside = zip(block.rows, block.columns, strict=True)
    beside = [each for each in beside if len(lines) > 1 or len(each[0]) > 1]  # one header only
    areas = dict.fromkeys(area_text(*each) for each in (values, *beside, own))
    return options | {"cells": ",".join(areas)}


def with_mark(
    options: dict[str, Any], log: ReadLog, mark: str, cells: Collection[Cell]
) -> dict[str, Any]:
    """The reading options under which these cells are what the mark says."""
    lines, columns = _area(log, cells)
    if mark == "values":
        has_names = any(map(is_word, _texts(log, lines[:1], columns)[1:]))
        kept = {name: x for name, x in options.items() if name in (*_SPELLING, "where", "repeat")}
        kept["cells"] = area_text(lines, columns)
        if has_names:  # the user took the header along, and so perhaps the ids and the times
            return kept
        only_numbers = not any(map(is_word, _texts(log, lines[:1], columns)))
        return (
            kept
            | {"header": False}
            | ({"time": "", "label": "", "group": ""} if only_numbers else {})
        )
    if min(len(lines), len(columns)) > 1 or (mark == "where" and len(columns) > 1):
        raise InputError(
            f"For that, select cells of one {'' if mark == 'where' else 'row or '}column."
        )
    letters = column_letters(columns[0])
    if mark == "where":
        wanted = list(dict.fromkeys(_texts(log, lines, columns)))
        earlier = log.options.where or {}
        return options | {"where": earlier | {letters: wanted}}
    if len(lines) == 1 and (len(columns) > 1 or mark == "header"):
        layout = {"labels": {"layout": "columns"}, "grid": {"layout": "rows"}}.get(mark, {})
        return _with_area(options, lines, columns) | {"header": True} | layout
    if mark == "header":
        raise InputError("A header is a row. For a column, choose “The labels” or “The grid”.")
    joined = _with_area(options, range(1, END), columns)
    return joined | (
        {"label": letters} if mark == "labels" else {"time": letters, "layout": "columns"}
    )


def with_objects(
    options: dict[str, Any], log: ReadLog, paths: Sequence[str], stack: bool
) -> dict[str, Any]:
    """The reading options for one object, or for a stack of them."""
    if not paths or (len(paths) > 1 and not stack):
        raise InputError("Tick one object to read, or a list or several objects to stack.")
    kept = {name: x for name, x in options.items() if name in _SPELLING and name != "sheet"}
    return kept | ({"stack": list(paths)} if stack else {"sheet": paths[0]})
