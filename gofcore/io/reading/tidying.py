"""Takes out of a sheet what is not data: summary rows, flags and repeated rows."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from gofcore.base.arrays import Array
from gofcore.data.numbers import lone_number
from gofcore.io.reading.cells import flag_warning
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.sheet import Sheet
from gofcore.io.reading.times import holds_dates
from gofcore.wording.phrases import counted, some_of
from gofcore.wording.reading import ReadDoubt, ReadNote

SUMMARY = re.compile(
    r"(grand |overall )?(totals?|sum|mean|average|avg|median|sd|std|st\.? ?dev|sem|min|max)[:.]?",
    re.I,
)
_LETTER_FLAG = r"^(-?\d+(?:[.,]\d+)?) ?(?:[bcdepuAEPST]{1,2}|\([a-zA-Z]\))$"
_MOST_SUMMARY_ROWS, _LEADING_COLUMNS = 6, 3
_SUMMER_TIME_ENDS = (3, 4, 9, 10, 11)  # months, south and north


def without_summary_rows(sheet: Sheet, log: ReadLog) -> Sheet:
    """Rows such as Total at the end, or at the very start. A word that recurs is a category."""
    for j in range(min(_LEADING_COLUMNS, len(sheet.names))):
        if not sheet.words[[0, -1], j].any():
            continue
        texts = sheet.text(j)
        named = texts.str.fullmatch(SUMMARY.pattern, case=False).to_numpy(bool)
        ends = np.logical_and.accumulate(named[::-1])[::-1] | (named & (np.arange(len(sheet)) == 0))
        few = 0 < named.sum() <= min(_MOST_SUMMARY_ROWS, len(sheet) / 2)
        if few and (ends == named).all() and texts[named].is_unique:
            listed = some_of(f"'{text}'" for text in texts[named])
            log.warnings.append(ReadDoubt.SUMMARY_ROWS(rows=listed))
            return sheet.take(np.flatnonzero(~named))
    return sheet


def without_letter_flags(sheet: Sheet, log: ReadLog) -> Sheet:
    """As in "12.3 p" for provisional. A first column of 1, 2, 2b holds labels instead."""
    numbers, words, examples = None, sheet.words, []
    for j in np.flatnonzero(sheet.numeric & sheet.words.any(axis=0)).tolist():
        texts = sheet.text(j)[sheet.words[:, j]]
        bare = texts.str.extract(_LETTER_FLAG)[0]
        if j and bare.notna().all():
            if numbers is None:
                numbers, words = sheet.numbers.copy(), words.copy()
            numbers[words[:, j], j], words[:, j] = bare.map(lone_number), False
            examples += texts.tolist()
    if numbers is None:
        return sheet
    log.warnings.append(flag_warning(len(examples), examples[0]))
    return replace(sheet, numbers=numbers, words=words)


def with_bracketed_negatives(sheet: Sheet, log: ReadLog) -> Sheet:
    """(120) is -120 among plain numbers. Elsewhere it may be a label, or a column's number."""
    for j in np.flatnonzero(
        (~np.isnan(sheet.numbers)).any(axis=0) & sheet.words.any(axis=0)
    ).tolist():
        inside = sheet.text(j).str.extract(r"^\((\d+)\)$")[0].astype(float).to_numpy()
        if not np.isnan(inside[sheet.words[:, j]]).any():
            log.notes.append(ReadNote.BRACKETS())
            sheet = sheet.with_numbers(j, np.where(sheet.words[:, j], -inside, sheet.numbers[:, j]))
    return sheet


def without_undated_rows(sheet: Sheet, log: ReadLog | None = None) -> Sheet:
    """Loggers list their settings first, in rows that have no time stamp."""
    for j in np.flatnonzero(~sheet.numeric[:_LEADING_COLUMNS] & ~sheet.words[0, :_LEADING_COLUMNS]):
        first = int(sheet.words[:, j].argmax())
        rest = sheet.take(np.arange(first, len(sheet)))
        if first < len(sheet) / 5 and rest.words[:, j].all() and holds_dates(rest, int(j)):
            if log is not None:
                lines = f"{sheet.line_word} {some_of(sheet.lines[:first])}"
                log.warnings.append(ReadDoubt.UNDATED_ROWS(column=sheet.names[j], lines=lines))
            return rest
    return sheet


def without_dose_rows(sheet: Sheet, log: ReadLog | None = None) -> Sheet:
    """In NONMEM's layout, a row whose EVID or MDV is not 0 records no observation."""
    keys = [sheet.key(j) for j in range(len(sheet.names))]
    flags = [j for j, key in enumerate(keys) if key in ("evid", "mdv") and "dv" in keys]
    events = (sheet.numbers[:, flags] > 0).any(axis=1)
    if not events.any() or events.all():
        return sheet
    if log is not None:
        rows, names = counted(int(events.sum()), "row"), some_of(sheet.names[j] for j in flags)
        log.warnings.append(ReadDoubt.EVENT_ROWS(names=names, rows=rows))
    return sheet.take(np.flatnonzero(~events))


def without_the_repeated_hour(stamps: Array, curve: Array, log: ReadLog) -> Array:
    """A mask without the second pass through a night hour, as when summer time ends."""
    frame = pd.DataFrame({"curve": curve, "stamp": stamps})
    again = frame.duplicated().to_numpy()
    hours = pd.DatetimeIndex(np.unique(stamps[again].astype("M8[h]")).astype("M8[s]"))
    at_night = (hours.hour <= 3) & (hours.day_of_week >= 4) & hours.month.isin(_SUMMER_TIME_ENDS)
    hourly = len(np.unique(stamps.astype("M8[h]").astype(np.int64) % 24)) > 12
    if not (len(hours) and hourly and at_night.all() and hours.year.is_unique):
        return np.ones(len(stamps), bool)
    log.warnings.append(ReadDoubt.REPEATED_HOUR(dates=hours.date, count=int(again.sum())))
    return ~again


def without_repeated_rows(sheet: Sheet, log: ReadLog | None = None) -> Sheet:
    codes = pd.DataFrame({j: sheet.codes(j) for j in range(len(sheet.names))})
    repeated = codes.duplicated().to_numpy()
    if log is not None and repeated.any():
        log.notes.append(
            ReadNote.REPEATED_ROWS(
                count=int(repeated.sum()), line_word=sheet.line_word, lines=sheet.lines[repeated]
            )
        )
    return sheet.take(np.flatnonzero(~repeated)) if repeated.any() else sheet
