"""The ways to colour a discovery's rows."""

import numpy as np

from gofcore.base.arrays import Array
from gofcore.data.containers import analysed_sample
from gofcore.data.steps import NAMED_GROUP, UNNAMED
from gofcore.discovery.result import Discovery
from gofcore.scores.design import own_columns, variable

ORDER, FAR, GROUPS, OUTLYINGNESS = "Order in the data", "Outliers", "Groups found", "Outlyingness"
OUTLIER = "Outlier"
MISSING = "n/a"  # in a user's column this marks a gap, so it is none of its levels
_MOST_LEVELS = 12


def plain_levels(way: str, is_own_column: bool) -> tuple[str, ...]:
    """The levels of a way to colour that are no group of their own."""
    if not is_own_column:
        return "Others", "In no group"
    return (*UNNAMED, MISSING) if way == NAMED_GROUP else (MISSING,)


def cluster_names(result: Discovery, number: int) -> list[str]:
    clusters = result.components[number].clusters
    assert clusters is not None
    return [f"Cluster {each + 1}" if each >= 0 else "In no group" for each in clusters]


def colourings(result: Discovery) -> dict[str, list[str] | Array]:
    """Each way to colour the rows: by names, or by numbers."""
    data, ways = analysed_sample(result), dict[str, list[str] | Array]()
    for name in own_columns(data):
        try:
            found = variable(data, name)
        except ValueError:  # a column without values
            continue
        ways[name] = found.values
        if 1 < len(found.levels) <= _MOST_LEVELS:
            levels = (*found.levels, MISSING)
            ways[name] = [levels[int(each)] for each in np.nan_to_num(found.values, nan=-1)]
    if result.n_clusters > 1:
        ways[GROUPS] = [f"Group {x + 1}" if x >= 0 else "In no group" for x in result.clusters]
    for number, component in enumerate(result.components):
        if component.clusters is not None:
            ways[f"Clusters of component {number + 1}"] = cluster_names(result, number)
    if len(result.outliers):
        names = np.full(len(data), "Others", object)
        names[result.outliers] = OUTLIER
        ways[FAR] = names.tolist()
    ways[ORDER] = np.arange(1.0, len(data) + 1)
    ways[OUTLYINGNESS] = result.outlyingness
    if data.is_table:
        taken = {*ways, GROUPS, FAR}
        titles = (f"{name} (column)" if name in taken else name for name in data.axis.names)
        ways |= dict(zip(titles, result.parts(0)[0].T, strict=True))
    later = [f"Clusters of component {number}" for number in range(2, result.n_components + 1)]
    return dict(sorted(ways.items(), key=lambda way: way[0] in later))
