"""Applies remedies, alone and one after another, and keeps those that earn their place."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.base.whitening import whiten_samples
from gofcore.data.convert import as_curves
from gofcore.data.preparation import apply_steps
from gofcore.data.sample import Sample
from gofcore.discovery.causes import placebos
from gofcore.discovery.causes.constants import (
    ALMOST_ALL,
    CLEARLY_BETTER,
    DRAWS,
    HELPFUL,
    LEAST_DEPARTURE,
    LEAST_STEP,
    MOST,
    MOST_REMEDIES,
    NEARLY_ALL,
    STILL_THERE,
)
from gofcore.discovery.causes.departure import Departure, DepartureScale, heights
from gofcore.discovery.causes.elliptical import equalised
from gofcore.discovery.causes.known_columns import has_effect
from gofcore.discovery.causes.remedies import KINDS, RemediedData, Remedy
from gofcore.discovery.causes.symptoms import made_continuous, sizes_vary
from gofcore.discovery.spread import Spread, residuals_after
from gofcore.montecarlo.setup import Setup
from gofcore.scores.design import design_of, orthonormal_span
from gofcore.scores.options import ScoreOptions
from gofcore.scores.space import dimension_range, whitened_scores
from gofcore.scores.whitened import Scores
from gofcore.wording.notes import Note
from gofcore.wording.remarks import Remark

_REPEATABLE = {"groups", "covariate"}
# Transformed data have other outliers; and groups that were found may differ in spread anyway.
_RULED_OUT = {"transform": "outliers", "clusters": "spread"}


@dataclass(frozen=True, eq=False)
class Trial:
    remedies: tuple[Remedy, ...]
    now: RemediedData
    before: "Trial | None"
    frames: Array  # what was measured: one frame, or a few with the terms' effects made normal
    measured: Departure
    removed: float  # the share of the first departure that is gone

    @property
    def path(self) -> list["Trial"]:
        return [] if self.before is None else [*self.before.path, self]

    @property
    def kinds(self) -> list[str]:
        return [remedy.kind for remedy in self.remedies]

    @property
    def merit(self) -> float:
        return self.removed - KINDS[self.kinds[-1]].cost


def feasible_k(k: int | None, data: Sample, adjust: tuple[str, ...]) -> int | None:
    """k, lowered if a remedy has left too few rows or degrees of freedom for it."""
    return k and min(k, dimension_range(data, adjust)[1])


def span_of(now: RemediedData, terms: Iterable[str]) -> Array:
    """Orthonormal columns for these terms, beyond the user's design. A gap counts as the mean."""
    design = design_of(now.data, tuple(terms))
    assert design is not None
    columns = design.matrix[now.scores.rows]
    columns = np.nan_to_num(columns - np.nanmean(columns, axis=0))
    if (basis := now.scores.design_basis) is not None:
        rest = columns - basis @ (basis.T @ columns)
        columns = rest * (np.abs(rest).max(axis=0) > 1e-9 * np.abs(columns).max(axis=0))
    return orthonormal_span(columns)


def rescaled(spread: Spread, scores: Scores, now: RemediedData) -> Array:
    """The scores, with their residuals after the spread's column brought to one variance."""
    kept = np.isin(now.scores.rows, scores.rows)
    residuals = residuals_after(spread.variable.take(kept), scores.frame, scores.design_basis)[0]
    return scores.z + (residuals * (1 / spread.scales[kept] - 1)).T


def _leaves_the_tail(trial: Trial) -> bool:
    """Whether a remedy removes under half; or drops outliers that are the end of a heavy tail."""
    if trial.remedies[-1].dropped and sizes_vary(trial.now.scores.frame, STILL_THERE):
        return trial.removed < ALMOST_ALL
    return trial.removed < MOST


