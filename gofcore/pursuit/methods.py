"""The verdict as a paper's methods section would describe it."""

from importlib import import_module

from gofcore.base.results import PvalueResult, turns_on_order
from gofcore.data.bases import BASES
from gofcore.data.sample import Sample
from gofcore.montecarlo.nulls import allowed_for
from gofcore.wording.methods import Methods, preparation
from gofcore.wording.phrases import format_pvalue, sentences


def methods_of(result: PvalueResult, data: Sample) -> str:
    """The preparation, the test and its outcome, for a result whose settings hold a level."""
    settings, k = result.settings, result.settings["k"]
    scores = {"columns": Methods.COLUMNS(k=k), "fpca": Methods.PRINCIPAL(k=k)}.get(
        settings["basis"]
    ) or Methods.COEFFICIENTS(k=k, basis=BASES[settings["basis"]].removesuffix("s"))
    independent = format_pvalue(result.independent_pvalue, result.pvalue_floor)
    return sentences(
        preparation(data.notes, result.warnings, settings["smooth"]),
        Methods.TESTED(
            n=settings["n"],
            noun="observation" if data.is_table else data.noun,
            adjusted=Methods.ADJUSTED(terms=settings["adjust"]) if settings["adjust"] else "",
            scores=scores,
            version=import_module("gofcore").__version__,
            n_null=settings["n_null"],
            dependence=allowed_for(settings),
        ),
        Methods.RESULT(
            evidence=result.pvalue <= settings["level"],
            pvalue=result.pvalue_text,
            independent=independent if turns_on_order(result, settings["level"]) else "",
        ),
    )
