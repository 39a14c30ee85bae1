"""The verdict: one exact p-value over all the kinds of evidence."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Unpack

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.display import data_frame
from gofcore.base.jit import one_blas_thread
from gofcore.base.results import HypothesisResult
from gofcore.data.sample import Sample
from gofcore.data.selection import chosen_rows
from gofcore.montecarlo import combine
from gofcore.montecarlo.early_stopping import LARGE_SAMPLE, combination_decided, combination_plain
from gofcore.montecarlo.options import Options, with_shared_options
from gofcore.montecarlo.setup import Setup, set_up
from gofcore.pursuit.evidence import (
    Evidence,
    NamedValues,
    clusters_in,
    drivers_of,
    evidence_order,
    strongest_of,
    what_it_shows,
)
from gofcore.pursuit.margins import Margins, with_whole_columns
from gofcore.pursuit.verdict_statistics import VerdictStatistics
from gofcore.scores.calendar_patterns import WeeklyPattern, few_years_warning, weekly_pattern
from gofcore.scores.design import design_of
from gofcore.scores.influence import Driver, excluding, gap_warnings, name_drivers
from gofcore.scores.projection import projection_along
from gofcore.scores.subjects import subject_warning
from gofcore.wording.findings import Finding
from gofcore.wording.phrases import format_pvalue, sentences


class Context(NamedTuple):
    """What a verdict's headline and its pictures need besides the evidence."""

    shown: str = ""  # by the strongest evidence
    column: NamedValues | None = None  # the column or point that is all but its projection
    distances: Array | None = None  # each row's squared Mahalanobis distance
    weekly: WeeklyPattern | None = None


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Verdict(HypothesisResult):
    """What `gaussianity_test` returns: a `HypothesisResult` over several kinds of evidence.

    Attributes
    ----------
    statistic, pvalue : float
        The smallest separate p-value, and the p-value that allows for that choice.
    evidence : tuple
        Each has ``kind``, ``k``, ``statistic``, ``pvalue``, ``direction``, ``scores`` and
        ``drivers``.
    strongest : Evidence
        The one of those that the summary names.
    """

    json_type = "Verdict"

    evidence: tuple[Evidence, ...]
    strongest: Evidence
    _context: Context = field(default_factory=Context)

    def summary(self, level: float = 0.05) -> str:
        return self._sentence(level, self.strongest.drivers[:3])

    def headline(self, level: float = 0.05) -> str:
        """The summary without the observations that lead the direction, which are no outliers."""
        return self._sentence(level, ())

    def _sentence(self, level: float, leading: tuple[Driver, ...]) -> str:
        drawing = self._drawing_sentence(level)
        return self._out_of_reach(level) or sentences(self._finding(level, leading), drawing)

    def _finding(self, level: float, leading: tuple[Driver, ...]) -> str:
        shown, weekly, pvalue = self._context.shown, self._context.weekly, self.pvalue_text
        if self.pvalue > level and weekly:
            return Finding.WEEKLY_CYCLE(pattern=weekly.finding, pvalue=pvalue, factor=weekly.factor)
        if self.pvalue > level:
            return super().summary(level)
        has_leaders = self.strongest.kind != "shocks" and self.strongest.departure != "clusters"
        leaders = name_drivers(leading) if has_leaders else ""
        said = Finding.VERDICT(pvalue=pvalue, shown=shown, leaders=leaders)
        return sentences(said, weekly.finding if weekly else "", self._order_sentence(level))

    def drivers(self, level: float = 0.05) -> list[tuple[Driver, Evidence]]:
        """The observations behind the strongest evidence, or any other that reaches ``level``."""
        return drivers_of(self.strongest, self.evidence, level)

    def to_frame(self) -> Any:
        """A DataFrame with a row for each piece of evidence."""
        names = ("kind", "k", "statistic", "pvalue")
        return data_frame({name: [getattr(each, name) for each in self.evidence] for name in names})

    def _details(self) -> list[str]:
        return super()._details() + [
            f"{each.name}: {format_pvalue(each.pvalue, self.pvalue_floor)}"
            for each in sorted(self.evidence, key=evidence_order)[:3]
        ]


def context_of(verdict: Verdict) -> Context:
    return verdict._context  # noqa: SLF001


