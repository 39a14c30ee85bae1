from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import gofcore as gc
from benchmarks import model_checks
from gofcore import plots
from gofcore.data.convert import as_sample
from gofcore.models.effects import Permutations, SignChanges
from gofcore.models.strata import strata_of
from gofcore.models.terms import Model
from tests.helpers import assert_power, assert_size, dummies

MIXED = "arm*task + (1|subject)"


def study(subjects=12, trials=3, seed=0, columns=1):
    rng = np.random.default_rng(seed)
    subject, task = np.divmod(np.arange(subjects * 3 * trials) // trials, 3)
    values = rng.standard_normal((len(task), columns))
    values += rng.standard_normal((subjects, columns))[subject]
    values += 0.5 * rng.standard_normal((3 * subjects, columns))[3 * subject + task]
    frame = pd.DataFrame(values, columns=[*"yuvw"][:columns])
    arm, task = np.where(subject % 2, "a", "b"), np.array([*"xyz"])[task]
    return frame.assign(subject=subject, arm=arm, task=task)


def unexplained(y, *columns):
    model = np.column_stack([np.ones(len(y)), *columns])
    residuals = y - model @ np.linalg.lstsq(model, y)[0]
    return residuals @ residuals, len(y) - np.linalg.matrix_rank(model)


def f_pvalue(y, before, term, others=()):
    (without, df0), (with_it, df1) = unexplained(y, *before), unexplained(y, *before, term)
    error, df = unexplained(y, *before, term, *others)
    return stats.f.sf((without - with_it) / (df0 - df1) / (error / df), df0 - df1, df)


def assert_simulated(pvalue, exact, n_null):
    assert pvalue == pytest.approx(
        exact, abs=3.5 * np.sqrt(exact * (1 - exact) / n_null) + 1 / n_null
    )


def test_for_one_column_it_is_the_anova_of_type_two():
    frame = study(10, 2).drop(columns="subject").sample(45, random_state=0)
    frame["age"] = np.random.default_rng(1).random(45)
    effects = gc.check_model(frame, "arm*task + age", n_null=19).effects
    twice = gc.check_model(frame.assign(copy=2 * frame.y), "arm*task + age", n_null=1999).effects
    y, arm, task, age = frame.y.to_numpy(), dummies(frame.arm), dummies(frame.task), frame.age
    both = dummies(frame.arm + frame.task)
    exact = {
        "arm": f_pvalue(y, [task, age], arm, [both]),
        "task": f_pvalue(y, [arm, age], task, [both]),
        "age": f_pvalue(y, [both], age),
        "arm:task": f_pvalue(y, [arm, task, age], both),
    }
    assert [*effects] == [*exact]
    for name, pvalue in exact.items():
        assert effects[name].gaussian_pvalue == pytest.approx(pvalue)
        assert_simulated(twice[name].gaussian_pvalue, pvalue, 1999)


def test_with_subjects_it_is_the_split_plot_anova_of_the_cell_means():
    frame = study()
    check = gc.check_model(frame, MIXED, n_null=19)
    cells = frame.groupby(["subject", "arm", "task"], as_index=False).y.mean()
    means = cells.groupby(["arm", "subject"]).y.mean()
    y, subject, task = cells.y.to_numpy(), dummies(cells.subject), dummies(cells.task)
    both = dummies(cells.arm + cells.task)
    exact = {
        "arm": stats.ttest_ind(means["a"], means["b"]).pvalue,
        "task": f_pvalue(y, [subject], task, [both]),
        "arm:task": f_pvalue(y, [subject, task], both),
    }
    for name, pvalue in exact.items():
        assert check.effects[name].gaussian_pvalue == pytest.approx(pvalue)
    assert [each.df for each in check.effects.values()] == [(1, 10), (2, 20), (2, 20)]
    assert [*check.strata] == ["between subjects", "within subjects", "between trials"]


def two_factors(rng, subjects=12):
    """Gaussian, but the subjects differ far more in their response to a than to b."""
    subject, a, b = np.indices((subjects, 2, 3)).reshape(3, -1)
    y = rng.standard_normal(len(a)) + 4 * rng.standard_normal((subjects, 2))[subject, a]
    return pd.DataFrame({"y": y, "subject": subject, "a": a.astype(str), "b": b.astype(str)})


def test_each_repeated_factor_has_its_own_error():
    frame = two_factors(np.random.default_rng(0)).astype({"a": "category", "b": "category"})
    check = gc.check_model(frame, "a*b + (1|subject)", n_null=19)
    frame = frame.astype({"subject": str, "a": str, "b": str})
    for name in "ab":
        means = frame.groupby(["subject", name], as_index=False).y.mean()
        exact = f_pvalue(means.y.to_numpy(), [dummies(means.subject)], dummies(means[name]))
        assert check.effects[name].gaussian_pvalue == pytest.approx(exact)
    own = [dummies(frame.subject + "/" + frame[name]) for name in "ab"]
    exact = f_pvalue(frame.y.to_numpy(), own, dummies(frame.a + frame.b))
    assert check.effects["a:b"].gaussian_pvalue == pytest.approx(exact)
    assert [*check.strata][1:] == [f"within subjects ({x})" for x in ("a", "b", "a:b")]


@pytest.mark.slow
def test_size_with_two_repeated_factors_and_missing_cells():
    rng, found = np.random.default_rng(0), []
    for _ in range(100):
        frame = two_factors(rng).astype({"a": "category", "b": "category"})
        check = gc.check_model(frame.sample(68, random_state=rng), "a*b + (1|subject)", n_null=99)
        tests = ((x.gaussian_pvalue, x.robust_pvalue) for x in check.effects.values())
        found.append([check.pvalue, *(pvalue for both in tests for pvalue in both)])
    assert_size(np.mean(np.less_equal(found, 0.05), axis=0).max(), 100)


def test_a_covariate_that_hardly_changes_within_subjects_is_tested_between_them():
    rng, (subject, visit) = np.random.default_rng(0), np.divmod(np.arange(120), 3)
    age = rng.uniform(20, 70, 40)[subject] + 0.02 * visit * rng.random(120)
    frame = pd.DataFrame({"subject": subject, "age": age, "old": np.where(age > 45, "y", "n")})
    frame["y"] = 0.2 * age + rng.standard_normal(40)[subject] + rng.standard_normal(120)
    check = gc.check_model(frame, "old + age + (1|subject)", n_null=99)
    means = frame.groupby(["subject", "old"], as_index=False).mean()
    exact = f_pvalue(means.y.to_numpy(), [means.age], dummies(means.old))
    assert check.effects["old"].gaussian_pvalue == pytest.approx(exact)
    assert (check.effects["age"].stratum, check.effects["age"].robust_pvalue) == (
        "between subjects",
        0.01,
    )


def test_for_pairs_the_tests_are_scipys():
    frame = study(10, 1).query("task != 'z'").drop(columns="arm")
    check = gc.check_model(frame, "task + (1|subject)", n_null=1999)
    differences = frame.y.to_numpy()[::2] - frame.y.to_numpy()[1::2]
    exact = stats.permutation_test((differences,), np.mean, permutation_type="samples").pvalue
    assert_simulated(check.effects["task"].robust_pvalue, exact, 1999)
    assert_simulated(
        check.effects["task"].gaussian_pvalue, stats.ttest_1samp(differences, 0).pvalue, 1999
    )
    tested = check.strata["within subjects"].strongest.scores
    assert np.sort(np.abs(tested)) == pytest.approx(np.sort(np.abs(stats.zscore(differences))))


def test_the_robust_statistic_is_welchs_and_its_replicates_are_those_of_new_data():
    rng = np.random.default_rng(0)
    small, rows = np.arange(20) < 6, np.arange(20)
    values = rng.standard_normal((20, 3)) * (1 + 2 * small[:, None])
    values -= values.mean(axis=0)
    term = (small - small.mean())[:, None] / np.sqrt(20 * small.var())
    problem = term, np.full((20, 1), 20**-0.5), values, 0 * rows, rows
    welch = stats.ttest_ind(values[small], values[~small], equal_var=False).statistic ** 2
    assert SignChanges(*problem).observed() == pytest.approx(welch)
    model = Permutations(*problem)
    order = np.random.default_rng(1).permuted(np.tile(rows, (model.batch, 1)), axis=1)[0]
    moved = values[order.argsort()]
    again = stats.ttest_ind(moved[small], moved[~small], equal_var=False).statistic ** 2
    assert model.draw(np.random.default_rng(1))[0] == pytest.approx(again.max())


def test_for_one_column_the_test_of_spread_is_brown_and_forsythes():
    frame = study(12, 1, seed=3)[["y", "task"]]
    groups = [own.y for _, own in frame.groupby("task")]
    assert gc.check_model(frame, "task", n_null=19).spread["task"] == pytest.approx(
        stats.levene(*groups).pvalue
    )


def test_contrasts_keep_the_sums_of_squares_and_lose_the_blocks():
    frame = study(6, 3, columns=2).sample(40, random_state=0)
    data = as_sample(frame, {"subject", "arm", "task"})
    trials = strata_of(Model.of(data, MIXED), 40)[0]
    contrasts = trials.contrasts(data.matrix, np.random.default_rng(0).permutation(40))[0]
    centred = frame[["y", "u"]] - frame.groupby(["subject", "task"])[["y", "u"]].transform("mean")
    assert contrasts.T @ contrasts == pytest.approx((centred.T @ centred).to_numpy())
    assert len(contrasts) == trials.df


def test_an_odd_subject_and_odd_trials_are_named_though_a_cell_is_missing():
    frame = study(14, 4, columns=2).query("subject != 2 or task != 'x'").reset_index(drop=True)
    frame["y"] += 30 * (frame.task == "x") + 12 * (frame.subject == 5)
    frame.loc[[7, 100], "u"] += 9
    check = gc.check_model(frame, MIXED, n_null=199)
    assert check.odd_subjects == ("5",)
    assert {7, 100} == set(check.odd_rows)
    assert "Subject 5 stands out" in check.summary()
    assert check.headline == "The effect of task holds either way."
    assert check.effects["task"].robust_where == "in y"


def test_unequal_spread_in_a_small_group_can_change_the_decision():
    def decision(seed):
        rng, small = np.random.default_rng(seed), np.arange(48) < 8
        values = rng.standard_normal((48, 4)) * (1 + 5 * small[:, None])
        return gc.check_model(gc.Table(values, groups=small.astype(str)), "groups", n_null=99)

    checks = [decision(seed) for seed in range(8)]
    said = "The effect of groups depends on the assumptions: report the permutation test."
    assert sum(each.headline == said for each in checks) >= 4
    assert np.median([each.effects["groups"].spread_ratio for each in checks]) == pytest.approx(
        6, rel=0.2
    )


def test_too_few_subjects_are_said_to_be_so():
    frame = study(4, 6)
    frame["y"] += 9 * (frame.task == "x")
    check = gc.check_model(frame.drop(columns="arm"), "task + (1|subject)", n_null=199)
    assert check.headline.startswith("There are too few subjects")
    assert check.untested_strata == ("between subjects",)
    assert "cannot reach the level" in check.methods_sentence


def test_rows_names_and_units_change_nothing():
    frame = study(10, 4, columns=3).sample(100, random_state=0)
    other = frame.sample(frac=1, random_state=1).replace({"x": "last", "a": "q"})
    other = other.assign(subject=20 - other.subject, y=1000 * other.y + 5)

    def numbers(data):
        check = gc.check_model(data, MIXED, n_null=39)
        return [*check.to_frame().select_dtypes(float).to_numpy().ravel(), check.pvalue]

    assert numbers(other) == pytest.approx(numbers(frame))


def test_gaps_and_rows_without_a_subject_are_reported():
    frame = study(columns=3).astype({"subject": float})
    frame.loc[0, "subject"] = frame.loc[5, "u"] = np.nan
    check = gc.check_model(frame, MIXED, n_null=39)
    assert check.settings["n"] == len(frame) - 1
    assert "no value for arm*task or subject" in check.warnings[0]
    assert "imputed missing values" in check.methods_sentence


def test_terms_that_cannot_be_tested_say_why():
    frame = study().assign(copy=lambda x: x.arm + "!")
    check = gc.check_model(frame, "arm + copy + task + (1|subject)", n_null=39)
    assert check.effects["copy"].gaussian_pvalue is None
    assert "The effects of arm and copy cannot be tested" in check.summary()
    assert check.to_dict()["effects"]["copy"]["robust_pvalue"] is None


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("task + (task|subject)", "not supported. One random intercept"),
        ("task + (1|subject) + (1|arm)", "not supported"),
        ("task + (1|arm/subject)", "not supported"),
        ("task * (1|subject)", "not supported"),
        ("y ~ task", "Leave out the left side"),
        ("task*subject + (1|subject)", "cannot be a fixed term"),
        ("task + (1|who)", "no column 'who'"),
        ("task + (1|row)", "repeated rows"),
        ("", "must be a text"),
    ],
)
def test_a_formula_that_is_not_supported_is_refused_with_the_cure(formula, cause):
    frame = study().assign(row=lambda x: x.index)
    table = gc.Table(frame[["y"]], covariates=frame.drop(columns="y"))
    with pytest.raises(gc.InputError, match=cause):
        gc.check_model(table, formula)


