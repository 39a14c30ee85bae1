"""Time is spoken of only where the labels or the user say that the order is time."""

import re

import numpy as np
import pytest
from scipy.signal import lfilter

import gofcore as gc
from benchmarks import designs
from gofcore.pursuit.verdict import context_of

OF_TIME = re.compile("time|shock|serial|independen", re.IGNORECASE)


def words_of(result):
    return " ".join([str(result).split("settings:")[0], *result.notes, *result.warnings])


def kinds_of(verdict):
    return {each.kind for each in verdict.evidence}


def test_the_penguins_keep_the_protection_and_hear_nothing_of_it():
    penguins = gc.load_example("penguins")
    verdict = gc.gaussianity_test(penguins, adjust="species*sex", n_null=199)
    assert verdict.settings["dependence"] == "serial"
    assert "shocks" not in kinds_of(verdict)
    assert not OF_TIME.search(words_of(verdict))
    assert gc.groupwise_test(penguins, n_null=19).notes == ()


def test_dates_or_the_users_word_bring_the_shocks():
    curves = designs.autoregressive(0.8, 80, np.random.default_rng(0))
    dated = gc.gaussianity_test(designs.dated(curves), n_null=99)
    told = gc.gaussianity_test(curves, dependence="serial", n_null=99)
    assert "shocks" in kinds_of(dated)
    assert dated.pvalue == told.pvalue
    assert "as in a time series" in dated.notes[0]


def test_the_order_is_mentioned_where_it_changes_the_conclusion():
    verdict = gc.gaussianity_test(
        designs.autoregressive(0.95, 100, np.random.default_rng(0)), n_null=199
    )
    assert verdict.independent_pvalue <= 0.05 < verdict.pvalue
    assert "If they are in fact independent" in verdict.headline()


def test_dated_rows_are_never_a_file_sorted_by_group():
    values = np.random.default_rng(0).standard_normal((120, 6))
    values[:60, 0] += 5
    table = gc.Table(values)
    assert "sorted by group" in gc.gaussianity_test(table, n_null=19).notes[0]
    for labels in (x := designs.dated(table).labels, x[::-1], x[60:] + x[:60]):
        verdict = gc.gaussianity_test(gc.Table(values, labels=labels), n_null=19)
        assert verdict.settings["dependence"] == "serial"
        assert "sorted by group" not in words_of(verdict)


@pytest.mark.parametrize("apart", [3, 7])
def test_a_plain_weekly_pattern_is_in_the_headline_until_it_is_allowed_for(apart):
    rng = np.random.default_rng(0)
    weekend = np.isin(np.arange(140) % 7, [1, 2])  # the first day is a Friday
    for _ in range(5):
        values = designs.process("rough", 140, 24, rng).values + apart * weekend[:, None]
        curves = designs.dated(gc.Curves(values))
        headline = gc.gaussianity_test(curves, n_null=99).headline()
        assert "Weekends differ clearly from the other days." in headline
        assert not headline.startswith("No evidence")
    assert "differ" not in gc.gaussianity_test(curves, adjust="weekend", n_null=99).headline()


def test_nothing_is_claimed_of_what_a_weekly_pattern_hides():
    rng, weekend = np.random.default_rng(0), np.isin(np.arange(140) % 7, [1, 2])
    tables = (
        designs.dated(
            gc.Table(np.c_[7 * weekend - rng.exponential(size=140), rng.normal(size=(140, 2))])
        )
        for _ in range(30)
    )
    table = next(each for each in tables if gc.gaussianity_test(each, n_null=99).pvalue > 0.05)
    for result in (
        gc.gaussianity_test(table, n_null=99).headline(),
        gc.explain(table, n_null=99).headline,
    ):
        assert result.startswith("Weekends differ clearly")
        assert "o evidence" not in result


def test_a_pattern_on_another_day_is_not_put_down_to_the_weekend():
    values = np.random.default_rng(0).standard_normal((140, 4))
    values[4::7, 0] += 6
    verdict = gc.gaussianity_test(designs.dated(gc.Table(values)), n_null=39)
    assert "The days of the week differ clearly." in verdict.headline()


@pytest.mark.parametrize("n", [10, 16, 30, 100])
@pytest.mark.slow
def test_chance_makes_no_weekly_pattern(n):
    samples = lfilter([1], [1, -0.3], np.random.default_rng(0).standard_normal((200, n, 3)), axis=1)
    tables = (designs.dated(gc.Table(each)) for each in samples)
    verdicts = (gc.gaussianity_test(each, dependence="none", n_null=1) for each in tables)
    assert sum(context_of(each).weekly is not None for each in verdicts) <= 2


@pytest.mark.parametrize(("years", "warned"), [(3, True), (5, False)])
def test_a_rejection_under_few_seasons_comes_with_a_warning(years, warned):
    values = np.random.default_rng(0).exponential(size=(365 * years, 2))
    values[:, 0] += 3 * np.sin(2 * np.pi * np.arange(len(values)) / 365.25)
    verdict = gc.gaussianity_test(designs.dated(gc.Table(values)), n_null=39)
    assert verdict.pvalue <= 0.05
    assert ("span under four years" in " ".join(verdict.warnings)) == warned
