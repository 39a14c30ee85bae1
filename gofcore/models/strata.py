"""The error strata of a design: between trials, within subjects and between subjects.

A stratum's *units* are trials, cells or subjects; a cell is one subject under one condition. Each
unit is compared with the others in its *block*, which is a unit of the next stratum. Blocks are
taken out by their means, and never become columns of a matrix.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.models.terms import Model, Term
from gofcore.scores.design import Variable

TRIALS, WITHIN, BETWEEN = "between trials", "within subjects", "between subjects"
RESIDUALS = "residuals"  # the one stratum of a design without subjects


def numbered(*keys: Array) -> Array:
    """A number from 0 for each combination of the keys, in the order of first appearance."""
    _, first, codes = np.unique(np.transpose(keys), axis=0, return_index=True, return_inverse=True)
    return first.argsort().argsort()[codes.ravel()]


def sums_by(values: Array, groups: Array) -> Array:
    return csr_array((np.ones(len(groups)), (groups, np.arange(len(groups))))) @ values


def means_by(values: Array, groups: Array) -> Array:
    return sums_by(values, groups) / np.bincount(groups)[:, None]


def centred_within(values: Array, blocks: Array) -> Array:
    return values - means_by(values, blocks)[blocks]


def span(columns: Array, centred: Callable[[Array], Array], beside: Array | None = None) -> Array:
    """Orthonormal columns for what is left of these once centred, beside another such span."""
    left = centred(columns / (np.linalg.norm(columns, axis=0) + 1e-300))
    left = left if beside is None else left - beside @ (beside.T @ left)
    axes, sizes, _ = np.linalg.svd(left, full_matrices=False)
    return axes[:, sizes > 1e-8]


@dataclass(frozen=True, eq=False)
class Stratum:
    name: str
    units: Array  # each row's
    blocks: Array  # each unit's
    columns: dict[
        Term, Array
    ]  # of the terms that are constant within a unit, and covariates' means
    terms: tuple[Term, ...]  # those of them that may vary within blocks

    @cached_property
    def rows(self) -> Array:
        """One row of each unit."""
        return np.unique(self.units, return_index=True)[1]

    def matrix(self, terms: list[Term] | tuple[Term, ...]) -> Array:
        return np.hstack([np.empty((len(self.blocks), 0)), *(self.columns[x] for x in terms)])

    def mean_of(self, covariate: Variable) -> Array:
        return means_by(covariate.values[:, None], self.units)[:, 0]

    def centred(self, values: Array) -> Array:
        """The part of the units' values that belongs to this stratum."""
        return centred_within(values, self.blocks)

    @property
    def shares(self) -> Array:
        """The share of each unit's variance that this part keeps."""
        return 1 - 1 / np.bincount(self.blocks)[self.blocks]

    @cached_property
    def basis(self) -> Array:
        return span(self.matrix(self.terms), self.centred)

    @property
    def df(self) -> int:
        """The residual degrees of freedom."""
        return round(self.shares.sum()) - self.basis.shape[1]

    @property
    def freedom(self) -> Array:
        """The share of each unit's error variance that its residual keeps."""
        return self.shares - (self.basis**2).sum(axis=1)

    def residuals(self, values: Array) -> Array:
        centred = self.centred(values)
        return centred - self.basis @ (self.basis.T @ centred)

    def contrasts(self, values: Array, places: Array) -> tuple[Array, Array]:
        """Helmert's contrasts of each block in the order of ``places``; and the unit of each.

        Unlike residuals they are independent, if the errors are Gaussian. For pairs they are the
        differences, and in larger blocks each is mostly one unit's error.
        """
        order = np.lexsort([places, self.blocks])
        blocks, centred = self.blocks[order], centred_within(values, self.blocks)[order]
        earlier = np.arange(len(blocks)) - np.searchsorted(blocks, blocks)
        later, count = earlier > 0, earlier[earlier > 0, None]
        before = (np.cumsum(centred, axis=0) - centred)[later]  # each whole block sums to 0
        return (count * centred[later] - before) / np.sqrt(count * (count + 1)), order[later]

    def block_means(self, values: Array) -> Array:
        """Less the effects of its factors, so that a missing cell does not shift its subject.

        Those of covariates stay, for the next stratum has their means among its own columns.
        """
        factors = [term for term in self.terms if not term.covariates]
        columns = self.matrix([*factors, *(term for term in self.terms if term.covariates)])
        columns = columns / (np.linalg.norm(columns, axis=0) + 1e-300)
        if count := self.matrix(factors).shape[1]:
            slopes = np.linalg.lstsq(self.centred(columns), values, rcond=1e-8)[0]
            values = values - columns[:, :count] @ slopes[:count]
        return means_by(values, self.blocks)

    def evening_noise(self, values: Array, rng: np.random.Generator) -> Array | float:
        """Gaussian noise that makes the mean of every block as variable as that of the smallest."""
        sizes = np.bincount(self.blocks)
        if not (np.ptp(sizes) and self.df):
            return 0.0
        root = np.linalg.qr(self.residuals(values), mode="r") / np.sqrt(self.df)
        lacking = np.sqrt(1 / sizes.min() - 1 / sizes)
        return lacking[:, None] * (rng.standard_normal((len(sizes), len(root))) @ root)


