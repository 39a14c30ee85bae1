"""Notices variables that lie in a wide file's headers, or in a column of a long one."""

import numpy as np
import pandas as pd

from gofcore.data.sample import Sample
from gofcore.io.reading.keys import names_curves
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.reshaping import stems_of
from gofcore.io.reading.sheet import Sheet
from gofcore.wording.reading import ReadDoubt

_MANY_POINTS, _MOST_NAMES, _UNLIKE = 8, 40, 5


def offer_stems(sheet: Sheet, data: Sample, log: ReadLog) -> None:
    """Headers that repeat one grid may be several variables."""
    stems = stems_of(sheet.headers)
    grid = max(map(set, stems.values()), key=len, default=set())
    alike = [
        stem for stem, points in stems.items() if len(grid & points.keys()) > max(2, len(grid) / 2)
    ]
    on_one_grid = not data.axis.only_counts and len(data.axis.points) > len(grid)
    if len(alike) > 1 and not log.variables and not on_one_grid:
        log.variables, log.variable_options = alike, {"stems": alike}
        if len(grid) >= _MANY_POINTS and log.options.layout is None:
            log.warnings.append(ReadDoubt.STEMS(names=alike))


def offer_variables(sheet: Sheet, keys: tuple[int, ...], value: int, log: ReadLog) -> None:
    """Of several keys, the one whose levels differ most in size may name variables."""
    sizes = pd.Series(np.abs(sheet.numbers[:, value]))
    words = [j for j in keys if not sheet.numeric[j] and not names_curves(sheet, j)]
    medians = {j: sizes.groupby(sheet.text(j), sort=False).median() for j in words}
    ratios = {j: x.max() / (x.min() + 1e-300) for j, x in medians.items() if len(x) <= _MOST_NAMES}
    if ratios and len(log.variables) < 2:
        names = max(ratios, key=ratios.__getitem__)
        log.variables = list(medians[names].index)
        log.variable_options = {"names_from": sheet.names[names], "values": [sheet.names[value]]}
        log.variable_options |= {x: log.chosen[x] for x in ("keys", "time")}
        if ratios[names] > _UNLIKE:
            log.warnings.append(ReadDoubt.VARIABLES_MIXED(names=log.variables))
