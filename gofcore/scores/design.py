"""From ``adjust=`` to a model matrix: factors, interactions, covariates and a trend."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from gofcore.base.arrays import Array, is_instance
from gofcore.base.errors import InputError
from gofcore.data.alignment import in_row_order
from gofcore.data.calendar import TIME, calendar_columns
from gofcore.data.columns import Column, as_column
from gofcore.data.frames import as_pandas, is_frame
from gofcore.data.limits import check_size
from gofcore.data.naming import names_a_code
from gofcore.data.sample import Sample
from gofcore.data.steps import NAMED_GROUP
from gofcore.scores.formulas import forced_kind, formula_terms
from gofcore.wording.cautions import Caution
from gofcore.wording.phrases import counted, some_of

TREND = "a trend over the rows"
_MOST_CROSSED = 5


@dataclass(frozen=True, eq=False)
class Variable:
    """A factor's level numbers or a covariate's values, with NaN where missing."""

    name: str
    values: Array
    levels: tuple[str, ...] = ()  # empty for a covariate

    @property
    def columns(self) -> Array:
        """Its columns in a model matrix that has a constant. Rows with a gap are NaN."""
        if not self.levels:
            return (self.values - np.nanmean(self.values))[:, None]
        check_size(len(self.values), len(self.levels), f"'{self.name}' has too many levels.")
        return (self.values[:, None] == np.arange(1, len(self.levels))) + 0 * self.values[:, None]

    def take(self, rows: Array) -> "Variable":
        return replace(self, values=self.values[rows])

    def __str__(self) -> str:
        kind = counted(len(self.levels), "level") if self.levels else "linear"
        return f"{self.name} ({kind})"


@dataclass(frozen=True, eq=False)
class Design:
    """The mean structure to take out. The constant is always implied."""

    matrix: Array  # n x p; NaN in a row whose place in the design is not known
    terms: tuple[str, ...]
    description: str
    warnings: tuple[str, ...] = ()

    @property
    def known(self) -> Array:
        """A mask of the rows that have a value for every term."""
        return ~np.isnan(self.matrix.sum(axis=1))

    def take(self, rows: Array) -> "Design":
        return replace(self, matrix=self.matrix[rows])

    @cached_property
    def basis(self) -> Array:
        """Orthonormal columns that span the design beside the constant."""
        return orthonormal_span(self.matrix)


def orthonormal_span(matrix: Array) -> Array:
    """Orthonormal columns, at right angles to the constant, that span the matrix with it."""
    centred = matrix - matrix.mean(axis=0)
    centred = centred[:, np.abs(centred).max(axis=0) > 1e-12 * np.abs(matrix).max(axis=0)]
    axes, sizes, _ = np.linalg.svd(centred / np.abs(centred).max(axis=0), full_matrices=False)
    return axes[:, sizes > 1e-9]


class Predictor(NamedTuple):
    """A column that a design uses, before it is coded."""

    name: str
    column: Column
    is_factor: bool


def own_columns(data: Sample) -> list[str]:
    """The names of the data's columns that can be adjusted for."""
    names = [data.group_name or "groups"] if data.groups else []
    names += [data.label_name or "labels"] if len(set(data.labels)) <= len(data) / 2 else []
    return list(dict.fromkeys([*names, *data.covariates, *calendar_columns(data)]))


def columns_by_name(data: Sample) -> dict[str, tuple[str, ...]]:
    named = dict.fromkeys(["labels", data.label_name], data.labels)
    named |= dict.fromkeys(["groups", data.group_name] if data.groups else [], data.groups or ())
    own = {name: cells for name, cells in named.items() if name}
    return own | calendar_columns(data) | data.covariates


def variable_from(name: str, column: Column, is_factor: bool) -> Variable:
    """A column as a factor, if asked or if it holds words; otherwise as a covariate."""
    if not is_factor and column.numbers is not None:
        return _checked(Variable(name, column.numbers))
    present = (text for text, gap in zip(column, column.missing, strict=True) if not gap)
    codes = {level: code for code, level in enumerate(dict.fromkeys(present))}
    values = np.where(column.missing, np.nan, [codes.get(text, np.nan) for text in column])
    return _checked(Variable(name, values, tuple(codes)))


def _is_code_by_name(name: str, column: Column) -> bool:
    if column.numbers is None or column.categorical:
        return False
    return names_a_code(name) and not (column.numbers[np.isfinite(column.numbers)] % 1).any()


def named_column(data: Sample, name: str) -> Predictor:
    """A column of the data, or the trend, by name."""
    if not isinstance(name, str):
        raise InputError(
            f"Name a column of the data, not {name!r:.60}. Give its values as a covariate."
        )
    columns = columns_by_name(data)
    kind, name = ("", name) if name in columns else forced_kind(name)
    if name == "trend" and name not in columns:
        return Predictor(TREND, as_column(range(len(data))), False)
    if name not in columns:
        raise InputError(
            f"The data have no column '{name}' to adjust for. They offer "
            f"{some_of([*own_columns(data), 'trend'], 12)}. Name others with the reading options "
            "group and covariates, or give a DataFrame with a row for each observation."
        )
    column = as_column(columns[name])
    if kind == "number" and column.numbers is None:
        raise InputError(f"'{name}' holds text, so it cannot be a number. Leave out number().")
    is_covariate = name in (*data.covariates, TIME)
    coded = column.categorical or not is_covariate or _is_code_by_name(name, column)
    title = data.group_name or name if name == "groups" else name
    return Predictor(title, column, kind == "factor" if kind else coded)


