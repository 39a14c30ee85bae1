"""Every file that an analysis can give, made only when asked for."""

import io
import zipfile
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.data.containers import Table
from gofcore.io.writing import csv_text, data_csv
from gofcore.report.analysis import Analysis
from gofcore.report.archive import SCRIPT, SCRIPT_FOLDER
from gofcore.report.document import html_report
from gofcore.report.script import python_script, safe_file_name
from gofcore.scores.options import ScoreOptions
from gofcore.tour.exploration import exploration_of


def _scores(analysis: Analysis) -> str:
    steps, data = analysis.decomposition.steps, analysis.decomposition.gaussian
    names = ["strongest evidence", *(f"component {j + 1}" for j in range(len(steps)))]
    values = np.column_stack([each.scores for each in (analysis.verdict.strongest, *steps)])
    return data_csv(Table(values, names, data.labels, groups=data.groups))


def _on_the_grid(analysis: Analysis, rows: dict[str, Array]) -> str:
    bare = {"groups": None, "covariates": None, "filled": None}
    return data_csv(analysis.data._with_matrix(np.array([*rows.values()]), labels=rows, **bare))


def _directions(analysis: Analysis) -> str:
    rows: dict[str, Array] = {"strongest evidence": analysis.verdict.strongest.direction}
    for number, step in enumerate(analysis.decomposition.steps, 1):
        rows |= {f"filter {number}": step.filter, f"shape {number}": step.shape}
    return _on_the_grid(analysis, rows)


def _discovery(analysis: Analysis) -> str:
    columns, data = analysis.discovery._columns(), analysis.data
    return data_csv(
        Table(np.column_stack([*columns.values()]), columns, data.labels, groups=data.groups)
    )


def _shapes(analysis: Analysis) -> str:
    found = analysis.discovery
    shapes = {f"shape {number}": shape for number, shape in enumerate(found.shapes, 1)}
    return _on_the_grid(analysis, {"mean": np.nanmean(found.parts(0)[0], axis=0)} | shapes)


def _outliers(analysis: Analysis) -> str:
    header = ["label", "position", "distance", "p", "where", "outlyingness", "kind", "description"]
    rows = (
        [x.label, x.row + 1, x.distance, x.pvalue, x.where, x.outlyingness, x.kind, x.description]
        for x in analysis.discovery.outlier_details
    )
    return csv_text([header, *rows])


def _groups(analysis: Analysis) -> str:
    groups = analysis.discovery.cluster_details
    return _on_the_grid(analysis, {f"group {each.number + 1}": each.mean for each in groups})


def _pvalues(analysis: Analysis) -> str:
    sweep = analysis.sweep
    columns = (
        sweep.k,
        sweep.pvalues,
        sweep.adjusted_pvalues,
        sweep.skewness_pvalues,
        sweep.kurtosis_pvalues,
        sweep.skewness_strength,
        sweep.kurtosis_strength,
    )
    rows = zip(*(column.tolist() for column in columns), strict=True)
    header = ["k", "p", "adjusted p", "skewness p", "kurtosis p"]
    return csv_text([[*header, "skewness strength", "kurtosis strength"], *rows])


def _tour(analysis: Analysis) -> str:
    options: Any = analysis.settings.keywords(ScoreOptions)
    return exploration_of(analysis.data, analysis.discovery, options).to_html()


def exports(analysis: Analysis) -> dict[str, Callable[[], str]]:
    parts = analysis.decomposition
    return {
        "report.html": partial(html_report, analysis),
        "explore.html": partial(_tour, analysis),
        "repeat.py": partial(python_script, analysis),
        "results.json": analysis.to_json,
        "discovery.csv": partial(_discovery, analysis),
        "outliers.csv": partial(_outliers, analysis),
        "group_means.csv": partial(_groups, analysis),
        "shapes.csv": partial(_shapes, analysis),
        "scores.csv": partial(_scores, analysis),
        "directions.csv": partial(_directions, analysis),
        "gaussian_part.csv": partial(data_csv, parts.gaussian),
        "non_gaussian_part.csv": partial(data_csv, parts.non_gaussian),
        "pvalues_by_k.csv": partial(_pvalues, analysis),
    }


def bundle(analysis: Analysis) -> bytes:
    """All of them in one zip, with the user's own file where the script looks for it."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, make in exports(analysis).items():
            archive.writestr(SCRIPT if name.endswith(".py") else name, make())
        if analysis.origin.kind == "file":
            name = safe_file_name(analysis.origin.file_name)
            archive.writestr(SCRIPT_FOLDER + name, analysis.origin.content)
    return buffer.getvalue()