def test_a_name_that_a_frame_lacks_is_the_error():
    with pytest.raises(gc.InputError, match=r"names 'C\(arm\)', but the columns are"):
        gc.check_model(study(), "C(arm) + task")


def test_the_plain_verdict_suggests_a_subject_only_if_its_rows_are_alike():
    def suggests(frame, **options):
        table = gc.Table(frame[["y", "u"]], covariates=frame[["subject", "task"]])
        return "(1|subject)" in " ".join(gc.gaussianity_test(table, n_null=19, **options).warnings)

    frame = study(columns=2)
    shuffled = frame.assign(subject=np.random.default_rng(0).permutation(frame.subject))
    assert [suggests(frame), suggests(shuffled), suggests(frame, adjust="subject")] == [
        True,
        False,
        True,
    ]
    with pytest.raises(gc.InputError, match="only check_model takes"):
        gc.gaussianity_test(frame, adjust=MIXED)


def test_the_picture_marks_the_stretch_and_the_variable_with_the_effect():
    rng = np.random.default_rng(0)
    values, late = rng.standard_normal((40, 20, 2)), np.arange(40) < 20
    values[late, 10:15, 1] += 3
    curves = gc.Curves(values, np.arange(20), groups=late.astype(str), variables=["hip", "knee"])
    check = gc.check_model(replace(curves, x_label="Time (s)"), "groups", n_null=199)
    assert check.effects["groups"].robust_where.endswith("in knee from 10 to 14 s")
    strips = [list(each.x) for each in check.plot().data if each.mode == "markers"]
    assert strips[2:] == [[10, 11, 12, 13, 14]] * 2
    assert len(plots.spread_figure(check).data) == 2


