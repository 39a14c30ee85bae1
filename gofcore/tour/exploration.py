"""``explore``: a tour of the scores, linked to the observations."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from html import escape
from typing import Any, Unpack

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.jit import one_blas_thread
from gofcore.base.results import Result
from gofcore.data.sample import Sample
from gofcore.discovery.discover import discoveries
from gofcore.discovery.findings import in_given_order
from gofcore.discovery.result import Discovery
from gofcore.montecarlo.options import Options, with_shared_options
from gofcore.montecarlo.setup import score_options
from gofcore.scores.own_times import fitted_curves
from gofcore.scores.space import whitened_scores
from gofcore.scores.whitened import Scores
from gofcore.tour.page import offline_page
from gofcore.tour.payload import payload
from gofcore.tour.views import View, coordinates, named_views
from gofcore.wording.phrases import sentences

_NOTEBOOK_HEIGHT = 820  # pixels


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Exploration(Result):
    """What `explore` returns. A notebook shows it as the tour; ``to_html()`` gives it as a page.

    Attributes
    ----------
    discovery : Discovery
        The outliers, groups and components that it shows.
    views : dict of str to ndarray
        For each named view, the n x 2 places of the rows; NaN for a row that was left out. The
        tour opens on the first.
    """

    json_type = "Exploration"

    discovery: Discovery
    views: dict[str, Array]
    _scores: Scores
    _coordinates: Array
    _planes: list[View]
    _fits: Array | None = None

    def summary(self) -> str:
        """The outliers and the groups, in a few plain sentences."""
        return sentences(self.discovery.headline, self.discovery.remarks)

    def _details(self) -> list[str]:
        return [f"views: {', '.join(self.views)}"]

    @cached_property
    def _payload(self) -> dict[str, Any]:
        return payload(self._coordinates, self._scores, self.discovery, self._planes, self._fits)

    def to_html(self) -> str:
        """The tour as one HTML page, which needs no network and holds the data.

        Returns
        -------
        str
            To be saved as UTF-8.
        """
        title = f"{self.discovery.gaussian.name or 'Explore'} · gofcore"
        found, warnings = self.discovery, (f"Warning: {each}" for each in self.warnings)
        remarks = [*filter(None, [found.remarks]), *self.notes, *warnings]
        return offline_page(title, found.headline, remarks, self._payload)

    def _repr_html_(self) -> str:
        return (
            f'<iframe title="A tour of the scores" sandbox="allow-scripts" width="100%" '
            f'height="{_NOTEBOOK_HEIGHT}" style="border: 0" srcdoc="{escape(self.to_html())}">'
            "</iframe>"
        )


def exploration_of(
    data: Sample, found: Discovery, options: Options, searched: bool = True
) -> Exploration:
    """The tour of a discovery that was made with these options."""
    scores = whitened_scores(data, score_options(options)).ordered()
    fits = None
    if data.is_scattered and scores.design is None:
        fits = np.hstack([fitted_curves(one).matrix for one, _ in data.variables])
    with one_blas_thread():
        z = coordinates(scores, found)
        planes = named_views(z, scores, found, searched)
    return Exploration(
        discovery=found,
        views={
            x.name: in_given_order(z @ np.transpose(x.plane), scores, len(data)) for x in planes
        },
        _scores=scores,
        _coordinates=z,
        _planes=planes,
        _fits=fits,
        settings=found.settings,
        notes=found.notes,
        warnings=found.warnings,
    )


def explorations(
    data: Sample,
    n_components: int | None = None,
    level: float = 0.05,
    n_clusters: int | None = None,
    outlier_cut: float | None = None,
    **options: Unpack[Options],
) -> Iterator[Exploration]:
    """A first tour as soon as the outliers and the groups are known, and then the whole."""
    stages = discoveries(data, n_components, level, n_clusters, outlier_cut, **options)
    yield exploration_of(data, next(stages), options, searched=False)
    yield exploration_of(data, deque(stages, maxlen=1)[0], options)


@with_shared_options(stops_early=True)
def explore(
    data: Sample,
    *,
    n_components: int | None = None,
    n_clusters: int | None = None,
    outlier_cut: float | None = None,
    level: float = 0.05,
    **options: Unpack[Options],
) -> Exploration:
    """Make an interactive tour of the scores, linked to the curves or rows themselves.

    The tour turns the whitened scores, and glides to the planes that show what `discover` finds.

    Parameters
    ----------
    {data}
    n_components, n_clusters : int, optional
        As in `discover`.
    outlier_cut, level : float, optional
        As in `discover`.
    {options}

    Returns
    -------
    Exploration
        It shows itself in a notebook, and ``to_html()`` gives one page that works offline.

    References
    ----------
    Cook, D. and Buja, A. (1997). Manual controls for high-dimensional data projections.
    Journal of Computational and Graphical Statistics 6.

    Examples
    --------
    >>> import gofcore as gc
    >>> tour = gc.explore(gc.load_example("penguins"))
    >>> list(tour.views)[:3]
    ['Groups', 'Components', 'Principal components']
    """
    stages = discoveries(data, n_components, level, n_clusters, outlier_cut, **options)
    return exploration_of(data, deque(stages, maxlen=1)[0], options)
