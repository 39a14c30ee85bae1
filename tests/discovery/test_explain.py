from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import gofcore as gc
from benchmarks import causes, designs
from benchmarks.discovery import labelled_sample
from gofcore.analysis.planted import CAUSES, planted_cause
from gofcore.analysis.settings import Settings
from gofcore.base.whitening import whitening
from gofcore.cli import main
from gofcore.data.convert import as_sample
from gofcore.discovery.causes.elliptical import equalised
from gofcore.discovery.causes.known_columns import has_effect
from gofcore.montecarlo import combine
from gofcore.montecarlo.independent import FrameSource
from gofcore.pursuit.verdict_statistics import VerdictStatistics
from gofcore.report.script import remedy_code
from gofcore.scores.space import whitened_scores
from tests.helpers import ROOT, assert_power, assert_size

QUICK = {"n_null": 39, "registration": False}


def test_the_held_out_share_is_that_of_refitting_without_each_row():
    values = np.random.default_rng(0).standard_t(3, (60, 3))

    def outside(row):
        others = np.delete(values, row, 0)
        miss = values[row] - others.mean(axis=0)
        squared = miss @ np.linalg.solve(np.cov(others.T), miss) * 59 / 60
        return squared * 56 / (3 * 58) > stats.f.ppf(0.95, 3, 56)

    assert gc.explain(values, **QUICK).outside_share == np.mean([*map(outside, range(60))]) > 0


@pytest.mark.slow
def test_the_departure_is_near_zero_for_gaussian_data_and_levels_off_with_n():
    rng = np.random.default_rng(0)

    def departure(n, skew):
        values = rng.standard_normal((n, 4))
        values[:, 0] = np.exp(skew * values[:, 0]) if skew else values[:, 0]
        return gc.explain(values, n_null=1).departure

    assert max(departure(n, 0) for n in (200, 4000)) < 0.02
    assert 0.5 < departure(4000, 0.5) / departure(400, 0.5) < 2
    assert departure(1000, 0.3) < departure(1000, 0.6) < departure(1000, 1.2)


def test_the_band_shows_scipys_moments_and_says_when_only_a_combination_departs():
    rng = np.random.default_rng(0)
    x = rng.standard_normal(400)
    values = np.column_stack([x, rng.choice([-1, 1], 400) * x + rng.normal(0, 0.2, 400)])
    why = gc.explain(values, registration=False)
    assert np.allclose(
        [why.band.skewness, why.band.kurtosis], [stats.skew(values), stats.kurtosis(values)]
    )
    assert "only their combination" in why.where


def test_equalising_gives_a_student_t_sample_gaussian_distances():
    sample = stats.multivariate_t(shape=np.eye(4), df=3).rvs(2000, np.random.default_rng(0))
    frame = equalised(stats.zscore(sample).T[None])[0][0]
    assert stats.kstest((frame**2).sum(axis=0), stats.chi2(4).cdf).statistic < 0.03


def test_the_verdict_after_equalising_has_a_null_that_was_equalised_too():
    values = stats.multivariate_t(shape=np.eye(4), df=4).rvs(150, np.random.default_rng(0))
    why = gc.explain(values, n_null=199, dependence="none")
    assert (why.best.kind, why.n_needed) == ("scale", 1)
    seeds = (np.random.SeedSequence(0, spawn_key=(1, batch)) for batch in range(8))
    null = [FrameSource(150, 4, None).frames(np.random.default_rng(x), 25) for x in seeds]
    frames = np.concatenate(
        [whitened_scores(as_sample(gc.Table(values))).ordered().frame[None], *null]
    )[:200]
    alike, unlike = (VerdictStatistics().of(x) for x in (equalised(frames)[0], frames))
    assert why.pvalue_after == combine(alike[0], alike[1:]).pvalue
    assert why.pvalue_after != combine(alike[0], unlike[1:]).pvalue


@pytest.mark.parametrize(("pvalue", "expected"), [(0.0019, True), (0.0021, False), (0.9, False)])
def test_a_column_has_an_effect_if_its_score_test_reaches_the_bar(pvalue, expected):
    y, other = whitening(np.random.default_rng(0).standard_normal((2, 80))).frame
    correlation = np.sqrt(stats.chi2.isf(pvalue, 1) / 80)
    column = correlation * y + np.sqrt(1 - correlation**2) * other
    assert has_effect(y[None], column[:, None] / np.sqrt(80)) is expected


