"""Results in words, for pages, the command line and reports."""

from typing import Any

import numpy as np

from gofcore.base.results import HypothesisResult, Result, independence_text, level_out_of_reach
from gofcore.data.bases import BASES
from gofcore.data.sample import Sample
from gofcore.discovery.causes.result import Explanation
from gofcore.discovery.groups.constants import STABLE
from gofcore.discovery.result import Discovery, components_of, what_is_left
from gofcore.divergence.regression import Regression
from gofcore.pursuit.decomposition import Component, Decomposition
from gofcore.pursuit.groupwise import GroupwiseResult
from gofcore.pursuit.skewness_kurtosis import PursuitResult
from gofcore.pursuit.verdict import Verdict
from gofcore.scores.influence import name_drivers
from gofcore.wording.cautions import Caution
from gofcore.wording.findings import Finding
from gofcore.wording.phrases import counted, format_pvalue, sentences, some_of

Rows = list[dict[str, object]]


def describe_run(result: Result) -> str:
    """The settings behind a result, so that it never stands without them."""
    settings = result.settings
    parts = [f"n = {settings['n']:,}"]
    if "basis" in settings:
        parts += [BASES.get(settings["basis"], "The table's columns"), f"k = {settings['k']}"]
    if settings.get("smooth"):
        parts.append(f"smoothed by {settings['smooth']} B-splines")
    most = "up to " if settings.get("early_stopping") else ""
    parts.append(f"{most}{settings['n_null']:,} simulated samples")
    if Caution.GAPS_DRAWN.among(result.warnings):
        parts.append("missing values imputed")
    return " · ".join(parts)


def describe_method(result: Result) -> str:
    """What the settings under a finding mean, and how precise its p-value is."""
    said = (
        "n is the number of observations, and k the number of dimensions in which they were "
        "analysed. The results are compared with those of simulated Gaussian samples."
    )
    if not isinstance(result, HypothesisResult) or result.pvalue <= result.pvalue_floor:
        return said
    drawn = ", with that of imputation," if result._redrawn_pvalues else ""  # noqa: SLF001
    return f"{said} The Monte Carlo error of p{drawn} is ± {result.pvalue_error:.1g}."


def describe_null(result: Result) -> str:
    """What the p-value allows for, and what it would be without that."""
    return sentences(*result.notes, independence_text(result))


def groups_table(result: GroupwiseResult) -> Rows:
    return [
        {
            "Group": name,
            "n": each.settings["n"],
            "k": each.settings["k"],
            "Unadjusted p": each.pvalue_text,
            "Adjusted by Holm": f"{result.adjusted_pvalues[name]:.2g}",
        }
        for name, each in result.verdicts.items()
    ]


def evidence_table(verdict: Verdict) -> Rows:
    return [
        {
            "Evidence": each.kind.capitalize(),
            "k": each.k,
            "Statistic": f"{each.statistic:.4g}",
            "Unadjusted p": format_pvalue(each.pvalue, verdict.pvalue_floor),
        }
        for each in verdict.evidence
    ]


def paper_table(result: PursuitResult) -> Rows:
    parts = {"Squared skewness S": result.skewness, "Absolute kurtosis K": result.kurtosis}
    return [
        {
            "Statistic": name,
            "Largest value": f"{part.statistic:.4g}",
            "On the paper's scale": f"{part.scaled_statistic:.4g}",
            "Unadjusted p": format_pvalue(part.pvalue, result.pvalue_floor),
        }
        for name, part in parts.items()
    ]


def describe_drivers(component: Component) -> str:
    leads = {
        "Driven most by": component.drivers,
        "Other evidence at this step is driven by": component.other_drivers,
    }
    return " ".join(
        f"{lead} {name_drivers(drivers)}." for lead, drivers in leads.items() if drivers
    )


def steps_table(result: Decomposition) -> Rows:
    return [
        {
            "Component": number,
            "Found": "By hand" if step.by_hand else "Automatically",
            "Kind": step.kind.capitalize(),
            "Skewness": f"{step.skewness:z.2f}",
            "Excess kurtosis": f"{step.excess_kurtosis:z.2f}",
            "Before its removal": step.pvalue_text,
            "Variance": f"{step.variance_share:.1%}",
            "Driven by": some_of(driver.label for driver in step.drivers),
        }
        for number, step in enumerate(result.steps, 1)
    ]


