"""From ``adjust=`` to a model matrix: factors, interactions, covariates and a trend."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import combinations
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.base.wording import counted, some_of
from gofcore.data.containers import Data, is_instance
from gofcore.data.limits import check_size
from gofcore.data.naming import names_a_code

_MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "<na>", "nat", "?", "."})
TREND = "a trend over the rows"
_MOST_CROSSED = 5
_FORCED = re.compile(r"(factor|number)\((.*)\)", re.DOTALL)


@dataclass(frozen=True, eq=False)
class Variable:
    """A factor's level numbers or a covariate's values, with NaN where missing."""

    name: str
    values: Array
    levels: tuple[str, ...] = ()  # empty for a covariate

    @property
    def columns(self) -> Array:
        """What it adds to a model matrix that has a constant. Rows with a gap are NaN."""
        if not self.levels:
            return (self.values - np.nanmean(self.values))[:, None]
        check_size(len(self.values), len(self.levels), f"'{self.name}' has too many levels.")
        return (self.values[:, None] == np.arange(1, len(self.levels))) + 0 * self.values[:, None]

    def __str__(self) -> str:
        kind = counted(len(self.levels), "level") if self.levels else "linear"
        return f"{self.name} ({kind})"


@dataclass(frozen=True, eq=False)
class Design:
    """The mean structure to take out. The constant is always implied."""

    matrix: Array  # n x p; NaN in a row whose place in the design is not known
    terms: tuple[str, ...]
    description: str

    @property
    def known(self) -> Array:
        return ~np.isnan(self.matrix.sum(axis=1))

    def take(self, rows: Array) -> "Design":
        return Design(self.matrix[rows], self.terms, self.description)

    @cached_property
    def basis(self) -> Array:
        return orthonormal_span(self.matrix)


def orthonormal_span(matrix: Array) -> Array:
    """Orthonormal columns, at right angles to the constant, that span the matrix with it."""
    centred = matrix - matrix.mean(axis=0)
    centred = centred[:, np.abs(centred).max(axis=0) > 1e-12 * np.abs(matrix).max(axis=0)]
    axes, sizes, _ = np.linalg.svd(centred / np.abs(centred).max(axis=0), full_matrices=False)
    return axes[:, sizes > 1e-9]


def _factor(name: str, cells: Any) -> Variable:
    texts = [str(cell) for cell in cells]
    levels = tuple(text for text in dict.fromkeys(texts) if text.strip().lower() not in _MISSING)
    numbers = {level: number for number, level in enumerate(levels)}
    return Variable(name, np.array([numbers.get(text, np.nan) for text in texts], float), levels)


def _numbers(texts: tuple[str, ...]) -> Array | None:
    try:
        cells = (np.nan if x.strip().lower() in _MISSING else x.replace(",", ".") for x in texts)
        return np.array([float(cell) for cell in cells])
    except ValueError:
        return None


def own_columns(data: Data) -> list[str]:
    """What the data offer to adjust for, by the names that their file gave."""
    names = [data.group_name or "groups"] if data.groups else []
    names += [data.label_name or "labels"] if len(set(data.labels)) <= len(data) / 2 else []
    return list(dict.fromkeys([*names, *data.covariates]))


def _cells(data: Data, name: str) -> tuple[str, ...] | None:
    if name in data.covariates:
        return data.covariates[name]
    if name and name in ("groups", data.group_name):
        return data.groups
    return data.labels if name and name in ("labels", data.label_name) else None


def variable(data: Data, name: str) -> Variable:
    """One of the data's own columns, or "trend". "factor(x)" and "number(x)" force the kind."""
    kind, cells = "", _cells(data, name)
    if cells is None and (forced := _FORCED.fullmatch(name)):
        kind, name = forced.groups()
        cells = _cells(data, name)
    if cells is None:
        if name == "trend":
            return Variable(TREND, np.arange(len(data), dtype=float))
        raise InputError(
            f"The data have no column '{name}' to adjust for. They offer "
            f"{some_of([*own_columns(data), 'trend'], 12)}. Name others with the reading options "
            "group and covariates, or give a DataFrame with a row for each observation."
        )
    numbers = _numbers(cells)
    if kind == "number" and numbers is None:
        raise InputError(f"'{name}' holds text, so it cannot be a number. Leave out number().")
    whole = numbers is not None and not (numbers[np.isfinite(numbers)] % 1).any()
    coded = name not in data.covariates or (whole and names_a_code(name))
    if numbers is None or kind == "factor" or (coded and kind != "number"):
        return _checked(_factor(data.group_name or name if name == "groups" else name, cells))
    return _checked(Variable(name, numbers))


