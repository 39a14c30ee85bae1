"""The one path from a sample and its options to scores and their null."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import Any

from gofcore.base.arrays import Array
from gofcore.base.whitening import whitening
from gofcore.data.convert import one_variable_on_a_grid
from gofcore.data.sample import Sample
from gofcore.montecarlo.early_stopping import IsClear, simulate_until
from gofcore.montecarlo.engine import MonteCarlo, resolve_seed
from gofcore.montecarlo.frames import FrameNull, Statistic
from gofcore.montecarlo.independent import FrameSource
from gofcore.montecarlo.nulls import NULLS, NullChoice
from gofcore.montecarlo.options import Options
from gofcore.scores.options import ScoreOptions
from gofcore.scores.space import has_draws, other_draws, whitened_scores
from gofcore.scores.whitened import Scores
from gofcore.wording.notes import Note

OTHER_DRAWS, _AGREEING = 8, 2  # if the first two change nothing, the rest are spared


@dataclass(frozen=True, eq=False)
class Setup:
    """All that a test needs: the scores, the null chosen for them, and the Monte Carlo engine."""

    scores: Scores
    engine: MonteCarlo
    choice: NullChoice
    given: Sample  # with its gaps
    options: ScoreOptions

    def on(self, scores: Scores) -> "Setup":
        """The same null for other scores of the same rows."""
        return replace(self, scores=scores)

    def chosen_again(self, scores: Scores) -> "Setup":
        """For other scores, with the automatic choice of null made again."""
        return replace(self, scores=scores, choice=NullChoice.for_scores(scores, self.choice.asked))

    def ordered(self) -> "Setup":
        """With the scores that hold the most variance first."""
        return self.on(self.scores.ordered())

    def independent(self) -> "Setup":
        """With the rows taken as independent."""
        return replace(self, choice=NullChoice())

    def assuming_independence(self, test: str) -> "Setup":
        """For a test that has no other null: independent rows, with a warning if they are not."""
        if not self.choice.allows_for:
            return self
        warning = self.choice.not_honoured(self.scores.data.noun, test)
        warnings = (*self.scores.data_warnings, warning)
        return self.on(replace(self.scores, data_warnings=warnings)).independent()

    def first(self, count: int) -> "Setup":
        """With the simulation cut short at so many replicates."""
        return replace(self, engine=self.engine.first(count))

    def exactly(self, count: int) -> "Setup":
        """With so many replicates, whatever ``n_null`` is."""
        engine = self.engine
        return replace(
            self, engine=MonteCarlo(count, engine.seed, engine.progress, engine.executor)
        )

    def source(self, frame: Array | None = None) -> FrameSource:
        """The source of null frames for the scores, or for another frame of the same rows."""
        frame = self.scores.frame if frame is None else frame
        return NULLS[self.choice.name].of(frame, self.scores.design_basis)

    def null(
        self, statistic: Statistic, frame: Array | None = None, until: IsClear | None = None
    ) -> Array:
        """The statistic's null distribution; with ``until``, perhaps from fewer replicates."""
        return simulate_until(self.engine, FrameNull(statistic, self.source(frame)), until)

    def joint_null(self, parts: list[tuple[Statistic, Array]], until: IsClear | None) -> Array:
        """The null of several statistics side by side, each of its own frame.

        The frames must share their leading rows; then so do the null frames of one replicate. Only
        for independent rows may they go beyond the scores.
        """
        first, *others = (FrameNull(statistic, self.source(frame)) for statistic, frame in parts)
        return simulate_until(self.engine, first, until, others)

    @property
    def lags(self) -> tuple[int, ...]:
        """The lags at which a row depends on earlier ones, if their order is known to be time."""
        return self.source().lags if self.choice.order_is_known else ()

    def redrawn_pvalues(
        self, pvalue_of: Callable[[Array], float], pvalue: float
    ) -> tuple[float, ...]:
        """``pvalue``, then that under other draws of the gaps. Empty if nothing was drawn."""
        if not has_draws(self.given, self.options):
            return ()
        pvalues, weights = [pvalue], (self.scores.filters * self.scores.weights).T
        for centred in other_draws(self.given, self.options, OTHER_DRAWS):
            self.engine.heartbeat()
            pvalues.append(pvalue_of(whitening((centred @ weights).T).frame))
            if len(pvalues) > _AGREEING and len(set(pvalues)) == 1:
                break
        return tuple(pvalues) if len(pvalues) > 1 else ()

    @property
    def settings(self) -> dict[str, object]:
        gaps = self.options.gaps if self.scores.data.filled.any() else None
        chosen: dict[str, object] = {"dependence": self.choice.name, "gaps": gaps}
        return self.scores.settings | chosen | self.engine.settings

    @property
    def notes(self) -> tuple[str, ...]:
        """What the null allows for, in sentences."""
        design = self.scores.design
        adjusted = [] if design is None else [Note.RESIDUALS(design=design.description)]
        return (*adjusted, *self.choice.notes(self.scores.data.noun))

    def described(self, *warnings: str, **settings: object) -> dict[str, Any]:
        """The fields of any `Result`, with a test's own warnings and settings added."""
        warnings = (*self.scores.warnings, *warnings)
        return {"settings": self.settings | settings, "notes": self.notes, "warnings": warnings}


def score_options(options: Options) -> ScoreOptions:
    """Those of the options that decide the scores."""
    names = {item.name for item in fields(ScoreOptions)}
    given = {name: value for name, value in options.items() if name in names}
    return ScoreOptions(**given | {"rng": resolve_seed(options.get("rng", 0))})  # type: ignore[arg-type]


def set_up(data: Sample, options: Options, level: float | None = None) -> Setup:
    """The scores, null and engine for a sample. By default the engine can reach ``level``."""
    engine = MonteCarlo(
        options.get("n_null"),
        options.get("rng", 0),
        options.get("progress"),
        options.get("executor"),
        level,
    )
    chosen = score_options(options | {"rng": engine.seed})
    scores = whitened_scores(data, chosen)
    choice = NullChoice.for_scores(scores, options.get("dependence", "auto"))
    return Setup(scores, engine, choice, data, chosen)


def independent_sample(data: Sample, test: str) -> Scores:
    """The scores, with their warnings, for a test that takes no design and no other null."""
    one_variable_on_a_grid(data, test.capitalize())
    return set_up(data, {"gaps": "linear"}).assuming_independence(test).scores
