"""Which basis functions bring a dimension worth searching, and what to say if there are few."""

from dataclasses import dataclass

import numpy as np

from gofcore.base.arrays import Array
from gofcore.data.sample import Sample
from gofcore.scores.completion import Completed
from gofcore.wording.phrases import counted, some_of

FAINT = 1e-5  # of the total variance; a direction with less may hold only rounding error


def triangle(rows: Array) -> Array:
    """The R of a QR decomposition: fewer rows, with the same inner products between columns."""
    return np.asarray(np.linalg.qr(rows, mode="r"))


def independent(columns: Array, tolerance: float, functions: Array | None = None) -> list[int]:
    """The numbers of the columns that are linearly independent of those before them.

    Given the ``functions`` behind the columns, sizes are those along unit curves in their span.
    """
    reduced = triangle(columns)

    def are_independent(chosen: list[int]) -> bool:
        part = reduced[:, chosen]
        if functions is not None:
            part = part @ np.linalg.pinv(triangle(functions[chosen].T))
        sizes = np.linalg.svd(part, compute_uv=False)
        return len(sizes) == len(chosen) and bool(sizes[-1] > tolerance)

    every = list(range(columns.shape[1]))
    if are_independent(every):
        return every
    kept: list[int] = []
    for number in every:
        if are_independent([*kept, number]):
            kept.append(number)
    return kept


@dataclass(frozen=True, eq=False)
class Candidates:
    """Some basis functions, and the sample's scores on them."""

    basis: str
    functions: Array
    columns: Array
    independent: list[int]
    clear: list[int]  # those of the independent that bring no faint direction

    @property
    def n_faint(self) -> int:
        return len(self.independent) - len(self.clear)


@dataclass(frozen=True, eq=False)
class Dimensions:
    """How the dimensions that are searched came to be chosen."""

    sample: Completed
    effective_n: int
    basis: str
    asked: int  # the k that was given, or that is usual
    tried: int  # the number of functions; fewer if many values are missing
    kept: list[int]
    faint_share: float
    left_out_faint: bool
    n_faint_kept: int
    filling_shows: bool  # whether the drawn gaps, and not the arithmetic, set the rank

    @property
    def _faint(self) -> str:
        return f"under {100 * self.faint_share:.1g}% of the variance"

    def _idle_columns(self, table: Sample) -> str:
        idle = [name for j, name in enumerate(table.axis.names) if j not in self.kept]
        if not (idle := [name for name in idle if name not in self.sample.too_sparse]):
            return ""
        said = (
            f"k was lowered to {len(self.kept)}: these columns are constant, or combinations of "
            "earlier ones"
        )
        if self.left_out_faint:
            return f"{said} up to rounding: {some_of(idle)}. Set k to search them too."
        return f"{said}: {some_of(idle)}."

    def _why_fewer(self) -> str:
        data, rank = self.sample.data, len(self.kept)
        if self.left_out_faint:
            return (
                f"each further direction has {self._faint}, and may hold only rounding or "
                "interpolation error. Set k to search them too"
            )
        if rank == self.tried:
            return f"{self.sample.share_drawn:.0%} of the values are missing"
        if self.sample.rank:
            return "the curves' points support no more"
        if rank < min(self.tried, data.matrix.shape[1]) and self.filling_shows:
            return (
                f"in further directions the {data.noun}s vary too little to be told from the "
                "filling of their gaps"
            )
        return f"the {data.noun}s vary in only {counted(rank, 'independent direction')} here"

    @property
    def notices(self) -> tuple[str, ...]:
        data, rank, notices = self.sample.data, len(self.kept), []
        if data.is_table and self.basis == "columns" and rank < len(data.axis.names):
            notices.append(self._idle_columns(data))
        elif rank < self.asked:
            notices.append(f"k was lowered from {self.asked} to {rank}: {self._why_fewer()}.")
        if self.n_faint_kept:
            notices.append(
                f"k = {rank} takes in {counted(self.n_faint_kept, 'direction')} with "
                f"{self._faint}. Rounding or interpolation error there can make Gaussian data look "
                "non-Gaussian."
            )
        if data.is_table and self.basis == "fpca":
            notices.append(
                f"The table has {len(data.axis.names)} columns; directions were sought in only "
                f"{counted(rank, 'principal component')} of the standardised columns."
            )
        if self.effective_n < 3 * rank:
            notices.append(
                f"{counted(len(data), data.noun)} are few for k = {rank}: the p-value is valid "
                f"but the test is weak. Try k = {self.effective_n // 3} or less."
            )
        return tuple(filter(None, notices))
