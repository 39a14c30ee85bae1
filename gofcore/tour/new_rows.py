"""Adds new observations to what the tour's script is given. They join no fit and no index."""

import base64
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from gofcore.base.arrays import Array, digest
from gofcore.tour.payload import packed
from gofcore.tour.space import Space

NEW_DATA = "New data"
_MOST_SHOWN, _MOST_VERTICES = 2000, 200_000


class NewRows(NamedTuple):
    """Prepared as the sample was, the oddest first."""

    labels: Sequence[str]
    values: Array
    filled: Array  # the values with their gaps predicted
    pvalues: Sequence[str]
    descriptions: Sequence[str]  # empty unless the row is flagged


def can_hold_new_rows(space: Space) -> bool:
    """Residuals, after a design or a removal, are not known for new rows."""
    return space.scores.design is None and not len(space.taken)


def _unpacked(text: str) -> Array:
    return np.frombuffer(base64.b64decode(text), "<f4")


def _before(text: str, values: Array) -> str:
    return packed(np.r_[np.ravel(values), _unpacked(text)])


def _with_lines(lines: dict[str, Any], space: Space, values: Array) -> dict[str, Any]:
    """Each panel's range grows to hold the new lines."""
    data, count = space.scores.data, len(lines["panels"])
    columns = np.searchsorted(data.axis.points, lines["x"])
    values = data.comparable(values)
    new = np.stack([values[:, at][:, columns] for _, at in data.variables[:count]], axis=1)
    low, unit = (np.array([[x[name]] for x in lines["panels"]]) for name in ("offset", "unit"))
    old = _unpacked(lines["values"]).reshape(-1, *new.shape[1:])
    both = np.vstack([(new - low) / unit, old])
    start = np.nanmin(both, axis=(0, 2))[:, None]
    span = np.maximum(np.nanmax(both, axis=(0, 2))[:, None] - start, 1)
    ranges = zip(lines["panels"], (low + start * unit).flat, (span * unit).flat, strict=True)
    return lines | {
        "values": packed((both - start) / span),
        "panels": [panel | {"offset": float(a), "unit": float(b)} for panel, a, b in ranges],
    }


def with_new_rows(payload: dict[str, Any], space: Space, new: NewRows) -> dict[str, Any]:
    """They head the list. Their numbers are negative, so that no step can pick them."""
    scores, lines, total = space.scores, payload["lines"], len(new.labels)
    most = min(_MOST_SHOWN, _MOST_VERTICES // (len(lines["x"]) * len(lines["panels"])))
    new = NewRows(*(each[:most] for each in new))  # type: ignore[arg-type]
    count, known = len(new.labels), len(payload["rows"])
    z = np.zeros((count, payload["k"]))
    centred = new.filled - scores.data.matrix.mean(axis=0)
    z[:, : scores.k] = centred @ (scores.filters * scores.weights).T
    own = {
        "name": NEW_DATA,
        "values": packed(np.r_[[bool(x) for x in new.descriptions], np.full(known, 2)]),
        "levels": ["New, not flagged", "New, flagged", "Reference"],
        "coloured": 2,
    }
    blank = np.full(count, np.nan)
    others = (way | {"values": _before(way["values"], blank)} for way in payload["colourings"])
    flagged = [[j, said] for j, said in enumerate(new.descriptions) if said]
    left_out = f" Of the new ones, the {count:,} oddest are shown." if count < total else ""
    return payload | {
        "sample": digest(payload["sample"], new.values, new.labels, new.descriptions)[:16],
        "newPvalues": list(new.pvalues),
        "rows": [*range(-count, 0), *payload["rows"]],
        "labels": [*(f"new: {label}" for label in new.labels), *payload["labels"]],
        "outlyingness": _before(payload["outlyingness"], blank),
        "outliers": flagged + [[count + j, said] for j, said in payload["outliers"]],
        "coordinates": _before(payload["coordinates"], z),
        **{
            x: [*range(count), *(count + j for j in payload[x])]
            for x in ("drawnPoints", "drawnLines")
        },
        "lines": _with_lines(lines, space, new.values),
        "colourings": [own, *others],
        "colour": NEW_DATA,
        "keepColour": True,
        "note": payload["note"] + left_out,
    }
