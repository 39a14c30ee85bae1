"""Each kind of file in other spellings than those of tests/forms. All hold ``Y``."""

import bz2
import datetime
import io
import json
import zipfile

import h5py
import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest
import scipy.io
import scipy.sparse

import gofcore as gc

Y = (20 + np.random.default_rng(0).standard_normal((12, 12)).cumsum(axis=1)).round(2)
MONTHS = pd.date_range("2001", periods=12, freq="MS").strftime("%b")
CELLS = [(i, j, Y[i, j]) for i in range(12) for j in range(12)]
FRAME = pd.DataFrame(Y, columns=[f"w{j}" for j in range(12)])
KINDS = {}


def kind(write):
    KINDS[write.__name__] = write
    return write


def text(*rows, sep=","):
    return "\n".join(x if isinstance(x, str) else sep.join(map(str, x)) for x in rows) + "\n"


def saved(path, write):
    write(path)
    return path


def workbook(path, rows, **hidden):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(list(row))
    for name, table in hidden.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden"
        for row in table:
            sheet.append(row)
    return saved(path / "book.xlsx", book.save)


@kind
def long_with_numbered_keys_and_percent_of_cycle(path):
    rows = ([y, j * 9, 101 + i // 4, i // 2 % 2 + 1, i % 2] for i, j, y in CELLS)
    return text(["Moment", "pct", "Pers", "Speed", "Leg"], *rows, sep="\t")


@kind
def long_with_one_timestamp(path):
    rows = ([f"m{i // 4}", f"2024-03-0{i % 4 + 1} {2 * j:02}:00", y] for i, j, y in CELLS)
    return text(["meter", "stamp", "kWh"], *rows, sep=";")


@kind
def long_by_station_year_and_month_name(path):
    rows = (["AB"[i // 6], 1990 + i % 6, MONTHS[j].upper(), y] for i, j, y in CELLS)
    return text(["Station", "Year", "Mon", "Rain"], *rows)


@kind
def long_with_elapsed_time_sorted_by_it(path):
    rows = ([5 * j, "ab"[i // 6], f"r{i % 6}", y] for i, j, y in sorted(CELLS, key=lambda c: c[1]))
    return text(["ElapsedMin", "cond", "mouse", "glucose"], *rows)


@kind
def long_without_any_id(path):
    return text(["time", "force"], *([j / 10, y] for _, j, y in CELLS))


@kind
def files_with_settings_and_tabs(path):
    for i, row in enumerate(Y):
        head = [
            f"Data from s{i}.txt Node",
            "Integration Time (sec): 1.0E-1",
            "Scans: 3",
            ">>>Begin<<<",
        ]
        (path / f"s{i}.txt").write_text(
            text(*head, *zip(range(400, 412), row, strict=True), sep="\t")
        )
    return sorted(path.glob("*.txt"))


@kind
def files_in_a_zip_with_two_column_settings(path):
    with zipfile.ZipFile(path / "all.zip", "w") as archive:
        archive.writestr("__MACOSX/._x", b"\0\5")
        archive.writestr("README.txt", "Twelve scans\nfrom March")
        for i, row in enumerate(Y):
            head = [["Operator", "lab"], ["Gain", 4], ["Slit", "2,5"], ["cm-1", "A"]]
            body = ([1200 - 4 * j, str(y).replace(".", ",")] for j, y in enumerate(row[::-1]))
            archive.writestr(f"run/scan{i}.asc", text(*head, *body, sep=";"))
    return path / "all.zip"


@kind
def files_of_jcamp(path):
    for i, row in enumerate(Y):
        head = ["##TITLE= s", "##JCAMP-DX= 5.01 $$ a remark", "##XUNITS= 1/CM", "##YFACTOR= 0.01"]
        head += ["##FIRSTX= 10", "##LASTX= 21", "##NPOINTS= 12", "##XYDATA= (X++(Y..Y))"]
        packed = [
            f"{10 + j}" + "".join(f"+{round(100 * y)}" for y in row[j : j + 6]) for j in (0, 6)
        ]
        (path / f"s{i}.dx").write_text(text(*head, *packed, "##END="))
    return path


@kind
def preamble_of_a_plate_reader_in_a_workbook(path):
    head = [
        ["Application: i-control", None, 2.0],
        ["Date:", "2024-01-05"],
        [],
        ["Flashes", None, 25],
    ]
    head += [["Settle Time", None, 0, "ms"], [], ["Cycle Nr.", "Time [s]", "Temp. [°C]"]]
    head[-1] += [f"B{i + 1}" for i in range(12)]
    rows = ([j + 1, 600.1 * j, 36.9 + j % 2 / 10, *Y[:, j]] for j in range(12))
    return workbook(path, [*head, *rows, [], ["End Time:", "14:03"]])


@kind
def preamble_of_a_weather_station(path):
    head = ["Hilltop", "Location: 450900E 207200N, Lat 51.761 Lon -1.262, 63 metres amsl"]
    head += [
        "Missing data (more than 2 days missing in month) is marked by  ---.",
        "  yr  mo  temp  sun",
    ]
    rows = ([" ", 1960 + i, j + 1, f"{y}{'*#'[j % 2] * (i == 3)}", "---"] for i, j, y in CELLS)
    return text(*head, *rows, sep="  ")


@kind
def preamble_of_a_hundred_settings(path):
    head = ([f"Setting {j}", j] for j in range(100))
    return text(*head, ["id", *range(12)], *([f"c{i}", *row] for i, row in enumerate(Y)))


@kind
def flags_in_letters(path):
    rows = (
        [f"G{i}", *(f"{y} p" if j == 11 and i < 4 else y for j, y in enumerate(row))]
        for i, row in enumerate(Y)
    )
    return text(["geo", *range(2010, 2022)], *rows, sep="\t")


@kind
def grid_of_short_units(path):
    units = ["1W", "2W", "1M", "2M", "3M", "6M", "9M", "1Y", "18M", "2Y", "5Y", "10Y"]
    return text(["date", *units], *([f"2020-01-{i + 1:02}", *row] for i, row in enumerate(Y)))


@kind
def grid_of_minutes_and_hours(path):
    units = [
        "0 min",
        "15 min",
        "30 min",
        "45 min",
        *(f"{h} h" for h in (1, 2, 4, 6, 8, 12, 24, 48)),
    ]
    return text(["patient", *units], *([f"p{i}", *row] for i, row in enumerate(Y)))


@kind
def grid_of_durations_beyond_a_day(path):
    rows = ([datetime.timedelta(hours=5 * j), *Y[:, j]] for j in range(12))
    return workbook(path, [["Time", *(f"A{i}" for i in range(12))], *rows])


@kind
def aside_a_headerless_sum(path):
    return text(*([1871 + i, *row, row.sum().round(1)] for i, row in enumerate(Y)), sep=" ")


@kind
def aside_a_total_row_and_column(path):
    rows = ([f"shop {i}", *row, row.sum().round(2)] for i, row in enumerate(Y))
    return text(["Shop", *MONTHS, "Total"], *rows, ["TOTAL", *Y.sum(axis=0), Y.sum()], sep=";")


@kind
def aside_a_mean_beside_curves_in_columns(path):
    rows = ([400 + j, *Y[:, j], Y[:, j].mean()] for j in range(12))
    return text(["nm", *(f"leaf {x}" for x in "abcdefghijkl"), "Average"], *rows)


@kind
def orientation_beside_a_sorted_response(path):
    wide = np.hstack([Y, Y[:, -1:] + np.arange(8)])
    scipy.io.savemat(path / "x.mat", {"NIR": wide, "protein": np.linspace(8, 14, 12) ** 1.1})
    return path / "x.mat"


@kind
def orientation_beside_ids(path):
    return saved(path / "x.npz", lambda to: np.savez(to, data=Y, id=np.arange(100, 112)))


@kind
def delimiter_with_dates_and_times(path):
    rows = ([f"s{i}", f"{j + 1} Mar 2020 09:00", y] for i, j, y in CELLS)
    return text(["site", "sampled on", "level"], *rows)


@kind
def label_that_is_a_gas(path):
    names = ["NO", "NO2", *"abcdefghij"]
    return text(names, *([round(100 * y) for y in row] for row in Y)), 100


@kind
def sheet_that_is_hidden(path):
    return workbook(
        path,
        [["id", *range(12)], *([f"c{i}", *row] for i, row in enumerate(Y))],
        lists=[[1] * 30] * 30,
    )


@kind
def format_of_spss(path):
    return saved(path / "x.sav", lambda to: pyreadstat.write_sav(FRAME, str(to)))


@kind
def format_of_sas(path):
    return saved(path / "x.xpt", lambda to: pyreadstat.write_xport(FRAME, str(to)))


@kind
def format_of_old_stata(path):
    return saved(path / "x.dta", lambda to: FRAME.to_stata(to, write_index=False, version=114))


@kind
def format_of_json_lines_with_lists(path):
    return "\n".join(json.dumps({"name": f"c{i}", "y": list(row)}) for i, row in enumerate(Y))


@kind
def format_of_quick_bzip2(path):
    return bz2.compress(FRAME.to_csv(index=False).encode(), 1)


@kind
def format_of_multivariate_ts(path):
    rows = (":".join([",".join(map(str, row)), ",".join(map(str, -row)), "a"]) for row in Y)
    return text("@problemName x", "@univariate false", "@classLabel true a", "@data", *rows)


@kind
def format_of_three_dimensions(path):
    return saved(path / "x.npy", lambda to: np.save(to, np.stack([Y, -Y, 2 * Y], axis=1)))


@kind
def format_of_a_sparse_matrix(path):
    return saved(path / "x.mat", lambda to: scipy.io.savemat(to, {"s": scipy.sparse.csc_matrix(Y)}))


@kind
def format_of_matlab_with_a_table_beside(path):
    with h5py.File(path / "x.mat", "w", userblock_size=512) as file:
        file["y"], file["T"] = Y.T, np.ones((40, 40), np.uint32)
        file["T"].attrs.update(MATLAB_class=np.bytes_("table"), MATLAB_object_decode=3)
    with (path / "x.mat").open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")
    return path / "x.mat"


@kind
def format_of_cyrillic_text(path):
    towns = "Москва Казань Самара Омск Пермь Уфа Тула Сочи Псков Курск Орёл Тверь"
    rows = ([town, *row] for town, row in zip(towns.split(), Y, strict=True))
    return io.BytesIO(text(["город", *range(12)], *rows).encode("cp1251"))


@pytest.mark.parametrize("name", KINDS)
def test_it_reads_with_no_options(name, tmp_path):
    source = KINDS[name](tmp_path)
    source, factor = source if isinstance(source, tuple) else (source, 1)
    data = gc.read(source)
    values = (
        data.values[np.argsort([int(x[1:]) for x in data.labels])]
        if "tabs" in name
        else data.values
    )
    assert values.shape == (12, 20 if "response" in name else 12)
    assert np.allclose(values[:, :12], factor * Y)
    assert isinstance(data, gc.Table) == ("gas" in name)
    assert "cyrillic" not in name or data.labels[0] == "Москва"
