"""``Curves`` and ``Table``: the public faces of a `Sample`."""

from dataclasses import KW_ONLY, InitVar, dataclass, fields, replace
from typing import Any, ClassVar

import numpy as np

from gofcore.base.arrays import Array, as_floats
from gofcore.base.display import Plottable, data_frame, html_summary
from gofcore.base.errors import InputError, import_skfda
from gofcore.data.axes import Columns, Grid, OwnTimes
from gofcore.data.building import new_curves, new_table
from gofcore.data.sample import Sample
from gofcore.wording.phrases import counted, some_of


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Container(Plottable):
    """What curves and tables share. The attributes are the arguments, checked and converted."""

    values: Any
    name: str = ""
    groups: Any = None
    label_name: str = ""
    group_name: str = ""
    covariates: Any = None
    filled: Any = None
    notes: Any = ()
    warnings: Any = ()
    _origin: InitVar[Any] = None  # how dataclasses.replace hands on the axis
    _sample: ClassVar[Any]  # each instance has its own, but it is no field

    def _arguments(self) -> dict[str, Any]:
        return {item.name: getattr(self, item.name) for item in fields(self)}

    def _show(self, sample: Sample) -> None:
        axis, values = sample.axis, sample.matrix
        known = vars(sample) | {
            "values": sample.folded.swapaxes(1, 2) if sample.has_variables else values,
            "columns": axis.names,
            "variables": axis.names,
            "grid": axis.points,
            "x_label": axis.x_label,
            "y_label": axis.y_label,
            "times": axis.own if isinstance(axis, OwnTimes) else None,
            "filled": as_floats(sample.filled, "filled"),
        }
        vars(self).update({item.name: known[item.name] for item in fields(self)})
        vars(self).update(_sample=sample, _origin=axis)

    def __reduce__(self) -> tuple[Any, ...]:
        return as_container, (self._sample, type(self))

    def __len__(self) -> int:
        return len(self._sample)

    def __repr__(self) -> str:
        return repr(self._sample)

    def _repr_html_(self) -> str:
        data = self._sample
        missing = 0 if data.at_own_times else int(np.isnan(data.matrix).sum())
        lines = [f"Labels: {some_of(data.labels)}"]
        lines += [f"Groups: {some_of(dict.fromkeys(data.groups))}"] if data.groups else []
        lines += [f"Beside the values: {some_of(data.covariates)}"] if data.covariates else []
        lines += [counted(missing, "missing value")] if missing else []
        heading = f"{data.name}: {data!r}" if data.name else repr(data)
        return html_summary(heading, [*lines, *data.notes], data.warnings)

    def _frame(self, columns: Any) -> Any:
        frame = data_frame(self._sample.matrix.copy(), self._sample.labels, self.label_name or None)
        return frame.set_axis(columns, axis=1)


