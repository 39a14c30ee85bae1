"""``explain``: how much, where and why the data are not Gaussian."""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any, Unpack

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import check_flag, check_level
from gofcore.base.jit import one_blas_thread
from gofcore.data.calendar import are_bare_years, label_times
from gofcore.data.convert import as_sample
from gofcore.data.sample import Sample
from gofcore.discovery.causes.band import pointwise_band
from gofcore.discovery.causes.constants import COLUMNS_TRIED, STILL_THERE
from gofcore.discovery.causes.departure import DepartureScale, outside_share
from gofcore.discovery.causes.diagnosis import (
    Diagnosis,
    behind_dependence,
    broad_form_first,
    ends_dependence,
)
from gofcore.discovery.causes.elliptical import AfterEqualising, equalised
from gofcore.discovery.causes.known_columns import has_effect
from gofcore.discovery.causes.remedies import KINDS, RemediedData, untried_columns
from gofcore.discovery.causes.result import Cause, Explanation, Subject
from gofcore.discovery.causes.search import (
    RemedySearch,
    Trial,
    feasible_k,
    rescaled,
    span_of,
)
from gofcore.discovery.causes.symptoms import ties
from gofcore.discovery.findings import Asked, Findings, findings_of
from gofcore.discovery.variables import carrier_of, pvalues_by_variable
from gofcore.montecarlo import combine
from gofcore.montecarlo.early_stopping import combination_decided
from gofcore.montecarlo.options import Options, with_shared_options
from gofcore.montecarlo.setup import Setup, score_options, set_up
from gofcore.pursuit.verdict import context_of, verdict_on
from gofcore.pursuit.verdict_statistics import VerdictStatistics
from gofcore.scores.design import design_columns, is_by_name, variable_from
from gofcore.wording.causes import Action, Why
from gofcore.wording.cautions import Caution
from gofcore.wording.notes import Note
from gofcore.wording.phrases import sentences


def _with_named_design(data: Sample, adjust: Any) -> tuple[Sample, tuple[str, ...]]:
    """The data with a design's values among its columns, and the names of the design's terms.

    A remedy that drops rows then drops them from the design too.
    """
    if adjust is None or is_by_name(data, adjust):
        return data, (adjust,) if isinstance(adjust, str) else tuple(adjust or ())
    columns, terms = dict(data.covariates), []
    for _, parts in design_columns(data, adjust):
        columns |= {part.name: part.column for part in parts}
        kinds = ("factor" if variable_from(*part).levels else "number" for part in parts)
        terms.append("*".join(f"{kind}({x.name})" for kind, x in zip(kinds, parts, strict=True)))
    return replace(data, covariates=columns), tuple(terms)


def _times(data: Sample, setup: Setup) -> Array | None:
    """Each row's time, if the labels or the user's word say that the rows have one."""
    if (times := label_times(data)) is not None:
        return times
    return np.arange(len(data)) if setup.choice.asked == "serial" else None


def _has_sure_outliers(findings: Findings, setup: Setup, level: float) -> bool:
    """Whether outliers are named, and serial dependence alone would not make them."""
    if not len(findings.structure.outliers) or not setup.choice.allows_for:
        return bool(len(findings.structure.outliers))
    return bool(findings.outlier_pvalues_under(setup, findings.structure.overall).max() <= level)


def _afterwards(trial: Trial, search: RemedySearch) -> tuple[Sample, Array]:
    """The remedied data, and their scores along the direction that shows the change."""
    now, frame = trial.now, trial.now.scores.frame[: search.scale.k]
    if spread := trial.remedies[-1].spread:
        scores = search.scores_of(now.data, now.adjust)
        change = (rescaled(spread, scores, now) - scores.z) @ scores.shapes(scores.z)
        data = scores.adjusted.with_values(scores.adjusted.matrix + change)
        y = trial.measured.direction @ trial.frames[0]
        return data.with_remarks(warnings=[Caution.SIZES_EQUALISED()]), y
    if terms := now.adjust[len(search.options.adjust) :]:
        y = search.scale.measure(frame[None], now.scores.design_basis).direction @ frame
        span = span_of(now, terms)
        y = y - span @ (span.T @ y)
        return search.scores_of(now.data, now.adjust).adjusted, y / (y.std() or 1)
    data, y = now.scores.adjusted, trial.measured.direction @ trial.frames[0]
    if trial.kinds == ["scale"]:
        factors = equalised(now.scores.frame[None])[1][0]
        data = data.with_values(data.matrix + now.scores.centred * (factors[:, None] - 1))
        data = data.with_remarks(warnings=[Caution.SIZES_EQUALISED()])
    return data, y


