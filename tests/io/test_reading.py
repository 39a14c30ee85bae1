"""Layouts and spellings of text files."""

import csv
import io

import numpy as np
import pandas as pd
import pytest

import gofcore as gc

RNG = np.random.default_rng(0)
VALUES = (1500 + 700 * RNG.standard_normal((9, 10))).round(2)
GRID = [0.5, 1, 2, 3.25, 4, 5, 6, 7, 8, 10]
LABELS = ["Zoë", "Åsa", "a b", "x,y", "p;q", 'say "hi"', "NA", "São", "last"]
CLEAN = {
    "wide": [["id", *GRID], *([label, *row] for label, row in zip(LABELS, VALUES, strict=True))],
    "long": [["id", "time", "value"]]
    + [[label, t, VALUES[i, j]] for i, label in enumerate(LABELS) for j, t in enumerate(GRID)],
    "table": [["name", "height", "größe", "mass"]]
    + [[label, *row[:3]] for label, row in zip(LABELS, VALUES, strict=True)],
}


def spell(rows, delimiter=",", decimal=".", thousands="", encoding="utf-8", end="\n", **extra):
    def cell(item):
        if isinstance(item, str):
            return item
        if np.isnan(item):
            return extra.get("gap", "")
        return f"{item:,}".translate({ord(","): thousands, ord("."): decimal})

    width = len(rows[0])
    rows = [[cell(item) for item in row] for row in rows]
    if extra.get("units"):
        rows.insert(1, [""] + ["(mg/l)"] * (width - 1))
    if extra.get("blanks"):
        rows = [[], *rows[:4], [""] * width, *rows[4:], [], []]
    if extra.get("title"):
        padding = [""] * (width - 1) * (extra["title"] == "padded")
        rows = [["Results of the 2024 trial", *padding], ["By: lab 3", *padding], [], *rows]
    if extra.get("trailing"):
        rows = [[*row, ""] for row in rows]
    text = io.StringIO()
    quoting = csv.QUOTE_ALL if extra.get("quoted") else csv.QUOTE_MINIMAL
    csv.writer(text, delimiter=delimiter, lineterminator=end, quoting=quoting).writerows(rows)
    return text.getvalue().encode(encoding)


SPELLINGS = [
    {},
    *({"encoding": name} for name in ["utf-8-sig", "utf-16", "utf-16-be", "cp1252", "utf-32"]),
    *({"delimiter": mark} for mark in ";\t| "),
    {"delimiter": ";", "decimal": ","},
    {"delimiter": ";", "decimal": ",", "thousands": "."},
    {"delimiter": "\t", "decimal": ",", "thousands": "\u00a0"},
    {"decimal": ","},
    *({"thousands": mark} for mark in ",' "),
    *({"end": end} for end in ["\r\n", "\r"]),
    *({flag: True} for flag in ["units", "blanks", "title", "quoted", "trailing"]),
    {"title": "padded", "units": True, "blanks": True},
]


@pytest.mark.parametrize("spelling", SPELLINGS, ids=str)
@pytest.mark.parametrize("form", CLEAN)
def test_every_spelling_gives_the_same_numbers(form, spelling):
    data = gc.read(spell(CLEAN[form], **spelling))
    assert np.array_equal(data.values, VALUES[:, :3] if form == "table" else VALUES)
    assert list(data.labels) == LABELS
    assert (
        data.columns == ("height", "größe", "mass") if form == "table" else list(data.grid) == GRID
    )


