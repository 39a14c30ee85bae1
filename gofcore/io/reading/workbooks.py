"""Excel and OpenDocument workbooks."""

import datetime
import io
import re
from dataclasses import replace
from typing import Any

import pandas as pd

from gofcore.base.errors import InputError
from gofcore.data.limits import check_size
from gofcore.data.numbers import is_number
from gofcore.io.reading.compression import opening
from gofcore.io.reading.dates import duration_text
from gofcore.io.reading.matrices import pick_sheet, sheet_from_frame
from gofcore.io.reading.objects import matching, stacked_frame
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.rows import FIRST_ROWS, sheet_from_rows
from gofcore.io.reading.sheet import Sheet

Day = datetime.datetime


def _day_zero(rows: list[list[Any]]) -> Day | None:
    """The day from which durations count, if the sheet has some that came as dates.

    Excel stores both as days since 1900 or 1904. Real dates go on beyond the first weeks.
    """
    timed = [x for row in rows for x in row if isinstance(x, datetime.date | datetime.time)]
    days = {x.isoformat()[:10] for x in timed if isinstance(x, datetime.date)}
    first, has_hours = min(days, default=""), any(isinstance(x, datetime.time) for x in timed)
    for zero, year in ((Day(1899, 12, 31), 1900), (Day(1904, 1, 1), 1904 * has_hours)):
        if f"{year}-01" < first < f"{year}-03":
            return None if any(f"{year}-03" < x < f"{year + 2}" for x in days) else zero
    return None


def _cell_text(cell: object, decimal: str, zero: Day | None) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0").replace(".", decimal)
    if zero and isinstance(cell, datetime.date) and cell.year < 1905:
        cell = Day.fromisoformat(cell.isoformat()) - zero
    if isinstance(cell, datetime.timedelta):
        return duration_text(cell.total_seconds())
    return cell.isoformat() if isinstance(cell, datetime.date | datetime.time) else str(cell)


def _numbers_in(sheet: Any) -> float:
    """About how many cells hold numbers; a sheet of contents or notes has few."""
    rows = sheet.to_python(nrows=FIRST_ROWS)
    count = sum(isinstance(cell, int | float) or is_number(str(cell)) for x in rows for cell in x)
    return float(count * sheet.height / len(rows))


def _read_rows(rows: list[list[Any]], log: ReadLog) -> Sheet:
    # True numbers are spelled like any that were typed as text, so that both read alike.
    typed = [cell for row in rows[:50] for cell in row if isinstance(cell, str)]
    commas = any(re.fullmatch(r"-?\d+,(\d{1,2}|\d{4,})", cell) for cell in typed)
    decimal, zero = log.options.decimal or ("," if commas else "."), _day_zero(rows)
    spelled = ([_cell_text(cell, decimal, zero) for cell in row] for row in rows)
    if decimal == ",":
        log.options = replace(log.options, decimal=decimal)
    return sheet_from_rows(enumerate(spelled, 1), log, "row")


def _as_frame(sheet: Sheet) -> pd.DataFrame:
    columns = (x if sheet.numeric[j] else sheet.text(j) for j, x in enumerate(sheet.numbers.T))
    return pd.DataFrame(dict(zip(sheet.names, columns, strict=True)))


def read_workbook(content: bytes, log: ReadLog) -> tuple[Sheet, str | None]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    def rows_of(name: str) -> list[list[Any]]:
        with opening("Excel", content):
            return book.get_sheet_by_name(name).to_python(skip_empty_area=False)

    with opening("Excel", content):
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = map(book.get_sheet_by_name, book.sheet_names)
        areas = {sheet.name: sheet.height * sheet.width for sheet in sheets}
        names = [name for name, area in areas.items() if area]
        if not names:
            raise InputError("Every sheet of the workbook is empty. Check that it was saved.")
        shown = {x.name for x in book.sheets_metadata if x.visible == SheetVisibleEnum.Visible}
        sizes = {x: _numbers_in(book.get_sheet_by_name(x)) for x in names if len(names) > 1}
        usual = max(names, key=lambda name: (name in shown, sizes.get(name), areas[name]))
    log.objects = {name: f"a sheet of {areas[name]:,} cells" for name in names if len(names) > 1}
    if not log.options.stack:
        return _read_rows(rows_of(pick_sheet(names, usual, log)), log), None
    chosen, asked = matching(names, log.options.stack), log.options
    check_size(sum(areas[name] for name in chosen), 1)
    frames = {name: _as_frame(_read_rows(rows_of(name), log)) for name in chosen}
    log.options = replace(asked, decimal=None)
    frame, layout = stacked_frame(frames, {}, log)
    return sheet_from_frame(frame, log), layout
