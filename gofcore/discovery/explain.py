"""``explain``: how much, where and why the data are not Gaussian."""

from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, Unpack

from gofcore.base.errors import InputError, check_flag, check_level
from gofcore.base.jit import one_blas_thread
from gofcore.data.containers import Data
from gofcore.discovery.band import pointwise_band
from gofcore.discovery.causes import Cause, Explanation
from gofcore.discovery.departure import DepartureScale, Divergences, outside_share
from gofcore.discovery.elliptical import AfterEqualising
from gofcore.discovery.known_columns import rank_columns
from gofcore.discovery.remedies import KINDS, untried_columns
from gofcore.discovery.remedy_search import RemedySearch, Trial, feasible_k, has_effect
from gofcore.montecarlo import combine
from gofcore.montecarlo.dependence import shows_dependence
from gofcore.montecarlo.early_stopping import combination_decided
from gofcore.montecarlo.options import Options, with_shared_options
from gofcore.montecarlo.setup import Setup, score_options, set_up
from gofcore.pursuit.verdict import VerdictStatistics, verdict_on
from gofcore.scores.design import design_columns, is_by_name, variable_from
from gofcore.scores.space import whitened_scores
from gofcore.scores.whitened import Scores

_SCALE_REPLICATES = 49
_COLUMNS_TRIED = 4


def _with_named_design(data: Data, adjust: Any) -> tuple[Data, tuple[str, ...]]:
    """The data with a design's values among its columns, and the names of the design's terms.

    A remedy that drops rows then drops them from the design too.
    """
    if adjust is None or is_by_name(data, adjust):
        return data, (adjust,) if isinstance(adjust, str) else tuple(adjust or ())
    columns, terms = dict(data.covariates), []
    for _, parts in design_columns(data, adjust):
        columns |= {part.name: part.column for part in parts}
        kinds = ("factor" if variable_from(*part).levels else "number" for part in parts)
        terms.append("*".join(f"{kind}({x.name})" for kind, x in zip(kinds, parts, strict=True)))
    return replace(data, covariates=columns)._with_history(data._history), tuple(terms)


def _behind_dependence(
    before: Scores, data: Data, adjust: tuple[str, ...], options: Options
) -> Iterator[str]:
    """The terms, a trend or a known column, after which the rows no longer look dependent."""
    for term in ["trend", *[name for name, _ in rank_columns(data, before)[0][:_COLUMNS_TRIED]]]:
        with suppress(InputError):
            scores = whitened_scores(data, score_options(options | {"adjust": [*adjust, term]}))
            few = scores.design is not None and scores.design.basis.shape[1] <= scores.n / 10
            if (
                few
                and has_effect(before, scores)
                and not shows_dependence(scores.ordered().frame, scores.design)
            ):
                yield term


def _cause(trial: Trial) -> Cause:
    *earlier, remedy = trial.remedies
    scores = trial.now.scores
    data = scores.adjusted
    if trial.factors is not None:
        data = replace(data, values=data.values + scores.centred * (trial.factors[:, None] - 1))
    return Cause(
        kind=remedy.kind,
        name=remedy.cause,
        remedy=remedy.action,
        advice=" ".join(KINDS[kind].advice for kind in dict.fromkeys(trial.kinds)),
        after=tuple(each.action for each in earlier),
        departure=trial.now.measured.departure,
        removed=trial.removed,
        steps=tuple(step for each in trial.remedies for step in each.steps),
        adjust=tuple(term for each in trial.remedies for term in each.adjust),
        _data=data,
        _scores=trial.now.measured.projections[0],
    )


def _pvalue_after(trial: Trial, options: Options, level: float) -> tuple[float, int]:
    """The verdict's p-value on the remedied data, and its number of replicates."""
    data, adjust = trial.now.data, trial.now.adjust
    k = feasible_k(options.get("k"), data, adjust)
    setup = set_up(data, options | {"adjust": adjust, "k": k}, level).ordered()
    if trial.factors is None:
        verdict = verdict_on(setup, level)
        return verdict.pvalue, verdict.n_null
    statistic = AfterEqualising(VerdictStatistics(setup.source().lags))
    observed = statistic.observe(setup.scores.frame)
    null = setup.null(statistic, until=combination_decided(observed, level))
    return combine(observed, null).pvalue, len(null)


