"""Spellings and formats that programs write every day."""

import io
import os
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyreadstat
import pytest
import rdata
from pyarrow import feather, parquet
from scipy.io import savemat

import gofcore as gc
from gofcore.data import limits
from gofcore.io.reading import compression, layouts, matrices, r_objects
from gofcore.io.reading.options import ReadLog

RNG = np.random.default_rng(0)
TABLE = pd.DataFrame(RNG.normal([170, 65, 3], [9, 12, 1], (20, 3)).round(2), columns=list("abc"))
CURVES = RNG.standard_normal((9, 30)).cumsum(axis=1).round(3)


@pytest.mark.parametrize("mark", ["#", "% ", "## "])
def test_comments_are_skipped_wherever_they_stand(mark):
    lines = TABLE.to_csv(index=False).splitlines()
    lines[9:9] = [f'{mark}recalibrated, at 12:30, by "Lab 2']
    table = gc.read("\n".join([f"{mark}one, two, three", f"{mark}made 2021", *lines, f"{mark}end"]))
    assert table.to_frame().equals(TABLE.set_axis(table.labels))
    assert "Skipped 4 lines of comments." in table.notes


def test_a_header_or_a_label_that_starts_like_a_comment_is_none():
    frame = TABLE.rename(columns={"a": "% cover"})
    assert gc.read(frame.to_csv(index=False)).columns == ("% cover", "b", "c")
    labelled = TABLE.set_axis([f"#{row}" for row in range(20)]).rename_axis("#id")
    assert gc.read(labelled.to_csv()).labels == tuple(labelled.index)


def test_accountants_negatives_and_percentages_are_numbers():
    table = gc.read('gain,share\n(0.205),12.5%\n1.5,7 %\n"(1,200.5)",-3%\n')
    assert table.values.tolist() == [[-0.205, 12.5], [1.5, 7], [-1200.5, -3]]


def test_merged_header_cells_name_the_columns_under_them():
    sheet = (book := openpyxl.Workbook()).active
    sheet.append(["Name", "Left", None, "Right", None])
    sheet.append([None, "length", "width", "length", "width"])
    for row in range(12):
        sheet.append([f"bird {row}", *RNG.normal([80, 9, 80, 9], [7, 1, 7, 1]).round(1).tolist()])
    for cells in ("A1:A2", "B1:C1", "D1:E1"):
        sheet.merge_cells(cells)
    book.save(buffer := io.BytesIO())
    table = gc.read(buffer.getvalue())
    assert table.columns == ("Left length", "Left width", "Right length", "Right width")
    assert (table.label_name, len(table)) == ("Name", 12)


@pytest.mark.parametrize("orient", ["split", "records", "index", "columns", "values", "table"])
def test_every_json_orientation_of_pandas(orient):
    assert np.array_equal(gc.read(TABLE.to_json(orient=orient).encode()).values, TABLE)


def test_json_that_is_not_understood_is_not_called_damaged():
    with pytest.raises(gc.InputError, match="layout was not understood"):
        gc.read(b'[{"a": [{"b": [["x"], 1]}]}]')


@pytest.mark.parametrize("offsets", [True, False])
def test_hourly_data_across_both_changes_of_the_clock(offsets):
    stamps = pd.date_range(
        "2021-03-20", "2021-11-05", freq="h", tz="Europe/Berlin", inclusive="left"
    )
    frame = pd.DataFrame({"time": stamps if offsets else stamps.tz_localize(None)})
    curves = gc.read(frame.assign(load=RNG.random(len(frame)).round(5)).to_csv(index=False))
    assert (curves.values.shape, np.isnan(curves.values).sum()) == ((230, 24), 1)
    assert "An hour comes twice on 2021-10-31" in curves.warnings[0]


def test_an_archive_whose_names_begin_with_a_dot_and_a_slash():
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for row, curve in enumerate(CURVES):
            archive.writestr(f"./s{row}.csv", pd.Series(curve).rename_axis("time").to_csv())
    assert np.array_equal(gc.read(buffer.getvalue()).values, CURVES)


