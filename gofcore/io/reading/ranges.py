"""Ranges as a spreadsheet writes them, and conditions on rows. Neither is ever evaluated."""

import re
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

from gofcore.base.errors import InputError

END = sys.maxsize
_AREA = re.compile(r"([A-Z]{0,3})([0-9]{0,9})(?:(:)([A-Z]{0,3})([0-9]{0,9}))?")


def column_letters(number: int) -> str:
    """A for 0, and AA for 26."""
    return (column_letters(number // 26 - 1) if number > 25 else "") + chr(65 + number % 26)


def columns_up_to(letters: bytes) -> int:
    """1 for A, and 27 for AA."""
    return sum((code - 64) * 26**place for place, code in enumerate(letters[::-1]))


def column_number(letters: str) -> int | None:
    """From 0; None unless these are a column's letters."""
    if not re.fullmatch("[A-Z]{1,3}", letters):
        return None
    return columns_up_to(letters.encode()) - 1


def area_text(rows: range, columns: range) -> str:
    last_column = "" if columns.stop == END else column_letters(columns[-1])
    last_row = "" if rows.stop == END else rows[-1]
    return f"{column_letters(columns[0])}{rows[0]}:{last_column}{last_row}"


def _area(text: str) -> tuple[range, range] | None:
    found = _AREA.fullmatch(text.replace("$", "").strip().upper())
    if not found or not (found[1] or found[2]):
        return None
    left, top, colon, right, bottom = found.groups()
    right, bottom = (right, bottom) if colon else (left, top)
    rows = range(int(top or 1), int(bottom) + 1 if bottom else END)
    last = column_number(right)
    columns = range(column_number(left) or 0, END if last is None else last + 1)
    return (rows, columns) if rows and columns and rows[0] else None


@dataclass(frozen=True)
class Block:
    """The cells in the rows and the columns of some areas. Rows count from 1, columns from 0."""

    rows: tuple[range, ...] = (range(1, END),)
    columns: tuple[range, ...] = (range(END),)

    @classmethod
    def of(cls, text: object) -> "Block":
        if text is None:
            return cls()
        areas = [*map(_area, re.split("[,;]", text))] if isinstance(text, str) else [None]
        if None in areas:
            raise InputError(
                f"cells must be a range from top left to bottom right, not {text!r:.60}. Write "
                "C6:N25; C6:N for all rows from the sixth; or several, such as A6:A25,C6:N25."
            )
        return cls(*zip(*areas, strict=True))

    @property
    def last_row(self) -> int:
        return max(each[-1] for each in self.rows)

    def has_row(self, line: int) -> bool:
        return any(line in each for each in self.rows)

    def columns_below(self, width: int) -> list[int]:
        return sorted(
            {j for each in self.columns for j in range(each.start, min(each.stop, width))}
        )


def conditions_of(where: Any) -> dict[str, list[str]] | None:
    """The values to keep in each column, from a mapping or from texts such as "type=300"."""
    pairs: list[Any]
    if isinstance(where, Mapping):
        pairs = [(key, x) for key, each in where.items() for x in _listed(each)]
    else:
        texts = [] if where in (None, "", [], ()) else _listed(where)
        pairs = [x.split("=", 1) if isinstance(x, str) and "=" in x else (None, x) for x in texts]
    found: dict[str, list[str]] = {}
    for key, value in pairs:
        if not isinstance(key, str) or not isinstance(value, str | Real):
            raise InputError(
                f"where must give a column and the values to keep, not {where!r:.60}. Write "
                "type=300, or in Python {'type': '300'} or {'type': ['300', '400']}."
            )
        found.setdefault(key.strip(), []).append(str(value).strip())
    return found or None


def conditions_as_text(where: Any) -> list[str]:
    """Each as "type=300". What was typed stays as it is, even if it is no condition."""
    if isinstance(where, Mapping):
        return [f"{key}={value}" for key, values in where.items() for value in _listed(values)]
    return [*map(str, _listed(where))] if where else []


def _listed(given: Any) -> list[Any]:
    several = isinstance(given, Iterable) and not isinstance(given, str | Mapping)
    return (list(given) or [None]) if several else [given]
