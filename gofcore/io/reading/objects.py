"""The tree of objects in an R, MATLAB or HDF5 file: listing, picking and stacking them."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from gofcore.base.errors import InputError
from gofcore.data.limits import check_size
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.sheet import unique_names
from gofcore.io.reading.times import AXIS_NAMES
from gofcore.wording.phrases import counted, some_of
from gofcore.wording.reading import ReadNote

_MOST_LISTED, _MOST_MEMBERS, _DEEPEST = 500, 30, 12
OBJECT, POINT = "object", "point"


def _members(value: Any) -> Mapping[Any, Any] | None:
    if getattr(value, "dtype", None) == "O" and value.size and np.ndim(value.flat[0]):
        value = list(value.flat)  # MATLAB's cells
    if isinstance(value, list):
        return dict(enumerate(value, 1))
    return value if isinstance(value, Mapping) else None


def _nested(variables: Mapping[Any, Any]) -> dict[str, Any]:
    """HDF5 names its arrays by whole paths."""
    tree: dict[str, Any] = {}
    for path, value in variables.items():
        *folders, name = str(path).split("/")
        inner = tree
        for folder in folders:
            inner = inner.setdefault(folder, {})
        inner[name] = value
    return tree


def _walk(tree: Mapping[Any, Any], most: int | None, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in islice(tree.items(), most if prefix else None):
        if value is not None:
            yield f"{prefix}{name}", value
        if (members := _members(value)) and prefix.count("/") < _DEEPEST:
            yield from _walk(members, most, f"{prefix}{name}/")


def _described(value: Any) -> str:
    if (members := _members(value)) is not None:
        return f"a list of {len(members):,}"
    shape: Any = getattr(value, "shape", ())
    if isinstance(value, pd.DataFrame):
        return f"a table of {counted(shape[0], 'row')}: {some_of(value.columns, 4)}"
    kind = getattr(getattr(value, "dtype", None), "kind", "")
    what = "numbers" if kind in tuple("iufb") else "dates" if kind == "M" else "texts"
    return f"{' × '.join(map(str, shape))} {what}" if shape else "a single value"


def listing(variables: Mapping[Any, Any]) -> dict[str, str]:
    """What each path holds. Of a long list only the first members are there."""
    found = islice(_walk(_nested(variables), _MOST_MEMBERS), _MOST_LISTED)
    return {path: _described(value) for path, value in found}


def natural(name: str) -> list[tuple[str, int]]:
    """A key by which scan_2 comes before scan_10."""
    return [(text, int(digits or 0)) for text, digits in re.findall(r"(\D*)(\d{0,18})", name)]


def matching(paths: Iterable[str], patterns: Sequence[str]) -> list[str]:
    """In the file's order, the paths that are named. A * stands for any part of one name."""
    known, found = dict.fromkeys(paths), list[str]()
    for pattern in patterns:
        depth = pattern.count("/")
        fitting = (x for x in known if x.count("/") == depth and fnmatchcase(x, pattern))
        if not (own := [pattern] if pattern in known else list(fitting)):
            raise InputError(
                f"Nothing in the file is named like '{pattern:.60}' (option stack). There are: "
                f"{some_of(known, 8)}. A * stands for any part of a name."
            )
        found += own
    return list(filter(set(found).__contains__, known))


def _plain(value: Any) -> Any:
    """A vector or a matrix as pandas takes it."""
    if isinstance(value, pd.Categorical | pd.Index | pd.Series):
        return value
    values = getattr(value, "values", value)
    return np.ma.filled(values * 1.0, np.nan) if np.ma.isMaskedArray(values) else np.squeeze(values)


def vectors_beside(variables: Mapping[Any, Any], path: str) -> dict[str, Any]:
    """The vectors, and the columns of tables, in the lists that lead to this path."""
    found, level = dict[str, Any](), _nested(variables)
    for name in path.partition("[")[0].split("/"):
        for key, value in level.items():
            if key != name and isinstance(value, pd.DataFrame):
                found |= {key if x == "value" else str(x): cells for x, cells in value.items()}
            elif key != name and hasattr(value, "shape") and _members(value) is None:
                found[key] = _plain(value)
        level = {str(key): x for key, x in (_members(level.get(name)) or {}).items()}
    usable = {name: x for name, x in found.items() if x.ndim == 1 and x.dtype.kind != "c"}
    return {name: pd.Series(x).reset_index(drop=True) for name, x in usable.items()}


