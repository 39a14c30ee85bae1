"""Any part of a file can be pointed at."""

import io
import json
from contextlib import suppress

import h5py
import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

import gofcore as gc
from gofcore.cli import main
from gofcore.io.origin import Origin
from gofcore.io.reading.layouts import read_sheet
from gofcore.io.reading.marking import grid_of, with_mark
from gofcore.io.reading.matrices import read_variables
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.ranges import column_letters, column_number
from gofcore.workspace.analysis import Analysis
from gofcore.workspace.loading import load
from tests.helpers import ROOT

PARTS = ROOT / "tests/forms/parts"
METER, PLATE = "meter_record_types.csv", "plate_kinetic_between_plate_maps.xlsx"
PATHS = (20 + np.random.default_rng(0).standard_normal((12, 9)).cumsum(axis=1)).round(3)


@pytest.mark.parametrize(
    ("file", "options", "shape", "ends"),
    [
        (METER, {"where": {"A": "300"}, "cells": "B:AX"}, (16, 48), (1.832, 2.041)),
        (METER, {"where": {"A": 300.0}, "cells": "C:AX"}, (16, 48), (1.832, 2.041)),
        (PLATE, {"cells": "B20:O45"}, (12, 25), (0.355, 1.1822)),
        ("peak_pairs_short_headers.txt", {"repeat": 2}, (8, None), (1078877, 967056)),
        ("list_of_landmark_matrices.rda", {"stack": "wings/coo"}, (20, 10), (0.9557, 0.9372)),
        ("array_with_sibling_factors.rda", {"group": "Sex"}, (24, 30), (1.0107, 0.9821)),
        ("ages_down_years_across.csv", {"layout": "columns"}, (40, 7), (58.5, 20.9)),
        ("items_then_education_code.csv", {"covariates": "education"}, (80, 10), (4, 3)),
        ("yields_nd_holidays.csv", {"missing": "ND"}, (30, 6), (1.8, 3.89)),
        ("year_month_constant_day.csv", {"covariates": "day"}, (36, 8), (663, 1149)),
        ("xts_dates_at_local_midnight.rda", {}, (30, 8), (2.222, 4.113)),
    ],
)
def test_each_part_reads_with_few_options(file, options, shape, ends):
    values = gc.read(PARTS / file, **options).values
    assert values.shape == (shape[0], shape[1] or values.shape[1])
    assert values[~np.isnan(values)][[0, -1]] == pytest.approx(ends)


def test_what_lies_beside_the_values_comes_along():
    fish = gc.read(PARTS / "array_with_sibling_factors.rda", group="Sex")
    assert (fish.groups[0], fish.groups[-1], fish.covariates["CS"][0]) == ("F", "M", "56.8")
    wings = gc.read(PARTS / "list_of_landmark_matrices.rda", stack="wings/coo/W*", variables="all")
    assert (wings.values.shape, wings.labels[1], wings.groups[:2]) == (
        (20, 10, 2),
        "W2",
        ("a", "b"),
    )
    peaks = gc.read(PARTS / "peak_pairs_short_headers.txt", repeat=2)
    assert (peaks.labels[7], peaks.x_label, peaks.y_label) == ("S8", "time", "area")
    assert gc.read(PARTS / "xts_dates_at_local_midnight.rda").labels[0] == "2021-01-04"


def test_letters_count_as_in_a_spreadsheet():
    from openpyxl.utils import get_column_letter

    for number in range(0, 16384, 7):
        assert column_letters(number) == get_column_letter(number + 1)
        assert column_number(column_letters(number)) == number


def test_any_block_of_a_sheet_is_that_block():
    rng = np.random.default_rng(0)
    values = rng.standard_normal((30, 30)).round(3)
    text = pd.DataFrame(values).to_csv(header=False, index=False)
    np.save(array := io.BytesIO(), values)
    for _ in range(15):
        (top, bottom), (left, right) = (np.sort(rng.choice(10, 2, False) * 3) for _ in "rc")
        cells = f"{column_letters(left)}{top + 1}:{column_letters(right)}{bottom + 1}"
        for source in (text, array.getvalue()):
            found = gc.read(source, cells=cells, header=False, layout="rows").values
            assert np.array_equal(found, values[top : bottom + 1, left : right + 1]), cells


