"""The one path from a sample and its options to scores and their null."""

from dataclasses import dataclass, fields, replace

from gofcore.base.arrays import Array
from gofcore.base.errors import check_choice
from gofcore.data.containers import Data
from gofcore.montecarlo.dependence import DEPENDENCE, shows_dependence
from gofcore.montecarlo.engine import DEFAULT_N_NULL, MonteCarlo
from gofcore.montecarlo.frames import FrameNull, Statistic
from gofcore.montecarlo.options import Options
from gofcore.montecarlo.sources import FrameSource, SerialSource
from gofcore.scores.options import ScoreOptions
from gofcore.scores.space import whitened_scores
from gofcore.scores.whitened import Scores


def _design(scores: Scores) -> Array | None:
    return None if scores.design is None else scores.design.basis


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
    serial: bool
    detected: bool  # whether the rows themselves, and not the caller, asked for the serial null
    gaps: str

    def on(self, scores: Scores) -> "Setup":
        """The same null for other scores of the same rows."""
        return replace(self, scores=scores)

    def source(self, frame: Array | None = None) -> FrameSource:
        """Null frames like the scores' own, or like another frame of the same rows."""
        frame = self.scores.frame if frame is None else frame
        if self.serial:
            return SerialSource.of(frame, _design(self.scores))
        return FrameSource(frame.shape[1], len(frame), _design(self.scores))

    def null(self, statistic: Statistic, frame: Array | None = None) -> Array:
        return self.engine.run(FrameNull(statistic, self.source(frame)))

    def assuming_independence(self, test: str) -> "Setup":
        """For a test that has no serial null. It says so, if the rows need one."""
        if not self.serial:
            return self
        said = dependence_warning(self.scores.data.noun, test)
        if not self.detected:
            said = f"The serial null was asked for, but {test} has none and assumes independence."
        scores = replace(self.scores, data_warnings=(*self.scores.data_warnings, said))
        return replace(self, scores=scores, serial=False)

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
                f"Neighbouring {noun}s are related, as in a time series or a sorted file, so the "
                "p-value allows for serial dependence."
            ]
        elif self.serial:
            notes += ["The p-value allows for serial dependence."]
        return tuple(notes)


def score_options(options: Options) -> ScoreOptions:
    names = {item.name for item in fields(ScoreOptions)}
    return ScoreOptions(**{name: value for name, value in options.items() if name in names})  # type: ignore[arg-type]


def set_up(data: Data, options: Options) -> Setup:
    engine = MonteCarlo(
        options.get("n_null", DEFAULT_N_NULL),
        options.get("rng", 0),
        options.get("progress"),
        options.get("executor"),
    )
    dependence = check_choice("dependence", options.get("dependence", "auto"), DEPENDENCE)
    chosen = score_options(options)
    scores = whitened_scores(data, chosen)
    detected = dependence == "auto" and shows_dependence(scores.ordered().frame, scores.design)
    return Setup(scores, engine, detected or dependence == "serial", detected, chosen.gaps)


def independent_sample(data: Data, test: str) -> Scores:
    """For a test that takes neither a design nor a serial null: whole data, and their warnings."""
    return set_up(data, {"gaps": "linear"}).assuming_independence(test).scores
