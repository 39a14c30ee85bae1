import json
import re

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import gofcore as gc
from benchmarks import screening as study
from gofcore.screening.distances import Calibration
from gofcore.screening.result import samples_of
from gofcore.wording.screening import Screened

GRID = np.linspace(1000, 1990, 100)


def spectra(n, seed, law="Gaussian"):
    values = study.spectra(law, n, np.random.default_rng(seed))
    return gc.Curves(values, GRID, x_label="Wavelength (nm)")


OLD, NEW = spectra(120, 0), spectra(30, 1)


def table(n, seed):
    rng = np.random.default_rng(seed)
    values = rng.standard_normal((n, 3)) @ [[1, 9, 0], [0, 2, 0], [0, 0, 0.01]]
    return pd.DataFrame(values, columns=[*"abc"])


def test_pvalues_are_those_of_a_plain_loop_over_the_folds():
    result = gc.screen(NEW, reference=OLD)
    axis = samples_of(result)[1].axis
    folds = Calibration(OLD.values, axis, np.ones(100, bool), None).folds
    k, root, counts = result.settings["principal_components"], np.sqrt(axis.weights), 0
    for rows in folds:
        rest = np.delete(OLD.values, rows, axis=0)
        _, sizes, axes = np.linalg.svd((rest - rest.mean(axis=0)) * root)
        x = (np.vstack([OLD.values[rows], NEW.values]) - rest.mean(axis=0)) * root
        squares, damping = (x @ axes.T) ** 2, np.minimum(1, (sizes[k:] ** 2).mean() / sizes**2)
        damping[len(rest) // 4 :] = 1
        own = ((rest - rest.mean(axis=0)) * root @ axes.T) ** 2
        few = 1 + np.searchsorted((sizes**2).cumsum(), 0.95 * (sizes**2).sum())
        within = [
            squares[:, :j] @ sizes[:j] ** -2 / np.quantile(own[:, :j] @ sizes[:j] ** -2, 0.95)
            for j in (few, k)
        ]
        both = np.c_[np.maximum(*within), squares[:, k:] @ damping[k:]]
        counts += (both[: len(rows), None] >= both[len(rows) :]).sum(axis=0)
    assert sorted(np.concatenate(folds)) == [*range(120)]
    assert result.pvalues == pytest.approx(np.minimum(1, 2 * (1 + counts.min(axis=1)) / 121))


def test_it_says_which_distance_and_where():
    new = NEW.values[:3].copy()
    new[0] += 0.25 * np.exp(-(((GRID - 1700) / 15) ** 2))
    new[1] = OLD.values.mean(axis=0) + 9
    result = gc.screen(new, reference=OLD)
    assert result.kinds == ("outside", "within", "")
    assert re.match("higher from (1690|1700) to 1710 nm", result.descriptions[0])
    assert result.descriptions[1] == "higher than the others throughout"
    assert result.pvalues[0] == result.smallest_pvalue == 2 / 121
    assert json.loads(json.dumps(result.to_dict()))["flagged"] == [True, True, False]
    assert list(result.to_frame().kind) == list(result.kinds)


@pytest.mark.parametrize("level", [0.02, 0.05, 0.3])
def test_the_charts_limit_parts_the_flagged_from_the_rest(level):
    result = gc.screen(spectra(400, 2, "t₃"), reference=OLD, level=level)
    assert 0 < result.flagged.sum() < 400
    assert np.array_equal(result.flagged, result.ratios > 1)
    assert np.array_equal(result.flagged, result.pvalues <= level)


def test_false_discovery_rate_is_benjamini_and_hochbergs():
    new = spectra(60, 3).values.copy()
    new[:15, 70] += 1
    result = gc.screen(new, reference=OLD, fdr=0.1)
    ordered = np.sort(result.pvalues)
    last = np.flatnonzero(ordered <= 0.1 * np.arange(1, 61) / 60).max()
    assert np.array_equal(result.flagged, result.pvalues <= ordered[last])
    assert result.flagged[:15].sum() >= 12
    assert "at least 10 are odd" in result.remarks


def test_a_lone_gross_outlier_is_named_where_the_rate_cannot_flag_it():
    new = table(30, 1)
    new.loc[7, "a"] = 5000
    result = gc.screen(new.set_axis([f"n{j}" for j in range(30)]), table(120, 0), fdr=0.05)
    assert "None of the 30" in result.headline
    assert "But n7 lies farther out" in result.remarks


def test_a_pvalue_depends_on_no_other_new_row_and_on_no_order_or_unit():
    expected, order = gc.screen(NEW, OLD).pvalues, np.random.default_rng(0).permutation(120)
    for one in (NEW.values[4], list(NEW.values[4]), NEW.to_frame().iloc[4]):
        assert gc.screen(one, OLD).pvalues == pytest.approx([expected[4]])
    other = gc.Curves(1e-6 * OLD.values[order] + 3e-5, GRID / 7)
    assert gc.screen(1e-6 * NEW.values + 3e-5, other).pvalues == pytest.approx(expected)


def test_a_small_reference_says_what_it_cannot_do():
    result = gc.screen(NEW.values[0] + 50, reference=spectra(30, 0))
    assert not result.flagged.any()
    assert "too small to flag anything at the 5% level: that takes 39" in result.headline
    assert "farther out than all" in result.remarks
    assert gc.screen(NEW.values[0] + 50, reference=spectra(39, 0)).flagged.all()


def test_a_table_that_its_components_span_needs_one_distance():
    new = table(2, 1)
    new.loc[0] = [1.5, -13, 0]  # each usual, but not together
    result = gc.screen(new, reference=table(99, 0))
    assert result.smallest_pvalue == result.pvalues[0] == 0.01
    assert list(result.flagged) == [True, False]


def test_a_broken_exact_relation_is_flagged_and_a_kept_one_is_not():
    old, new = (x.assign(total=x.a + x.b, fixed=1.0) for x in (table(80, 0), table(3, 1) / 3))
    new.loc[1, "total"] += 0.1
    new.loc[2, "fixed"] = 2
    assert list(gc.screen(new, old).flagged) == [False, True, True]


def test_a_column_that_numbers_the_rows_is_left_out():
    old, new = table(80, 0), table(20, 1)
    result = gc.screen(new.assign(id=range(500, 520)), old.assign(id=range(80)))
    assert result.pvalues == pytest.approx(gc.screen(new, old).pvalues)
    assert "id" in result.warnings[0]


def test_a_cluster_of_gross_outliers_in_the_reference_is_named():
    assert gc.screen(NEW, OLD).warnings == ()
    values = OLD.values.copy()
    values[[3, 40, 41, 77, 90]] += 6 * np.exp(-(((GRID - 1700) / 50) ** 2))
    result = gc.screen(NEW.values, gc.Curves(values, GRID), steps={"step": "drop", "rows": [0, 9]})
    assert list(result.reference_outliers) == [3, 40, 41, 77, 90]
    assert Screened.OUTLIERS.among(result.warnings)


def test_serial_dependence_gets_a_warning():
    series = lfilter([1], [1, -0.8], table(200, 0), axis=0)
    assert Screened.SERIAL.among(gc.screen(series[-1], series[:-1]).warnings)


def test_columns_are_matched_by_name():
    old, new = table(80, 0), table(20, 1)
    result = gc.screen(new[[*"cab"]].assign(note="x", extra=1.0), old)
    assert result.pvalues == pytest.approx(gc.screen(new, old).pvalues)
    assert "extra" in result.notes[0]


def test_grids_are_matched():
    expected = gc.screen(NEW, OLD).pvalues
    wider = gc.Curves(np.c_[NEW.values, NEW.values[:, :9]], [*GRID + 0.01, *range(3000, 3009)])
    for new in (wider, NEW.to_frame().iloc[:, ::-1], gc.Curves(NEW.values)):
        assert gc.screen(new, OLD).pvalues == pytest.approx(expected)
    gappy = np.where(np.arange(100) % 2, np.nan, NEW.values)
    coarser = gc.screen(gc.Curves(NEW.values[:, ::2], GRID[::2]), OLD)
    assert coarser.pvalues == pytest.approx(gc.screen(gappy, OLD).pvalues)


@pytest.mark.parametrize("points", [137, 41])
def test_an_interpolated_grid_keeps_the_level_and_the_power(points):
    other = study.spectra("Gaussian", 400, np.random.default_rng(5), points)
    other[:40] += np.exp(-(((np.linspace(0, 1, points) - 0.7) / 0.02) ** 2))
    result = gc.screen(gc.Curves(other, np.linspace(1000, 1990, points)), OLD)
    assert Screened.INTERPOLATED.among(result.warnings)
    assert result.flagged[:40].all()
    assert result.flagged[40:].mean() <= 0.06


def test_gaps_keep_the_level_and_the_power():
    def shares(seed):
        new = spectra(120, 100 + seed).values.copy()
        new[100:] = study.changed(new[100:], "narrow band")
        new[::2, 10:55], new[1::2, :60:3] = np.nan, np.nan
        flagged = gc.screen(new, spectra(120, seed), level=0.1).flagged
        return flagged[:100].mean(), flagged[100:].mean()

    size, power = np.mean([shares(seed) for seed in range(12)], axis=0)
    assert 0.05 < size < 0.12
    assert power > 0.8


@pytest.mark.parametrize(
    ("new", "old", "cause"),
    [
        (table(3, 1)[[*"ab"]], table(50, 0), "no numbers for c"),
        (NEW.values[:, :99], OLD, "99 values a row"),
        (gc.Curves(NEW.values, GRID / 1000), OLD, "one unit"),
        (np.full(100, np.nan), OLD, "no value to compare"),
        (NEW, spectra(4, 0), "reference cannot be used"),
        (gc.load_example("visits"), gc.load_example("visits"), "times of their own"),
    ],
)
def test_what_cannot_be_matched_is_refused(new, old, cause):
    with pytest.raises(gc.InputError, match=cause):
        gc.screen(new, old)


def test_several_variables_are_matched_and_named():
    def pair(curves, names):
        return gc.Curves(
            np.dstack([curves.values, 50 * curves.values[::-1]]), GRID, variables=names
        )

    new = pair(NEW, ["hip", "knee"]).values[:2, :, ::-1].copy()
    new[0, 70, 0] += 25
    result = gc.screen(gc.Curves(new, GRID, variables=["knee", "hip"]), pair(OLD, ["hip", "knee"]))
    assert list(result.flagged) == [True, False]
    assert "in knee" in result.descriptions[0]


@pytest.mark.slow
@pytest.mark.parametrize("n", study.SIZES)
@pytest.mark.parametrize("law", study.LAWS)
def test_false_alarms_under_any_law(law, n):
    rng = np.random.default_rng(n)
    shares = [study.false_alarm_share(law, n, rng) for _ in range(30 if n == 1000 else 80)]
    assert 0.01 < np.mean(shares) <= 0.05 + 3 * np.std(shares) / np.sqrt(len(shares))


@pytest.mark.slow
@pytest.mark.parametrize("name", study.REAL)
def test_false_alarms_on_random_splits(name, reference):
    rng, shares = np.random.default_rng(0), []
    for _ in range(20):
        old, new, is_table = study.split(name, rng)
        shares.append(gc.screen(new, old if is_table else gc.Curves(old)).flagged.mean())
    assert 0.01 < np.mean(shares) <= 0.05 + 3 * np.std(shares) / np.sqrt(len(shares))


@pytest.mark.slow
@pytest.mark.parametrize(("law", "least"), [("Gaussian", [0.6, 0.7, 0.35]), ("t₃", [0, 0.25, 0])])
def test_power_against_a_band_a_shift_and_a_scale(law, least):
    rng = np.random.default_rng(0)
    shares = np.mean([study.compared(law, rng)[1:4] for _ in range(15)], axis=0)
    assert (shares >= least).all()
