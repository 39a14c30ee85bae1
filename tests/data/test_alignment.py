"""Rows and columns that have names are matched by those names."""

from dataclasses import replace

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr

import gofcore as gc
from tests.helpers import assert_residuals

RNG = np.random.default_rng(0)
FRAME = pd.DataFrame(RNG.standard_normal((40, 3)), columns=[*"abc"])
DOSE, NAMES = pd.Series(RNG.uniform(size=40), name="dose"), [f"s{i}" for i in range(40)]
SHUFFLED = FRAME.sample(frac=1, random_state=0)


@pytest.mark.parametrize(
    "kind", [lambda x: x, gc.Table, gc.Curves], ids=["frame", "table", "curves"]
)
@pytest.mark.parametrize(
    "adjust", [DOSE, DOSE.to_frame(), {"dose": DOSE}, [DOSE], DOSE[::-1]], ids=range(5)
)
def test_a_design_follows_a_shuffled_frames_index(kind, adjust):
    assert_residuals(kind(SHUFFLED), adjust, SHUFFLED.to_numpy(), DOSE[SHUFFLED.index])


def test_groups_and_covariates_follow_it_too():
    data = gc.Table(SHUFFLED, groups=DOSE > 0.5, covariates={"dose": DOSE})
    assert data.groups == tuple(str(each > 0.5) for each in DOSE[SHUFFLED.index])
    assert_residuals(data, "dose", SHUFFLED.to_numpy(), DOSE[SHUFFLED.index])


def test_a_design_follows_the_labels_of_a_file():
    data = gc.read(FRAME.set_axis(NAMES).to_csv())
    assert_residuals(data, DOSE.set_axis(NAMES)[::-1], data.values, DOSE)


def test_without_names_on_both_sides_rows_go_by_position():
    from_one = DOSE.set_axis(SHUFFLED.index + 1)
    assert_residuals(FRAME.to_numpy(), from_one, FRAME.to_numpy(), DOSE)
    assert_residuals(replace(gc.Table(FRAME.to_numpy())), from_one, FRAME.to_numpy(), DOSE)
    assert_residuals(FRAME.set_axis(NAMES), DOSE, FRAME.to_numpy(), DOSE)
    numbered = gc.read(SHUFFLED.to_csv(index_label="id"))
    assert_residuals(numbered, DOSE, numbered.values, DOSE)


@pytest.mark.parametrize(
    ("ours", "theirs"), [(NAMES, [*NAMES[1:], "other"]), ([*"ab"] * 20, [*"ba"] * 20)]
)
def test_indexes_that_cannot_be_matched_are_refused(ours, theirs):
    with pytest.raises(gc.InputError, match=r"index of 'dose'.*to_numpy"):
        gc.gaussianity_test(FRAME.set_axis(ours), adjust=DOSE.set_axis(theirs))


def test_weights_points_and_laws_follow_the_columns_names():
    weights, other = pd.Series([1.0, 2, 0], [*"abc"]), [*"cab"]
    fit = gc.divergence_pursuit(FRAME, n_components=1, n_null=19)
    assert np.array_equal(fit.logpdf(FRAME[other]), fit.logpdf(FRAME))
    slopes = [gc.projection_regression(FRAME, x).slopes for x in (weights, weights[other])]
    assert np.array_equal(*slopes)
    tests = [gc.direction_test(FRAME, x, n_null=1).statistic for x in (weights, weights[other])]
    assert tests[0] == tests[1]
    scatter = pd.DataFrame(np.diag([1.0, 2, 3]), [*"abc"], [*"abc"])
    laws = [(weights, scatter), (weights[other], scatter.loc[other, other])]
    tests = [
        gc.random_projection_test(FRAME, mean=mean, covariance=covariance, n_null=1, rng=0)
        for mean, covariance in laws
    ]
    assert tests[0].statistic == tests[1].statistic


@pytest.mark.parametrize(
    "convert",
    [
        lambda frame: pl.from_pandas(frame.reset_index()),
        lambda frame: pa.Table.from_pandas(frame),
        lambda frame: pa.record_batch(frame.reset_index().to_dict("list")),
        xr.DataArray,
        lambda frame: xr.DataArray(frame).to_dataset("dim_1"),
    ],
    ids=["polars", "arrow", "arrow batch", "xarray", "xarray dataset"],
)
def test_other_libraries_frames_keep_their_names_labels_and_grid(convert):
    named = FRAME.set_axis(NAMES)
    for table in (gc.Table(convert(named)), gc.prepare(convert(named), [])):
        assert (table.columns, table.labels) == (tuple("abc"), tuple(NAMES))
    spectra = convert(named.set_axis(["900", "910", "950"], axis=1))
    parts = gc.decompose(spectra, basis="legendre", k=2, n_components=1, n_null=1)
    for curves in (gc.Curves(spectra), parts.gaussian):
        assert (list(curves.grid), curves.labels) == ([900, 910, 950], tuple(NAMES))


def test_their_other_columns_can_be_adjusted_for():
    assert_residuals(pl.from_pandas(FRAME.assign(dose=DOSE)), "dose", FRAME.to_numpy(), DOSE)
    assert_residuals(FRAME, pl.DataFrame({"dose": DOSE}), FRAME.to_numpy(), DOSE)
    days = pd.to_datetime(["2020-01-01", "2020-01-02", "2020-01-05"])
    array = xr.DataArray(FRAME.to_numpy(), {"day": days, "dose": ("id", DOSE)}, ("id", "day"))
    assert_residuals(array, "dose", FRAME.to_numpy(), DOSE)
    curves = gc.Curves(array)
    assert (list(curves.grid), curves.x_label) == ([0, 1, 4], "day")


def test_an_index_that_was_made_up_in_conversion_matches_nothing():
    own = DOSE[SHUFFLED.index]
    for data, adjust in [
        (pl.from_pandas(SHUFFLED), own),
        (xr.DataArray(SHUFFLED.to_numpy()), own),
        (SHUFFLED, xr.DataArray(own.to_numpy())),
        (SHUFFLED, pl.Series(own.to_numpy())),
        (SHUFFLED, pl.DataFrame({"dose": own.to_numpy()})),
        (gc.Table(SHUFFLED.to_numpy(), labels=SHUFFLED.index), DOSE),
    ]:
        assert_residuals(data, adjust, SHUFFLED.to_numpy(), own)


def test_a_date_matches_its_midnight_and_a_misspelt_label_is_refused():
    days = pd.date_range("2020-01-01", periods=40)
    assert_residuals(FRAME.set_axis(days), DOSE.set_axis(days.date)[::-1], FRAME.to_numpy(), DOSE)
    with pytest.raises(gc.InputError, match="cannot be matched"):
        gc.Table(FRAME.to_numpy(), labels=NAMES, groups=DOSE.set_axis(["S0", *NAMES[1:]]))


def test_polars_decimals_and_flags_are_numbers():
    frame = pl.from_pandas(FRAME).with_columns(pl.col("a").cast(pl.Decimal(12, 6)), pl.col("b") > 0)
    assert np.allclose(gc.Table(frame).values, FRAME.assign(b=1.0 * (FRAME["b"] > 0)), atol=1e-5)
