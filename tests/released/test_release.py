"""Programs and files made with a release still work, and give the same numbers."""

import csv
import io
import json
import runpy
import sys
from pathlib import Path

import numpy as np
import pytest

import gofcore as gc
from tests.released import surface

RELEASES = ("8f4cf01", "e67eae5")
STOP_EARLY = ("decompose", "divergence_pursuit", "sweep")  # their default n_null became None
FOLDER = Path(__file__).parent / "8f4cf01"
TABLES = sorted({path.name for path in FOLDER.glob("*.csv")} - {"curves.csv", "table.csv"})


def pinned(name, release="8f4cf01"):
    return json.loads((FOLDER.parent / release / f"{name}.pinned.json").read_text())


def of_each_release(name):
    return [(release, key) for release in RELEASES for key in pinned(name, release)]


def assert_kept(old, new, place=""):
    """All of ``old`` is in ``new``. The allowance is for float32 searches on another processor."""
    if isinstance(old, dict):
        assert old.keys() <= new.keys(), place
        for key in old:
            assert_kept(old[key], new[key], f"{place}/{key}")
    elif isinstance(old, list):
        assert len(old) == len(new), place
        for number, pair in enumerate(zip(old, new, strict=True)):
            assert_kept(*pair, f"{place}/{number}")
    elif isinstance(old, float):
        exact = "pvalue" in place
        assert new == pytest.approx(old, rel=1e-6 if exact else 1e-3, abs=0 if exact else 5e-3), (
            place
        )
    else:
        assert new == old, place


@pytest.fixture(scope="module")
def results():
    return surface.results(FOLDER) | surface.real_sample_results()


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    return surface.exported(FOLDER, tmp_path_factory.mktemp("exported"))


@pytest.mark.parametrize(("release", "name"), of_each_release("signatures"))
def test_every_call_still_binds(release, name):
    old, new = pinned("signatures", release)[name], surface.signatures()[name]
    if release == "8f4cf01" and name in STOP_EARLY:
        new = [[*each[:2], "999"] if each[::2] == ["n_null", "None"] else each for each in new]
    positional = [each for each in old if "POSITIONAL" in each[1]]
    assert new[: len(positional)] == positional
    assert [each for each in old if each not in new and each[1] != "VAR_KEYWORD"] == []
    assert [each for each in new if each not in old and each[2] is None] == []


@pytest.mark.parametrize("release", RELEASES)
def test_every_flag_and_choice_is_still_taken(release):
    new = surface.flags()
    for command, flags in pinned("flags", release).items():
        for flag, choices in flags.items():
            assert set(choices) <= set(new[command][flag]), (command, flag)


@pytest.mark.parametrize(("release", "name"), of_each_release("results"))
def test_results_keep_their_attributes_and_numbers(results, release, name):
    assert set(pinned("attributes", release)[name]) <= set(surface.attributes(results[name]))
    assert_kept(pinned("results", release)[name], results[name].to_dict())


def test_the_json_export_keeps_its_keys_and_numbers(exported):
    old = json.loads((FOLDER / "results.json").read_text())
    del old["gofcore"]
    assert_kept(old, json.loads(exported["results.json"]))


@pytest.mark.parametrize("name", TABLES)
def test_csv_exports_keep_their_cells(exported, name):
    old, new = (
        list(csv.reader(io.StringIO(each.decode("utf-8-sig")), quoting=csv.QUOTE_NONNUMERIC))
        for each in ((FOLDER / name).read_bytes(), exported[name])
    )
    assert_kept(old, new)


@pytest.mark.parametrize("name", [name for name in TABLES if name != "pvalues_by_k.csv"])
def test_stored_csv_opens_whole(name):
    rows = list(csv.reader((FOLDER / name).read_text("utf-8-sig").splitlines()))[1:]
    data = gc.read(FOLDER / name)
    assert list(data.labels) == [row[0] for row in rows]
    assert list(data.groups or ()) == [row[1] for row in rows if data.groups]
    width = len(rows[0]) - 1 - bool(data.groups)
    assert np.array_equal(data.values, np.array([row[-width:] for row in rows], float))


def test_the_stored_script_runs_and_gives_the_stored_numbers(monkeypatch):
    monkeypatch.setattr(sys, "argv", ["repeat.py", str(FOLDER / "curves.csv")])
    found = runpy.run_path(str(FOLDER / "repeat.py.txt"))
    old = json.loads((FOLDER / "results.json").read_text())
    old["decomposition"] = {k: v for k, v in old["decomposition"].items() if v is not None}
    for name in ("verdict", "paper", "sweep", "decomposition"):
        assert_kept(old[name], found[name].to_dict())


@pytest.mark.parametrize(("page", "finding"), pinned("pages").items(), ids=pinned("pages"))
def test_the_stored_address_restores_each_page(page, finding):
    findings, address = surface.page_findings(page)
    assert finding in findings
    kept = {key: value if isinstance(value, str) else value[0] for key, value in address.items()}
    assert surface.ADDRESS.items() <= kept.items()
