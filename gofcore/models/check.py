"""``check_model``: whether a linear model's conclusions depend on its assumptions."""

from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError, check_level
from gofcore.base.jit import one_blas_thread
from gofcore.base.results import level_out_of_reach
from gofcore.data.sample import Sample
from gofcore.data.selection import row_names
from gofcore.models.effects import MOST_DF, term_basis, tested
from gofcore.models.errors import odd_units, stratum_setup
from gofcore.models.places import where_flagged
from gofcore.models.result import Effect, ModelCheck
from gofcore.models.spread import spread_of
from gofcore.models.strata import (
    BETWEEN,
    RESIDUALS,
    WITHIN,
    Stratum,
    means_by,
    numbered,
    strata_of,
    values_by_stratum,
)
from gofcore.models.terms import Model, Term
from gofcore.montecarlo.options import Options, with_shared_options
from gofcore.montecarlo.setup import Setup, set_up
from gofcore.pursuit.verdict import Verdict, verdict_on
from gofcore.scores.design import Design, design_of
from gofcore.scores.space import space_of
from gofcore.wording.cautions import Caution
from gofcore.wording.models import Check

_MOST_MEANS = 12


def _design(data: Sample, model: Model) -> Design | None:
    """The fixed terms, in which a row without a subject is unknown too."""
    design = design_of(data, model.fixed)
    if model.subject is None or not np.isnan(model.subject.values).any():
        return design
    unknown, name = 0 * model.subject.values[:, None], model.subject.name
    if design is None:
        return Design(unknown, (name,), name)
    return replace(design, matrix=design.matrix + unknown, terms=(*design.terms, name))


def _level_means(term: Term, stratum: Stratum, values: Array) -> dict[str, Array]:
    """The mean of each of the commonest levels. A covariate is split at its median."""
    names = term.level_names(stratum.rows)
    for each in (x for x in term.variables if not x.levels):
        x = each.values[stratum.rows]
        high = x > np.median(x) if x.max() > np.median(x) else x == x.max()
        halves = np.where(high, f"high {each.name}", f"low {each.name}").astype(object)
        names = np.where(names == "", halves, names + ", " + halves)
    levels, codes, sizes = np.unique(names, return_inverse=True, return_counts=True)
    means, common = means_by(values, codes), np.argsort(-sizes, kind="stable")[:_MOST_MEANS]
    return {levels[j]: means[j] for j in np.sort(common)}


class _Checker:
    def __init__(self, data: Sample, model: Model, level: float, options: Options) -> None:
        self.level, self.options = level, options
        self.setup = setup = set_up(data, options | {"adjust": _design(data, model)}, level)
        if problem := level_out_of_reach(setup.engine.n_null, level):
            raise InputError(problem)
        # Sorted by their values, so that the order of the rows changes no draw.
        order = np.lexsort(setup.scores.data.matrix.T[::-1])
        self.sample, self.rows = setup.scores.data.take(order), setup.scores.rows[order]
        self.model = model.take(self.rows)
        self.strata = strata_of(self.model, len(order))
        self.rng = np.random.default_rng([setup.engine.seed, len(order)])
        self.evened = values_by_stratum(self.strata, self.sample.matrix, self.rng)
        # Gaps that were drawn with a term in the model would lend it support.
        plain = space_of(data.take(setup.scores.rows), replace(setup.options, adjust=None))
        self.layers = values_by_stratum(self.strata, plain.smoothed(plain.data.matrix)[order])
        subject, rows = self.model.subject, np.arange(len(order))
        self.subjects = rows if subject is None else numbered(subject.values)

    def _subject_names(self, rows: Array) -> list[str]:
        subject = self.model.subject
        return [subject.levels[int(x)] for x in subject.values[rows]] if subject else []

    def _setup_of(self, stratum: Stratum, values: Array) -> Setup | None:
        if stratum.name == RESIDUALS:
            return self.setup
        is_rows = len(values) == len(self.sample)
        labels = self.sample.labels if is_rows else tuple(self._subject_names(stratum.rows))
        units = Sample(values, self.sample.axis, tuple(labels), np.zeros(len(values)), {})
        return stratum_setup(stratum, units, self.options, self.rng)

    def errors(self) -> tuple[dict[str, Verdict], list[str], list[int]]:
        """Each stratum's verdict, the coarsest first; then the odd subjects, and the odd rows."""
        verdicts, subjects, rows = {}, list[str](), list[int]()
        for stratum, values in reversed([*zip(self.strata, self.evened, strict=True)]):
            if (setup := self._setup_of(stratum, values)) is None:
                continue
            verdicts[stratum.name] = verdict = verdict_on(setup.ordered())
            if verdict.pvalue > self.level:
                continue
            odd = stratum.rows[odd_units(stratum, values, setup.scores, self.level)]
            if stratum.name in (BETWEEN, WITHIN):
                subjects += self._subject_names(odd)
            else:
                rows += self.rows[odd].tolist()
        return verdicts, list(dict.fromkeys(subjects)), rows

    def effect(self, term: Term) -> Effect:
        place = next(j for j, each in enumerate(self.strata) if term in each.terms)
        stratum, values, axis = self.strata[place], self.layers[place], self.sample.axis
        basis, spread = term_basis(stratum, term), None
        if basis.shape[1] <= MOST_DF:
            spread = spread_of(term, self.strata[: place + 1], self.evened[: place + 1])
        effect = Effect(
            name=term.name,
            stratum=stratum.name,
            df=(basis.shape[1], stratum.df),
            spread_ratio=float(spread.ratio) if spread else None,
            _spread=spread,
            _means=_level_means(term, stratum, values),
        )
        if not (stratum.df and 0 < basis.shape[1] <= MOST_DF):
            return effect
        found = tested(stratum, basis, values, self.subjects[stratum.rows], self.setup.engine)
        return replace(
            effect,
            gaussian_pvalue=float(found.gaussian.min()),
            robust_pvalue=float(found.robust.min()),
            gaussian_pvalues=found.gaussian,
            robust_pvalues=found.robust,
            gaussian_where=where_flagged(axis, found.gaussian <= self.level),
            robust_where=where_flagged(axis, found.robust <= self.level),
            too_few=found.least_robust > self.level,
        )

    def remarks(self) -> dict[str, Any]:
        setup, noun = self.setup, self.sample.noun
        if self.model.subject is None:
            ignored = setup.choice.not_honoured(noun, "the tests of the effects")
            warnings = setup.scores.warnings + ((ignored,) if setup.choice.allows_for else ())
            return {"notes": setup.notes, "warnings": warnings}
        warnings = setup.scores.data_warnings
        if self.options.get("dependence", "auto") not in ("auto", "none"):
            test = "a model with subjects"
            warnings += (Caution.NULL_UNAVAILABLE(name=setup.choice.name, test=test),)
        uneven = any(np.ptp(np.bincount(each.blocks)) and each.df for each in self.strata)
        return {"notes": (Check.UNEVEN(),) if uneven else (), "warnings": warnings}