def _checked(found: Variable) -> Variable:
    if np.isnan(found.values).all() or np.isinf(found.values).any():
        raise InputError(f"'{found.name}' has no values, or an infinite one. Correct it.")
    return found


def _interaction(parts: list[Variable]) -> Array:
    """The main effects and all their products."""

    def crossed(first: Array, second: Array) -> Array:
        check_size(len(first), first.shape[1] * second.shape[1], "Use fewer interactions.")
        products = (first[:, :, None] * second[:, None, :]).reshape(len(first), -1)
        return np.hstack([first, second, products])

    return reduce(crossed, (part.columns for part in parts))


def variables_in(data: Data, term: str) -> list[str]:
    """The names in an interaction, unless a column has the whole term for its name."""
    return [term] if _cells(data, term) is not None else re.split(r"\s*[:*]\s*", term)


def _given(name: str, cells: Any, n: int) -> Variable:
    categorical = str(getattr(cells, "dtype", "")) == "category"
    column = np.asarray(cells)
    if column.shape != (n,):
        raise InputError(
            f"The design needs one row for each of the {n:,} observations; '{name}' has the "
            f"shape {column.shape}."
        )
    if column.dtype.kind in "mM":
        return _checked(Variable(name, (column - column.min()) / np.timedelta64(1, "s")))
    if column.dtype.kind == "O" and not any(isinstance(cell, str) for cell in column):
        numbers = _numbers(tuple(map(str, column)))
        column = column if numbers is None else numbers
    if categorical or column.dtype.kind not in "iuf":
        return _checked(_factor(name, column))
    return _checked(Variable(name, column.astype(float)))


def is_by_name(data: Data, adjust: Any) -> bool:
    """Whether ``adjust`` names the data's own columns, and gives no values."""
    listed = isinstance(adjust, list | tuple) and len(adjust) != len(data)
    return isinstance(adjust, str) or (listed and all(isinstance(each, str) for each in adjust))


def design_terms(data: Data, adjust: Any) -> list[tuple[str, list[Variable]]]:
    n = len(data)
    if isinstance(adjust, str):
        return [(adjust, [variable(data, name) for name in variables_in(data, adjust)])]
    if is_instance(adjust, "pandas", "Series"):
        adjust = {"column 1" if adjust.name is None else adjust.name: adjust}
    if isinstance(adjust, list | tuple) and len(adjust) != n:
        return [term for each in adjust for term in design_terms(data, each)]
    if not isinstance(adjust, Mapping) and not is_instance(adjust, "pandas", "DataFrame"):
        table = np.asarray(adjust, dtype=object if isinstance(adjust, list | tuple) else None)
        if table.ndim not in (1, 2):
            raise InputError(
                "adjust must be a column's name, 'groups', 'trend', a list of those, or a "
                f"DataFrame or array with a row for each observation; not {adjust!r:.60}."
            )
        columns = table.T if table.ndim == 2 else [table]
        adjust = {f"column {j}": column for j, column in enumerate(columns, 1)}
    return [(str(name), [_given(str(name), cells, n)]) for name, cells in adjust.items()]


def design_of(data: Data, adjust: Any) -> Design | None:
    if adjust is None or isinstance(adjust, Design):
        return adjust
    return design_from(design_terms(data, adjust))


def design_from(terms: list[tuple[str, list[Variable]]]) -> Design | None:
    if not terms:
        return None
    # The zero column marks unknown rows even where a factor has a single level.
    unknown = 0 * sum(part.values for _, parts in terms for part in parts)
    matrix = np.column_stack([unknown, *(_interaction(parts) for _, parts in terms)])
    described = (" × ".join(map(str, parts)) for _, parts in terms)
    return Design(matrix, tuple(name for name, _ in terms), some_of(described, 8))


def offered_terms(data: Data) -> list[str]:
    """The data's own columns, a trend, and the interactions of the first few factors."""
    names = own_columns(data)
    factors = []
    for name in names[:_MOST_CROSSED]:
        with suppress(InputError):
            factors += [name] if 1 < len(variable(data, name).levels) <= len(data) / 8 else []
    return [*names, "trend", *(f"{first}*{second}" for first, second in combinations(factors, 2))]
