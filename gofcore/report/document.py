"""The report as one HTML file that needs no network."""

from html import escape

import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

import gofcore as gc
from gofcore import plots
from gofcore.data.containers import analysed_sample
from gofcore.plots.findings import finding_figure
from gofcore.plots.rankings import ranking_figure, timeline_figure
from gofcore.plots.samples import data_caption, directions_figure
from gofcore.report import describe
from gofcore.report.contents import Report
from gofcore.report.models import ABOUT_EFFECTS, effects_table, spread_table, strata_table
from gofcore.scores.space import residuals_of
from gofcore.wording.cautions import needs_attention

_COMPONENTS_DRAWN, _OUTLIERS_DRAWN, _TERMS_DRAWN = 5, 6, 4
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #222; background: #fff;
  max-width: 62rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word; }
h1 { font-size: 1.6rem; line-height: 1.3; } h2 { margin-top: 2.5rem; }
.lead { font-size: 1.2rem; } blockquote { margin: 1rem 0; font-style: italic; }
.note, figcaption { color: #595959; font-size: .9rem; }
.warning { background: #fff6d9; border-left: 4px solid #e69f00; padding: .6rem 1rem; }
.row { display: grid; grid-template-columns: repeat(auto-fit, minmax(17rem, 1fr)); gap: 1rem; }
figure { margin: 1rem 0; min-width: 0; break-inside: avoid; }
table { border-collapse: collapse; margin: 1rem 0; display: block; overflow-x: auto; }
th, td { border-bottom: 1px solid #ddd; padding: .3rem 1.2rem .3rem 0; text-align: left; }
"""
_METHODS = (
    "The data were reduced to k coordinates with the identity as covariance. The test takes the "
    "largest skewness, the highest and the lowest kurtosis and the best split into two groups over "
    "all directions, in 3, 7 and k dimensions, together with Mardia's statistics and tests of "
    "single coordinates and columns. Its p-value ranks the smallest of their p-values among those "
    "of simulated Gaussian samples of the same size, and is exact for independent observations, up "
    "to Monte Carlo error. Under a linear model, data and simulations are both reduced to their "
    "residuals. Under serial dependence, the simulations keep the data's own spectrum. It extends "
    "the projection pursuit test of Kolkiewicz, Rice and Xie (2021), which is also shown. Outliers "
    "were ranked by robust Mahalanobis, pointwise and nearest-neighbour distances, against limits "
    "from Gaussian samples. Groups are the components of a Gaussian mixture, merged unless a "
    "significant dip in the density separates them. Non-Gaussian components were found by the "
    "Hellinger divergence and removed one at a time. Remedies were ranked by how much of that "
    "divergence they remove. Absence of evidence does not show that data are Gaussian."
)
_REFERENCE = (
    "Kolkiewicz, A., Rice, G. and Xie, Y. (2021). Projection pursuit based tests of normality "
    "with functional data. Journal of Statistical Planning and Inference. "
    "doi:10.1016/j.jspi.2020.07.001."
)


def _tag(name: str, text: object, style: str = "") -> str:
    return f'<{name} class="{style}">{escape(str(text))}</{name}>'


def _table(rows: describe.Rows) -> str:
    if not rows:
        return ""
    lines = [[_tag("th", key) for key in rows[0]]]
    lines += [[_tag("td", cell) for cell in row.values()] for row in rows]
    return "<table>" + "".join(f"<tr>{''.join(line)}</tr>" for line in lines) + "</table>"


def _figure(figure: go.Figure, caption: str) -> str:
    drawing = figure.update_layout(template="plotly_white").to_html(
        full_html=False,
        include_plotlyjs=False,
        default_height=figure.layout.height,
        config={"displaylogo": False, "responsive": True},
    )
    return f"<figure>{drawing}{_tag('figcaption', caption)}</figure>"


def _row(*figures: str) -> str:
    return f'<div class="row">{"".join(figures)}</div>'


def _design(report: Report) -> list[str]:
    if not report.settings.adjust:
        return []
    residuals = residuals_of(report.data, report.settings.score_options)
    parts = [_figure(plots.data_figure(residuals), "The residuals, which are what was tested.")]
    if report.groups is not None:
        parts += [_tag("p", report.groups.summary(report.settings.level))]
        parts += [_table(describe.groups_table(report.groups))]
    return [_tag("h2", "The design"), *parts]


def _model(report: Report) -> list[str]:
    if (check := report.model) is None:
        return []
    parts = [_tag("h2", f"The model: {report.settings.formula}")]
    parts += [_tag("p", f"{check.headline} {check.remarks}", "lead"), _table(effects_table(check))]
    parts += [_tag("p", " ".join([ABOUT_EFFECTS, *check.notes]), "note")]
    parts += [_tag("p", x, "warning") for x in check.warnings if x not in report.warnings]
    for term in [*check.effects][:_TERMS_DRAWN]:
        about = f"The means by {term}, and where each test finds an effect."
        drawn = [_figure(plots.effect_figure(check, term), about)]
        if check.spread[term] is not None:
            drawn += [_figure(plots.spread_figure(check, term), f"The spread by {term}.")]
        parts += [_row(*drawn)]
    parts += [_tag("p", check.spread_summary), _table(spread_table(check))]
    if report.settings.subject:
        parts += [_tag("p", check.errors_summary), _table(strata_table(check))]
    parts += [_tag("blockquote", check.methods_sentence)]
    apart = "What follows takes no account of the subject. For your model, quote the above."
    return [*parts, _tag("p", apart, "warning")] if report.settings.subject else parts


def _evidence(report: Report) -> list[str]:
    data, verdict, level = report.data, report.verdict, report.settings.level
    found, labels = verdict.strongest, report.decomposition.gaussian.labels
    return [
        _tag("h2", "The evidence"),
        _figure(*finding_figure(verdict, analysed_sample(report.decomposition))),
        _row(
            _figure(directions_figure(data, {"": found.direction}), f"Strongest: {found.name}."),
            _figure(
                plots.qq_figure(found.scores, labels), "Normal Q–Q plot of the least Gaussian view."
            ),
        ),
        _figure(
            plots.evidence_figure(verdict, level), "The p-value is adjusted for all these tests."
        ),
        _tag("h2", "For comparison: the paper's test"),
        _tag("p", f"{report.paper.summary(level)} Quote the p-value at the top, not this."),
        _table(describe.paper_table(report.paper)),
        _figure(plots.sweep_figure(report.sweep, level=level), report.sweep.summary(level)),
    ]


def _why(report: Report) -> list[str]:
    why = report.explanation
    parts = [_tag("h2", "How much, where and why"), _tag("p", f"{why.remarks} {why.how_much}")]
    parts += [_figure(plots.band_figure(why), why.where), _table(describe.causes_table(why))]
    if why.helps:
        cause = why.causes[why.n_needed - 1]
        figure = plots.remedy_figure(why, why.n_needed - 1)
        parts += [_figure(figure, f"{cause.sentence} {cause.advice}")]
        parts += [_tag("p", each.detail) for each in why.causes[: why.n_needed] if each.detail]
    return [*parts, _tag("p", f"{why.scope} {why.ruled_out}", "note")]


def _discovery(report: Report) -> list[str]:
    found = report.discovery
    parts = [_tag("h2", "Outliers and groups"), _tag("p", f"{found.headline} {found.remarks}")]
    parts += [_figure(ranking_figure(found), "Outlyingness is a robust distance from the others.")]
    if (len(found.outliers) or found.n_clusters > 1) and (timeline := timeline_figure(found)):
        parts += [_figure(timeline, "The groups and the outliers along time.")]
    parts += [_table(describe.outliers_table(found))]
    for j, outlier in enumerate(found.outlier_details[:_OUTLIERS_DRAWN]):
        caption = f"{outlier.label}: {outlier.description}."
        parts += [_figure(plots.outlier_figure(found, j), caption)]
    if found.n_clusters > 1:
        parts += [_table(describe.clusters_table(found))]
        parts += [_figure(plots.groups_figure(found), "Each group's mean and central 80%.")]
    parts += [_tag("h2", "Components"), _tag("p", found.components_summary)]
    parts += [_table(describe.components_table(found))]
    parts += [_figure(plots.discovery_figure(found), "The scores.")] if found.components else []
    for j, each in enumerate(found.components[:_COMPONENTS_DRAWN]):
        caption = f"Component {j + 1}: {each.effect}; {each.description}."
        parts += [_figure(plots.shape_figure(found, j), caption)]
    return parts


def _parts(report: Report) -> list[str]:
    result = report.decomposition
    shapes = [
        _figure(plots.shape_figure(result, j), f"Component {j + 1}: {step.kind}.")
        for j, step in enumerate(result.steps[:_COMPONENTS_DRAWN])
    ]
    drawn = [_figure(plots.parts_figure(result), "On one scale."), _row(*shapes)] if shapes else []
    steps = _table(describe.steps_table(result))
    by_hand = report.settings.directions
    return [
        _tag("h2", "Taken out by hand" if by_hand else "For comparison: the moment method"),
        _tag("p", result.summary()),
        steps,
        *drawn,
    ]


def html_report(report: Report) -> str:
    data, verdict, settings = report.data, report.verdict, report.decomposition.settings
    chosen = {"gofcore": gc.__version__} | settings | report.analysis.origin.options
    verdict_line, *other_lines = report.account.values()
    body = [
        _tag("p", f"gofcore report · {data.name} · {data!r}", "note"),
        *(_model(report) if report.settings.subject else ()),
        _tag("h1", verdict_line),
        *(_tag("p", line, "lead") for line in other_lines),
        _tag("p", report.explanation.outcome),
        "" if report.settings.subject else _tag("blockquote", report.explanation.methods_sentence),
        _tag("p", describe.describe_run(verdict), "note"),
        _tag("p", describe.describe_null(verdict)),
        *(_tag("p", x, "warning" if needs_attention(x) else "note") for x in report.warnings),
        _figure(plots.data_figure(data), " ".join([data_caption(data), *data.notes])),
        *_design(report),
        *(() if report.settings.subject else _model(report)),
        *_why(report),
        *_discovery(report),
        *_evidence(report),
        *_parts(report),
        _tag("h2", "Settings"),
        _table([{"Setting": key, "Value": x} for key, x in chosen.items() if x is not None]),
        _tag("h2", "Methods"),
        _tag("p", _METHODS),
        _tag("p", _REFERENCE, "note"),
    ]
    return (
        '<!doctype html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<title>{escape(data.name)} · gofcore</title><link rel="icon" href="data:,">'
        f"<style>{_STYLE}</style><script>{get_plotlyjs()}</script></head>"
        f"<body>{''.join(body)}</body></html>"
    )
