"""Every file that an analysis can give, made only when asked for."""

import io
import zipfile
from collections.abc import Callable
from functools import partial

import numpy as np

import gofcore as gc
from gofcore.base.arrays import Array
from gofcore.data.containers import Table
from gofcore.discovery.result import result_columns
from gofcore.io.writing import csv_text, data_csv, full_csv
from gofcore.report.contents import Report
from gofcore.report.document import html_report
from gofcore.report.script import python_script, safe_file_name
from gofcore.report.tables import components_on_show, effects_csv, on_the_grid, parts_at, sweep_rows
from gofcore.tour.exploration import TourMaker, last
from gofcore.workspace.archive import NEW_DATA_FOLDER, SCRIPT, SCRIPT_FOLDER


def _scores(report: Report) -> str:
    steps, data = report.decomposition.steps, report.decomposition.gaussian
    names = ["strongest evidence", *(f"component {j + 1}" for j in range(len(steps)))]
    values = np.column_stack([each.scores for each in (report.verdict.strongest, *steps)])
    return data_csv(Table(values, names, data.labels, groups=data.groups))


def _directions(report: Report) -> str:
    rows: dict[str, Array] = {"strongest evidence": report.verdict.strongest.direction}
    for number, step in enumerate(report.decomposition.steps, 1):
        rows |= {f"filter {number}": step.filter, f"shape {number}": step.shape}
    return on_the_grid(report.data, rows)


def _discovery(report: Report) -> str:
    columns, data = result_columns(report.discovery), report.data
    return data_csv(
        Table(np.column_stack([*columns.values()]), columns, data.labels, groups=data.groups)
    )


def _shapes(report: Report) -> str:
    found = report.on_show
    shapes = {f"shape {number}": shape for number, shape in enumerate(found.shapes, 1)}
    return on_the_grid(report.data, {"mean": np.nanmean(found.parts(0)[0], axis=0)} | shapes)


def _outliers(report: Report) -> str:
    header = ["label", "position", "distance", "p", "where", "outlyingness", "kind", "description"]
    rows = (
        [x.label, x.row + 1, x.distance, x.pvalue, x.where, x.outlyingness, x.kind, x.description]
        for x in report.discovery.outlier_details
    )
    return csv_text([header, *rows])


def _groups(report: Report) -> str:
    groups = report.discovery.cluster_details
    return on_the_grid(report.data, {f"group {each.number + 1}": each.mean for each in groups})


def _pvalues(report: Report) -> str:
    return csv_text(sweep_rows(report.sweep))


def _part_on_show(report: Report, number: int) -> str:
    """One of the two parts, at the step that the Decomposition page shows."""
    found = report.on_show
    return full_csv(parts_at(found, components_on_show(report.analysis, found))[number])


def _tour(report: Report) -> str:
    keywords = report.settings.keywords(gc.explore)
    # A tour needs a dimension to be left.
    keywords["directions"] = keywords.get("directions", [])[: report.verdict.settings["k"] - 1]
    return last(TourMaker(report.data, **keywords).tours(report.discovery)).to_html()


def exports(report: Report) -> dict[str, Callable[[], str]]:
    parts = report.decomposition
    files: dict[str, Callable[[], str]] = {
        "report.html": partial(html_report, report),
        "explore.html": partial(_tour, report),
        "repeat.py": partial(python_script, report.analysis, report.data, report.settings),
        "results.json": report.to_json,
        "discovery.csv": partial(_discovery, report),
        "outliers.csv": partial(_outliers, report),
        "group_means.csv": partial(_groups, report),
        "shapes.csv": partial(_shapes, report),
        "scores.csv": partial(_scores, report),
        "directions.csv": partial(_directions, report),
        "gaussian_part.csv": partial(data_csv, parts.gaussian),
        "non_gaussian_part.csv": partial(data_csv, parts.non_gaussian),
        "pvalues_by_k.csv": partial(_pvalues, report),
        "decomposition_taken_out.csv": partial(_part_on_show, report, 0),
        "decomposition_rest.csv": partial(_part_on_show, report, 1),
        "prepared_data.csv": partial(full_csv, report.data),
    }
    if report.model is not None:
        files["model_check.csv"] = partial(effects_csv, report.model)
    return files


def bundle(report: Report) -> bytes:
    """All of them in one zip, with the user's own file where the script looks for it."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, make in exports(report).items():
            archive.writestr(SCRIPT if name.endswith(".py") else name, make())
        if report.analysis.origin.kind == "file":
            name = safe_file_name(report.analysis.origin.file_name)
            archive.writestr(SCRIPT_FOLDER + name, report.analysis.origin.content)
        if new := report.analysis.new_data:
            archive.writestr(NEW_DATA_FOLDER + safe_file_name(new.name), new.content)
    return buffer.getvalue()