def variable(data: Sample, name: str) -> Variable:
    """A column of the data, or "trend", by name. "factor(x)" and "number(x)" force its kind."""
    return variable_from(*named_column(data, name))


def _checked(found: Variable) -> Variable:
    if np.isnan(found.values).all() or np.isinf(found.values).any():
        raise InputError(f"'{found.name}' has no values, or an infinite one. Correct it.")
    return found


def _interaction(parts: list[Variable]) -> Array:
    """The model columns of crossed variables: their main effects and all their products."""

    def crossed(first: Array, second: Array) -> Array:
        check_size(len(first), first.shape[1] * second.shape[1], "Use fewer interactions.")
        products = (first[:, :, None] * second[:, None, :]).reshape(len(first), -1)
        return np.hstack([first, second, products])

    return reduce(crossed, (part.columns for part in parts))


def variables_in(data: Sample, formula: str) -> list[str]:
    """The names that a formula uses."""
    return [name for term in formula_terms(formula, columns_by_name(data)) for name in term]


def _given_column(data: Sample, name: str, cells: Any) -> Predictor:
    shape = np.asarray(cells, dtype=object).shape
    if shape != (len(data),):
        raise InputError(
            f"The design needs one row for each of the {len(data):,} observations; '{name}' has "
            f"the shape {shape}."
        )
    cells = in_row_order(cells, data.labels, name)
    column = as_column(cells)
    is_text = np.array([isinstance(cell, str) for cell in cells]) & ~column.missing
    return Predictor(name, column, column.categorical or bool(is_text.any()))


def is_by_name(data: Sample, adjust: Any) -> bool:
    """Whether ``adjust`` names the data's own columns, and gives no values."""
    listed = isinstance(adjust, list | tuple) and len(adjust) != len(data)
    return isinstance(adjust, str) or (listed and all(isinstance(each, str) for each in adjust))


def design_columns(data: Sample, adjust: Any) -> list[tuple[str, list[Predictor]]]:
    """Each term's name, and the columns that it crosses."""
    if isinstance(adjust, str):
        terms = formula_terms(adjust, columns_by_name(data))
        names = [adjust] if len(terms) == 1 else ["*".join(term) for term in terms]
        columns = ([named_column(data, name) for name in term] for term in terms)
        return list(zip(names, columns, strict=True))
    if isinstance(adjust, list | tuple) and len(adjust) != len(data):
        return [term for each in adjust for term in design_columns(data, each)]
    converted = as_pandas(adjust)
    if is_instance(converted, "pandas", "Series"):
        adjust = {"column 1" if converted.name is None else converted.name: converted}
    elif is_instance(getattr(adjust, "dtype", None), "pandas", "CategoricalDtype"):
        adjust = {"column 1": adjust}  # as an array it would lose its type
    elif is_frame(converted):
        adjust = converted
    elif not isinstance(adjust, Mapping):
        table = np.asarray(adjust, dtype=object if isinstance(adjust, list | tuple) else None)
        if table.ndim not in (1, 2):
            raise InputError(
                "adjust must be a column's name, 'groups', 'trend', a formula, a list of those, "
                f"or a DataFrame or array with a row for each observation; not {adjust!r:.60}."
            )
        adjust = {
            f"column {j}": x for j, x in enumerate(table.T if table.ndim == 2 else [table], 1)
        }
    return [(str(name), [_given_column(data, str(name), cells)]) for name, cells in adjust.items()]


def design_terms(data: Sample, adjust: Any) -> list[tuple[str, list[Variable]]]:
    """Each term's name, and the variables that it crosses."""
    terms = design_columns(data, adjust)
    return [(name, [variable_from(*part) for part in parts]) for name, parts in terms]


def design_of(data: Sample, adjust: Any) -> Design | None:
    """The design that ``adjust`` describes, or None."""
    if adjust is None or isinstance(adjust, Design):
        return adjust
    design = design_from(design_terms(data, adjust))
    if design is None or not is_by_name(data, adjust):
        return design
    formulas = [adjust] if isinstance(adjust, str) else adjust
    names = dict.fromkeys(name for formula in formulas for name in variables_in(data, formula))
    return replace(design, warnings=tuple(filter(None, (_doubt(data, name) for name in names))))


def _doubt(data: Sample, name: str) -> str:
    """What the user should know about allowing for this column."""
    if name == NAMED_GROUP:
        return Caution.GROUPS_PICKED(name=name)
    column = data.covariates.get(name)
    if column is None or not _is_code_by_name(name, column) or len(set(column)) <= 2:
        return ""  # two levels give one design either way
    return Caution.FACTOR_BY_NAME(name=name)


def design_from(terms: list[tuple[str, list[Variable]]]) -> Design | None:
    """The design with these terms, or None if there are none."""
    if not terms:
        return None
    # The zero column marks unknown rows even where a factor has a single level.
    unknown = 0 * sum(part.values for _, parts in terms for part in parts)
    matrix = np.column_stack([unknown, *(_interaction(parts) for _, parts in terms)])
    described = (" × ".join(map(str, parts)) for _, parts in terms)
    return Design(matrix, tuple(name for name, _ in terms), some_of(described, 8))


def offered_terms(data: Sample) -> list[str]:
    """The data's own columns, a trend, and the interactions of the first few factors."""
    names = own_columns(data)
    factors = []
    for name in names[:_MOST_CROSSED]:
        with suppress(InputError):
            factors += [name] if 1 < len(variable(data, name).levels) <= len(data) / 8 else []
    return [*names, "trend", *(f"{first}*{second}" for first, second in combinations(factors, 2))]
