"""pytest benchmarks/long_checks.py: further cases of some slow tests, too long for CI."""

from collections.abc import Callable
from typing import Any

import pytest

from tests.discovery import test_discover
from tests.montecarlo import test_dependence, test_early_stopping
from tests.pursuit import test_skewness_kurtosis

CASES = [
    (test_dependence.test_size_of_the_verdict, (100, 150)),
    (test_dependence.test_size_of_the_verdict, (400, 100)),
    (test_early_stopping.test_size_and_power_of_a_later_step, (1,)),
    (test_skewness_kurtosis.test_size_of_the_sweep, ("fourier",)),
    (test_skewness_kurtosis.test_size_of_the_sweep, ("bspline",)),
    (test_discover.test_planted_sources_are_counted, (1, "One source")),
]


@pytest.mark.parametrize(("check", "arguments"), CASES)
def test_long_case(check: Callable[..., None], arguments: tuple[Any, ...]) -> None:
    check(*arguments)
