"""Which columns are labels, groups and covariates rather than measurements."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.data.columns import Column
from gofcore.data.naming import names_a_code, names_a_subject
from gofcore.io.reading.cells import named_marks
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.sheet import Sheet
from gofcore.wording.phrases import some_of
from gofcore.wording.reading import ReadNote

LABEL_NAMES = frozenset(
    {"id", "label", "name", "index", "row", "rownames", "unnamed: 0", "no", "nr", "obs", "case"}
    | {"sample", "subject", "curve", "patient", "unit", "series", "individual", "participant"}
)
_GROUP_NAMES = frozenset(
    {"group", "class", "species", "sex", "treatment", "category", "cluster"}
    | {"target", "label", "condition", "diagnosis", "gender"}
)
_MOST_GROUPS = 12


def is_named_label(sheet: Sheet, column: int) -> bool:
    if sheet.key(column) in ("no", "nr") and sheet.numeric[column]:  # a number, if in order
        return bool((np.diff(sheet.numbers[:, column]) >= 0).all())
    return sheet.key(column) in LABEL_NAMES or bool(
        re.search(r"[ _.](id|name)$", sheet.key(column))
    )


def is_whole(sheet: Sheet, column: int) -> bool:
    values = sheet.numbers[:, column]
    return bool(np.array_equal(values, values.round()))


def holds_ids(sheet: Sheet, column: int) -> bool:
    """Whether whole numbers say who was measured, or number the rows. They are no time or value."""
    if not is_whole(sheet, column):
        return False
    unnamed = column == 0 and not sheet.headers[0] and any(sheet.headers)
    numbering = (unnamed or is_named_label(sheet, column)) and levels(sheet, column) > len(
        sheet
    ) / 2
    in_order = unnamed or bool((np.diff(sheet.numbers[:, column]) >= 0).all())
    return names_a_subject(sheet.key(column)) or (numbering and in_order)


def is_counter(sheet: Sheet, column: int) -> bool:
    """1, 2, 3, ... from any start."""
    return len(sheet) > 3 and bool((np.diff(sheet.numbers[:, column]) == 1).all())


def is_clock(sheet: Sheet, column: int) -> bool:
    """A counter, a logger's own seconds, or a date as a year with decimals."""
    steps = np.diff(sheet.numbers[:, column][np.isfinite(sheet.numbers[:, column])])
    usual = np.median(steps) if len(steps) > 100 else 0
    if usual >= 1 and np.isclose(steps, usual, rtol=0.02).mean() > 0.9:
        return True
    decimal_date = len(steps) > 20 and 1500 < sheet.numbers[0, column] < 2200
    return is_counter(sheet, column) or (decimal_date and bool(np.ptp(steps) * 4 < steps.min() < 1))


def is_year(sheet: Sheet, column: int) -> bool:
    years = sheet.numbers[:, column]
    named = re.fullmatch(r"(.*[ _.])?(year|yr|yyyy)", sheet.key(column))
    return (
        named is not None and is_whole(sheet, column) and 1500 < years.min() <= years.max() < 2200
    )


def levels(sheet: Sheet, column: int) -> int:
    return int(sheet.codes(column).max()) + 1


def is_categorical(sheet: Sheet, column: int) -> bool:
    discrete = column in sheet.factors or not sheet.numeric[column] or is_whole(sheet, column)
    return discrete and 1 < levels(sheet, column) <= min(_MOST_GROUPS, len(sheet) // 2)


def is_named_group(sheet: Sheet, column: int) -> bool:
    return sheet.key(column) in _GROUP_NAMES and is_categorical(sheet, column)


def describe_rows(
    sheet: Sheet,
    spare: list[int],
    log: ReadLog,
    rows: Array | None = None,
    keys: Sequence[int] = (),
) -> dict[str, Any]:
    """Labels, groups and covariates for these rows, from the columns that hold no values.

    Several ``keys`` make up a label together, and each stays on as a factor.
    """
    options = log.options
    keys = keys or [j for name in options.keys if (j := sheet.find(name)) is not None]
    label = keys[0] if len(keys) == 1 else None
    group = sheet.find(options.group)
    if not keys and options.label is None:
        unnamed = [j for j in spare if not is_named_group(sheet, j) and j != group]
        distinct = [j for j in unnamed if levels(sheet, j) > 0.5 * len(sheet)]
        named = [j for j in distinct if is_named_label(sheet, j)]
        texts = [j for j in distinct if sheet.words[:, j].any()]
        leading = [j for j in distinct if j == 0 and (is_whole(sheet, j) or not sheet.headers[j])]
        label = next(iter(texts + named + leading), None)
    elif not keys:
        label = sheet.find(options.label)
    if options.group is None:
        kinds = [j for j in spare if j != label and is_categorical(sheet, j)]
        kinds = [
            j for j in kinds if sheet.names[j] not in options.covariates and not is_year(sheet, j)
        ]
        kinds = [j for j in kinds if j not in keys or is_named_group(sheet, j)]
        group = min(kinds, key=lambda j: not is_named_group(sheet, j), default=None)
    others = [j for j in spare if j not in (label, group)]

    def typed(column: int) -> Column:
        whole = sheet.column(column, named_marks(log))
        return whole if rows is None else whole.take(rows)

    for role, column in {"label": label, "group": group}.items():
        log.chosen[role] = "" if column is None else sheet.names[column]
        if column is not None:
            log.notes.append(ReadNote.ROLE(role=role.capitalize(), column=sheet.names[column]))
    if others:
        listed = some_of(f"'{sheet.names[j]}'" for j in others)
        log.notes.append(ReadNote.COVARIATES(columns=listed))
    covariates = {sheet.names[j]: typed(j) for j in others}
    names = {f"{role}_name": log.chosen[role] for role in ("label", "group")}
    labels: Sequence[str] | None = None if label is None else typed(label)
    if len(keys) > 1:
        labels = [" / ".join(parts) for parts in zip(*(typed(j) for j in keys), strict=True)]
        for j in (
            j for j in keys if sheet.numeric[j] and not names_a_code(sheet.names[j]) and j != group
        ):
            key, name = typed(j), sheet.names[j]
            cells = (f"{name} {cell}" for cell in key)
            covariates[name] = Column.parsed(cells, key.numbers, key.missing, categorical=True)
    groups = None if group is None else typed(group)
    return names | {"labels": labels, "groups": groups, "covariates": covariates}
