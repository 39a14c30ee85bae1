"""Keeps the part of a file that the options ``cells`` and ``where`` point at."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice, takewhile

import numpy as np

from gofcore.base.errors import InputError
from gofcore.data.numbers import is_number, lone_number
from gofcore.io.reading.header import Row, find_header, usual_width
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.ranges import END, Block, column_letters, column_number
from gofcore.io.reading.sections import without_rules
from gofcore.io.reading.sheet import Sheet, unique_names
from gofcore.wording.phrases import some_of
from gofcore.wording.reading import ReadNote

SHOWN_ROWS, SHOWN_COLUMNS = 400, 200
_NAMING = ("label", "group", "time", "value", "names_from", "keys", "covariates", "values")


def _matcher(wanted: list[str]) -> Callable[[str], bool]:
    """A number matches however it is spelled."""
    numbers = {lone_number(x) for x in wanted if is_number(x)}
    return lambda cell: cell.strip() in wanted or bool(numbers and lone_number(cell) in numbers)


def _place(key: str, names: dict[str, int], width: int) -> int:
    """The file's own number of a column that is given by its name or its letters."""
    if key in names:
        return names[key]
    if (number := column_number(key)) is None or number >= width:
        raise InputError(
            f"The option where names no column of the file: '{key:.40}'. Give a letter up to "
            f"{column_letters(width - 1)}, or one of {some_of(names, 8)}."
        )
    return number


def _nothing_left(log: ReadLog, seen: Sequence[str] = ()) -> InputError:
    if not seen and not log.options.cells:
        return InputError("The file has no rows below its header. Check that it was saved in full.")
    if not seen:
        return InputError(
            f"The cells {log.options.cells} are empty. Check the range and the sheet."
        )
    return InputError(
        f"No row has {_conditions(log)}. The first rows have {some_of(dict.fromkeys(seen), 8)} "
        "there. Correct the option where."
    )


def _conditions(log: ReadLog) -> str:
    return " and ".join(f"{key} = {' or '.join(x)}" for key, x in log.options.where.items())


def _note(log: ReadLog) -> None:
    log.notes += [ReadNote.CELLS(cells=log.options.cells)] if log.options.cells else []
    log.notes += [ReadNote.WHERE(conditions=_conditions(log))] if log.options.where else []


def _cell(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def _header_of(rows: list[Row], log: ReadLog) -> tuple[list[str], int, int]:
    """The columns' names; the header's last line, or 0; and its number of cells."""
    width, aside = usual_width([cells for _, cells in rows[1:] or rows]), ReadLog(log.options)
    rows = without_rules(rows, width, aside)
    header, start = find_header(rows, width, aside)
    names = unique_names([""] * (width - len(header or ())) + (header or []))
    return names, rows[start - 1][0] if header else 0, len(header or ())


def _filtered(
    rows: Iterator[Row], cut: Callable[[list[str]], list[str]], columns: list[int], log: ReadLog
) -> Iterator[Row]:
    """The header stays, unless it heads another type of record."""
    first = list(islice(rows, SHOWN_ROWS))
    shown = [(line, cut(cells)) for line, cells in first if any(map(str.strip, cut(cells)))]
    if not shown:
        raise _nothing_left(log)
    names, top, header_width = _header_of(shown, log)
    places, widest = dict(zip(names, columns, strict=False)), max(len(x) for _, x in first)
    if not places.keys() >= log.options.where.keys():  # a column may lie outside the cells
        whole = _header_of([row for row in first if any(map(str.strip, row[1]))], log)[0]
        places = {name: j for j, name in enumerate(whole)} | places
    tests = {_place(key, places, widest): _matcher(x) for key, x in log.options.where.items()}
    body = (x for x in chain(first, rows) if x[0] > top)
    kept = (x for x in body if all(test(_cell(x[1], j)) for j, test in tests.items()))
    if (one := next(kept, None)) is None:
        seen = {j: [_cell(x, j) or "nothing" for n, x in first if n > top] for j in tests}
        raise _nothing_left(log, min(seen.items(), key=lambda x: any(map(tests[x[0]], x[1])))[1])
    if top and abs(len(cut(one[1])) - header_width) < 2:
        yield from (row for row in first if row[0] <= top)
    yield from chain([one], kept)


def pointed_rows(rows: Iterator[Row], log: ReadLog) -> tuple[Iterator[Row], list[int]]:
    """The rows, cut to the block; and which of the file's columns they hold."""
    first = list(islice(rows, SHOWN_ROWS))
    log.first_rows = [(line, cells[: SHOWN_COLUMNS + 1]) for line, cells in first]
    options, block, rows = log.options, Block.of(log.options.cells), chain(first, rows)
    if options.cells:
        within = takewhile(lambda row: row[0] <= block.last_row, rows)
        rows = (row for row in within if block.has_row(row[0]))
        first = list(islice(rows, SHOWN_ROWS))
        rows = chain(first, rows)
    columns = block.columns_below(max((len(cells) for _, cells in first), default=0))
    is_open = max(each.stop for each in block.columns) == END

    def cut(cells: list[str]) -> list[str]:
        if not options.cells:
            return cells
        if is_open:
            return [cells[j] for j in block.columns_below(len(cells))]
        return [_cell(cells, j) for j in columns]

    if options.cells and not any(x.strip() for _, cells in first for x in cut(cells)):
        raise _nothing_left(log)
    _note(log)
    rows = _filtered(rows, cut, columns, log) if options.where and first else rows
    return ((line, cut(cells)) for line, cells in rows) if options.cells else rows, columns


def pointed_sheet(sheet: Sheet, log: ReadLog) -> Sheet:
    """The same for a matrix or a data frame, whose names lie outside the numbered rows."""
    every, block = range(len(sheet.names)), Block.of(log.options.cells)
    kept = np.zeros(len(sheet), bool)
    for each in block.rows:
        kept[each.start - 1 : each.stop - 1] = True
    columns = block.columns_below(len(every))
    if not columns or not kept.any():
        raise _nothing_left(log)
    for key, wanted in (log.options.where or {}).items():
        texts = sheet.text(_place(key, dict(zip(sheet.names, every, strict=True)), len(every)))
        kept &= texts.isin([*filter(_matcher(wanted), texts.unique())]).to_numpy()
        if not kept.any():
            raise _nothing_left(log, [x or "nothing" for x in texts.head(SHOWN_ROWS)])
    if log.options.cells or log.options.where:
        _note(log)
        rows = np.flatnonzero(kept)
        sheet = sheet.gathered(
            [sheet.headers[j] for j in columns], rows[:, None], np.array(columns)
        )
    log.letters = dict(zip(map(column_letters, columns), sheet.names, strict=True))
    return sheet


def name_lettered_columns(sheet: Sheet, log: ReadLog) -> None:
    """In the options, puts a column's name in place of its letters."""

    def named(given: str) -> str:
        return given if given in sheet.names else log.letters.get(given, given)

    given = {name: x for name in _NAMING if (x := getattr(log.options, name))}
    if log.options.stems or log.options.names_from:  # the variables are no columns yet
        given.pop("value", None)
    changes = {x: named(y) if isinstance(y, str) else [*map(named, y)] for x, y in given.items()}
    log.options = replace(log.options, **changes)  # type: ignore[arg-type]
