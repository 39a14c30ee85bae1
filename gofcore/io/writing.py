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
from gofcore.data.containers import Data, long_layout, needs_long_layout
from gofcore.data.convert import as_sample
from gofcore.data.sample import Sample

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


def _as_seen(given: Sample | Data) -> Sample:
    """With the points that were seen, if the reader interpolated them."""
    data = as_sample(given)
    if (history := data.history) and history.by_reader:
        return reduce(lambda so_far, step: step(so_far), history.steps, history.before)
    return data


def _lines(data: Sample) -> tuple[str, list[Any], Iterator[tuple[int, list[float]]]]:
    """The layout, the header over the values, and each line's row number and values."""
    if needs_long_layout(data):
        rows, header, cells = long_layout(data)
        return "long", header, zip(rows, cells.tolist(), strict=True)
    lines = enumerate(row.tolist() for row in data.matrix)
    if data.is_table:
        return "table", [*data.axis.names], lines
    return "rows", data.axis.points.tolist(), lines


def _beside(sides: Sequence[Sequence[Any]], header: list[Any], lines: Iterable[Any]) -> str:
    """Each side column has its heading, and then a cell for each row."""
    cells = ([*(side[row + 1] for side in sides), *values] for row, values in lines)
    return csv_text(chain([[*(side[0] for side in sides), *header]], cells))


def data_csv(given: Sample | Data) -> str:
    """The labels, the groups and the values, under the headings of versions 1 and 2."""
    data = _as_seen(given)
    layout, header, lines = _lines(data)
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


def full_csv(given: Sample | Data) -> str:
    """The labels, groups, covariates and values, each under the user's own heading.

    The first column numbers the observations, and its heading gives the roles of those that follow,
    and the titles of the curves' axes.
    """
    data = _as_seen(given)
    layout, header, lines = _lines(data)
    roles, sides = ["label"], list[list[Any]]([[data.label_name or "label", *data.labels]])
    named = [("group", data.group_name or "groups", data.groups)] if data.groups else []
    for name, column in data.covariates.items():
        named.append(("factor" if column.categorical else "covariate", name, column))
    for role, name, column in named:
        roles.append(role)
        sides.append([name, *_cells(column)])
    corner = f"{LINE_NOUNS[layout]} (gofcore v3) {' '.join(roles)}"
    if data.is_curves:
        corner += " " + json.dumps([data.axis.x_label, data.axis.y_label], ensure_ascii=False)
    return _beside([[corner, *range(1, len(data) + 1)], *sides], header, lines)