def test_file_names_in_latin_1(tmp_path):
    for row, curve in enumerate(CURVES):
        path = tmp_path / os.fsdecode(f"bl\xe5b\xe6r {row}.csv".encode("latin-1"))
        try:
            path.write_text(pd.Series(curve).rename_axis("time").to_csv())
        except OSError:
            pytest.skip("this file system takes only UTF-8 names")
    assert (gc.read(path).name, gc.read(tmp_path).labels[0]) == ("blåbær 8.csv", "blåbær 0")


def test_a_buffer_that_was_read_before_is_not_called_empty():
    gc.read(buffer := io.StringIO(TABLE.to_csv()))
    with pytest.raises(gc.InputError, match=r"seek\(0\)"):
        gc.read(buffer)


def jcamp(unit, points):
    head = f"##TITLE=s\n##JCAMP-DX=4.24\n##XUNITS=NM\n##YUNITS={unit}\n##XYPOINTS=(XY..XY)\n"
    return (head + "".join(f"{x}, {y}\n" for x, y in points) + "##END=\n").encode()


def test_jcamp_with_a_repeated_point_or_with_mixed_units():
    curve = gc.read(jcamp("ABSORBANCE", [(1, 5), (2, 6), (2, 8), (3, 9)]))
    assert (curve.values.tolist(), "Averaged" in curve.warnings[0]) == ([[5, 7, 9]], True)
    with pytest.raises(gc.InputError, match="different units: ABSORBANCE and TRANSMITTANCE"):
        gc.read([jcamp(unit, [(1, 5), (2, 6)]) for unit in ("ABSORBANCE", "TRANSMITTANCE")])


@pytest.mark.parametrize("write", [pyreadstat.write_sav, pyreadstat.write_dta])
def test_value_labels_name_a_factor_and_leave_a_measurement_its_numbers(write, tmp_path):
    frame = TABLE.assign(drinks=np.arange(20) % 7, sex=np.arange(20) % 2 + 1).astype(float)
    labels = {"drinks": {0: "None"}, "sex": {1: "male", 2: "female"}}
    write(frame, file := str(tmp_path / "survey"), variable_value_labels=labels)
    table = gc.read(file)
    assert np.array_equal(table.values, frame.iloc[:, :4])
    assert table.groups[:2] == ("male", "female")


def test_an_r_matrix_with_its_grid_down_the_side_has_curves_in_columns(tmp_path):
    xarray = pytest.importorskip("xarray")
    grid = [str(400 + 2 * j) for j in range(30)]
    rdata.write_rds(file := tmp_path / "m.rds", CURVES.T)
    assert np.array_equal(gc.read(file).values, CURVES)
    named = xarray.DataArray(CURVES.T, {"dim_0": grid}, ("dim_0", "dim_1"))
    sheet, layout = matrices.read_variables({"m": named}, ReadLog())
    assert (layout, sheet.numbers[0, 0]) == ("columns", 400)


@pytest.mark.parametrize("kind", ["bspline", "fourier"])
def test_an_fd_object_is_evaluated_as_scikit_fda_does(kind):
    skfda = pytest.importorskip("skfda")
    bases = skfda.representation.basis
    basis = bases.BSplineBasis((0, 8), 7) if kind == "bspline" else bases.FourierBasis((0, 8), 7)
    about = {"type": [kind], "rangeval": [0, 8], "params": [2, 4, 6] if kind == "bspline" else [8]}
    ours = r_objects._functions({"coefs": CURVES[:, :7].T, "basis": about}, {})
    sheet, layout = matrices.read_variables({"fd": ours}, ReadLog())
    assert layout == "columns"
    assert (
        pytest.approx(skfda.FDataBasis(basis, CURVES[:, :7])(ours["argvals"])[..., 0])
        == sheet.numbers[:, 1:].T
    )


def saved(write, frame):
    write(pa.Table.from_pandas(frame), buffer := io.BytesIO())
    return buffer.getvalue()


