"""Turns cells of text into numbers, whichever way they are spelled."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.io.reading.options import ReadLog

MISSING_MARKS = frozenset(
    [
        "",
        "na",
        "n/a",
        "n.a.",
        "<na>",
        "#n/a",
        "#na",
        "nan",
        "-nan",
        "null",
        "none",
        "nil",
        "missing",
    ]
) | {"?", ".", "-", "--", "---", "–", "—", "\\n"}

_SPACERS = "[ '’\u00a0\u202f\u2009]"


def _pattern(decimal: str, thousands: str) -> str:
    whole = rf"(\d+|[1-9]\d{{0,2}}({thousands}\d{{3}})+|[1-9]\d{{0,2}}({_SPACERS}\d{{3}})+)"
    return rf"^[-+−]?(({whole}({decimal}\d*)?|{decimal}\d+)([eE][-+−]?\d+)?|[iI]nf(inity)?)$"


_STYLES = {".": _pattern(r"\.", ","), ",": _pattern(",", r"\.")}
_ANY_STYLE = re.compile("|".join(_STYLES.values()), re.ASCII)


def is_number(cell: str) -> bool:
    return _ANY_STYLE.match(cell.strip()) is not None


def is_word(cell: str) -> bool:
    return cell.strip().lower() not in MISSING_MARKS and not is_number(cell)


def lenient_number(cell: str) -> float:
    """One header cell as a number, or NaN. Headers need not be spelled like the values."""
    text = re.sub(_SPACERS, "", cell).replace("−", "-")
    if not is_number(cell):
        return np.nan
    if re.match(_STYLES[","], text) and not ("." in text and re.match(_STYLES["."], text)):
        return float(text.replace(".", "").replace(",", "."))
    return float(text.replace(",", ""))


def _mask(flags: pa.Array) -> Array:
    return flags.to_numpy(zero_copy_only=False)


def _decimal_mark(cells: pa.Array, fits: dict[str, Array], log: ReadLog) -> str:
    votes = {mark: int((fits[mark] & ~fits[other]).sum()) for mark, other in (".,", ",.")}
    if any(votes.values()):
        return max(votes, key=votes.__getitem__)
    semicolons = log.chosen.get("delimiter") == "semicolon"
    for mark in ",.":
        doubtful = fits[mark] & _mask(pc.match_substring(cells, mark))
        if doubtful.any() and (mark == "," or semicolons):
            doubt = (
                f"In numbers such as {cells[int(doubtful.argmax())]}, '{mark}' could be the "
                "decimal mark or separate thousands."
            )
            if not semicolons:
                raise InputError(
                    f"{doubt} Say which mark is the decimal one with the option decimal."
                )
            log.warnings.append(f"{doubt} It was read as the decimal mark (option decimal).")
            return mark
    return "."


def _as_numbers(marks: Sequence[str | float]) -> list[float]:
    return [lenient_number(mark) if isinstance(mark, str) else float(mark) for mark in marks]


def blank_codes(numbers: Array, log: ReadLog) -> Array:
    """The numbers, with those that the user named as missing turned into NaN."""
    codes = _as_numbers(log.options.missing)
    return np.where(np.isin(numbers, codes), np.nan, numbers) if codes else numbers


def parse_cells(cells: pa.Array, log: ReadLog) -> tuple[Array, Array]:
    """Each trimmed cell's number or NaN, and whether it is a word."""
    fits = {mark: _mask(pc.match_substring_regex(cells, style)) for mark, style in _STYLES.items()}
    decimal = log.options.decimal or _decimal_mark(cells, fits, log)
    log.chosen["decimal"] = decimal
    numeric = fits[decimal]
    spelled = cells.filter(numeric)
    thousands = "," if decimal == "." else r"\."
    if pc.any(pc.match_substring_regex(spelled, f"{thousands}|{_SPACERS}|−")).as_py():
        spelled = pc.replace_substring_regex(spelled, f"{thousands}|{_SPACERS}", "")
        spelled = pc.replace_substring(spelled, "−", "-")
    if decimal == ",":
        spelled = pc.replace_substring(spelled, ",", ".")
    numbers = np.full(len(cells), np.nan)
    numbers[numeric] = pc.cast(spelled, pa.float64()).to_numpy()
    marks = MISSING_MARKS | {str(mark).strip().lower() for mark in log.options.missing}
    words = ~numeric
    words[words] = ~_mask(pc.is_in(pc.utf8_lower(cells.filter(words)), pa.array(sorted(marks))))
    return numbers, words
