"""What `explain` may call a cause, and what it says when it finds none."""

import numpy as np
import pandas as pd
import pytest

import gofcore as gc
from benchmarks import causes
from benchmarks.discovery import labelled_sample
from gofcore.analysis.planted import planted_cause
from gofcore.base.whitening import whitening
from gofcore.data.calendar import calendar_columns, label_times
from gofcore.data.convert import as_sample
from gofcore.discovery.causes.placebos import beats_shuffled
from gofcore.discovery.causes.symptoms import cause_of_sizes
from gofcore.discovery.causes.transforms import sensible_transforms
from gofcore.scores.design import orthonormal_span
from gofcore.scores.space import whitened_scores
from tests.helpers import assert_size

QUICK = {"n_null": 39}
DAYS = pd.date_range("2021-03-01", periods=140)


def kinds(why):
    return [cause.kind for cause in why.causes]


def test_a_trend_needs_time_by_the_labels_or_by_the_users_word():
    dated = planted_cause("trend", 150, np.random.default_rng(0))
    bare = gc.Curves(dated.values, dated.grid)
    assert gc.explain(dated, **QUICK).best.kind == "trend"
    assert gc.explain(causes.shuffled(dated), **QUICK).best.kind == "trend"
    assert gc.explain(bare, dependence="serial", **QUICK).best.kind == "trend"
    assert "trend" not in kinds(gc.explain(bare, **QUICK))


def test_weekends_are_found_from_dated_labels_and_can_be_allowed_for():
    values = np.random.default_rng(0).standard_normal((140, 3)) + 6 * np.c_[DAYS.day_of_week >= 5]
    table = gc.Table(values, labels=DAYS.strftime("%Y-%m-%d"))
    best = gc.explain(table, **QUICK).best
    assert (best.adjust, "week" in best.name) == (("weekend",), True)
    by_name, by_value = (
        gc.gaussianity_test(table, adjust=x, **QUICK) for x in ("weekend", DAYS.day_of_week >= 5)
    )
    assert by_name.statistic == pytest.approx(by_value.statistic)


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d %b %Y"])
def test_the_calendar_agrees_with_pandas(form):
    days = pd.date_range("2019-12-20", periods=800)
    table = gc.Table(np.arange(800.0)[:, None], labels=days.strftime(form))
    columns = calendar_columns(as_sample(table))
    assert list(columns["weekday"]) == list(days.day_name())
    assert list(columns["month"]) == [name[:3] for name in days.month_name()]


@pytest.mark.parametrize("labels", [["1", "2", "3"], ["2001", "2002", "x"], ["2001"] * 3])
def test_other_labels_are_no_times(labels):
    assert label_times(as_sample(gc.Table(np.eye(3), labels=labels))) is None


def test_an_unrelated_factor_seldom_beats_its_placebos_and_the_true_one_does():
    rng = np.random.default_rng(0)

    def beats(related):
        group, other = rng.integers(2, size=(2, 100, 1))
        frame = whitening((rng.standard_normal((100, 2)) + 5 * group).T).frame
        column = group if related else other
        return beats_shuffled(frame, orthonormal_span(column - column.mean()), rng)

    assert_size(np.mean([beats(False) for _ in range(60)]), 60)
    assert all(beats(True) for _ in range(10))


def test_a_trend_in_the_first_of_many_scores_beats_its_placebos():
    rng, trend = np.random.default_rng(0), np.linspace(-1, 1, 150)[:, None]

    def beats():
        values = rng.standard_normal((150, 21)) + 20 * trend * (np.arange(21) == 0)
        return beats_shuffled(whitening(values.T).frame, orthonormal_span(trend), rng)

    assert sum(beats() for _ in range(10)) >= 9


@pytest.mark.parametrize(("origin", "offered"), [(0, True), (100, False), (-3, False)])
def test_only_amounts_that_span_a_real_factor_get_a_transform(origin, offered):
    table = as_sample(origin + np.random.default_rng(0).lognormal(size=(100, 2)))
    found = sensible_transforms(table, whitened_scores(table), np.ones(100, bool))
    assert bool([*found]) == offered


def test_uniform_values_have_light_tails_and_no_cause():
    why = gc.explain(np.random.default_rng(0).random((400, 3)), **QUICK)
    assert (why.best, why.trait) == (None, "light tails")
    assert "Student" not in str(why)


def test_a_rating_is_called_discrete():
    values = np.random.default_rng(0).standard_normal((400, 3))
    values[:, 1] = np.digitize(values[:, 1], [-0.8, 0, 0.8])
    why = gc.explain(gc.Table(values, ["x", "rating", "z"]), **QUICK)
    assert "discrete, with only a few different values in rating" in why.headline


