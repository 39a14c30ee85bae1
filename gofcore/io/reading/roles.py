"""Which columns are labels, groups and covariates rather than measurements."""

import re
from typing import Any

import numpy as np

from gofcore.base.wording import some_of
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.sheet import Sheet

LABEL_NAMES = frozenset(
    {"id", "label", "name", "index", "row", "rownames", "unnamed: 0", "no", "nr", "obs", "case"}
    | {"sample", "subject", "curve", "patient", "unit", "series", "individual", "participant"}
)
_GROUP_NAMES = frozenset({"group", "class", "species", "sex", "treatment", "category", "cluster"})
_MOST_GROUPS = 12


def is_named_label(sheet: Sheet, column: int) -> bool:
    return sheet.key(column) in LABEL_NAMES or bool(
        re.search(r"[ _.](id|name)$", sheet.key(column))
    )


def is_whole(sheet: Sheet, column: int) -> bool:
    values = sheet.numbers[:, column]
    return bool(np.array_equal(values, values.round()))


def is_counter(sheet: Sheet, column: int) -> bool:
    """1, 2, 3, ... from any start."""
    return len(sheet) > 3 and bool((np.diff(sheet.numbers[:, column]) == 1).all())


def levels(sheet: Sheet, column: int) -> int:
    return int(sheet.codes(column).max()) + 1


def is_categorical(sheet: Sheet, column: int) -> bool:
    discrete = not sheet.numeric[column] or is_whole(sheet, column)
    return discrete and 1 < levels(sheet, column) <= min(_MOST_GROUPS, len(sheet) // 2)


def is_named_group(sheet: Sheet, column: int) -> bool:
    return sheet.key(column) in _GROUP_NAMES and is_categorical(sheet, column)


def describe_rows(
    sheet: Sheet,
    spare: list[int],
    log: ReadLog,
    rows: Any = slice(None),
    label: int | None = None,
) -> dict[str, Any]:
    """Labels, groups and covariates for these rows, from the columns that hold no values."""
    options = log.options
    group = sheet.find(options.group)
    if label is None and options.label is None:
        unnamed = [j for j in spare if not is_named_group(sheet, j) and j != group]
        distinct = [j for j in unnamed if levels(sheet, j) > 0.5 * len(sheet)]
        named = [j for j in distinct if is_named_label(sheet, j)]
        texts = [j for j in distinct if sheet.words[:, j].any()]
        leading = [j for j in distinct if j == 0 and (is_whole(sheet, j) or not sheet.headers[j])]
        label = next(iter(texts + named + leading), None)
    elif label is None:
        label = sheet.find(options.label)
    if options.group is None:
        kinds = [j for j in spare if j != label and is_categorical(sheet, j)]
        group = min(kinds, key=lambda j: not is_named_group(sheet, j), default=None)
    others = [j for j in spare if j not in (label, group)]

    def texts_of(column: int | None) -> list[str] | None:
        return None if column is None else sheet.text(column).iloc[rows].tolist()

    for role, column in {"label": label, "group": group}.items():
        log.chosen[role] = "" if column is None else sheet.names[column]
        if column is not None:
            log.notes.append(f"{role.capitalize()}s come from '{sheet.names[column]}'.")
    if others:
        listed = some_of(f"'{sheet.names[j]}'" for j in others)
        log.notes.append(f"Kept out of the values, as covariates: {listed}.")
    covariates = {sheet.names[j]: texts_of(j) for j in others}
    names = {f"{role}_name": log.chosen[role] for role in ("label", "group")}
    return names | {"labels": texts_of(label), "groups": texts_of(group), "covariates": covariates}
