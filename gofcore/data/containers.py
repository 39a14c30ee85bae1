"""``Curves`` and ``Table``: immutable samples with one observation a row."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, fields, replace
from functools import cached_property, partial
from typing import Any, ClassVar, Self, TypeVar

import numpy as np

from gofcore.base.arrays import Array, as_floats, digest, is_instance
from gofcore.base.display import Plottable, data_frame, html_summary
from gofcore.base.errors import InputError, import_skfda
from gofcore.base.wording import counted, some_of
from gofcore.data.alignment import Indexed, Numbered, in_row_order, numbered
from gofcore.data.columns import Column, as_column
from gofcore.data.frames import (
    as_measurements,
    frame_values,
    grid_from_names,
    has_own_names,
    is_frame,
    row_coordinates,
)

UNKNOWN_GRID = "Point"  # the x_label of curves whose file gave no grid
GRID_SORTED = "The grid was sorted into increasing order."
Texts = TypeVar("Texts", bound=tuple[str, ...])


def _with_length(items: Texts, count: int, name: str) -> Texts:
    if len(items) != count:
        raise InputError(f"There are {len(items)} {name} where {count} are needed. Give one each.")
    return items


def _texts(items: Iterable[object]) -> tuple[str, ...]:
    """The items as text. Our own kinds of tuple stay, for they know where they came from."""
    if is_instance(items, "pandas", "Index"):
        return Indexed(map(str, items))
    return items if isinstance(items, Numbered | Indexed | Column) else tuple(map(str, items))


def _take_texts(texts: tuple[str, ...], rows: Array) -> tuple[str, ...]:
    if isinstance(texts, Column):
        return texts.take(rows)
    return type(texts)(texts[row] for row in rows)


@dataclass(frozen=True, eq=False)
class FillingHistory:
    """A sample before a step interpolated its gaps, and the steps since.

    A test replays them with the gaps drawn instead.
    """

    before: "Data"
    steps: tuple[Callable[[Any], Any], ...] = ()

    def then(self, step: Callable[[Any], Any]) -> "FillingHistory":
        return FillingHistory(self.before, (*self.steps, step))


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Sample(Plottable):
    """What curves and tables share."""

    noun: ClassVar[str]

    values: Array
    labels: tuple[str, ...]
    _: KW_ONLY
    name: str
    groups: Column | None
    label_name: str  # the file's own names for those two columns, if it had any
    group_name: str
    covariates: dict[str, Column]
    filled: Array  # for each row, the share of its values that were filled in
    notes: tuple[str, ...]  # how the data were read and prepared
    warnings: tuple[str, ...]  # every result repeats these

    def __init__(
        self,
        values: Any,
        labels: Iterable[object] | None = None,
        *,
        name: str = "",
        groups: Iterable[object] | None = None,
        label_name: str = "",
        group_name: str = "",
        covariates: Mapping[str, Iterable[object]] | None = None,
        filled: Any = None,
        notes: Iterable[str] = (),
        warnings: Iterable[str] = (),
    ) -> None:
        covariates = row_coordinates(values) | dict({} if covariates is None else covariates)
        values, index = as_measurements(values), tuple[str, ...]()
        if is_frame(values):
            index = Indexed(map(str, values.index)) if has_own_names(values) else ()
            values = frame_values(values)
        array = as_floats(values, "The data")
        if array.ndim != 2 or array.size == 0:
            raise InputError(
                "The data must be 2-D with one observation a row, and not empty; "
                f"their shape is {array.shape}."
            )
        n = len(array)
        index = index or numbered(n)
        names = index if labels is None else _texts(in_row_order(labels, index, "labels"))
        keys = index if isinstance(index, Indexed) else names

        def column(cells: Iterable[object], title: str) -> Column:
            if not isinstance(cells, Iterable):
                raise InputError(f"{title} must hold a value for each row, not {cells!r}.")
            return _with_length(as_column(in_row_order(cells, keys, title)), n, title)

        beside = {key: column(cells, key) for key, cells in covariates.items()}
        doubts = (f"'{key}': {each.warning}" for key, each in beside.items() if each.warning)
        self._set(
            values=array,
            labels=_with_length(names, n, "labels"),
            name=name,
            groups=None if groups is None else column(groups, "groups"),
            label_name=label_name,
            group_name=group_name,
            covariates=beside,
            filled=as_floats(np.zeros(n) if filled is None else filled, "filled"),
            notes=tuple(notes),
            warnings=(*(given := tuple(warnings)), *(x for x in doubts if x not in given)),
        )

    def _set(self, **attributes: object) -> None:
        self.__dict__.update(attributes)  # the dataclass is frozen against everyone else

    def _refuse_infinities(self) -> None:
        infinite = np.isinf(self.values)
        if infinite.any():
            raise InputError(
                f"There is an infinite value in {self._first_place(infinite)} "
                f"({infinite.sum():,} in all). Correct it, or mark it as missing."
            )

    def _first_place(self, flagged: Array) -> str:
        return self._place(*np.argwhere(flagged)[0])

    def _place(self, row: int, column: int) -> str:
        raise NotImplementedError

    def __len__(self) -> int:
        return len(self.values)

    def _repr_html_(self) -> str:
        missing = int(np.isnan(self.values).sum())
        lines = [f"Labels: {some_of(self.labels)}"]
        lines += [f"Groups: {some_of(dict.fromkeys(self.groups))}"] if self.groups else []
        lines += [f"Beside the values: {some_of(self.covariates)}"] if self.covariates else []
        lines += [counted(missing, "missing value")] if missing else []
        heading = f"{self.name}: {self!r}" if self.name else repr(self)
        return html_summary(heading, [*lines, *self.notes], self.warnings)

    def to_frame(self) -> Any:
        """The values, a row for each label and a column for each point or measurement.

        Returns
        -------
        pandas.DataFrame
            Without groups and covariates, so that ``Curves`` or ``Table`` takes it back.
        """
        frame = data_frame(self.values.copy(), self.labels, self.label_name or None)
        return frame.set_axis(self.grid if isinstance(self, Curves) else self.columns, axis=1)  # type: ignore[attr-defined]

    def _take(self, rows: Array) -> Self:
        """The sample of these rows."""
        taken = replace(
            self,
            values=self.values[rows],
            labels=_take_texts(self.labels, rows),
            groups=self.groups and self.groups.take(rows),
            covariates={key: column.take(rows) for key, column in self.covariates.items()},
            filled=self.filled[rows],
        )
        return taken._with_history(self._history and self._history.then(partial(_take, rows=rows)))

    def _with_remarks(self, notes: Iterable[str] = (), warnings: Iterable[str] = ()) -> Self:
        """A copy with further notes and warnings."""
        more = replace(self, notes=(*self.notes, *notes), warnings=(*self.warnings, *warnings))
        return more._with_history(self._history)

    @property
    def _history(self) -> FillingHistory | None:
        """How a preparation step filled the gaps, if one did.

        It is not a field, so that a copy with other values cannot inherit it.
        """
        return self._memo.get("history")

    def _with_history(self, history: FillingHistory | None) -> Self:
        """This sample, with its history of filling set."""
        self._memo["history"] = history
        return self

    @cached_property
    def _digest(self) -> str:
        """A hash of everything that an analysis reads."""
        columns = filter(None, [self.groups, *self.covariates.values()])
        types = (part for column in columns for part in column.contents)
        return digest(*(getattr(self, item.name) for item in fields(self)), *types)

    @cached_property
    def _memo(self) -> dict[object, Any]:
        """A cache of costly things derived from this sample, which lives as long as it does."""
        return {}


def _take(data: "Data", rows: Array) -> "Data":
    return data._take(rows)


_DETAILS_HELP = """name : str, optional
        A title for pages and reports.
    groups : iterable, optional
        A known group for each observation, for colours and for ``adjust="groups"``.
    covariates : mapping, optional
        Other columns by name, each with a value for every observation, for ``adjust``. Numbers stay
        numbers and a pandas Categorical stays a factor. A Series is matched by its index.
    label_name, group_name : str, optional
        What the labels and the groups are called.
    filled : array_like, optional
        For each observation, the share of its values that were filled in beforehand.
    notes, warnings : iterable of str, optional
        How the data were made. Every result repeats the warnings."""
Kind = TypeVar("Kind", bound=type[Sample])


def _showing_details(kind: Kind) -> Kind:
    """Spell out ``**details`` in the signature and the docstring."""
    *own, _ = inspect.signature(kind.__init__).parameters.values()
    shared = inspect.signature(Sample.__init__).parameters.values()
    keywords = [each for each in shared if each.kind is each.KEYWORD_ONLY]
    kind.__init__.__signature__ = inspect.Signature([*own, *keywords], return_annotation=None)  # type: ignore[attr-defined]
    kind.__doc__ = inspect.cleandoc(kind.__doc__ or "").replace(
        "{details}", inspect.cleandoc(_DETAILS_HELP)
    )
    return kind


@_showing_details
@dataclass(frozen=True, eq=False, repr=False, init=False)
class Curves(Sample):
    """n curves on one grid of m points.

    Parameters
    ----------
    values : array_like or DataFrame
        n x m, with NaN where missing.
    grid : array_like, optional
        The m points. By default a DataFrame's column names if they are numbers; otherwise even
        over [0, 1]. An unsorted grid is sorted, with its values.
    labels : iterable, optional
        A name for each curve. By default a DataFrame's index, or 1 to n.
    x_label, y_label : str, optional
        The titles of the axes.
    {details}

    Examples
    --------
    >>> import gofcore as gc
    >>> gc.Curves([[1, 2, 4], [2, 3, 3]], grid=[0, 5, 10], labels=["a", "b"])
    2 curves of 3 points
    """

    noun = "curve"

    grid: Array
    x_label: str
    y_label: str

    def __init__(
        self,
        values: Any,
        grid: Any = None,
        labels: Iterable[object] | None = None,
        *,
        x_label: str = "t",
        y_label: str = "Value",
        **details: Any,
    ) -> None:
        super().__init__(values, labels, **details)
        m = self.values.shape[1]
        if grid is None and is_frame(frame := as_measurements(values)) and has_own_names(frame, 1):
            if (grid := grid_from_names(frame.columns)) is None:
                self._memo["names"] = tuple(map(str, frame.columns))
            if grid and x_label == "t" and is_instance(values, "xarray", "DataArray"):
                x_label = str(values.dims[1])
        points = as_floats(np.linspace(0, 1, m) if grid is None else grid, "The grid")
        if m < 2:
            raise InputError("A curve needs at least 2 points. Use a Table for a single column.")
        if not np.isfinite(points).all():
            raise InputError("The grid has a missing or infinite point. Correct it.")
        if points.shape != (m,):
            raise InputError(
                f"The grid must be {m} finite numbers, one for each column of values; "
                f"its shape is {points.shape}. If the curves are in columns, transpose them."
            )
        if (np.diff(points) <= 0).any():
            order = np.argsort(points)
            points = as_floats(points[order], "The grid")
            if (repeated := points[1:][np.diff(points) == 0]).size:
                raise InputError(
                    f"The grid has the point {repeated[0]:g} more than once. "
                    "Remove or average the repeats."
                )
            self._set(
                values=as_floats(self.values[:, order], "The data"),
                notes=(*self.notes, GRID_SORTED),
            )
        self._set(grid=points, x_label=x_label, y_label=y_label)
        self._refuse_infinities()

    def _place(self, row: int, column: int) -> str:
        return f"curve '{self.labels[row]}' at {self.grid[column]:g}"

    @property
    def _names(self) -> tuple[str, ...] | None:
        """The names of the frame's columns that the points came from, if they were no numbers."""
        return self._memo.get("names")

    def to_fdatagrid(self) -> Any:
        """These curves as a scikit-fda ``FDataGrid``."""
        skfda = import_skfda("skfda", "An FDataGrid")
        return skfda.FDataGrid(self.values, self.grid, sample_names=self.labels)

    def __repr__(self) -> str:
        return f"{counted(len(self), 'curve')} of {counted(len(self.grid), 'point')}"


