"""``check_model``: whether a linear model's conclusions depend on its assumptions."""

from collections.abc import Iterator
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
from gofcore.models.repeated import error_of, error_parts
from gofcore.models.result import Effect, ModelCheck
from gofcore.models.spread import spread_of
from gofcore.models.strata import (
    BETWEEN,
    RESIDUALS,
    WITHIN,
    Stratum,
    is_constant,
    means_by,
    numbered,
    strata_of,
    stratum_of,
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
_MUCH_IMPUTED = 0.05  # of the values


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
    for each in term.covariates:
        x = stratum.mean_of(each)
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
        self.parts = [error_parts(each) for each in self.strata]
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

    def errors_in_order(self) -> Iterator[tuple[Stratum, Array, bool]]:
        """Each error, the coarsest first; its values; and whether an odd unit is an odd subject."""
        for j in reversed(range(len(self.strata))):
            for part in self.parts[j]:
                yield part, self.evened[j], self.strata[j].name in (BETWEEN, WITHIN)

    def errors(self) -> tuple[dict[str, Verdict], list[str], list[int]]:
        """Each stratum's verdict, the coarsest first; then the odd subjects, and the odd rows."""
        verdicts, subjects, rows = {}, list[str](), list[int]()
        for stratum, values, is_of_subjects in self.errors_in_order():
            if (setup := self._setup_of(stratum, values)) is None:
                continue
            verdicts[stratum.name] = verdict = verdict_on(setup.ordered())
            if verdict.pvalue > self.level:
                continue
            odd = stratum.rows[odd_units(stratum, values, setup.scores, self.level)]
            if is_of_subjects:
                subjects += self._subject_names(odd)
            else:
                rows += self.rows[odd].tolist()
        return verdicts, list(dict.fromkeys(subjects)), rows

    def effect(self, term: Term) -> Effect:
        place = self.strata.index(home := stratum_of(term, self.strata))
        stratum = error_of(term, home, self.parts[place])
        values, axis = self.layers[place], self.sample.axis
        basis, spread = term_basis(stratum, term), None
        if basis.shape[1] <= MOST_DF:
            spread = spread_of(term, self.strata[: place + 1], self.evened[: place + 1])
        effect = Effect(
            name=term.name,
            stratum=home.name,
            is_interaction=len(term.variables) > 1,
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
        setup, subject = self.setup, self.model.subject
        notes, warnings = list(setup.notes), list(setup.scores.warnings)
        if subject is None and setup.choice.allows_for:
            warnings.append(setup.choice.not_honoured(self.sample.noun, "the tests of the effects"))
        if subject is not None:
            within = [x.name for x in self.model.variables if not is_constant(x, self.subjects)]
            count = int(self.subjects.max()) + 1
            notes = [Check.REPEATED(count=count, names=within)] if within else []
            if any(np.ptp(np.bincount(each.blocks)) and each.df for each in self.strata):
                notes.append(Check.UNEVEN())
            warnings = list(setup.scores.data_warnings)
            if self.options.get("dependence", "auto") not in ("auto", "none"):
                test = "a model with subjects"
                warnings.append(Caution.NULL_UNAVAILABLE(name=setup.choice.name, test=test))
        if (share := self.sample.filled.mean()) >= _MUCH_IMPUTED and self.model.terms:
            warnings.append(Caution.EFFECTS_DILUTED(share=share))
        return {"notes": tuple(notes), "warnings": tuple(warnings)}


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
        "arm*task + age". As in ``adjust``, a:b brings its main effects too, like a*b. One term
        "(1|subject)" may say which rows belong together.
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
        untested_strata=tuple(
            x.name for x, *_ in checker.errors_in_order() if x.name not in verdicts
        ),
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
