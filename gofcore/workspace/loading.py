"""From an analysis to its data, and to the settings that those data allow."""

from contextlib import suppress
from dataclasses import dataclass, field, replace

from gofcore.analysis.jobs import shared_sample
from gofcore.analysis.settings import Settings
from gofcore.base.cache import Cache, one_analysis
from gofcore.base.errors import InputError
from gofcore.data.preparation import apply_step
from gofcore.data.sample import Sample
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.preview import not_read
from gofcore.scores.space import dimension_range
from gofcore.wording.reading import Tested
from gofcore.workspace.analysis import Analysis
from gofcore.workspace.steps import Step

LARGEST_K = 60


@dataclass(frozen=True)
class Stage:
    """The labels of the rows that a step was given, and what it said that it did."""

    labels: tuple[str, ...]
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Loaded:
    """An analysis with its data, as read and after the steps.

    ``left_out`` names what the last change could not keep.
    """

    analysis: Analysis
    log: ReadLog
    raw: Sample
    data: Sample
    stages: tuple[Stage, ...] = ()
    left_out: tuple[str, ...] = ()
    cache: Cache = field(default_factory=dict, repr=False)

    @property
    def unprepared(self) -> "Loaded":
        return Loaded(
            replace(self.analysis, steps=()), self.log, self.raw, self.raw, cache=self.cache
        )

    def then(self, step: Step) -> "Loaded":
        data = shared_sample(apply_step(self.data, step.call))
        stage = Stage(self.data.labels, data.notes[len(self.data.notes) :])
        analysis = replace(self.analysis, steps=(*self.analysis.steps, step))
        return replace(self, analysis=analysis, data=data, stages=(*self.stages, stage))

    @property
    def what_is_tested(self) -> str:
        """One line on the sample, and on what its file holds besides."""
        data, axis, left = self.data, self.data.axis, not_read(self.log)
        if data.is_table:
            what = Tested.TABLE(sample=repr(data), names=axis.names)
        else:
            named, (first, last) = axis.y_label.removeprefix("Value"), axis.points[[0, -1]]
            what = Tested.CURVES(
                sample=repr(data), named=named, axis=axis.x_label, first=first, last=last
            )
        if len(self.log.sheets) > 1 and not data.has_variables:
            what = Tested.FROM(what=what, name=self.log.chosen["sheet"])
        what = Tested.AFTER_STEPS(what=what, count=len(self.stages)) if self.stages else what
        beside = [*filter(None, [data.group_name, *data.covariates])]
        if beside and not self.log.columns:
            left.append(Tested.COLUMNS(names=beside, several=len(beside) > 1))
        if dropped := len(self.raw) - len(data):
            left.append(Tested.DROPPED(count=dropped, noun=data.noun))
        return Tested.LINE(what=what, left="; ".join(left) or Tested.NOTHING())

    @property
    def k_range(self) -> tuple[int, int]:
        """The usual k and the largest on offer."""
        with suppress(InputError), one_analysis(self.cache):  # the tests will say what is wrong
            usual, largest = dimension_range(self.data, self.analysis.settings.adjust)
            return usual, min(largest, LARGEST_K)
        return 1, 1

    @property
    def settings(self) -> Settings:
        """The analysis's settings, as far as these data allow them."""
        settings = self.analysis.settings
        if self.data.is_table:
            settings = replace(settings, basis="fpca", smooth=None)
        if settings.k or settings.k_max:
            most = self.k_range[1]
            k, k_max = (each and min(each, most) for each in (settings.k, settings.k_max))
            settings = replace(settings, k=k, k_max=k_max)
        return settings


def load(analysis: Analysis, known: Loaded | None = None, log: ReadLog | None = None) -> Loaded:
    """Read and prepare the data, unless ``known`` has them. ``log`` is filled by the reader."""
    if known is None or known.analysis.origin != analysis.origin:
        log = log or ReadLog()
        raw = shared_sample(analysis.origin.load(log))
        known = Loaded(replace(analysis, steps=()), log, raw, raw)
    elif analysis.steps[: len(known.stages)] != known.analysis.steps:
        known = known.unprepared
    for step in analysis.steps[len(known.stages) :]:
        try:
            known = known.then(step)
        except InputError as error:
            raise InputError(f"Preparation step {len(known.stages) + 1}: {error}") from None
    return replace(known, analysis=analysis, left_out=())
