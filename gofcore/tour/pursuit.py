"""What the tour's gauge and its searches need from the library."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.jit import one_blas_thread
from gofcore.divergence import kernels
from gofcore.divergence.reference import Reference
from gofcore.divergence.search import DIVERGENCES, Divergence, ProjectionIndex
from gofcore.montecarlo.setup import Setup
from gofcore.tour.indices import DIVERGENCE, INDICES, Index
from gofcore.tour.space import Space

_MEANINGS = {
    DIVERGENCE: "How far the whole histogram is from the normal curve",
    "skewness": "The skewness, without its sign",
    "heavy tails": "The excess kurtosis",
    "clusters": "Squared skewness less excess kurtosis; for a small cluster try Skewness",
}


@dataclass(frozen=True, eq=False)
class Pursuit:
    """For each index that has been searched: its best plane, largest and critical value."""

    space: Space
    divergence: Divergence
    level: float
    planes: dict[str, Array] = field(default_factory=dict)
    largest: dict[str, float] = field(default_factory=dict)
    critical: dict[str, float] = field(default_factory=dict)

    def searched(self) -> "Pursuit":
        frame, planes, largest = self.space.frame, {}, {}
        with one_blas_thread():
            for name in INDICES:
                index = Index(name, self.divergence)
                plane = index.best_plane(frame)
                largest[name] = index.value(frame, plane[0])
                planes[name] = plane @ self.space.rotation if len(plane) > 1 else np.eye(2)
        return replace(self, planes=planes, largest=largest)

    def with_critical_values(self, setup: Setup, names: Iterable[str]) -> "Pursuit":
        frame, critical = self.space.frame, dict(self.critical)
        for name in names:
            index = Index(name, self.divergence)
            critical[name] = index.critical_value(setup, frame, self.largest[name], self.level)
        return replace(self, critical=critical)

    def _index_for_browser(self, name: str, has_all_rows: bool) -> dict[str, Any]:
        title = f"φ-divergence ({DIVERGENCES[self.divergence.name]})"
        critical, plane = self.critical.get(name), self.planes.get(name)
        lacking = ""
        if not has_all_rows:
            lacking = "No critical value: the browser holds only some of the rows."
        elif critical == np.inf:
            lacking = "No critical value: too few samples were simulated for this level."
        return {
            "name": name,
            "title": title if name == DIVERGENCE else name.capitalize(),
            "meaning": _MEANINGS[name],
            "plane": None if plane is None else plane.tolist(),
            "largest": self.largest.get(name),
            "critical": None if lacking else critical,
            "lacking": lacking,
        }

    def for_browser(self, has_all_rows: bool) -> dict[str, Any]:
        """Plain values for JSON. The script smooths a density with the library's own kernel."""
        scores = self.space.scores
        index = ProjectionIndex(scores.frame[:1], self.divergence, Reference())
        return {
            "k": scores.k,
            "level": self.level,
            "mayTake": self.space.may_lose_another,
            "indices": [self._index_for_browser(name, has_all_rows) for name in INDICES],
            "divergence": {
                "name": self.divergence.name,
                "gamma": self.divergence.gamma,
                "smoother": index.smoother.tolist(),
                "reference": index.q.tolist(),
                "step": kernels.STEP,
                "floor": kernels.FLOOR,
            },
        }
