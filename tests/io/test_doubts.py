"""Files that could be read in two ways, or hold more than one table, say so."""

import io
import zipfile

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

import gofcore as gc
from gofcore.io.reading import layouts, matrices, r_objects
from gofcore.io.reading.options import ReadLog

RNG = np.random.default_rng(0)
PATHS = (20 + RNG.standard_normal((12, 40)).cumsum(axis=1)).round(3)
NAMES = [f"{letter}ton" for letter in "abcdefghijkl"]


def read(frame, **options):
    data = gc.read(frame.to_csv(index=False), **options)
    return data, " ".join(data.warnings)


def stacked(values, curve, time):
    n, m = values.shape
    columns = np.repeat(np.arange(n), m) + 1, np.tile(np.arange(m), n) + 1, values.ravel()
    return pd.DataFrame(dict(zip((curve, time, "height"), columns, strict=True)))


def test_a_crossed_design_is_taken_for_curves_in_silence_only_if_its_values_flow():
    assert read(stacked(PATHS, "row", "col"))[1] == ""
    assert "layout to 'table'" in read(stacked(RNG.normal(9, 1, (12, 40)), "row", "col"))[1]


def test_values_that_run_along_the_key_question_the_time():
    frame = stacked(PATHS.T, "angle", "day")
    assert "may run over 'angle'" in read(frame)[1]
    assert np.array_equal(read(frame, time="angle")[0].values, PATHS)


def test_an_id_is_never_the_time():
    frame = stacked(RNG.normal(9, 1, (2, 40)), "arm", "id").assign(age=RNG.normal(50, 9, 80))
    assert isinstance(read(frame)[0], gc.Table)


def test_a_panel_of_many_columns_is_a_table_that_could_be_long():
    frame = stacked(PATHS, "firm", "year")
    more = {f"{name}{end}": RNG.normal(0, 1, 480) for name in NAMES for end in "ab"}
    table, said = read(frame.assign(**more))
    assert (isinstance(table, gc.Table), "layout to 'long'" in said) == (True, True)


def test_dose_rows_are_no_observations():
    seen = stacked(PATHS, "ID", "TIME").rename(columns={"height": "DV"}).assign(EVID=0)
    doses = seen[seen.TIME == 1].assign(EVID=1, DV=0.0)
    curves, said = read(pd.concat([doses, seen]).sort_values(["ID", "TIME"], kind="stable"))
    assert (np.array_equal(curves.values, PATHS), "by EVID: 12 rows" in said) == (True, True)


def test_a_few_long_smooth_columns_under_years_could_be_the_curves():
    frame = pd.DataFrame(PATHS[:4].T, columns=[1850, 1900, 1950, 2010])
    assert "layout to 'columns'" in read(frame, header=True)[1]
    data, said = read(frame)  # so few numbers may as well be an outlying row
    assert (data.values.size, "option header" in said) == (164, True)


def test_stations_codes_are_no_grid():
    names = [f"P{9000 + 3 * j}{'AB'[j % 2] * (j % 4 == 1)}" for j in range(40)]
    assert read(pd.DataFrame(PATHS, columns=names))[0].values.shape == (12, 40)


def test_a_few_dated_quantities_could_be_a_table():
    frame = pd.DataFrame(PATHS[:6].T, columns=NAMES[:6])
    frame.insert(0, "time", pd.date_range("2020", periods=40))
    assert "layout to 'table'" in read(frame)[1]


def test_a_yearly_series_is_not_cut():
    frame = pd.DataFrame({"date": pd.date_range("1980", periods=40, freq="YS"), "price": PATHS[0]})
    assert read(frame)[0].values.shape == (40, 1)


def test_intervals_of_the_day_are_an_axis_and_two_header_rows_name_the_curves():
    lines = [",Jan,Jan,Feb,Feb", "[kWh],work,rest,work,rest"]
    lines += [f"{h}:00-{h + 1}:00," + ",".join(map(str, PATHS[:4, h])) for h in range(24)]
    curves = gc.read("\n".join(lines))
    assert curves.labels == ("Jan work", "Jan rest", "Feb work", "Feb rest")
    assert list(curves.grid) == list(range(24))


def test_a_rule_does_not_hide_the_header_and_single_quotes_hold_a_name_together():
    lines = ["A title", "'wind speed' height mass", "***", "1.5 20 300", "2.5 10 100", "0.5 15 200"]
    assert gc.read("\n".join(lines)).columns == ("wind speed", "height", "mass")