@pytest.mark.parametrize("seed", range(200))
def test_random_curves_in_random_dialects_read_back(seed):
    rng = np.random.default_rng(seed)

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    n, m = rng.integers(6, 30), rng.integers(8, 40)
    values = (rng.standard_normal((n, m)).cumsum(axis=1) * 10 ** rng.uniform(-2, 5)).round(5)
    values[rng.random((n, m)) < pick(0, 0.05)] = np.nan
    grid, labels = rng.integers(1, 9, m).cumsum() / 4, [f"c{i}x" for i in rng.permutation(n)]
    order = pick(np.arange(m), np.arange(m)[::-1], rng.permutation(m))
    rows = pick(
        [["id", *grid[order]], *([labels[i], *values[i, order]] for i in range(n))],
        [["time", *labels], *([grid[j], *values[:, j]] for j in order)],
        [
            ["t", "subject", "y"],
            *([grid[j], labels[i], values[i, j]] for j in order for i in range(n)),
        ],
    )
    decimal = pick(".", ",")
    content = spell(
        rows,
        delimiter=pick(",", ";", "\t", "|"),
        decimal=decimal,
        thousands=pick("", "", "'", ",."[decimal == ","]),
        encoding=pick("utf-8", "utf-8-sig", "utf-16", "cp1252"),
        end=pick("\n", "\r\n"),
        gap=pick("", "NA", "NaN", "#N/A", "?", "null", "-", "."),
        title=pick(False, True, "padded"),
        **{flag: pick(False, True) for flag in ("units", "blanks", "quoted", "trailing")},
    )
    curves = gc.read(content)
    assert np.array_equal(curves.values, values, equal_nan=True)
    assert np.array_equal(curves.grid, grid)
    assert list(curves.labels) == labels


@pytest.mark.parametrize(
    ("header", "grid"),
    [
        ([f"{900 + 2 * j} nm" for j in range(10)], 900 + 2 * np.arange(10)),
        ([f"X{j}" for j in range(1, 11)], np.arange(1, 11)),
        ([f"wl{12 - j}" for j in range(10)], np.arange(3, 13)),
        ([f"day-{j}" for j in range(10)], np.arange(10)),
        (["X.2", "X.1", *(f"X{j}" for j in range(8))], np.arange(-2, 8)),
        ([f"jan{j}" for j in range(25, 32)] + ["feb01", "feb02", "feb03"], np.arange(25, 35)),
        ([f"{j // 2:02}:{j % 2 * 30:02}" for j in range(10)], np.arange(10) / 2),
        (["Jul", "Aug", "Sep", "Oct", "Nov", "Dec", "Jan", "Feb", "Mar", "Apr"], np.arange(7, 17)),
        ([f"2024-01-{2 * j + 1:02}" for j in range(10)], 2 * np.arange(10)),
    ],
)
def test_grids_are_read_from_headers(header, grid):
    rows = [[*row, "fb"[i % 2], 0.5 + i] for i, row in enumerate(CLEAN["wide"][1:])]
    curves = gc.read(spell([["id", *header, "sex", "dose"], *rows]))
    assert np.array_equal(curves.grid, grid)
    assert np.array_equal(curves.values, VALUES[:, ::-1] if header[0] == "wl12" else VALUES)
    assert (curves.groups[:2], list(curves.covariates)) == (("f", "b"), ["dose"])


def test_files_without_a_full_header():
    rows = [list(row) for row in VALUES]
    assert np.array_equal(gc.read(spell(rows, delimiter=" ")).values, VALUES)
    ucr = gc.read(spell([[i % 2, *row] for i, row in enumerate(rows)], delimiter="\t"))
    assert np.array_equal(ucr.values, VALUES)
    assert ucr.groups[:2] == ("0", "1")
    from_r = gc.read(spell([GRID, *CLEAN["wide"][1:]]))
    assert (list(from_r.grid), list(from_r.labels)) == (GRID, LABELS)
    assert gc.read("# a b\n1 2.5\n3 4\n").columns == ("a", "b")
    assert gc.read("x\n1,5\n2,25\n3\n").values.tolist() == [[1.5], [2.25], [3]]


