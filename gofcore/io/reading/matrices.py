"""Named matrices and data frames, as NumPy, MATLAB, R and Parquet files hold them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.data.limits import check_cells, check_size
from gofcore.data.numbers import is_number, lone_number
from gofcore.io.reading import objects
from gofcore.io.reading.cells import blank_codes, parse_cells
from gofcore.io.reading.evidence import roughness_down
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.pointing import pointed_sheet
from gofcore.io.reading.roles import LABEL_NAMES
from gofcore.io.reading.sheet import Sheet, number_texts, sheet_from_array
from gofcore.io.reading.times import AXIS_NAMES, TIME_NAMES
from gofcore.wording.phrases import some_of
from gofcore.wording.reading import ReadDoubt, ReadNote

Variables = dict[str, Any]
VALUE_LABELS, LAYOUT = "value labels", "layout"  # in a frame's attrs
_MOST_CHANNELS, _FEWEST_TRIALS = 200, 6
_FEWEST_NAMED_TRIALS = 20  # fewer named vectors are more often unlike things


def flat_frame(columns: Mapping[str, Any]) -> pd.DataFrame:
    """A column that holds a matrix, or a list in every cell, becomes several."""
    flat: dict[str, Any] = {}
    for name, column in columns.items():
        if isinstance(column, pd.Series) and any(isinstance(cell, list) for cell in column):
            lists = [cell if isinstance(cell, list) else [] for cell in column]
            check_cells(len(lists), max(map(len, lists)))
            column = pd.DataFrame(lists).to_numpy(float)
        if isinstance(column, pd.DataFrame):
            flat |= {f"{name}.{inner}": cells.to_numpy() for inner, cells in column.items()}
        elif np.ndim(column) == 2:
            inner_names = _side_names(column, 1) or range(1, column.shape[1] + 1)
            flat |= dict(
                zip((f"{name}.{x}" for x in inner_names), filled_floats(column).T, strict=True)
            )
        else:
            flat[str(name)] = column
    return pd.DataFrame(flat)


def pick_sheet(names: list[str], default: str, log: ReadLog, alike: Sequence[str] = ()) -> str:
    """``alike`` are those that could be variables of the same curves."""
    log.sheets, log.variables = names, list(alike) if len(alike) > 1 else []
    name = log.options.sheet or default
    slices = (each for each in names if each.startswith(f"{name}["))
    name = log.chosen["sheet"] = name if name in names else next(slices, name)
    if name not in names:
        raise InputError(
            f"There is no sheet or variable '{name}'. There are: {some_of(names, 12)}."
        )
    if len(names) > 1 and not log.options.sheet:
        others = some_of(other for other in names if other != name)
        option = "sheet, or variables for several" if log.variables else "sheet"
        log.warnings.append(ReadDoubt.OTHER_ARRAYS(name=name, others=others, option=option))
    return name


def _is_factor(column: pd.Series) -> bool:
    """Whether it is categorical. A mix of numbers and words is a measurement with a few labels."""
    if not isinstance(column.dtype, pd.CategoricalDtype):
        return False
    return len({isinstance(level, str) for level in column.cat.categories}) == 1


def sheet_from_frame(frame: pd.DataFrame, log: ReadLog) -> Sheet:
    labels, factors = frame.attrs.get(VALUE_LABELS, {}), set[int]()
    counted_off = [str(label) for label in frame.index[:50]] in (
        [str(i + start) for i in range(min(50, len(frame)))] for start in (0, 1)
    )
    if not counted_off or frame.index.name:
        frame = frame.reset_index(allow_duplicates=True, names=[n or "" for n in frame.index.names])
    numbers, words = np.empty(frame.shape), np.zeros(frame.shape, bool)
    texts: dict[int, pd.Series] = {}
    for j, (_, column) in enumerate(frame.items()):
        if column.dtype.kind in "iufb":
            numbers[:, j] = column.to_numpy(float, na_value=np.nan)
        else:
            written = column.astype("str").where(column.notna(), "")
            texts[j] = written.str.strip().reset_index(drop=True)
            numbers[:, j], words[:, j] = parse_cells(pa.array(texts[j].tolist(), pa.string()), log)
        # A few labels, such as "None" for 0 or the ends of a scale, leave a measurement one.
        named = labels.get(column.name)
        if named and column.dropna().isin(named).all():
            texts[j] = column.map(named).fillna("").astype("str").reset_index(drop=True)
        if j in texts and (_is_factor(column) or (named and column.dtype.kind in "iuf")):
            factors.add(j)
    return replace(
        sheet_from_array(numbers, [str(name) for name in frame.columns]),
        words=words,
        factors=frozenset(factors),
        text=lambda j: texts[j] if j in texts else number_texts(numbers[:, j]),
    )


def _holds_numbers(value: Any) -> bool:
    if isinstance(value, pd.DataFrame):
        return True
    return hasattr(value, "__array__") and value.dtype.kind in "iuf"


def _is_dates(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind == "M" and value.ndim == 1


def _padded(value: Any) -> Array | None:
    """A list of many vectors, as trials of unequal length are kept, with a row for each."""
    named = isinstance(value, Mapping)
    trials = list(value.values()) if named else value
    listed = isinstance(trials, list) or (getattr(value, "dtype", None) == "O" and value.ndim == 1)
    if not listed or len(trials) < (_FEWEST_NAMED_TRIALS if named else _FEWEST_TRIALS):
        return None
    if not all(getattr(x, "ndim", 0) == 1 and x.size > 1 and _holds_numbers(x) for x in trials):
        return None
    if named and len(set(map(len, trials))) == 1:  # the columns of a table
        return None
    longest = max(map(len, trials))
    check_size(len(trials), longest)
    padded = np.full((len(trials), longest), np.nan)
    for row, trial in zip(padded, trials, strict=True):
        row[: len(trial)] = filled_floats(trial)
    return padded


def _lists_of_trials(variables: Mapping[Any, Any], prefix: str = "") -> Iterator[tuple[str, Array]]:
    for name, value in variables.items():
        if (trials := _padded(value)) is not None:
            yield f"{prefix}{name}", trials
        elif isinstance(value, Mapping):
            yield from _lists_of_trials(value, f"{prefix}{name}/")


def _is_sliced(array: Any, is_asked_for: bool) -> bool:
    slices = math.prod(sorted(array.shape)[:-2])
    return (array.ndim == 3 or (array.ndim > 3 and is_asked_for)) and 0 < slices <= _MOST_CHANNELS


def _flatten(
    variables: Mapping[Any, Any], asked: str, prefix: str = ""
) -> Iterator[tuple[str, Any]]:
    """Arrays of four sides or more are sliced only if they are ``asked`` for."""
    for name, value in variables.items():
        if isinstance(value, Mapping):
            yield from _flatten(value, asked, f"{prefix}{name}/")
        elif isinstance(value, list) and len(value) <= _MOST_CHANNELS:
            yield from _flatten(dict(enumerate(value, 1)), asked, f"{prefix}{name}/")
        elif _holds_numbers(value) and value.ndim > 3 and 1 in value.shape:
            yield from _flatten({name: value.squeeze()}, asked, prefix)
        elif _holds_numbers(value) and _is_sliced(value, asked.startswith(f"{prefix}{name}")):
            # The shortest side counts the variables.
            side = value.ndim - 1 - int(np.argmin(value.shape[::-1]))
            for j, channel in enumerate(
                _side_names(value, side) or range(1, value.shape[side] + 1)
            ):
                path, part = f"{prefix}{name}[{channel}]", value[(slice(None),) * side + (j,)]
                deeper = _flatten({path: part}, path)
                yield from deeper if part.ndim > 2 else [(path, part)]
        elif _holds_numbers(value) and value.size > 1:
            yield f"{prefix}{name}", value


def filled_floats(value: Any) -> Array:
    """Any array as floats, with NaN where it was masked."""
    return np.ma.filled(np.ma.asanyarray(getattr(value, "values", value)).astype(float), np.nan)


def _grid_beside(matrix: Any, vectors: dict[str, Any]) -> tuple[str, Array] | None:
    """An ordered vector as long as one side of the matrix; the more a grid by name, the better."""
    order = ["x", *TIME_NAMES]
    fitting = {}
    for name, vector in vectors.items():
        if vector.size in matrix.shape:
            points = filled_floats(vector).ravel()
            key = name.rpartition("/")[2].lower()
            in_order = (np.diff(points) > 0).all() or (np.diff(points) < 0).all()
            # A sorted id or response has one entry a row too, but the values do not follow it.
            across = vector.size == matrix.shape[1] and key not in (*LABEL_NAMES, "ids", "labels")
            if in_order and (across or key in ("x", *AXIS_NAMES) or roughness_down(matrix) < 0.8):
                fitting[order.index(key) if key in order else len(order)] = name, points
    return fitting[min(fitting)] if fitting else None


def _side_names(matrix: Any, side: int) -> list[str] | None:
    """R's row or column names."""
    sides = getattr(matrix, "dims", ())
    if side >= len(sides) or sides[side] not in matrix.coords:
        return None
    return [str(name) for name in matrix.coords[sides[side]].values]


