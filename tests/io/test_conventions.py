"""What the formats themselves define is read without being told."""

import datetime
import io

import h5py
import numpy as np
import pandas as pd
import pytest
from openpyxl import Workbook
from scipy.io import netcdf_file

import gofcore as gc
from gofcore.io.reading import netcdf
from tests.helpers import ROOT

FOLDER = ROOT / "tests/forms/conventions"


def read(name, **options):
    return gc.read(FOLDER / name, **options)


@pytest.mark.parametrize(
    ("file", "shape", "missing", "ends"),
    [
        ("default_fill_NETCDF4.nc", (40, 24), 5, (0, 23)),
        ("valid_range.nc", (40, 24), 1, (0, 23)),
        ("unsigned.nc", (40, 24), 0, (0, 23)),
        ("series.nc", (60, 24), 0, (0, 23)),
        ("profiles.nc", (200, 30), 0, (0, 145)),
        ("tz.rds", (30, 24), 0, (0, 23)),
        ("desc_grid2.rds", (40, 101), 0, (1000, 1100)),
        ("duration.sav", (20, 11), 0, (0, 47)),
        ("from1900.xlsx", (12, 365), 0, (1, 365)),
        ("subsecond.xlsx", (10, 48), 0, (0, 47 / 4 / 3600)),
        ("dur1904.xlsx", (10, 48), 0, (0, 47)),
        ("dupnames.rds", (40, 6), 0, None),
        ("fread.rds", (40, 4), 0, None),
        ("haven_spss.rds", (40, 4), 1, None),
        ("withfun.rda", (40, 3), 0, None),
    ],
)
def test_shape_gaps_and_grid(file, shape, missing, ends):
    data = read(file)
    assert (data.values.shape, np.isnan(data.values).sum(), data.warnings) == (shape, missing, ())
    assert isinstance(data, gc.Table) if ends is None else data.grid[[0, -1]] == pytest.approx(ends)


def test_values_and_labels():
    assert np.ptp(read("unsigned.nc").values) == pytest.approx(25.3 - 5.6, abs=0.01)
    assert read("tz.rds").values == pytest.approx(np.tile(np.arange(24), (30, 1)), abs=0.05)
    assert read("fread.rds").values[:, 3] == pytest.approx(3e9, rel=0.2)
    assert read("desc_grid2.rds").values[0, -1] == pytest.approx(-0.62645381)
    assert read("profiles.nc").labels[1] == "2020-01-02"
    assert read("withfun.rda").labels[0] == "Zürich1"


@pytest.mark.parametrize(
    ("file", "values"),
    [
        ("dif_then_sqz.jdx", [100, 101, 102, 200, 201, 202]),
        ("sqzdup.jdx", [1, 2, 3, 3, 2, 1, 0, -1, -2, -3]),
        ("dup12.jdx", range(1, 14)),
        ("affn_q.jdx", [1, 2, np.nan, 4]),
    ],
)
def test_jcamps_compressed_forms(file, values):
    assert np.array_equal(read(file).values[0], values, equal_nan=True)


def with_ordinates(lines):
    head = (FOLDER / "affn_q.jdx").read_text().split("1 1 2")[0]
    return gc.read(f"{head}{lines}\n##END=\n").values[0].tolist()


@pytest.mark.parametrize(
    "lines",
    [
        "1 50 52 -3 -3",
        "1+50+52-3-3",
        "1E0E2cT",
        "1E0Kn5%",
        "1E0K\n2E2n5%\n4c",
        "1 5E+01 5.2E1 -3 -3",
    ],
)
def test_every_jcamp_form_spells_the_same_numbers(lines):
    assert with_ordinates(lines) == [50, 52, -3, -3]


@pytest.mark.parametrize(
    ("lines", "cause"), [("1E0K\n2E9n5%", "its own check"), ("1E0s99999999999", "as many points")]
)
def test_jcamp_that_contradicts_itself_is_refused(lines, cause):
    with pytest.raises(gc.InputError, match=cause):
        with_ordinates(lines)


@pytest.mark.parametrize(
    "options",
    [
        {"variables": "all"},
        {"variables": ["angle_deg", "force_N", "emg_V"]},
    ],
)
def test_tidy_and_wide_variables_are_the_same_curves(options):
    tidy, wide = (read(f"variables_{form}.csv", **options) for form in ("tidy", "wide"))
    order = [wide.labels.index(label) for label in tidy.labels]
    assert tidy.values.shape == (45, 21, 3)
    assert np.array_equal(tidy.values, wide.values[order])
    assert (tidy.variables, tidy.group_name) == (wide.variables, "age")
    assert tidy.warnings == wide.warnings == ()


@pytest.mark.parametrize("form", ["tidy", "wide"])
def test_mixed_variables_are_never_tested_in_silence(form):
    assert "variables to 'all'" in read(f"variables_{form}.csv").warnings[-1]


