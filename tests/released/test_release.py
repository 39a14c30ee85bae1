"""Programs and files made with a release still work, and give the same numbers."""

import csv
import io
import json
import runpy
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

import gofcore as gc
from tests.released import surface
from tests.released.corrections import KEYED_BY_FINDINGS, is_corrected, is_shifted

RELEASES = tuple(surface.PINS)
# Their default n_null was 999 in these releases, and became None so that they can stop early.
STOP_EARLY = {"gaussianity_test": RELEASES} | dict.fromkeys(
    ("decompose", "divergence_pursuit", "sweep"), ("8f4cf01",)
)
HERE = Path(__file__).parent
ARCHIVE = HERE / "2efac2f/gofcore.zip"
REPORTS = {
    "8f4cf01": ("curves.csv", surface.REPORT),
    "59e0879": ("study.csv", surface.STUDY_REPORT),
}
ADDRESSES = {
    "8f4cf01": surface.ADDRESS,
    "59e0879": surface.STUDY_ADDRESS,
    "2efac2f": surface.VISITS_ADDRESS,
}
TABLES = [
    (release, path.name)
    for release in REPORTS
    for path in sorted((HERE / release).glob("*.csv"))
    if path.name not in ("curves.csv", "table.csv", "study.csv")
]


def pinned(name, release):
    return json.loads((HERE / release / f"{name}.pinned.json").read_text())


def of_each_release(name, releases=RELEASES):
    return [(release, key) for release in releases for key in pinned(name, release)]


def assert_same_form(old, new, place):
    """For a corrected finding: the same keys and types, with any values and lengths."""
    if isinstance(old, dict) and isinstance(new, dict):
        assert old.keys() <= new.keys() or place.endswith(KEYED_BY_FINDINGS), place
        for key in old.keys() & new.keys():
            assert_same_form(old[key], new[key], f"{place}/{key}")
    elif isinstance(old, list) and isinstance(new, list):
        for pair in zip(old, new, strict=False):
            assert_same_form(*pair, place)
    elif old is not None and new is not None:
        assert type(old) is type(new), place


def assert_kept(old, new, place):
    """All of ``old`` is in ``new``. The allowance is for float32 searches on another processor."""
    if is_corrected(place):
        assert_same_form(old, new, place)
    elif isinstance(old, dict):
        assert old.keys() <= new.keys(), place
        for key in old:
            assert_kept(old[key], new[key], f"{place}/{key}")
    elif isinstance(old, list):
        if place.endswith("/drivers"):  # one at the cut, a score of 2, may go either way
            old, new = ([x for x in each if abs(x["score"]) > 2.005] for each in (old, new))
        if place.endswith("/evidence"):  # new kinds follow the released ones
            new = new[: len(old)]
        assert len(old) == len(new), place
        for number, pair in enumerate(zip(old, new, strict=True)):
            assert_kept(*pair, f"{place}/{number}")
    elif isinstance(old, float) and is_shifted(place):
        assert new == pytest.approx(old, rel=0.03, abs=0.04 if "pvalue" in place else 0.1), place
    elif isinstance(old, float):
        exact = "pvalue" in place
        assert new == pytest.approx(old, rel=1e-6 if exact else 1e-3, abs=0 if exact else 5e-3), (
            place
        )
    else:
        assert new == old, place


@pytest.fixture(scope="module")
def results():
    study = surface.study_objects(HERE / "59e0879", surface.study_results(HERE / "59e0879"))
    kinds = surface.curve_kind_objects(HERE / "2efac2f")
    return surface.results(HERE / "8f4cf01") | surface.real_sample_results() | study | kinds


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    return {
        release: surface.exported(HERE / release / name, flags, tmp_path_factory.mktemp("exported"))
        for release, (name, flags) in REPORTS.items()
    }


@pytest.mark.parametrize("release", RELEASES)
def test_every_call_still_binds(release):
    today = surface.signatures()
    for name, pinned_parameters in pinned("signatures", release).items():
        new = today[name]
        old = [x for x in pinned_parameters if not x[0].startswith("_")]  # results' private fields
        if release in STOP_EARLY.get(name, ()):
            new = [[*each[:2], "999"] if each[::2] == ["n_null", "None"] else each for each in new]
        positional = [each for each in old if "POSITIONAL" in each[1]]
        assert new[: len(positional)] == positional, name
        assert [each for each in old if each not in new and each[1] != "VAR_KEYWORD"] == [], name
        required = [each for each in new if each[2] is None and not each[0].startswith("_")]
        assert [each for each in required if each not in pinned_parameters] == [], name


@pytest.mark.parametrize("release", RELEASES)
def test_every_flag_and_choice_is_still_taken(release):
    new = surface.flags()
    for command, flags in pinned("flags", release).items():
        for flag, choices in flags.items():
            assert set(choices) <= set(new[command][flag]), (command, flag)


@pytest.mark.parametrize(("release", "name"), of_each_release("attributes"))
def test_objects_keep_their_attributes(results, release, name):
    assert set(pinned("attributes", release)[name]) <= set(surface.attributes(results[name]))


