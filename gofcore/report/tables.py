"""What the pages offer for download, from the results that they show."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.data.containers import Table, analysed_sample
from gofcore.data.sample import Sample
from gofcore.discovery.result import Discovery, components_of
from gofcore.io.writing import csv_text, data_csv, full_csv
from gofcore.models.result import ModelCheck
from gofcore.pursuit.decomposition import Decomposition
from gofcore.pursuit.sweeping import SweepResult
from gofcore.screening.result import Screening, columns_of
from gofcore.workspace.analysis import Analysis
from gofcore.workspace.changes import COMPONENTS_OUT


def components_on_show(analysis: Analysis, result: Discovery | Decomposition) -> int:
    """The step on the Decomposition page: by default the first, or all that were taken by hand."""
    count, most = analysis.choices.get(COMPONENTS_OUT), result.n_components
    usual = min(most, len(analysis.settings.directions) or 1)
    return count if type(count) is int and 0 <= count <= most else usual


def on_the_grid(data: Sample, rows: Mapping[str, Array]) -> str:
    """Named curves, or named rows with the table's columns."""
    count = len(rows)
    bare = Sample(np.empty((count, 0)), data.axis, tuple(rows), np.zeros(count), {})
    return data_csv(bare.on_grid([*rows.values()]))


def component_scores_csv(result: Discovery | Decomposition) -> str:
    scores = {f"component {j}": y for j, y in enumerate(result.scores.T, 1)}
    return columns_csv(analysed_sample(result), scores)


def weights_and_shapes_csv(result: Discovery | Decomposition) -> str:
    rows: dict[str, Array] = {}
    for number, each in enumerate(components_of(result), 1):
        rows |= {f"weights {number}": each.direction, f"shape {number}": each.shape}
    return on_the_grid(analysed_sample(result), rows)


def parts_at(result: Discovery | Decomposition, count: int) -> tuple[Sample, Sample]:
    """The sum of the first ``count`` components, and the rest."""
    _, taken_out, rest = result.parts(count)
    return analysed_sample(result).on_grid(taken_out), analysed_sample(result).on_grid(rest)


def rows_csv(rows: Sequence[Mapping[str, Any]]) -> str:
    """A table that a page shows."""
    return csv_text([rows[0], *(row.values() for row in rows)])


def effects_csv(check: ModelCheck) -> str:
    frame = check.to_frame().reset_index()
    return csv_text([frame.columns, *frame.astype(object).where(frame.notna(), "").to_numpy()])


def screening_csv(result: Screening) -> str:
    columns = columns_of(result) | {"flagged": np.where(result.flagged, "yes", "no")}
    cells = (np.asarray(column).tolist() for column in columns.values())
    return csv_text([["label", *columns], *zip(result.labels, *cells, strict=True)])


def columns_csv(data: Sample, columns: Mapping[str, Array]) -> str:
    """A value of each column for each observation, beside the sample's own labels and groups."""
    table = Table(
        np.column_stack([*columns.values()]),
        columns,
        data.labels,
        groups=data.groups,
        covariates=data.covariates,
        label_name=data.label_name,
        group_name=data.group_name,
    )
    return full_csv(table)


def sweep_rows(sweep: SweepResult) -> list[Sequence[Any]]:
    """A header, and a row for each k."""
    columns = {
        "k": sweep.k,
        "p": sweep.pvalues,
        "adjusted p": sweep.adjusted_pvalues,
        "skewness p": sweep.skewness_pvalues,
        "kurtosis p": sweep.kurtosis_pvalues,
        "skewness strength": sweep.skewness_strength,
        "kurtosis strength": sweep.kurtosis_strength,
    }
    return [[*columns], *zip(*(column.tolist() for column in columns.values()), strict=True)]


def sweeps_csv(sweeps: Sequence[SweepResult]) -> str:
    """The sweeps in several bases, one after another."""
    lines = ([each.settings["basis"], *row] for each in sweeps for row in sweep_rows(each)[1:])
    return csv_text([["basis", *sweep_rows(sweeps[0])[0]], *lines])