@_showing_details
@dataclass(frozen=True, eq=False, repr=False, init=False)
class Table(Sample):
    """n rows of d measurements.

    Parameters
    ----------
    values : array_like or DataFrame
        n x d, with NaN where missing.
    columns : iterable, optional
        The measurements' names. By default a DataFrame's, or x1 to xd.
    labels : iterable, optional
        A name for each row. By default a DataFrame's index, or 1 to n.
    {details}

    Examples
    --------
    >>> import gofcore as gc
    >>> gc.Table([[170, 65], [182, 80]], columns=["height", "weight"])
    2 rows of 2 columns
    """

    noun = "row"

    columns: tuple[str, ...]

    def __init__(
        self,
        values: Any,
        columns: Iterable[object] | None = None,
        labels: Iterable[object] | None = None,
        **details: Any,
    ) -> None:
        super().__init__(values, labels, **details)
        d = self.values.shape[1]
        if (
            columns is None
            and is_frame(frame := as_measurements(values))
            and has_own_names(frame, 1)
        ):
            columns = frame.columns
        names = numbered(d, "x") if columns is None else _texts(columns)
        self._set(columns=_with_length(names, d, "column names"))
        self._refuse_infinities()

    def _place(self, row: int, column: int) -> str:
        return f"row '{self.labels[row]}', column '{self.columns[column]}'"

    @property
    def _names(self) -> tuple[str, ...] | None:
        """The columns' names, unless we made them up."""
        return None if isinstance(self.columns, Numbered) else self.columns

    def __repr__(self) -> str:
        return f"{counted(len(self), 'row')} of {counted(len(self.columns), 'column')}"


Data = Curves | Table
