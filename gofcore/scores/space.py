"""From curves or a table to scores: checks, centring, the basis and the rank."""

from typing import Any

import numpy as np

from gofcore.base.arrays import Array, positive_peak
from gofcore.base.errors import InputError, check_choice, check_count
from gofcore.base.wording import counted, some_of
from gofcore.data.bases import BASES, basis_functions, project, trapezoid_weights
from gofcore.data.containers import Curves, Data, Table
from gofcore.data.convert import as_data
from gofcore.data.gaps import complete
from gofcore.scores.diagnostics import duplicates, rounding, serial_dependence
from gofcore.scores.whitened import Scores, whiten

DEFAULT_K = 21
SPARE_ROWS = 5  # a test needs n >= k + 5
_RANK_TOLERANCE = 1e-7  # of the total standard deviation
_ROUNDING = 16 * np.finfo(float).eps


def _scales(data: Data, centred: Array) -> Array:
    """What to divide each column by: one size for all of a curve, its own for a table's."""
    size = np.abs(centred).max(axis=0)
    if isinstance(data, Curves):
        return np.full(len(size), size.max())
    safe = np.where(size > 0, size, 1.0)
    return np.where(size > 0, safe * (centred / safe).std(axis=0), 1.0)


def _centre(data: Data) -> Array:
    """Centred values, exactly 0 in a column that varies only by floating-point rounding."""
    centred = data.values - data.values[0]
    centred -= centred.mean(axis=0)
    constant = np.abs(centred).max(axis=0) <= _ROUNDING * np.abs(data.values).max(axis=0)
    if constant.all():
        raise InputError(f"All {data.noun}s are the same, so there is nothing to test.")
    centred[:, constant] = 0
    return centred


def _triangle(rows: Array) -> Array:
    """Few rows with the same inner products between columns."""
    return np.asarray(np.linalg.qr(rows, mode="r"))


def _independent(columns: Array, tolerance: float) -> list[int]:
    """The columns that add a dimension to those before them."""
    reduced = _triangle(columns)

    def independent(chosen: list[int]) -> bool:
        sizes = np.linalg.svd(reduced[:, chosen], compute_uv=False)
        return len(sizes) == len(chosen) and bool(sizes[-1] > tolerance)

    every = list(range(columns.shape[1]))
    if independent(every):
        return every
    kept: list[int] = []
    for number in every:
        if independent([*kept, number]):
            kept.append(number)
    return kept


