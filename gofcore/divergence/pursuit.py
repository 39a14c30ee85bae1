"""Directions one after another until the rest fits the reference, and the density they give."""

from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np

from gofcore.base.arrays import Array, as_floats
from gofcore.base.display import data_frame
from gofcore.base.errors import InputError, check_choice, check_count
from gofcore.base.jit import one_blas_thread
from gofcore.base.results import PvalueResult
from gofcore.data.convert import in_column_order
from gofcore.data.sample import Sample
from gofcore.divergence import variants
from gofcore.divergence.density import Density, MarginalMap, fit_marginal_map
from gofcore.divergence.procedure import Whitened, chosen_search, divergence_setup, few_rows_warning
from gofcore.divergence.reference import Reference
from gofcore.divergence.search import DEFAULT_GAMMA, ProjectionIndex
from gofcore.divergence.steps import DivergenceStep, Searched, StepSearch
from gofcore.montecarlo import Seed, resolve_seed
from gofcore.montecarlo.deflation import StoppingRule, deflate
from gofcore.montecarlo.options import Options, with_shared_options
from gofcore.scores.whitened import Scores
from gofcore.wording.cautions import Caution
from gofcore.wording.findings import Finding
from gofcore.wording.phrases import format_pvalue, sentences

_MOST_REFINEMENTS = 6


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class DivergenceResult(PvalueResult):
    """What `divergence_pursuit` returns. ``logpdf`` and ``sample`` give its fitted density.

    Attributes
    ----------
    pvalue : float
        That of the first step: do the data fit the reference at all?
    directions, scores : ndarray
        r x m unit curves or weights, and n x r scores, for the r ``n_components``.
    steps : tuple
        One for each direction, then the search that ended the pursuit, if any.
    reference : str
        The law compared with.
    trimmed : tuple of str
        The labels of the rows that trimming left out.
    """

    json_type = "DivergenceResult"

    directions: Array
    n_components: int
    scores: Array
    steps: tuple[DivergenceStep, ...]
    reference: str
    trimmed: tuple[str, ...]
    _null: Array
    _density: Density
    _data: Sample

    @property
    def statistic(self) -> float:
        """The largest divergence in the whole space."""
        return self.steps[0].divergence

    @property
    def null_distribution(self) -> Array:
        return self._null

    def logpdf(self, x: Any) -> Array:
        """The fitted log density at each row of x, which has the data's columns.

        When k is below the number of columns, as for curves, it is the density of the row's
        k standardised scores.
        """
        points = np.atleast_2d(as_floats(in_column_order(x, self._data), "x"))
        m = len(self._density.centre)
        points = points.reshape(-1, 1) if m == 1 and len(points) == 1 else points
        if points.shape[1:] != (m,) or not np.isfinite(points).all():
            raise InputError(f"x must be rows of {m} finite numbers; its shape is {points.shape}.")
        return self._density.logpdf(points)

    def sample(self, n: int, rng: Seed = None) -> Array:
        """n rows drawn from the fitted density."""
        return self._density.sample(check_count("n", n), np.random.default_rng(resolve_seed(rng)))

    def summary(self) -> str:
        level = self.settings["level"]
        asked = self.settings["n_components"]
        count = self.n_components
        if problem := self._out_of_reach(level):
            return sentences(Finding.SHOWING(count=count), problem)
        if self.pvalue > level:
            said = Finding.FITS_BUT_SHOWING if count else Finding.FITS
        elif asked is None:
            said = Finding.DEPARTS_ALONG
        else:
            said = Finding.DEPARTS_AS_ASKED if asked else Finding.DEPARTS
        finding = said(law=self.reference, pvalue=self.pvalue_text, count=count)
        return sentences(finding, self._order_sentence(level))

    def to_frame(self) -> Any:
        """A DataFrame of the scores, with a row for each observation."""
        columns = {f"direction {j}": y for j, y in enumerate(self.scores.T, 1)}
        return data_frame(columns, self._data.labels)

    def _details(self) -> list[str]:
        return super()._details() + [
            f"step {number}: divergence {step.divergence:.4f}, "
            + format_pvalue(step.pvalue, 1 / (step.n_null + 1))
            for number, step in enumerate(self.steps, 1)
        ]


def _check_criterion(criterion: str, k: int, law: Reference | None) -> None:
    if check_choice("criterion", criterion, variants.CRITERIA) != "joint":
        return
    if k > variants.MOST_JOINT_DIMENSIONS or law != Reference():
        raise InputError(
            f"The joint criterion needs the Gaussian reference and at most "
            f"{variants.MOST_JOINT_DIMENSIONS} dimensions (here k = {k}). "
            "Lower k, or use the default criterion."
        )


