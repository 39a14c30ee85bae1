"""Findings that an analyst could put into a paper, and causes that are easy to mistake."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import gofcore as gc
from benchmarks.findings import structure
from gofcore.discovery.outliers.ranking import cuts_to_offer
from gofcore.discovery.spread import residuals_after, spread_by, unequal_spreads
from gofcore.plots.rankings import ranking_figure, timeline_figure
from gofcore.scores.design import Variable
from gofcore.wording.places import place_on
from tests.helpers import ROOT, assert_size

QUICK = {"n_null": 99}
FORMS = ROOT / "tests/forms"


def noise(*shape, seed=0):
    return np.random.default_rng(seed).standard_normal(shape)


@pytest.mark.parametrize(
    ("title", "points", "ends", "words"),
    [
        ("Month", np.arange(1.0, 13), (5, 8), "from June to September"),
        ("Month", np.arange(0.0, 37, 3), (2, 2), "at Month = 6"),
        ("Wavelength (nm)", np.linspace(850, 1050, 100), (40, 40), "at 931 nm"),
        ("% of the stride", np.arange(0.0, 101, 5), (0, 13), "over 0–65% of the stride"),
        ("Month", np.arange(1.0, 7), (1, 3), "from Month = 2 to 4"),
        ("log(dose)", np.arange(6.0), (2, 2), "at log(dose) = 2"),
        ("Hour", np.array([0, 0.5, 2, 8, 24]), (2, 2), "at Hour = 2"),
        ("Day of the year", np.arange(1.0, 366), (59, 59), "on 1 March"),
        ("Hour", np.arange(0, 24, 0.5), (14, 19), "from 07:00 to 09:30"),
        ("t", 1000 + np.arange(9) / 400, (1, 2), "from t = 1000.002 to 1000.005"),
    ],
)
def test_places_are_named_as_their_owner_would(title, points, ends, words):
    assert place_on(title, points, *ends) == words


def test_the_penguins_get_one_short_sentence():
    why = gc.explain(gc.load_example("penguins"))
    assert why.headline == "The three species explain almost all of the non-Gaussianity."
    assert why.outcome.startswith("Within species a little remains (p")


def test_the_methods_give_the_preparation_the_test_k_and_a_citation():
    steps = ["log", {"step": "restrict", "start": 1, "stop": 6}]
    said = gc.explain(gc.prepare(gc.load_example("elnino"), steps), k=4, **QUICK).methods_sentence
    assert said.startswith("We took natural logarithms and kept the 6 points from 1 to 6. ")
    assert all(
        x in said for x in ("projection pursuit", "k = 4", "Rice and Xie (2021)", "99 Monte")
    )


@pytest.mark.parametrize("example", ["elnino", "penguins"])
def test_the_promised_pvalue_is_what_the_defaults_then_give(example):
    why = gc.explain(data := gc.load_example(example))
    last = why.causes[why.n_needed - 1]
    after = gc.gaussianity_test(gc.prepare(data, last.steps), adjust=list(last.adjust))
    assert f"({after.pvalue_text})" in why.outcome


def test_a_remedy_that_does_not_move_the_pvalue_gets_no_firm_headline():
    why = replace(gc.explain(gc.load_example("elnino")), pvalue=0.021, pvalue_after=0.021)
    assert why.headline.startswith("No cause is clear")
    assert "accounted for" not in why.methods_sentence


def test_a_likely_cause_that_could_not_be_tried_is_in_the_headline():
    rng = np.random.default_rng(0)
    dose = rng.lognormal(size=200)
    known = np.where(rng.random(200) < 0.3, np.nan, dose)
    table = gc.Table(noise(200, 3) + 3 * dose[:, None], covariates={"dose": known})
    assert gc.explain(table, **QUICK).headline.endswith("dose could not be tried.")


def spread_pvalue(frame, levels):
    factor = Variable("level", levels * 1.0, tuple(map(str, range(levels.max() + 1))))
    return spread_by(factor, *residuals_after(factor, frame, None))


def test_for_one_column_the_test_of_equal_variances_is_brown_and_forsythes():
    levels, frame = np.arange(93) % 3, noise(1, 93) * (1 + np.arange(93) % 3 / 3)
    expected = stats.levene(*(frame[0, levels == j] for j in range(3)), center="median").pvalue
    assert spread_pvalue(frame, levels).pvalue == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize("law", ["standard_normal", "standard_exponential"])
def test_its_size_and_power(law):
    draw, levels = getattr(np.random.default_rng(0), law), np.repeat([0, 1, 2], [20, 40, 60])
    assert_size(
        np.mean([spread_pvalue(draw((4, 120)), levels).pvalue < 0.05 for _ in range(400)]), 400
    )
    doubled = (spread_pvalue(draw((4, 120)) * (1 + (levels == 1)), levels) for _ in range(50))
    assert len(unequal_spreads(doubled)) >= 45


@pytest.mark.parametrize("adjust", [None, "grp"])
def test_unequal_variances_are_named_also_for_a_factor_that_is_allowed_for(adjust):
    why = gc.explain(gc.read(FORMS / "explain_unequal_spread_adjusted.csv"), adjust=adjust, **QUICK)
    assert re.search("variances? between the levels of grp explain almost all", why.headline)
    assert (why.best.kind, len(why.outliers)) == ("scale", 0)
    assert "as large for grp = b as for grp = a" in why.best.detail


def test_subjects_are_tried_however_many_they_are():
    why = gc.explain(gc.read(FORMS / "explain_repeated_subjects.csv"), **QUICK)
    assert why.best.adjust == ("subject",)


def test_ten_subjects_of_ten_trials_are_the_cause_whenever_the_test_rejects():
    subject, found = np.repeat(np.arange(10), 10), []
    for seed in range(8):
        values = noise(100, 4, seed=seed) + 1.5 * noise(10, 4, seed=100 + seed)[subject]
        table = gc.Table(values, covariates={"subject": [f"s{j}" for j in subject]})
        why = gc.explain(table, dependence="none", **QUICK)
        found += ["subject" in why.headline] if why.evidence else []
    assert len(found) >= 3
    assert all(found)


def test_a_counter_is_left_out_with_a_warning_and_hides_no_outliers():
    frame = pd.DataFrame(noise(300, 2), columns=["a", "b"])
    frame.loc[[30, 140, 250], "a"] = 8
    counted, plain = (gc.explain(x, **QUICK) for x in (frame.assign(seq=range(300)), frame))
    assert (counted.pvalue, list(counted.outliers)) == (plain.pvalue, [30, 140, 250])
    assert "numbering of the rows: seq" in counted.warnings[0]
    assert not gc.gaussianity_test(pd.DataFrame(noise(50, 2)).rank(), **QUICK).warnings


def test_a_detection_limit_is_named_as_one():
    values = 5 + 2 * noise(200, 3)
    values[values[:, 0] < 4, 0] = 2
    table = gc.Table(values, ["lead", "iron", "zinc"])
    why, share = gc.explain(table, **QUICK), (values[:, 0] == 2).mean()
    assert why.trait == "censored"
    assert (
        why.headline
        == f"{share:.0%} of the values in lead equal the minimum, 2, as at a detection limit."
    )
    assert "lead at its lowest value, perhaps a detection limit" in structure(table).remarks


def test_counts_with_many_different_values_are_not_called_discrete():
    counts = np.maximum(2, np.exp(3 + 2.5 * noise(1500, 2)).round())
    assert "discrete" not in gc.explain(counts, **QUICK).summary()


@pytest.mark.parametrize("seed", range(3))
def test_a_few_recording_errors_are_outliers_and_get_no_logarithms(seed):
    values = 50 + 8 * noise(200, 3, seed=seed)
    values[[3, 70, 90], [0, 1, 0]] *= 10
    why = gc.explain(values, **QUICK)
    assert why.best.kind == "outliers"
    assert "transform" not in [each.kind for each in why.causes]


def test_a_bump_is_described_where_it_is():
    found = structure(gc.read(FORMS / "three_odd_curves.csv"))
    described = {each.label: each.description for each in found.outlier_details}
    assert described["c33"] == "an isolated peak from t = 0.41 to 0.52"


def test_overlapping_groups_are_offered_but_heavy_tails_are_not_taken_for_them():
    values, member = noise(600, 2), np.arange(600) % 3 == 0
    values[member] = 2 * values[member] + [3, 0]
    found = structure(values)
    assert (found.n_clusters, found.n_overlapping) == (1, 2)
    assert "two overlapping groups, or just skewness" in found.summary()
    assert np.mean(structure(values, n_clusters=2).clusters == member) > 0.8
    assert structure(noise(600, 2) * (1 + 2 * member[:, None])).n_overlapping == 0
    assert structure(noise(600, 2)).n_overlapping == 0


def test_groups_of_days_are_matched_with_two_factors_of_the_calendar_and_dated():
    days = pd.date_range("2021-01-01", "2022-12-31")
    summer, weekend = (days.month >= 4) & (days.month <= 9), days.day_of_week >= 5
    values = noise(len(days), 3) + 10 * np.c_[summer, weekend, 0 * summer]
    found = structure(gc.Table(values, labels=days.strftime("%Y-%m-%d")))
    assert "four groups, which match the calendar" in found.headline
    assert {next(iter(each.matches)) for each in found.cluster_details} == {
        f"{kind}, {months}"
        for kind in ("weekdays", "weekends")
        for months in ("April to September", "October to March")
    }
    assert found.switches == ("2021-04-01", "2021-10-01", "2022-04-01", "2022-10-01")
    lanes = timeline_figure(found).data
    assert [len(lane.x) for lane in lanes[:4]] == [each.size for each in found.cluster_details]


def test_groups_that_are_scattered_in_time_get_no_dates():
    days, member = pd.date_range("2021-01-01", periods=400), noise(400, seed=1) > 0.5
    found = structure(gc.Table(noise(400, 2) + 9 * member[:, None], labels=days.astype(str)))
    assert (found.n_clusters, found.switches) == (2, ())
    assert not any(each.matches or each.periods for each in found.cluster_details)


def test_the_ranking_shows_the_outliers_above_its_cut():
    found = structure(gc.load_example("elnino"))
    traces = {trace.name: trace for trace in ranking_figure(found).data}
    assert list(traces["Outlier"].text) == [each.label for each in found.outlier_details]
    assert min(traces["Outlier"].y) > traces["Cut at 1"].y[0] > max(traces["Others"].y)


def test_variables_in_use_are_not_called_unused(tmp_path):
    long = pd.DataFrame(noise(80, 3), columns=["hip", "knee", "ankle"])
    long.assign(id=np.repeat([*"abcdefgh"], 10), time=np.tile(range(10), 8)).to_csv(
        file := tmp_path / "long.csv", index=False
    )
    assert "Not used: 'ankle'." in gc.read(file, variables=["hip", "knee"]).notes


def test_groups_that_differ_in_mean_and_in_variance_are_called_so():
    site = np.random.default_rng(0).permutation(np.arange(150) % 3)
    values = noise(150, 3) * np.array([1, 1, 4])[site, None] + 12 * site[:, None]
    why = gc.explain(gc.Table(values, covariates={"site": np.array([*"abc"])[site]}), **QUICK)
    last = why.causes[why.n_needed - 1]
    assert (last.adjust, last.kind, why.move_the_mean) == (("site",), "scale", ())


def test_a_step_is_dated_once_however_many_rows_a_day_has_and_is_no_plain_trend():
    days = pd.date_range("2020-01-01", periods=160).astype(str)
    values = noise(160, 3) + 7 * (np.arange(160) >= 80)[:, None]
    assert structure(gc.Table(values, labels=days[:8].repeat(20))).switches == ("2020-01-05",)
    why = gc.explain(gc.Table(values, labels=days), **QUICK)
    assert ("or a step" in why.headline, days[80] in why.best.detail) == (True, True)


def test_two_known_values_make_no_match():
    values = noise(160, 3) + 7 * (np.arange(160) >= 80)[:, None]
    found = structure(gc.Table(values, covariates={"sex": ["M", *[None] * 158, "F"]}))
    assert [each.matches for each in found.cluster_details] == [{}, {}]


def test_the_end_of_a_heavy_tail_is_not_passed_off_as_outliers():
    rng = np.random.default_rng(0)
    found = [
        gc.explain(stats.multivariate_t(shape=np.eye(12), df=4).rvs(150, rng), n_null=39)
        for _ in range(4)
    ]
    assert [each.best.kind for each in found] == ["scale"] * 4


def test_no_cut_on_offer_reads_like_another():
    cuts = cuts_to_offer(np.linspace(0.5, 1.5, 900), 1.4912)
    assert 1.4912 in cuts
    assert len({f"{cut:.3g}" for cut in cuts}) == len(cuts)