def test_details_before_a_curve_stay_out_of_it():
    lines = [f"s{i},{i / 7},take {i % 3}," + ",".join(map(str, x)) for i, x in enumerate(PATHS)]
    curves = gc.read("\n".join(lines))
    assert np.array_equal(curves.values, PATHS)
    assert "details before the curve: 'column 2'" in curves.warnings[0]


def test_a_second_table_is_left_out_aloud_and_a_repeated_header_is_skipped():
    frame = pd.DataFrame(PATHS.T, columns=NAMES).rename_axis("time")
    text = f"{frame.to_csv()}\nSecond read\n{(2 * frame).to_csv()}"
    first = gc.read(text)
    assert np.array_equal(first.values, PATHS)
    assert "ends before line 43. Left out from there: 42 lines" in first.warnings[0]
    assert "option cells" in first.warnings[0]
    assert np.allclose(gc.read(text, cells="A44:").values, 2 * PATHS)
    assert np.array_equal(gc.read(frame[:20].to_csv() + frame[20:].to_csv()).values, PATHS)


def test_a_file_of_categories_is_told_so_and_one_with_a_wrong_delimiter_that():
    with pytest.raises(gc.InputError, match="categories, and the tests need numbers"):
        gc.read("party,view\nleft,agree\nright,disagree\n")
    with pytest.raises(gc.InputError, match="options delimiter"):
        gc.read("a;b\n1;2\n3;4\n", delimiter="comma")


def test_the_sheet_with_most_numbers_is_read():
    with pd.ExcelWriter(buffer := io.BytesIO()) as book:
        pd.DataFrame([["about"] * 30] * 30).to_excel(book, sheet_name="Contents")
        pd.DataFrame(PATHS, columns=range(400, 440)).to_excel(book, sheet_name="Data", index=False)
    assert np.array_equal(gc.read(buffer.getvalue()).values, PATHS)


def test_a_workbook_is_refused_by_its_stated_size_only_if_it_could_hold_that_much(monkeypatch):
    def workbook(corner):
        with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
            archive.writestr("xl/workbook.xml", "")
            archive.writestr("xl/sheet.xml", f'<dimension ref="A1:{corner}"/>' + " " * 10**5)
        return buffer.getvalue()

    monkeypatch.setattr("gofcore.data.limits.MOST_VALUES", 1000)
    with pytest.raises(gc.InputError, match="400 × 26 values"):
        gc.read(workbook("Z400"))
    with pytest.raises(gc.InputError, match="cannot be opened"):
        gc.read(workbook("XFD1048576"))


def test_matlabs_version_4():
    savemat(buffer := io.BytesIO(), {"curves": PATHS}, format="4")
    assert np.array_equal(gc.read(buffer.getvalue()).values, PATHS)


def test_rs_monthly_series_gives_a_curve_a_year():
    values = PATHS[:, :12]
    frame = r_objects._regular_series(values.ravel(), {"tsp": [1949, 1960 + 11 / 12, 12]})
    sheet, _ = matrices.read_variables({"riders": frame}, log := ReadLog())
    curves = layouts.read_sheet(sheet, "", log)
    assert (np.array_equal(curves.matrix, values), curves.labels[0]) == (True, "1949")


def test_rs_other_kinds_of_time():
    seconds = {"index": np.array([0.0, 86400]), "class": ["xts", "zoo"]}
    assert (
        str(r_objects._indexed_series(ReadLog(), np.ones(2), seconds).index[1])
        == "1970-01-02 00:00:00"
    )
    parts = {"year": 99, "mon": 0, "mday": 31, "hour": 6, "min": 5, "sec": 4}
    stamps = r_objects._calendar_parts({name: np.array([x]) for name, x in parts.items()}, {})
    assert str(stamps[0]) == "1999-01-31 06:05:04"


@pytest.mark.parametrize("into_the_month", [0, 0.5])
def test_years_with_decimals_are_cut_into_years(into_the_month):
    times = (1974 + (np.arange(144) + into_the_month) / 12).round(3)
    curves = read(pd.DataFrame({"time": times, "deaths": PATHS[:, :12].ravel()}))[0]
    assert np.array_equal(curves.values, PATHS[:, :12])


