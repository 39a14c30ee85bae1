"""Parses a file's cells by the reading options, and logs each doubt."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.data.numbers import (
    ANY_NUMBER,
    DRESSES,
    ERROR_CELLS,
    MISSING_AMONG_NUMBERS,
    NumberCells,
    lone_number,
)
from gofcore.io.reading.options import ReadLog
from gofcore.wording.reading import ReadDoubt, ReadNote

_SIGN_FLAG = r"\s?[*#†‡]{1,3}$"


def _mask(flags: pa.Array) -> Array:
    return flags.to_numpy(zero_copy_only=False)


def _decimal_mark(cells: NumberCells, log: ReadLog) -> str:
    if needed := cells.decimal_mark():
        return needed
    semicolons = log.chosen.get("delimiter") == "semicolon"
    for mark in ",." if semicolons else ",":
        if doubt := cells.ambiguity(mark):
            if not semicolons:
                raise InputError(
                    f"{doubt} Say which mark is the decimal one with the option decimal."
                )
            log.warnings.append(ReadDoubt.DECIMAL_MARK(doubt=doubt))
            return mark
    return "."


def named_marks(log: ReadLog) -> set[str]:
    """The marks of a missing value that the user named, in lower case."""
    return {str(mark).strip().lower() for mark in log.options.missing}


def blank_codes(numbers: Array, log: ReadLog) -> Array:
    """The numbers, with those that the user named as missing turned into NaN."""
    codes = [lone_number(x) if isinstance(x, str) else float(x) for x in log.options.missing]
    return np.where(np.isin(numbers, codes), np.nan, numbers) if codes else numbers


def _undressed(cells: pa.Array, words: Array, log: ReadLog) -> pa.Array | None:
    """The cells without flags, per cent signs or brackets round a number; None if none has any."""
    wordy = cells.filter(words)
    for pattern, plain in {_SIGN_FLAG: "", **DRESSES}.items():
        bare = pc.replace_substring_regex(wordy, pattern, plain)
        number = pc.match_substring_regex(bare, ANY_NUMBER)
        dressed = _mask(pc.and_(number, pc.not_equal(bare, wordy)))
        if not dressed.any():
            continue
        count, first = int(dressed.sum()), int(dressed.argmax())
        if pattern == _SIGN_FLAG:
            log.warnings.append(flag_warning(count, str(wordy[first])))
        else:
            log.notes.append(ReadNote.WORDS_IGNORED(cell=wordy[first], number=bare[first]))
        return pc.replace_with_mask(cells, pa.array(words), pc.if_else(dressed, bare, wordy))
    return None


def flag_warning(count: int, example: str) -> str:
    return ReadNote.FLAGS_REMOVED(count=count, example=example)


def parse_cells(cells: pa.Array, log: ReadLog) -> tuple[Array, Array]:
    """Each trimmed cell's number or NaN, and whether it is a word."""
    spelled = NumberCells(cells)
    decimal = log.chosen["decimal"] = log.options.decimal or _decimal_mark(spelled, log)
    numbers, words = spelled.values(decimal), ~spelled.fits[decimal]
    marks = MISSING_AMONG_NUMBERS | named_marks(log)
    others = pc.utf8_lower(cells.filter(words))
    words[words] = ~_mask(pc.is_in(others, pa.array(sorted(marks))))
    if words.any() and (bare := _undressed(cells, words, log)) is not None:
        return parse_cells(bare, log)
    if errors := others.filter(pc.is_in(others, pa.array(ERROR_CELLS))):
        example = str(errors[0]).upper()
        log.warnings.append(ReadDoubt.ERROR_CELLS(count=len(errors), example=example))
    return numbers, words
