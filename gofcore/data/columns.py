"""``Column``: the groups or a covariate, parsed once where they enter."""

from collections.abc import Iterable
from datetime import date, timedelta
from numbers import Real
from typing import Any, Self

import numpy as np

from gofcore.base.arrays import Array, is_instance
from gofcore.data.numbers import MISSING_IN_ANY_COLUMN, NumberCells, is_number, is_word
from gofcore.wording.reading import ReadDoubt

_DURATIONS = (timedelta, np.timedelta64)
_TIMES = (date, np.datetime64, *_DURATIONS)


class Column(tuple[str, ...]):
    """A tuple of cells as text, which also knows their type.

    Attributes
    ----------
    numbers : ndarray or None
        The cells as numbers, with NaN where missing. None if any cell is a word.
    missing : ndarray of bool
        Which cells have no value as a factor, where "none" is a level. As a number, it is NaN.
    categorical : bool
        Whether its source declared it a factor, whatever the cells look like.
    warning : str
        A doubt about how its text was read, if there is one.
    """

    numbers: Array | None
    missing: Array
    categorical: bool
    warning: str = ""

    @classmethod
    def parsed(
        cls, texts: Iterable[str], numbers: Array | None, missing: Array, categorical: bool = False
    ) -> Self:
        """A column whose cells have been parsed already."""
        column = cls(texts)
        column.numbers, column.missing, column.categorical = numbers, missing, categorical
        return column

    def take(self, rows: Iterable[int]) -> Self:
        """The cells in these rows."""
        rows = list(rows)
        numbers = None if self.numbers is None else self.numbers[rows]
        texts = (self[row] for row in rows)
        return self.parsed(texts, numbers, self.missing[rows], self.categorical)

    def as_factor(self) -> Self:
        """The same cells, declared a factor."""
        return self.parsed(self, self.numbers, self.missing, categorical=True)

    @property
    def contents(self) -> tuple[object, ...]:
        """What the text of the cells does not show, for a digest."""
        return self.numbers, self.missing, self.categorical


def _from_text(texts: list[str], absent: Array) -> Column:
    bare = ["" if gap else text.strip() for text, gap in zip(texts, absent, strict=True)]
    missing = np.array([text.lower() in MISSING_IN_ANY_COLUMN for text in bare], bool)
    if not any(map(is_word, set(bare))):
        import pyarrow as pa  # slow to import

        cells = NumberCells(pa.array(bare, pa.string()))
        warning = "" if cells.decimal_mark() else cells.ambiguity(",")
        numbers = cells.values(cells.decimal_mark() or ("," if warning else "."))
        if not any(is_number(bare[row]) for row in np.flatnonzero(np.isnan(numbers))):
            column = Column.parsed(texts, numbers, missing)
            column.warning = warning and ReadDoubt.TAKEN_AS_DECIMAL(doubt=warning)
            return column
    return Column.parsed(texts, None, missing)


def _is_absent(cell: Any) -> bool:
    """Whether the cell is None, NaN, or pandas' or NumPy's own mark of a gap."""
    return not isinstance(cell, str) and str(cell) in ("None", "nan", "<NA>", "NaT", "--")


def _seconds(times: list[Any], durations: bool) -> Array:
    """Dates, since 1970, or durations as seconds."""
    import pandas as pd  # slow to import

    if durations:
        return np.asarray(pd.to_timedelta(times).total_seconds())
    return np.asarray((pd.to_datetime(times, utc=True) - pd.Timestamp(0, tz="UTC")).total_seconds())


def as_column(cells: Iterable[Any]) -> Column:
    """Any sequence as a column. Numbers and categories keep their type; only text is parsed."""
    if isinstance(cells, Column):
        return cells
    dtype, items = getattr(cells, "dtype", None), list(cells)
    texts, absent = [str(item) for item in items], np.array([*map(_is_absent, items)], bool)
    present = [item for item, gap in zip(items, absent, strict=True) if not gap]
    if present and all(isinstance(item, _TIMES) for item in present):
        column = Column.parsed(texts, _seconds(items, isinstance(present[0], _DURATIONS)), absent)
    elif all(isinstance(item, Real) and not isinstance(item, bool) for item in present):
        numbers = np.full(len(items), np.nan)
        numbers[~absent] = present
        column = Column.parsed(texts, numbers, absent)
    else:
        column = _from_text(texts, absent)
    if is_instance(dtype, "pandas", "CategoricalDtype"):
        return Column.parsed(texts, column.numbers, absent, categorical=True)
    return column
