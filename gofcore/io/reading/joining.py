"""Reads each of several variables as curves of its own, and joins them."""

import re
from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np

from gofcore.base.errors import InputError
from gofcore.data.limits import check_size
from gofcore.data.sample import FillingHistory, Sample
from gofcore.io.reading.options import ReadLog, ReadOptions
from gofcore.wording.phrases import some_of
from gofcore.wording.reading import ReadDoubt, ReadNote
from gofcore.wording.remarks import Remark

Reader = Callable[[ReadLog], Sample]
_ALL = ["all"]


def short_name(name: str) -> str:
    """The name within the brackets of a three-way array's slice, unless that is a number."""
    inside = re.fullmatch(r"[^\[]*\[(.*\D.*)\]", name)
    return inside[1] if inside else name


def _first_reading(read: Reader, log: ReadLog) -> tuple[Sample, ReadOptions]:
    """A plain reading, which tells what variables there are; and the options that gave it."""

    def under(options: ReadOptions) -> tuple[Sample, ReadOptions]:
        vars(log).update(vars(ReadLog(options)))
        return read(log), options

    asked, name = log.options, next(iter(log.options.variables))
    values = [asked.value] if asked.names_from and asked.value else asked.values
    first, plain = under(replace(asked, variables=(), value=None, values=values))
    if log.variable_options and name in (*_ALL, *log.variables):
        return under(replace(plain, **log.variable_options))
    if first.is_table and plain.layout is None and name in log.columns:
        return under(replace(plain, layout="long", value=name))
    return first, plain


def _options_by_name(asked: list[str], plain: ReadOptions, log: ReadLog) -> dict[str, ReadOptions]:
    """For each variable, the options that read it as the first reading read its own."""
    settled = {"layout": log.chosen.get("layout")}
    in_columns = "value" in log.chosen
    sheets = {short_name(x): x for x in log.sheets} | {x: x for x in log.sheets}
    if len({short_name(x) for x in log.variables}) < len(log.variables):
        sheets = {x: x for x in log.sheets}
    offered = log.variables or ([log.chosen["value"]] if in_columns else [])
    found = {}
    for name in offered if asked == _ALL and "all" not in offered else asked:
        if in_columns and name in log.columns:
            found[name] = replace(plain, value=name, **settled)  # type: ignore[arg-type]
        elif name in sheets:
            short = short_name(name) if short_name(name) in sheets else name
            found[short] = replace(plain, sheet=sheets[name], **settled)  # type: ignore[arg-type]
        else:
            there = f"There are: {some_of(offered, 12)}" if offered else "The file holds only one"
            raise InputError(f"There is no variable '{name}'. {there}.")
    return found


def _joined(parts: dict[str, Sample]) -> Sample:
    first = next(iter(parts.values()))
    check_size(len(first), len(parts) * len(first.axis.points), "Take fewer variables.")
    names = tuple(parts)
    axis = replace(first.axis, names=names, y_label="Value" if len(names) > 1 else names[0])
    joined = first.with_values(np.hstack([each.matrix for each in parts.values()]), axis=axis)
    histories = {name: x.history.before for name, x in parts.items() if x.history}
    if len(histories) == len(parts):
        return replace(joined, history=FillingHistory(_joined(histories), by_reader=True))
    return joined


def _for_all_variables(note: str, names: Collection[str]) -> str:
    """A note on the first variable, as far as it holds for all."""
    if isinstance(note, Remark) and note.kind is ReadNote.TIMES_AND_VALUES:
        return ReadNote.TIMES(time=note.fields["time"])
    if isinstance(note, Remark) and note.kind is ReadNote.NOT_USED:
        unused = [name for name in note.fields["names"] if name not in names]
        return ReadNote.NOT_USED(columns=[f"'{x}'" for x in unused], names=unused) if unused else ""
    return "" if ReadNote.MISSING.among([note]) or ReadNote.SERIES_CUT.among([note]) else note


def read_several(read: Reader, log: ReadLog) -> Sample:
    """The variables that the options ask for. ``read`` reads the file as a log's options say."""
    asked = log.options
    (first, plain), parts = _first_reading(read, log), dict[str, Sample]()
    by_name, log.options = _options_by_name(list(map(str, asked.variables)), plain, log), asked
    if first.is_table or not by_name:
        unused = ReadDoubt.NO_VARIABLES()
        return first if asked.names_from else first.with_remarks(warnings=[unused])
    for name, options in by_name.items():
        part, other = read(ReadLog(options)), next(iter(parts.values()), None)
        if part.is_table or (
            other
            and (
                part.labels != other.labels
                or not np.array_equal(part.axis.points, other.axis.points)
            )
        ):
            raise InputError(
                f"'{name}' does not have the curves and the times of '{next(iter(by_name))}'. "
                "Name only variables that do."
            )
        parts[name] = part
    joined = _joined(parts)
    notes = [*filter(None, (_for_all_variables(note, parts) for note in joined.notes))]
    notes.append(ReadNote.VARIABLES(names=parts))
    if gaps := _gaps(joined):
        notes.append(ReadNote.MISSING_IN_VARIABLES(count=gaps))
    warnings = tuple(dict.fromkeys(x for each in parts.values() for x in each.warnings))
    log.measured = list(parts)
    return replace(joined, notes=tuple(notes), warnings=warnings)


def _gaps(curves: Sample) -> int:
    missing = np.isnan(curves.folded).swapaxes(1, 2)
    return int((missing[curves.seen] if curves.at_own_times else missing).sum())
