"""``explore``: a tour of the scores, linked to the observations."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from html import escape
from typing import Any, TypeVar, Unpack, cast

import numpy as np

from gofcore.base.arrays import Array, digest
from gofcore.base.cache import once
from gofcore.base.jit import one_blas_thread
from gofcore.base.results import Result
from gofcore.data.sample import Sample
from gofcore.discovery.discover import discoveries
from gofcore.discovery.findings import in_given_order
from gofcore.discovery.result import Discovery
from gofcore.divergence.search import DEFAULT_GAMMA, Divergence
from gofcore.montecarlo.options import Options, with_shared_options
from gofcore.montecarlo.setup import set_up
from gofcore.pursuit.removal import checked_directions
from gofcore.scores.own_times import fitted_curves
from gofcore.tour.indices import DIVERGENCE, INDICES
from gofcore.tour.page import offline_page
from gofcore.tour.payload import payload, weights_for_browser
from gofcore.tour.pursuit import Pursuit
from gofcore.tour.space import Space
from gofcore.tour.views import View, named_views
from gofcore.wording.findings import Finding
from gofcore.wording.phrases import sentences

Stage = TypeVar("Stage")

_NOTEBOOK_HEIGHT = 960  # pixels
_OWN = ("directions", "divergence", "gamma")  # the keywords that `discover` does not take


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
    largest_indices : dict of str to float
        For "divergence", "skewness", "heavy tails" and "clusters", the largest index found.
    critical_values : dict of str to float
        The marks on the gauge: what that search passes in a share ``level`` of null samples.
    """

    json_type = "Exploration"

    discovery: Discovery
    views: dict[str, Array]
    largest_indices: dict[str, float] = field(default_factory=dict)
    critical_values: dict[str, float] = field(default_factory=dict)
    _pursuit: Pursuit
    _planes: list[View]
    _fits: Array | None = None

    def summary(self) -> str:
        """The outliers and the groups, in a few plain sentences."""
        taken = len(self._pursuit.space.taken)
        rest = Finding.TOUR_OF_REST(count=taken) if taken else ""
        return sentences(self.discovery.headline, self.discovery.remarks, rest)

    def _details(self) -> list[str]:
        return [f"views: {', '.join(self.views)}"]

    @cached_property
    def _payload(self) -> dict[str, Any]:
        return payload(self._pursuit, self.discovery, self._planes, self._fits)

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
        weights = weights_for_browser(self._pursuit.space, self.settings)
        return offline_page(title, found.headline, remarks, self._payload | weights)

    def _repr_html_(self) -> str:
        return (
            f'<iframe title="A tour of the scores" sandbox="allow-scripts" width="100%" '
            'allow="fullscreen *" '
            f'height="{_NOTEBOOK_HEIGHT}" style="border: 0" srcdoc="{escape(self.to_html())}">'
            "</iframe>"
        )


def for_browser(tour: Exploration) -> tuple[dict[str, Any], Space]:
    """What the tour's script is given, and the space that its directions lie in."""
    return tour._payload, tour._pursuit.space  # noqa: SLF001


class TourMaker:
    """Makes the tours of one sample. It takes the keywords of `explore`."""

    def __init__(
        self,
        data: Sample,
        directions: Any = None,
        divergence: str = "hellinger",
        gamma: float = DEFAULT_GAMMA,
        level: float = 0.05,
        **options: Any,
    ) -> None:
        self.data, self.level, self.divergence = data, level, Divergence(divergence, gamma)
        self.setup = set_up(data, cast(Options, options), level)
        given = () if directions is None else directions
        self.taken = checked_directions(given, data, self.setup.scores)

    def tour(self, found: Discovery, searched: bool = True) -> Exploration:
        """Without the critical values."""
        data, fits = self.data, None
        if data.is_scattered and self.setup.scores.design is None:
            fits = np.hstack([fitted_curves(one).matrix for one, _ in data.variables])
        with one_blas_thread():
            space = Space.of(self.setup.scores, self.taken, found)
            pursuit = Pursuit(space, self.divergence, self.level)
            pursuit = pursuit.searched() if searched else pursuit
            planes = named_views(space, found, pursuit.planes.get(DIVERGENCE))
        places = {view.name: space.coordinates @ np.transpose(view.plane) for view in planes}
        return Exploration(
            discovery=found,
            views={name: in_given_order(x, space.scores, len(data)) for name, x in places.items()},
            largest_indices=pursuit.largest,
            _pursuit=pursuit,
            _planes=planes,
            _fits=fits,
            settings=found.settings,
            notes=found.notes,
            warnings=found.warnings,
        )

    def tours(self, found: Discovery) -> Iterator[Exploration]:
        """With the searches; then with the first critical value; then with all."""
        yield (tour := self.tour(found))
        pursuit = tour._pursuit  # noqa: SLF001
        for names in (INDICES[:1], INDICES[1:]):
            pursuit = pursuit.with_critical_values(self.setup, names)
            yield replace(tour, critical_values=pursuit.critical, _pursuit=pursuit)


def last(stages: Iterator[Stage]) -> Stage:
    return deque(stages, maxlen=1)[0]


def explorations(data: Sample, **keywords: Any) -> Iterator[Exploration]:
    """A first tour as soon as the outliers and the groups are known, and then fuller ones."""
    maker = TourMaker(data, **keywords)
    stages = discoveries(data, **{name: x for name, x in keywords.items() if name not in _OWN})
    found, setup = next(stages), maker.setup
    if not len(maker.taken):  # whoever has just taken a direction out has seen the findings
        yield maker.tour(found, searched=False)
    chosen = replace(setup.options, adjust=setup.scores.design)
    key = digest(data, chosen, setup.choice.asked, found.settings)
    yield from maker.tours(once(last, stages, key=key, most=1))


@with_shared_options(stops_early=True)
def explore(
    data: Sample,
    *,
    directions: Any = None,
    divergence: str = "hellinger",
    gamma: float = DEFAULT_GAMMA,
    n_components: int | None = None,
    n_clusters: int | None = None,
    outlier_cut: float | None = None,
    level: float = 0.05,
    **options: Unpack[Options],
) -> Exploration:
    """Make an interactive tour of the scores, linked to the curves or rows themselves.

    The tour turns the whitened scores, and glides to the planes that show what `discover` finds.
    A gauge shows a projection index of the horizontal direction, which the tour can climb. Its
    mark allows for the search, so a view that passes it is evidence however it was found.

    Parameters
    ----------
    {data}
    directions : sequence of array_like, optional
        Tour what is left once these are taken out, as in `decompose`.
    divergence : {"hellinger", "kl", "chi2", "power", "l1"}, optional
        The φ-divergence that the gauge offers.
    gamma : float, optional
        The exponent of the power divergence.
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

    Cook, D., Buja, A., Cabrera, J. and Hurley, C. (1995). Grand tour and projection pursuit.
    Journal of Computational and Graphical Statistics 4.

    Examples
    --------
    >>> import gofcore as gc
    >>> tour = gc.explore(gc.load_example("penguins"))
    >>> list(tour.views)[:3]
    ['Groups', 'Components', 'Principal components']
    """
    own = {"directions": directions, "divergence": divergence, "gamma": gamma, "level": level}
    asked = {"n_components": n_components, "n_clusters": n_clusters, "outlier_cut": outlier_cut}
    return last(explorations(data, **own, **asked, **options))
