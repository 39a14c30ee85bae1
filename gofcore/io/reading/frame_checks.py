"""The reader's doubts about a table's columns, for a DataFrame. There, no column is left out."""

import numpy as np

from gofcore.data.sample import Sample
from gofcore.io.reading import roles, side_columns
from gofcore.io.reading.layouts import suspected_codes
from gofcore.io.reading.sheet import sheet_from_array
from gofcore.wording.phrases import some_of
from gofcore.wording.reading import ReadDoubt

_MOST_COLUMNS = 200


@np.errstate(invalid="ignore")
def doubts_about_columns(table: Sample, known: list[int]) -> list[str]:
    """``known`` are columns that get a warning elsewhere."""
    names = table.axis.names[:_MOST_COLUMNS]
    sheet, every = sheet_from_array(table.matrix[:, :_MOST_COLUMNS], [*names]), range(len(names))
    sure, possible = side_columns.codes_in_a_table(sheet, [*every])
    aside = [j for j, _ in side_columns.side_columns_of_rows(sheet, [*every])]
    named = [j for j in every if roles.is_named_group(sheet, j)]
    listed = some_of(f"'{names[j]}'" for j in sorted({*sure, *possible, *aside, *named} - {*known}))
    return [
        *([ReadDoubt.CODES_IN_A_FRAME(names=listed)] if listed else []),
        *suspected_codes(table),
    ]
