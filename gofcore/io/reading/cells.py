"""Turns cells of text into numbers, whichever way they are spelled."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.base.wording import counted
from gofcore.io.reading.options import ReadLog

_ERROR_CELLS = ("#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!", "ovrflw", "overflow")
MISSING_MARKS = frozenset(
    (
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
    )
).union(
    ("?", ".", "..", "...", ":", "–", "—", "\\n", *_ERROR_CELLS),
    (sign * count for sign in "-*" for count in range(1, 12)),
)
_SIGN_FLAG = r"\s?[*#†‡]{1,3}$"
_SPACERS = "[ '’\u00a0\u202f\u2009]"


def _pattern(decimal: str, thousands: str) -> str:
    whole = rf"(\d+|[1-9]\d{{0,2}}({thousands}\d{{3}})+|[1-9]\d{{0,2}}({_SPACERS}\d{{3}})+)"
    return rf"^[-+−]?(({whole}({decimal}\d*)?|{decimal}\d+)([eE][-+−]?\d+)?|[iI]nf(inity)?)$"


_STYLES = {".": _pattern(r"\.", ","), ",": _pattern(",", r"\.")}
_ANY_STYLE = re.compile("|".join(_STYLES.values()), re.ASCII)


def is_number(cell: str) -> bool:
    return _ANY_STYLE.match(cell.strip().rstrip("*#†‡ ")) is not None


def is_word(cell: str) -> bool:
    return cell.strip().lower() not in MISSING_MARKS and not is_number(cell)


def lenient_number(cell: str) -> float:
    """One header cell as a number, or NaN. Headers need not be spelled like the values."""
    text = re.sub(_SPACERS, "", cell).strip().rstrip("*#†‡").replace("−", "-")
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


def _without_flags(cells: pa.Array, words: Array, log: ReadLog) -> pa.Array | None:
    """The cells without the signs that mark a number as estimated, if any number has one."""
    wordy = cells.filter(words)
    bare = pc.replace_substring_regex(wordy, _SIGN_FLAG, "")
    flagged = pc.match_substring_regex(bare, "|".join(_STYLES.values()))
    flagged = _mask(pc.and_(flagged, pc.not_equal(bare, wordy)))
    if not flagged.any():
        return None
    log.warnings.append(flag_warning(int(flagged.sum()), str(wordy[int(flagged.argmax())])))
    return pc.replace_with_mask(cells, pa.array(words), pc.if_else(flagged, bare, wordy))


def flag_warning(count: int, example: str) -> str:
    return f"Flags were taken off {counted(count, 'number')}, such as '{example}'."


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
    others = pc.utf8_lower(cells.filter(words))
    words[words] = ~_mask(pc.is_in(others, pa.array(sorted(marks))))
    if words.any() and (bare := _without_flags(cells, words, log)) is not None:
        return parse_cells(bare, log)
    if errors := others.filter(pc.is_in(others, pa.array(_ERROR_CELLS))):
        example = str(errors[0]).upper()
        log.warnings.append(f"Read as missing: {counted(len(errors), 'error')}, such as {example}.")
    return numbers, words
