"""The results that a report holds, and the one list of calls that makes them."""

import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import gofcore as gc
from gofcore.analysis.account import account
from gofcore.analysis.settings import Settings
from gofcore.base.results import RESULT_FORMAT, Result, to_plain
from gofcore.data.sample import Sample
from gofcore.montecarlo import Progress
from gofcore.montecarlo.early_stopping import LEAST_USUAL_LEVEL
from gofcore.montecarlo.engine import replicates_for
from gofcore.pursuit.decomposition import Decomposition
from gofcore.pursuit.groupwise import GroupwiseResult, grouping_factor
from gofcore.pursuit.skewness_kurtosis import PursuitResult
from gofcore.pursuit.sweeping import SweepResult
from gofcore.pursuit.verdict import Verdict
from gofcore.workspace.analysis import Analysis

_FUNCTIONS: dict[str, Callable[..., Result]] = {
    "verdict": gc.gaussianity_test,
    "paper": gc.pursuit_test,
    "sweep": gc.sweep,
    "decomposition": gc.decompose,
    "discovery": gc.discover,
    "explanation": gc.explain,
}


@dataclass(frozen=True)
class Call:
    """A public function and the keywords that give one of the report's results."""

    function: Callable[..., Any]
    keywords: dict[str, Any]


def calls(data: Sample, settings: Settings) -> dict[str, Call]:
    listed = {name: Call(each, settings.keywords(each)) for name, each in _FUNCTIONS.items()}
    if settings.level < LEAST_USUAL_LEVEL:  # the verdict takes no level, and might stop short of it
        listed["verdict"].keywords.setdefault("n_null", replicates_for(settings.level))
    if by := grouping_factor(data, settings.adjust):
        listed["groups"] = Call(
            gc.groupwise_test, settings.keywords(gc.groupwise_test) | {"by": by}
        )
    if settings.formula:
        listed["model"] = Call(gc.check_model, settings.keywords(gc.check_model))
    return listed


@dataclass(frozen=True, eq=False)
class Report:
    """An analysis with its results. ``settings`` are its own, as far as the data allow them."""

    analysis: Analysis
    settings: Settings
    data: Sample
    verdict: Verdict
    paper: PursuitResult
    sweep: SweepResult
    decomposition: Decomposition
    discovery: gc.Discovery
    explanation: gc.Explanation
    groups: GroupwiseResult | None = None
    model: gc.ModelCheck | None = None

    @property
    def account(self) -> dict[str, str]:
        return account(self.verdict, self.discovery, self.explanation, self.settings.level)

    @property
    def on_show(self) -> Decomposition | gc.Discovery:
        """The split that the Decomposition page shows."""
        return self.decomposition if self.settings.directions else self.discovery

    @property
    def warnings(self) -> list[str]:
        return list(
            dict.fromkeys(
                self.verdict.warnings + self.discovery.warnings + self.decomposition.warnings
            )
        )

    def to_json(self) -> str:
        results = {name: getattr(self, name) for name in calls(self.data, self.settings)}
        # The two parts are as large as the data, and have CSV files of their own.
        for name in ("decomposition", "discovery"):
            results[name] = replace(results[name], gaussian=None, non_gaussian=None)
        document = {
            "format": RESULT_FORMAT,
            "gofcore": gc.__version__,
            "data": {
                "name": self.data.name,
                "source": self.analysis.origin.kind,
                "options": self.analysis.origin.options,
                "steps": self.analysis.preparation,
                "remedies": self.analysis.remedies,
                "notes": self.data.notes,
                "labels": self.data.labels,
            },
            "settings": replace(self.settings, n_null=self.settings.most_replicates),
            "choices": dict(self.analysis.choices),
        }
        plain = to_plain(document) | {name: each.to_dict() for name, each in results.items()}
        return json.dumps(plain, allow_nan=False)


def analyse(analysis: Analysis, data: Sample, progress: Progress | None = None) -> Report:
    """``data`` is what the analysis's source gives after its steps."""
    results = {
        name: call.function(data, progress=progress, **call.keywords)
        for name, call in calls(data, analysis.settings).items()
    }
    return Report(analysis, analysis.settings, data, **results)
