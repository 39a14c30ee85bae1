"""Recognises the CSV files that gofcore writes, so that nothing in them is guessed."""

import codecs
import re
from dataclasses import replace
from typing import Any

from gofcore.base.errors import InputError, check_version
from gofcore.base.results import RESULT_FORMAT
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.sheet import Sheet
from gofcore.io.writing import CORNERS, CSV_FORMAT, GROUP_HEADER, GUARD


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
