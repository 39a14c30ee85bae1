"""A guess needs evidence, and is otherwise a warning that names the other reading."""

import csv
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import gofcore as gc

MORE = Path(__file__).parents[1] / "forms/more"
EXPECTED = list(csv.reader((MORE / "expected.csv").read_text("utf-8").splitlines()))[1:]
# Where the list allows a warning or a refusal in place of the reading: the cause that it must name.
CAUSES = {
    "long_clock_repeats_after_noon.csv": "Lines 2 and 14 give two values",
    "key_value_preamble_with_commas.sig": "columns are on unlike scales",
    "actiwatch_counts.AWD": "a heading whose layout was not understood",
    "nonmem_dose_rows.dta": "values are from 'DV'",
    "long_irregular_visits_several_markers.csv": "values are from 'bili'",
    "river_rdb_status_words.txt": "'Eqp' at line 1098",
    "nested_valid.json": "was cut into one curve a week",
}
WORDS = ["height", "mass", "pulse", "dose", "score", "price", "angle", "flow", "load", "gain"]


@pytest.mark.parametrize("row", EXPECTED, ids=[row[0] for row in EXPECTED])
def test_each_further_form_reads_as_listed_or_names_the_true_cause(row):
    file, kind, n, m, first, last, cause_will_do = row
    try:
        data = gc.read(MORE / file)
        said = " ".join([*data.warnings, *data.notes])
    except gc.InputError as error:
        said = str(error)
    if file in CAUSES:
        assert (cause_will_do, CAUSES[file] in said) == ("yes", True), said
    else:
        assert (type(data).__name__.lower(), data.values.shape) == (kind, (int(n), int(m)))
        seen = data.values[~np.isnan(data.values)]
        assert seen[[0, -1]] == pytest.approx([float(first), float(last)], rel=1e-4)


def random_curves(rng):
    n, m = rng.choice([6, 15, 120]), rng.choice([9, 24, 150])
    waves = np.cos(np.pi * np.outer(np.arange(4), np.linspace(0, 1, m)))
    rough, smooth = rng.standard_normal((n, m)).cumsum(axis=1), rng.standard_normal((n, 4)) @ waves
    return (rng.uniform(0, 50) + [rough, smooth][rng.integers(2)] * 10 ** rng.uniform(-1, 2)).round(
        4
    )


def random_table(rng):
    n, d = rng.choice([12, 40, 300]), rng.choice([3, 6, 10])
    values = rng.standard_normal((n, d)) + rng.uniform(0, 1) * rng.standard_normal((n, 1))
    unlike = (values + rng.uniform(0, 9, d)) * 10 ** rng.uniform(-1, 2, d)
    return [values, unlike][rng.integers(2)].round(4)


