"""A column keeps the type that it came with, from any source, all the way to the design."""

import io
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import rdata

import gofcore as gc
from gofcore.data.convert import as_sample
from tests.helpers import assert_residuals, dummies

RNG = np.random.default_rng(0)
VALUES, DOSE = RNG.standard_normal((36, 2)).round(3), RNG.permutation(np.repeat([1, 2, 5], 12))
ARMS = np.array(["none", "low", "high"])[DOSE % 3 + (DOSE == 5) * -2]
FRAME = pd.DataFrame({"x": VALUES[:, 0], "y": VALUES[:, 1], "dose": pd.Categorical(DOSE)})


def as_file(form, frame, folder):
    path = folder / f"data.{form}"
    if form == "rds":
        rdata.write_rds(path, frame.assign(dose=frame["dose"].cat.rename_categories(str)))
    elif form == "arff":
        heading = "@relation r\n@attribute x numeric\n@attribute y numeric\n"
        heading += f"@attribute dose {{{','.join(map(str, frame['dose'].cat.categories))}}}\n"
        path.write_text(f"{heading}@data\n{frame.to_csv(index=False, header=False, na_rep='?')}")
    else:
        getattr(frame, f"to_{form}")(path)
    return path


@pytest.mark.parametrize(
    "data",
    [
        lambda: FRAME,
        lambda: gc.Table(VALUES, covariates={"dose": FRAME["dose"]}),
        lambda: gc.Table(VALUES, covariates={"dose": pd.Categorical(DOSE)}),
        lambda: gc.prepare(VALUES, [{"step": "add_factor", "name": "dose", "levels": list(DOSE)}]),
    ],
    ids=["frame", "series", "categorical", "add_factor"],
)
def test_a_factor_of_integers_is_a_factor(data):
    assert_residuals(data(), "dose", VALUES, dummies(DOSE))


@pytest.mark.parametrize("options", [{}, {"covariates": ["dose"]}], ids=["guessed", "named"])
@pytest.mark.parametrize("form", ["rds", "arff", "parquet", "feather"])
def test_a_files_factor_of_integers_is_a_factor(form, options, tmp_path):
    data = gc.read(as_file(form, FRAME, tmp_path), **options)
    assert data.columns == ("x", "y")
    assert_residuals(data, "dose", VALUES, dummies(DOSE))
    assert_residuals(data, "number(dose)", VALUES, DOSE)


@pytest.mark.parametrize("form", ["rds", "arff", "parquet"])
def test_only_a_factors_own_gaps_are_missing(form, tmp_path):
    regions = np.array(["NA", "EU", "none"], object)[np.arange(36) % 3]
    regions[4] = None
    data = gc.read(as_file(form, FRAME.assign(dose=pd.Categorical(regions)), tmp_path))
    assert gc.gaussianity_test(data, adjust="dose", n_null=1).settings["n"] == 35


def test_a_factor_stays_among_the_values_if_asked_or_if_there_are_no_others(tmp_path):
    assert gc.read(as_file("feather", FRAME, tmp_path), values=["dose"]).columns[-1] == "dose"
    ratings = pd.DataFrame({"a": DOSE, "b": DOSE[::-1]}, dtype="category")
    assert gc.read(as_file("feather", ratings, tmp_path)).columns == ("a", "b")


def test_the_type_outlasts_steps_copies_and_pickling():
    data = gc.Table(VALUES, covariates={"dose": pd.Categorical(DOSE)})
    data = pickle.loads(pickle.dumps(gc.prepare(replace(data), [{"step": "drop", "rows": [0]}])))
    assert_residuals(data, "dose", VALUES[1:], dummies(DOSE[1:]))
    assert data.covariates["dose"] == tuple(map(str, DOSE[1:]))
    other = replace(data, covariates={"dose": DOSE[1:]})
    assert as_sample(data).fingerprint != as_sample(other).fingerprint


@pytest.mark.parametrize("level", ["none", "None", "nil", "-"])
@pytest.mark.parametrize("route", ["values", "groups", "file", "file covariate"])
def test_a_level_may_be_called_none(route, level):
    arms = np.where(ARMS == "none", level, ARMS)
    text = FRAME.assign(dose=arms).to_csv(index=False)
    data, adjust = {
        "values": lambda: (VALUES, list(arms)),
        "groups": lambda: (gc.Table(VALUES, groups=arms), "groups"),
        "file": lambda: (gc.read(text), "dose"),
        "file covariate": lambda: (gc.read(text, covariates=["dose"]), "dose"),
    }[route]()
    assert_residuals(data, adjust, VALUES, dummies(arms))


@pytest.mark.parametrize("gap", [None, np.nan, pd.NA, "", "NA"])
@pytest.mark.parametrize("cells", [ARMS, DOSE], ids=["text", "numbers"])
def test_true_gaps_are_still_missing(cells, gap):
    columns = dummies(cells[1:]) if cells is ARMS else cells[1:]
    assert_residuals(VALUES, [gap, *cells[1:].tolist()], VALUES[1:], columns)


@pytest.mark.parametrize("role", ["covariates", "group"])
def test_the_code_for_missing_reaches_the_columns_beside_the_values(role):
    text = FRAME.assign(dose=np.append(-99, DOSE[1:])).to_csv(index=False)
    data = gc.read(text, missing=[-99], **{role: "dose"})
    assert_residuals(data, "dose", VALUES[1:], dummies(DOSE[1:]) if role == "group" else DOSE[1:])


@pytest.mark.parametrize(("thousands", "decimal"), [(",", "."), (".", ","), (" ", ",")])
def test_a_covariate_is_spelled_like_the_values(thousands, decimal):
    income = RNG.integers(500, 3000, 36)
    spelled = [f"{each:,}".replace(",", thousands) for each in income]
    text = FRAME.assign(dose=spelled).to_csv(index=False, sep=";", decimal=decimal)
    assert_residuals(gc.read(io.StringIO(text), covariates=["dose"]), "dose", VALUES, income)


def test_text_given_in_python_is_read_by_the_same_rules():
    income = RNG.uniform(500, 3000, 36).round(1)
    data = gc.Table(VALUES, covariates={"income": [f"{each:,}" for each in income]})
    assert_residuals(data, "income", VALUES, income)
    doubtful = gc.Table(VALUES, covariates={"income": [f"{each:,.0f}" for each in income]})
    assert "'income'" in doubtful.warnings[0]
    assert "thousands" in doubtful.warnings[0]


def test_dates_are_numbers():
    days = RNG.permutation(100)[:36]
    frame = FRAME.assign(dose=pd.Timestamp("2020-01-01") + pd.to_timedelta(days, "D"))
    assert_residuals(frame, "dose", VALUES, days)
    assert_residuals(VALUES, list(frame["dose"].dt.date), VALUES, days)


def test_none_among_doses_is_a_level_of_the_factor_and_a_gap_in_the_number():
    data = gc.read(FRAME.assign(dose=np.where(DOSE == 1, "none", DOSE)).to_csv(), covariates="dose")
    assert_residuals(data, "factor(dose)", VALUES, dummies(DOSE))
    assert_residuals(data, "dose", VALUES[DOSE > 1], DOSE[DOSE > 1])