def _are_the_tip_of_a_tail(trial: Trial) -> bool:
    """Whether, without the outliers, the rest is still skewed towards where they lay."""
    before, dropped = trial.before, trial.remedies[-1].dropped
    if before is None or not dropped:
        return False
    y = before.measured.direction @ before.frames[0]
    gone = np.isin(before.now.rows[before.now.scores.rows], dropped)
    rest = (y[~gone] - y[~gone].mean()) / (y[~gone].std() or 1)
    return bool(np.sign(y[gone].sum()) * (rest**3).mean() > STILL_THERE * np.sqrt(6 / len(rest)))


def _cause(trial: Trial, search: RemedySearch) -> Cause:
    *earlier, remedy = trial.remedies
    (data, y), tail = _afterwards(trial, search), _are_the_tip_of_a_tail(trial)
    return Cause(
        kind="scale" if remedy.spread else remedy.kind,
        name=remedy.name or remedy.cause,
        remedy=remedy.action,
        advice=" ".join(KINDS[kind].advice for kind in dict.fromkeys(trial.kinds)),
        after=tuple(each.action for each in earlier),
        departure=trial.measured.departure,
        removed=trial.removed,
        steps=tuple(step for each in trial.remedies for step in each.steps),
        adjust=tuple(term for each in trial.remedies for term in each.adjust),
        detail=sentences(remedy.detail, Why.TIP_OF_A_TAIL() if tail else ""),
        _subject=Subject(remedy.cause, remedy.plural),
        _data=data,
        _scores=y,
    )


def _pvalue_after(
    trial: Trial, cause: Cause, options: Options, level: float, early: bool
) -> tuple[float, int]:
    """The verdict's p-value on the remedied data, and its number of replicates.

    Unless ``early``, it is the very one that the user gets after applying the remedy.
    """
    data, adjust = trial.now.data, trial.now.adjust
    data = as_sample(cause.remedied) if trial.remedies[-1].spread else data
    k = feasible_k(options.get("k"), data, adjust)
    setup = set_up(data, options | {"adjust": adjust, "k": k}, level).ordered()
    if trial.kinds != ["scale"]:
        verdict = verdict_on(setup, level, only_decision=early or cause.kind == "scale")
        return verdict.pvalue, verdict.n_null
    statistic = AfterEqualising(VerdictStatistics(setup.lags))
    observed = statistic.observe(setup.scores.frame)
    null = setup.null(statistic, until=combination_decided(observed, level))
    return combine(observed, null).pvalue, len(null)


def _passed_over(search: RemedySearch) -> list[str]:
    """The remedies that failed, and the columns that have an effect but were not tried."""
    now = search.start.now
    usable, unusable = now.ranked_columns
    names = [*unusable.get(Note.NOT_TRIED_GAPS, []), *(x for x, _ in usable[COLUMNS_TRIED:])]
    strong = (x for x in names if has_effect(now.scores.frame, span_of(now, [x])))
    return list(dict.fromkeys([*strong, *(each.fields["cause"] for each in search.skipped)]))


