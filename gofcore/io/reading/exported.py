"""Recognises the CSV files that gofcore writes, so that nothing in them is guessed."""

import codecs
import csv
import io
import re
from dataclasses import fields, replace
from typing import Any

import numpy as np

from gofcore.base.errors import InputError, check_version
from gofcore.base.results import RESULT_FORMAT
from gofcore.data.containers import Curves, Data
from gofcore.data.curve_steps import pick_variables
from gofcore.data.limits import check_size
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.sheet import Sheet
from gofcore.io.writing import CORNERS, CSV_FORMAT, GROUP_HEADER, GUARD, LONG_CORNER


def adopt_export_options(content: bytes, log: ReadLog) -> bool:
    """Whether this is such a file; if so, settles the options that the user left open."""
    start = content[:100].removeprefix(codecs.BOM_UTF8)
    if version := re.match(rb'"(?:curve|row) \(gofcore v(\d{1,9})\)', start):
        check_version("file", int(version[1]), CSV_FORMAT)
    if version := re.match(rb'\s*\{\s*"format":\s*(\d{1,9})\b', start):
        check_version("file of results", int(version[1]), RESULT_FORMAT)
        raise InputError(
            "This file holds gofcore's results, not data. Open it with any JSON reader, or load "
            "the data file that it was made from."
        )
    for layout, corner in CORNERS.items():
        if start.startswith(f'"{corner}",'.encode()):
            group = GROUP_HEADER if GROUP_HEADER.encode() in start else ""
            known: dict[str, Any] = {
                "layout": layout,
                "label": corner,
                "group": group,
                "header": True,
            }
            known |= {"delimiter": "comma", "decimal": ".", "skip_rows": 0}
            still_open = {k: v for k, v in known.items() if getattr(log.options, k) is None}
            log.options = replace(log.options, **still_open)
            log.chosen["exported"] = True
            return True
    return False


def unguarded(sheet: Sheet) -> Sheet:
    headers = [header.removeprefix(GUARD) for header in sheet.headers]
    return replace(sheet, headers=headers, text=lambda j: sheet.text(j).str.removeprefix(GUARD))


def is_long(content: bytes) -> bool:
    return content[:100].removeprefix(codecs.BOM_UTF8).startswith(f'"{LONG_CORNER}",'.encode())


def read_long(content: bytes, name: str, log: ReadLog) -> Data:
    """Curves of several variables, or at their own times, as they were exported."""
    check_size(content.count(b"\n"), max(1, content.partition(b"\n")[0].count(b",") - 3))
    try:
        text = io.StringIO(content.decode("utf-8-sig"), newline="")
        header, *lines = filter(None, csv.reader(text))
        cells = np.array([[line[0], *line[3:]] for line in lines], float)
        title, *names = (each.removeprefix(GUARD) for each in header[3:])
        starts = np.flatnonzero(np.diff(cells[:, 0], prepend=0))
    except (ValueError, IndexError, csv.Error) as error:
        raise InputError(
            f"This export of gofcore was changed or cut short ({error}). Export it again, or "
            "remove its first column to read it as any long file."
        ) from None
    labels, groups = ([lines[row][j].removeprefix(GUARD) for row in starts] for j in (1, 2))
    times, values = np.split(cells[:, 1], starts[1:]), np.split(cells[:, 2:], starts[1:])
    shared = all(np.array_equal(each, times[0]) for each in times)
    details: dict[str, Any] = {"grid": times[0]} if shared else {"times": times}
    details |= {"groups": groups if any(groups) else None, "name": name, "x_label": title}
    curves = Curves(values, labels=labels, variables=names, **details)
    log.chosen["exported"], log.variables, asked = True, names, list(log.options.variables)
    asked = asked or [log.options.value] * bool(log.options.value)  # type: ignore[list-item]
    given = (x.name for x in fields(log.options) if getattr(log.options, x.name) not in (None, ()))
    unused = [name for name in given if name not in ("variables", "value")]
    curves = curves._with_remarks(
        warnings=[f"The option {x} was not used: the file is an export." for x in unused]
    )
    return curves if asked in ([], ["all"], names) else pick_variables(curves, asked)