@pytest.mark.parametrize("kind", sorted(set(CAUSES) - {"scale"}))
def test_the_advised_steps_give_the_promised_verdict(kind):
    curves = planted_cause(kind, 150, np.random.default_rng(0))
    why = gc.explain(curves, n_null=199, registration=kind == "timing")
    last = why.causes[why.n_needed - 1]
    remedied = gc.prepare(curves, [{"step": "remedy", "name": last.action, "steps": last.steps}])
    verdict = gc.gaussianity_test(remedied, adjust=list(last.adjust), n_null=199)
    assert why.best.kind == kind
    assert verdict.pvalue == why.pvalue_after
    assert "optimistic" in why.summary()
    assert "optimistic" in " ".join(verdict.warnings)
    exec(remedy_code(why, why.n_needed - 1, Settings()), ran := {"gc": gc, "data": curves})
    assert np.array_equal(ran["remedied"].values, remedied.values)


def test_a_design_given_by_its_values_survives_dropping_rows():
    curves = planted_cause("outliers", 150, np.random.default_rng(0))
    by_name, by_value = (
        gc.explain(curves, adjust=x, **QUICK) for x in ("groups", list(curves.groups))
    )
    assert by_name.best.steps == by_value.best.steps != ()
    assert by_name.pvalue_after == by_value.pvalue_after


def test_the_known_column_that_matters_is_found_among_many_and_the_untried_are_named():
    rng = np.random.default_rng(0)
    columns = {f"note {j}": rng.choice([*"ab"], 120) for j in range(30)}
    values = rng.standard_normal((120, 3)) + 8 * (columns["note 25"] == "a")[:, None]
    columns["town"] = [f"town {min(i, 100)}" for i in rng.permutation(120)]
    why = gc.explain(gc.Table(values, covariates=columns), **QUICK)
    assert why.best.adjust == ("note 25",)
    assert "twelve others explain more: note" in " ".join(why.notes)
    assert "town" in " ".join(why.notes)


def test_penguins_are_put_down_to_species_also_by_the_command(capsys):
    assert main(["explain", str(ROOT / "datasets/penguins.csv")]) == 0
    assert "1. groups: species." in capsys.readouterr().out


@pytest.mark.slow
def test_real_samples(reference):
    iris, species = labelled_sample(reference / "classes/table_iris.csv")
    assert gc.explain(replace(iris, groups=species)).best.kind == "groups"
    octane = gc.explain(
        labelled_sample(reference / "classes/curves_octane.csv")[0], registration=False
    )
    assert octane.best.steps[0]["labels"] == ["24", "25", "35", "36", "37", "38"]
    nox = gc.explain(gc.read(reference / "curves/poblenou_nox.csv"), registration=False)
    assert "transform" in [cause.kind for cause in nox.causes[:2]]


@pytest.mark.slow
@pytest.mark.parametrize("kind", CAUSES)
@pytest.mark.parametrize("design", [*causes.DESIGNS][-1:])
def test_a_planted_cause_is_named(design, kind):
    rng, count = np.random.default_rng(0), 8
    samples = (causes.DESIGNS[design](kind, 150, rng) for _ in range(count))
    found = (gc.explain(each, n_null=99).best for each in samples)
    share = np.mean([best is not None and best.kind == kind for best in found])
    harder = {("first", "trend"): 0.92, ("first", "scale"): 0.96}
    assert share * count >= stats.binom.ppf(0.02, count, harder.get((design, kind), 0.97))


@pytest.mark.slow
@pytest.mark.parametrize("design", ["independent"])
def test_gaussian_curves_seldom_get_a_cause_or_leave_the_band(design):
    rng = np.random.default_rng(0)
    samples = (designs.DEPENDENT[design](60, rng) for _ in range(200))
    found = [gc.explain(each, k=4, n_null=99, registration=False, rng=rng) for each in samples]
    assert_size(np.mean([each.best is not None for each in found]), 200)
    left = np.mean([any(map(np.any, each.band.departures.values())) for each in found])
    assert_size(left, 200)
    assert left > 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("study", "power"),
    [
        (causes.both_named, (100, 0)),
        (causes.skewed_stretch, (93.2, 1.3)),
    ],
)
def test_two_causes_and_a_skewed_stretch_are_found(study, power):
    rng = np.random.default_rng(0)
    assert_power(np.mean([study(rng)[0] for _ in range(20)]), 20, *power)