@with_shared_options("adjust", stops_early=True)
def check_model(
    data: Sample, formula: str, *, level: float = 0.05, **options: Unpack[Options]
) -> ModelCheck:
    """Check whether the conclusions of an ANOVA or a regression depend on its assumptions.

    It tests whether the errors are Gaussian, and whether their spread is equal. Then it tests
    each term twice, over all points or columns together: assuming Gaussian errors of one
    covariance, and assuming neither. For post-hoc tests use spm1d or pingouin; for general mixed
    models, lme4 or statsmodels.

    Parameters
    ----------
    {data}
    formula : str
        The model, in the names of the data's groups and covariates, or of a DataFrame's columns:
        "arm*task + age". One term "(1|subject)" may say which rows belong together.
    level : float, optional
        The level of every test.
    {options}

    Returns
    -------
    ModelCheck
        ``headline`` is the decision. ``pvalue``, ``spread`` and ``effects`` answer the three
        questions, and ``methods_sentence`` describes it all for a paper.

    References
    ----------
    Langsrud, Ø. (2005). Rotation tests. Statistics and Computing 15.

    Freedman, D. and Lane, D. (1983). A nonstochastic interpretation of reported significance
    levels. Journal of Business and Economic Statistics 1.

    Brown, M. B. and Forsythe, A. B. (1974). Robust tests for the equality of variances. Journal
    of the American Statistical Association 69.

    Examples
    --------
    >>> import gofcore as gc
    >>> check = gc.check_model(gc.load_example("penguins"), "species + sex")
    >>> check.headline
    'The effects of species and sex hold either way.'
    >>> check.effects["sex"].robust_pvalue
    0.001
    """
    model, level = Model.of(data, formula), check_level(level)
    with one_blas_thread():
        checker = _Checker(data, model, level, options)
        effects = {term.name: checker.effect(term) for term in checker.model.terms}
        verdicts, odd_subjects, odd_rows = checker.errors()
    # The strata are independent, so Šidák's adjustment is exact.
    smallest = min((each.pvalue for each in verdicts.values()), default=None)
    pvalue = smallest if len(verdicts) < 2 else 1 - (1 - (smallest or 0)) ** len(verdicts)
    settings = checker.setup.settings | {"formula": formula, "level": level, "subject": None}
    if model.subject is not None:
        count = int(checker.subjects.max()) + 1
        settings |= {"subject": model.subject.name, "n_subjects": count, "dependence": "none"}
    names = row_names(data)
    return ModelCheck(
        pvalue=pvalue,
        strata=verdicts,
        untested_strata=tuple(x.name for x in checker.strata[::-1] if x.name not in verdicts),
        odd_subjects=tuple(odd_subjects),
        odd_rows=np.array(odd_rows, int),
        spread={name: each.spread_pvalue for name, each in effects.items()},
        effects=effects,
        settings=settings,
        _odd_labels=tuple(names[row] for row in odd_rows),
        _variables=tuple(map(str, checker.model.variables)),
        _data=checker.sample,
        **checker.remarks(),
    )
