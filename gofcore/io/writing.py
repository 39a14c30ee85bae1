"""Writes CSV that spreadsheets show as text and that the reader takes back unchanged."""

import csv
import io
import re
from collections.abc import Iterable
from functools import reduce
from itertools import chain

import numpy as np

from gofcore.data.containers import Curves, Data

# The corner cell carries the layout and the format's version, so the file stays plain CSV.
# Version 2 adds the long layout. The other two are still written as version 1 had them.
CSV_FORMAT = 2
CORNERS = {"rows": "curve (gofcore v1)", "table": "row (gofcore v1)"}
LONG_CORNER, LABEL_HEADER = "curve (gofcore v2)", "label (gofcore)"
GROUP_HEADER = "group (gofcore)"
GUARD = "'"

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


def _long_csv(curves: Curves) -> str:
    """A row for each curve and time: the curve's number, label and group, the time, the values."""
    frame, rows = curves.to_frame(), np.nonzero(np.isfinite(curves._times))[0].tolist()
    groups = curves.groups or [""] * len(curves)
    cells = zip(rows, frame.to_numpy().tolist(), strict=True)
    lines = ([row + 1, curves.labels[row], groups[row], *values] for row, values in cells)
    return csv_text(chain([[LONG_CORNER, LABEL_HEADER, GROUP_HEADER, *frame.columns]], lines))


def data_csv(data: Data) -> str:
    if (history := data._history) and history.by_reader:  # the points that were seen
        data = reduce(lambda so_far, step: step(so_far), history.steps, history.before)
    if not isinstance(data, Curves):
        layout, header = "table", list(data.columns)
    elif data._has_variables or data.times is not None:
        return _long_csv(data)
    else:
        layout, header = "rows", data.grid.tolist()
    texts = [(CORNERS[layout], *data.labels)]
    texts += [(GROUP_HEADER, *data.groups)] if data.groups else []
    cells = chain([header], (row.tolist() for row in data._matrix))
    return csv_text([*names, *row] for *names, row in zip(*texts, cells, strict=True))
