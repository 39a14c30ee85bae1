"""Whether a stratum's errors are Gaussian, and which of its units are odd."""

import numpy as np
from scipy.special import betainc

from gofcore.base.arrays import Array
from gofcore.data.sample import Sample
from gofcore.models.strata import Stratum, means_by, numbered
from gofcore.montecarlo.options import Options
from gofcore.montecarlo.setup import Setup, set_up
from gofcore.scores.design import Design
from gofcore.scores.space import SPARE_ROWS
from gofcore.scores.whitened import Scores

MOST_ODD = 10


def _places(stratum: Stratum, values: Array, rng: np.random.Generator) -> Array:
    """An order within blocks that owes nothing to names or to the order of the rows.

    Conditions go by their means, so that all pairs are subtracted the same way round.
    """
    factors = {x.name: x.values[stratum.rows] for term in stratum.terms for x in term.factors}
    blocks = stratum.blocks
    within = [x for x in factors.values() if numbered(blocks, x).max() > blocks.max()]
    if not within:
        return rng.permutation(len(values))
    conditions = numbered(*within)
    return means_by(values, conditions)[conditions, np.argmax(np.ptp(values, axis=0) > 0)]


def stratum_setup(
    stratum: Stratum,
    units: Sample,
    options: Options,
    rng: np.random.Generator,
) -> Setup | None:
    """The setup for a verdict on the stratum, whose units are this sample. None if too few."""
    basis, sample = stratum.basis, units
    if stratum.blocks.any():
        places = _places(stratum, units.matrix, rng)
        contrasts, own = stratum.contrasts(units.matrix, places)
        sample, basis = units.take(own).with_values(contrasts), stratum.contrasts(basis, places)[0]
    names = tuple(term.name for term in stratum.terms)
    design = Design(basis, names, ", ".join(names)) if basis.size else None
    size = len(sample) - (0 if design is None else design.basis.shape[1])
    left = np.abs(stratum.residuals(units.matrix)).max(axis=0)
    if size <= SPARE_ROWS or (left <= 1e-10 * np.abs(units.matrix).max(axis=0)).all():
        return None
    k = options.get("k")
    chosen: Options = {"adjust": design, "dependence": "none", "k": k and min(k, max(1, size // 4))}
    return set_up(sample, options | chosen)


def odd_units(stratum: Stratum, values: Array, scores: Scores, level: float) -> list[int]:
    """The units that fail Wilks's (1963) test for an outlier, the farthest first.

    The farthest is set aside again and again, and the last to fail decides how many are odd, as
    in Rosner's (1983) procedure. So a few outliers cannot mask each other.
    """
    residuals = stratum.residuals(values) @ (scores.filters * scores.weights).T
    freedom, k, n = stratum.freedom, scores.k, len(values)
    aside, removed, count = list[int](), np.empty((n, 0)), 0
    for df in range(stratum.df, k, -1)[: min(MOST_ODD, max(1, (stratum.df - k) // 4))]:
        axes, sizes, _ = np.linalg.svd(residuals, full_matrices=False)
        shares = (axes**2).sum(axis=1) / np.where(freedom > 1e-6, freedom, np.inf)
        if sizes[-1] <= 1e-8 * sizes[0]:
            break
        aside.append(unit := int(np.round(shares, 9).argmax()))
        if n * betainc((df - k) / 2, k / 2, max(0, 1 - shares[unit])) <= level:
            count = len(aside)
        own = stratum.residuals(np.eye(n, 1, -unit))[:, 0] - removed @ removed[unit]
        own /= np.linalg.norm(own)
        residuals, freedom = residuals - np.outer(own, own @ residuals), freedom - own**2
        removed = np.column_stack([removed, own])
    return aside[:count]
