import numpy as np
import pytest
from scipy import special, stats

import gofcore as gc
from gofcore.data.convert import as_sample
from gofcore.goodness.covariances import PROCESSES, covariance_on, named_process
from gofcore.goodness.cramer_von_mises import UniformNull, cube_statistic, hilbert_statistic
from gofcore.goodness.hilbert_limit import (
    coordinate_eigenvalues,
    exponents,
    largest_products,
    limit_law,
)
from gofcore.montecarlo import MonteCarlo
from tests.helpers import rejection_rate

# Martynov's table: j, r_j and the first three eigenvalues.
EIGENVALUES = [
    (1, 1, 0.4053, 0.0450, 0.0162),
    (2, 0.60197, 0.5298, 0.0463, 0.0160),
    (3, 0.31323, 0.6829, 0.0400, 0.0132),
    (4, 0.17678, 0.7917, 0.0303, 0.0097),
    (5, 0.10816, 0.8610, 0.0219, 0.0068),
    (10, 0.01952, 0.9716, 0.0050, 0.0015),
    (25, 0.00160, 0.9976, 0.0004, 0.0001),
]


@pytest.mark.parametrize("row", EIGENVALUES)
def test_martynovs_eigenvalues(row):
    r = exponents(row[0])[-1:]
    assert [*r, *coordinate_eigenvalues(r, 3)[0]] == pytest.approx(row[1:], abs=1e-4)


def test_martynovs_largest_products():
    assert largest_products(exponents(2000))[:2] == pytest.approx([0.0642, 0.007137], rel=1e-3)


@pytest.mark.parametrize(
    ("dimension", "quantiles"),
    [
        (1, [0.3473, 0.4614]),
        (10, [0.18, 0.222]),
        (25, [0.169, 0.209]),
        (2000, [0.1645, 0.20371]),
    ],
)
def test_martynovs_limit_quantiles(dimension, quantiles):
    ours = [limit_law(dimension).quantile(p) for p in (0.9, 0.95)]
    assert ours == pytest.approx(quantiles, rel=0.02)


@pytest.mark.slow
def test_the_limit_law_matches_simulation_in_five_dimensions():
    # Martynov's own 0.270 for this quantile is simulated, and 2.1% above ours.
    null = MonteCarlo(20_000).run(UniformNull(300, exponents(5), True))
    assert np.mean(null > limit_law(5).quantile(0.95)) == pytest.approx(0.05, abs=0.0046)


def test_closed_forms_match_numerical_integration():
    u = np.random.default_rng(0).random((2, 7))
    t = (np.arange(3000) + 0.5) / 3000

    def integral(r, beta):
        first, second = t ** r[0], t ** r[1]
        empirical = (u[0] <= first[:, None]) @ (1.0 * (u[1] <= second[:, None])).T / 7
        weight = np.outer(t ** (2 * beta[0]), t ** (2 * beta[1]))
        return 7 * np.mean(weight * (empirical - np.outer(first, second)) ** 2)

    r, beta = exponents(2), np.array([0.7, -0.1])
    assert hilbert_statistic(u, r) == pytest.approx(integral(r, [0, 0]), rel=3e-3)
    assert cube_statistic(u, beta) == pytest.approx(integral([1, 1], beta), rel=3e-3)
    plain = stats.cramervonmises(u[0], "uniform").statistic
    assert gc.uniformity_test(u[0], n_null=9).statistic == pytest.approx(plain)


def test_eigenvalues_of_the_normalised_wiener_process():
    t = (np.arange(1000) + 0.5) / 1000
    ours = np.linalg.eigvalsh(
        covariance_on(named_process("normalised_wiener", as_sample(gc.Curves([t], t)), False), t)
        / 1000
    )[:-4:-1]
    assert ours == pytest.approx((2 / special.jn_zeros(0, 3)) ** 2, rel=2e-3)


T = np.linspace(0, 1, 21)