@pytest.mark.parametrize(
    "form", ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d %b %Y", "%Y%m%d"]
)
def test_a_daily_series_is_cut_into_years(form):
    days = pd.date_range("2001-01-01", "2008-12-31")
    rows = zip(days.strftime(form), days.year + days.month / 100 + days.day / 1e4, strict=True)
    curves = gc.read(spell([["date", "flow"], *rows]))
    assert curves.labels == tuple(map(str, range(2001, 2009)))
    assert curves.values.shape == (8, 365)
    assert curves.values[3, [58, 59]] == pytest.approx([2004.0228, 2004.0301])
    assert "2 rows for 29 February" in " ".join(curves.notes)


@pytest.mark.parametrize(
    ("step", "count", "period", "shape"),
    [
        ("30min", 480, None, (10, 48)),
        ("h", 336, "week", (2, 168)),
        ("D", 70, None, (10, 7)),
        ("MS", 96, None, (8, 12)),
    ],
)
def test_other_series(step, count, period, shape):
    values = np.sqrt(np.arange(count))
    stamps = pd.date_range("2024-01-01", periods=count, freq=step).astype(str)
    curves = gc.read(spell([["when", "load"], *zip(stamps, values, strict=True)]), period=period)
    assert np.array_equal(curves.values, values.reshape(shape))


def own_times(n, m):
    times = np.sort(np.random.default_rng(0).random((n, m)), axis=1)
    return spell([["id", "t", "y"], *([f"c{i}", t, i + 2 * t] for i in range(n) for t in times[i])])


def test_curves_on_their_own_times():
    exact, even = gc.read(own_times(8, 20)), gc.read(own_times(8, 20), points=11)
    assert (exact.values.shape, even.values.shape) == ((8, 160), (8, 11))
    for curves in (exact, even):
        assert np.nanmax(np.abs(curves.values - np.arange(8)[:, None] - 2 * curves.grid)) < 1e-12
        assert "times of their own" in gc.gaussianity_test(curves, n_null=9).warnings[-1]


def test_a_long_file_whose_grid_would_explode_keeps_its_times_instead():
    curves = gc.read(own_times(3000, 10))
    assert np.nanmax(np.abs(curves.values - np.arange(3000)[:, None] - 2 * curves.times)) < 1e-9
    with pytest.raises(gc.InputError, match=r"3,000 × 30,000 values"):
        gc.read(own_times(3000, 10), points=30_000)


def test_a_table_sorted_by_group_is_not_taken_for_curves():
    from sklearn.datasets import load_iris

    iris = load_iris(as_frame=True)
    frame = iris.data.assign(species=iris.target_names[iris.target])
    table = gc.read(frame.to_csv())
    assert np.array_equal(table.values, iris.data)
    assert table.groups[0] == "setosa"


def test_spreadsheet_day_numbers_and_spaces_after_commas():
    serial = gc.read("date,flow\n" + "".join(f"{45292 + i},{i**0.5}\n" for i in range(14)))
    spaced = gc.read("date, flow\n" + "".join(f"2024-01-{i + 1:02}, {i**0.5}\n" for i in range(14)))
    assert serial.labels == spaced.labels == ("2024-01-01", "2024-01-08")
    assert np.array_equal(serial.values, spaced.values)


@pytest.mark.parametrize("separator", [", ", "; ", " ; ", " , ", " | "])
@pytest.mark.parametrize("form", CLEAN)
def test_spaces_both_in_labels_and_around_the_delimiter(form, separator):
    header, *rows = CLEAN[form]
    rows = [[f"Site {LABELS.index(label)}", *rest] for label, *rest in rows]
    data = gc.read("\n".join(separator.join(map(str, row)) for row in [header, *rows]))
    assert np.array_equal(data.values, VALUES[:, :3] if form == "table" else VALUES)
    assert data.labels[1] == "Site 1"


