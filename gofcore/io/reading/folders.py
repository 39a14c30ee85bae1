"""Many files with one curve each, as instruments write them."""

import re
import zipfile
from dataclasses import dataclass, replace
from pathlib import PurePosixPath
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.data.building import with_grid
from gofcore.data.columns import as_column
from gofcore.data.limits import check_file_count, check_size
from gofcore.data.sample import Sample
from gofcore.io.reading import compression, wide
from gofcore.io.reading.assembly import assembled, interpolated
from gofcore.io.reading.formats import open_sheet
from gofcore.io.reading.layouts import note_columns, read_sheet, with_log
from gofcore.io.reading.matrices import pick_sheet
from gofcore.io.reading.objects import matching, natural
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.pointing import name_lettered_columns
from gofcore.io.reading.times import is_named_axis, times_in
from gofcore.wording.phrases import some_of
from gofcore.wording.reading import ReadDoubt, ReadNote

_HIDDEN = re.compile(r"(^|/)(\.(?!\.?/)|__MACOSX|~\$|thumbs\.db$|desktop\.ini$)", re.IGNORECASE)
_MOST_COLUMNS, _FILES_TRIED = 12, 4
_FINELY_SAMPLED = 100  # points; such curves, as spectra are, hold more than a few splines could


@dataclass(frozen=True, eq=False)
class _Curve:
    grid: Array
    values: Array
    axes: tuple[str, str]
    log: ReadLog
    has_axis: bool


def _one_curve(content: bytes, log: ReadLog) -> _Curve:
    sheet = open_sheet(content, log)[0]
    name_lettered_columns(sheet, log)
    note_columns(sheet, log)
    named = (j for j in range(min(len(sheet.names), _MOST_COLUMNS)) if is_named_axis(sheet, j))
    axis = next(named, None) if log.options.time is None else None
    axis = wide.axis_column(sheet, log) if axis is None and len(sheet.names) > 1 else axis
    columns = [j for j in wide.measured_columns(sheet, log) if j != axis]
    if (value := sheet.find(log.options.value)) is not None:
        columns = [value]
    if not columns or len(sheet) < 2 or len(columns) > (1 if axis is None else _MOST_COLUMNS):
        raise InputError("It is not one curve: a column of points in order, and one of values.")
    log.chosen |= {"layout": "long", "value": sheet.names[columns[0]]}
    log.variables = [sheet.names[j] for j in columns]
    if rivals := some_of(f"'{sheet.names[j]}'" for j in columns[1:]):
        log.warnings.append(
            ReadDoubt.OTHER_VALUES_IN_FILES(column=log.chosen["value"], rivals=rivals)
        )
    grid, title = np.arange(1.0, len(sheet) + 1), wide.NUMBERED_POINTS
    if axis is not None:
        (grid, title), log.chosen["time"] = times_in(sheet, axis, log), sheet.names[axis]
    order = np.argsort(grid)
    if not np.diff(grid[order]).all():
        raise InputError(f"It has a point of '{title}' twice. Name the grid with the option time.")
    values = sheet.values(columns[:1])[order, 0]
    return _Curve(
        grid[order], values, (title, sheet.headers[columns[0]] or "Value"), log, axis is not None
    )


def _together(curves: list[_Curve], log: ReadLog, **details: Any) -> Sample:
    sizes = [len(each.grid) for each in curves]
    times, values = (
        np.concatenate(x) for x in zip(*((x.grid, x.values) for x in curves), strict=True)
    )
    whole = assembled(np.repeat(range(len(curves)), sizes), times, values, log, **details)
    if not whole.is_scattered or np.median(sizes) < _FINELY_SAMPLED or whole.history:
        return whole
    longest = max((each.grid for each in curves), key=len)
    log.warnings.append(ReadDoubt.GRIDS_DIFFER(points=len(longest)))
    return replace(interpolated(whole, longest), filled=np.zeros(len(whole)), history=None)


def _joined(curves: dict[str, _Curve], name: str, log: ReadLog) -> Sample:
    first, paths = next(iter(curves.values())), [PurePosixPath(each) for each in curves]
    for item in ("chosen", "variables", "columns", "first_lines", "first_rows", "first_cells"):
        setattr(log, item, getattr(first.log, item))
    log.warnings += [warning for each in curves.values() for warning in each.log.warnings][:50]
    if len({each.axes[0] for each in curves.values()}) > 1:
        log.warnings.append(ReadDoubt.TITLES_DIFFER(titles={x.axes[0] for x in curves.values()}))
    units = {x.log.chosen.get("unit") or "" for x in curves.values()} - {""}
    if len(units) > 1:
        raise InputError(
            f"The spectra are in different units: {some_of(sorted(units))}. Read each kind apart."
        )
    folders, stems = [path.parent.name for path in paths], [path.stem for path in paths]
    grouped = 1 < len(set(folders)) <= len(paths) / 2
    if grouped:
        log.notes.append(ReadNote.GROUPS_FROM_FOLDERS())
    labels = stems if len(set(stems)) == len(stems) else list(curves)
    details = {"labels": labels, "groups": as_column(folders) if grouped else None, "name": name}
    counts: dict[str, Any] = {"only_counts": not (first.has_axis or log.options.grid)}
    data = _together(
        [*curves.values()], log, x_label=first.axes[0], y_label=first.axes[1], **details, **counts
    )
    if log.options.grid:
        data = with_grid(data, wide.given_grid(log, len(data.axis.points)))
    return with_log(data, "One curve a file", log)


def read_collection(archive: zipfile.ZipFile, content: bytes, name: str, log: ReadLog) -> Sample:
    """If the files are not single curves, the largest is read as the whole sample."""
    members = [x for x in archive.infolist() if not x.is_dir() and not _HIDDEN.search(x.filename)]
    check_file_count(len(members))
    sizes = {x.filename: x.file_size for x in sorted(members, key=lambda x: natural(x.filename))}
    if log.options.stack and len(sizes) > 1:
        sizes = {name: sizes[name] for name in matching(sizes, log.options.stack)}
        log.options = replace(log.options, stack=())
    if not sizes:
        raise InputError("The archive or folder holds no files. Check that it is the right one.")

    def member(file: str) -> bytes:
        with compression.opening("zip", content):
            return archive.read(file)

    curves, failures, held = dict[str, _Curve](), dict[str, str](), 0
    for file in sizes if len(sizes) > 1 and log.options.sheet not in sizes else ():
        try:
            curves[file] = _one_curve(member(file), ReadLog(log.options))
        except InputError as error:
            failures[file] = str(error)
        else:
            held = held + len(curves[file].values)
            check_size(1, held)
    if len(curves) > max(1, len(failures)):
        if failures:
            file, why = next(iter(failures.items()))
            log.warnings.append(
                ReadDoubt.FILES_LEFT_OUT(count=len(failures), files=failures, file=file, why=why)
            )
        return _joined(curves, name, log)
    if len(failures) > _FILES_TRIED:
        file, why = next(iter(failures.items()))
        raise InputError(
            f"Most of the {len(sizes):,} files do not read as one curve each. '{file}': {why} To "
            "read just one of them, name it with the option sheet."
        )
    file = max(sizes, key=sizes.__getitem__)
    if len(sizes) > 1:
        file = pick_sheet(list(sizes), file, log)
        log.options = replace(log.options, sheet=None)
    sheet, layout = open_sheet(member(file), log)
    return read_sheet(sheet, name, log, layout)
