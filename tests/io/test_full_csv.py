"""A download keeps the user's own columns, and reads back."""

import gzip
import io

import numpy as np
import pandas as pd
import pytest

import gofcore as gc
from gofcore.io.writing import full_csv

ODD = ["=1+1", "a,b", 'say "hi"', "'x", "a\nb", "-3"]
VALUES = np.random.default_rng(0).standard_normal((6, 4, 2))
VALUES[1, 2] = np.nan
BESIDE = {
    "labels": ODD,
    "label_name": "=id",
    "groups": [*"FMFMFM"],
    "group_name": "sex",
    "covariates": {
        "dose": [1.5, np.nan, -2, 4e-9, 5, 6],
        "in commas": ["1,5", "2,25", "3", "4", "5", "6"],
        "site": pd.Categorical([1, 2, 1, 2, 3, 3]),
        "named_group": ODD,
    },
}
SAMPLES = {
    "table": gc.Table(VALUES[..., 0], ["a", "@b", "c,d", "4"], **BESIDE),
    "curves": gc.Curves(
        VALUES[..., 0], [-1, 0, 0.5, 9], x_label='"Day", [é]', y_label="weight", **BESIDE
    ),
    "variables": gc.Curves(VALUES, variables=["hip", "knee"], **BESIDE),
    "own times": gc.Curves(VALUES[..., 1], times=np.arange(24.0).reshape(6, 4), **BESIDE),
}


@pytest.mark.parametrize("kind", SAMPLES)
def test_every_column_reads_back_under_its_name(kind):
    data = SAMPLES[kind]
    back = gc.read(gzip.compress(full_csv(data).encode()))
    assert kind == "table" or (back.x_label, back.y_label) == (data.x_label, data.y_label)
    pd.testing.assert_frame_equal(back.to_frame(), data.to_frame())
    assert (back.groups, back.group_name, back.warnings) == (data.groups, "sex", ())
    assert [*back.covariates] == [*data.covariates]
    assert back.covariates["named_group"] == tuple(ODD)
    for name, column in data.covariates.items():
        np.testing.assert_equal(back.covariates[name].contents, column.contents)


def test_other_programs_see_plain_columns_and_no_formula():
    frame = pd.read_csv(io.StringIO(full_csv(SAMPLES["table"])))
    assert [*frame.columns[1:8]] == ["'=id", "sex", *BESIDE["covariates"], "a"]
    assert (frame["named_group"][0], frame["dose"][2]) == ("'=1+1", -2)
    saved_again = gc.read(frame.to_csv(index=False))
    assert saved_again.values == pytest.approx(SAMPLES["table"].values, nan_ok=True)


@pytest.mark.parametrize(
    "spoil", [lambda x: x[:-30], lambda x: x.replace("label group", "group label")]
)
def test_a_changed_download_is_refused(spoil):
    with pytest.raises(gc.InputError, match="was changed"):
        gc.read(spoil(full_csv(SAMPLES["table"])).encode())