def verdict_on(
    setup: Setup, level: float = 0.05, *, only_decision: bool = False, within_k: bool = False
) -> Verdict:
    """The verdict on ordered scores.

    Unless the user set ``n_null``, it stops early once the answer for a large sample is plain or,
    with ``only_decision``, once the p-value is clearly on one side of ``level``. With ``within_k``,
    a wide table's columns count only as far as they lie within the scores.
    """
    scores, statistics = setup.scores, VerdictStatistics(setup.lags)
    with one_blas_thread():
        # A null that is fitted to a wider frame would differ in its leading scores too.
        wide = scores if within_k or setup.choice.allows_for else with_whole_columns(scores)
        margins = Margins.within(wide)
        (searched,), directions = statistics.with_directions(scores.frame[None])
        observed = np.append(searched, margins.observe(wide.frame))
        margin = margins.mixes[margins.each(wide.frame).argmax()].astype(float)
    until = combination_plain(observed, level) if scores.n > LARGE_SAMPLE else None
    until = combination_decided(observed, level) if only_decision else until
    null = setup.joint_null([(statistics, scores.frame), (margins, wide.frame)], until)
    combined = combine(observed, null)

    def piece(j: int, dimension: int, kind: str, v: Array) -> Evidence:
        space = scores if v.size <= scores.k else wide
        found = projection_along(space, np.append(v, np.zeros(space.k - v.size)))
        return Evidence(
            **vars(found),
            kind=kind,
            k=dimension,
            statistic=float(observed[j]),
            pvalue=float(combined.separate[0, j]),
            null_distribution=null[:, j],
            _clusters=clusters_in(found.scores, kind, scores.z[:, :dimension]),
        )

    def pvalue_of(frame: Array) -> float:
        again = np.append(statistics.observe(frame[: scores.k]), margins.observe(frame))
        return combine(again, null).pvalue

    noun = scores.data.axis.column_noun
    layout = [
        *statistics.layout(scores.k),
        (scores.k, f"single {noun}"),
        (scores.k, f"all {noun}s"),
    ]
    directions += [margin, margin]
    evidence = tuple(piece(j, *entry, directions[j]) for j, entry in enumerate(layout))
    strongest = strongest_of(evidence)
    warnings: tuple[str, ...] = ()
    if combined.pvalue <= 0.1:  # these are doubts about a rejection
        warnings += gap_warnings(driver for driver, _ in drivers_of(strongest, evidence, 0.05))
        warnings += few_years_warning(scores) if setup.choice.allows_for else ()
    redrawn = () if only_decision else setup.on(wide).redrawn_pvalues(pvalue_of, combined.pvalue)
    distances = (scores.z**2).sum(axis=1)
    return Verdict(
        test="The verdict: skewness, tails, clusters and single columns or points together",
        hypothesis="Gaussianity",
        evidence=evidence,
        strongest=strongest,
        _context=Context(*what_it_shows(strongest, scores), distances, weekly_pattern(scores)),
        **combined.outcome,
        **setup.described(*warnings, n_null=len(null)),
        _redrawn_pvalues=redrawn,
    )


@with_shared_options(stops_early=True)
def gaussianity_test(
    data: Sample,
    *,
    exclude: Iterable[object] = (),
    exclude_rows: Iterable[int] = (),
    **options: Unpack[Options],
) -> Verdict:
    """Test whether curves, or a table's rows, are Gaussian. This is the test to quote.

    The null hypothesis is that the observations are jointly Gaussian, with one covariance and
    a mean that is constant or follows ``adjust``. The test searches for the most skewed, the most
    heavy-tailed and the most clustered direction, and for the best split into two groups. It adds
    Mardia's statistics and the columns or points themselves, and allows for all these looks.

    Parameters
    ----------
    {data}
    exclude : iterable, optional
        Labels to leave out, to see how much rests on them. Rows that share a label all go.
    exclude_rows : iterable of int, optional
        Rows to leave out, by their number from 0.
    {options}

    Returns
    -------
    Verdict
        ``pvalue`` is the one to quote, ``strongest`` the direction behind it, and ``drivers()``
        the observations. ``independent_pvalue`` is what ``dependence="none"`` would give.

    References
    ----------
    Kolkiewicz, A., Rice, G. and Xie, Y. (2021). Projection pursuit based tests of normality
    with functional data. Journal of Statistical Planning and Inference.

    Mardia, K. V. (1970). Measures of multivariate skewness and kurtosis with applications.
    Biometrika 57.

    Examples
    --------
    >>> import gofcore as gc
    >>> verdict = gc.gaussianity_test(gc.load_example("penguins"), adjust="species*sex")
    >>> verdict.pvalue, verdict.strongest.kind, verdict.strongest.drivers[0].label
    (0.001, 'heavy tails', '294')
    """
    left_out = chosen_rows(data, exclude, exclude_rows)
    kept, design = np.flatnonzero(~left_out), design_of(data, options.get("adjust"))
    setup = set_up(excluding(data, left_out), options | {"adjust": design and design.take(kept)})
    setup = setup.ordered()
    verdict = verdict_on(setup)
    return replace(verdict, warnings=verdict.warnings + subject_warning(setup.scores))
