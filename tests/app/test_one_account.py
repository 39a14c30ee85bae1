"""Every page, command and export gives one verdict, and names the same outliers and groups."""

import csv
import html
import io
import json
import zipfile

import numpy as np
import pytest

import gofcore as gc
from benchmarks.designs import process
from benchmarks.discovery import labelled_sample
from gofcore.analysis.account import account
from gofcore.cli import main
from pages.shared.text import plain
from tests.app.driver import checked, open_file, opened, text_of
from tests.helpers import ROOT


@pytest.mark.slow
@pytest.mark.parametrize("file", ["elnino_sst.csv", "penguins.csv"])
def test_pages_commands_and_exports_agree(file, monkeypatch, tmp_path, capsys):
    data = gc.read(path := ROOT / "datasets" / file)
    verdict, found, why = (f(data) for f in (gc.gaussianity_test, gc.discover, gc.explain))
    said = {"verdict": verdict.headline(), "found": found.headline, "why": why.headline}
    assert len(found.outliers) or found.n_clusters > 1
    assert why.pvalue == verdict.pvalue
    assert np.array_equal(why.outliers, found.outliers)
    assert np.array_equal(why.clusters, found.clusters)

    open_file(monkeypatch, path)
    app = opened()
    for page, parts in {
        "app.py": ["verdict"],
        "pages/test.py": said,
        "pages/explore.py": ["found"],
        "pages/why.py": ["why"],
        "pages/decomposition.py": ["found"],
        "pages/report.py": said,
    }.items():
        shown = text_of(checked(app.switch_page(page)))
        assert [part for part in parts if plain(said[part]) not in shown] == [], page

    for command, parts in {
        ("test",): ["verdict", "found"],
        ("discover",): ["found"],
        ("explain",): ["why"],
        ("report", "-o", str(tmp_path / "all.zip")): said,
    }.items():
        assert main([*command, str(path)]) == 0
        printed = " ".join(capsys.readouterr().out.split())
        assert [part for part in parts if said[part] not in printed] == [], command

    with zipfile.ZipFile(tmp_path / "all.zip") as archive:
        files = {name: archive.read(name).decode("utf-8-sig") for name in archive.namelist()}
    assert all(sentence in html.unescape(files["report.html"]) for sentence in said.values())
    assert said["found"] in html.unescape(files["explore.html"])
    stored = json.loads(files["results.json"])
    assert stored["verdict"]["pvalue"] == stored["explanation"]["pvalue"] == verdict.pvalue
    for result in (stored["discovery"], stored["explanation"]):
        assert result["outliers"] == found.outliers.tolist()
        assert result["clusters"] == found.clusters.tolist()
    listed = [
        int(row["position"]) - 1 for row in csv.DictReader(io.StringIO(files["outliers.csv"]))
    ]
    assert sorted(listed) == found.outliers.tolist()
    groups = gc.read(io.StringIO(files["discovery.csv"])).to_frame()["cluster"]
    assert np.array_equal(groups, found.clusters + 1)


def test_the_verdict_sees_the_outliers_that_mask_each_other_in_the_wood_data(reference):
    wood = labelled_sample(reference / "cases/table_wood.csv")[0]
    assert "two clusters" in gc.gaussianity_test(wood).headline()


def test_both_test_and_why_say_so_if_the_verdict_misses_outliers(monkeypatch, tmp_path):
    """A spike at one point of many lies outside the k scores."""
    values = process("rough", 40, 300, np.random.default_rng(0)).values.copy()
    values[7, 100] = values[:, 100].mean() + 12
    curves = gc.Curves(values)
    assert gc.gaussianity_test(curves).pvalue > 0.05
    remark = "there is one outlier (curve 8)"
    open_file(monkeypatch, tmp_path / "masked.csv", values)
    for page in ("pages/test.py", "pages/why.py"):
        assert plain(remark) in text_of(opened(page))


def test_components_are_only_a_hint_where_the_verdict_finds_nothing():
    data = gc.simulate_curves(40, rng=0)
    verdict, why = gc.gaussianity_test(data, n_null=99), gc.explain(data, n_null=99)
    found = gc.discover(data, n_components=1, n_null=99)
    said = [account(verdict, found, why, level)["Components"] for level in (0.001, 1)]
    assert ["as a hint" in each for each in said] == [True, False]
