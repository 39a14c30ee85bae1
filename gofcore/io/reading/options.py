"""What a user may tell the reader, and what the reader tells the user."""

import codecs
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from gofcore.base.errors import InputError, check_choice, check_count
from gofcore.io.reading.ranges import Block, conditions_of

LAYOUTS = {
    "rows": "One curve a row",
    "columns": "One curve a column",
    "long": "One value a row",
    "series": "One dated series",
    "table": "A plain table",
}
PERIODS = ("year", "week", "day", "whole")
DELIMITERS = {"tab": "\t", "semicolon": ";", "bar": "|", "space": " ", "comma": ","}


def _option(meaning: str, kind: type = str, default: Any = None) -> Any:
    return field(default=default, metadata={"help": meaning, "type": kind})


def _grid_points(grid: Any) -> tuple[float, ...]:
    """From numbers, or from text such as "0.25, 0.5, 1"."""
    try:
        given = [grid] if isinstance(grid, str) else () if grid is None else grid
        parts = (
            each.replace(",", " ").split() if isinstance(each, str) else [each] for each in given
        )
        return tuple(float(point) for part in parts for point in part)
    except (TypeError, ValueError):
        raise InputError(f"grid must be a list of numbers, not {grid!r:.60}.") from None


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """None leaves a choice to the reader. Columns go by name; "" means no such column."""

    layout: str | None = _option("one of " + ", ".join(LAYOUTS))
    sheet: str | None = _option("the sheet, variable, channel or archive member to read")
    cells: str | None = _option("the block to read, as in a spreadsheet: C6:N25")
    where: Any = _option("keep the rows in which a column has a value: type=300", dict)  # noqa: RUF009
    stack: Sequence[str] = _option("objects or sheets, one a curve: names, or trial*", list, ())
    repeat: int | None = _option("the number of columns that each curve has, times first", int)
    names_from: str | None = _option("the column that names the variable in each row")
    stems: Sequence[str] = _option("each variable's name, which starts its headers", list, ())
    encoding: str | None = _option("an encoding such as utf-8, cp1252 or cp1251")
    delimiter: str | None = _option("one of " + ", ".join(DELIMITERS) + ", or one character")
    decimal: str | None = _option("the decimal mark, a point or a comma")
    header: bool | None = _option("whether the first row names the columns", bool)
    skip_rows: int | None = _option("lines to skip at the top", int)
    label: str | None = _option("the column that names each curve or row")
    keys: Sequence[str] = _option("the columns that together tell curves apart", list, ())
    group: str | None = _option("the column of groups")
    time: str | None = _option("the column of times or dates")
    value: str | None = _option("the column of values, in a long file or a series")
    variables: Sequence[str] = _option('the variables of each curve, or "all"', list, ())
    period: str | None = _option("what one curve of dated values covers: " + ", ".join(PERIODS))
    day_first: bool | None = _option("whether 01/02/2024 is the first of February", bool)
    points: int | None = _option(
        "interpolate a long file or a folder onto this many even times", int
    )
    grid: Sequence[float] = _option("the points of each curve, in the file's order", list, ())
    values: Sequence[str] = _option("columns to keep among the values", list, ())
    covariates: Sequence[str] = _option("columns to keep out of the values", list, ())
    missing: Sequence[str | float] = _option("further marks of a missing value", list, ())

    def __post_init__(self) -> None:
        choices = {"layout": list(LAYOUTS), "period": list(PERIODS), "decimal": [".", ","]}
        for name, allowed in choices.items():
            if getattr(self, name) is not None:
                check_choice(name, getattr(self, name), allowed)
        for name, least in {"skip_rows": 0, "points": 2, "repeat": 2}.items():
            if getattr(self, name) is not None:
                check_count(name, getattr(self, name), least)
        if isinstance(self.label, list | tuple):
            object.__setattr__(self, "keys", self.label)
            object.__setattr__(self, "label", None)
        object.__setattr__(self, "variables", () if self.variables is None else self.variables)
        object.__setattr__(self, "grid", _grid_points(self.grid))
        for name in ("covariates", "missing", "keys", "values", "variables", "stack", "stems"):
            if isinstance(getattr(self, name), str | int | float):
                object.__setattr__(self, name, [getattr(self, name)])
        for name in ("stack", "stems"):
            given = getattr(self, name) or ()
            if not isinstance(given, list | tuple) or not all(isinstance(x, str) for x in given):
                raise InputError(f"{name} must be a name or a list of names, not {given!r:.60}.")
            object.__setattr__(self, name, given)
        object.__setattr__(self, "where", conditions_of(self.where))
        if self.cells is not None:
            Block.of(self.cells)
        if self.delimiter is not None and (len(self.delimiter) != 1 or self.delimiter in '"\r\n'):
            check_choice("delimiter", self.delimiter, DELIMITERS)
        try:
            codecs.lookup(self.encoding or "utf-8")
            b"    ".decode(self.encoding or "utf-8", "ignore")  # refuses codecs that are not text
        except LookupError:
            raise InputError(
                f"Unknown encoding {self.encoding!r}. Try utf-8, utf-16, cp1252 or cp1251."
            ) from None

    @classmethod
    def of(cls, keywords: dict[str, Any]) -> "ReadOptions":
        for name in keywords:
            check_choice("reading option", name, [item.name for item in fields(cls)])
        return cls(**keywords)


@dataclass
class ReadLog:
    """How a file was read. It is filled in on the way, so it is of use after a failure too."""

    options: ReadOptions = field(default_factory=ReadOptions)
    chosen: dict[str, Any] = field(default_factory=dict)  # each option as it was settled
    sheets: list[str] = field(default_factory=list)
    variables: list[str] = field(default_factory=list)  # columns or sheets that could be such
    rivals: list[str] = field(default_factory=list)  # layouts that came close
    beside: dict[str, Any] = field(
        default_factory=dict
    )  # vectors that may describe the observations
    objects: dict[str, str] = field(default_factory=dict)  # what the file holds, by path
    first_rows: list[tuple[int, list[str]]] = field(default_factory=list)  # with their lines
    letters: dict[str, str] = field(default_factory=dict)  # the names of the file's columns A, B…
    variable_options: dict[str, Any] = field(default_factory=dict)  # that lay out ``variables``
    columns: list[str] = field(default_factory=list)
    measured: list[str] = field(default_factory=list)  # the columns that hold the values
    first_lines: list[str] = field(default_factory=list)  # as they stand in the file
    first_cells: dict[str, list[str]] = field(default_factory=dict)  # of the columns to preview
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