def _as_frame(path: str, value: Any) -> pd.DataFrame:
    """One object, with a row for each point."""
    if isinstance(value, pd.DataFrame):
        return value.reset_index(drop=not value.index.name, allow_duplicates=True)
    if isinstance(value, Mapping):  # a record of vectors, and of single values about them
        parts = {str(name): _plain(x) for name, x in value.items() if _members(x) is None}
        longest = max((x.size for x in parts.values() if x.ndim == 1), default=0)
        if longest:
            single = {name: x.item() for name, x in parts.items() if not x.ndim}
            vectors = {name: x for name, x in parts.items() if x.shape == (longest,)}
            return pd.DataFrame(vectors | single)
    elif _members(value) is None and (values := _plain(value)).ndim in (1, 2):
        side = value.dims[-1] if hasattr(value, "dims") else None
        names = (
            value[side].values
            if values.ndim == 2 and side in getattr(value, "coords", ())
            else None
        )
        frame = pd.DataFrame(values)
        unnamed = ["value"] if values.ndim == 1 else [""] * frame.shape[1]
        return frame.set_axis(unique_names(unnamed if names is None else names), axis=1)
    raise InputError(
        f"'{path}' is {_described(value)}, which makes no curve. Stack vectors, matrices or tables."
    )


def stacked_frame(
    frames: Mapping[str, pd.DataFrame], beside: Mapping[str, Any], log: ReadLog
) -> tuple[pd.DataFrame, str]:
    """The frames one below another, each a curve; or several curves or rows, if ``layout`` says."""
    (first, one), options = next(iter(frames.items())), log.options
    for name, frame in frames.items():
        if set(frame.columns) != set(one.columns):
            raise InputError(
                f"'{name}' has other columns ({some_of(frame.columns)}) than '{first}' "
                f"({some_of(one.columns)}). Stack only objects that are alike."
            )
    sizes, names = [*map(len, frames.values())], [x.rpartition("/")[2] for x in frames]
    check_size(sum(sizes), one.shape[1])
    whole = pd.concat(frames.values(), ignore_index=True)
    own = np.repeat(range(len(frames)), sizes)
    key, point = unique_names([*whole.columns, OBJECT, POINT])[-2:]
    whole.insert(0, key, np.array(names if len(set(names)) == len(names) else [*frames])[own])
    for name, cells in beside.items():
        if len(cells) == len(frames) and name not in whole:
            whole[name] = cells.iloc[own].reset_index(drop=True)
            log.notes.append(ReadNote.JOINED_IN_ORDER(name=name))
        elif name.lower() in AXIS_NAMES and name not in whole and set(sizes) == {len(cells)}:
            whole[name] = np.tile(cells, len(frames))
    log.notes.append(ReadNote.STACKED(count=len(frames), names=list(frames)))
    if options.layout not in (None, "long"):
        return whole, options.layout
    time = options.time or next((x for x in whole if str(x).lower() in AXIS_NAMES), point)
    if time == point:
        whole[point] = np.concatenate([np.arange(size) + 1.0 for size in sizes])
    log.options = replace(options, keys=options.keys or [key], time=time)
    return whole, "long"


def stacked(variables: Mapping[Any, Any], log: ReadLog) -> tuple[pd.DataFrame, str]:
    """The objects that the option ``stack`` names. A list alone stands for its members."""
    objects = dict(_walk(_nested(variables), None))
    paths = matching(objects, log.options.stack)
    if len(paths) == 1 and (members := _members(objects[paths[0]])):
        paths = [f"{paths[0]}/{name}" for name, value in members.items() if value is not None]
    beside = vectors_beside(variables, paths[0])
    for path in paths:
        beside.pop(path.rpartition("/")[2], None)
    return stacked_frame({path: _as_frame(path, objects[path]) for path in paths}, beside, log)
