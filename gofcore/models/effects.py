"""The two tests of a term: with Gaussian errors of one covariance, and without.

Each takes the largest statistic over all columns, so its p-value allows for looking at them all.
A term is tested after all the others that do not contain it (type II).
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import betainc

from gofcore.base.arrays import Array
from gofcore.models.repeated import Part
from gofcore.models.strata import Stratum, centred_within, span, sums_by
from gofcore.models.terms import Term
from gofcore.montecarlo.engine import MonteCarlo, NullModel

MOST_DF = 50  # of a term; one with more is a blocking factor, and its test would take minutes
_BATCH_VALUES, _LARGEST_BATCH = 2**20, 250
_TIE = 1e-9  # arrangements that mirror the data give its statistic, but for rounding


@dataclass(frozen=True, eq=False)
class Hypothesis(NullModel):
    """A term's columns, the rest of its stratum's model, and the values less that rest."""

    depends_on_data = True

    term: Array  # n x q, orthonormal
    others: Array  # orthonormal too, and at right angles to it
    values: Array  # n x m, each column of length 1
    blocks: Array | None  # None if the rows are contrasts

    @property
    def batch(self) -> int:
        size = (self.term.shape[1] + self.others.shape[1]) * max(self.values.shape)
        return int(np.clip(_BATCH_VALUES // size, 1, _LARGEST_BATCH))


@dataclass(frozen=True, eq=False)
class Rotations(Hypothesis):
    """Langsrud's (2005) rotation test. Its statistic, a share of the variance, rises with F."""

    def observed(self) -> Array:
        return ((self.term.T @ self.values) ** 2).sum(axis=0)

    def draw(self, rng: np.random.Generator) -> Array:
        n, q = self.term.shape
        random = rng.standard_normal((n, self.batch * q))
        random = random if self.blocks is None else centred_within(random, self.blocks)
        random -= self.others @ (self.others.T @ random)
        stacked = random.T.reshape(self.batch, q, n)
        along = (random.T @ self.values).reshape(self.batch, q, -1)
        turned = np.linalg.solve(np.linalg.cholesky(stacked @ stacked.swapaxes(1, 2)), along)
        return (turned**2).sum(axis=1).max(axis=1)


@dataclass(frozen=True, eq=False)
class SignChanges(Hypothesis):
    """The wild bootstrap, which reverses the signs of whole subjects' residuals.

    Its statistic is the term's sum of squares over the trace of a sandwich estimate of its
    covariance: for one degree of freedom, Wald's statistic with HC2 errors. The sandwich is
    expanded into products with the values, so that no replicate needs residuals of its own.
    """

    subjects: Array

    @cached_property
    def _sandwich(self) -> tuple[Array, Array, Array]:
        """The model's columns, their weighted counterparts, and each subject's weight."""
        model, term = np.hstack([self.term, self.others]), self.term
        own = (sums_by(column[:, None] * model, self.subjects) for column in term.T)
        pulled = sum(x[:, None] * each[self.subjects] for x, each in zip(term.T, own, strict=True))
        sizes = np.bincount(self.subjects, (term**2).sum(axis=1))
        leverages = np.bincount(self.subjects, (pulled * model).sum(axis=1)) / (sizes + 1e-300)
        weights = 1 / np.maximum(1 - leverages, 1e-6)
        return model, weights[self.subjects, None] * pulled, weights

    @cached_property
    def _squares(self) -> Array:
        """The sandwich before any fit. Signs do not change it."""
        sums = (sums_by(column[:, None] * self.values, self.subjects) for column in self.term.T)
        return np.sum([self._sandwich[2] @ each**2 for each in sums], axis=0)

    def _statistics(self, model: Array, weighted: Array, squares: Array) -> Array:
        """For a batch of the two matrices, (count, n, p), rearranged in place of the values."""
        count, n, p = model.shape
        fit, pull = (
            (each.swapaxes(1, 2).reshape(-1, n) @ self.values).reshape(count, p, -1)
            for each in (model, weighted)
        )
        overlap = self._sandwich[1].T @ self._sandwich[0]
        variance = squares + (fit * (overlap @ fit - 2 * pull)).sum(axis=1)
        return (fit[:, : self.term.shape[1]] ** 2).sum(axis=1) / np.maximum(variance, 1e-12)

    def observed(self) -> Array:
        model, weighted, _ = self._sandwich
        return self._statistics(model[None], weighted[None], self._squares)[0]

    def draw(self, rng: np.random.Generator) -> Array:
        model, weighted, weights = self._sandwich
        signs = rng.choice([-1.0, 1.0], (self.batch, len(weights)))[:, self.subjects, None]
        return self._statistics(signs * model, signs * weighted, self._squares).max(axis=1)


