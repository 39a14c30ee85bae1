"""The remedies that ``explain`` tries. A new one is a function here and a line in ``KINDS``."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gofcore.base.arrays import Array
from gofcore.data.alignment import Numbered
from gofcore.data.calendar import TIME, calendar_columns
from gofcore.data.convert import as_sample
from gofcore.data.preparation import PreparationStep
from gofcore.data.sample import Sample
from gofcore.data.selection import name_rows, rows_as_arguments
from gofcore.discovery.grouping import STABLE
from gofcore.discovery.known_columns import rank_columns
from gofcore.discovery.result import Discovery
from gofcore.discovery.symptoms import sizes_in_words, sizes_vary
from gofcore.discovery.transforms import sensible_transforms
from gofcore.scores.design import Variable, own_columns, variables_in
from gofcore.scores.whitened import Scores
from gofcore.wording.phrases import counted, in_letters, some_of

_MOST_COLUMNS, _FEWEST_POINTS, _MOST_DESCRIBED = 12, 10, 3
_CALENDAR = {
    "weekend": "the difference between weekends and other days",
    "weekday": "the day of the week",
    "season": "the season",
    "month": "the month of the year",
}


@dataclass(frozen=True)
class Remedy:
    kind: str
    cause: str  # completes "The likeliest cause is ..."
    action: str
    steps: tuple[PreparationStep, ...] = ()
    adjust: tuple[str, ...] = ()
    detail: str = ""  # what the owner of the data would want to know next
    dropped: tuple[int, ...] = ()  # rows of the data as they came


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
    def ranked_columns(self) -> tuple[list[tuple[str, Variable]], dict[str, list[str]]]:
        used = {name for term in self.adjust for name in variables_in(self.data, term)}
        return rank_columns(self.data, self.scores, used | {TIME})

    @property
    def columns(self) -> list[tuple[str, Variable]]:
        """The known columns that are worth trying."""
        return self.ranked_columns[0][:_MOST_COLUMNS]


def untried_columns(now: RemediedData) -> list[str]:
    """Sentences that name the known columns that are not tried as causes, and say why."""
    usable, untried = now.ranked_columns
    untried = untried | {"explaining the least": [name for name, _ in usable[_MOST_COLUMNS:]]}
    given = {
        why: [name for name in names if name not in calendar_columns(now.data)]
        for why, names in untried.items()
    }
    return [f"Not tried, for {why}: {some_of(names)}." for why, names in given.items() if names]


def _known_columns(kind: str, now: RemediedData) -> Iterator[Remedy]:
    names = {name: _CALENDAR.get(name) for name in calendar_columns(now.data)}
    names["groups"] = "the known groups"
    for name, found in now.columns:
        if bool(found.levels) == (kind == "groups"):
            yield Remedy(kind, names.get(name) or name, f"allow for {name}", adjust=(name,))


def _trend(kind: str, now: RemediedData) -> Iterator[Remedy]:
    term = TIME if TIME in calendar_columns(now.data) else "trend"
    if now.times is not None and term not in now.adjust:
        yield Remedy(kind, "a trend over time", "allow for a trend", adjust=(term,))


def _transforms(kind: str, now: RemediedData) -> Iterator[Remedy]:
    for powers, action, step in sensible_transforms(now.data, now.scores):
        yield Remedy(kind, f"skewness that calls for {powers}", action, (step,))


def _outliers(kind: str, now: RemediedData) -> Iterator[Remedy]:
    found = now.found
    if len(found.outliers):
        count, details = counted(len(found.outliers), "outlier"), found.outlier_details
        names = name_rows(as_sample(found.gaussian), (each.row for each in details))
        rows = np.flatnonzero(np.isin(now.rows, found.outliers))
        step = {"step": "drop"} | rows_as_arguments(now.data, rows)
        described = (
            f"{name_rows(as_sample(found.gaussian), [x.row])} ({x.description})"
            for x in details[:_MOST_DESCRIBED]
        )
        detail = f"The farthest: {'; '.join(described)}."
        detail += " The tail goes on beyond those named." if found.heavy_tails else ""
        dropped = tuple(found.outliers.tolist())
        yield Remedy(kind, f"{count} ({names})", f"leave out {count}", (step,), (), detail, dropped)


def _timing(kind: str, now: RemediedData) -> Iterator[Remedy]:
    data = now.data
    plain = not data.is_table and not (data.has_variables or data.at_own_times)
    if plain and len(data.axis.points) >= _FEWEST_POINTS:
        step = {"step": "register", "method": "smooth"}
        yield Remedy(kind, "differences in timing", "align the curves", (step,))


def _scale(kind: str, now: RemediedData) -> Iterator[Remedy]:
    if now.scores.k > 1 and sizes_vary(now.scores.frame):
        cause, detail = sizes_in_words(now.scores, now.columns, now.times)
        yield Remedy(kind, cause, f"equalise the {now.data.noun}s' sizes", detail=detail)


def _are_periods(groups: Array, times: Array | None) -> bool:
    """Whether the groups follow one another in time, with few returns."""
    if times is None:
        return False
    in_time = groups[np.argsort(times, kind="stable")]
    return (
        int(np.count_nonzero(np.diff(in_time[in_time >= 0]))) <= 0.05 * len(groups) + groups.max()
    )


def _group_name(found: Discovery, group: int) -> str:
    """With a few typical members, if the rows have names."""
    if isinstance(found.gaussian.labels, Numbered):
        return f"Group {group + 1}"
    members = np.flatnonzero(found.clusters == group)
    typical = members[np.argsort(found.outlyingness[members], kind="stable")[:_MOST_DESCRIBED]]
    return f"Group {group + 1}, such as {name_rows(as_sample(found.gaussian), typical)},"


def _clusters(kind: str, now: RemediedData) -> Iterator[Remedy]:
    found, name = now.found, "cluster"
    if found.n_clusters < 2:
        return
    while name in own_columns(now.data):
        name += "′"
    levels = [str(group + 1) for group in found._nearest_groups[now.rows]]
    cells = "".join(levels) if found.n_clusters < 10 else levels
    groups, periods = found.cluster_details, _are_periods(found.clusters, now.times)
    cause = f"{in_letters(len(groups))} {'periods' if periods else 'groups'}, of "
    cause += f"{some_of((f'{each.size:,}' for each in groups), 9)} {now.data.noun}s"
    described = groups[1:] if len(groups) == 2 else groups[:_MOST_DESCRIBED]
    detail = [f"{_group_name(found, each.number)} is {each.description}." for each in described]
    if any(each.stability is not None and each.stability < STABLE for each in groups):
        detail.append("Halves of the sample disagree on some of the groups.")
    if periods:
        detail.append("They follow one another in time, and a slow drift can make such groups.")
    step = {"step": "add_factor", "name": name, "levels": cells}
    action = f"allow for the {in_letters(len(groups))} groups found"
    yield Remedy(kind, cause, action, (step,), (name,), " ".join(detail))


@dataclass(frozen=True)
class Kind:
    propose: Callable[[str, RemediedData], Iterator[Remedy]]
    cost: float  # how much more of the departure it must remove than the simplest, to rank first
    advice: str


KINDS = {
    "groups": Kind(
        _known_columns, 0.0, "Put the groups into your model, or analyse each on its own."
    ),
    "covariate": Kind(_known_columns, 0.01, "Put the covariate into your model."),
    "trend": Kind(_trend, 0.03, "Model the drift, or work with differences."),
    "transform": Kind(_transforms, 0.05, "Analyse the transformed values."),
    "outliers": Kind(
        _outliers,
        0.08,
        "Check the outliers for errors, and report your results with and without them.",
    ),
    "timing": Kind(_timing, 0.1, "Register the curves, and study timing and height apart."),
    "clusters": Kind(
        _clusters, 0.2, "Look for what each group's members share, and analyse each on its own."
    ),
    "scale": Kind(
        _scale,
        0.3,
        "Model the spread, or use a Student t model or robust methods. Gaussian bands will miss "
        "the large ones.",
    ),
}