def _fit_density(
    scores: Scores, fit: Whitened, found: list[Array], index: ProjectionIndex, bar: float
) -> Density:
    """Map each direction to the reference, then further ones while they exceed ``bar``."""
    zt, law, warps = fit.zt, index.reference, list[MarginalMap]()
    for number in range(len(found) + _MOST_REFINEMENTS if found else 0):
        if number < len(found):
            a = found[number]
        else:
            height, a = ProjectionIndex(zt, index.divergence, law).maximise()
            if height < bar:
                break
        warps.append(fit_marginal_map(zt, a, law))
        zt = warps[-1].forward(zt)[0]
    rows = scores.adjusted.matrix[fit.kept]
    centre = rows.mean(axis=0)
    analysis = fit.mixing @ (scores.filters * scores.weights)
    return Density(centre, analysis, fit.zt @ (rows - centre) / len(rows), law, tuple(warps))


@with_shared_options(stops_early=True)
def divergence_pursuit(
    data: Sample,
    *,
    divergence: str = "hellinger",
    gamma: float = DEFAULT_GAMMA,
    reference: str = "gaussian",
    df: float | None = None,
    criterion: str = "marginal",
    trim: bool = False,
    n_components: int | None = None,
    level: float = 0.05,
    **options: Unpack[Options],
) -> DivergenceResult:
    """Find the directions along which the data differ most from a Gaussian or Student t law.

    The null hypothesis of each step is that what the earlier directions left follows the
    reference. A table keeps all its columns unless k is given.

    Parameters
    ----------
    {data}
    divergence : {"hellinger", "kl", "chi2", "power", "l1"}, optional
        How the distance between two densities is measured.
    gamma : float, optional
        The exponent of the power divergence.
    reference : {"gaussian", "t"}, optional
        The law to compare with.
    df : float, optional
        The Student t law's degrees of freedom. By default they are fitted.
    trim : bool, optional
        Leave out far outliers first, in the data and in the null.
    criterion : {"marginal", "joint", "analytic", "synthetic"}, optional
        How each direction is chosen. All share one stopping rule.
    n_components : int, optional
        How many directions to take. By default, until the rest shows no evidence at ``level``.
    level : float, optional
        The level of each step's test.
    {options}

    Returns
    -------
    DivergenceResult
        With ``directions``, ``scores``, ``steps``, and the fitted ``logpdf`` and ``sample``.

    References
    ----------
    Touboul, J. (2010). Projection pursuit through φ-divergence minimisation.

    Examples
    --------
    >>> import gofcore as gc
    >>> gc.divergence_pursuit(gc.simulate_table("4.1", n=500, rng=0)).directions.shape
    (1, 3)
    """
    procedure = chosen_search(divergence, gamma, reference, df, trim)
    setup = divergence_setup(data, options, procedure.divergence, procedure.reference, level)
    scores = setup.scores
    _check_criterion(criterion, scores.k, procedure.reference)
    stop = StoppingRule.checked(level, n_components, setup)
    with one_blas_thread():
        search = StepSearch(setup, procedure, criterion, stop)
        tried = list(deflate(list[Searched](), search.find, lambda done, step: [*done, step], stop))
        steps, first = tuple(each.step for each, _ in tried), tried[0][0]
        found = [each.a for each, is_component in tried if is_component]
        density = _fit_density(scores, search.fit, found, search.whole, steps[0].threshold)
    trimmed = tuple(scores.data.labels[row] for row in np.flatnonzero(~search.fit.kept))
    warnings = [*few_rows_warning(scores), *search.warnings]
    if trimmed:
        warnings.append(Caution.TRIMMED(count=len(trimmed), noun=data.noun, labels=trimmed))
    taken = steps[: len(found)]
    chosen = {"reference": reference, "df": df, "criterion": criterion, "trim": procedure.trim}
    return DivergenceResult(
        directions=np.array([step.direction for step in taken]).reshape(-1, len(scores.weights)),
        n_components=len(found),
        scores=np.array([step.scores for step in taken]).reshape(-1, scores.n).T,
        steps=steps,
        pvalue=first.pvalue,
        reference=search.whole.reference.name,
        trimmed=trimmed,
        _null=first.null,
        _density=density,
        _data=scores.adjusted,
        **setup.described(
            *warnings, **procedure.divergence.settings | chosen | stop.settings(setup)
        ),
    )
