"""Which basis functions bring a dimension worth searching, and what to say if there are few."""

from dataclasses import dataclass

import numpy as np

from gofcore.base.arrays import Array
from gofcore.data.sample import Sample
from gofcore.scores.completion import Completed
from gofcore.wording.cautions import Caution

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

    def _idle_columns(self, table: Sample) -> str:
        idle = [name for j, name in enumerate(table.axis.names) if j not in self.kept]
        idle = [name for name in idle if name not in self.sample.left_out]
        said = Caution.IDLE_COLUMNS(k=len(self.kept), faint=self.left_out_faint, columns=idle)
        return said if idle else ""

    def _why_fewer(self) -> str:
        data, rank = self.sample.data, len(self.kept)
        if self.left_out_faint:
            return Caution.REST_IS_FAINT(percent=100 * self.faint_share)
        if rank == self.tried:
            return Caution.MUCH_IS_MISSING(share=self.sample.share_drawn)
        if self.sample.rank:
            return Caution.FEW_POINTS()
        if rank < min(self.tried, data.matrix.shape[1]) and self.filling_shows:
            return Caution.FILLING_SHOWS(noun=data.noun)
        return Caution.LOW_RANK(noun=data.noun, k=rank)

    @property
    def notices(self) -> tuple[str, ...]:
        data, rank, notices = self.sample.data, len(self.kept), []
        if self.basis == "columns" and rank < data.matrix.shape[1]:
            notices.append(self._idle_columns(data))
        elif rank < self.asked:
            notices.append(Caution.K_LOWERED(asked=self.asked, k=rank, why=self._why_fewer()))
        if self.n_faint_kept:
            count, percent = self.n_faint_kept, 100 * self.faint_share
            notices.append(Caution.FAINT_DIRECTIONS(k=rank, count=count, percent=percent))
        if data.is_table and self.basis == "fpca":
            notices.append(Caution.WIDE_TABLE(columns=len(data.axis.names), rank=rank))
        if self.effective_n < 3 * rank:
            notices.append(
                Caution.FEW_ROWS(
                    count=len(data), noun=data.noun, rank=rank, better=self.effective_n // 3
                )
            )
        return tuple(filter(None, notices))