@pytest.mark.parametrize("form", ["to_csv", "to_parquet"])
@pytest.mark.parametrize("where", [{"type": "300"}, "type=300", {"type": [300, 7], "A": "x"}])
def test_rows_are_filtered_by_a_columns_name(form, where):
    frame = pd.DataFrame(PATHS, columns=[*map(str, range(10, 19))])
    frame.insert(0, "type", [300, 200] * 6)
    found = gc.read(getattr(frame.assign(A="x"), form)(index=False), where=where)
    assert np.array_equal(found.values, PATHS[::2])
    assert "Read only the rows with type = 300" in " ".join(found.notes)


def stacks():
    with h5py.File(hdf := io.BytesIO(), "w") as file:
        file.update({f"runs/r{j:02}": path for j, path in enumerate(PATHS)})
        file["dose"] = np.arange(12) / 2
    yield hdf, {"stack": "runs/r*"}
    records = [{"t": np.arange(9.0), "y": path, "dose": j / 2} for j, path in enumerate(PATHS)]
    savemat(mat := io.BytesIO(), {"trial": np.array(records, object)})
    yield mat, {"stack": "trial"}
    with pd.ExcelWriter(excel := io.BytesIO()) as book:
        for j, path in enumerate(PATHS):
            frame = pd.DataFrame({"time": np.arange(9), "y": path, "dose": j / 2})
            frame.to_excel(book, sheet_name=f"run {j}", index=False)
    yield excel, {"stack": "run *"}


@pytest.mark.parametrize(("file", "options"), [*stacks()], ids=["HDF5", "MATLAB", "Excel"])
def test_objects_are_stacked_with_what_describes_them(file, options):
    curves = gc.read(file.getvalue(), **options)
    assert np.array_equal(curves.values, PATHS)
    assert curves.covariates["dose"][3] == "1.5"


def test_a_tidy_table_gets_a_column_for_each_name():
    frame = pd.DataFrame(PATHS[:, :3], columns=["mass", "span", "girth"]).assign(
        id=[*"abcdefghijkl"]
    )
    tidy = frame.melt("id", var_name="trait").sample(frac=1, random_state=0)
    found = gc.read(tidy.to_csv(index=False), names_from="trait").to_frame()
    assert np.array_equal(found.loc[frame.id, frame.columns[:3]], PATHS[:, :3])


@pytest.mark.parametrize(
    ("file", "options", "cause"),
    [
        *((METER, {"cells": x}, "must be a range") for x in ("N25:C6", "C0:D4", "", "=1+1", 5)),
        (METER, {"cells": "__import__('os').getpid()"}, "must be a range"),
        (METER, {"cells": "A900:C950"}, "are empty"),
        (PLATE, {"cells": "ZZ1:ZZZ9"}, "are empty"),
        *((METER, {"where": x}, "must give a column") for x in ("A > 1", {"A": None}, {1: 2}, 7)),
        (METER, {"where": {"type": "300"}}, "names no column"),
        (METER, {"where": {"A": "1+299"}}, "No row has A = 1\\+299. The first rows have 100, 200"),
        (METER, {"repeat": 1}, "at least 2"),
        ("peak_pairs_short_headers.txt", {"repeat": 3}, "groups of 3"),
        ("yields_nd_holidays.csv", {"stack": "a*"}, "nothing to stack"),
        ("items_then_education_code.csv", {"stems": "B"}, "The stems are A and C"),
        (
            "year_month_constant_day.csv",
            {"names_from": "day", "keys": ["zone_id", "year"]},
            "twice",
        ),
        ("list_of_landmark_matrices.rda", {"stack": "wings/(a+)+$"}, "Nothing in the file"),
        ("list_of_landmark_matrices.rda", {"stack": "wings/*"}, "makes no curve"),
        ("list_of_landmark_matrices.rda", {"stack": [3]}, "list of names"),
    ],
)
def test_bad_pointing_is_refused_with_its_cause(file, options, cause):
    with pytest.raises(gc.InputError, match=cause):
        gc.read(PARTS / file, **options)


