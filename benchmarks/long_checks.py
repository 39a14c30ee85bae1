"""pytest benchmarks/long_checks.py: further cases of some slow tests, too long for CI."""

import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

from benchmarks import causes, false_alarms
from benchmarks.designs import COVARIANCES
from benchmarks.real_samples import SHAPES
from gofcore.analysis.planted import CAUSES
from tests.browser import test_serving_others
from tests.discovery import test_causes, test_discover, test_explain, test_outliers_and_groups
from tests.divergence import test_inference, test_search
from tests.goodness import test_projections, test_randomized
from tests.montecarlo import test_dependence, test_early_stopping, test_nulls
from tests.pursuit import test_decomposition, test_evidence, test_skewness_kurtosis, test_verdict
from tests.scores import test_design, test_false_alarms, test_gaps, test_own_times, test_variables

CASES = [
    (test_decomposition.check_that_one_skewed_source_in_coloured_noise_is_found_with_its_shape, ()),
    (test_decomposition.check_that_three_sources_are_found, ()),
    (test_dependence.check_that_the_serial_null_is_exact_for_independent_curves, ()),
    (test_evidence.test_size_on_tables, ((40, 30),)),
    (test_gaps.test_size_on_tables, (True,)),
    *((test_early_stopping.check_that_a_later_step_keeps_its_size_and_power, (x,)) for x in (1, 2)),
    (test_skewness_kurtosis.test_size_of_the_sweep, ("fourier",)),
    (test_skewness_kurtosis.test_size_of_the_sweep, ("bspline",)),
    (test_discover.check_that_planted_sources_are_counted, (1, (97.5, 1.1))),
    (test_discover.check_that_planted_sources_are_counted, (3, (90, 2.1))),
    (test_discover.test_hidden_clusters_are_found, (0,)),
    *(
        (test_explain.test_a_planted_cause_is_named, (design, kind))
        for design in [*causes.DESIGNS][:-1]
        for kind in CAUSES
    ),
    (test_dependence.test_size_of_the_verdict, (40, 150)),
    *((test_skewness_kurtosis.test_size, (basis,)) for basis in ("fourier", "bspline")),
    (test_verdict.test_power, ("L3", 100, 0)),
    *((test_nulls.test_power_under_a_season, (f"s = {lag}",)) for lag in (4, 20)),
    *((test_gaps.test_size_and_power, (kind, *SHAPES[0])) for kind in COVARIANCES),
    *(
        (test_design.check_that_the_size_holds, (size,))
        for size in [(10, 2), (20,), (45,), (200,), (15, 3)]
    ),
    (test_explain.test_gaussian_curves_seldom_get_a_cause_or_leave_the_band, ("AR(1), 0.8",)),
    *(
        (test_projections.test_power_matches_the_papers_tables, (test_projections.MIXTURES[row], k))
        for row, k in [(15, 5), (29, 10), (35, 10), (36, 5)]
    ),
    *(
        (test_projections.test_power_matches_the_papers_tables, (test_projections.PRICES[row], k))
        for row, k in [(1, 3), (4, 5), (12, 3)]
    ),
    *(
        (test_dependence.test_size_of_the_other_tests, (name,))
        for name in ("pursuit", "ghhk", "energy")
    ),
    *(
        (test_false_alarms.test_size, (case,))
        for case in false_alarms.CASES
        if case not in (*test_false_alarms.IN_CI, *false_alarms.LIMITS)
    ),
    (test_dependence.test_size_of_the_verdict, (400, 100)),
    (
        test_decomposition.check_that_a_faint_sources_shape_is_nearly_as_good_as_with_its_true_scores,
        (),
    ),
    (test_discover.check_that_dependent_gaussian_curves_seldom_show_anything_without_a_caveat, ()),
    (test_dependence.check_that_the_size_holds_with_a_design_too, ()),
    *((test_verdict.test_size, (basis,)) for basis in ("fourier", "bspline", "legendre", "haar")),
    (test_verdict.test_power, ("L1", 96, 1.4)),
    (test_verdict.test_power, ("M10", 85.5, 2.5)),
    (test_verdict.test_power, ("hidden_tails", 38, 3.4)),
    *((test_gaps.test_size_and_power, (kind, *SHAPES[1])) for kind in ("rank 5", "rough")),
    (test_own_times.test_size, ("read with points=30", (10, 18))),
    (test_inference.test_copula_size, ({"copula": "t"},)),
    # A t copula has tail dependence too, so it is harder to tell from Clayton.
    (test_inference.test_copula_power, ("t", 0.25)),
    (test_variables.test_size, (3,)),
    (test_projections.test_size_on_curves, ({"statistic": "ad", "directions": "stick"},)),
    (test_projections.test_size_on_curves, ({"statistic": "cvm", "mean": lambda t: 5 * t},)),
    (test_search.test_size_of_the_stopping_rule, ({"trim": True},)),
    *(
        (test_inference.test_copula_size_under_the_options_that_pages_pass, (case,))
        for case in ("k = 2", "gaps", "serial")
    ),
    (test_own_times.test_size, ("rough", (10, 18))),
    *(
        (test_search.test_size_of_the_stopping_rule, ({"divergence": name},))
        for name in ("kl", "chi2", "power")
    ),
    (test_search.test_size_of_the_stopping_rule, ({"reference": "t", "df": 5},)),
    (test_search.test_size_of_the_stopping_rule, ({"reference": "t", "df": 5, "trim": True},)),
]


@pytest.mark.parametrize(("check", "arguments"), CASES)
def test_long_case(check: Callable[..., None], arguments: tuple[Any, ...]) -> None:
    check(*arguments)


@pytest.mark.parametrize("statistic", ["cvm", "ks"])
@pytest.mark.parametrize("family", [name for name in test_randomized.LAWS if name != "normal"])
def test_size_of_the_randomized_test(
    family: str, statistic: str, monkeypatch: pytest.MonkeyPatch
) -> None:
    check: Callable[..., None] = test_randomized.test_size
    check(family, statistic, monkeypatch)


@pytest.mark.skipif(sys.platform != "linux", reason="reads the server's memory in /proc")
def test_memory(tmp_path: Path) -> None:
    check: Callable[..., None] = (
        test_serving_others.check_that_memory_stays_bounded_over_200_uploads
    )
    check(tmp_path)


def test_local_power(monkeypatch: pytest.MonkeyPatch) -> None:
    check: Callable[..., None] = test_randomized.check_that_the_local_power_matches_simulation
    check(monkeypatch)


@pytest.mark.parametrize(
    ("check", "arguments"),
    [
        (test_causes.check_that_published_samples_get_a_fair_cause_whatever_their_order, ()),
        (test_own_times.check_that_the_size_holds_at_real_visits, ()),
        (test_discover.check_that_known_classes_are_separated, ()),
        (test_outliers_and_groups.check_that_findings_seldom_change_with_the_seed, ()),
        (test_outliers_and_groups.test_accuracy_on_the_published_outliers, (True, [0.78, 0.566])),
        (test_outliers_and_groups.test_accuracy_on_the_known_classes, (True, 0.5)),
    ],
)
def test_on_real_samples(check: Callable[..., None], arguments: tuple[Any, ...]) -> None:
    if not (folder := os.environ.get("GOFCORE_REFERENCE_DATA")):
        pytest.skip("needs real data that we may not ship; set GOFCORE_REFERENCE_DATA")
    check(Path(folder), *arguments)
