"""Directions taken by hand are part of the analysis, and one test has one p-value everywhere."""

import io
import json
import re
import zipfile

import numpy as np
import pytest

import gofcore as gc
from gofcore.io.origin import Origin
from gofcore.report.contents import analyse
from gofcore.report.files import bundle
from gofcore.tour.exploration import for_browser
from gofcore.workspace import changes
from gofcore.workspace.address import read_address, spelled_out
from gofcore.workspace.analysis import Analysis
from gofcore.workspace.archive import analysis_in
from gofcore.workspace.loading import load
from gofcore.workspace.steps import Step
from tests.app.driver import checked, click, open_file, opened, text_of

WEIGHTS = [[1.0] * 12, [1.0, -1.0] * 6]


@pytest.fixture
def now():
    start = load(Analysis(Origin("example", {"name": "elnino"}), given={"n_null": 199, "k": 4}))
    return changes.with_directions(start, WEIGHTS)


def test_the_address_and_the_archive_keep_them(now):
    assert read_address(spelled_out(now.analysis)) == now.analysis
    content = bundle(analyse(now.analysis, now.data))
    assert analysis_in(content).settings.directions == now.analysis.settings.directions
    saved = gc.open_analysis(content)
    parts = gc.decompose(saved.data, directions=saved.settings["directions"], k=4, n_null=19)
    rest = zipfile.ZipFile(io.BytesIO(content)).read("decomposition_rest.csv")
    assert gc.read(io.BytesIO(rest)).values == pytest.approx(parts.gaussian.values)


def test_they_outlast_a_change_of_rows_but_not_one_of_values(now):
    fewer = changes.with_step(now, Step({"step": "drop", "labels": ["1983"]}))
    assert len(fewer.analysis.settings.directions) == 2
    other = changes.with_step(now, Step({"step": "derivative"}))
    assert other.analysis.settings.directions == ()
    assert "were put back" in other.left_out[0]


def test_the_moment_methods_removal_and_a_low_k_cannot_upset_them(now):
    other = changes.with_settings(now, {"method": "orthogonal"}).settings
    assert other.keywords(gc.decompose).get("method", "regression") == "regression"
    with pytest.raises(gc.InputError, match="k must be at least 2"):
        changes.with_settings(now, {"k": 1})
    tour = gc.explore(now.data, k=3, directions=WEIGHTS, n_null=39)
    assert not for_browser(tour)[0]["pursuit"]["mayTake"]


@pytest.mark.parametrize("text", ["[1, 2]", '[["a"]]', "[[NaN]]", '{"a": 1}', "7"])
def test_bad_directions_in_an_address_are_refused(text):
    with pytest.raises(gc.InputError):
        read_address({"example": "elnino", "directions": text})


@pytest.mark.parametrize("page", ["explore", "decomposition"])
def test_directions_that_do_not_fit_can_be_put_back(page):
    app = opened(f"pages/{page}.py", example="elnino", k="1", directions=json.dumps(WEIGHTS))
    assert "raise k" in app.error[0].value
    assert not click(app, "Put all back").error


@pytest.mark.slow
@pytest.mark.parametrize("shape", [(45, 3), (60, 24)])
def test_more_tests_and_the_divergence_page_give_one_pvalue(shape, monkeypatch, tmp_path):
    values = np.random.default_rng(0).standard_normal(shape) * np.geomspace(1, 1e4, shape[1])
    file = tmp_path / "table.csv"
    header = ",".join(f"{name}{name}" for name in "qwertyuiopasdfghjklzxcvb"[: shape[1]])
    np.savetxt(file, values, delimiter=",", header=header, comments="")
    open_file(monkeypatch, file)
    app = opened("pages/divergence.py")
    said = re.search(r"p \\= [\d\\.]*\d", text_of(app))[0]
    assert f"k \\= {app.sidebar.slider[0].value} " in app.main.caption[1].value
    rows = checked(app.switch_page("pages/more_tests.py")).table[0].value
    assert rows.loc["φ\\-divergence", "p-value"] == said
