"""Opens a tour on a view that a page has kept. What was kept may come from an address."""

from contextlib import suppress
from typing import Any

import numpy as np

from gofcore.tour.payload import packed, view_for_browser
from gofcore.tour.planes import plane_of
from gofcore.tour.space import Space
from gofcore.tour.views import View, view_along

Payload = dict[str, Any]
_NOT_A_VIEW = (KeyError, TypeError, ValueError)


def opened_on(payload: Payload, space: Space, opened: Any) -> Payload | None:
    """With a direction from another page across. None if the tour's space does not hold it."""
    try:
        weights, name, index = np.array(opened["weights"], float), opened["name"], opened["index"]
    except _NOT_A_VIEW:
        return None
    if (view := view_along(space, weights, str(name))) is None:
        return None
    return payload | {"views": [view_for_browser(view), *payload["views"]], "index": str(index)}


def kept_view(payload: Payload, plane: list[list[float]], index: str) -> dict[str, Any]:
    """What a lesson keeps of the view that the browser reports."""
    return {"space": payload["space"], "plane": np.round(plane, 5).tolist(), "index": index}


def as_lesson(payload: Payload, kept: Any) -> Payload:
    """The bare cloud, with nothing that gives its structure away, at the view that was kept."""
    k, index = payload["k"], None
    handles = [each for each in payload["handles"] if each[2] != "component"]
    view = View("Start", "The first two axes.", plane_of(np.array([x[1] for x in handles]), k))
    with suppress(*_NOT_A_VIEW):
        index, plane = str(kept["index"]), np.array(kept["plane"], float)
        if kept["space"] == payload["space"] and plane.shape == (2, k) and abs(plane).max() <= 1:
            view = View("Start", "The view that was last shown.", plane_of(plane, k))
    one_colour = {"name": "", "values": packed(np.zeros(len(payload["rows"]))), "coloured": 1}
    return payload | {
        "compact": True,
        "views": [view_for_browser(view)],
        "index": index,
        "handles": handles,
        "outliers": [],
        "colourings": [one_colour | {"levels": [""]}],
        "colour": "",
    }