def _departure_scale(setup: Setup) -> DepartureScale:
    short = setup.first(_SCALE_REPLICATES)
    return DepartureScale(setup.scores.k, short.null(Divergences(setup.scores.design_basis)))


def _without_false_dependence(
    setup: Setup, data: Data, adjust: tuple[str, ...], options: Options
) -> tuple[Setup, list[str]]:
    if setup.choice.allows_for and setup.choice.automatic:
        for term in _behind_dependence(setup.scores, data, adjust, options):
            return setup.independent(), [
                f"The {data.noun}s look serially dependent only because of {term}, so here they "
                "are taken as independent."
            ]
    return setup, []


def explanations(
    data: Data, level: float = 0.05, registration: bool = True, **options: Unpack[Options]
) -> Iterator[Explanation]:
    """The explanation by the quick remedies; then with registration, if that could be better."""
    level, registration = check_level(level), check_flag("registration", registration)
    setup = set_up(data, options, level).ordered()
    data, adjust = _with_named_design(data, options.get("adjust"))
    with one_blas_thread():
        setup, notes = _without_false_dependence(setup, data, adjust, options)
        verdict = verdict_on(setup)
        if (rejected := verdict.pvalue <= level) and verdict.strongest.kind == "shocks":
            notes += [f"The strongest evidence is in the changes from one {data.noun} to the next."]
        chosen = score_options(options | {"adjust": adjust})
        trials = RemedySearch(setup, data, chosen, _departure_scale(setup), level)
        untried = untried_columns(trials.start.now) if rejected else []
        band, outside = pointwise_band(setup, level), outside_share(setup.scores)

        def explanation(tried: list[Trial]) -> Explanation:
            needed = tried[0].path if tried else []
            alone = [each for each in tried if len(each.remedies) == 1 and each not in needed]
            after, n_null = _pvalue_after(needed[-1], options, level) if needed else (None, 0)
            return Explanation(
                pvalue=verdict.pvalue,
                departure=trials.start.now.measured.departure,
                outside_share=outside,
                band=band,
                causes=tuple(map(_cause, [*needed, *alone])),
                n_needed=len(needed),
                pvalue_after=after,
                _n_null_after=n_null,
                _data=setup.scores.adjusted,
                _scores=trials.start.now.measured.projections[0],
                settings=setup.settings | {"level": level},
                notes=(*setup.notes, *notes, *trials.skipped, *untried),
                warnings=setup.scores.warnings,
            )

        yield explanation(trials.run(registration=False) if rejected else [])
        if rejected and registration and trials.registration_could_win():
            yield explanation(trials.run(registration=True))


@with_shared_options(stops_early=True)
def explain(
    data: Data, *, level: float = 0.05, registration: bool = True, **options: Unpack[Options]
) -> Explanation:
    """Say how much, where and why the data are not Gaussian, and what to do about it.

    If `gaussianity_test` finds evidence, each remedy that applies is tried: known groups, a
    covariate, a trend, a transform, dropping outliers, registration, unknown clusters, and
    equalising sizes. They are ranked by how much of the departure they remove, the simpler first
    among equals. Where one is not enough, up to three are combined.

    Parameters
    ----------
    {data}
    level : float, optional
        The level of the verdict, and of the band.
    registration : bool, optional
        Whether to try aligning curves if no simpler remedy is enough. It takes some seconds.
    {options}

    Returns
    -------
    Explanation
        ``causes`` has the best first. ``best`` is None without evidence; otherwise its ``kind``
        is "groups", "covariate", "trend", "transform", "timing", "outliers", "scale" or "clusters".

    References
    ----------
    Box, G. E. P. and Cox, D. R. (1964). An analysis of transformations. Journal of the Royal
    Statistical Society B 26.

    Hettmansperger, T. P. and Randles, R. H. (2002). A practical affine equivariant multivariate
    median. Biometrika 89.

    Examples
    --------
    >>> import gofcore as gc
    >>> best = gc.explain(gc.load_example("penguins")).best
    >>> best.kind, best.adjust
    ('groups', ('species',))
    """
    return deque(explanations(data, level, registration, **options), maxlen=1)[0]