def _is_grid(names: list[str] | None) -> bool:
    """Whether R's names for a side are numbers in order, and no mere count."""
    if not names or not all(map(is_number, names)):
        return False
    steps = np.diff([*map(lone_number, names)])
    return names != [str(i + 1) for i in range(len(names))] and abs(np.sign(steps).sum()) == len(
        steps
    )


def _sheet_from_matrix(
    matrix: Any, vectors: dict[str, Any], log: ReadLog
) -> tuple[Sheet, str | None]:
    values = filled_floats(matrix).reshape(len(matrix), -1)
    down, across = _side_names(matrix, 0), _side_names(matrix, 1)
    beside = _grid_beside(values, vectors)
    layout = None
    if beside and log.options.layout != "table":
        name, points = beside
        log.notes.append(ReadNote.GRID_FROM_VECTOR(name=name))
        along_rows = len(points) == values.shape[1] and log.options.layout != "columns"
        if len(points) == len(values) and along_rows and not log.options.layout:
            log.warnings.append(ReadDoubt.SQUARE_MATRIX())
        if along_rows:
            across, layout = [repr(float(point)) for point in points], "rows"
        elif len(points) == len(values) and log.options.layout != "rows":
            headers = [
                name.rpartition("/")[2],
                *(across or map(str, range(1, values.shape[1] + 1))),
            ]
            return sheet_from_array(np.column_stack([points, values]), headers), "columns"
    if _is_grid(down) and not _is_grid(across) and roughness_down(values) < 2:
        layout = "columns"
    frame = pd.DataFrame(values, index=down, columns=across or [""] * values.shape[1])
    each_row = {x: v for x, v in vectors.items() if v.size == len(values) != values.shape[1]}
    if each_row and layout == "rows":
        for name, vector in each_row.items():
            frame[name.rpartition("/")[2]] = filled_floats(vector).ravel()
        return sheet_from_frame(frame, log), layout
    if each_row and not beside:
        log.notes.append(ReadNote.NOT_THE_GRID(names=each_row))
    return (sheet_from_frame(frame, log) if down else sheet_from_array(values, across)), layout


