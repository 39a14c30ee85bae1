"""The remedies that ``explain`` tries. A new one is a function here and a line in ``KINDS``."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from string import ascii_uppercase

import numpy as np

from gofcore.base.wording import counted, some_of
from gofcore.data.containers import Curves, Data
from gofcore.data.powers import fitted_exponents, positive_columns
from gofcore.data.preparation import PreparationStep
from gofcore.data.selection import name_rows, rows_as_arguments
from gofcore.discovery.components import kind_of
from gofcore.discovery.departure import Departure
from gofcore.discovery.known_columns import rank_columns
from gofcore.discovery.peeling import peel
from gofcore.discovery.valleys import cluster_boundaries
from gofcore.scores.design import Variable, own_columns, variables_in
from gofcore.scores.whitened import Scores

_MOST_COLUMNS = 12
_STANDS_OUT = 2.5  # standard deviations of the null
_MOST_ELASTIC = 600  # curves


@dataclass(frozen=True)
class Remedy:
    kind: str
    cause: str  # completes "The likeliest cause is ..."
    action: str
    steps: tuple[PreparationStep, ...] = ()
    adjust: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class RemediedData:
    """The data after the remedies so far."""

    data: Data
    adjust: tuple[str, ...]
    scores: Scores
    measured: Departure


def _ranked_columns(now: RemediedData) -> tuple[list[tuple[str, Variable]], dict[str, list[str]]]:
    used = {name for term in now.adjust for name in variables_in(now.data, term)}
    return rank_columns(now.data, now.scores, used)


def _unused_columns(now: RemediedData) -> list[tuple[str, Variable]]:
    return _ranked_columns(now)[0][:_MOST_COLUMNS]


def untried_columns(now: RemediedData) -> list[str]:
    """Sentences that name the known columns that are not tried as causes, and say why."""
    usable, untried = _ranked_columns(now)
    if weakest := [name for name, _ in usable[_MOST_COLUMNS:]]:
        untried["explaining the least"] = weakest
    return [f"Not tried, for {why}: {some_of(names)}." for why, names in untried.items()]


def _known_columns(kind: str, now: RemediedData) -> Iterator[Remedy]:
    for name, found in _unused_columns(now):
        if bool(found.levels) == (kind == "groups"):
            cause = "the known groups" if name == "groups" else name
            yield Remedy(kind, cause, f"allow for {name}", adjust=(name,))


def _is_sorted_by(factor: Variable) -> bool:
    known = factor.values[np.isfinite(factor.values)]
    return int(np.count_nonzero(np.diff(known))) < len(factor.levels)


def _trend(kind: str, now: RemediedData) -> Iterator[Remedy]:
    """In a file sorted by group the order only stands in for the groups, so they go first."""
    if "trend" not in now.adjust and not any(_is_sorted_by(x) for _, x in _unused_columns(now)):
        cause = f"a drift from the first {now.data.noun} to the last"
        yield Remedy(kind, cause, "allow for a trend", adjust=("trend",))


def _transforms(kind: str, now: RemediedData) -> Iterator[Remedy]:
    cause, positive = "the scale of measurement", positive_columns(now.data).all()
    if positive:
        yield Remedy(kind, cause, "take logarithms", ("log",))
        yield Remedy(kind, cause, "take square roots", ({"step": "power", "exponent": 0.5},))
    elif not (now.data.values < 0).any():
        yield Remedy(kind, cause, "take log(1 + value)", ({"step": "power", "exponent": 0},))
    exponents = fitted_exponents(now.data, now.scores.data.values, now.scores.design_basis)
    if set(exponents) not in ({1}, *([{0}, {0.5}] if positive else [])):
        action = f"take the power {exponents[0]:g}" + ("" if positive else " (Yeo–Johnson)")
        if not isinstance(now.data, Curves):
            pairs = zip(now.data.columns, exponents, strict=True)
            changed = (f"{name} (power {each:g})" for name, each in pairs if each != 1)
            action = f"transform {some_of(changed, 3)}"
        yield Remedy(kind, cause, action, ({"step": "power", "exponent": exponents},))


def _outliers(kind: str, now: RemediedData) -> Iterator[Remedy]:
    peeling = peel(now.scores, 0.01)
    if len(peeling.rows) and not peeling.heavy_tails:
        rows = now.scores.rows[peeling.rows]
        count, names = counted(len(rows), "outlier"), name_rows(now.data, rows)
        step = {"step": "drop"} | rows_as_arguments(now.data, rows)
        yield Remedy(kind, f"{count} ({names})", f"leave out {count}", (step,))


def _timing(kind: str, now: RemediedData) -> Iterator[Remedy]:
    """Only curves with common features can be aligned."""
    values = now.scores.data.values
    features = values.mean(axis=0).std() > 0.3 * (now.scores.centred.std(axis=1)).mean()
    if isinstance(now.data, Curves) and len(now.data.grid) >= 10 and features:
        cause = "differences in timing"
        yield Remedy(kind, cause, "align the curves by shifts", ({"step": "register"},))
        if len(now.data) <= _MOST_ELASTIC:
            step = {"step": "register", "method": "elastic"}
            yield Remedy(kind, cause, "align the curves elastically", (step,))


def _scale(kind: str, now: RemediedData) -> Iterator[Remedy]:
    if now.scores.k > 1:
        yield Remedy(kind, f"{now.data.noun}s that differ in size", "equalise their sizes")


def _clusters(kind: str, now: RemediedData) -> Iterator[Remedy]:
    candidates = now.measured.projections[now.measured.z_scores > _STANDS_OUT]
    for y, boundaries in ((y, cluster_boundaries(y)) for y in candidates):
        if boundaries:
            name = "cluster"
            while name in own_columns(now.data):
                name += "′"
            letters = np.full(len(now.data), "?")
            letters[now.scores.rows] = np.array([*ascii_uppercase])[np.searchsorted(boundaries, y)]
            step = {"step": "add_factor", "name": name, "levels": "".join(letters)}
            yield Remedy(
                kind, kind_of(y, boundaries)[1], "allow for the clusters", (step,), (name,)
            )
            return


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
    "clusters": Kind(_clusters, 0.2, "Look for what the members of each cluster have in common."),
    "scale": Kind(
        _scale,
        0.3,
        "Use a Student t or another elliptical model, or robust methods. Gaussian bands will miss "
        "the large ones.",
    ),
}
