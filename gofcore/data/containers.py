"""``Curves`` and ``Table``: immutable samples with one observation a row."""

import inspect
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, fields, replace
from functools import cached_property, partial
from typing import Any, ClassVar, Self, TypeVar

import numpy as np

from gofcore.base.arrays import Array, digest
from gofcore.base.display import Plottable, data_frame, html_summary
from gofcore.base.errors import InputError, import_skfda
from gofcore.base.wording import counted, some_of

UNKNOWN_GRID = "Point"  # the x_label of curves whose file gave no grid


def as_floats(values: Any, name: str) -> Array:
    """A read-only float copy. Masked entries become NaN."""
    try:
        if np.iscomplexobj(values):
            raise TypeError("complex numbers")
        if np.ma.isMaskedArray(values):
            values = np.ma.filled(values.astype(float), np.nan)
        array = np.array(values, dtype=float, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(
            f"{name} must hold real numbers, in rows of equal length ({error}). "
            "Use NaN for a missing value, and gofcore.read for a file."
        ) from None
    array.flags.writeable = False
    return array


def is_instance(data: object, module: str, name: str) -> bool:
    """An isinstance that imports nothing: an object's own library is already loaded."""
    return module in sys.modules and isinstance(data, getattr(sys.modules[module], name, ()))


def _frame_values(frame: Any) -> Array:
    numbers = frame.select_dtypes(include="number", exclude="timedelta")
    others = frame.drop(columns=numbers.columns)
    if others.shape[1]:
        raise InputError(
            f"These columns are not numeric: {some_of(others.columns)}. Convert them, "
            "move labels to the index, or pass frame.select_dtypes('number')."
        )
    has_complex = any(dtype.kind == "c" for dtype in numbers.dtypes)  # as_floats refuses those
    return numbers.to_numpy(dtype=complex if has_complex else float, na_value=np.nan)


def grid_from_names(names: Iterable[Any]) -> list[float] | None:
    try:
        return [float(name) for name in names]
    except (TypeError, ValueError):
        return None


def _texts(items: Iterable[object], count: int, name: str) -> tuple[str, ...]:
    texts = tuple(str(item) for item in items)
    if len(texts) != count:
        raise InputError(f"There are {len(texts)} {name} where {count} are needed. Give one each.")
    return texts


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
    groups: tuple[str, ...] | None
    label_name: str  # the file's own names for those two columns, if it had any
    group_name: str
    covariates: dict[str, tuple[str, ...]]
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
        if is_instance(values, "pandas", "DataFrame"):
            labels = values.index if labels is None else labels
            values = _frame_values(values)
        array = as_floats(values, "The data")
        if array.ndim != 2 or array.size == 0:
            raise InputError(
                f"The data must be 2-D with one {self.noun} a row, and not empty; "
                f"their shape is {array.shape}."
            )
        n = len(array)
        self._set(
            values=array,
            labels=_texts(range(1, n + 1) if labels is None else labels, n, "labels"),
            name=name,
            groups=None if groups is None else _texts(groups, n, "groups"),
            label_name=label_name,
            group_name=group_name,
            covariates={key: _texts(item, n, key) for key, item in (covariates or {}).items()},
            filled=as_floats(np.zeros(n) if filled is None else filled, "filled"),
            notes=tuple(notes),
            warnings=tuple(warnings),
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
        def pick(texts: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(texts[row] for row in rows)

        taken = replace(
            self,
            values=self.values[rows],
            labels=pick(self.labels),
            groups=self.groups and pick(self.groups),
            covariates={key: pick(texts) for key, texts in self.covariates.items()},
            filled=self.filled[rows],
        )
        return taken._after(self._history and self._history.then(partial(_take, rows=rows)))

    def _saying(self, notes: Iterable[str] = (), warnings: Iterable[str] = ()) -> Self:
        """The same data, with more to say."""
        more = replace(self, notes=(*self.notes, *notes), warnings=(*self.warnings, *warnings))
        return more._after(self._history)

    @property
    def _history(self) -> FillingHistory | None:
        """Not a field, so that a copy with other values cannot inherit it."""
        return self._memo.get("history")

    def _after(self, history: FillingHistory | None) -> Self:
        self._memo["history"] = history
        return self

    @cached_property
    def _digest(self) -> str:
        """Changes whenever anything that an analysis reads changes."""
        return digest(*(getattr(self, item.name) for item in fields(self)))

    @cached_property
    def _memo(self) -> dict[object, Any]:
        """Costly things derived from this sample, which live as long as it does."""
        return {}


def _take(data: "Data", rows: Array) -> "Data":
    return data._take(rows)


_DETAILS_HELP = """name : str, optional
        A title for pages and reports.
    groups : iterable, optional
        A known group for each observation, for colours and for ``adjust="groups"``.
    covariates : mapping, optional
        Other columns by name, each with a value for every observation, for ``adjust``.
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
        if grid is None and is_instance(values, "pandas", "DataFrame"):
            grid = grid_from_names(values.columns)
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
                notes=(*self.notes, "The grid was sorted into increasing order."),
            )
        self._set(grid=points, x_label=x_label, y_label=y_label)
        self._refuse_infinities()

    def _place(self, row: int, column: int) -> str:
        return f"curve '{self.labels[row]}' at {self.grid[column]:g}"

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
        if columns is None and is_instance(values, "pandas", "DataFrame"):
            columns = values.columns
        names = [f"x{j + 1}" for j in range(d)] if columns is None else columns
        self._set(columns=_texts(names, d, "column names"))
        self._refuse_infinities()

    def _place(self, row: int, column: int) -> str:
        return f"row '{self.labels[row]}', column '{self.columns[column]}'"

    def __repr__(self) -> str:
        return f"{counted(len(self), 'row')} of {counted(len(self.columns), 'column')}"


Data = Curves | Table
