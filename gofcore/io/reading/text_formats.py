"""Text formats with a structure of their own: .ts, ARFF and JSON."""

import io
import json
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from gofcore.base.errors import InputError
from gofcore.data.limits import check_cells, check_size
from gofcore.io.reading.header import Row
from gofcore.io.reading.matrices import Variables, flat_frame, pick_sheet
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.rows import sheet_from_rows
from gofcore.io.reading.sheet import Sheet
from gofcore.io.reading.text import lines_of
from gofcore.wording.reading import ReadDoubt


def _ts_rows(lines: Iterable[str], log: ReadLog) -> Iterator[Row]:
    series: list[tuple[int, list[str], str]] = []
    tags: dict[str, list[str]] = {}
    width, channels, chosen = 0, list[str](), 0
    for number, line in enumerate(map(str.strip, lines), 1):
        if line.startswith("@"):
            tag, *settings = line.lower().split()
            tags[tag] = settings
        elif line and "@data" in tags:
            labelled = ["true"] in (tags.get(x, [])[:1] for x in ("@classlabel", "@targetlabel"))
            parts = line.split(":")
            if not series and tags.get("@timestamps") != ["true"]:
                channels = [f"channel {j + 1}" for j in range(max(1, len(parts) - labelled))]
                chosen = channels.index(pick_sheet(channels, channels[0], log, channels))
            if len(parts) - labelled != len(channels) or not channels:
                also = " and the class" if labelled else ""
                raise InputError(
                    f"Line {number} does not hold the series{also} that it "
                    "should. The file may be cut short; .ts files with time stamps are not read."
                )
            series.append((number, parts[chosen].split(","), parts[-1] if labelled else ""))
            width = max(width, len(series[-1][1]))
            check_cells(len(series), width)
    yield 1, ["class", *map(str, range(1, width + 1))]
    ragged = tags.get("@equallength") == ["false"]
    for number, cells, label in series:
        yield number, [label, *cells, *[""] * (width - len(cells) if ragged else 0)]


def read_ts(utf8: bytes, log: ReadLog) -> Sheet:
    log.chosen["delimiter"] = "comma"
    channels = utf8.count(b":") // max(1, utf8.count(b"\n")) + 1  # at most; only one is read
    check_size((utf8.count(b",") + utf8.count(b"\n")) // channels, 1)
    return sheet_from_rows(_ts_rows(lines_of(utf8), log), log)


def _nominal(cells: Any) -> pd.Categorical:
    texts = pd.Series(np.char.decode(cells))
    return pd.Categorical(texts.where(texts != "?"))


def arff(utf8: bytes, log: ReadLog) -> Variables:
    from scipy.io.arff import loadarff

    check_size(utf8.count(b",") + utf8.count(b"\n"), 1)
    records, about = loadarff(io.StringIO(utf8.decode(), newline=None))
    kinds = dict(zip(about.names(), about.types(), strict=True))
    plain = pd.DataFrame(
        {
            name: _nominal(records[name]) if kind == "nominal" else records[name]
            for name, kind in kinds.items()
            if kind != "relational"
        }
    )
    bags = next((records[name] for name, kind in kinds.items() if kind == "relational"), None)
    if bags is None:
        return {"table": plain}
    values = np.array([bag.tolist() for bag in bags], float)
    points = range(1, values.shape[2] + 1)
    channels = (pd.DataFrame(each, columns=points) for each in values.swapaxes(0, 1))
    return {f"channel {j}": pd.concat([plain, x], axis=1) for j, x in enumerate(channels, 1)}


def _by_keys(item: dict[str, Any], log: ReadLog) -> pd.DataFrame:
    """pandas writes columns of rows, or rows of columns. A column has one type; rows count off."""
    frame = pd.DataFrame(item)
    mixed = [
        any(len({isinstance(x, str) for x in column.dropna()}) > 1 for _, column in each.items())
        for each in (frame, frame.T)
    ]
    numbered = [
        list(names) == [*map(str, range(len(names)))] for names in (frame.columns, frame.index)
    ]
    wide = frame.shape[1] > frame.shape[0]
    if mixed[0] != mixed[1]:
        by_rows = mixed[0]
    elif numbered[1] and not numbered[0]:
        by_rows = False
    else:
        by_rows = wide
        if not numbered[not wide]:
            log.warnings.append(ReadDoubt.JSON_KEYS(wide=wide))
    return frame.T.infer_objects() if by_rows else frame


def _from_json(item: Any, log: ReadLog) -> Any:
    """Records, columns or rows as a data frame; other objects stay named variables."""
    if isinstance(item, list) and item and all(isinstance(each, dict) for each in item):
        check_cells(len(item), len({key for each in item for key in each}))
        try:
            return flat_frame(dict(pd.json_normalize(item).items()))
        except (TypeError, ValueError):  # the records hold lists of further records
            return [_from_json(each, log) for each in item]
    if isinstance(item, list):
        try:
            return np.array(item, float)
        except (TypeError, ValueError):
            return None
    if not isinstance(item, dict):
        return None
    if {"columns", "data"} <= item.keys():
        return pd.DataFrame(item["data"], item.get("index"), item["columns"])
    if {"schema", "data"} <= item.keys():
        return _from_json(item["data"], log)
    cells = [list(x.values()) if isinstance(x, dict) else x for x in item.values()]
    flat = all(isinstance(x, list) and x and not isinstance(x[0], list | dict) for x in cells)
    if flat and len(set(map(len, cells))) == 1 and len(set(map(type, item.values()))) == 1:
        return (
            _by_keys(item, log)
            if isinstance(next(iter(item.values())), dict)
            else pd.DataFrame(item)
        )
    return {name: _from_json(each, log) for name, each in item.items()}


def json_records(utf8: bytes, log: ReadLog) -> Variables:
    check_cells(utf8.count(b",") // 5 + 1, 5)
    try:
        document = json.loads(utf8)
    except json.JSONDecodeError:  # one record a line
        document = [json.loads(line) for line in utf8.splitlines() if line.strip()]
    found = _from_json(document, log)
    return found if isinstance(found, dict) else {"data": found}
