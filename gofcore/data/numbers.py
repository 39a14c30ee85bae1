"""The one parser of numbers written as text, with either decimal mark and thousands separators."""

import re
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.wording.reading import ReadDoubt

ERROR_CELLS = ("#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!", "ovrflw", "overflow")
MISSING_IN_ANY_COLUMN = frozenset(
    ("", "na", "n/a", "n.a.", "<na>", "#n/a", "#na", "nan", "-nan", "nat", "null", "?", ".", "\\n")
).union(ERROR_CELLS)
# Among words these are levels, as in "none, low, high" or "+, -".
MISSING_AMONG_NUMBERS = MISSING_IN_ANY_COLUMN.union(
    ("none", "nil", "missing", "..", "...", ":", "–", "—"),
    (sign * count for sign in "-*" for count in range(1, 12)),
)
_SPACERS = "[ '’\u00a0\u202f\u2009]"
_FLAGS = "*#†‡ "


def _pattern(decimal: str, thousands: str) -> str:
    whole = rf"(\d+|[1-9]\d{{0,2}}({thousands}\d{{3}})+|[1-9]\d{{0,2}}({_SPACERS}\d{{3}})+)"
    return rf"^[-+−]?(({whole}({decimal}\d*)?|{decimal}\d+)([eE][-+−]?\d+)?|[iI]nf(inity)?)$"


_PATTERNS = {".": _pattern(r"\.", ","), ",": _pattern(",", r"\.")}
ANY_NUMBER = "|".join(_PATTERNS.values())
_ANY_NUMBER = re.compile(ANY_NUMBER, re.ASCII)


# What is taken off a number, and what it leaves: 12.5% is 12.5, and an accountant's (0.3) is -0.3.
DRESSES = {r"^([^%]*\d) ?%$": r"\1", r"^\((\d*[.,][\d.,]+)\)$": r"-\1"}


def _bare(cell: str) -> str:
    text = cell.strip().rstrip(_FLAGS)
    if text.endswith(("%", ")")):
        for pattern, plain in DRESSES.items():
            text = re.sub(pattern, plain, text)
    return text


def is_number(cell: str) -> bool:
    """Whether the cell is a number under either decimal mark, perhaps with a flag such as *."""
    return _ANY_NUMBER.match(_bare(cell)) is not None


def is_word(cell: str) -> bool:
    """Whether the cell is neither a number nor a mark of a missing one."""
    return cell.strip().lower() not in MISSING_AMONG_NUMBERS and not is_number(cell)


def _replacements(decimal: str) -> dict[str, str]:
    """The patterns to replace, in order, to spell a number as Python does."""
    thousands = "," if decimal == "." else r"\."
    return {f"{thousands}|{_SPACERS}": "", "−": "-", ",": "."}


def lone_number(cell: str) -> float:
    """One cell as a number, or NaN. With no others to go by, a lone mark is the decimal one."""
    if not is_number(cell):
        return np.nan
    text = _bare(cell)
    point, comma = (re.match(_PATTERNS[mark], text) for mark in ".,")
    decimal = "," if comma and not (point and "." in text) else "."
    for pattern, plain in _replacements(decimal).items():
        text = re.sub(pattern, plain, text)
    return float(text)


class NumberCells:
    """Many trimmed cells, as a pyarrow array, that share one decimal mark."""

    def __init__(self, cells: Any) -> None:
        import pyarrow.compute as pc  # slow to import

        self.cells = cells
        self.fits = {
            mark: pc.match_substring_regex(cells, pattern).to_numpy(zero_copy_only=False)
            for mark, pattern in _PATTERNS.items()
        }

    def decimal_mark(self) -> str | None:
        """The mark that more cells need, or None if every number fits both."""
        votes = {a: int((self.fits[a] & ~self.fits[b]).sum()) for a, b in (".,", ",.")}
        return max(votes, key=votes.__getitem__) if any(votes.values()) else None

    def ambiguity(self, mark: str) -> str:
        """A sentence on the first number that holds this mark; empty if none does."""
        import pyarrow.compute as pc

        marked = pc.match_substring(self.cells, mark).to_numpy(zero_copy_only=False)
        marked = marked & self.fits[mark]
        if not marked.any():
            return ""
        return ReadDoubt.AMBIGUOUS_MARK(cell=self.cells[int(marked.argmax())], mark=mark)

    def values(self, decimal: str) -> Array:
        """Each cell's number, or NaN."""
        import pyarrow.compute as pc

        spelled = self.cells.filter(self.fits[decimal])
        replacements = _replacements(decimal)
        if pc.any(pc.match_substring_regex(spelled, "|".join(replacements))).as_py():
            for pattern, plain in replacements.items():
                spelled = pc.replace_substring_regex(spelled, pattern, plain)
        numbers = np.full(len(self.cells), np.nan)
        numbers[self.fits[decimal]] = pc.cast(spelled, "float64").to_numpy()
        return numbers
