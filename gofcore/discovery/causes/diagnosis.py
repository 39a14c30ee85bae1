"""In which dimensions the remedies are searched, and what the search means if none helps."""

from contextlib import suppress
from dataclasses import dataclass, field

from gofcore.base.errors import InputError
from gofcore.data.sample import Sample
from gofcore.discovery.causes.constants import COLUMNS_BEHIND_DEPENDENCE, HELPFUL, LEAST_STEP
from gofcore.discovery.causes.departure import DepartureScale, broad_dimension
from gofcore.discovery.causes.known_columns import has_effect
from gofcore.discovery.causes.search import RemedySearch, Trial, span_of
from gofcore.discovery.causes.symptoms import has_light_tails, ties
from gofcore.montecarlo.dependence import shows_dependence
from gofcore.montecarlo.setup import Setup


@dataclass(frozen=True)
class Diagnosis:
    """What a search found."""

    search: RemedySearch
    needed: list[Trial] = field(default_factory=list)
    others: list[Trial] = field(default_factory=list)
    trait: str = ""  # a key of ``TRAITS``

    @property
    def says_something(self) -> bool:
        return bool(self.needed or self.trait)


def _diagnosed(search: RemedySearch, kinds: list[str]) -> Diagnosis:
    needed, others = search.run(kinds)
    start, removed = search.start, needed[-1].removed if needed else 0
    if trait := ties(start.now.data)[0]:
        # Ties make false tails and false groups, which are then no cause of their own.
        real = bool(needed) and needed[0].kinds[0] not in ("scale", "clusters")
        sizes = bool(needed) and needed[0].kinds == ["scale"]
        bar = HELPFUL + removed if real else max(HELPFUL, removed - LEAST_STEP)
        if sizes or search.share_of_discreteness() >= bar:
            return Diagnosis(search, trait=trait)
    if needed:
        return Diagnosis(search, needed, others)
    light = has_light_tails(start.frames[0], start.measured.direction)
    return Diagnosis(search, trait="light tails" if light else "")


def broad_form_first(whole: RemedySearch, setup: Setup, kinds: list[str]) -> Diagnosis:
    """In many whitened dimensions nearly any real sample looks like one of unlike sizes.

    The order of the rows counts only if it is time: a series that wanders makes shapes by itself.
    """
    given = whole.start.now
    if not setup.choice.allows_for or given.times is None or behind_dependence(whole):
        setup = setup.independent()

    def search_in(k: int) -> RemedySearch:
        if k == whole.scale.k and not setup.choice.allows_for:
            return whole
        return RemedySearch(setup, given, whole.options, DepartureScale.of(setup, k))

    if (k := broad_dimension(setup.scores)) < whole.scale.k:
        broad = search_in(k)
        if broad.is_beyond_chance and (found := _diagnosed(broad, kinds)).says_something:
            return found
    fine = search_in(whole.scale.k)
    if setup.choice.allows_for and not fine.is_beyond_chance:
        return Diagnosis(fine, trait="wandering")
    return _diagnosed(fine, kinds)


def ends_dependence(search: RemedySearch, data: Sample, adjust: tuple[str, ...]) -> bool:
    """Whether the rows no longer look dependent under these terms, which must be few."""
    with suppress(InputError):
        scores = search.scores_of(data, adjust)
        few = scores.design is not None and scores.design.basis.shape[1] <= scores.n / 10
        return few and not shows_dependence(scores.frame, scores.design)
    return False


def behind_dependence(search: RemedySearch) -> str:
    """The trend or the known column that alone makes the rows look dependent; or empty."""
    now = search.start.now
    terms = [*(name for name, _ in now.columns[:COLUMNS_BEHIND_DEPENDENCE]), "trend"]
    strong = (x for x in terms if has_effect(now.scores.frame, span_of(now, [x])))
    return next((x for x in strong if ends_dependence(search, now.data, (*now.adjust, x))), "")
