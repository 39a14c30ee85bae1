"""Writes CSV that spreadsheets show as text and that the reader takes back unchanged."""

import csv
import io
import re
from collections.abc import Iterable
from itertools import chain

from gofcore.data.containers import Curves, Data

# The corner cell carries the layout and the format's version, so the file stays plain CSV.
CSV_FORMAT = 1
CORNERS = {"rows": f"curve (gofcore v{CSV_FORMAT})", "table": f"row (gofcore v{CSV_FORMAT})"}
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


def data_csv(data: Data) -> str:
    curves = isinstance(data, Curves)
    header = data.grid.tolist() if isinstance(data, Curves) else data.columns
    texts = [(CORNERS["rows" if curves else "table"], *data.labels)]
    texts += [(GROUP_HEADER, *data.groups)] if data.groups else []
    cells = chain([header], (row.tolist() for row in data.values))
    return csv_text([*names, *row] for *names, row in zip(*texts, cells, strict=True))
