"""How much data is accepted. Sizes are checked before the memory for them is taken."""

from collections.abc import Callable
from typing import Any

from gofcore.base.errors import InputError

MOST_VALUES = 25_000_000
MOST_FILE_BYTES = 600 * 2**20
MOST_UNPACKED_BYTES = 1200 * 2**20
MOST_FILES = 50_000
_LONG_FILE_COLUMNS = 4
_USUAL_CURE = "Use fewer curves or a coarser grid."


def check_size(rows: int, columns: int, cure: str = _USUAL_CURE) -> None:
    """Refuse a sample with too many values."""
    if rows * columns > MOST_VALUES:
        raise InputError(
            f"The data would hold {rows:,} × {columns:,} values; the limit is "
            f"{MOST_VALUES:,} in all. {cure}"
        )


def check_file_count(count: int) -> None:
    if count > MOST_FILES:
        raise InputError(f"There are more files than the limit of {MOST_FILES:,}. Use fewer.")


def check_cells(rows: int, columns: int, cure: str = _USUAL_CURE) -> None:
    """Refuse a file with too many cells. In a file of up to four columns, only rows count."""
    check_size(rows, 1 if columns <= _LONG_FILE_COLUMNS else columns, cure)


def check_table(rows: int, columns: int, first_rows: Callable[[], Any]) -> None:
    """The same, but every cell counts unless the first rows, a DataFrame, have a key or a time."""
    check_cells(rows, columns)
    if rows * columns > MOST_VALUES:
        first = first_rows()
        repeats = (first.nunique() <= len(first) / 2).any()
        if not repeats and not first.astype(str).apply(lambda x: x.str.contains(":")).any(
            axis=None
        ):
            check_size(rows, first.shape[1])
