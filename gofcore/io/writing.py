"""Writes CSV that spreadsheets show as text and that the reader takes back unchanged."""

import csv
import io
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import chain
from typing import Any

import numpy as np

from gofcore.data.columns import Column, as_column
from gofcore.data.containers import Curves, Data

# The corner cell carries the layout and the format's version, so the file stays plain CSV.
# Version 2 adds the long layout, and version 3 the user's own columns. A file that needs neither
# is still written as version 1.
CSV_FORMAT = 3
CORNERS = {"rows": "curve (gofcore v1)", "table": "row (gofcore v1)"}
LONG_CORNER, LABEL_HEADER = "curve (gofcore v2)", "label (gofcore)"
GROUP_HEADER = "group (gofcore)"
GUARD = "'"
LINE_NOUNS = {"table": "row", "rows": "curve", "long": "point"}  # what a line of version 3 holds

_RISKY = re.compile(r"[=+\-@\s']")
_PLAIN_NUMBER = re.compile(r"-?\d+(\.\d+)?")


def _guarded(text: str) -> str:
    """A leading apostrophe stops a spreadsheet from running the text as a formula."""
    return GUARD + text if _RISKY.match(text) and not _PLAIN_NUMBER.fullmatch(text) else text


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([_guarded(x) if isinstance(x, str) else x for x in row] for row in rows)
    return "\ufeff" + text.getvalue()  # without the mark, Excel misreads accents


def _as_seen(data: Data) -> Data:
    """With the points that were seen, if the reader interpolated them."""
    if (history := data._history) and history.by_reader:
        return reduce(lambda so_far, step: step(so_far), history.steps, history.before)
    return data


def _lines(data: Data) -> tuple[str, list[Any], Iterator[tuple[int, list[float]]]]:
    """The layout, the header over the values, and each line's row number and values."""
    if isinstance(data, Curves) and (data._has_variables or data.times is not None):
        frame, rows = data.to_frame(), np.nonzero(np.isfinite(data._times))[0].tolist()
        return "long", [*frame.columns], zip(rows, frame.to_numpy().tolist(), strict=True)
    lines = enumerate(row.tolist() for row in data._matrix)
    if isinstance(data, Curves):
        return "rows", data.grid.tolist(), lines
    return "table", [*data.columns], lines


def _beside(sides: Sequence[Sequence[Any]], header: list[Any], lines: Iterable[Any]) -> str:
    """Each side column has its heading, and then a cell for each row."""
    cells = ([*(side[row + 1] for side in sides), *values] for row, values in lines)
    return csv_text(chain([[*(side[0] for side in sides), *header]], cells))


def data_csv(data: Data) -> str:
    """The labels, the groups and the values, under the headings of versions 1 and 2."""
    layout, header, lines = _lines(data := _as_seen(data))
    groups = [GROUP_HEADER, *(data.groups or [""] * len(data))]
    if layout == "long":
        numbers = [LONG_CORNER, *range(1, len(data) + 1)]
        return _beside([numbers, [LABEL_HEADER, *data.labels], groups], header, lines)
    labels = [CORNERS[layout], *data.labels]
    return _beside([labels, groups] if data.groups else [labels], header, lines)


def _cells(column: Column) -> list[str] | list[float]:
    """Its text; or its numbers, if the text alone would be read as others."""
    texts = ["" if gap else text for text, gap in zip(column, column.missing, strict=True)]
    if column.numbers is None or (again := as_column(texts)).numbers is None:
        return texts
    alike = np.array_equal(again.numbers, column.numbers, equal_nan=True) and not again.warning
    return texts if alike else column.numbers.tolist()


def full_csv(data: Data) -> str:
    """The labels, groups, covariates and values, each under the user's own heading.

    The first column numbers the observations, and its heading gives the roles of those that follow,
    and the titles of the curves' axes.
    """
    layout, header, lines = _lines(data := _as_seen(data))
    roles, sides = ["label"], list[list[Any]]([[data.label_name or "label", *data.labels]])
    named = [("group", data.group_name or "groups", data.groups)] if data.groups else []
    for name, column in data.covariates.items():
        named.append(("factor" if column.categorical else "covariate", name, column))
    for role, name, column in named:
        roles.append(role)
        sides.append([name, *_cells(column)])
    corner = f"{LINE_NOUNS[layout]} (gofcore v3) {' '.join(roles)}"
    if isinstance(data, Curves):
        corner += " " + json.dumps([data.x_label, data.y_label], ensure_ascii=False)
    return _beside([[corner, *range(1, len(data) + 1)], *sides], header, lines)