class ScoreSpace:
    """A sample made ready for any basis and k."""

    def __init__(self, data: Data, smooth: int | None) -> None:
        self.data, self.smooth = complete(data), smooth
        self._warnings = (*self.data.warnings, *duplicates(self.data), *rounding(data))
        data = self.data
        self.centred = _centre(data)
        self.scales = _scales(data, self.centred)
        if not 1e-100 < self.scales.min() <= self.scales.max() < 1e100:
            raise InputError(
                "The values vary by more than 1e100 or less than 1e-100, where their squares "
                "cannot be computed. Check for a corrupt value, or change the unit."
            )
        m = len(self.scales)
        self.weights = trapezoid_weights(data.grid) if isinstance(data, Curves) else np.ones(m)
        scaled = self.centred / self.scales
        varying = self.centred.any(axis=0)
        noise = (_ROUNDING * np.abs(data.values).max(axis=0) / self.scales)[varying].max()
        spread = np.sqrt((scaled**2 @ self.weights).sum())
        self.tolerance = max(_RANK_TOLERANCE * spread, noise * np.sqrt(len(data)))
        self._principal: tuple[Array, Array] | None = None

    def smoothed(self, rows: Array) -> Array:
        if self.smooth is None or not isinstance(self.data, Curves):
            return rows
        return project(rows, basis_functions("bspline", self.data.grid, self.smooth), self.weights)

    def principal(self) -> tuple[Array, Array]:
        """The variance shares and the functions of all principal components that are not zero."""
        if self._principal is None:
            root = np.sqrt(self.weights)
            rows = self.smoothed(self.centred / self.scales) * root
            if rows.shape[0] > rows.shape[1]:
                rows = _triangle(rows)
            _, sizes, axes = np.linalg.svd(rows, full_matrices=False)
            functions = axes[sizes > self.tolerance] / root
            shares = sizes[: len(functions)] ** 2 / (sizes**2).sum()
            self._principal = shares, functions * positive_peak(functions)
        return self._principal

    def functions(self, basis: str, k: int) -> tuple[Array, str]:
        m = len(self.weights)
        if isinstance(self.data, Table) and k >= m:
            return np.eye(m), "columns"
        if isinstance(self.data, Table) or basis == "fpca":
            return self.principal()[1][:k], "fpca"
        size = min(k, m) if basis == "bspline" else k  # more splines than points add nothing
        return self.smoothed(basis_functions(basis, self.data.grid, size)), basis

    def scores(self, basis: str, k: int) -> Scores:
        """Scores in at most k dimensions, with a notice if there are fewer."""
        functions, basis = self.functions(basis, k)
        filters = functions / self.scales
        columns = self.centred @ (filters * self.weights).T
        kept = _independent(columns, self.tolerance) if len(functions) else []
        if not kept:
            raise InputError(
                f"The {self.data.noun}s do not vary along the first {counted(k, 'function')} "
                f"of the {basis} basis. Raise k, or choose another basis."
            )
        z, mixing = whiten(columns[:, kept])
        nested = basis not in ("bspline", "columns")
        return Scores(
            self.data,
            self.centred,
            self.scales,
            self.weights,
            z,
            mixing.T @ filters[kept],
            columns[:, kept],
            basis,
            self.smooth,
            nested,
            (*self._notices(basis, k, kept), *self.warnings(z)),
        )

    def warnings(self, z: Array) -> tuple[str, ...]:
        """About the data themselves; serial dependence is looked for in the scores z."""
        return (*self._warnings, *serial_dependence(z, self.data.noun))

    def _notices(self, basis: str, k: int, kept: list[int]) -> list[str]:
        data, rank, m = self.data, len(kept), len(self.weights)
        notices = []
        if isinstance(data, Table) and basis == "columns" and rank < m:
            idle = [name for j, name in enumerate(data.columns) if j not in kept]
            notices.append(
                f"k was lowered to {rank}: these columns are constant, or combinations of "
                f"earlier ones: {some_of(idle)}."
            )
        elif rank < k:
            notices.append(
                f"k was lowered from {k} to {rank}: the {data.noun}s vary in only "
                f"{counted(rank, 'independent direction')} here."
            )
        if isinstance(data, Table) and basis == "fpca":
            notices.append(
                f"The table has {m} columns; only the first {counted(rank, 'principal component')} "
                "of the standardised columns entered."
            )
        if len(data) < 3 * rank:
            notices.append(
                f"{counted(len(data), data.noun)} are few for k = {rank}: the p-value is valid "
                f"but the test is weak. Try k = {len(data) // 3} or less."
            )
        return notices


def check_dimension(data: Data, k: int | None) -> int:
    """The k asked for, or the default, if the sample is large enough for it."""
    n = len(data)
    if n <= SPARE_ROWS:
        raise InputError(
            f"Too few {data.noun}s: there {'is' if n == 1 else 'are'} {n}, and a test needs at "
            f"least {SPARE_ROWS + 1}. If rows and columns are swapped, change the layout."
        )
    if k is None:
        return min(DEFAULT_K, n // 4, data.values.shape[1])
    k = check_count("k", k)
    if k > n - SPARE_ROWS:
        raise InputError(
            f"k = {k} is too large for {counted(n, data.noun)}: a test needs n ≥ k + "
            f"{SPARE_ROWS}. Use k = {n - SPARE_ROWS} at most; {min(DEFAULT_K, n // 4)} is safer."
        )
    return k


def space_of(data: Data, smooth: int | None = None) -> ScoreSpace:
    if smooth is not None:
        if isinstance(data, Table):
            raise InputError("Smoothing applies to curves, not to a table. Leave smooth out.")
        smooth = check_count("smooth (the number of B-splines)", smooth, 2, len(data.grid))
    remembered = data._memo.get("space")
    if remembered is None or remembered.smooth != smooth:
        remembered = data._memo["space"] = ScoreSpace(data, smooth)
    return remembered


def whitened_scores(
    data: Any, basis: str = "fpca", k: int | None = None, smooth: int | None = None
) -> Scores:
    sample = as_data(data)
    check_choice("basis", basis, BASES)
    dimension = check_dimension(sample, k)
    return space_of(sample, smooth).scores(basis, dimension)


def data_warnings(data: Data) -> tuple[str, ...]:
    """The checks and warnings for a test that uses no basis."""
    return space_of(data).warnings(whitened_scores(data).z)


def describe_basis(data: Data, basis: str, k: int, smooth: int | None) -> tuple[float, Array]:
    """The share of the variance that a basis captures, and its first few functions."""
    captured = whitened_scores(data, basis, k, smooth).captured()
    return captured, space_of(data, smooth).functions(basis, k)[0][:5]
