"""``Sheet``: named columns of cells, which every format turns into before a layout is chosen."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
import pandas as pd

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.data.columns import Column
from gofcore.data.numbers import MISSING_AMONG_NUMBERS, MISSING_IN_ANY_COLUMN
from gofcore.wording.phrases import some_of

_HEADING = 8  # lines


def unique_names(names: Sequence[object]) -> list[str]:
    seen: dict[str, int] = {}
    unique = []
    for number, name in enumerate(names, 1):
        text = str(name).strip() or f"column {number}"
        seen[text] = seen.get(text, 0) + 1
        unique.append(text if seen[text] == 1 else f"{text} ({seen[text]})")
    return unique


def number_texts(numbers: Array) -> pd.Series:
    texts = pd.Series(numbers).astype("str").str.removesuffix(".0")
    return texts.where(~np.isnan(numbers), "")


@dataclass(frozen=True, eq=False)
class Sheet:
    headers: list[str]  # as written; all empty when there is no header
    numbers: Array  # NaN where a cell is not a number
    words: Array  # True where a cell is neither a number nor missing
    text: Callable[[int], pd.Series]  # one column as it was written
    lines: Array  # where each row is in the file
    line_word: str = "line"
    factors: frozenset[int] = frozenset()  # the columns that the format declares categorical

    def __len__(self) -> int:
        return len(self.numbers)

    @cached_property
    def names(self) -> list[str]:
        return unique_names(self.headers)

    @cached_property
    def numeric(self) -> Array:
        """For each column, whether numbers are at least as common in it as words."""
        return (~np.isnan(self.numbers)).sum(axis=0) >= self.words.sum(axis=0)

    def key(self, column: int) -> str:
        """The header in lower case, without a unit in brackets."""
        return re.sub(r"\s*[(\[].*", "", self.headers[column]).strip().lower()

    def find(self, name: str | None) -> int | None:
        """The column that an option names."""
        if not name:
            return None
        if name not in self.names:
            raise InputError(f"There is no column '{name}'. There are: {some_of(self.names, 12)}.")
        return self.names.index(name)

    def codes(self, column: int) -> Array:
        """Equal cells get equal numbers, counted in order of first appearance."""
        cells = self.text(column) if self.words[:, column].any() else self.numbers[:, column]
        return pd.factorize(cells, use_na_sentinel=False)[0]

    def column(self, column: int, named_marks: set[str]) -> Column:
        """One column with its type. ``named_marks`` are the user's marks of a missing value."""
        texts, numbers, words = self.text(column), self.numbers[:, column], self.words[:, column]
        declared = column in self.factors
        levels = MISSING_AMONG_NUMBERS - ({""} if declared else MISSING_IN_ANY_COLUMN) - named_marks
        missing = np.isnan(numbers) & ~words & ~texts.str.lower().isin(levels).to_numpy()
        return Column.parsed(texts.tolist(), None if words.any() else numbers, missing, declared)

    def take(self, rows: Array) -> "Sheet":
        def text(column: int) -> pd.Series:
            return self.text(column).iloc[rows].reset_index(drop=True)

        kept = {"numbers": self.numbers[rows], "words": self.words[rows], "lines": self.lines[rows]}
        return replace(self, text=text, **kept)  # type: ignore[arg-type]

    def gathered(self, headers: list[str], rows: Array, columns: Array) -> "Sheet":
        """A sheet of the cells at these rows and columns, which broadcast. Row -1 is empty."""
        rows, columns = np.broadcast_arrays(rows, columns)

        def text(column: int) -> pd.Series:
            texts = np.full(len(rows), "", object)
            for j in np.unique(columns[:, column]).tolist():
                own = (columns[:, column] == j) & (rows[:, column] >= 0)
                texts[own] = self.text(j).to_numpy()[rows[own, column]]
            return pd.Series(texts, dtype="str")

        numbers = np.where(rows < 0, np.nan, self.numbers[rows, columns])
        words, lines = self.words[rows, columns] & (rows >= 0), self.lines[rows.max(axis=1)]
        factors = frozenset(j for j, own in enumerate(columns[0]) if own in self.factors)
        return Sheet(headers, numbers, words, cache(text), lines, self.line_word, factors)

    def with_numbers(self, column: int, values: Array) -> "Sheet":
        """The column's text stays as it was written."""
        numbers, words = self.numbers.copy(), self.words.copy()
        numbers[:, column], words[:, column] = values, words[:, column] & np.isnan(values)
        return replace(self, numbers=numbers, words=words)

    def with_texts(self, column: int, texts: pd.Series) -> "Sheet":
        return replace(self, text=lambda j: texts if j == column else self.text(j))

    def with_column(self, header: str, texts: pd.Series) -> "Sheet":
        """With one more column, of words."""
        return replace(
            self,
            headers=[*self.headers, header],
            numbers=np.column_stack([self.numbers, np.full(len(self), np.nan)]),
            words=np.column_stack([self.words, np.ones(len(self), bool)]),
            text=lambda j: texts if j == len(self.headers) else self.text(j),
        )

    def place(self, row: int, column: int) -> str:
        return f"{self.line_word} {self.lines[row]}, column '{self.names[column]}'"

    def values(self, columns: Sequence[int]) -> Array:
        """These columns as numbers. A word among them is an error, never a silent gap."""
        stray = self.words[:, columns]
        if stray.any():
            row, position = divmod(int(stray.argmax()), len(columns))
            column, others = columns[position], int(stray.sum()) - 1
            rows = np.asarray(stray[: 5 * _HEADING].any(axis=1))
            heading = "The first lines may be a heading whose layout was not understood. "
            at_the_top = rows[:_HEADING].sum() > 1 and not rows[_HEADING:].any()
            raise InputError(
                f"{heading if at_the_top else ''}'{self.text(column).iloc[row][:40]}' at "
                f"{self.place(row, column)} is not a number"
                + (f", nor are {others:,} more cells" if others else "")
                + ". Correct it, or name it with the option missing. If it is a number, check "
                "the options decimal and delimiter. If the data are only a part of the file, point "
                "at them with the options cells or where."
            )
        return self.numbers[:, columns]


def sheet_from_array(values: Array, headers: list[str] | None = None) -> Sheet:
    numbers = np.asarray(values, dtype=float)
    missing = np.isnan(numbers)
    if missing.any():
        numbers = np.where(missing, np.nan, numbers)  # R's NA is a NaN that makes arithmetic warn
    return Sheet(
        headers or [""] * numbers.shape[1],
        numbers,
        np.zeros(numbers.shape, bool),
        lambda column: number_texts(numbers[:, column]),
        np.arange(1, len(numbers) + 1),
        "row",
    )
