"""Long files: one value a row, with its curve and its time."""

from typing import Any

import numpy as np
import pandas as pd

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.data.naming import names_a_code, near_duplicates, plain_spelling
from gofcore.data.sample import Sample
from gofcore.io.reading import roles
from gofcore.io.reading.dates import as_durations, days_since_first
from gofcore.io.reading.evidence import FEWEST_CURVES, Flow, flow_along_rows
from gofcore.io.reading.keys import (
    Keys,
    conflicts,
    find_keys,
    joint_codes,
    runs_of_time,
)
from gofcore.io.reading.long_values import measurements, pivot, value_column
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.series import cut
from gofcore.io.reading.sheet import Sheet
from gofcore.io.reading.tidying import without_repeated_rows, without_the_repeated_hour
from gofcore.io.reading.times import (
    hints_at_time,
    holds_clock,
    holds_dates,
    is_named_time,
    stamps_in,
    times_in,
)
from gofcore.io.reading.variable_hints import offer_variables
from gofcore.wording.reading import ReadDoubt, ReadNote

_MANY_DAYS = 7


def _first_rows(codes: Array) -> Array:
    return np.unique(codes, return_index=True)[1]


def _constant_within(sheet: Sheet, column: int, curve: Array) -> bool:
    codes = sheet.codes(column)
    return bool((codes == codes[_first_rows(curve)][curve]).all())


def _with_one_spelling(sheet: Sheet, columns: list[int], curve: Array, log: ReadLog) -> Sheet:
    """A stray "Control" among "control" must not make a curve's group seem to change."""
    for j in (j for j in columns if not sheet.numeric[j] and not _constant_within(sheet, j, curve)):
        usual = sheet.text(j).value_counts().index
        if len(usual) <= 2 * (curve.max() + 1) and (alike := near_duplicates(usual)):
            spelling = {plain_spelling(text): text for text in usual[::-1]}
            texts = sheet.text(j).map({x: spelling[plain_spelling(x)] for x in usual})
            if _constant_within(joined := sheet.with_texts(j, texts), j, curve):
                log.warnings.append(ReadDoubt.SPELLINGS_JOINED(column=sheet.names[j], alike=alike))
                sheet = joined
    return sheet


def _with_keys(sheet: Sheet, log: ReadLog) -> tuple[Sheet, Keys]:
    found = find_keys(sheet, log)
    clash = found is None or conflicts(
        joint_codes([*map(sheet.codes, found[0])]), sheet.codes(found[1])
    )
    if clash and not (log.options.keys or log.options.label) and (runs := runs_of_time(sheet)):
        log.warnings.append(ReadDoubt.NO_KEYS(column=sheet.names[runs[0]]))
        numbered = sheet.with_column("curve", pd.Series(runs[1] + 1).astype("str"))
        return numbered, ((len(sheet.names),), runs[0])
    if found is None:
        raise InputError(
            "The columns of a long file could not be told apart. Name them with the options "
            "keys (or label, if there is one), time and value; or set the layout 'table'."
        )
    return sheet, found


def _curve_numbers(sheet: Sheet, keys: tuple[int, ...], time: int, log: ReadLog) -> Array:
    """Spellings of one id are joined if that fills their gaps without any clash."""
    columns, moment = [sheet.codes(j) for j in keys], sheet.codes(time)
    for place, j in enumerate(keys):
        codes, distinct = pd.factorize(sheet.text(j))
        unnamed = (distinct == "")[codes]
        if unnamed.any():
            raise InputError(
                f"No curve is named at {sheet.place(unnamed.argmax(), j)}. Fill it in."
            )
        if alike := near_duplicates(distinct):
            joined = list(columns)
            joined[place] = pd.factorize(distinct.map(plain_spelling))[0][codes]
            same = conflicts(joint_codes(joined), moment) == conflicts(joint_codes(columns), moment)
            columns = joined if same else columns
            log.warnings.append(ReadDoubt.IDS_ALIKE(column=sheet.names[j], alike=alike, same=same))
    return joint_codes(columns)


def _period(stamps: Array, curve: Array, log: ReadLog) -> str:
    """A record that runs on for days is mostly meant as one curve a day."""
    day, n = pd.factorize(stamps.astype("M8[D]").astype(np.int64))[0], curve.max() + 1
    days = joint_codes([curve, day]).max() + 1
    if log.options.period or days < 2 * n or len(stamps) < 4 * days:
        return log.options.period or "whole"
    daily = n < FEWEST_CURVES or days >= _MANY_DAYS * n or days < n * (day.max() + 1) / 2
    log.warnings.append(ReadDoubt.CUT_INTO_DAYS() if daily else ReadDoubt.KEPT_WHOLE())
    return "day" if daily else "whole"