def attempt(file, options):
    origin, log = Origin("file", options, file, (PARTS / file).read_bytes()), ReadLog()
    with suppress(gc.InputError):
        return origin.load(log), log
    return None, log


def test_marks_become_options_and_the_line_says_what_is_left_out():
    options, (data, log) = {}, attempt(PLATE, {})
    assert (data, grid_of(log).loc[20, "D"]) == (None, "A1")
    for mark, corners in (
        ("values", [(20, "D"), (44, "O")]),
        ("labels", [(19, "D"), (19, "E")]),
        ("grid", [(22, "B")]),
    ):
        options = with_mark(options, log, mark, corners)
        data, log = attempt(PLATE, options)
    assert (data.labels[-1], data.axis.points[0], data.matrix.shape) == ("A12", 1 / 120, (12, 25))
    analysis = Analysis(Origin("file", options, PLATE, (PARTS / PLATE).read_bytes()))
    assert load(analysis).what_is_tested == (
        "Tested: 12 curves of 25 points, over Hour 0.00833333 to 0.808333. Left out: the cells "
        "outside the range."
    )


def test_the_flags_are_kept_in_the_saved_analysis(tmp_path, capsys):
    flags = ["--where", "A=300", "--cells", "B:AX", "-k", "2", "--n-null", "19"]
    assert main(["test", str(PARTS / METER), *flags, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["settings"]["n"] == 16
    assert main(["report", str(PARTS / METER), *flags, "-o", str(tmp_path / "a.zip")]) == 0
    assert gc.open_analysis(tmp_path / "a.zip").data.values.shape == (16, 48)


def test_a_vector_goes_with_numbered_objects_in_the_order_of_their_numbers():
    with h5py.File(hdf := io.BytesIO(), "w") as file:
        file.update({f"trial{j + 1}": path for j, path in enumerate(PATHS)})
        file.update({"dose": np.arange(12) / 2, "t": np.arange(9) ** 2})
    for stack in ("trial*", [f"trial{j}" for j in range(12, 0, -1)]):
        curves = gc.read(hdf.getvalue(), stack=stack)
        assert np.array_equal(curves.values, PATHS)
        assert (curves.covariates["dose"][9], curves.grid[-1]) == ("4.5", 64)


def test_groups_beside_an_array_show_which_side_counts_the_specimens():
    landmarks = np.random.default_rng(0).random((8, 2, 40))
    variables = {"x": landmarks, "kind": pd.Categorical(["ape", "man"] * 20)}
    sheet, layout = read_variables(variables, log := ReadLog())
    curves = read_sheet(sheet, "", log, layout)
    assert np.array_equal(curves.matrix, landmarks[:, 0].T)
    assert curves.covariates["kind"][1] == "man"


def test_a_second_matrix_may_hold_the_times_and_four_sides_can_be_sliced():
    depths = np.random.default_rng(0).random((12, 9)).cumsum(axis=1)
    np.savez(file := io.BytesIO(), heat=PATHS, depth=depths, z=np.tile(PATHS, (2, 3, 1, 1)))
    curves = gc.read(file.getvalue(), sheet="heat", time="depth")
    seen = ~np.isnan(curves.values[5])
    assert np.array_equal([curves.grid[seen], curves.values[5, seen]], [depths[5], PATHS[5]])
    assert np.array_equal(gc.read(file.getvalue(), sheet="z[2][3]", layout="rows").values, PATHS)


def test_a_stem_or_a_filter_is_not_confused_by_the_columns_around_it():
    names = [f"{stem}{j}" for j in range(9) for stem in "XYZ"]
    frame = pd.DataFrame(np.repeat(PATHS, 3, axis=1), columns=names)
    assert np.array_equal(gc.read(frame.to_csv(index=False), stems="X").values, PATHS)
    header, *rows = frame.assign(kind=[1, 2] * 6).to_csv(index=False).splitlines()
    found = gc.read("\n".join([header, "***", *rows]), where={"kind": 2}, layout="table")
    assert len(found) == 6
    assert len(gc.read("\n".join([header, *rows]), where={"kind": 2}, cells="A1:F")) == 6