@pytest.mark.parametrize("companion", ["grows with the mean", "changes over time", "heavy tails"])
def test_sizes_are_put_down_to_what_they_go_with(companion):
    rng, times = np.random.default_rng(0), np.arange(300)
    level, other = rng.standard_normal((2, 300))
    size = {"grows with the mean": level, "changes over time": times / 90}.get(companion, other)
    noise = rng.standard_normal((300, 8)) * np.exp(size / 2)[:, None]
    scores = whitened_scores(as_sample(gc.Table(noise + 30 * level[:, None])))
    assert companion in cause_of_sizes(scores, times)[0]


def test_el_nino_leads_with_its_strongest_events():
    why = gc.explain(gc.load_example("elnino"))
    assert why.headline == "Three outliers (1997, 1983 and 1998) explain the non-Gaussianity."
    assert "1983 (unusually high from January to August)" in why.best.detail


def test_two_groups_in_alternate_rows_get_both_pvalues_in_every_summary():
    values = np.random.default_rng(0).standard_normal((120, 3))
    values[::2, 0] += 6
    verdict = gc.gaussianity_test(values, n_null=199)
    assert verdict.independent_pvalue <= 0.05 < verdict.pvalue
    why = gc.explain(values, n_null=199)
    for sentence in (verdict.summary(), verdict.headline(), why.summary()):
        assert "If they are in fact independent" in sentence
        assert verdict.pvalue_text in sentence
        assert f"{verdict.independent_pvalue:g}" in sentence


@pytest.mark.slow
def test_owners_of_real_samples_get_something_to_act_on(reference):
    assert gc.explain(gc.load_example("tecator"), **QUICK).best.steps == ("log",)
    assert gc.explain(gc.load_example("fertility"), **QUICK).best.kind == "clusters"
    nox = gc.explain(gc.read(reference / "curves/poblenou_nox.csv"), **QUICK)
    assert nox.best.kind == "transform"
    assert "weekend" in nox.move_the_mean


def check_that_published_samples_get_a_fair_cause_whatever_their_order(reference):
    fair, changed = 0, 0
    for file, allowed in causes.fair_causes(reference).items():
        data = labelled_sample(reference / "cases" / file)[0]
        why, again = (gc.explain(x, n_null=99) for x in (data, causes.shuffled(data)))
        fair += causes.first_cause(why) in allowed
        changed += causes.first_cause(why) != causes.first_cause(again)
        removed = [0, *(cause.removed for cause in why.causes[: why.n_needed])]
        assert (np.diff(removed) >= 0.05).all(), file
    assert fair >= 25
    assert changed <= 2


def noise(seed, n=150, columns="abc"):
    values = np.random.default_rng(seed).normal(size=(n, len(columns)))
    return pd.DataFrame(values, columns=list(columns))


def test_a_flag_among_the_columns_does_not_hide_gross_outliers():
    frame = noise(0).assign(sex=np.random.default_rng(1).integers(0, 2, 150))
    frame.loc[[3, 50, 90], "a"] = 15
    summary = gc.explain(frame).summary()
    assert "three outliers" in summary.lower()
    assert "heavy tails" not in summary


def test_amounts_that_reach_zero_get_the_same_remedy_in_any_unit():
    amounts = np.exp(noise(0))
    amounts.iloc[0] = 0
    small, large = (gc.explain(unit * amounts).best for unit in (0.001, 1000))
    assert small.kind == large.kind == "transform"
    assert small.removed == pytest.approx(large.removed, abs=0.01)
    assert np.ptp(large.remedied.values - small.remedied.values, axis=0) == pytest.approx(
        0, abs=1e-9
    )


def test_groups_that_the_verdict_misses_are_still_mentioned():
    frame = noise(0, 140, "abcd").set_axis(pd.date_range("2023-01-02", periods=140))
    frame["a"] -= 6 * (frame.index.day_of_week >= 5)
    assert "Weekends differ" in gc.explain(frame).headline


def test_a_trend_that_only_makes_the_rows_look_dependent_is_named():
    frame = noise(1).set_axis(pd.date_range("2020-01-01", periods=150))
    frame["a"] += np.linspace(0, 12, 150)
    assert "a trend" in gc.explain(frame).headline


def test_the_end_of_a_skewed_tail_is_not_passed_off_as_mere_outliers():
    frame = noise(0)
    frame["a"] = 100 - 8 * np.exp(0.8 * frame["a"])
    why = gc.explain(frame)
    assert ("only part" in why.headline, "skewed tail" in why.best.detail) == (True, True)


def test_row_numbers_that_pass_for_years_are_not_taken_so_in_silence():
    notes = [gc.explain(noise(0).set_axis(range(x, x + 150))).notes for x in (1501, 501)]
    assert ["taken as years" in " ".join(each) for each in notes] == [True, False]
