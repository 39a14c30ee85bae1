"""Reads a wide CSV file: a label, then one column for each grid point or variable."""

import csv
import io
import os
from pathlib import Path

import numpy as np

from gofcore.data.containers import Curves, Data, Table
from gofcore.errors import InputError


def read(source: str | os.PathLike[str] | bytes, *, name: str | None = None) -> Data:
    """Curves if the header is a grid of numbers, else a table. Empty cells are missing."""
    try:
        content = source if isinstance(source, bytes) else Path(source).read_bytes()
        rows = [row for row in csv.reader(io.StringIO(content.decode("utf-8-sig"))) if row]
    except (OSError, UnicodeError, csv.Error) as error:
        raise InputError(f"Cannot read the file ({error}). Save it as CSV in UTF-8.") from None
    if len(rows) < 2:
        raise InputError("The file has no data. It needs a header and one line a curve.")
    header, body = rows[0][1:], rows[1:]
    values = np.full((len(body), len(header)), np.nan)
    for number, row in enumerate(body):
        try:
            values[number] = np.reshape([float(cell or "nan") for cell in row[1:]], len(header))
        except ValueError as error:
            raise InputError(f"Line {number + 2} is not {len(header)} numbers: {error}.") from None
    labels = [row[0] for row in body]
    name = name or ("" if isinstance(source, bytes) else Path(source).name)
    try:
        grid = [float(cell) for cell in header]
    except ValueError:
        return Table(values, header, labels, name=name)
    return Curves(values, grid, labels, name=name)
