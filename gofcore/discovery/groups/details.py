"""What sets each group apart, and the known columns that it matches."""

from dataclasses import dataclass

import numpy as np

from gofcore.base.arrays import Array
from gofcore.data.calendar import label_times
from gofcore.data.sample import Sample
from gofcore.discovery.effects import leading_columns
from gofcore.discovery.groups.constants import STABLE
from gofcore.discovery.groups.matches import known_sets, matches
from gofcore.discovery.groups.periods import spells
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
    periods: tuple[tuple[str, str], ...] = ()  # first and last labels, if it comes in spells

    @property
    def match_text(self) -> str:
        return some_of(
            (f"{name} ({score:.0%} the same members)" for name, score in self.matches.items()), 3
        )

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
        point = data.axis.stretch(j, j) if first < last else ""
        place, figures = data.axis.stretch(first, last), _against(means[0][j], means[1][j])
        phrases.append(Effect.CONTRAST(higher=effect[j] > 0, place=place, point=point, **figures))
    return ", ".join(phrases)


def describe_clusters(
    data: Sample, given: Sample, labels: Array, stability: list[float | None]
) -> list[Cluster]:
    """Each group of a sample without gaps. A label of -1 marks a row that is in none.

    ``given`` has the same rows before any design was taken out.
    """
    several, times = labels.max() > 0, label_times(data)
    known = known_sets(given) if several else []
    members = (labels == number for number in range(labels.max() + 1))
    return [
        Cluster(
            number=number,
            size=int(inside.sum()),
            mean=data.matrix[inside].mean(axis=0),
            description=_contrast(data, inside, (labels >= 0) & ~inside) if several else "",
            stability=stability[number],
            matches=matches(known, inside, labels >= 0),
            periods=tuple(
                (data.labels[first], data.labels[last])
                for first, last in (spells(times, inside) if several and times is not None else ())
            ),
        )
        for number, inside in enumerate(members)
    ]
