"""What the script in the browser is given. It is never stored apart from that script."""

import base64
from collections.abc import Sequence
from typing import Any

import numpy as np

from gofcore.base.arrays import Array, digest, evenly_picked
from gofcore.data.containers import analysed_sample
from gofcore.data.sample import Sample
from gofcore.data.selection import row_names
from gofcore.data.steps import NAMED_GROUP
from gofcore.discovery.colourings import FAR, GROUPS, OUTLIER, colourings, plain_levels
from gofcore.discovery.result import Discovery, observed
from gofcore.scores.design import own_columns
from gofcore.scores.whitened import Scores
from gofcore.tour.pursuit import Pursuit
from gofcore.tour.space import Space
from gofcore.tour.views import View, handles
from gofcore.wording.phrases import counted

MOST_DRAWN, MOST_CARRIED = 2000, 50_000  # rows
_MOST_VALUES, _MOST_VERTICES = 2_000_000, 200_000  # carried, and drawn as lines
_FEWEST_POINTS, _MOST_POINTS, MOST_PANELS = 40, 600, 4
_MOST_WEIGHTS = 5000


def packed(values: Array) -> str:
    return base64.b64encode(np.ascontiguousarray(values, "<f4").data).decode()


def _subset(outlyingness: Array, outliers: Array, most: int) -> Array:
    """Places of the outliers, the farthest first if they are too many, and of others at random."""
    priority = np.random.default_rng(0).random(len(outliers))
    priority[outliers] = -outlyingness[outliers]
    return np.sort(np.argsort(priority)[:most])


def _colouring(name: str, values: list[str] | Array, rows: Array, known: bool) -> dict[str, Any]:
    if not isinstance(values, list):
        finite = values[rows][np.isfinite(values[rows])]
        ends = np.quantile(finite, [0.02, 0.98], method="nearest") if finite.size else np.zeros(2)
        shares = (values[rows] - ends[0]) / (np.ptp(ends) or 1)
        return {"name": name, "values": packed(shares), "ends": [f"{x:.4g}" for x in ends]}
    present = {values[row] for row in rows}
    levels = [level for level in dict.fromkeys(values) if level in present]
    if not known:  # by their numbers, so that each group has the colour that it has elsewhere
        levels.sort()
    plain = plain_levels(name, known)
    levels.sort(key=plain.__contains__)
    codes = {level: code for code, level in enumerate(levels)}
    return {
        "name": name,
        "values": packed(np.array([codes[values[row]] for row in rows])),
        "levels": levels,
        "coloured": sum(level not in plain for level in levels),
        "outlier": None if known else codes.get(OUTLIER),
    }


def _lines(
    given: Sample, scores: Scores, z: Array, carried: Array, columns: Array, fits: Array | None
) -> dict[str, Any]:
    """The observations as lines, and how each coordinate moves one. A variable is a panel."""
    data, shapes, rows = scores.adjusted, scores.shapes(z), scores.rows[carried]
    values = data.comparable(data.matrix)[carried]
    shapes = data.comparable(shapes) - data.comparable(0 * shapes)
    if fits is not None:
        values = np.where(given.followed[rows], fits[rows], np.nan)
    panels, lines, moves, dots = [], [], [], []
    for number, (one, at) in enumerate(data.variables[:MOST_PANELS]):
        seen = None if fits is None else given.variables[number][0]
        own = values[:, at][:, columns]
        ends = own if seen is None else np.r_[own.ravel(), seen.matrix[rows].ravel()]
        low, unit = float(np.nanmin(ends)), float(np.nanmax(ends) - np.nanmin(ends)) or 1.0
        title = f"{one.axis.y_label}, adjusted" if scores.design else one.axis.y_label
        panels.append({"title": title, "offset": low, "unit": unit})
        lines.append((own - low) / unit)  # or single precision would lose small differences
        moves.append(shapes[:, at][:, columns] / unit)
        if seen is not None:
            row, point = np.nonzero(~np.isnan(seen.matrix[rows]))
            place = (seen.times[rows[row], point] - seen.axis.points[0]) / np.ptp(seen.axis.points)
            height = (seen.matrix[rows[row], point] - low) / unit
            dots.append(np.column_stack([row, np.full(len(row), number), place, height]))
    names = [data.axis.names[j] for j in columns] if data.is_table else None
    return {
        "x": data.axis.points[columns].tolist(),
        "xTitle": data.axis.x_label,
        "columns": names,
        "panels": panels,
        "values": packed(np.hstack(lines)),
        "shapes": packed(np.hstack(moves)),
        "dots": packed(np.vstack([np.empty((0, 4)), *dots])),
    }