def test_the_day_of_the_month_is_known_by_its_values():
    days = pd.date_range("2001", "2006-12-31")
    births = RNG.normal(900, 50, len(days)).round(1)
    frame = pd.DataFrame({"year": days.year, "month": days.month, "dom": days.day, "n": births})
    assert read(frame)[0].values.shape == (6, 365)


def test_a_key_with_more_points_than_the_time_could_be_the_time():
    frame = stacked(RNG.normal(9, 1, (60, 8)), "plot", "week")
    frame = frame.assign(farm=frame["plot"] % 2, plot=(frame["plot"] + 1) // 2)
    assert "may run over 'plot'" in read(frame)[1]


def test_months_that_change_their_order_say_so():
    frame = stacked(PATHS[:, :3], "id", "time").assign(time=["August", "January", "June"] * 12)
    assert "put in calendar order" in read(frame)[1]


def test_a_patients_visits_need_no_name_like_time():
    frame = stacked(PATHS[:, :5], "patient", "obs_at").assign(weight=RNG.normal(70, 9, 60))
    assert np.array_equal(read(frame)[0].values, PATHS[:, :5])


def test_an_instruments_many_unrelated_channels_are_a_table():
    scales = 10.0 ** RNG.integers(-3, 4, 24)
    names = [f"{name}{end}" for name in NAMES for end in "ab"]
    frame = pd.DataFrame(np.vstack([PATHS, PATHS[::-1]]).T * scales, columns=names)
    frame.insert(0, "time", 300 * np.arange(40))
    frame.insert(2, "TIME", frame["time"] + 1)
    data, said = read(frame)
    assert isinstance(data, gc.Table) or "layout to 'table'" in said


def test_a_column_with_two_values_may_be_a_code():
    frame = pd.DataFrame({"score": PATHS[0], "female": RNG.integers(2, size=40), "mass": PATHS[1]})
    assert "perhaps codes: 'female'" in read(frame)[1]


def test_long_codes_in_clumps_are_no_grid():
    codes = [641_000 + 1000 * (j // 4) + j for j in range(12)]
    frame = pd.DataFrame(PATHS.T, columns=codes, index=range(1176, 1216))
    assert np.array_equal(gc.read(frame.to_csv()).values, PATHS)


def test_settings_straight_after_a_table_end_it_but_one_broken_row_is_refused():
    table = pd.DataFrame(PATHS.T, columns=NAMES).rename_axis("time").to_csv()
    curves = gc.read(f"{table}MODE,LABEL,1\nRANGE,LABEL,2\n")
    assert (len(curves), "ends before line 42" in curves.warnings[0]) == (12, True)
    with pytest.raises(gc.InputError, match="Line 42 has 3 cells"):
        gc.read(f"{table}MODE,LABEL,1\n")


def test_one_curve_is_said_to_be_no_sample():
    assert "Only one curve" in gc.read(",".join(map(str, PATHS[0])) + "\n").warnings[-1]


def test_an_empty_last_cell_that_comes_and_goes_loses_no_row():
    rows = [",".join(map(str, x[:4])) + "," * (i < 5) for i, x in enumerate(PATHS.T)]
    table = gc.read("\n".join(["north,south,east,west,closed", *rows]), layout="table")
    assert np.array_equal(table.values, PATHS[:4].T)


def test_skipped_lines_that_hold_numbers_get_a_warning():
    rows = [",".join(map(str, x[: 12 if i > 3 else 7])) for i, x in enumerate(PATHS.T)]
    said = " ".join(gc.read("\n".join(f"s{i},{x}" for i, x in enumerate(rows))).warnings)
    assert "though they hold numbers: line 1, 2" in said


def test_a_long_trailer_does_not_choose_the_delimiter():
    table = pd.DataFrame(PATHS.T, columns=NAMES).rename_axis("time").to_csv()
    assert len(gc.read(table + "\n" + "Slit width (nm) 5\n" * 200)) == 12


def test_children_measured_at_their_own_ages_are_curves():
    frame = stacked(PATHS[:, :6], "child", "agedays").assign(
        mass=np.tile(np.arange(6.0), 12) + RNG.random(72)
    )
    frame["agedays"] = 40 * frame["agedays"] + RNG.integers(30, size=72)
    curves = read(frame[["child", "height", "mass", "agedays"]])[0]
    assert (len(curves), curves.x_label) == (12, "agedays")


def test_a_concentration_can_be_a_key():
    frame = stacked(PATHS, "strain", "time")
    frame = frame.assign(conc=frame["strain"] % 4 * 0.24, strain=(frame["strain"] - 1) // 4)
    curves, said = read(frame)
    assert (np.array_equal(curves.values, PATHS), said) == (True, "")


def test_vectors_of_one_length_are_a_table_and_each_can_still_be_named():
    np.savez(buffer := io.BytesIO(), **stacked(PATHS, "id", "time"), count=12)
    assert np.array_equal(gc.read(buffer.getvalue()).values, PATHS)
    assert gc.read(buffer.getvalue(), sheet="height").values.size == PATHS.size


def test_eight_digits_are_dates_under_any_name_and_a_constant_is_no_rival():
    days = pd.date_range("2001", "2006-12-31").strftime("%Y%m%d").astype(int)
    frame = pd.DataFrame({"STN": 344, "YYYYMMDD": days, "TG": RNG.normal(9, 3, len(days))})
    assert read(frame)[0].values.shape == (6, 365)


def test_a_tables_own_clock_and_a_constant_are_questioned():
    frame = pd.DataFrame(
        {
            "cases": RNG.permutation(PATHS[0]),
            "day": 90 - 2.5 * np.arange(40),
            "site": 3,
            "deaths": RNG.permutation(PATHS[1]),
        }
    )
    assert "perhaps codes: 'day' and 'site'" in read(frame)[1]


def test_a_complex_matrix_is_not_passed_over_for_its_axis():
    savemat(buffer := io.BytesIO(), {"x": np.arange(40.0), "u": PATHS + 1j})
    with pytest.raises(gc.InputError, match="Complex numbers are not read: u"):
        gc.read(buffer.getvalue())


def test_a_cell_array_of_trials_of_unequal_length_is_curves():
    trials = np.empty(12, object)
    trials[:] = [path[: 28 + row] for row, path in enumerate(PATHS)]
    savemat(buffer := io.BytesIO(), {"trials": trials})
    values = gc.read(buffer.getvalue()).values
    assert all(np.array_equal(x[~np.isnan(x)], y) for x, y in zip(values, trials, strict=True))


@pytest.mark.parametrize("time", ["sample", "index", "visit_id"])
def test_a_counter_that_restarts_is_a_time_under_a_labels_name(time):
    for curve in ("subject", "trial"):
        assert np.array_equal(read(stacked(PATHS, curve, time))[0].values, PATHS)


def test_whole_values_may_be_called_index():
    frame = stacked((100 * PATHS).round(), "id", "time").rename(columns={"height": "index"})
    assert np.array_equal(read(frame)[0].values, (100 * PATHS).round())


def test_dated_curves_at_unlike_levels_are_still_curves():
    frame = pd.DataFrame(PATHS.T + 30 * np.arange(12), columns=NAMES)
    frame.insert(0, "date", pd.date_range("2020", periods=40))
    assert read(frame)[0].values.shape == (12, 40)


def test_a_matrix_goes_before_a_list_of_trials():
    trials = np.empty(12, object)
    trials[:] = [path[: 28 + row] for row, path in enumerate(PATHS)]
    savemat(buffer := io.BytesIO(), {"X": PATHS[:8], "raw": trials})
    assert [len(gc.read(buffer.getvalue(), sheet=x)) for x in (None, "raw")] == [8, 12]


def test_good_rows_after_a_broken_one_are_never_left_out():
    lines = pd.DataFrame(PATHS.T, columns=NAMES).rename_axis("time").to_csv().splitlines()
    with pytest.raises(gc.InputError, match="Line 22 has 2 cells"):
        gc.read("\n".join([*lines[:20], "", "n99,1.5", *lines[20:]]))


def test_joined_files_of_spectra_do_not_make_a_curve_of_the_second_header():
    frame = pd.DataFrame(PATHS, columns=range(400, 440))
    text = "\n".join(part.to_csv(index=False) for part in (frame[:6], frame[6:]))
    assert np.array_equal(gc.read(text).values, PATHS)


def test_dashes_in_a_single_column_are_gaps():
    assert np.isnan(gc.read("mass\n1.5\n---\n2.5\n***\n3.5\n").values).sum() == 2
