"""Several repeated factors: each of their effects has its own error, as in a classical ANOVA.

Subjects may differ more in their response to one factor than to another. One pooled error would
then mislead the F tests, and would not look Gaussian.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.sparse import block_diag, csr_array

from gofcore.base.arrays import Array
from gofcore.models.strata import WITHIN, Stratum, is_constant, numbered, span
from gofcore.models.terms import Term

Factors = tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Part(Stratum):
    """A part of the stratum within subjects: their responses to one factor or interaction."""

    weights: csr_array  # orthonormal contrasts of the cells, each within one subject
    tests: tuple[Term, ...]

    def centred(self, values: Array) -> Array:
        return self.weights.T @ (self.weights @ values)

    @property
    def shares(self) -> Array:
        return (self.weights**2).sum(axis=0)

    def contrasts(self, values: Array, places: Array) -> tuple[Array, Array]:
        return self.weights @ values, self.weights.indices[self.weights.indptr[:-1]]


def _weights(blocks: Array, effect: Array, before: list[Array]) -> csr_array:
    """For each subject, contrasts of the levels of ``effect`` that those ``before`` leave."""

    @cache
    def for_pattern(*codes: tuple[int, ...]) -> Array:
        own, *others = (np.equal.outer(each, np.unique(each)).astype(float) for each in codes)
        return span(own, np.asarray, span(np.hstack(others), np.asarray)).T

    order = np.lexsort([*before, effect, blocks])
    keys = np.array([effect, 0 * effect, *before])[:, order]
    subjects = np.split(keys, np.cumsum(np.bincount(blocks))[:-1], axis=1)
    patterns = [for_pattern(*map(tuple, each.tolist())) for each in subjects]
    return csr_array(block_diag(patterns, "csr"))[:, np.argsort(order)]


def error_parts(stratum: Stratum) -> list[Stratum]:
    """The stratum alone, unless it lies within subjects and has several factors."""
    subjects = stratum.blocks[stratum.units]
    factors = {x.name: x for term in stratum.terms for x in term.factors}
    repeated = {name: x for name, x in factors.items() if not is_constant(x, subjects)}
    if stratum.name != WITHIN or len(repeated) < 2:
        return [stratum]
    tests: dict[Factors, list[Term]] = {}
    for term in stratum.terms:
        if all(is_constant(each, subjects) for each in term.covariates):
            own = {each.name for each in term.factors}
            tests.setdefault(tuple(name for name in repeated if name in own), []).append(term)
    levels = {key: numbered(*(repeated[x].values[stratum.rows] for x in key)) for key in tests}

    def part(title: str, effect: Array, before: list[Array], terms: list[Term]) -> Part:
        weights, name = _weights(stratum.blocks, effect, before), f"{WITHIN} ({title})"
        return Part(
            name, stratum.units, stratum.blocks, stratum.columns, stratum.terms, weights, (*terms,)
        )

    parts = [
        part(":".join(key), levels[key], [levels[x] for x in tests if not {*key} <= {*x}], terms)
        for key, terms in tests.items()
    ]
    # Cells are told apart within a subject by the order that all subjects share.
    conditions = numbered(*(each.values[stratum.rows] for each in repeated.values()))
    order = np.lexsort([conditions, stratum.blocks])
    places = order.argsort() - np.searchsorted(stratum.blocks[order], stratum.blocks)
    parts.append(part("the rest", places, [*levels.values()], []))
    return [each for each in parts if each.weights.shape[0] or each.tests]


def error_of(term: Term, stratum: Stratum, parts: list[Stratum]) -> Stratum:
    """The part that tests a term; for a covariate that varies within subjects, the whole."""
    return next((x for x in parts if isinstance(x, Part) and term in x.tests), stratum)