class RemedySearch:
    """A greedy search over remedies, in the dimensions of one `DepartureScale`."""

    def __init__(
        self, setup: Setup, given: RemediedData, options: ScoreOptions, scale: DepartureScale
    ) -> None:
        """``options.adjust`` names its terms, so that a remedy can add to them."""
        self.setup, self.options, self.scale = setup.independent(), options, scale
        frames = given.scores.frame[None, : scale.k]
        measured = scale.measure(frames, given.scores.design_basis)
        self.start = Trial((), given, None, frames, measured, 0.0)
        self.skipped: list[Remark] = []
        self.tried: list[Remedy] = []
        self.with_effect: list[str] = []  # the terms that move the mean

    @property
    def is_beyond_chance(self) -> bool:
        """Whether the data depart more, in these dimensions, than every null sample."""
        return bool(self.start.measured.height > heights(self.scale.null).max())

    def _rng(self) -> np.random.Generator:
        return np.random.default_rng(np.random.SeedSequence(self.setup.engine.seed, spawn_key=(6,)))

    def scores_of(self, data: Sample, adjust: tuple[str, ...]) -> Scores:
        """Scores like the sample's own, for remedied data under these terms."""
        k = self.options.k if self.setup.scores.basis == "columns" else self.setup.scores.k
        options = replace(self.options, adjust=adjust, k=feasible_k(k, data, adjust))
        return whitened_scores(data, options).ordered()

    def _share_removed(self, measured: Departure) -> float:
        first = self.start.measured.departure
        return (first - measured.departure) / max(first, LEAST_DEPARTURE)

    def _applied(self, now: RemediedData, remedy: Remedy) -> RemediedData:
        data = apply_steps(now.data, remedy.steps)
        # A term only adds a column, so the scores stay as they are.
        kept = remedy.adjust or not remedy.steps
        return replace(
            now,
            data=data,
            rows=np.setdiff1d(now.rows, remedy.dropped),
            adjust=now.adjust + remedy.adjust,
            scores=now.scores if kept else self.scores_of(data, self.options.adjust),
        )

    def _both_views(self, now: RemediedData, frames: Array) -> Departure:
        """Under added terms: the mean departure with their effects made normal, and taken out.

        The first alone would overlook what the residuals hide. The second alone would give a large
        effect no credit, for taking it out magnifies whatever is left.
        """
        normal, first = self.scale.measure(frames, now.scores.design_basis), self.start.measured
        scores = self.scores_of(now.data, now.adjust)
        out = self.scale.measure(scores.frame[None, : self.scale.k], scores.design_basis)
        return Departure(
            (normal.departure + min(out.departure, first.departure)) / 2,
            (normal.height + min(out.height, first.height)) / 2,
            normal.direction,
        )

    def _trial(self, before: Trial, remedy: Remedy) -> Trial:
        now = self._applied(before.now, remedy)
        frame = now.scores.frame[: self.scale.k]
        if remedy.spread:
            scores = self.scores_of(now.data, now.adjust)
            frames = whiten_samples(rescaled(remedy.spread, scores, now).T[None, : self.scale.k])
            measured = self.scale.measure(frames, scores.design_basis)
        elif terms := now.adjust[len(self.options.adjust) :]:
            spans = np.repeat(span_of(now, terms)[None], DRAWS, axis=0)
            frames = placebos.with_normal_effects(frame, spans, self._rng())
            measured = self._both_views(now, frames)
        else:
            frames = equalised(frame[None])[0] if remedy.kind == "scale" else frame[None]
            measured = self.scale.measure(frames, now.scores.design_basis)
        remedies = (*before.remedies, remedy)
        return Trial(remedies, now, before, frames, measured, self._share_removed(measured))

    def _beats_placebos(self, trial: Trial) -> bool:
        before, remedy = trial.before, trial.remedies[-1]
        assert before is not None
        # Noise in place of a column's effect can remove half at most; more shows in the residuals.
        if remedy.adjust and trial.removed - before.removed <= MOST * (1 - before.removed):
            span = span_of(trial.now, remedy.adjust)
            return placebos.beats_shuffled(before.frames[0], span, self._rng())
        if remedy.kind == "timing":
            curves = as_curves(before.now.scores.adjusted)
            return placebos.differ_in_timing(curves.axis.points, curves.matrix, self._rng())
        return True

    def _attempt(self, before: Trial, remedy: Remedy) -> Trial | None:
        """The trial, unless the remedy cannot be applied or is a column without an effect."""
        self.setup.engine.heartbeat()
        first = before is self.start
        self.tried += [remedy] if first else []
        try:
            if remedy.adjust and not (remedy.steps or remedy.spread):
                if not has_effect(before.frames[0], span_of(before.now, remedy.adjust)):
                    return None
                self.with_effect += remedy.adjust if first else ()
            return self._trial(before, remedy)
        except (InputError, np.linalg.LinAlgError) as error:
            if first:
                self.skipped.append(
                    Note.REMEDY_FAILED(
                        action=remedy.action, error=str(error), cause=remedy.name or remedy.cause
                    )
                )
            return None

    def _trials(self, before: Trial, kind: str) -> list[Trial]:
        """Each remedy of a kind. A later transform counts only if it is clearly better."""
        trials: list[Trial] = []
        for remedy in KINDS[kind].propose(before.now):
            trial = self._attempt(before, replace(remedy, kind=kind))
            if trial and (
                kind != "transform"
                or all(trial.removed > x.removed + CLEARLY_BETTER for x in trials)
            ):
                trials.append(trial)
        return trials

    def earned(self, before: Trial, kinds: Iterable[str]) -> Iterator[Trial]:
        """The next steps that remove enough and beat their placebos, the best first."""
        if before.removed <= 1 - LEAST_STEP:
            trials = (each for kind in kinds for each in self._trials(before, kind))
            for trial in sorted(trials, key=lambda each: -each.merit):
                enough = trial.removed >= before.removed + LEAST_STEP
                if enough and self._beats_placebos(trial):
                    yield trial

    def _extended(self, trial: Trial, kinds: list[str]) -> Trial:
        while len(trial.remedies) < MOST_REMEDIES and not trial.remedies[-1].spread:
            done = {
                "scale",
                "timing",
                *trial.kinds,
                *map(_RULED_OUT.get, trial.kinds),
            } - _REPEATABLE
            further = next(self.earned(trial, (x for x in kinds if x not in done)), None)
            if further is None:
                break
            trial = further
        return trial

    def run(self, kinds: list[str]) -> tuple[list[Trial], list[Trial]]:
        """The steps that explain the departure, if any do; and the others that help alone.

        Heavy tails are mostly a symptom. They lead only if nothing else helps, or if they
        account for nearly all of it and the best other remedy leaves them.
        """
        alone = list(self.earned(self.start, kinds))
        sizes = next((each for each in alone if each.kinds == ["scale"]), None)
        first = next((each for each in alone if each is not sizes), None)
        best = first and self._extended(first, kinds)
        if sizes and (
            first is None
            or (best and best.removed < HELPFUL)
            or (_leaves_the_tail(first) and sizes.removed >= NEARLY_ALL)
        ):
            best = sizes
        needed = best.path if best and best.removed >= HELPFUL else []
        return needed, [each for each in alone if each not in needed]

    def share_of_discreteness(self) -> float:
        """The share of the departure that goes if the discrete columns are made continuous."""
        scores = self.start.now.scores
        with suppress(InputError):
            smooth = made_continuous(self.start.now.data, scores, self._rng())
            frame = self.scores_of(smooth, self.options.adjust).frame
            measured = self.scale.measure(frame[None, : self.scale.k], scores.design_basis)
            return self._share_removed(measured)
        return 0.0
