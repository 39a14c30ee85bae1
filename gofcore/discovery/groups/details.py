"""What sets each group apart, and the known columns that it matches."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.data.sample import Sample
from gofcore.discovery.effects import leading_columns
from gofcore.discovery.groups.constants import MATCH, MOST_LEVELS, STABLE, TELLING
from gofcore.scores.design import Variable, own_columns, variable
from gofcore.wording.discoveries import Effect
from gofcore.wording.phrases import some_of


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Cluster:
    """One group of the partition. docs/results.md explains its fields."""

    number: int  # as in ``clusters``, from 0
    size: int
    mean: Array  # in the data's units; under ``adjust``, without the design's effects
    description: str  # what sets it apart from the other groups
    stability: float | None
    matches: dict[str, float]  # such as "species = Gentoo", with the F1 score of the match

    @property
    def match_text(self) -> str:
        return some_of((f"{name} ({score:.2f})" for name, score in self.matches.items()), 3)

    def __repr__(self) -> str:
        parts = [f"Group {self.number + 1}, of {self.size:,}"]
        if self.description:
            parts[0] += f": {self.description}"
        if self.matches:
            parts.append(f"matches {self.match_text}")
        if self.stability is not None:
            parts.append(f"stability {self.stability:.2f}")
        return "; ".join(parts)


def is_unstable(group: Cluster) -> bool:
    return group.stability is not None and group.stability < STABLE


def _against(own: float, others: float) -> dict[str, str]:
    """Two means, with enough digits to tell them apart."""
    ratio = max(abs(own), abs(others)) / (abs(own - others) + 1e-300)
    digits = int(np.clip(np.log10(ratio + 1) + 2.5, 3, 8))
    means = {"own": own, "others": others}
    return {name: f"{float(f'{mean:.{digits}g}'):,.12g}" for name, mean in means.items()}


def _contrast(data: Sample, inside: Array, others: Array) -> str:
    own, rest = data.matrix[inside], data.matrix[others]
    means = own.mean(axis=0), rest.mean(axis=0)
    spread = np.sqrt(own.var(axis=0) + rest.var(axis=0) + 1e-3 * data.matrix.var(axis=0))
    effect = np.divide(means[0] - means[1], spread, out=np.zeros(len(spread)), where=spread > 0)
    if data.has_variables:
        one = max(data.variables, key=lambda pair: np.abs(effect[pair[1]]).max())[0]
        return Effect.IN_VARIABLE(contrast=_contrast(one, inside, others), name=one.axis.names[0])
    phrases = []
    for j in leading_columns(effect)[: 2 if data.is_table else 1]:
        first, last = data.axis.around(effect, j)
        point = f"{data.axis.points[j]:.4g}" if first < last else ""
        place, figures = data.axis.stretch(first, last), _against(means[0][j], means[1][j])
        phrases.append(Effect.CONTRAST(higher=effect[j] > 0, place=place, point=point, **figures))
    return ", ".join(phrases)


def _best_match(found: Variable, inside: Array, known: Array) -> tuple[str, float]:
    """The level, or the end of a number's range, that best picks out the group; and its F1."""
    values, inside = found.values[known], inside[known]
    if found.levels:
        names = [Effect.LEVEL_MATCH(column=found.name, level=level) for level in found.levels]
        sets = {name: values == code for code, name in enumerate(names)}
    else:
        low, high = np.quantile(values, [inside.mean(), 1 - inside.mean()])
        names = [Effect.RANGE_MATCH(column=found.name, high=side) for side in (False, True)]
        sets = dict(zip(names, (values <= low, values >= high), strict=True))
    scores = {x: 2 * (m & inside).sum() / max(1, m.sum() + inside.sum()) for x, m in sets.items()}
    best = max(scores, key=scores.__getitem__)
    # A large group overlaps any large set, so the match must also tell it from the others.
    telling = (
        inside.any()
        and not inside.all()
        and sets[best][inside].mean() - sets[best][~inside].mean() > TELLING
    )
    return best, float(scores[best]) if telling else 0.0


def _matches(columns: list[Variable], inside: Array, clustered: Array) -> dict[str, float]:
    known = ((each, clustered & np.isfinite(each.values)) for each in columns)
    found = [_best_match(each, inside, rows) for each, rows in known if rows.any()]
    return {name: x for name, x in sorted(found, key=lambda pair: -pair[1]) if x >= MATCH}


def describe_clusters(data: Sample, labels: Array, stability: list[float | None]) -> list[Cluster]:
    """Each group of a sample without gaps. A label of -1 marks a row that is in none."""
    columns, several = [], labels.max() > 0
    for name in own_columns(data) if several else ():
        with suppress(InputError):
            found = variable(data, name)
            columns += [found] if len(found.levels) <= MOST_LEVELS else []
    members = (labels == number for number in range(labels.max() + 1))
    return [
        Cluster(
            number=number,
            size=int(inside.sum()),
            mean=data.matrix[inside].mean(axis=0),
            description=_contrast(data, inside, (labels >= 0) & ~inside) if several else "",
            stability=stability[number],
            matches=_matches(columns, inside, labels >= 0),
        )
        for number, inside in enumerate(members)
    ]