@dataclass(frozen=True, eq=False, repr=False)
class Curves(Container):
    """n curves of one or several variables, on one grid of m points or at times of their own.

    Parameters
    ----------
    values : array_like or DataFrame
        n x m, or n x m x variables, with NaN where missing.
    grid : array_like, optional
        The m points. By default a DataFrame's column names if they are numbers; otherwise even
        over [0, 1]. An unsorted grid is sorted, with its values.
    labels : iterable, optional
        A name for each curve. By default a DataFrame's index, or 1 to n.
    x_label, y_label : str, optional
        The titles of the axes.
    variables : iterable, optional
        The names of the variables.
    times : list of array_like, optional
        In place of a grid, each curve's own times; ``values`` then lists each curve's values.
        Both are kept as rows padded with NaN, and ``grid`` is where fitted curves are given.
    name : str, optional
        A title for pages and reports.
    groups : iterable, optional
        A known group for each observation, for colours and for ``adjust="groups"``.
    covariates : mapping, optional
        Other columns by name, each with a value for every observation, for ``adjust``. Text and a
        pandas Categorical are factors, and so, with a warning, are whole numbers under a name such
        as "subject". Other numbers act linearly. A Series is matched by its index.
    label_name, group_name : str, optional
        What the labels and the groups are called.
    filled : array_like, optional
        For each observation, the share of its values that were filled in beforehand.
    notes, warnings : iterable of str, optional
        How the data were made. Every result repeats the warnings.

    Examples
    --------
    >>> import gofcore as gc
    >>> gc.Curves([[1, 2, 4], [2, 3, 3]], grid=[0, 5, 10], labels=["a", "b"])
    2 curves of 3 points
    >>> gc.Curves([[1, 2, 4], [2, 3]], times=[[0, 4, 9], [1, 7]])
    2 curves at their own times, with 2 to 3 points
    """

    noun: ClassVar[str] = Grid.noun

    values: Any
    grid: Any = None
    labels: Any = None
    _: KW_ONLY
    x_label: str = "t"
    y_label: str = "Value"
    variables: Any = ()
    times: Any = None

    def __post_init__(self, _origin: Any) -> None:
        sample = new_curves(**self._arguments())
        if _origin is not None:
            names = ("only_counts", "was_sorted", "point_names")
            known = {name: getattr(_origin, name) for name in names}
            sample = replace(sample, axis=replace(sample.axis, **known))
        self._show(sample)

    def to_frame(self) -> Any:
        """The values, a row for each label and a column for each point.

        Returns
        -------
        pandas.DataFrame
            Without groups and covariates. ``Curves`` takes it back, unless there are several
            variables or ``times``: then it is long, with a row for each curve and time, and a
            column for the time and for each variable.
        """
        if not needs_long_layout(self._sample):
            return self._frame(self.grid)
        rows, header, cells = long_layout(self._sample)
        labels = [self.labels[row] for row in rows]
        return data_frame(cells, labels, self.label_name or None).set_axis(header, axis=1)

    def to_fdatagrid(self) -> Any:
        """These curves as a scikit-fda ``FDataGrid``."""
        skfda = import_skfda("skfda", "An FDataGrid")
        if self.times is not None:
            raise InputError("An FDataGrid needs one grid. Use the step resample, or to_frame().")
        names = self._sample.axis.units or None
        return skfda.FDataGrid(
            self.values, self.grid, sample_names=self.labels, coordinate_names=names
        )


@dataclass(frozen=True, eq=False, repr=False)
class Table(Container):
    """n rows of d measurements.

    Parameters
    ----------
    values : array_like or DataFrame
        n x d, with NaN where missing.
    columns : iterable, optional
        The measurements' names. By default a DataFrame's, or x1 to xd.
    labels : iterable, optional
        A name for each row. By default a DataFrame's index, or 1 to n.
    name, groups, covariates, label_name, group_name, filled, notes, warnings : optional
        As in `Curves`.

    Examples
    --------
    >>> import gofcore as gc
    >>> gc.Table([[170, 65], [182, 80]], columns=["height", "weight"])
    2 rows of 2 columns
    """

    noun: ClassVar[str] = Columns.noun

    values: Any
    columns: Any = None
    labels: Any = None

    def __post_init__(self, _origin: Any) -> None:
        self._show(new_table(**self._arguments()))

    def to_frame(self) -> Any:
        """The values, a row for each label and a column for each measurement.

        Returns
        -------
        pandas.DataFrame
            Without groups and covariates, so that ``Table`` takes it back.
        """
        return self._frame(self.columns)


Data = Curves | Table


def as_container(sample: Sample, like: type = object) -> Data:
    """The sample as users get it: of the class ``like``, if that is a subclass of the usual one."""
    usual = Table if sample.is_table else Curves
    data: Data = object.__new__(like if issubclass(like, usual) else usual)
    data._show(sample)  # noqa: SLF001
    return data


def sample_in(data: Container) -> Sample:
    return data._sample  # noqa: SLF001


def needs_long_layout(data: Sample) -> bool:
    return data.has_variables or isinstance(data.axis, OwnTimes)


def long_layout(curves: Sample) -> tuple[list[int], list[str], Array]:
    """A line for each curve and time: each line's row, the header, and the time and values."""
    (rows, points), axis = np.nonzero(np.isfinite(curves.times)), curves.axis
    cells = np.column_stack([curves.times[rows, points], curves.folded[rows, :, points]])
    return rows.tolist(), [axis.x_label, *(axis.units or [axis.y_label])], cells


def analysed_sample(result: Any) -> Sample:
    """The sample behind a result: its Gaussian part if it has one, or else the rows tested."""
    return sample_in(result.gaussian) if hasattr(result, "gaussian") else result._data  # noqa: SLF001