def _what_is_drawn(data: Sample, counts: Sequence[int], columns: int) -> str:
    """``counts`` are the rows analysed, carried, drawn as points and drawn as lines."""
    analysed, carried, points, lines = counts
    m, said = len(data.axis.points), []
    if data.at_own_times:
        said.append(
            "Point at a curve to see its own points over its fit. Its place in the cloud is "
            "partly drawn at random, the more so the fewer they are."
        )
    if len(data.variables) > MOST_PANELS:
        said.append(f"The lines show the first {MOST_PANELS} variables; the cloud holds all.")
    if lines < analysed:
        as_lines = f" ({lines:,} as lines)" if lines < points else ""
        reach = "all" if carried == analysed else f"{carried:,} of"
        said.append(
            f"{points:,} of the {analysed:,} {data.noun}s are drawn{as_lines}: the outliers, and "
            f"others at random. The list and a selection reach {reach} {analysed:,}."
        )
    if columns < m and not data.at_own_times:
        said.append(f"Lines pass through {columns:,} of the {m:,} values of each {data.noun}.")
    if analysed < len(data):
        said.append(f"Not shown: {counted(len(data) - analysed, data.noun)} left out of the fit.")
    return " ".join(said)


def view_for_browser(view: View) -> dict[str, Any]:
    return vars(view) | {"plane": view.plane.tolist()}


def weights_for_browser(space: Space, settings: dict[str, Any]) -> dict[str, Any]:
    """What a page without a server needs to write out a direction, unless that is too long."""
    filters = space.scores.filters
    if filters.shape[1] > _MOST_WEIGHTS:
        return {}
    basis = None if space.scores.data.is_table else settings["basis"]
    options = {name: settings[name] for name in ("k", "smooth", "adjust")} | {"basis": basis}
    return {
        "filters": (filters / np.abs(filters).max()).tolist(),
        "taken": space.taken.tolist(),
        "options": "".join(f", {name}={x!r}" for name, x in options.items() if x is not None),
    }


def payload(
    pursuit: Pursuit, found: Discovery, views: Sequence[View], fits: Array | None
) -> dict[str, Any]:
    """Plain values for JSON. Long arrays are single-precision floats in base 64.

    ``fits`` are drawn in place of curves at their own times.
    """
    space, given = pursuit.space, observed(found).scorer.given
    scores, z = space.scores, space.coordinates
    data, m = analysed_sample(found), len(scores.data.axis.points)
    panels = min(len(data.variables), MOST_PANELS)
    odd, outliers = found.outlyingness[scores.rows], np.isin(scores.rows, found.outliers)
    carried = _subset(odd, outliers, MOST_CARRIED)
    carried = carried[np.lexsort([-odd[carried], ~outliers[carried]])]  # the order of the list
    rows, odd, outliers = scores.rows[carried], odd[carried], outliers[carried]
    columns = evenly_picked(
        m, int(np.clip(_MOST_VALUES // (len(rows) * panels), _FEWEST_POINTS, _MOST_POINTS))
    )
    points = _subset(odd, outliers, MOST_DRAWN)
    lines = _subset(odd, outliers, min(MOST_DRAWN, _MOST_VERTICES // (len(columns) * panels)))
    ways, names, known = colourings(found), row_names(data), own_columns(data)
    if data.is_table:
        undrawn = set(data.axis.names) - {data.axis.names[j] for j in columns} - {GROUPS, FAR}
        ways = {name: way for name, way in ways.items() if name not in undrawn}
    places = {row: place for place, row in enumerate(rows.tolist())}
    return {
        "sample": digest(given.fingerprint, scores.rows)[:16],
        "space": digest(np.array(z[:, : space.n_leading]))[:16],
        "noun": data.noun,
        "rows": rows.tolist(),
        "labels": [names[row] for row in rows],
        "outlyingness": packed(odd),
        "outliers": [
            [places[x.row], x.description] for x in found.outlier_details if x.row in places
        ],
        "k": z.shape[1],
        "coordinates": packed(z[carried]),
        "drawnPoints": points.tolist(),
        "drawnLines": lines.tolist(),
        "note": _what_is_drawn(given, (len(z), len(rows), len(points), len(lines)), len(columns)),
        "lines": _lines(given, scores, z, carried, columns, fits),
        "handles": [[name, axis.tolist(), kind] for name, axis, kind in handles(space, found)],
        "views": [*map(view_for_browser, views)],
        "pursuit": pursuit.for_browser(has_all_rows=len(rows) == scores.n),
        "colourings": [
            _colouring(name, values, rows, name in known) for name, values in ways.items()
        ],
        "colour": next((x for x in (NAMED_GROUP, GROUPS, FAR) if x in ways), next(iter(ways))),
        "keepColour": NAMED_GROUP in ways,
    }