def _question_the_time(curves: Sample, sheet: Sheet, found: Keys, log: ReadLog) -> None:
    """Warn unless the time's name or the values show that the curves run along it."""
    (keys, time), along = found, flow_along_rows(curves.matrix)
    each = " × ".join(f"'{sheet.names[j]}'" for j in keys)
    said = ReadDoubt.EACH_CURVE(keys=each, time=sheet.names[time])
    named = (is_named_time(sheet, time) and sheet.key(time) != "x") or not sheet.numeric[time]
    named = named or hints_at_time(sheet, time) or bool(log.options.keys or log.options.label)
    ordered = [j for j in keys if sheet.numeric[j] and not names_a_code(sheet.key(j))]
    if len(keys) == 1:
        rivals = [j for j in ordered if flow_along_rows(curves.matrix.T) > max(along, Flow.WEAK)]
    else:
        rivals = [
            j
            for j in ordered
            if along < Flow.STRONG and roles.levels(sheet, j) > len(curves.axis.points)
        ]
        rivals = [j for j in rivals if not roles.is_year(sheet, j)]
    first_seen = pd.unique(sheet.numbers[:, time])
    if (
        sheet.text(time).head(20).str.isalpha().all()
        and (np.diff(first_seen) < 0).any()
        and len(first_seen) < 7
    ):
        log.warnings.append(ReadDoubt.CALENDAR_ORDER(column=sheet.names[time]))
    if rivals:
        log.warnings.append(ReadDoubt.OTHER_TIME(reading=said, column=sheet.names[rivals[0]]))
    elif not named and along < Flow.STRONG and log.options.layout is None:
        log.rivals += [] if "table" in log.rivals else ["table"]
        log.warnings.append(ReadDoubt.HARDLY_CURVES(reading=said))


def read_long(sheet: Sheet, log: ReadLog, **details: Any) -> Sample:
    if runs_of_time(sheet) is None or find_keys(without_repeated_rows(sheet), log):
        sheet = without_repeated_rows(sheet, log)
    sheet, (keys, time) = _with_keys(sheet, log)
    log.chosen |= {"time": sheet.names[time], "keys": [sheet.names[j] for j in keys]}
    curve, rows = _curve_numbers(sheet, keys, time, log), np.arange(len(sheet))
    times, title = times_in(sheet, time, log)
    if holds_dates(sheet, time):
        stamps = stamps_in(sheet, time, log)
        clocks = [j for j in range(len(sheet.names)) if j not in keys and holds_clock(sheet, j)]
        if clocks and conflicts(
            curve, sheet.codes(time)
        ):  # the time of day has a column of its own
            stamps = stamps + as_durations(times_in(sheet, clocks[0], log)[0])
        once = np.flatnonzero(without_the_repeated_hour(stamps, curve, log))
        sheet, stamps, curve, rows = sheet.take(once), stamps[once], curve[once], rows[: len(once)]
        times = days_since_first(stamps)
        if (period := _period(stamps, curve, log)) != "whole":
            step = float(np.median(np.diff(np.unique(times))))
            starts, times, title = cut(stamps, period, step)
            keys = (*keys, len(sheet.names))
            sheet = sheet.with_column(period, pd.Series(starts.astype(str)))
            times = times.round(9)
            curve = joint_codes([curve, sheet.codes(keys[-1])])
            rows = np.flatnonzero(~np.isnan(times))
            log.notes += [ReadNote.LEAP_LEFT_OUT()] if len(rows) < len(sheet) else []
        log.chosen["period"] = period
    others = [j for j in range(len(sheet.names)) if j not in (*keys, time)]
    sheet = _with_one_spelling(sheet, others, curve, log)
    spare = [j for j in others if _constant_within(sheet, j, curve)]
    value = value_column(sheet, measurements(sheet, [*keys, time, *spare], log), log, curve)
    cure = "name all the columns that tell the curves apart with the option keys"
    if len(keys) > 1:
        log.notes.append(ReadNote.KEYS(keys=" × ".join(sheet.names[j] for j in keys)))
        spare = [*keys, *spare]
        offer_variables(sheet, keys, value, log)
    described = roles.describe_rows(sheet, spare, log, _first_rows(curve), keys)
    log.notes.append(ReadNote.TIMES_AND_VALUES(time=sheet.names[time], value=sheet.names[value]))
    details |= described | {"x_label": title}
    used = {*keys, time, *spare, value}
    if unused := [name for j, name in enumerate(sheet.names) if j not in used]:
        log.notes.append(ReadNote.NOT_USED(columns=[f"'{x}'" for x in unused], names=unused))
    curves = pivot(sheet, rows, curve[rows], times[rows], value, log, cure, **details)
    if log.options.time is None:
        _question_the_time(curves, sheet, (keys, time), log)
    return curves