def study_of(design, case, repetitions):
    rng = np.random.default_rng(0)
    found = [model_checks.pvalues(design, case, rng) for _ in range(repetitions)]
    return np.mean(np.less_equal(found, 0.05), axis=0)


@pytest.mark.slow
@pytest.mark.parametrize("design", model_checks.LAYOUTS)
def test_size(design):
    assert_size(study_of(design, "Gaussian", 100).max(), 100)


@pytest.mark.slow
@pytest.mark.parametrize("design", [*model_checks.LAYOUTS][::3])
def test_power_and_size_without_the_assumptions(design):
    _, spread, _, robust, *_ = study_of(design, "lognormal", 40)
    assert_size(max(spread, robust), 40)
    gaussianity, spread, _, robust, *_ = study_of(design, "threefold spread", 40)
    assert min(gaussianity, spread) >= 0.8
    assert_size(robust, 40, most=0.08)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("design", "percent"), [("Two groups, of 10 and 30", 76.5), ("20 pairs", 90.8)]
)
def test_power_of_the_permutation_test(design, percent):
    assert_power(study_of(design, "an effect", 50)[3], 50, percent, 2)


@pytest.mark.slow
def test_a_subject_moved_by_ten_standard_deviations_is_found():
    rng = np.random.default_rng(0)
    found = [model_checks.odd_subject("Unbalanced mixed design", rng) for _ in range(10)]
    assert np.mean(np.less_equal(found, 0.05), axis=0).min() >= 0.7
