import pickle
from functools import partial

import numpy as np
import pytest

import gofcore as gc
from benchmarks import designs, real_samples
from gofcore.analysis.catalogue import TESTS
from gofcore.base.whitening import whitening
from gofcore.montecarlo.dependence import shows_dependence
from gofcore.montecarlo.serial import SerialSource
from tests.helpers import assert_power, assert_size, gaussian_curves, rejection_rate

SERIAL = designs.dated(designs.autoregressive(0.9, 80, np.random.default_rng(0)))


def test_null_frames_are_white_and_keep_the_size_of_every_cosine():
    frame = whitening(SERIAL.values[:, ::10].T).frame
    cosines = np.cos(np.pi * np.outer(np.arange(80) + 0.5, np.arange(80)) / 80)
    for other in SerialSource.of(frame, None).frames(np.random.default_rng(0), 5):
        assert np.allclose(other @ other.T, 80 * np.eye(5))
        assert np.allclose(np.abs(other @ cosines), np.abs(frame @ cosines))
        assert not np.allclose(np.abs(other), np.abs(frame))


def test_the_default_says_what_it_did_and_keeps_the_other_pvalue():
    found, plain = (gc.gaussianity_test(SERIAL, dependence=how) for how in ("auto", "none"))
    assert found.pvalue == gc.gaussianity_test(SERIAL, dependence="serial").pvalue
    assert pickle.loads(pickle.dumps(found)).independent_pvalue == plain.pvalue < found.pvalue
    assert "allows for serial dependence" in found.notes[0]
    assert f"Ignoring that correlation would give {plain.pvalue_text}" in str(found)
    assert found.warnings == plain.notes == ()
    with pytest.raises(gc.InputError, match="auto, none, serial"):
        gc.gaussianity_test(SERIAL, dependence="ar1")


@pytest.mark.parametrize("name", sorted(set(TESTS) - {"groupwise", "uniformity", "randomized"}))
def test_each_test_allows_for_dependence_or_says_that_it_cannot(name):
    data = gc.Curves(SERIAL.values + 100, SERIAL.grid)
    result = TESTS[name].run(data, k=3, k_max=3, n_null=19, rng=0)
    if TESTS[name].takes("dependence"):
        assert result.settings["dependence"] == "serial"
    else:
        assert "cannot allow for that" in " ".join(result.warnings)


@pytest.mark.parametrize(
    "call", [gc.confidence_cone, partial(gc.divergence_pursuit, reference="t", n_components=0)]
)
def test_a_serial_null_that_does_not_exist_is_not_claimed(call):
    result = call(SERIAL, k=2, n_null=19, dependence="serial")
    assert result.settings["dependence"] == "none"
    assert "assumes independence" in " ".join(result.warnings)


@pytest.mark.parametrize("n", [60, 3000])
def test_dependence_in_one_faint_direction_is_seen_and_false_alarms_are_rare(n):
    rng = np.random.default_rng(0)

    def shows(walks):
        sample = rng.standard_normal((8, n))
        sample[:walks] = sample[:walks].cumsum(axis=1)
        return shows_dependence(whitening(rng.standard_normal((8, 8)) @ sample).frame, None)

    assert np.mean([shows(1) for _ in range(50)]) >= 0.9
    assert_size(np.mean([shows(0) for _ in range(300)]), 300, 0.015)


@pytest.mark.slow
def test_residuals_of_repeated_measures_do_not_pass_for_dependent():
    rng = np.random.default_rng(0)
    samples = (designs.repeated_measures(20, 3, rng) for _ in range(100))
    chosen = [gc.gaussianity_test(each, adjust="subject", k=4, n_null=1) for each in samples]
    # Without the condition, whose effect repeats every third row, they truly are.
    assert all(each.settings["dependence"] == "serial" for each in chosen)
    samples = (designs.repeated_measures(20, 3, rng) for _ in range(100))
    terms = ["subject", "condition"]
    chosen = [gc.gaussianity_test(each, adjust=terms, k=4, n_null=1) for each in samples]
    assert np.mean([each.settings["dependence"] == "serial" for each in chosen]) <= 0.05


@pytest.mark.slow
@pytest.mark.parametrize(("n", "repetitions"), [(100, 150)])
def test_size_of_the_verdict(n, repetitions):
    """For each design, and far more narrowly for all together."""

    def pvalue(design, rng):
        curves = real_samples.half_dated(designs.DEPENDENT[design](n, rng), rng)
        return gc.gaussianity_test(curves, n_null=19, rng=rng).pvalue

    shares = {
        design: rejection_rate(partial(pvalue, design), repetitions, seed)
        for seed, design in enumerate(designs.DEPENDENT)
    }
    for share in shares.values():
        assert_size(share, repetitions)
    assert_size(np.mean([*shares.values()]), len(shares) * repetitions)


@pytest.mark.slow
def test_assuming_independence_rejects_nearly_every_random_walk():
    def pvalue(rng):
        curves = designs.DEPENDENT["random walk"](100, rng)
        return gc.gaussianity_test(curves, dependence="none", n_null=199).pvalue

    assert_power(rejection_rate(pvalue, 50), 50, 100, 0)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["sweep", "divergence", "mardia", "random_projection"])
def test_size_of_the_other_tests(name):
    def pvalue(rng):
        curves = designs.autoregressive(0.8, 60, rng)
        return TESTS[name].run(curves, k=6, k_max=6, n_null=19, rng=rng).pvalue

    assert_size(rejection_rate(pvalue, 300), 300)


def check_that_the_serial_null_is_exact_for_independent_curves():
    def pvalue(rng):
        curves = gaussian_curves(rng, 40)
        return gc.gaussianity_test(curves, k=5, dependence="serial", n_null=19, rng=rng).pvalue

    assert 0.035 <= rejection_rate(pvalue, 2000) <= 0.065


def check_that_the_size_holds_with_a_design_too():
    def pvalue(rng):
        curves = designs.autoregressive(0.8, 100, rng)
        design = {"weekday": (np.arange(100) % 7).astype(str), "day": np.arange(100)}
        return gc.gaussianity_test(curves, k=10, adjust=design, n_null=19, rng=rng).pvalue

    assert_size(rejection_rate(pvalue, 400), 400)


@pytest.mark.slow
def test_power_against_exponential_shocks():
    def pvalue(rng):
        curves = designs.dated(designs.autoregressive(0.5, 100, rng, shocked=0))
        return gc.gaussianity_test(curves, k=10, n_null=199).pvalue

    assert_power(rejection_rate(pvalue, 100), 100, 92.5, 1.9)


def test_a_weekly_wave_stays_whole_in_the_null():
    rng = np.random.default_rng(0)
    sample, wave = rng.standard_normal((5, 100)), np.sin(2 * np.pi * np.arange(100) / 7)
    sample[0] += 3 * wave
    frames = SerialSource.of(whitening(sample).frame, None).frames(rng, 20)
    assert min(np.corrcoef(frame[0], wave)[0, 1] for frame in frames) > 0.85


def test_a_file_sorted_by_group_keeps_its_clusters():
    values = np.random.default_rng(0).standard_normal((120, 6))
    values[:60, 0] += 5
    result = gc.gaussianity_test(values, n_null=199)
    assert (result.settings["dependence"], result.strongest.departure) == ("none", "clusters")
    assert "come in blocks" in result.notes[0]
