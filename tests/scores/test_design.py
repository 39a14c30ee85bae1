from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import gofcore as gc
from benchmarks import designs
from benchmarks.studies import default_pvalue
from gofcore.analysis.catalogue import TESTS
from gofcore.data.convert import as_sample
from gofcore.montecarlo.pvalues import holm
from gofcore.scores.design import offered_terms
from gofcore.scores.options import ScoreOptions
from gofcore.scores.space import space_of
from tests.helpers import ROOT, assert_size, dummies, gaussian_curves, rejection_rate

RNG = np.random.default_rng(0)
ARM, SEX, DOSE = np.repeat([*"abc"], 20), np.tile([*"fm"], 30), RNG.lognormal(size=60)
SUBJECT = np.repeat(np.arange(20), 3)
CURVES = replace(
    gaussian_curves(RNG), groups=ARM, covariates={"sex": SEX, "dose": DOSE, "subject": SUBJECT}
)


@pytest.mark.parametrize(
    ("adjust", "columns"),
    [
        ("groups", dummies(ARM)),
        ("trend", np.arange(60)),
        (["groups", "sex", "dose"], np.c_[dummies(ARM), dummies(SEX), DOSE]),
        ("groups*sex", dummies(np.char.add(ARM, SEX))),
        ("sex:dose", np.c_[dummies(SEX), dummies(SEX) * DOSE[:, None]]),
        ("subject", dummies(SUBJECT)),
        ("number(subject)", SUBJECT),
        (pd.DataFrame({"arm": ARM, "dose": DOSE}), np.c_[dummies(ARM), DOSE]),
        (pd.Series(SUBJECT, dtype="category"), dummies(SUBJECT)),
        (np.c_[DOSE, 2 * DOSE, np.ones(60)], DOSE),
        (list(ARM), dummies(ARM)),
        (SUBJECT.astype(str), dummies(SUBJECT)),
        (["trend", DOSE], np.c_[np.arange(60), DOSE]),
    ],
    ids=range(13),
)
def test_residuals_are_those_of_least_squares(adjust, columns):
    model = np.c_[np.ones(60), columns]
    expected = CURVES.values - model @ np.linalg.lstsq(model, CURVES.values)[0]
    space = space_of(as_sample(CURVES), ScoreOptions(adjust=adjust))
    assert np.allclose(space.centred, expected)
    assert space.effective_n == 61 - np.linalg.matrix_rank(model)


@pytest.mark.parametrize("name", [name for name in TESTS if TESTS[name].takes("adjust")])
def test_effects_of_the_design_change_no_test(name):
    effects = np.c_[dummies(ARM), DOSE] @ RNG.normal(0, 30, (4, 30))
    moved = replace(CURVES, values=CURVES.values + effects)
    options = {"adjust": ["groups", "dose"], "k": 3, "k_max": 3, "n_null": 39, "rng": 0}
    assert TESTS[name].run(moved, **options).pvalue == TESTS[name].run(CURVES, **options).pvalue


def test_the_parts_add_up_and_the_gaussian_one_keeps_the_effects():
    parts = gc.decompose(CURVES, adjust="groups", n_components=2, n_null=19)
    assert np.allclose(parts.gaussian.values + parts.non_gaussian.values, CURVES.values)
    assert np.allclose(dummies(ARM).T @ parts.non_gaussian.values, 0)


def test_rows_outside_the_design_are_named_and_drivers_keep_their_rows():
    penguins = gc.load_example("penguins")
    result = gc.gaussianity_test(penguins, adjust=["species", "sex"], n_null=19)
    assert result.settings["n"] == 333
    assert "Left out 11 rows, with no value for species or sex: 4, 9" in result.warnings[0]
    assert all(penguins.labels[each.row] == each.label for each, _ in result.drivers(1))
    frame = pd.read_csv(ROOT / "datasets/penguins.csv").drop(columns=["island", "year"])
    assert gc.gaussianity_test(frame, adjust=["species", "sex"], n_null=19).pvalue == result.pvalue
    assert {"species", "island", "sex", "year", "species*sex"} <= set(
        offered_terms(as_sample(penguins))
    )


def test_a_given_design_follows_the_rows_that_are_excluded():
    ours = gc.gaussianity_test(CURVES, adjust=DOSE, exclude_rows=[0, 1], n_null=19)
    by_hand = gc.gaussianity_test(gc.Curves(CURVES.values[2:], CURVES.grid), adjust=DOSE[2:])
    assert ours.evidence[0].statistic == by_hand.evidence[0].statistic


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"adjust": "age"}, "no column 'age'.* groups, sex, dose, subject and trend"),
        ({"adjust": DOSE[:50]}, "one row for each of the 60"),
        ({"adjust": 3}, "adjust must be"),
        ({"adjust": "factor(dose)"}, "leaves 0 degrees of freedom"),
        ({"adjust": "subject", "k": 37}, "less 19 for the design.* k = 36 at most"),
        ({"adjust": np.full(60, np.nan)}, "has no values"),
        ({"adjust": CURVES.values}, "the same once adjusted"),
    ],
)
def test_a_bad_design_names_its_cause(options, message):
    with pytest.raises(gc.InputError, match=message):
        gc.gaussianity_test(CURVES, **options)


def test_holm_by_hand():
    assert holm(np.array([0.04, 0.01, 0.03, 0.9])) == pytest.approx([0.09, 0.04, 0.09, 0.9])


def test_within_groups_is_the_verdict_on_each_and_skips_a_tiny_one():
    data = replace(CURVES, groups=["tiny"] * 3 + ["a"] * 27 + ["b"] * 30)
    result = gc.groupwise_test(data, n_null=99)
    alone = gc.gaussianity_test(gc.Curves(CURVES.values[30:], CURVES.grid), n_null=99)
    assert result.verdicts["b"].pvalue == alone.pvalue
    assert "tiny was not tested" in result.warnings[0]


@pytest.mark.slow
def test_within_groups_size_with_unlike_covariances_and_power():
    def pvalue(rng, law):
        values = np.r_[
            rng.standard_normal((40, 3)), 5 * law.rvs(size=(40, 3), random_state=rng) + 9
        ]
        return gc.groupwise_test(gc.Table(values, groups="a" * 40 + "b" * 40), n_null=1999).pvalue

    assert_size(rejection_rate(lambda rng: pvalue(rng, stats.norm), 600), 600)
    assert rejection_rate(lambda rng: pvalue(rng, stats.expon), 50) > 0.8


def check_that_the_size_holds(size):
    draw, terms = designs.groups_and_covariate, ["arm", "dose"]
    if len(size) == 2:
        draw, terms = designs.repeated_measures, ["subject", "condition"]

    def pvalue(rng):
        return default_pvalue(gc.gaussianity_test, draw(*size, rng), rng, adjust=terms, n_null=4999)

    assert 0.035 <= rejection_rate(pvalue, 2000) <= 0.065


@pytest.mark.slow
def test_power_against_skewed_residuals():
    def pvalue(rng):
        curves = designs.groups_and_covariate(100, rng)
        skewed = replace(curves, values=curves.values + 3 * rng.exponential(size=(100, 1)))
        return gc.gaussianity_test(skewed, adjust=["arm", "dose"], k=7).pvalue

    assert rejection_rate(pvalue, 50) > 0.9
