"""Keeping some of a sample's rows."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError, check_count
from gofcore.data.sample import Sample
from gofcore.wording.phrases import plural, some_of


def keep_rows(data: Sample, keep: Array) -> Sample:
    if not keep.any():
        raise InputError(f"That would leave no {data.noun}s at all. Keep at least one.")
    return data if keep.all() else data.take(np.flatnonzero(keep))


def repeated_rows(values: Array) -> Array:
    """The numbers of the rows that repeat an earlier one."""
    first: dict[bytes, int] = {}
    earliest = [first.setdefault((row + 0.0).tobytes(), i) for i, row in enumerate(values)]
    return np.flatnonzero(earliest != np.arange(len(values)))


def chosen_rows(
    data: Sample, labels: Iterable[object] = (), rows: Iterable[int] | int = ()
) -> Array:
    """A mask of every row that has one of the labels, and of the rows numbered, from 0."""
    chosen = _labelled(data, labels)
    for row in rows if isinstance(rows, Iterable) else [rows]:
        chosen[check_count("A row's number", row, 0, len(data) - 1)] = True
    return chosen


def _labelled(data: Sample, labels: Iterable[object]) -> Array:
    single = isinstance(labels, str) or not isinstance(labels, Iterable)
    unwanted = {str(labels)} if single else {str(label) for label in labels}
    if unknown := unwanted.difference(data.labels):
        raise InputError(
            f"No {data.noun} has the label {some_of(sorted(unknown))}. "
            f"The labels are {some_of(data.labels)}."
        )
    return np.array([label in unwanted for label in data.labels])


def rows_as_arguments(data: Sample, rows: Iterable[int]) -> dict[str, list[Any]]:
    """The arguments that make the step drop or keep pick these rows.

    They are labels, which read better, unless other rows share those labels.
    """
    numbers = sorted(set(map(int, rows)))
    labels = [data.labels[row] for row in numbers]
    return (
        {"labels": labels} if _labelled(data, labels).sum() == len(numbers) else {"rows": numbers}
    )


def row_names(data: Sample) -> list[str]:
    """The labels, with the row's position where they alone would not tell rows apart."""
    counts = Counter(data.labels)
    return [x if counts[x] == 1 else f"{x} (row {i})" for i, x in enumerate(data.labels, 1)]


def name_rows(data: Sample, rows: Iterable[int], most: int = 6) -> str:
    """The labels of these rows as a phrase, such as "1983 and 1998" or "rows 4 and 9"."""
    numbers = [int(row) for row in rows]
    bare = numbers and all(data.labels[row] == str(row + 1) for row in numbers)
    noun = f"{plural(len(numbers), data.noun)} " if bare else ""
    return noun + some_of((data.labels[row] for row in numbers), most)
