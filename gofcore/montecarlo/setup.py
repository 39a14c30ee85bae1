"""The one path from a sample and its options to scores and their null."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace

from gofcore.base.arrays import Array
from gofcore.base.errors import check_choice
from gofcore.data.containers import Data
from gofcore.montecarlo.blocks import comes_in_blocks
from gofcore.montecarlo.dependence import DEPENDENCE, shows_dependence
from gofcore.montecarlo.engine import MonteCarlo
from gofcore.montecarlo.frames import FrameNull, Statistic
from gofcore.montecarlo.options import Options
from gofcore.montecarlo.pvalues import combine
from gofcore.montecarlo.sequential import until_decided
from gofcore.montecarlo.sources import FrameSource, SerialSource
from gofcore.scores.options import ScoreOptions
from gofcore.scores.space import whitened_scores
from gofcore.scores.whitened import Scores


def dependence_warning(noun: str, test: str) -> str:
    return (
        f"Serial dependence: each {noun} is correlated with those before it, and {test} cannot "
        "allow for that. Differencing, detrending or picking one group may help."
    )


@dataclass(frozen=True, eq=False)
class Setup:
    """Scores, the null that suits them, and the means to simulate it."""

    scores: Scores
    engine: MonteCarlo
    dependence: str  # as the caller asked
    order: str  # what was made of the rows' order: "none", "serial" or "blocks"
    gaps: str

    @classmethod
    def of(cls, scores: Scores, engine: MonteCarlo, dependence: str, gaps: str) -> "Setup":
        order = dependence
        if dependence == "auto":
            frame, order = scores.ordered().frame, "none"
            if shows_dependence(frame, scores.design):
                order = "blocks" if comes_in_blocks(frame) else "serial"
        return cls(scores, engine, dependence, order, gaps)

    @property
    def serial(self) -> bool:
        return self.order == "serial"

    @property
    def detected(self) -> bool:
        return self.dependence == "auto"

    def afresh(self, scores: Scores) -> "Setup":
        """For what is left of the scores: without their blocks, they may show dependence."""
        if self.order == "blocks":
            return Setup.of(scores, self.engine, self.dependence, self.gaps)
        return self.on(scores)

    def on(self, scores: Scores) -> "Setup":
        """The same null for other scores of the same rows."""
        return replace(self, scores=scores)

    def ordered(self) -> "Setup":
        """With the scores that matter most in the lead."""
        return self.on(self.scores.ordered())

    def source(self, frame: Array | None = None) -> FrameSource:
        """Null frames like the scores' own, or like another frame of the same rows."""
        frame = self.scores.frame if frame is None else frame
        if self.serial:
            return SerialSource.of(frame, self.scores.design_basis)
        return FrameSource(frame.shape[1], len(frame), self.scores.design_basis)

    def null(self, statistic: Statistic, frame: Array | None = None) -> Array:
        return self.engine.run(FrameNull(statistic, self.source(frame)))

    def deciding_null(
        self, statistic: Statistic, pvalue_from: Callable[[Array], float], level: float
    ) -> Array:
        """No more of the null than it takes to say on which side of ``level`` the p-value lies."""
        return until_decided(self.engine, FrameNull(statistic, self.source()), pvalue_from, level)

    def deciding_combined(self, statistic: Statistic, observed: Array, level: float) -> Array:
        """The same for the p-value that ``combine`` gives."""
        model = FrameNull(statistic, self.source())
        return until_decided(
            self.engine, model, lambda null: combine(observed, null).pvalue, level, ranked=True
        )

    def assuming_independence(self, test: str) -> "Setup":
        """For a test that has no serial null. It says so, if the rows need one."""
        if not self.serial:
            return self
        said = dependence_warning(self.scores.data.noun, test)
        if not self.detected:
            said = f"The serial null was asked for, but {test} has none and assumes independence."
        scores = replace(self.scores, data_warnings=(*self.scores.data_warnings, said))
        return replace(self, scores=scores, order="none")

    @property
    def settings(self) -> dict[str, object]:
        chosen = {
            "dependence": "serial" if self.serial else "none",
            "gaps": self.gaps if self.scores.data.filled.any() else None,
        }
        return self.scores.settings | chosen | self.engine.settings

    @property
    def notes(self) -> tuple[str, ...]:
        noun, design = self.scores.data.noun, self.scores.design
        notes = [] if design is None else [f"Tested the residuals after {design.description}."]
        if self.serial and self.detected:
            notes += [
                f"Neighbouring {noun}s are related, as in a time series, so the "
                "p-value allows for serial dependence."
            ]
        elif self.serial:
            notes += ["The p-value allows for serial dependence."]
        elif self.order == "blocks":
            notes += [
                f"The {noun}s come in blocks of unlike means, as in a file sorted by group. The "
                "blocks count as a departure, not as serial dependence."
            ]
        return tuple(notes)


def score_options(options: Options) -> ScoreOptions:
    names = {item.name for item in fields(ScoreOptions)}
    return ScoreOptions(**{name: value for name, value in options.items() if name in names})  # type: ignore[arg-type]


def set_up(data: Data, options: Options) -> Setup:
    engine = MonteCarlo(
        options.get("n_null"),
        options.get("rng", 0),
        options.get("progress"),
        options.get("executor"),
    )
    dependence = check_choice("dependence", options.get("dependence", "auto"), DEPENDENCE)
    chosen = score_options(options)
    return Setup.of(whitened_scores(data, chosen), engine, dependence, chosen.gaps)


def independent_sample(data: Data, test: str) -> Scores:
    """For a test that takes neither a design nor a serial null: whole data, and their warnings."""
    return set_up(data, {"gaps": "linear"}).assuming_independence(test).scores
