"""Recognises the CSV files that gofcore writes, so that nothing in them is guessed."""

import codecs
import csv
import io
import json
import re
from array import array
from collections.abc import Iterable
from dataclasses import fields, replace
from typing import Any

import numpy as np

from gofcore.base.errors import InputError, check_version
from gofcore.base.results import RESULT_FORMAT
from gofcore.data.building import new_curves, new_table
from gofcore.data.columns import as_column
from gofcore.data.curve_steps import pick_variables
from gofcore.data.limits import check_size
from gofcore.data.sample import Sample
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.sheet import Sheet
from gofcore.io.writing import (
    CORNERS,
    CSV_FORMAT,
    GROUP_HEADER,
    GUARD,
    LABEL_HEADER,
    LINE_NOUNS,
    LONG_CORNER,
)
from gofcore.wording.reading import ReadDoubt

_CURE = "Export it again, or remove its first column to read it as any other file."
# A spreadsheet that saves the file again leaves out the quotation marks.
_CORNER_WITH_ROLES = re.compile(
    rb'"?(row|curve|point) \(gofcore v3\) (label(?: group)?(?: factor| covariate)*)(?:"?,| \[)'
)


def adopt_export_options(content: bytes, log: ReadLog) -> bool:
    """Whether this is such a file; if so, settles the options that the user left open."""
    start = content[:100].removeprefix(codecs.BOM_UTF8)
    if version := re.match(rb'"(?:curve|row|point) \(gofcore v(\d{1,9})\)', start):
        check_version("file", int(version[1]), CSV_FORMAT)
        if int(version[1]) == CSV_FORMAT:  # and yet it does not describe itself
            raise InputError(
                f"This export of gofcore was changed, or is packed with other files. {_CURE}"
            )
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


def _corner(content: bytes) -> tuple[str, list[str]] | None:
    """The layout and the roles of the side columns, in a file that the general reader leaves."""
    start = content[: 2**16].removeprefix(codecs.BOM_UTF8)
    if start.startswith(f'"{LONG_CORNER}",'.encode()):
        return "long", ["label", "group"]
    if found := _CORNER_WITH_ROLES.match(start):
        layouts = {noun: layout for layout, noun in LINE_NOUNS.items()}
        return layouts[found[1].decode()], found[2].decode().split()
    return None


def describes_itself(content: bytes) -> bool:
    return _corner(content) is not None


def _side_columns(roles: list[str], names: list[str], lines: list[list[str]]) -> dict[str, Any]:
    """As keywords of a sample. ``lines`` has the side cells of each observation."""
    details: dict[str, Any] = {"covariates": {}}
    for role, name, cells in zip(roles, names, zip(*lines, strict=True), strict=True):
        own_name, texts = "" if name in (LABEL_HEADER, GROUP_HEADER) else name, _unguarded(cells)
        if role == "label":
            details |= {"labels": texts, "label_name": own_name}
        elif role == "group":
            details |= {"groups": texts if any(texts) else None, "group_name": own_name}
        else:
            column = as_column(texts)
            details["covariates"][name] = column.as_factor() if role == "factor" else column
    return details


def _unguarded(texts: Iterable[str]) -> list[str]:
    return [text.removeprefix(GUARD) for text in texts]


def _sample(content: bytes, name: str, layout: str, roles: list[str]) -> Sample:
    lines = filter(None, csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))
    header, first = _unguarded(next(lines)), len(roles) + 1
    check_size(content.count(b"\n") - 1, max(1, len(header) - first - (layout == "long")))
    starts, sides, values, number = [], [], array("d"), None
    for place, line in enumerate(lines):
        if len(line) != len(header):
            raise ValueError(f"line {place + 2} has {len(line)} cells, not {len(header)}")
        if layout != "long" or line[0] != number:
            starts.append(place)
            sides.append(line[1:first])
        number = line[0]
        values.extend(float(cell or "nan") for cell in line[first:])
    names, cells = header[first:], np.reshape(values, (-1, len(header) - first))
    details = _side_columns(roles, header[1:first], sides)
    details["name"] = name
    if layout == "table":
        return new_table(cells, names, **details)
    if "[" in header[0]:
        titles = json.loads(header[0][header[0].index("[") :])
        details["x_label"], details["y_label"] = map(str, titles)
    if layout == "rows":
        return new_curves(cells, [*map(float, names)], **details)
    times = np.split(cells[:, 0], starts[1:])
    shared = all(np.array_equal(each, times[0]) for each in times)
    details |= {"grid": times[0]} if shared else {"times": times}
    details["x_label"] = names[0]
    curves = np.split(cells[:, 1:], starts[1:])
    return new_curves(curves, variables=names[1:], **details)


def read_export(content: bytes, name: str, log: ReadLog) -> Sample:
    """A file that `describes_itself`, as it was exported."""
    corner = _corner(content)
    assert corner is not None
    try:
        data = _sample(content, name, *corner)
    except InputError:
        raise
    except (ValueError, IndexError, RecursionError, csv.Error) as error:
        raise InputError(
            f"This export of gofcore was changed or cut short ({error}). {_CURE}"
        ) from None
    names = list(data.axis.names) if data.is_curves else []
    log.chosen["exported"], log.variables = True, names
    given = (x.name for x in fields(log.options) if getattr(log.options, x.name) not in (None, ()))
    unused = [name for name in given if not (names and name in ("variables", "value"))]
    data = data.with_remarks(warnings=[ReadDoubt.UNUSED_IN_EXPORT(option=x) for x in unused])
    asked = list(log.options.variables) or list(filter(None, [log.options.value]))
    return data if not names or asked in ([], ["all"], names) else pick_variables(data, asked)