def words(count):
    letters = "abcdefghijklmnopqrstuvwxyz"
    return [WORDS[j % 10] + letters[j // 10] * (j > 9) for j in range(count)]


def written(layout, ordinary, rng):
    """A frame in this layout, its values, and whether to write its header."""
    values = (random_table if layout == "table" else random_curves)(rng)
    (n, m), grid = values.shape, 400 + 2 * np.arange(values.shape[1])
    ids = [f"s{row}" for row in range(n)]

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    if layout == "table":
        misleading = pick(
            ["t", *words(m - 1)], [f"Q{j + 1}" for j in range(m)], ["age", *words(m - 1)]
        )
        frame = pd.DataFrame(values, columns=words(m) if ordinary else misleading)
        if not ordinary and pick(0, 1):
            frame.insert(0, "family_id", np.arange(n) // 3)
        return frame, values, True
    if layout == "rows":
        names = (
            pick(grid, [f"{x} nm" for x in grid])
            if ordinary
            else pick(words(m), [f"V{j}" for j in range(m)], None)
        )
        frame = pd.DataFrame(values, columns=names)
        return (
            frame if names is None else frame.assign(id=ids)[["id", *names]],
            values,
            names is not None,
        )
    if layout == "columns":
        frame = pd.DataFrame(values.T, columns=ids if ordinary else pick(words(n), ids))
        frame.insert(0, pick("time", "wavelength") if ordinary else pick("cyc", "pos", "u"), grid)
        return frame, values, True
    names = ("id", "time", "value") if ordinary else pick(("plant", "stage", "h"), ("a", "b", "c"))
    columns = np.repeat(pick(ids, range(n)), m), np.tile(grid, n), values.ravel()
    frame = pd.DataFrame(dict(zip(names, columns, strict=True)))
    return pick(frame, frame.sort_values(names[1], kind="stable")), values, True


@pytest.mark.parametrize("ordinary", [True, False], ids=["ordinary names", "misleading names"])
@pytest.mark.parametrize("layout", ["table", "rows", "columns", "long"])
def test_random_samples_come_back_whole_or_with_a_warning_that_names_their_layout(layout, ordinary):
    for seed in range(40):
        frame, values, header = written(layout, ordinary, np.random.default_rng(seed))
        data = gc.read(frame.to_csv(index=False, header=header))
        right = isinstance(data, gc.Table) == (layout == "table") and np.array_equal(
            data.values, values
        )
        if ordinary:
            assert (right, data.warnings) == (True, ()), seed
        else:
            named = f"layout to '{layout}'" if layout != "table" else "table"
            said = " ".join(data.warnings)
            assert right or named in said or (not header and "option header" in said), seed


def text_of(values, columns=None):
    return pd.DataFrame(values, columns=columns).to_csv(index=False, header=columns is not None)


@pytest.mark.parametrize("in_order", [False, True])
def test_patients_with_a_column_t_are_a_table(in_order):
    values = np.random.default_rng(0).normal([20, 55, 27, 110], [8, 12, 4, 20], (60, 4)).round(3)
    values = values[values[:, 0].argsort()] if in_order else values
    assert gc.read(text_of(values, ["t", "age", "bmi", "glucose"])).columns == (
        "t",
        "age",
        "bmi",
        "glucose",
    )


def test_a_table_of_families_is_not_a_long_file():
    rng = np.random.default_rng(0)
    columns = {"family_id": np.arange(90) // 3, "age": rng.integers(20, 30, 90)}
    frame = pd.DataFrame(columns | {"bmi": rng.normal(27, 4, 90), "pulse": rng.normal(70, 9, 90)})
    table = gc.read(frame.to_csv(index=False))
    assert (table.columns, list(table.covariates)) == (("age", "bmi", "pulse"), ["family_id"])


def test_curves_without_a_header_keep_their_first_and_last_points():
    rng = np.random.default_rng(0)
    paths = np.c_[np.zeros(30), rng.standard_normal((30, 40)).cumsum(axis=1)].round(4)
    waves = rng.normal(0, 5, (30, 1)) + rng.normal(3, 1, (30, 1)) * np.sin(
        np.linspace(0, 2 * np.pi, 41)
    )
    for values in (paths, waves.round(4)):
        curves = gc.read(text_of(values))
        assert (np.array_equal(curves.values, values), curves.warnings) == (True, ())


def test_repeated_axes_with_different_points_keep_each_curves_own():
    t = np.arange(12.0)
    text = text_of(np.c_[t, t**2, t + 0.5, -t, t, 3 * t], ["time", "a", "time", "b", "time", "c"])
    curves = gc.read(text)
    assert curves.labels == ("a", "b", "c")
    assert np.array_equal(curves.grid[~np.isnan(curves.values[1])], t + 0.5)


def test_a_tables_ids_and_design_indices_are_no_measurements():
    rng = np.random.default_rng(0)
    codes = {
        "speaker": np.arange(60) // 6,
        "take": np.arange(60) % 2,
        "CASEID": rng.permutation(900)[:60],
    }
    measured = {"f1": rng.integers(300, 900, 60), "uric acid": rng.integers(2, 9, 60) + 0.5}
    frame = pd.DataFrame(measured | codes | {"site": rng.integers(20, size=60)})
    table = gc.read(frame.to_csv(index=False))
    assert table.columns == ("f1", "uric acid", "site")
    assert "as codes: 'speaker', 'take' and 'CASEID'" in table.warnings[0]
    assert "perhaps codes: 'site'" in table.warnings[1]


def logged(**columns):
    stamps = pd.date_range("2024-03-01", periods=8 * 96, freq="15min")
    readings = np.random.default_rng(0).normal(100, 9, (2, len(stamps))).round(1)
    return pd.DataFrame({"stamp": stamps, "glucose": readings[0]} | columns), readings


def test_a_loggers_own_clock_constant_codes_and_empty_columns_are_no_rivals_of_its_readings():
    empty = dict.fromkeys(words(16), np.nan)
    frame, readings = logged(record=1, seconds=900 * np.arange(768) + 5, **empty)
    curves = gc.read(frame.to_csv(index=False))
    assert np.array_equal(curves.values.ravel(), readings[0])


def test_a_dated_table_says_that_it_could_be_cut_into_curves():
    frame, readings = logged()
    table = gc.read(frame.assign(current=readings[1]).to_csv(index=False))
    assert (table.values.shape, "layout to 'series'" in table.warnings[0]) == ((768, 2), True)


def test_an_axis_that_repeats_under_other_names():
    t = np.linspace(70, 90, 30)
    text = text_of(
        np.c_[t, 90 - t, t + 0.01, np.cos(t), t, np.sin(t)], ["T0", "a", "T1", "b", "T2", "c"]
    )
    assert gc.read(text).labels == ("a", "b", "c")


def test_ranges_are_a_grid_and_a_short_header_that_starts_with_an_id_starts_at_the_left():
    assert list(gc.read("name,0-4,5-9,10-14,15+\na,1,2,3,4\nb,2,3,4,6\n").grid) == [0, 5, 10, 15]
    table = gc.read("id,height,mass\nann,170.5,60.5,9.1\nbob,182.5,80.5,3.3\n")
    assert (table.columns[:2], "3 names for 4 columns" in table.warnings[0]) == (
        ("height", "mass"),
        True,
    )
