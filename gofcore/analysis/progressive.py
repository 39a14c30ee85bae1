"""Results as soon as they exist: each function here yields ever better ones, the last in full.

The early looks cost little, for the engine keeps their replicates and the full run extends them.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import gofcore as gc
from gofcore.analysis.jobs import Urgency
from gofcore.data.sample import Sample
from gofcore.discovery.causes.explain import explanations
from gofcore.discovery.discover import discoveries
from gofcore.montecarlo.early_stopping import LARGE_SAMPLE
from gofcore.montecarlo.engine import DEFAULT_N_NULL
from gofcore.tour.exploration import explorations

_SMALLEST_LEVEL = 0.05


def _by_replicates(function: Callable[..., Any], data: Sample, **options: Any) -> Iterator[Any]:
    by_default = "n_null" not in options
    if len(data) <= LARGE_SAMPLE:
        looks = [99] if by_default else []
    elif function is gc.gaussianity_test and by_default:
        looks = [39, 99]  # the full run may end there, and a look must not outdo it
    else:
        looks = [39, 99, 199, 499]
    for count in (count for count in looks if count < options.get("n_null", DEFAULT_N_NULL)):
        if 1 / (count + 1) < options.get("level", _SMALLEST_LEVEL):
            yield function(data, **options | {"n_null": count})
    yield function(data, **options)


def _quick(options: dict[str, Any]) -> dict[str, Any]:
    return options | {"n_null": round(5 / options.get("level", _SMALLEST_LEVEL)) - 1}


def _directions(data: Sample, **options: Any) -> Iterator[gc.DivergenceResult]:
    if "n_null" not in options:
        yield gc.divergence_pursuit(data, **_quick(options | {"n_components": 0}))
    yield gc.divergence_pursuit(data, **options)


def _explanations(data: Sample, **options: Any) -> Iterator[gc.Verdict | gc.Explanation]:
    """The first is only the verdict."""
    own = ("level", "n_clusters", "outlier_cut", "registration")
    shared = {name: value for name, value in _quick(options).items() if name not in own}
    if "n_null" not in options:
        yield gc.gaussianity_test(data, **shared)
    yield from explanations(data, **options)


_STAGES: dict[Callable[..., Any], Callable[..., Iterator[Any]]] = {
    gc.gaussianity_test: partial(_by_replicates, gc.gaussianity_test),
    gc.sweep: partial(_by_replicates, gc.sweep),
    gc.discover: discoveries,
    gc.explore: explorations,
    gc.explain: _explanations,
    gc.divergence_pursuit: _directions,
}


def stages_of(function: Callable[..., Any], data: Sample, **options: Any) -> Iterator[Any]:
    """The function's results in turn; only the last, if it has no stages."""
    staged = _STAGES.get(function)
    yield from staged(data, **options) if staged else [function(data, **options)]


def urgencies_of(function: Callable[..., Any]) -> tuple[Urgency, ...]:
    """How urgent each of its stages is. The first cause is a finding, and no refinement."""
    if function is gc.explain:
        return Urgency.FIRST_LOOK, Urgency.FINDING, Urgency.REFINEMENT
    first = Urgency.FINDING if function in (gc.discover, gc.explore) else Urgency.FIRST_LOOK
    return first, Urgency.REFINEMENT
