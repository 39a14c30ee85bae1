"""Directions one after another until the rest fits the reference, and the density they give."""

from dataclasses import dataclass
from typing import Any, ClassVar, Unpack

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
from gofcore.divergence.procedure import (
    Whitened,
    chosen_search,
    divergence_setup,
    few_rows_warning,
    reference_source,
    step_null,
)
from gofcore.divergence.reference import Reference
from gofcore.divergence.search import DEFAULT_GAMMA, ProjectionIndex
from gofcore.montecarlo import Seed, resolve_seed, upper_pvalue
from gofcore.montecarlo.frames import FrameNull
from gofcore.montecarlo.options import Options, with_shared_options
from gofcore.montecarlo.stopping import StoppingRule
from gofcore.scores.projection import Projection, oriented, projection_along
from gofcore.scores.whitened import Scores
from gofcore.wording.phrases import counted, format_pvalue, some_of

_MOST_REFINEMENTS = 6


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class DivergenceStep(Projection):
    """One search of what the earlier directions left."""

    shape: Array  # how an observation changes with its score
    divergence: float  # the largest there, which the stopping rule tests
    pvalue: float
    n_null: int
    threshold: float  # what the reference's own samples exceed at the chosen level
    data_density: Array  # both smoothed, on 129 points from -8 to 8
    reference_density: Array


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
    _only_the_pvalue: ClassVar[dict[str, Any]] = {"n_components": 0}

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

    def _plane(self) -> tuple[Array, list[str]]:
        """Two projections to view the density in, m x 2, and their names."""
        data, analysis = self._data, self._density.analysis
        if data.is_table and analysis.shape == (2, 2):
            return np.eye(2), list(data.axis.names)
        if len(analysis) < 2:
            raise InputError("Contours need two dimensions. Raise k.")
        whitened = (data.matrix - self._density.centre) @ analysis.T
        wanted = np.column_stack([step.scores for step in self.steps])
        axes = np.hstack([np.linalg.lstsq(whitened, wanted)[0], np.eye(len(analysis))])[:, :2]
        if len(self.steps) == 1:
            axes[:, 1] = variants.complement([axes[:, 0]], len(analysis))[0]
        second = "Direction 2" if self.n_components > 1 else "A direction in the rest"
        return analysis.T @ axes, ["Direction 1", second]

    def summary(self) -> str:
        return self._finding() + self._order_sentence(self.settings["level"])

    def _finding(self) -> str:
        first, law = self.pvalue_text, f"the {self.reference} reference"
        found = counted(self.n_components, "direction")
        if problem := self._out_of_reach(self.settings["level"]):
            return f"Showing {found}. {problem}"
        if self.pvalue > self.settings["level"]:
            anyway = f"; showing {found} anyway" if self.n_components else ""
            return f"No evidence against {law} in any direction ({first}){anyway}."
        if self.settings["n_components"] == 0:
            return f"The data depart from {law} ({first})."
        if self.settings["n_components"] is not None:
            return f"The data depart from {law} ({first}); {found} asked for."
        return f"The data depart from {law} along {found} ({first} for the first)."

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
    scores, engine = setup.scores, setup.engine
    _check_criterion(criterion, scores.k, procedure.reference)
    stop = StoppingRule(level, n_components, scores.k, engine)

    found: list[Array] = []
    steps: list[DivergenceStep] = []
    null = first_null = np.empty(0)
    with one_blas_thread():
        fit = procedure.whiten(scores.frame)
        whole = procedure.index(fit.zt)
        everyone = fit.mixing @ scores.frame  # with the trimmed rows, as the null has them
        while len(found) < scores.k:
            rest = variants.complement(found, scores.k)
            index = procedure.index(rest @ fit.zt)
            height, a = index.maximise()
            model = FrameNull(procedure, reference_source(setup, rest @ everyone, index.reference))
            nested = procedure.reference is not None and not procedure.trim
            null = step_null(height, model, engine, level, not found, null if nested else None)
            pvalue = upper_pvalue(height, null)
            first_null = first_null if found else null
            last = stop.reached(len(found), pvalue)
            if criterion == "joint" and not last:
                a = variants.joint(index.zt, a, procedure.divergence, engine.seed)
            a = a @ rest
            if criterion == "analytic" and found and not last:
                a = variants.analytic(whole, found)
            if criterion == "synthetic" and found and not last:
                a = variants.synthetic(whole, found, engine.seed)
            v = oriented(scores, a @ fit.mixing)
            a = a * np.sign(v @ (a @ fit.mixing))
            data_density, reference_density = whole.densities(a)
            along = projection_along(scores, v)
            steps.append(
                DivergenceStep(
                    direction=along.direction,
                    scores=along.scores,
                    drivers=along.drivers,
                    shape=scores.shapes(along.scores),
                    divergence=height,
                    pvalue=pvalue,
                    n_null=len(null),
                    threshold=float(np.quantile(null, 1 - level)),
                    data_density=data_density,
                    reference_density=reference_density.copy(),
                )
            )
            if last:
                break
            found.append(a)
        density = _fit_density(scores, fit, found, whole, steps[0].threshold)

    trimmed = tuple(scores.data.labels[row] for row in np.flatnonzero(~fit.kept))
    warnings = scores.warnings + few_rows_warning(scores)
    if trimmed:
        warnings += (f"Trimmed {counted(len(trimmed), scores.data.noun)}: {some_of(trimmed)}.",)
    taken = steps[: len(found)]
    chosen = {"reference": reference, "df": df, "criterion": criterion, "trim": procedure.trim}
    return DivergenceResult(
        directions=np.array([step.direction for step in taken]).reshape(-1, len(scores.weights)),
        n_components=len(found),
        scores=np.array([step.scores for step in taken]).reshape(-1, scores.n).T,
        steps=tuple(steps),
        pvalue=steps[0].pvalue,
        reference=whole.reference.name,
        trimmed=trimmed,
        _null=first_null,
        _density=density,
        _data=scores.adjusted,
        settings=setup.settings | procedure.divergence.settings | chosen | stop.settings,
        notes=setup.notes,
        warnings=warnings,
    )