class Explainer:
    """The parts of one sample's explanation. Those that two verdicts share are worked out once."""

    def __init__(
        self, data: Sample, level: float, kinds: list[str], asked: Asked, options: Options
    ) -> None:
        unordered = set_up(data, options, level)
        self.setup, self.level, self.kinds = unordered.ordered(), level, kinds
        self.options: Options = options | {"rng": self.setup.engine.seed}
        self.asked = asked.checked(self.setup.scores)
        self.findings = findings_of(data, options, unordered, level, self.asked)
        named, adjust = _with_named_design(data, options.get("adjust"))
        rows, times = np.arange(len(data)), _times(data, self.setup)
        given = RemediedData(named, rows, adjust, self.setup.scores, self.findings.discovery, times)
        scale = DepartureScale.of(self.setup.independent(), self.setup.scores.k)
        chosen = score_options(options | {"adjust": adjust})
        self.whole = RemedySearch(self.setup, given, chosen, scale)
        self.assumed = [Note.YEARS_ASSUMED()] if are_bare_years(data) else []
        self.band = pointwise_band(self.setup, level)
        self.dependent = bool(self.setup.choice.allows_for)
        self.diagnosis, self.explained = cache(self._diagnosis), cache(self._explained)

    def _independent_pvalue(self, early: bool) -> float:
        setup = self.setup.independent()
        setup = setup if early else setup.exactly(setup.engine.n_null)
        return verdict_on(setup, self.level, only_decision=early).pvalue

    def _diagnosis(self, rejected: bool) -> Diagnosis:
        """Without evidence, a cause is named only if it is what hid the evidence."""
        if rejected:
            return broad_form_first(self.whole, self.setup, self.kinds)
        level = self.level
        if self.dependent and self._independent_pvalue(early=True) <= level:
            found = broad_form_first(self.whole, self.setup.independent(), self.kinds)
            terms = (each.now for each in found.needed[:1] if each.remedies[0].adjust)
            if any(ends_dependence(found.search, now.data, now.adjust) for now in terms):
                return found
        if _has_sure_outliers(self.findings, self.setup, level):
            return Diagnosis(self.whole, self.whole.run(["outliers"])[0])
        return Diagnosis(self.whole)

    def _by_variable(self) -> dict[str, float]:
        given = self.whole.start.now
        return pvalues_by_variable(given.data, self.options | {"adjust": given.adjust}, self.level)

    def _explained(self, rejected: bool) -> Explanation:
        found, scores = self.diagnosis(rejected), self.setup.scores
        search, needed = found.search, found.needed
        kept = [each.remedies[-1] for each in [*needed, *found.others]]
        actions = {each.action for each in kept}
        if any(each.kind == "transform" for each in kept):  # the others are its near twins
            actions |= {each.action for each in search.tried if each.kind == "transform"}
        tried = dict.fromkeys(each.action for each in search.tried if each.action not in actions)
        hidden = self.dependent and not (rejected or needed) and search.start.now.times is not None
        y = search.start.measured.direction @ search.start.frames[0]
        behind = behind_dependence(self.whole) if hidden else ""
        terms = {term for each in [*needed, *found.others] for term in each.now.adjust}
        untried = untried_columns(search.start.now) if rejected else []
        return Explanation(
            pvalue=1.0,
            departure=self.whole.start.measured.departure,
            outside_share=outside_share(scores),
            band=self.band,
            causes=tuple(_cause(each, search) for each in [*needed, *found.others]),
            n_needed=len(needed),
            pvalue_after=None,
            dimension=search.scale.k,
            trait=found.trait,
            also_tried=tuple(tried),
            move_the_mean=tuple(x for x in dict.fromkeys(search.with_effect) if x not in terms),
            pvalues_by_variable=self._by_variable() if rejected else {},
            outliers=self.findings.discovery.outliers,
            clusters=self.findings.discovery.clusters,
            _n_null_after=0,
            _data=scores.adjusted,
            _scores=y,
            _ties=ties(search.start.now.data) if rejected else ("", ""),
            _passed_over=tuple(_passed_over(search)) if rejected else (),
            _carrier=carrier_of(scores, y),
            _behind_dependence=Action.TREND() if behind == "trend" else behind,
            _found=self.findings.discovery,
            _rows=scores.rows,
            _order_is_known=self.dependent and self.setup.choice.order_is_known,
            notes=(*self.setup.notes, *dict.fromkeys(search.skipped), *untried, *self.assumed),
            warnings=scores.warnings,
        )

    def explanation(self, early: bool) -> Explanation:
        """With the whole verdict or, if ``early``, with one that stops as soon as it is clear."""
        verdict = verdict_on(self.setup, self.level, only_decision=early)
        rejected = verdict.pvalue <= self.level
        found, noun = self.explained(rejected), self.setup.scores.data.noun
        notes = found.notes
        if rejected and verdict.strongest.kind == "shocks":
            notes += (Note.SHOCKS(noun=noun),)
        if needed := self.diagnosis(rejected).needed:
            last = needed[-1], found.causes[found.n_needed - 1]
            after, n_null = _pvalue_after(*last, self.options, self.level, early)
            found = replace(found, pvalue_after=after, _n_null_after=n_null)
        settings = verdict.settings | {"level": self.level} | self.asked._asdict()
        return replace(
            found,
            pvalue=verdict.pvalue,
            settings=settings,
            notes=notes,
            _redrawn_pvalues=verdict._redrawn_pvalues,  # noqa: SLF001
            _shows_clusters=verdict.strongest.departure == "clusters",
            _weekly=context_of(verdict).weekly,
            _assuming_independence=self._independent_pvalue(early) if self.dependent else None,
        )