def is_constant(variable: Variable, groups: Array) -> bool:
    return numbered(groups, variable.values).max() == groups.max()


def _stays(term: Term, groups: Array) -> bool:
    return all(is_constant(each, groups) for each in term.variables)


def _cells(model: Model, subjects: Array) -> Array:
    """Factors define them, and so does a covariate that leaves them two rows each on average."""
    cells = numbered(subjects, *(each.values for each in model.variables if each.levels))
    finer = (numbered(cells, each.values) for each in model.variables if not each.levels)
    return numbered(cells, *(each for each in finer if 2 * (each.max() + 1) <= len(each)))


def strata_of(model: Model, n: int) -> list[Stratum]:
    """The strata of a model for n rows, the finest first."""
    rows, whole = np.arange(n), np.zeros(n, int)
    partitions, names, cells = [rows, whole], [RESIDUALS], rows
    if model.subject is not None:
        subjects, name = numbered(model.subject.values), model.subject.name
        if not 0 < subjects.max() < n - 1:
            raise InputError(
                f"(1|{name}) needs several subjects with repeated rows, but '{name}' has "
                f"{subjects.max() + 1} levels in {n} rows. Leave that term out."
            )
        cells = _cells(model, subjects)
        varies = not all(is_constant(each, subjects) for each in model.variables)
        partitions, names = [rows, subjects, whole], [WITHIN if varies else TRIALS, BETWEEN]
        if subjects.max() < cells.max() < n - 1:
            partitions, names = [rows, cells, subjects, whole], [TRIALS, WITHIN, BETWEEN]
    columns = {term: term.columns(1 / np.bincount(cells)[cells]) for term in model.terms}
    strata: list[Stratum] = []
    for name, (units, blocks) in zip(names, pairwise(partitions), strict=True):
        first = np.unique(units, return_index=True)[1]
        if strata:
            kept = (x for x in columns if x.covariates or _stays(x, units))
            columns = {term: means_by(columns[term], strata[-1].blocks) for term in kept}
        own = tuple(x for x in columns if not (blocks.any() and _stays(x, blocks)))
        strata.append(Stratum(name, units, blocks[first], columns, own))
    return strata


def stratum_of(term: Term, strata: list[Stratum]) -> Stratum:
    """The one that tests the term. A covariate may vary in several, and goes where it does most."""

    def variation(stratum: Stratum) -> float:
        return np.bincount(stratum.units) @ (stratum.centred(stratum.columns[term]) ** 2).sum(
            axis=1
        )

    holding = (x for x in strata if all(is_constant(each, x.units) for each in term.factors))
    return max((each for each in holding if term in each.terms), key=variation)


def values_by_stratum(
    strata: list[Stratum], values: Array, rng: np.random.Generator | None = None
) -> list[Array]:
    """The values of each stratum's units. With ``rng``, noise gives all units one variance."""
    layers = [values]
    for stratum in strata[:-1]:
        noise = 0.0 if rng is None else stratum.evening_noise(layers[-1], rng)
        layers.append(stratum.block_means(layers[-1]) + noise)
    return layers