def _side_by_side(vectors: Variables, dates: Variables, log: ReadLog) -> Variables:
    """The vectors, with the longest joined as the columns of a table."""
    longest = max((each.size for each in vectors.values()), default=0)
    names = [
        x for x, each in vectors.items() if each.size == longest and not hasattr(each, "columns")
    ]
    dates = {x: each for x, each in dates.items() if each.size == longest}
    if len(names) + len(dates) < 2:
        return vectors
    log.notes.append(ReadNote.VECTORS_AS_COLUMNS(names=[*dates, *names]))
    table = pd.DataFrame(dates | {x: filled_floats(vectors[x]).ravel() for x in names})
    return {"vectors": table} | {x: each for x, each in vectors.items() if x not in names}


def _are_groups(cells: pd.Series) -> bool:
    return cells.dtype.kind not in "iufM" and 1 < cells.nunique() <= len(cells) / 2


def _at_own_times(name: str, values: Any, times: Any, log: ReadLog) -> Sheet:
    """A matrix with a curve in each row, and a second one with the time of each value."""
    values, times = filled_floats(values), filled_floats(times)
    curve, point = np.nonzero(~np.isnan(values + times))
    if untimed := int((np.isnan(times) & ~np.isnan(values)).sum()):
        log.warnings.append(ReadDoubt.UNTIMED_VALUES(count=untimed))
    headers = ["curve", str(log.options.time), name]
    log.options = replace(log.options, keys=["curve"], value=name)
    return sheet_from_array(np.c_[curve + 1, times[curve, point], values[curve, point]], headers)


