"""The analysis that a report holds, and the one list of calls that makes it."""

import json
from dataclasses import dataclass, replace
from typing import Any

import gofcore as gc
from gofcore.base.results import RESULT_FORMAT, to_plain
from gofcore.data.containers import Data
from gofcore.data.preparation import Step
from gofcore.io.origin import Origin
from gofcore.montecarlo import DEFAULT_N_NULL, Progress
from gofcore.pursuit.decomposition import Decomposition
from gofcore.pursuit.skewness_kurtosis import PursuitResult
from gofcore.pursuit.sweeping import SweepResult
from gofcore.pursuit.verdict import Verdict


@dataclass(frozen=True)
class Settings:
    basis: str = "fpca"
    k: int | None = None
    smooth: int | None = None
    n_null: int = DEFAULT_N_NULL
    level: float = 0.05
    n_components: int | None = None
    method: str = "regression"

    def calls(self) -> dict[str, tuple[str, dict[str, Any]]]:
        """For each result, the public function and the keywords that give it."""
        common = {"basis": self.basis, "smooth": self.smooth, "n_null": self.n_null}
        split = {"n_components": self.n_components, "method": self.method, "level": self.level}
        return {
            "verdict": ("gaussianity_test", common | {"k": self.k}),
            "paper": ("pursuit_test", common | {"k": self.k}),
            "sweep": ("sweep", common | {"k_max": self.k}),
            "decomposition": ("decompose", common | {"k": self.k} | split),
        }


@dataclass(frozen=True, eq=False)
class Analysis:
    origin: Origin
    steps: tuple[Step, ...]
    settings: Settings
    data: Data
    verdict: Verdict
    paper: PursuitResult
    sweep: SweepResult
    decomposition: Decomposition

    @property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys(self.verdict.warnings + self.decomposition.warnings))

    def to_json(self) -> str:
        results = {name: getattr(self, name) for name in self.settings.calls()}
        # The two parts are as large as the data, and have CSV files of their own.
        results["decomposition"] = replace(self.decomposition, gaussian=None, non_gaussian=None)  # type: ignore[arg-type]
        document = {
            "format": RESULT_FORMAT,
            "gofcore": gc.__version__,
            "data": {
                "name": self.data.name,
                "source": self.origin.kind,
                "options": self.origin.options,
                "steps": self.steps,
                "notes": self.data.notes,
                "labels": self.data.labels,
            },
            "settings": self.settings,
        }
        plain = to_plain(document) | {name: each.to_dict() for name, each in results.items()}
        return json.dumps(plain, allow_nan=False)


def analyse(
    origin: Origin,
    steps: tuple[Step, ...],
    data: Data,
    settings: Settings,
    progress: Progress | None = None,
) -> Analysis:
    """``data`` is what the origin gives after the steps."""
    results = {
        name: getattr(gc, function)(data, progress=progress, **keywords)
        for name, (function, keywords) in settings.calls().items()
    }
    return Analysis(origin, steps, settings, data, **results)
