"""The forms in which people bring their data."""

import csv
import io
import sys
import tomllib
import zipfile
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
import scipy.io

import gofcore as gc
from gofcore.cli import main
from gofcore.data import limits
from gofcore.io.origin import Origin
from gofcore.io.reading import compression, sources
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.preview import role_of, with_role

FORMS = Path(__file__).parents[1] / "forms"
EXPECTED = list(csv.reader((FORMS / "expected.csv").read_text("utf-8").splitlines()))[1:]


@pytest.mark.parametrize("row", EXPECTED, ids=[row[0] for row in EXPECTED])
def test_each_form_reads_as_listed_with_no_options(row):
    file, _, kind, n, m, start, stop, first, last, _ = row
    data = gc.read(FORMS / file)
    assert (type(data).__name__.lower(), data.values.shape) == (kind, (int(n), int(m)))
    if kind == "curves":
        assert data.grid[[0, -1]] == pytest.approx([float(start), float(stop)], rel=1e-5)
    ends = [float(first), float(last or "nan")]
    assert np.allclose(data.values.flat[[0, -1]], ends, equal_nan=True)


@pytest.mark.parametrize(
    ("file", "doubt"),
    [
        ("headerless_table_mixed_units.csv", "option layout to 'rows'"),
        ("table_with_year.csv", "calendar year: 'year'"),
        ("life_table_open_age.txt", "could be from 'Female' and 'Male'"),
        ("station_flags.txt", "'Provisional'"),
        ("long_id_case_differs.csv", "'S0' / 's0'"),
        ("wide_error_cell.csv", "#DIV/0!"),
        ("plate_reader_temperature.csv", "'T° 600'"),
        ("relational.arff", "channel 2"),
    ],
)
def test_a_guess_with_a_rival_names_it(file, doubt):
    assert doubt in " ".join(gc.read(FORMS / file).warnings)


def test_the_advised_options_work():
    def shape(file, **options):
        return gc.read(FORMS / file, **options).values.shape

    assert shape("table_with_year.csv", values=["year"]) == (24, 5)
    assert shape("plate_reader_temperature.csv", values="T° 600") == (13, 20)
    assert shape("station_flags.txt", layout="table")[0] == 144
    assert gc.read(FORMS / "headerless_table_mixed_units.csv", layout="rows").noun == "curve"
    assert gc.read(FORMS / "relational.arff", sheet="channel 2").values[0, 0] == -8.591
    knee = gc.read(FORMS / "array_time_curve_variable.rda", sheet="angles[knee]")
    assert (knee.values[0, 0], knee.labels[0]) == (-8.591, "kid1")
    assert gc.read(FORMS / "spectra_folder", value="Sample").values[0, 0] == 934
    countries = gc.read(FORMS / "countries_empty_last_year.csv")
    assert gc.prepare(countries, ["drop_gaps"]).values.shape == (13, 11)


@pytest.mark.parametrize("file", ["wide_error_cell.csv", "long_repeated_time.csv"])
def test_the_grid_can_be_given(file):
    assert list(gc.read(FORMS / file, grid=np.arange(10) ** 2).grid[-2:]) == [64, 81]
    with pytest.raises(gc.InputError, match="grid has 2 points, and each curve has 10"):
        gc.read(FORMS / file, grid="1, 2")


def test_keys_stay_as_factors_to_adjust_for():
    gait = gc.read(FORMS / "long_subject_trial.csv")
    result = gc.gaussianity_test(gait, adjust=["subject", "trial"], n_null=19)
    assert gait.labels[1] == "S0 / 2"
    assert "subject (12 levels) and trial (3 levels)" in result.notes[0]


def test_a_long_file_without_enough_keys_is_never_a_table():
    rows = [f"s{i // 3},{t},{i + t / 7}" for t in range(6) for i in range(12)]
    with pytest.raises(gc.InputError, match="options keys"):
        gc.read("\n".join(["who,Time_s,y", *rows]))


def test_any_role_can_be_changed():
    content, options = (FORMS / "long_compound_key.csv").read_bytes(), {"layout": "table"}

    def attempt():
        log = ReadLog()
        with suppress(gc.InputError):
            return Origin("file", options, "f", content).load(log), log
        return None, log

    roles = {"timepoint": "time", "subject": "id", "task": "id", "side": "id"}
    for column, role in roles.items():
        options = with_role(options, attempt()[1], column, role)
    data, log = attempt()
    assert data.matrix.shape == (48, 10)
    assert {column: role_of(log, column) for column in log.columns} == roles | {"signal": "values"}


def test_standard_input_and_several_paths(monkeypatch, capsys):
    content = (FORMS / "long_subject_trial.csv").read_bytes()
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
    for files in (["-"], map(str, sorted((FORMS / "spectra_folder").iterdir()))):
        assert main(["test", *files, "--n-null", "19"]) == 0
    printed = capsys.readouterr().out
    assert "36 curves of 11" in printed
    assert "12 curves of 30" in printed


def test_limits_hold_for_folders_and_archives_before_anything_is_read(monkeypatch):
    monkeypatch.setattr(Path, "read_bytes", None)
    monkeypatch.setattr(zipfile.ZipFile, "read", None)
    for module, limit, value, source, message in [
        (sources, "MOST_FILE_BYTES", 5000, "spectra_folder", "larger than the limit"),
        (limits, "MOST_FILES", 11, "spectra_folder", "more files"),
        (limits, "MOST_FILES", 11, "spectra_one_file_each.zip", "more files"),
        (compression, "MOST_UNPACKED_BYTES", 5000, "spectra_one_file_each.zip", "Unpacked"),
    ]:
        with monkeypatch.context() as patch:
            patch.setattr(module, limit, value)
            with pytest.raises(gc.InputError, match=message):
                gc.read(FORMS / source)


def test_the_uploaders_limit_is_the_readers():
    config = tomllib.loads((FORMS.parents[1] / ".streamlit/config.toml").read_text())
    assert config["server"]["maxUploadSize"] * 2**20 == limits.MOST_FILE_BYTES


def test_a_matlab_function_handle_is_refused():
    folder = Path(scipy.io.matlab.__file__).parent / "tests/data"
    with pytest.raises(gc.InputError, match="function handles"):
        gc.read(folder / "sqr.mat")
