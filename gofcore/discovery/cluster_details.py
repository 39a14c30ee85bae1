"""What sets each group apart, and the known columns that it matches."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.data.convert import as_curves
from gofcore.data.sample import Sample
from gofcore.discovery.effects import half_height_stretch, leading_columns, stretch_in_words
from gofcore.scores.design import Variable, own_columns, variable
from gofcore.wording.phrases import some_of

_MATCH = 0.7  # the least F1 score with a level, or with the like share of a number's range
_MOST_LEVELS = 200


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


def _against(own: float, others: float) -> str:
    """Two means, with enough digits to tell them apart."""
    ratio = max(abs(own), abs(others)) / (abs(own - others) + 1e-300)
    digits = int(np.clip(np.log10(ratio + 1) + 2.5, 3, 8))
    first, second = (f"{float(f'{x:.{digits}g}'):,.12g}" for x in (own, others))
    return f"{first} against {second}"


def _contrast(data: Sample, inside: Array, others: Array) -> str:
    own, rest = data.matrix[inside], data.matrix[others]
    means = own.mean(axis=0), rest.mean(axis=0)
    spread = np.sqrt(own.var(axis=0) + rest.var(axis=0) + 1e-3 * data.matrix.var(axis=0))
    effect = np.divide(means[0] - means[1], spread, out=np.zeros(len(spread)), where=spread > 0)
    if data.has_variables:
        one = max(as_curves(data).variables, key=lambda pair: np.abs(effect[pair[1]]).max())[0]
        return f"{_contrast(one, inside, others)} in {one.axis.names[0]}"
    phrases = []
    for j in leading_columns(effect)[: 1 if not data.is_table else 2]:
        stretch, figures = (j, j), _against(means[0][j], means[1][j])
        if not data.is_table and (stretch := half_height_stretch(effect, j)) != (j, j):
            figures += f" at {data.axis.points[j]:.4g}"
        word = "higher" if effect[j] > 0 else "lower"
        phrases.append(f"{word} {stretch_in_words(data, *stretch)} ({figures})")
    return ", ".join(phrases)


def _best_match(found: Variable, inside: Array, known: Array) -> tuple[str, float]:
    """The level, or the end of a number's range, that best picks out the group; and its F1."""
    values, inside = found.values[known], inside[known]
    if found.levels:
        sets = {f"{found.name} = {x}": values == code for code, x in enumerate(found.levels)}
    else:
        low, high = np.quantile(values, [inside.mean(), 1 - inside.mean()])
        sets = {f"low {found.name}": values <= low, f"high {found.name}": values >= high}
    scores = {x: 2 * (m & inside).sum() / max(1, m.sum() + inside.sum()) for x, m in sets.items()}
    best = max(scores, key=scores.__getitem__)
    # A large group overlaps any large set, so the match must also tell it from the others.
    telling = (
        inside.any()
        and not inside.all()
        and sets[best][inside].mean() - sets[best][~inside].mean() > 0.5
    )
    return best, float(scores[best]) if telling else 0.0


def _matches(columns: list[Variable], inside: Array, clustered: Array) -> dict[str, float]:
    known = ((each, clustered & np.isfinite(each.values)) for each in columns)
    found = [_best_match(each, inside, rows) for each, rows in known if rows.any()]
    return {name: x for name, x in sorted(found, key=lambda pair: -pair[1]) if x >= _MATCH}


def describe_clusters(data: Sample, labels: Array, stability: list[float | None]) -> list[Cluster]:
    """Each group of a sample without gaps. A label of -1 marks a row that is in none."""
    columns, several = [], labels.max() > 0
    for name in own_columns(data) if several else ():
        with suppress(InputError):
            found = variable(data, name)
            columns += [found] if len(found.levels) <= _MOST_LEVELS else []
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
