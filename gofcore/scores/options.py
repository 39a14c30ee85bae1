"""The choices that lead from a sample to its scores."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, kw_only=True)
class ScoreOptions:
    basis: str = "fpca"
    k: int | None = None
    smooth: int | None = None
    adjust: Any = None
    gaps: str = "draw"
    rng: int = 0  # the seed of the drawn gaps