@pytest.mark.parametrize(
    "save",
    [
        lambda frame: saved(parquet.write_table, frame),
        lambda frame: saved(feather.write_feather, frame),
        lambda frame: frame.to_csv(index=False).encode(),
    ],
    ids=["Parquet", "Feather", "CSV"],
)
def test_a_narrow_table_past_the_limit_is_refused_from_its_first_rows(save, monkeypatch):
    monkeypatch.setattr(limits, "MOST_VALUES", 10_000)
    table = pd.DataFrame(RNG.random((4000, 3)), columns=["id", "time", "y"])
    assert gc.read(
        save(table.assign(id=np.arange(4000) // 20, time=np.arange(4000) % 20))
    ).values.shape == (200, 20)
    monkeypatch.setattr(layouts, "read_sheet", None)
    with pytest.raises(gc.InputError, match="the limit is 10,000"):
        gc.read(save(table))


def test_a_large_r_file_is_refused_before_it_is_parsed(monkeypatch, tmp_path):
    rdata.write_rds(file := tmp_path / "m.rds", np.zeros((200, 100)))
    monkeypatch.setattr(compression, "MOST_VALUES", 10_000)
    monkeypatch.setattr(rdata.parser, "parse_data", None)
    with pytest.raises(gc.InputError, match="the limit is 10,000"):
        gc.read(file)


@pytest.mark.parametrize("names", [("T = 300 K", "n = 30", "days >= 3"), ("(1)", "(2)", "(3)")])
def test_a_header_with_signs_in_it_is_a_header(names):
    assert gc.read(TABLE.set_axis(names, axis=1).to_csv(index=False)).columns == names


def test_a_whole_row_is_no_comment_and_whole_numbers_in_brackets_are_negative_only_among_numbers():
    table = gc.read("name,no,gain,cost\nbeds,(1),3,1.5\n# wards,(2),(120),2.5\nstaff,(3),7,9.5\n")
    assert (table.labels[1], table.values[:, 0].tolist()) == ("# wards", [3, -120, 7])


def test_a_date_that_comes_twice_is_not_put_down_to_summer_time():
    days = pd.date_range("2015-10-01", periods=40).insert(24, pd.Timestamp("2015-10-25"))
    with pytest.raises(gc.InputError, match="two values"):
        gc.read(pd.DataFrame({"date": days, "flow": RNG.random(41)}).to_csv(index=False))


def test_statas_monthly_dates(tmp_path):
    frame = pd.DataFrame(
        {"date": pd.date_range("2000", periods=120, freq="MS"), "y": RNG.random(120)}
    )
    frame.to_stata(file := tmp_path / "m.dta", convert_dates={"date": "tm"}, write_index=False)
    assert gc.read(file).values.shape == (10, 12)


def test_json_by_named_rows_takes_the_longer_side_as_its_rows_and_says_so():
    table = gc.read(TABLE.rename(index="p{}".format).to_json(orient="index").encode())
    assert (np.array_equal(table.values, TABLE), "to name rows" in table.warnings[0]) == (
        True,
        True,
    )


def test_a_zoo_series_keeps_its_dates():
    days = pd.date_range("2001-01-01", periods=8 * 365 + 2)
    rain = np.random.default_rng(0).gamma(2.0, size=len(days))
    frame = r_objects._indexed_series(ReadLog(), rain, {"index": days, "class": ["zoo"]})
    sheet, _ = matrices.read_variables({"rain": frame}, log := ReadLog())
    assert layouts.read_sheet(sheet, "", log).matrix.shape == (8, 365)


def test_a_matlab_file_that_cannot_be_listed_is_still_opened(monkeypatch):
    savemat(buffer := io.BytesIO(), {"curves": CURVES})
    monkeypatch.setattr("scipy.io.whosmat", lambda _: None)  # as for a file that holds a table
    assert np.array_equal(gc.read(buffer.getvalue()).values, CURVES)
