"""The remedies that `explain` tries. Each kind is a function under ``@remedy_kind``."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gofcore.base.arrays import Array
from gofcore.data.alignment import Numbered
from gofcore.data.calendar import TIME, calendar_columns
from gofcore.data.containers import analysed_sample
from gofcore.data.preparation import PreparationStep
from gofcore.data.sample import Sample
from gofcore.data.selection import name_rows, rows_as_arguments
from gofcore.discovery.causes.constants import (
    COLUMNS_TRIED,
    COSTS,
    FEWEST_POINTS,
    MOST_DESCRIBED,
    RETURNS,
)
from gofcore.discovery.causes.known_columns import moves_the_mean, rank_columns
from gofcore.discovery.causes.symptoms import cause_of_sizes, sizes_vary
from gofcore.discovery.causes.transforms import sensible_transforms
from gofcore.discovery.groups.details import Cluster, is_unstable
from gofcore.discovery.result import Discovery, named_outliers, observed
from gofcore.discovery.spread import Spread, residuals_after, spread_by, unequal_spreads
from gofcore.scores.design import (
    Variable,
    design_of,
    design_terms,
    orthonormal_span,
    own_columns,
    variables_in,
)
from gofcore.scores.whitened import Scores
from gofcore.wording.causes import Action, Advice, Source, Why
from gofcore.wording.discoveries import Effect, Found
from gofcore.wording.notes import Note
from gofcore.wording.phrases import is_plural, sentences

_CALENDAR = {
    "weekend": Source.WEEKEND,
    "weekday": Source.WEEKDAY,
    "season": Source.SEASON,
    "month": Source.MONTH,
}


@dataclass(frozen=True)
class Remedy:
    """A change to try: preparation ``steps``, terms to ``adjust`` for, or both."""

    cause: str  # the subject of "... explains most of it"
    action: str  # completes "If you ..."
    steps: tuple[PreparationStep, ...] = ()
    adjust: tuple[str, ...] = ()
    detail: str = ""  # what the owner of the data would want to know next
    dropped: tuple[int, ...] = ()  # rows of the data as they came
    plural: bool = False  # whether the cause takes a plural verb
    name: str = ""  # of the cause in lists, if it is shorter
    spread: Spread | None = None  # by which to rescale the residuals
    kind: str = ""  # the search fills it in


@dataclass(frozen=True, eq=False)
class RemediedData:
    """The data after the remedies so far."""

    data: Sample
    rows: Array  # where its rows were in the data as they came
    adjust: tuple[str, ...]  # the user's terms, then the remedies'
    scores: Scores  # under the user's terms alone
    found: Discovery  # the outliers and groups of the data as they came
    times: Array | None  # of the data as they came, if their order is known to be time

    @cached_property
    def ranked_columns(self) -> tuple[list[tuple[str, Variable]], dict[Note, list[str]]]:
        used = {name for term in self.adjust for name in variables_in(self.data, term)}
        return rank_columns(self.data, self.scores, used | {TIME})

    @property
    def columns(self) -> list[tuple[str, Variable]]:
        """The known columns that are worth trying."""
        return self.ranked_columns[0][:COLUMNS_TRIED]

    @property
    def all_variables(self) -> list[Variable]:
        """The usable known columns and those in the design, with a value for each tested row."""
        used = (part for _, parts in design_terms(self.data, self.adjust) for part in parts)
        named = {x.name: x for x in (*used, *(found for _, found in self.ranked_columns[0]))}
        return [each.take(self.scores.rows) for each in named.values()]


Proposer = Callable[[RemediedData], Iterator[Remedy]]


class Kind(NamedTuple):
    propose: Proposer
    cost: float  # how much more of the departure it must remove than the simplest, to rank first
    advice: str


KINDS: dict[str, Kind] = {}


def remedy_kind(name: str, advice: str, cost: float = 0.0) -> Callable[[Proposer], Proposer]:
    """Have `explain` try the remedies that a function yields for the data so far."""

    def register(propose: Proposer) -> Proposer:
        KINDS[name] = Kind(propose, COSTS.get(name, cost), advice)
        return propose

    return register


def untried_columns(now: RemediedData) -> list[str]:
    """Notes that name the known columns that are not tried as causes, and say why."""
    usable, untried = now.ranked_columns
    untried = untried | {Note.NOT_TRIED_WEAK: [name for name, _ in usable[COLUMNS_TRIED:]]}
    calendar = calendar_columns(now.data)
    given = {why: [name for name in untried[why] if name not in calendar] for why in untried}
    return [why(names=names) for why, names in given.items() if names]


def _known_columns(now: RemediedData, factors: bool) -> Iterator[Remedy]:
    known = {name: _CALENDAR[name]() for name in _CALENDAR.keys() & calendar_columns(now.data)}
    for name, found in (pair for pair in now.columns if bool(pair[1].levels) == factors):
        said = Source.COUNTED if is_plural(name) else Source.LEVELS
        cause = said(count=len(found.levels), name=name) if factors else Source.COVARIATE(name=name)
        yield Remedy(
            known.get(name, cause),
            Action.ALLOW_FOR(term=name),
            adjust=(name,),
            plural=factors and name not in known,
            name=Source.KNOWN_GROUPS() if name == "groups" else known.get(name, name),
        )


@remedy_kind("groups", Advice.GROUPS())
def _factors(now: RemediedData) -> Iterator[Remedy]:
    return _known_columns(now, factors=True)


@remedy_kind("covariate", Advice.COVARIATE())
def _covariates(now: RemediedData) -> Iterator[Remedy]:
    return _known_columns(now, factors=False)


@remedy_kind("trend", Advice.TREND())
def _trend(now: RemediedData) -> Iterator[Remedy]:
    term = TIME if TIME in calendar_columns(now.data) else "trend"
    if now.times is not None and term not in now.adjust:
        steps = now.found.switches if _are_periods(now.found.clusters, now.times) else ()
        cause, detail = (
            (Source.TREND_OR_STEP(), Found.SWITCHES(dates=steps)) if steps else (Source.TREND(), "")
        )
        yield Remedy(cause, Action.ALLOW_FOR(term=Action.TREND()), (), (term,), detail)


@remedy_kind("transform", Advice.TRANSFORM())
def _transforms(now: RemediedData) -> Iterator[Remedy]:
    ordinary = ~np.isin(now.rows[now.scores.rows], now.found.outliers)
    for action, step in sensible_transforms(now.data, now.scores, ordinary):
        yield Remedy(Source.SKEWNESS(), action, (step,))


@remedy_kind("outliers", Advice.OUTLIERS())
def _outliers(now: RemediedData) -> Iterator[Remedy]:
    found, given = now.found, analysed_sample(now.found)
    if len(found.outliers):
        rows = np.flatnonzero(np.isin(now.rows, found.outliers))
        step = {"step": "drop"} | rows_as_arguments(now.data, rows)
        farthest = found.outlier_details[:MOST_DESCRIBED]
        described = "; ".join(f"{name_rows(given, [x.row])} ({x.description})" for x in farthest)
        detail = Why.FARTHEST(outliers=described)
        action, dropped = Action.LEAVE_OUT(several=len(found.outliers) > 1), found.outliers.tolist()
        yield Remedy(
            named_outliers(found), action, (step,), (), detail, (*dropped,), len(dropped) > 1
        )


@remedy_kind("timing", Advice.TIMING())
def _timing(now: RemediedData) -> Iterator[Remedy]:
    axis = now.data.axis
    if not (axis.units or now.data.at_own_times) and len(axis.points) >= FEWEST_POINTS:
        step = {"step": "register", "method": "smooth"}
        yield Remedy(Source.TIMING(), Action.ALIGN(), (step,), plural=True)


def _are_periods(groups: Array, times: Array | None) -> bool:
    """Whether the groups follow one another in time, with few returns."""
    if times is None:
        return False
    in_time = groups[np.argsort(times, kind="stable")]
    return (
        int(np.count_nonzero(np.diff(in_time[in_time >= 0])))
        <= RETURNS * len(groups) + groups.max()
    )


def _described(found: Discovery, group: Cluster) -> str:
    """With a few typical members, if the rows have names."""
    given, members = analysed_sample(found), np.flatnonzero(found.clusters == group.number)
    typical = members[np.argsort(found.outlyingness[members], kind="stable")[:MOST_DESCRIBED]]
    names = "" if isinstance(given.labels, Numbered) else name_rows(given, typical)
    number = group.number + 1
    match = [Found.ONE_MATCHES(number=number, match=each) for each in group.matches][:1]
    return sentences(Why.GROUP(number=number, typical=names, description=group.description), *match)


@remedy_kind("clusters", Advice.CLUSTERS())
def _clusters(now: RemediedData) -> Iterator[Remedy]:
    found, groups, name = now.found, now.found.cluster_details, "cluster"
    if len(groups) < 2:
        return
    while name in own_columns(now.data):
        name += "′"
    levels = [str(group + 1) for group in observed(found).nearest_groups[now.rows]]
    cells = "".join(levels) if len(groups) < 10 else levels
    sizes, periods = [f"{x.size:,}" for x in groups], _are_periods(found.clusters, now.times)
    cause = Source.CLUSTERS(count=len(groups), periods=periods)
    described = groups[1:] if len(groups) == 2 else groups[:MOST_DESCRIBED]
    detail = [
        Found.SIZES(sizes=sizes, noun=now.data.noun),
        *(_described(found, x) for x in described),
    ]
    detail += [Why.UNSTABLE()] if any(map(is_unstable, groups)) else []
    detail += [Why.PERIODS()] if periods else []
    step = {"step": "add_factor", "name": name, "levels": cells}
    action = Action.ALLOW_FOR(term=Action.GROUPS_FOUND(count=len(groups)))
    yield Remedy(cause, action, (step,), (name,), sentences(*detail), plural=True)


def _extremes(spread: Spread) -> list[str]:
    """In words, where the spread is largest and where it is least."""
    found, rows = spread.variable, np.flatnonzero(np.isfinite(spread.variable.values))
    ends = found.values[rows[[spread.scales[rows].argmax(), spread.scales[rows].argmin()]]]
    if found.levels:
        return [Effect.LEVEL_MATCH(column=found.name, level=found.levels[int(x)]) for x in ends]
    return [Effect.RANGE_MATCH(column=found.name, high=x == ends.max()) for x in ends]


@remedy_kind("spread", Advice.SPREAD())
def _spreads(now: RemediedData) -> Iterator[Remedy]:
    design = design_of(now.data, now.adjust)
    basis = (
        None if design is None else orthonormal_span(np.nan_to_num(design.matrix[now.scores.rows]))
    )
    fits = (spread_by(x, *residuals_after(x, now.scores.frame, basis)) for x in now.all_variables)
    for spread in unequal_spreads(fits)[:MOST_DESCRIBED]:
        name, is_factor = spread.variable.name, bool(spread.variable.levels)
        cause = (Source.SPREAD_WITH_LEVELS if is_factor else Source.SPREAD_WITH_COLUMN)(name=name)
        high, low = _extremes(spread)
        detail = Why.SPREAD_RATIO(ratio=spread.ratio, high=high, low=low)
        # Unequal variances would hide what allowing for the means alone achieves.
        terms = tuple(
            x
            for x, found in now.columns
            if found.name == name and moves_the_mean(found, now.scores)
        )
        cause = Source.MEAN_AND_SPREAD(name=name, factor=is_factor) if terms else cause
        action, plural = Action.EQUALISE_BY(name=name, mean=terms), is_factor or bool(terms)
        yield Remedy(cause, action, (), terms, detail, plural=plural, spread=spread)


@remedy_kind("scale", Advice.SCALE())
def _scale(now: RemediedData) -> Iterator[Remedy]:
    if now.scores.k > 1 and sizes_vary(now.scores.frame):
        cause, detail = cause_of_sizes(now.scores, now.times)
        tails = Source.HEAVY_TAILS.among([cause])
        yield Remedy(cause, Action.EQUALISE(cause=cause), detail=detail, plural=tails)