def test_a_packed_variables_range_is_in_the_unit_of_its_own_type():
    stored = np.array([-5, 10, 400], "i2")
    for limits, expected in (
        (np.array([0, 100], "i2"), [np.nan, 1, np.nan]),
        (np.array([-1.0, 30.0]), [-0.5, 1, np.nan]),
    ):
        about = {"scale_factor": 0.1, "valid_range": limits}
        assert netcdf.decoded(netcdf.Stored(stored, about, ())) == pytest.approx(
            expected, nan_ok=True
        )


def test_a_calendar_without_real_dates_is_said_to_stay_numbers(tmp_path):
    with netcdf_file(tmp_path / "a.nc", "w") as file:
        file.createDimension("time", 50)
        time, rain = (file.createVariable(name, "d", ["time"]) for name in ("time", "rain"))
        time[:], rain[:] = np.arange(50), np.random.default_rng(0).random(50)
        time.units, time.calendar = "days since 2000-01-01", "360_day"
    assert "360_day calendar" in gc.read(tmp_path / "a.nc").warnings[0]


def test_cdf5_is_named():
    with pytest.raises(gc.InputError, match=r"CDF-5.*nccopy"):
        gc.read(b"CDF\x05" + bytes(100))


def test_a_table_of_hdf5_records():
    records = np.array([(b"a", 1.5, 2), (b"b", 2.5, 7)], [("id", "S1"), ("x1", "f8"), ("n", "i4")])
    with h5py.File(buffer := io.BytesIO(), "w") as file:
        file["table"] = records
    assert gc.read(buffer.getvalue()).values.tolist() == [[1.5, 2], [2.5, 7]]


def test_excels_durations_over_a_day_are_no_dates():
    book, values = Workbook(), np.random.default_rng(0).random((40, 8)).cumsum(axis=0)
    book.active.append(["time", *"abcdefgh"])
    for hour, row in enumerate(values):
        book.active.append([datetime.timedelta(hours=hour), *row])
        book.active.cell(hour + 2, 1).number_format = "h:mm"
    book.save(buffer := io.BytesIO())
    assert list(gc.read(buffer.getvalue()).grid) == [*range(40)]


def test_a_series_keeps_its_covariates():
    times = pd.date_range("2020", periods=240, freq="h")
    frame = pd.DataFrame({"time": times, "load": np.sin(np.arange(240)), "heat": np.arange(240)})
    text = frame.assign(day=times.day_name()).to_csv(index=False)
    curves = gc.read(text, layout="series", value="load", covariates=["heat", "day"])
    assert list(curves.covariates["heat"][:2]) == ["11.5", "35.5"]
    assert curves.covariates["day"][0] == "Wednesday"


def test_one_stray_spelling_keeps_a_long_files_groups():
    frame = pd.read_csv(FOLDER / "variables_tidy.csv").query("variable == 'force_N'")
    frame.iloc[3, 1] = frame.iloc[3, 1].upper()
    curves = gc.read(frame.to_csv(index=False))
    assert (len(set(curves.groups)), "read as one" in curves.warnings[0]) == (2, True)


def test_a_dataframes_columns_are_questioned_as_a_files_are():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.standard_normal((40, 2)), columns=["a", "b"])
    assert gc.gaussianity_test(frame, n_null=19).warnings == ()
    frame = frame.assign(year=rng.integers(1990, 2020, 40), batch=rng.integers(9, size=40))
    frame.iloc[0, 0] = -999
    said = " ".join(gc.gaussianity_test(frame, n_null=19).warnings)
    assert "no measurements: 'year' and 'batch'" in said
    assert "-999 occurs" in said


def test_a_mirror_without_a_scheme_is_refused(monkeypatch):
    monkeypatch.setenv("GOFCORE_CRAN", "cran.invalid")
    with pytest.raises(gc.InputError, match="GOFCORE_CRAN must be a full address"):
        gc.fetch_paper_data("ibm")


def test_many_named_columns_are_not_transposed_in_silence_without_an_axis():
    walks = np.random.default_rng(0).standard_normal((400, 62)).cumsum(axis=0)
    frame = pd.DataFrame(walks).add_prefix("V")
    assert "layout to 'table'" in gc.read(frame.to_csv(index=False)).warnings[0]
    assert gc.read(frame.rename_axis("time").to_csv()).warnings == ()


def test_bytes_are_unsigned_if_their_valid_range_says_so():
    stored = netcdf.Stored(np.array([5, -56, -1], "i1"), {"valid_range": np.array([0, 250])}, ())
    assert netcdf.decoded(stored) == pytest.approx([5, 200, np.nan], nan_ok=True)


def test_a_lone_peak_table_is_read():
    text = "##TITLE=a\n##NPOINTS=3\n##PEAK TABLE=(XY..XY)\n12,5 14,90\n15,7\n##END=\n"
    assert gc.read(text).values.tolist() == [[5, 90, 7]]