def _pointed(sheet: Sheet, log: ReadLog) -> Sheet:
    return pointed_sheet(replace(sheet, numbers=blank_codes(sheet.numbers, log)), log)


def read_variables(variables: Mapping[Any, Any], log: ReadLog) -> tuple[Sheet, str | None]:
    """The largest matrix or data frame, unless another is named; and its layout, if known."""
    log.objects = objects.listing(variables)
    if log.options.stack:
        frame, stacking = objects.stacked(variables, log)
        return _pointed(sheet_from_frame(frame, log), log), stacking
    found = dict(_flatten(variables, log.options.sheet or ""))
    if imaginary := [
        x for x, each in variables.items() if getattr(each, "dtype", None) in ("c8", "c16")
    ]:
        said = ReadDoubt.COMPLEX_NUMBERS(names=imaginary)
        if not any(each.size > max(each.shape) for each in found.values()):
            raise InputError(said)
        log.warnings.append(said)
    vectors = {name: each for name, each in found.items() if each.size == max(each.shape)}
    flat = {name: each for name, each in found.items() if each.ndim == 2 and name not in vectors}
    usable = flat or ({} if any(each.ndim > 2 for each in found.values()) else vectors)
    trials, asked_for_a_vector = dict(_lists_of_trials(variables)), log.options.sheet in vectors
    if usable is vectors and not asked_for_a_vector:
        dates = {name: each for name, each in variables.items() if _is_dates(each)}
        usable = trials or _side_by_side(vectors, dates, log)
    usable = usable or trials
    if not usable:
        shapes = (
            some_of(f"{name} of {' × '.join(map(str, each.shape))}" for name, each in found.items())
            or "none"
        )
        raise InputError(
            f"The file holds no 2-D numeric matrix or data frame (numeric arrays: {shapes}). "
            "Its layout was not understood. "
            "Name an array to slice with the option sheet, or objects of one curve each with stack."
        )
    largest = max(usable, key=lambda key: usable[key].size)
    usable = trials | usable
    shape = usable.get(log.options.sheet or largest, usable[largest]).shape
    alike = [key for key, each in flat.items() if each.shape == shape]
    name = pick_sheet(list(usable), largest, log, alike)
    chosen = usable[name]
    check_cells(len(chosen), chosen.size // len(chosen))
    layout: str | None
    times = flat.get(log.options.time or "")
    if not isinstance(chosen, pd.DataFrame) and getattr(times, "shape", ()) == chosen.shape:
        sheet, layout = _at_own_times(name, chosen, times, log), "long"
    elif isinstance(chosen, pd.DataFrame):
        sheet, layout = sheet_from_frame(chosen, log), chosen.attrs.get(LAYOUT)
    else:
        folder = name.rpartition("/")[0]
        beside = {
            key: each
            for key, each in vectors.items()
            if key != name and key.rpartition("/")[0] == folder
        }
        sheet, layout = _sheet_from_matrix(chosen, beside, log)
        log.beside = objects.vectors_beside(variables, name)
        grouped = {len(x) for x in log.beside.values() if _are_groups(x)}
        if not layout and chosen.shape[-1] in grouped and len(chosen) not in grouped:
            layout = "columns"  # the groups beside it show what is an observation
    return _pointed(sheet, log), layout
