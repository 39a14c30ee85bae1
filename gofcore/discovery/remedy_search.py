"""Applies remedies, alone and one after another, and ranks them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import chdtrc

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.data.containers import Curves, Data
from gofcore.data.preparation import prepare
from gofcore.discovery.departure import DepartureScale
from gofcore.discovery.elliptical import equalised
from gofcore.discovery.remedies import KINDS, RemediedData, Remedy
from gofcore.montecarlo import combine
from gofcore.montecarlo.setup import Setup
from gofcore.pursuit.verdict import VerdictStatistics
from gofcore.scores.options import ScoreOptions
from gofcore.scores.space import dimension_range, whitened_scores
from gofcore.scores.whitened import Scores

_MOST_REMEDIES, _BEAM = 3, 3
_PASSING, _EACH_FURTHER, _LEADING = 0.4, 0.1, 0.3  # terms of a trial's merit
_LEAST_DEPARTURE = 0.01  # less is within the noise of the measure
_MOST = 0.7  # of the departure; after so much, a slow remedy could not win
_SLOW = "timing"


@dataclass(frozen=True, eq=False)
class Trial:
    remedies: tuple[Remedy, ...]
    now: RemediedData
    before: "Trial | None"
    removed: float  # the share of the first departure that is gone
    passes: bool  # the verdict, roughly: against the null of the data as they came
    factors: Array | None = None  # if sizes were equalised

    @property
    def path(self) -> list["Trial"]:
        return [] if self.before is None else [*self.before.path, self]

    @property
    def kinds(self) -> list[str]:
        return [remedy.kind for remedy in self.remedies]

    @property
    def merit(self) -> float:
        """The score by which trials are ranked: the share removed, less a cost for each remedy."""
        cost = sum(KINDS[kind].cost + _EACH_FURTHER for kind in self.kinds)
        lead = self.path[0].removed - KINDS[self.kinds[0]].cost
        return self.removed - cost + _PASSING * self.passes + _LEADING * lead


def has_effect(before: Scores, after: Scores) -> bool:
    """Whether the terms added to the design explain more than chance, in the leading scores."""
    assert after.design is not None
    z, basis = before.z[np.isin(before.rows, after.rows)], after.design.basis
    added = basis.shape[1] - (0 if before.design is None else before.design.basis.shape[1])
    if len(z) != after.n or added < 1:
        return added >= 1
    explained = ((basis.T @ z) ** 2).sum(axis=0).cumsum()
    return bool(chdtrc(added * np.arange(1, before.k + 1), explained).min() < 0.002)


def feasible_k(k: int | None, data: Data, adjust: tuple[str, ...]) -> int | None:
    """k, lowered if a remedy has left too few rows or degrees of freedom for it."""
    return k and min(k, dimension_range(data, adjust)[1])


class RemedySearch:
    """A beam search over remedies. All share two nulls, so trying one costs no simulation."""

    def __init__(
        self, setup: Setup, data: Data, options: ScoreOptions, scale: DepartureScale, level: float
    ) -> None:
        """``options.adjust`` names its terms, so that a remedy can add to them."""
        self.setup, self.options, self.scale, self.level = setup, options, scale, level
        self.statistics = VerdictStatistics(setup.source().lags)
        self.skipped: list[str] = []
        measured = scale.measure(setup.scores.frame, setup.scores.design_basis)
        now = RemediedData(data, options.adjust, setup.scores, measured)
        self.start = Trial((), now, None, 0.0, False)
        self._null = setup.null(self.statistics)
        self._known: dict[tuple[Trial, str], list[Trial]] = {}

    def _rough_pvalue(self, frame: Array) -> float:
        own, first = self.statistics.layout(len(frame)), self.statistics.layout(self.setup.scores.k)
        columns = [
            next(j for j, (d, x) in enumerate(first) if x == kind and d >= k) for k, kind in own
        ]
        return combine(self.statistics.observe(frame), self._null[:, columns]).pvalue

    def _tried(self, before: Trial, remedy: Remedy) -> Trial:
        data, adjust = prepare(before.now.data, remedy.steps), before.now.adjust + remedy.adjust
        k = self.options.k if self.setup.scores.basis == "columns" else self.setup.scores.k
        k = feasible_k(k, data, adjust)
        scores = whitened_scores(data, replace(self.options, adjust=adjust, k=k)).ordered()
        frame, factors = scores.frame[: self.setup.scores.k], None
        if remedy.kind == "scale":
            (frame,), (factors,) = equalised(frame[None])
        measured, pvalue = (
            self.scale.measure(frame, scores.design_basis),
            self._rough_pvalue(frame),
        )
        first = self.start.now.measured.departure
        removed = (first - measured.departure) / max(first, _LEAST_DEPARTURE)
        now, passes = RemediedData(data, adjust, scores, measured), pvalue > self.level
        if remedy.adjust and not has_effect(before.now.scores, scores):
            removed, passes = min(removed, before.removed), False  # any gain is chance
        return Trial((*before.remedies, remedy), now, before, removed, passes, factors)

    def _variants(self, before: Trial, kind: str) -> list[Trial]:
        """The best variant of each remedy of a kind. A later variant must be clearly better."""
        best: dict[object, Trial] = {}
        for remedy in KINDS[kind].propose(kind, before.now):
            rival = best.get(remedy.adjust)
            if rival is not None and rival.passes:
                break
            try:
                trial = self._tried(before, remedy)
            except (InputError, np.linalg.LinAlgError) as error:
                if not before.remedies:
                    self.skipped.append(f"Could not {remedy.action}. {error}")
                continue
            if rival is None or trial.merit > rival.merit + 0.03:
                best[remedy.adjust] = trial
        self.setup.engine.heartbeat()
        return list(best.values())

    def _after(self, before: Trial, kinds: Iterable[str]) -> list[Trial]:
        found = []
        for kind in kinds:
            if (before, kind) not in self._known:
                self._known[before, kind] = self._variants(before, kind)
            found += self._known[before, kind]
        return found

    def _further(self, trials: list[Trial]) -> list[Trial]:
        """A transform and a design can each hide what the other does, so they always go on."""
        ranked = sorted(
            (each for each in trials if "scale" not in each.kinds), key=lambda x: -x.merit
        )
        chosen = ranked[:_BEAM]
        for kinds in (["transform"], ["groups", "covariate"]):
            chosen += [each for each in ranked if each.kinds[-1] in kinds][:1]
        found = []
        for before in dict.fromkeys(chosen):
            done = {_SLOW, *before.kinds} - {"groups", "covariate", "clusters"}
            found += self._after(before, (kind for kind in KINDS if kind not in done))
        return found

    def _quick(self) -> list[Trial]:
        return self._after(self.start, (kind for kind in KINDS if kind != _SLOW))

    def registration_could_win(self) -> bool:
        simpler = (each for each in self._quick() if KINDS[each.kinds[0]].cost < KINDS[_SLOW].cost)
        enough = any(each.passes and each.removed > _MOST for each in simpler)
        return isinstance(self.start.now.data, Curves) and not enough

    def run(self, registration: bool) -> list[Trial]:
        """Every trial, the best first. A second run repeats none of the first's."""
        newest = self._quick() + self._after(self.start, [_SLOW] if registration else [])
        trials = list(newest)
        for _ in range(_MOST_REMEDIES - 1):
            if any(each.passes and "scale" not in each.kinds for each in newest):
                break
            newest = self._further(newest)
            trials += newest
        return sorted(trials, key=lambda each: -each.merit)
