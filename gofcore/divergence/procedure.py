"""Trim, whiten, fit the reference, search: what happens to the data and to every null sample."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError, check_choice, check_flag, check_number
from gofcore.base.whitening import whitening
from gofcore.data.sample import Sample
from gofcore.divergence.reference import Reference, fit_student
from gofcore.divergence.search import DEFAULT_GAMMA, Divergence, ProjectionIndex
from gofcore.montecarlo.frames import Statistic
from gofcore.montecarlo.independent import FrameSource
from gofcore.montecarlo.options import Options
from gofcore.montecarlo.setup import Setup, set_up
from gofcore.scores.space import SPARE_ROWS
from gofcore.scores.whitened import Scores
from gofcore.wording.cautions import Caution

REFERENCES = {"gaussian": "Gaussian", "t": "Student t"}
ROWS_PER_DIMENSION = 25


class CollapsedError(InputError):
    """Some rows of a sample span fewer dimensions than the whole."""


@dataclass(frozen=True)
class Whitened:
    """``zt`` is ``mixing @ (sample[:, kept] - centre)``."""

    zt: Array
    kept: Array
    centre: Array
    mixing: Array


def whiten_rows(sample: Array, kept: Array) -> Whitened:
    """For a sample whose coordinates are of order one."""
    with suppress(np.linalg.LinAlgError):
        white = whitening(sample if kept.all() else sample[:, kept])
        if white.mixing.diagonal().max() < 1e6:
            return Whitened(np.ascontiguousarray(white.frame), kept, white.centre, white.mixing)
    raise CollapsedError(
        "Without the outlying rows a column is constant, or a combination of others. "
        "Turn trimming off, lower k, or remove columns that take few values."
    )


def _trimmed(sample: Array, fit: Whitened) -> Whitened:
    """From the innermost 90%, refit five times on the rows within the 0.9999 χ² quantile."""
    d, n = sample.shape
    for round_number in range(6):
        distances = ((fit.mixing @ (sample - fit.centre)) ** 2).sum(axis=0)
        kept = distances <= (chdtri(d, 1e-4) if round_number else np.quantile(distances, 0.9))
        if round_number and np.array_equal(kept, fit.kept):
            break
        if kept.sum() < min(n, d + 2):
            break
        fit = whiten_rows(sample, kept)
    return fit


@dataclass(frozen=True, eq=False)
class DivergenceSearch(Statistic):
    """As a statistic: the largest divergence in each frame."""

    divergence: Divergence
    reference: Reference | None  # None: Student t with fitted degrees of freedom
    trim: bool = False

    def whiten(self, sample: Array) -> Whitened:
        fit = whiten_rows(sample, np.ones(sample.shape[1], bool))
        return _trimmed(sample, fit) if self.trim else fit

    def reference_for(self, zt: Array) -> Reference:
        return self.reference or fit_student(zt)

    def index(self, zt: Array) -> ProjectionIndex:
        return ProjectionIndex(zt, self.divergence, self.reference_for(zt))

    def of(self, frames: Array) -> Array:
        if self.reference is not None and not self.trim:  # all frames pose the same problem
            return self.index(frames[0]).maximise_each(frames)[0]
        samples = (self.whiten(frame).zt for frame in frames) if self.trim else frames
        return np.array([self.index(zt).maximise()[0] for zt in samples])


def chosen_search(
    divergence: str, gamma: float, reference: str, df: float | None, trim: bool
) -> DivergenceSearch:
    law = chosen_reference(reference, df)
    return DivergenceSearch(Divergence(divergence, gamma), law, check_flag("trim", trim))


def chosen_reference(name: str, df: float | None) -> Reference | None:
    if check_choice("reference", name, REFERENCES) == "t":
        return None if df is None else Reference(check_number("df", df, above=2))
    if df is not None:
        raise InputError("df belongs to the Student t law. Choose 't', or leave df out.")
    return Reference()


def divergence_setup(
    data: Sample,
    options: Options,
    divergence: Divergence,
    law: Reference | None,
    level: float | None = None,
) -> Setup:
    """Like ``set_up``, but by default a table keeps all of its columns."""
    if options.get("k") is None and data.is_table and len(data) > SPARE_ROWS:
        options = options | {"k": len(data.axis.names)}
    if divergence.name != "power" and divergence.gamma != DEFAULT_GAMMA:
        data = data.with_remarks(warnings=[Caution.GAMMA_UNUSED()])
    setup = set_up(data, options, level)
    return setup if law == Reference() else setup.assuming_independence("a Student t null")


def few_rows_warning(scores: Scores) -> tuple[str, ...]:
    if scores.n >= ROWS_PER_DIMENSION * scores.k:
        return ()
    return (
        Caution.UNRELIABLE_DIRECTION(
            n=scores.n, k=scores.k, needed=ROWS_PER_DIMENSION, noun=scores.data.noun
        ),
    )


@dataclass(frozen=True, eq=False)
class ReferenceSource(FrameSource):
    """Independent rows from the reference law."""

    law: Reference

    def samples(self, rng: np.random.Generator, count: int) -> Array:
        return np.array([self.law.sample(self.k, self.n, rng) for _ in range(count)])


def reference_source(setup: Setup, frame: Array, law: Reference) -> FrameSource:
    source = setup.source(frame)
    return source if source.allows_for else ReferenceSource(source.n, source.k, source.design, law)