def explanations(
    data: Sample,
    level: float = 0.05,
    registration: bool = True,
    n_clusters: int | None = None,
    outlier_cut: float | None = None,
    early: bool = True,
    **options: Unpack[Options],
) -> Iterator[Explanation]:
    """If ``early``, the explanation with a rough p-value; then with the verdict's own."""
    level, registration = check_level(level), check_flag("registration", registration)
    kinds = [kind for kind in KINDS if registration or kind != "timing"]
    with one_blas_thread():
        explainer = Explainer(data, level, kinds, Asked(n_clusters, outlier_cut), options)
        if early and explainer.setup.engine.adaptive:
            yield explainer.explanation(early=True)
        yield explainer.explanation(early=False)


@with_shared_options(stops_early=True)
def explain(
    data: Sample,
    *,
    level: float = 0.05,
    registration: bool = True,
    n_clusters: int | None = None,
    outlier_cut: float | None = None,
    **options: Unpack[Options],
) -> Explanation:
    """Say how much, where and why the data are not Gaussian, and what to do about it.

    If `gaussianity_test` finds evidence, each remedy that applies is tried: known groups, a
    covariate, a trend, a logarithm or a root, registration, unequal variances, heavy tails, and the
    outliers and the groups of `discover`. One is kept if it removes a tenth of the departure from
    Gaussianity, and up to three are combined. The leading principal components are explained
    first. A trend needs labels that are dates or years, or ``dependence="serial"``.

    Parameters
    ----------
    {data}
    level : float, optional
        The level of the verdict, and of the band.
    registration : bool, optional
        Whether to try aligning curves.
    n_clusters : int, optional
        How many groups to make, as in `discover`.
    outlier_cut : float, optional
        Above which outlyingness a row is an outlier, as in `discover`.
    {options}

    Returns
    -------
    Explanation
        ``causes`` has the best first. ``best`` is None if no cause stands out; otherwise its
        ``kind`` is "groups", "covariate", "trend", "transform", "timing", "outliers", "scale" or
        "clusters".

    References
    ----------
    Box, G. E. P. and Cox, D. R. (1964). An analysis of transformations. Journal of the Royal
    Statistical Society B 26.

    Hettmansperger, T. P. and Randles, R. H. (2002). A practical affine equivariant multivariate
    median. Biometrika 89.

    Examples
    --------
    >>> import gofcore as gc
    >>> best = gc.explain(gc.load_example("penguins")).best
    >>> best.kind, best.adjust
    ('groups', ('species',))
    """
    stages = explanations(data, level, registration, n_clusters, outlier_cut, False, **options)
    return deque(stages, maxlen=1)[0]
