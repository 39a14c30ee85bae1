"""From rows of text cells, out of a text file or a workbook, to a ``Sheet``."""

from array import array
from collections.abc import Iterable, Iterator
from itertools import chain, islice

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from gofcore.base.errors import InputError
from gofcore.data.limits import check_cells
from gofcore.data.numbers import is_word
from gofcore.io.reading.cells import blank_codes, parse_cells
from gofcore.io.reading.header import Row, filled, find_header, is_remark, usual_width
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.pointing import pointed_rows
from gofcore.io.reading.ranges import END, Block, column_letters
from gofcore.io.reading.roles import LABEL_NAMES
from gofcore.io.reading.sections import first_section, without_rules
from gofcore.io.reading.sheet import Sheet
from gofcore.wording.phrases import counted, some_of
from gofcore.wording.reading import ReadDoubt, ReadNote

FIRST_ROWS = 400
_CHUNK_CELLS = 500_000


def _without_blanks(rows: Iterable[Row], log: ReadLog) -> Iterator[Row]:
    blanks = pending = 0
    for line, cells in rows:
        if line <= (log.options.skip_rows or 0):
            continue
        if any(map(str.strip, cells)):
            blanks, pending = blanks + pending, 0
            yield line, cells
        else:
            pending += 1
    if blanks:
        log.notes.append(ReadNote.BLANK_ROWS(blanks=blanks))


def _data_rows(rows: Iterable[Row], width: int, line_word: str, log: ReadLog) -> Iterator[Row]:
    """Rows of the right width. A lone phrase is a remark; a lone label is an empty curve."""
    remarks, trailing = list[str](), list[str]()
    for line, cells in rows:
        longer = len(cells) > width > 2 and log.chosen.get("delimiter") == "space"
        if longer and all(map(str.isalpha, cells[width:])) and not is_word(cells[width - 1]):
            trailing.append(cells[width])
            cells = cells[:width]
        if len(cells) != width or not cells[-1]:
            text = filled(cells)[0].strip()
            setting = text.endswith(":") and len(text) > 2 and len(filled(cells)) <= 2
            if setting or ((" " in text or text.startswith("#")) and is_remark(cells, width)):
                remarks.append(f"{line} ('{text[:30]}')")
                continue
            if len(cells) < width or filled(cells[width:]):
                raise InputError(
                    f"{line_word.capitalize()} {line} has {counted(len(cells), 'cell')} where the "
                    f"others have {width}. The file may be cut short, or a cell may hold the "
                    "delimiter (option delimiter). If the data are only a part of the file, point "
                    "at them with the options cells or where."
                )
        yield line, cells[:width]
    if trailing:
        words = some_of(f"'{word}'" for word in dict.fromkeys(trailing))
        log.warnings.append(
            ReadDoubt.TRAILING_WORDS(count=len(trailing), line_word=line_word, words=words)
        )
    if remarks:
        log.warnings.append(ReadDoubt.LINES_OF_TEXT(line_word=line_word, lines=remarks))


def _collect(rows: Iterable[Row], width: int) -> tuple[pa.Array, "array[int]"]:
    """All cells as one compact array, row after row, and each row's line."""
    lines, chunks, pending = array("q"), [], list[str]()
    for line, cells in rows:
        lines.append(line)
        pending += cells
        if len(pending) >= _CHUNK_CELLS:
            check_cells(len(lines), width)
            chunks.append(pa.array(pending, pa.large_string()))
            pending = []
    chunks.append(pa.array(pending, pa.large_string()))
    cells = pc.replace_substring(pa.concat_arrays(chunks), "\u00a0", " ")
    return pc.utf8_trim_whitespace(cells), lines


def sheet_from_rows(rows: Iterable[Row], log: ReadLog, line_word: str = "line") -> Sheet:
    rows, columns = pointed_rows(iter(rows), log)
    remaining = _without_blanks(rows, log)
    first = list(islice(remaining, FIRST_ROWS))
    if not first:
        raise InputError("The file is empty: it has no rows. Check that it was saved in full.")
    width = usual_width([cells for _, cells in first[1:] or first])
    first = without_rules(first, width, log)
    # Some programs write an empty last cell only now and then; the header may name it.
    longer = max((len(x) for _, x in first if len(x) > width and not filled(x[width:])), default=0)
    first = [(line, x if filled(x[width:]) else x[:width]) for line, x in first]
    if len(first[0][1]) == longer and all(map(is_word, first[0][1][width:])):
        log.notes.append(ReadNote.EMPTY_COLUMNS(columns=filled(first[0][1][width:])))
        first[0] = first[0][0], first[0][1][:width]
    header, start = find_header(first, width, log)
    body: Iterable[Row] = chain(first[start:], remaining)
    if Block.of(log.options.cells).last_row == END - 1:
        body = first_section(body, header or [], width, line_word, log)
    cells, lines = _collect(_data_rows(body, width, line_word, log), width)
    if not lines:
        raise InputError(
            f"The file has a header or title ({line_word} {first[0][0]}) but no data below it. "
            "Check that it was saved in full."
        )
    empty = pc.equal(cells, "").to_numpy(zero_copy_only=False).reshape(-1, width).all(axis=0)
    headers = [cell.strip() for cell in header or [""] * width]
    if len(headers) == width - 1:
        # R leaves out the corner above its row names; but a first name such as Date is the first's.
        from_the_left = (
            headers[0].lower() in (*LABEL_NAMES, "date")
            and not empty[-1]
            and cells[0].as_py() != "1"
        )
        if from_the_left:
            log.warnings.append(ReadDoubt.SHORT_HEADER(count=width - 1, width=width))
        headers.insert(width - 1 if empty[-1] or from_the_left else 0, "")
    if len(headers) < width or filled(headers[width:]):
        raise InputError(
            f"The header has {counted(len(headers), 'cell')}, but {line_word} {lines[0]} has "
            f"{width}. Mend the header, or set the option delimiter or cells."
        )
    numbers, words = (flat.reshape(-1, width) for flat in parse_cells(cells, log))
    used = [j for j in range(width) if headers[j] or not empty[j]]
    kept = slice(used[0], used[-1] + 1)  # margins, and delimiters at the end of each line

    def text(column: int) -> pd.Series:
        return pd.Series(cells.take(np.arange(kept.start + column, len(cells), width)), dtype="str")

    numbers = blank_codes(numbers[:, kept], log)
    sheet = Sheet(headers[kept], numbers, words[:, kept], text, np.array(lines), line_word)
    log.letters = dict(zip(map(column_letters, columns[kept]), sheet.names, strict=False))
    return sheet