def test_options_override_guesses():
    wide = spell(CLEAN["wide"])
    assert gc.read(wide, layout="table").values.shape == (9, 10)
    assert gc.read(wide, layout="columns").values.shape == (10, 9)
    assert gc.read(wide, header=False).values.shape == (10, 10)
    assert gc.read(wide, covariates=["10"]).values.shape == (9, 9)
    assert gc.read(wide, label="").labels[0] == "1"
    assert np.isnan(gc.read(wide, missing=[VALUES[2, 2]]).values[2, 2])
    assert gc.read("имя,a\nЯ,1.5\nЮ,2\n".encode("cp1251"), encoding="cp1251").labels == ("Я", "Ю")
    assert gc.read('a,b\n"1,234",5\n7,8\n', decimal=".").values[0, 0] == 1234


@pytest.mark.parametrize(
    ("content", "doubt"),
    [
        (b"a,b\n1.5,2\n-999,3\n2.5,4\n", "-999 occurs 1 time"),
        (b"a;b\n1,234;2,345\n3,456;4,567\n", "decimal mark or separate thousands"),
        (b"a;b\n1.234;345\n3.456;567\n", "decimal mark or separate thousands"),
        (b"name,a\nZo\xeb,1.5\nAl,2.5\n", "not UTF-8"),
        (b"name,a\nZo,1.5\nAl,2.5\nTotal,4\n", "summary"),
        (b"id,#REF!,2,3,4\na,1.5,2,3,1\nb,2.5,1,1,0\n", "unlike the grid's: '#REF!'"),
        (b"a,b\n1.5,12 kg\n2.5,15 kg\n", "12 kg"),
        (b"a,b\n1.5,2\n2.5,3\nSource: our lab\n", "Source: our lab"),
    ],
)
def test_doubts_are_named(content, doubt):
    assert doubt in " ".join(gc.read(content).warnings)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"\n \n", "empty"),
        (b"id,1,2,3\n", r"header or title \(line 1\) but no data"),
        (b"id,1,2,3\na,1,5,3\nb,4,5,2\nc,4,", "Line 4 has 3 cells"),
        (b'id,1,2,3\na,1,5,3\n"b,4,5,2\nc,4,1,1\n', "Line 3 .* quotation"),
        (b"id,1,2,3\na,1,5,3\n\nb,4,oops,2\nc,1,1,2\n", "'oops' at line 4, column '2'"),
        (b"x,y\n1.5,2\nabc,3\n2.5,1\n", "'abc' at line 3, column 'x'"),
        (b"1.5,2,7\n2.5,3,1\n2.5,1,one\n0,1,2\n", "'one' at line 3"),
        (b"1.5,oops,7,3,1\n2.5,3,1,2,2\n2.5,1,1,0,4\n", "'oops' at line 1"),
        (b"x,y\n1.5,2\ninf,3\n", "infinite value in row '2', column 'x'"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "byte 9 is binary"),
        (b"Dear all,\nplease find attached\n", "Check|delimiter"),
        (b'a,b\n"1,234",5\n7,8\n', "option decimal"),
        (b"date,v\n01/02/2024,1.5\n01/03/2024,2.5\n01/04/2024,2\n", "option day_first"),
        (b"date,v\n2024-01-01,1.5\n2024-02-30,2.5\n2024-03-01,2\n", "'2024-02-30' at line 3"),
        (b"id,time,v\na,1,1.5\na,2,2.5\nb,1,3\nb,1,4.5\n", "Lines 4 and 5 give two values"),
    ],
)
def test_bad_files_say_where(content, message):
    with pytest.raises(gc.InputError, match=message):
        gc.read(content)


@pytest.mark.parametrize("form", CLEAN)
def test_mangled_files_give_data_or_an_input_error(form):
    rng, clean, outcomes = np.random.default_rng(0), spell(CLEAN[form]), set()
    for _ in range(150):
        mangled = bytearray(clean[: rng.integers(1, len(clean) * 2)])
        for place in rng.integers(len(mangled), size=rng.integers(4)):
            mangled[place] = rng.choice(list(b',;"\n\t -.e#x\xff'))
        try:
            outcomes.add(len(gc.read(bytes(mangled))) > 0)
        except gc.InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}
