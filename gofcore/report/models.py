"""The check of a model as tables, for the page and the report."""

from gofcore.models.result import LEAST_SHOWN, Effect, ModelCheck
from gofcore.report.describe import Rows
from gofcore.wording.models import Check
from gofcore.wording.phrases import capitalised, format_pvalue, sentences

ABOUT_EFFECTS = (
    "Each p-value allows for looking at all points or columns. The first assumes Gaussian errors "
    "with one covariance, as an ANOVA does. The permutation test assumes neither, though errors "
    "that are both skewed and unequal can mislead it too. “Either way” means by both. For post-hoc "
    "tests use spm1d or pingouin, and for other random terms lme4 or statsmodels."
)


def effects_table(check: ModelCheck) -> Rows:
    def row(name: str, effect: Effect) -> dict[str, object]:
        gaussian, robust = check.effect_pvalues(name).values()
        compared = {"Compared": effect.stratum} if check.settings["subject"] else {}
        return {
            "Term": name,
            **compared,
            "Assuming Gaussian errors": sentences(gaussian, effect.gaussian_where),
            "Permutation test": Check.TOO_FEW_BRIEFLY(pvalue=robust)
            if effect.too_few
            else sentences(robust, effect.robust_where),
        }

    return [row(name, effect) for name, effect in check.effects.items()]


def strata_table(check: ModelCheck) -> Rows:
    level = check.settings["level"]
    return [
        {
            "Errors": capitalised(name),
            "k": verdict.settings["k"],
            "Their own test, not adjusted for the others": verdict.headline(level),
        }
        for name, verdict in check.strata.items()
    ]


def spread_table(check: ModelCheck) -> Rows:
    return [
        {
            "Term": name,
            "Test of equal spread": Check.NOT_TESTED()
            if pvalue is None
            else format_pvalue(max(pvalue, LEAST_SHOWN), LEAST_SHOWN),
            "Largest spread over smallest": ""
            if pvalue is None
            else f"{check.effects[name].spread_ratio:.2f}",
        }
        for name, pvalue in check.spread.items()
    ]
