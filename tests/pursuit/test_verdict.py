import re
from dataclasses import replace

import numpy as np
import pytest

import gofcore as gc
from benchmarks.studies import default_pvalue
from gofcore.data.bases import BASES
from gofcore.data.simulate import draw_source
from gofcore.montecarlo import MonteCarlo
from gofcore.montecarlo.frames import FrameNull
from gofcore.montecarlo.independent import FrameSource
from gofcore.pursuit.verdict_statistics import VerdictStatistics
from tests.helpers import assert_power, gaussian_curves, rejection_rate


@pytest.mark.parametrize("basis", ["fpca"])
@pytest.mark.slow
def test_size(basis):
    def pvalue(rng):
        return default_pvalue(gc.gaussianity_test, gaussian_curves(rng), rng, basis=basis, k=9)

    assert 0.035 <= rejection_rate(pvalue, 2000) <= 0.065


@pytest.mark.parametrize(("alternative", "percent", "error"), [("hidden_clusters", 97.5, 1.1)])
@pytest.mark.slow
def test_power(alternative, percent, error):
    seeds, spare = iter(np.arange(300) // 100), np.random.default_rng(0)

    def pvalue(rng):
        curves = gc.simulate_curves(450, alternative=alternative, rng=rng)
        chosen = {"basis": "fourier", "k": 21, "rng": next(seeds)}
        return default_pvalue(
            lambda x, **more: gc.gaussianity_test(x, **more | chosen), curves, spare
        )

    assert_power(rejection_rate(pvalue, 300), 300, percent, error)


@pytest.mark.parametrize(
    ("source", "words"), [("skewed", "skewed"), ("tails", "heavy-tailed"), ("clusters", "clusters")]
)
def test_it_says_what_it_found(source, words):
    rng = np.random.default_rng(0)
    table = np.c_[draw_source(source, 3000, rng), rng.standard_normal((3000, 3))]
    result = gc.gaussianity_test(table @ rng.standard_normal((4, 4)), n_null=199)
    assert words in result.summary()
    assert abs(np.corrcoef(result.strongest.scores, table[:, 0])[0, 1]) > 0.95


@pytest.mark.parametrize("basis", BASES)
def test_scale_changes_nothing(basis):
    curves = gaussian_curves(np.random.default_rng(0))
    scaled = (replace(curves, values=curves.values * scale) for scale in (1, 1e-9, 1e9))
    assert len({gc.gaussianity_test(each, basis=basis, k=9).pvalue for each in scaled}) == 1


def test_rescaling_a_tables_columns_changes_nothing():
    table = np.random.default_rng(0).standard_t(9, (80, 5))
    rescaled = table * [1e-9, 1, 1e9, 5, 0.1] + [0, 7, 0, 0, -3]
    assert gc.gaussianity_test(rescaled).pvalue == gc.gaussianity_test(table).pvalue


def test_a_planted_outlier_is_named_and_can_be_left_out():
    curves = gaussian_curves(np.random.default_rng(0))
    values = curves.values.copy()
    values[17] += 12 * np.sin(9 * curves.grid)
    spoiled = replace(curves, values=values)
    assert re.search(
        r"mainly because of observations? 18\b", gc.gaussianity_test(spoiled).summary()
    )
    without = gc.gaussianity_test(spoiled, exclude=["18"], k=9)
    assert "optimistic" in without.warnings[0]
    by_hand = gc.Curves(np.delete(values, 17, axis=0), curves.grid)
    assert without.pvalue == gc.gaussianity_test(by_hand, k=9).pvalue
    with pytest.raises(gc.InputError, match="No curve has the label x"):
        gc.gaussianity_test(spoiled, exclude=["x"])


def test_a_label_with_a_comma_reads_as_one_name():
    values = np.random.default_rng(0).standard_normal((60, 2))
    values[0] = 9
    verdict = gc.gaussianity_test(gc.Table(values, labels=["Yemen, Rep.", *range(59)]), n_null=99)
    assert "“Yemen, Rep.”" in verdict.summary()


def warnings_of(data):
    return " ".join(gc.gaussianity_test(data, n_null=19).warnings)


def test_el_nino_is_driven_by_1983_and_1997():
    drivers = gc.gaussianity_test(gc.load_example("elnino")).drivers()
    assert {"1983", "1997"} <= {driver.label for driver, _ in drivers}


def test_tecator_has_duplicates():
    assert "duplicates: 24 curves" in warnings_of(gc.load_example("tecator"))


def test_raw_fertility_is_serially_dependent(reference):
    curves = gc.read(reference / "curves/australia_fertility_1921_2006.csv")
    assert gc.gaussianity_test(curves, n_null=19).settings["dependence"] == "serial"


def test_warnings_of_rounding_and_gaps():
    curves = gaussian_curves(np.random.default_rng(0), n=100)
    assert "rounding" in warnings_of(replace(curves, values=curves.values.round()))
    gappy = curves.values + np.sin(40 * curves.grid)  # a mean that filling cannot follow
    gappy[4, 5:] = np.nan
    linear = gc.gaussianity_test(replace(curves, values=gappy), gaps="linear", n_null=19)
    assert "5 (83% filled)" in " ".join(linear.warnings)


@pytest.mark.slow
def test_clean_data_seldom_get_a_warning():
    rng = np.random.default_rng(0)
    assert np.mean([bool(warnings_of(gaussian_curves(rng))) for _ in range(300)]) < 0.03


@pytest.mark.parametrize("k", [1, 2, 5])
def test_the_null_is_finite_at_the_smallest_sample(k):
    assert np.isfinite(
        MonteCarlo(500).run(FrameNull(VerdictStatistics(), FrameSource(k + 5, k, None)))
    ).all()