def components_table(result: Discovery) -> Rows:
    """A row for each component. A column that would be empty is left out."""
    rows: Rows = [
        {
            "Component": number,
            "Found": "Automatically",
            "A higher score is": each.effect,
            "Kind": each.description.capitalize(),
            "Variance": _percent(each.variance_share),
            "Evidence": each.pvalue_text,
            "Found at k": each.k,
            "Stability if refitted to half the sample": _repeats(each.stability),
            "Related to": each.alignment,
            "Mainly due to": each.led_by,
        }
        for number, each in enumerate(result.components, 1)
    ]
    return _without_empty_columns(rows)


def _without_empty_columns(rows: Rows) -> Rows:
    return [{key: x for key, x in row.items() if any(other[key] for other in rows)} for row in rows]


def clusters_table(result: Discovery) -> Rows:
    """A row for each group; none if there is only one."""
    rows: Rows = [
        {
            "Group": each.number + 1,
            "Size": f"{each.size:,}",
            "How it differs from the others": each.description,
            "Stability if refitted to half the sample": _repeats(each.stability, 0.85, STABLE),
            "Matches": each.match_text,
        }
        for each in result.cluster_details
    ]
    return _without_empty_columns(rows) if len(rows) > 1 else []


def _repeats(stability: float | None, good: float = 0.9, fair: float = 0.7) -> str:
    if stability is None:
        return "too few to tell"
    word = "high" if stability > good else "fair" if stability >= fair else "low"
    return f"{word} ({stability:.0%} the same)"


def outliers_table(result: Discovery) -> Rows:
    return [
        {
            "Outlier": each.label,
            "Outlyingness": round(each.outlyingness, 2),
            "How it differs": each.description,
        }
        for each in result.outlier_details
    ]


def describe_step(result: Discovery | Decomposition, count: int) -> str:
    """What has gone once ``count`` components are out, and what the rest shows."""
    components = components_of(result)
    if count < result.n_components:
        pvalue = components[count].pvalue_text
        rest = f"The test of the {'rest' if count else 'whole'} gives {pvalue}."
    else:
        rest = what_is_left(result) if isinstance(result, Discovery) else result.rest_summary
    if not count:
        return f"Nothing is taken out yet. {rest}"
    share = sum(each.variance_share for each in components[:count])
    return (
        f"Taken out: {counted(count, 'component')}, with {_percent(share)} of the variance. {rest}"
    )


def _percent(share: float) -> str:
    return f"{share:.1%}" if share >= 0.001 else "< 0.1%"


def causes_table(result: Explanation) -> Rows:
    return [
        {"Cause": each.name, "If you": each.action, "Removed": f"{each.removed:.0%}"}
        for each in result.causes
    ]


def regression_table(table: Sample, fit: Regression) -> Rows:
    """Estimates with their standard errors, a row for each column of the table."""
    names = ["Intercept", *(f"Slope on projection {j + 1}" for j in range(len(fit.slopes)))]
    estimates = np.vstack([fit.intercepts, fit.slopes])
    errors = np.vstack([fit.intercept_errors, fit.slope_errors])
    return [
        {"Column": column, "R²": f"{fit.r_squared[j]:.2f}"}
        | {name: f"{estimates[i, j]:.4g} ± {errors[i, j]:.2g}" for i, name in enumerate(names)}
        for j, column in enumerate(table.axis.names)
    ]


def describe_mardia(table: Any, level: float) -> str:
    """The headline of a `normality_table`, from its simulated p-values."""
    n_null = table.attrs["settings"]["n_null"]
    skewness, kurtosis = table["simulated_pvalue"].iloc[:2]
    return level_out_of_reach(n_null, level, 0.5) or Finding.MARDIA(
        skewed=skewness <= level,
        skewness=format_pvalue(skewness, 1 / (n_null + 1)),
        kurtotic=kurtosis <= level,
        kurtosis=format_pvalue(kurtosis, 2 / (n_null + 1)),
    )


def normality_rows(table: Any, as_text: bool) -> Rows:
    """A `normality_table` under titles, with nothing in place of NaN."""
    titles = {
        **{"test": "Statistic", "n": "n", "statistic": "Value", "df": "df"},
        **{"pvalue": "Usual p", "simulated_pvalue": "Simulated p"},
        **{"skewness": "Skewness", "kurtosis": "Kurtosis"},
    }

    def cell(name: str, value: Any) -> object:
        if isinstance(value, float) and np.isnan(value):
            return ""
        if not (as_text and isinstance(value, float)):
            return value
        if name.endswith("pvalue"):
            return "< 0.001" if value < 0.001 else f"{value:.3f}"
        return f"{value:.0f}" if name == "df" else f"{value:z.3f}"

    return [
        {"Test or column": index} | {titles[name]: cell(name, x) for name, x in row.items()}
        for index, row in zip(table.index, table.to_dict("records"), strict=True)
    ]