@pytest.mark.parametrize(("release", "name"), of_each_release("results"))
def test_results_keep_their_keys_and_numbers(results, release, name):
    assert_kept(pinned("results", release)[name], results[name].to_dict(), f"{release}/{name}")


def test_frames_keep_their_columns_and_samples_their_cells(results):
    assert_kept(pinned("tables", "59e0879"), surface.study_tables(results), "59e0879/tables")


def test_commands_print_the_same_json():
    new = surface.command_outputs(HERE / "59e0879")
    assert_kept(pinned("commands", "59e0879"), new, "59e0879/commands")


@pytest.mark.parametrize("release", REPORTS)
def test_the_json_export_keeps_its_keys_and_numbers(exported, release):
    old = json.loads((HERE / release / "results.json").read_text())
    del old["gofcore"]
    assert_kept(old, json.loads(exported[release]["results.json"]), f"{release}/report")


def cells_of(content):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig")), quoting=csv.QUOTE_NONNUMERIC))


def assert_columns_kept(old, new, place):
    """Each column keeps its place; new ones may follow."""
    old, new = cells_of(old), cells_of(new)
    assert new[0][: len(old[0])] == old[0]
    assert_kept(old[1:], [row[: len(old[0])] for row in new[1:]], place)


@pytest.mark.parametrize(("release", "name"), TABLES)
def test_csv_exports_keep_their_columns(exported, release, name):
    old = (HERE / release / name).read_bytes()
    assert_columns_kept(old, exported[release][name], f"{release}/{name}")


@pytest.mark.parametrize(
    ("release", "name"), [x for x in TABLES if x[1] not in ("pvalues_by_k.csv", "outliers.csv")]
)
def test_stored_csv_opens_whole(release, name):
    rows = list(csv.reader((HERE / release / name).read_text("utf-8-sig").splitlines()))[1:]
    data = gc.read(HERE / release / name)
    assert list(data.labels) == [row[0] for row in rows]
    assert list(data.groups or ()) == [row[1] for row in rows if data.groups]
    width = len(rows[0]) - 1 - bool(data.groups)
    assert np.array_equal(data.values, np.array([row[-width:] for row in rows], float))


@pytest.mark.parametrize("release", REPORTS)
def test_the_stored_script_runs_and_gives_the_stored_numbers(monkeypatch, release):
    monkeypatch.setattr(sys, "argv", ["repeat.py", str(HERE / release / REPORTS[release][0])])
    old = json.loads((HERE / release / "results.json").read_text())
    assert_script_gives(HERE / release / "repeat.py.txt", old, release)


def assert_script_gives(script, old, release):
    found = runpy.run_path(str(script))
    for name in old.keys() - {"format", "gofcore", "data", "settings"}:
        stored = {key: value for key, value in old[name].items() if value is not None}
        assert_kept(stored, found[name].to_dict(), f"{release}/report/{name}")


@pytest.mark.parametrize(("release", "page"), of_each_release("pages", ADDRESSES))
def test_the_stored_address_restores_each_page(release, page):
    findings, address = surface.page_findings(page, ADDRESSES[release])
    assert pinned("pages", release)[page] in findings or (
        findings and is_corrected(f"{release}/{page}")
    )
    kept = {key: value if isinstance(value, str) else value[0] for key, value in address.items()}
    assert ADDRESSES[release].items() <= kept.items()


def test_an_archive_keeps_its_files_with_their_keys_and_columns(tmp_path):
    source, path = HERE / "2efac2f/walkers.csv", tmp_path / "new.zip"
    surface.printed("report", source, *surface.WALKERS_REPORT, "-o", path)
    old, new = surface.unpacked(ARCHIVE), surface.unpacked(path)
    assert old.keys() <= new.keys()
    assert new["script/walkers.csv"] == old["script/walkers.csv"]
    results = json.loads(old["results.json"])
    del results["gofcore"]
    assert_kept(results, json.loads(new["results.json"]), "2efac2f/report")
    for name in (name for name in old if name.endswith(".csv") and "/" not in name):
        assert_columns_kept(old[name], new[name], f"2efac2f/{name}")


def test_the_archives_script_finds_its_data_and_gives_the_stored_numbers(monkeypatch, tmp_path):
    shutil.unpack_archive(ARCHIVE, tmp_path)
    monkeypatch.setattr(sys, "argv", ["repeat.py"])
    old = json.loads((tmp_path / "results.json").read_text())
    assert_script_gives(tmp_path / "script/repeat.py", old, "2efac2f")


@pytest.mark.parametrize("name", ["gaussian_part", "non_gaussian_part", "directions", "shapes"])
def test_stored_csv_of_version_2_opens_whole(name, tmp_path):
    shutil.unpack_archive(ARCHIVE, tmp_path)
    header, *rows = cells_of((tmp_path / f"{name}.csv").read_bytes())
    data = gc.read(tmp_path / f"{name}.csv")
    firsts = rows[:: len(data.grid)]
    assert (header[0], data.variables) == ("curve (gofcore v2)", ("hip", "knee"))
    assert list(data.labels) == [row[1] for row in firsts]
    assert list(data.groups or ()) == [row[2] for row in firsts if row[2]]
    assert data.to_frame().to_numpy().tolist() == [row[3:] for row in rows]