@dataclass(frozen=True, eq=False)
class Permutations(SignChanges):
    """Freedman and Lane's (1983) permutations of residuals, where each subject has one row."""

    def draw(self, rng: np.random.Generator) -> Array:
        model, weighted, weights = self._sandwich
        orders = rng.permuted(np.tile(np.arange(len(model)), (self.batch, 1)), axis=1)
        squares = (weights[self.subjects] * (self.term**2).sum(axis=1))[orders] @ self.values**2
        return self._statistics(model[orders], weighted[orders], squares).max(axis=1)


class Tested(NamedTuple):
    """Each column's p-values, adjusted for all columns."""

    gaussian: Array
    robust: Array
    least_robust: float  # the smallest that so few subjects allow


def _pvalues(observed: Array, null: Array) -> Array:
    reaching = len(null) - np.searchsorted(np.sort(null), observed * (1 - _TIE))
    return (1 + reaching) / (1 + len(null))


def term_basis(stratum: Stratum, term: Term) -> Array:
    before = stratum.matrix([each for each in stratum.terms if not each.contains(term)])
    return span(stratum.columns[term], stratum.centred, span(before, stratum.centred))


def tested(
    stratum: Stratum, basis: Array, values: Array, subjects: Array, engine: MonteCarlo
) -> Tested:
    """Both tests of the term with this basis. ``subjects`` has an entry for each unit.

    Permutations are exact for errors of any one law, and sign changes suit errors that differ
    but are symmetric. Where both apply, the larger p-value counts.
    """
    kept = stratum.residuals(values) + basis @ (basis.T @ stratum.centred(values))
    sizes = np.linalg.norm(kept, axis=0)
    varying = sizes > 1e-10 * np.abs(values).max(axis=0) * np.sqrt(len(values))
    kept = kept / np.where(varying, sizes, np.inf)
    others, one_block = span(stratum.basis, stratum.centred, basis), not stratum.blocks.any()
    if one_block:  # its mean changes with the signs, unlike that of a block within a subject
        others = np.column_stack([others, np.full(len(kept), len(kept) ** -0.5)])
    problem: tuple[Array, Array, Array, Array | None] = basis, others, kept, stratum.blocks
    if isinstance(stratum, Part):
        weights, subjects = stratum.weights, subjects[stratum.contrasts(kept, subjects)[1]]
        problem = weights @ basis, weights @ others, weights @ kept, None
    rotations, robust = Rotations(*problem), [SignChanges(*problem, subjects)]
    if one_block:
        robust.append(Permutations(*problem, subjects))
    nulls = [engine.run(each) for each in robust]
    pvalues = [_pvalues(x.observed(), null) for x, null in zip(robust, nulls, strict=True)]
    least = max(np.mean(null >= null.max() * (1 - _TIE)) for null in nulls)
    if varying.sum() == 1:  # then Fisher's law holds, and nothing need be simulated
        unexplained = np.maximum(0, 1 - rotations.observed())
        gaussian = betainc(stratum.df / 2, basis.shape[1] / 2, unexplained)
    else:
        gaussian = _pvalues(rotations.observed(), engine.run(rotations))
    return Tested(gaussian, np.max(pvalues, axis=0), float(least))
