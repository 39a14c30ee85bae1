"""Recognises the CSV files that gofcore writes, so that nothing in them is guessed."""

import codecs
from dataclasses import replace
from typing import Any

from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.sheet import Sheet
from gofcore.io.writing import CORNERS, GROUP_HEADER, GUARD


def adopt_export_options(content: bytes, log: ReadLog) -> bool:
    """Whether this is such a file; if so, settles the options that the user left open."""
    start = content[:100].removeprefix(codecs.BOM_UTF8)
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
            return True
    return False


def unguarded(sheet: Sheet) -> Sheet:
    headers = [header.removeprefix(GUARD) for header in sheet.headers]
    return replace(sheet, headers=headers, text=lambda j: sheet.text(j).str.removeprefix(GUARD))
