"""Each column's role as the reader saw it, and the options that give it another."""

from typing import Any

from gofcore.io.reading.options import ReadLog
from gofcore.wording.reading import ReadDoubt, Tested

ROLES = {
    "values": "Values",
    "id": "Id",
    "time": "Time or grid",
    "group": "Group",
    "aside": "Kept aside",
}
FIRST_LINES, PREVIEW_ROWS, FIRST_COLUMNS, LAST_COLUMNS = 40, 5, 6, 3
_RESHAPING = (
    *("layout", "sheet", "header", "delimiter", "skip_rows", "encoding"),
    *("cells", "stack", "repeat", "stems", "names_from"),
)
_NAMING_COLUMNS = (
    *("label", "group", "time", "value", "covariates"),
    *("period", "points", "keys", "values", "variables"),
)
_RIVALS = {"value": ["variables"], "label": ["keys"], "sheet": ["stack", "cells", "where"]}
_ROWS_LEFT_OUT = (
    *(ReadDoubt.FIRST_TABLE_ONLY, ReadDoubt.LINES_OF_TEXT, ReadDoubt.SUMMARY_ROWS),
    *(ReadDoubt.EVENT_ROWS, ReadDoubt.UNDATED_ROWS, ReadDoubt.UNTIMED_ROWS),
    *(ReadDoubt.SHORT_PERIODS, ReadDoubt.REPEATED_HOUR, ReadDoubt.FILES_LEFT_OUT),
)


def _settled(log: ReadLog, option: str) -> Any:
    """After a refusal, only the user's own options may be known."""
    given = getattr(log.options, option)
    return log.chosen.get(option) if given in (None, ()) else given


def _ids(log: ReadLog) -> list[str]:
    named = _settled(log, "keys") or [_settled(log, "label")]
    return [name for name in named if name in log.columns]


def role_of(log: ReadLog, column: str) -> str:
    if column in _ids(log):
        return "id"
    for role in ("time", "group"):
        if column == _settled(log, role):
            return role
    measured = (column == _settled(log, "value") and not log.options.variables) or column in (
        *log.measured,
        *log.options.values,
    )
    return "values" if measured else "aside"


def with_role(options: dict[str, Any], log: ReadLog, column: str, role: str) -> dict[str, Any]:
    """The reading options under which the column has that role, and the others keep theirs."""
    was, changed = role_of(log, column), dict(options)
    for name, taken in {"values": "values", "covariates": "aside"}.items():
        changed[name] = [x for x in options.get(name, ()) if x != column] + (
            [column] if role == taken else []
        )
    if {was, role} & {"id", "time"}:
        changed.pop("layout", None)
        changed["keys"] = [x for x in _ids(log) if x != column] + ([column] if role == "id" else [])
        changed["label"] = "" if was == "id" and not changed["keys"] else None
        time = _settled(log, "time")
        changed["time"] = (
            column if role == "time" else time if time in log.columns and time != column else None
        )
    if "group" in (was, role):
        changed["group"] = column if role == "group" else ""
    if role == "values" and log.chosen.get("layout") in ("long", "series"):
        changed["value"], changed["values"], changed["variables"] = column, [], []
    elif options.get("value") == column:
        del changed["value"]
    return {name: value for name, value in changed.items() if value not in (None, [])}


def with_option(options: dict[str, Any], log: ReadLog, name: str, value: Any) -> dict[str, Any]:
    """The reading options with one changed, and without those that this makes meaningless."""
    stale = {name, *_RIVALS.get(name, [])}
    if name in _RESHAPING and value != _settled(log, name):
        stale.update(_NAMING_COLUMNS)
    kept = {key: item for key, item in options.items() if key not in stale}
    return kept if value in (None, []) else kept | {name: value}


def not_read(log: ReadLog) -> list[str]:
    """What the file holds besides the values and their ids and times, in a few phrases."""
    aside = [name for name in log.columns if role_of(log, name) in ("aside", "group")]
    options, read = log.options, log.chosen.get("sheet")
    others = [x for x in log.sheets if x != read and not (options.variables and x in log.variables)]
    parts = [
        aside and Tested.COLUMNS(names=aside, several=len(aside) > 1),
        others and Tested.OBJECTS(names=others, several=len(others) > 1),
        options.cells and Tested.OTHER_CELLS(),
        options.where and Tested.OTHER_ROWS(names=list(options.where)),
        any(kind.among(log.warnings) for kind in _ROWS_LEFT_OUT) and Tested.SOME_LINES(),
    ]
    return [part for part in parts if isinstance(part, str) and part]
