"""Excel and OpenDocument workbooks."""

import datetime
import io
import re
from dataclasses import replace
from typing import Any

from gofcore.base.errors import InputError
from gofcore.data.numbers import is_number
from gofcore.io.reading.compression import opening
from gofcore.io.reading.matrices import pick_sheet
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.preview import FIRST_LINES
from gofcore.io.reading.rows import FIRST_ROWS, sheet_from_rows
from gofcore.io.reading.sheet import Sheet

_DAY_ZERO = datetime.datetime(1899, 12, 31)


def _cell_text(cell: object, decimal: str) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0").replace(".", decimal)
    if (
        isinstance(cell, datetime.date) and cell.isoformat() < "1900-03"
    ):  # hours beyond the first day
        cell = datetime.datetime.fromisoformat(cell.isoformat()) - _DAY_ZERO
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return cell.isoformat() if isinstance(cell, datetime.date | datetime.time) else str(cell)


def _numbers_in(sheet: Any) -> float:
    """About how many cells hold numbers; a sheet of contents or notes has few."""
    rows = sheet.to_python(nrows=FIRST_ROWS)
    count = sum(isinstance(cell, int | float) or is_number(str(cell)) for x in rows for cell in x)
    return float(count * sheet.height / len(rows))


def read_workbook(content: bytes, log: ReadLog) -> Sheet:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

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
        chosen = book.get_sheet_by_name(pick_sheet(names, usual, log))
        rows = chosen.to_python(skip_empty_area=False)
    log.first_lines = [
        "\t".join(_cell_text(cell, ".") for cell in row[:20]) for row in rows[:FIRST_LINES]
    ]
    # True numbers are spelled like any that were typed as text, so that both read alike.
    typed = [cell for row in rows[:50] for cell in row if isinstance(cell, str)]
    commas = any(re.fullmatch(r"-?\d+,(\d{1,2}|\d{4,})", cell) for cell in typed)
    decimal = log.options.decimal or ("," if commas else ".")
    spelled = ((n, [_cell_text(cell, decimal) for cell in row]) for n, row in enumerate(rows, 1))
    if decimal == ",":
        log.options = replace(log.options, decimal=decimal)
    return sheet_from_rows(spelled, log, "row")