def paths(name, rng, n=40):
    """Built from their definitions, not from a covariance matrix."""
    noise = rng.standard_normal((n, 21))
    wiener = (noise * np.sqrt(np.diff(T, prepend=0))).cumsum(axis=1)
    if name == "ou":
        for j in range(1, 21):
            noise[:, j] = np.exp(-0.05) * noise[:, j - 1] + np.sqrt(-np.expm1(-0.1)) * noise[:, j]
        return noise
    if name == "bridge":
        return wiener - wiener[:, -1:] * T
    return wiener if name == "wiener" else wiener / np.sqrt(np.maximum(T, 1e-9))


@pytest.mark.parametrize("name", PROCESSES)
@pytest.mark.slow
def test_size_of_both_the_simulated_and_the_limit_pvalue(name):
    rng = np.random.default_rng(0)
    results = (
        gc.gaussian_process_test(paths(name, rng), covariance=name, n_null=9999)
        for _ in range(2000)
    )
    rates = np.mean([(each.pvalue <= 0.05, each.limit_pvalue <= 0.05) for each in results], axis=0)
    assert ((rates >= 0.035) & (rates <= 0.065)).all()


@pytest.mark.parametrize("drift", [-1, 1])
def test_power_against_a_drift(drift):
    def pvalue(rng):
        return gc.gaussian_process_test(paths("wiener", rng, 100) + drift * T).pvalue

    assert rejection_rate(pvalue, 50) > 0.9


@pytest.mark.parametrize(("n", "d", "beta"), [(30, 3, 0), (30, 3, [1, 0, -0.25]), (700, 2, 0)])
@pytest.mark.slow
def test_uniformity_size_and_power(n, d, beta):
    def pvalue(u):
        return gc.uniformity_test(u, beta=beta, n_null=9999).pvalue

    assert 0.035 <= rejection_rate(lambda rng: pvalue(rng.random((n, d))), 2000) <= 0.065
    assert rejection_rate(lambda rng: pvalue(rng.random((n, d)) ** 2), 50) > 0.9


def test_a_users_covariance_equals_the_named_one_and_bad_ones_are_refused():
    sample = paths("wiener", np.random.default_rng(0))
    forms = ["wiener", np.minimum, np.minimum.outer(T, T)]
    assert len({gc.gaussian_process_test(sample, covariance=form).pvalue for form in forms}) == 1
    assert "does not start at 0" in gc.gaussian_process_test(sample + 1).warnings[-1]
    for bad, message in [
        (np.maximum, "not positive semi-definite"),
        (np.triu(np.ones((21, 21))), "not symmetric"),
        (np.eye(5), "21 × 21"),
    ]:
        with pytest.raises(gc.InputError, match=message):
            gc.gaussian_process_test(sample, covariance=bad)
    with pytest.raises(gc.InputError, match=r"on \[0, 1\]"):
        gc.uniformity_test(sample)


@pytest.mark.parametrize("name", PROCESSES)
@pytest.mark.parametrize(("start", "length"), [(0, 2), (0, 50), (-3, 5), (1990, 20)])
def test_time_is_in_the_grids_own_units(name, start, length):
    """Stretching time by c multiplies a Wiener path by the root of c, and divides a rate by c."""
    standard = paths(name, np.random.default_rng(0))
    factor = np.sqrt(length) if name in ("wiener", "bridge") else 1
    stretched = gc.Curves(standard * factor, start + length * T)
    rate = {"rate": 1 / length} if name == "ou" else {}
    ours = gc.gaussian_process_test(stretched, covariance=name, n_null=19, **rate)
    expected = gc.gaussian_process_test(standard, covariance=name, n_null=19)
    assert ours.statistic == pytest.approx(expected.statistic, rel=1e-4)


def test_a_wiener_process_seen_from_a_later_time_and_one_without_a_grid():
    wiener = paths("wiener", np.random.default_rng(0))
    later = gc.Curves(2 * wiener[:, 5:], 4 * T[5:])
    expected = gc.gaussian_process_test(later, covariance=np.minimum, n_null=19)
    assert gc.gaussian_process_test(later, n_null=19).statistic == expected.statistic
    numbered = gc.read(
        "\n".join(",".join(map(str, row)) for row in wiener), layout="rows", group=""
    )
    ours, even = (gc.gaussian_process_test(each, n_null=19) for each in (numbered, wiener))
    assert ours.statistic == pytest.approx(even.statistic)
