"""Reads a sheet in the layout that was given or guessed."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from gofcore.base.errors import InputError
from gofcore.data.building import with_covariates, with_grid
from gofcore.data.columns import as_column
from gofcore.data.naming import near_duplicates
from gofcore.data.sample import Sample
from gofcore.io.reading import long, series, tidying, wide
from gofcore.io.reading.candidates import guess_layout
from gofcore.io.reading.options import LAYOUTS, ReadLog
from gofcore.io.reading.pointing import name_lettered_columns
from gofcore.io.reading.preview import FIRST_COLUMNS, LAST_COLUMNS, PREVIEW_ROWS
from gofcore.io.reading.reshaping import reshaped
from gofcore.io.reading.sheet import Sheet
from gofcore.io.reading.times import with_named_times
from gofcore.io.reading.variable_hints import offer_stems
from gofcore.wording.reading import ReadDoubt, ReadNote

_SUSPECT_CODES = (-99999, -9999, -999.9, -999, -99.99, -99.9, -99, 99.9, 999, 999.9, 9999, 99999)
_BELONGS_TO = {
    "label": ("rows", "long", "table"),
    "group": ("rows", "long", "table"),
    "time": ("columns", "long", "series"),
    "value": ("long", "series"),
    "period": ("long", "series"),
    "keys": ("rows", "long", "table"),
    "grid": ("rows", "columns", "long", "series"),
    "points": ("long", "series"),
}
_READERS: dict[str, Callable[..., Sample]] = {
    "rows": wide.read_rows,
    "columns": wide.read_columns,
    "long": long.read_long,
    "series": series.read_series,
    "table": wide.read_table,
}


def suspected_codes(data: Sample) -> list[str]:
    """Round numbers far outside the range of all other values."""
    warnings: list[str] = []
    for values in data.folded.swapaxes(0, 1):
        coded = np.isin(values, _SUSPECT_CODES)
        rest = values[~coded & ~np.isnan(values)] if coded.any() else np.empty(0)
        for code in np.unique(values[coded]) if rest.size else ():
            reach = np.ptp(rest) / 2
            if not rest.min() - reach <= code <= rest.max() + reach or code < 0 <= rest.min():
                warnings.append(
                    ReadDoubt.SUSPECT_CODE(code=code, count=int((values == code).sum()))
                )
    return warnings


def _repeats(column: Sequence[str], labels: Sequence[str]) -> bool:
    return all(cell.removesuffix(".0") == label for cell, label in zip(column, labels, strict=True))


def _with_vectors_beside(data: Sample, roles: dict[str, str], log: ReadLog) -> Sample:
    """Those with an entry for each observation are covariates, or have one of the ``roles``."""
    taken = {data.label_name, data.group_name, *data.covariates}
    whole = not (log.options.cells or log.options.where) and len(data) != len(data.axis.points)
    beside = {
        x: v for x, v in log.beside.items() if whole and len(v) == len(data) and x not in taken
    }
    columns = {name: as_column(cells) for name, cells in beside.items()}
    columns = {
        x: v for x, v in columns.items() if x in roles.values() or not _repeats(v, data.labels)
    }
    for role, name in roles.items():
        if name not in columns:
            raise InputError(f"'{name}' has no entry for each {data.noun}. Name another {role}.")
        data = replace(data, **{f"{role}s": columns.pop(name), f"{role}_name": name})  # type: ignore[arg-type]
        log.chosen[role] = name
    log.beside = beside
    log.notes += [ReadNote.BESIDE(names=list(columns))] if columns else []
    return with_covariates(data, columns | data.covariates) if columns else data


def note_columns(sheet: Sheet, log: ReadLog) -> None:
    every = range(len(sheet.names))
    log.columns, shown = sheet.names, sorted({*every[:FIRST_COLUMNS], *every[-LAST_COLUMNS:]})
    log.first_cells = {sheet.names[j]: sheet.text(j).head(PREVIEW_ROWS).tolist() for j in shown}


@np.errstate(invalid="ignore")  # an infinite cell is refused by name once the layout is known
def read_sheet(sheet: Sheet, name: str, log: ReadLog, layout: str | None = None) -> Sample:
    """``layout`` is what the format itself says, if anything; the user's option overrides it."""
    if log.options.stack and not ReadNote.STACKED.among(log.notes):
        raise InputError("The file holds one table, so there is nothing to stack. Leave that out.")
    name_lettered_columns(sheet, log)
    note_columns(sheet, log)
    if (long_sheet := reshaped(sheet, log)) is not sheet:
        note_columns(sheet := long_sheet, log)
    roles = {x: getattr(log.options, x) for x in ("label", "group")}
    roles = {x: name for x, name in roles.items() if name in log.beside.keys() - set(sheet.names)}
    log.options = replace(log.options, **dict.fromkeys(roles, ""))  # type: ignore[arg-type]
    if not log.chosen.get("exported"):
        sheet = tidying.without_letter_flags(tidying.without_summary_rows(sheet, log), log)
        sheet = tidying.with_bracketed_negatives(sheet, log)
    layout = log.options.layout or layout or guess_layout(sheet, log)
    log.chosen["layout"] = layout
    stacks = layout in ("long", "series")
    if stacks:
        sheet = with_named_times(
            tidying.without_dose_rows(tidying.without_undated_rows(sheet, log), log)
        )
    data: Sample = _READERS[layout](sheet, log, name=name)
    if stacks and log.options.grid and data.is_curves:
        data = with_grid(data, wide.given_grid(log, len(data.axis.points)))
    if not stacks:
        data = _with_vectors_beside(data, roles, log)
    if layout in ("rows", "table") and not log.options.names_from:
        offer_stems(sheet, data, log)
    for option, layouts in _BELONGS_TO.items():
        if getattr(log.options, option) and layout not in layouts:
            log.warnings.append(ReadDoubt.UNUSED_OPTION(option=option, layout=layout))
    if np.isnan(data.matrix).all():
        raise InputError(f"All values are missing, from {sheet.place(0, -1)} on. Check the file.")
    return with_log(data, LAYOUTS[layout], log)


def with_log(data: Sample, layout: str, log: ReadLog) -> Sample:
    """The data, saying how they were read and what is in doubt."""
    missing = 0 if data.at_own_times else int(np.isnan(data.matrix).sum())
    if alike := near_duplicates(data.groups or ()):
        log.warnings.append(ReadDoubt.GROUPS_ALIKE(alike=alike))
    gaps = [ReadNote.MISSING(missing=missing)] if missing else []
    notes = (f"{layout}.", *dict.fromkeys(log.notes), *data.notes, *gaps)
    warnings = dict.fromkeys([*log.warnings, *suspected_codes(data)])
    return replace(data, notes=notes, warnings=tuple(warnings))
