"""The report's archive is a saved analysis."""

import io
import json
import os
import runpy
import subprocess
import sys
import zipfile

import numpy as np
import pytest

import gofcore as gc
from gofcore.cli import main
from gofcore.data.convert import as_sample
from gofcore.io.origin import Origin
from gofcore.io.reading.sources import zipped
from gofcore.io.writing import data_csv
from gofcore.report.contents import analyse
from gofcore.report.files import bundle, exports
from gofcore.workspace import archive
from gofcore.workspace.analysis import Analysis
from gofcore.workspace.steps import Step
from pages.shared.text import plain
from tests.app.driver import open_file, opened, text_of
from tests.helpers import ROOT
from tests.released.surface import unpacked

RELEASED = ROOT / "tests/released"
ARCHIVE = RELEASED / "2efac2f/gofcore.zip"


def changed(change=lambda results: None, **files):
    """The released archive's two files that count, with its results or its members changed."""
    old = unpacked(ARCHIVE)
    results = json.loads(old["results.json"])
    change(results)
    members = {name: content for name, content in old.items() if name.startswith("script/")}
    members |= {"results.json": json.dumps(results).encode()} | files
    return zipped((content, name) for name, content in members.items() if content is not None)


def test_the_released_archive_gives_back_its_data_steps_and_settings():
    saved = gc.open_analysis(ARCHIVE)
    given = gc.read(RELEASED / "2efac2f/walkers.csv", variables="all")
    assert np.array_equal(saved.data.values, np.log(given.values))
    assert (saved.data.name, saved.steps) == ("walkers.csv", ({"step": "log"},))
    assert saved.settings == json.loads(unpacked(ARCHIVE)["results.json"])["settings"]


@pytest.mark.parametrize(("release", "name"), [("8f4cf01", "curves.csv"), ("59e0879", "study.csv")])
def test_the_archives_of_earlier_releases_open(release, name):
    places = {
        "results.json": "results.json",
        "repeat.py.txt": archive.SCRIPT,
        name: f"script/{name}",
    }
    content = zipped(((RELEASED / release / x).read_bytes(), to) for x, to in places.items())
    stored = json.loads((RELEASED / release / "results.json").read_text())
    assert list(gc.open_analysis(content).data.labels) == stored["data"]["labels"]
    settings = archive.analysis_in(content).settings
    assert (settings.k, settings.n_null, settings.basis) == (4, 99, stored["settings"]["basis"])


@pytest.mark.parametrize(
    ("origin", "settings"),
    [
        (
            Origin("example", {"name": "elnino"}),
            {"k": 3, "adjust": ("trend",), "level": 0.1, "n_null": 99},
        ),
        (Origin("simulation", {"n": 30, "rng": 3}), {"k": 2, "n_null": 99, "n_components": 0}),
        (
            Origin(
                "file", {"layout": "table"}, "repeat.py", b"a,b\n" + b"1,2\n2,7\n4,1\n7,5\n" * 4
            ),
            {"n_null": 99},
        ),
    ],
    ids=["example", "simulation", "a file named like the script"],
)
def test_an_analysis_comes_back_as_it_was_saved(origin, settings):
    step = Step.remedy("as advised", [{"step": "drop", "rows": [1]}], settings.get("adjust", ()))
    analysis = Analysis(origin, (step,), settings, {"selection": [0, 3]})
    data = gc.prepare(origin.load(), [step.call])
    content = bundle(analyse(analysis, as_sample(data)))
    assert archive.analysis_in(content) == analysis
    assert np.array_equal(gc.open_analysis(io.BytesIO(content)).data.values, data.values)


def test_an_archive_that_was_unpacked_and_zipped_again_opens():
    members = unpacked(ARCHIVE) | {"script/.DS_Store": b"x"}
    content = zipped((content, f"gofcore/{name}") for name, content in members.items())
    assert np.array_equal(
        gc.open_analysis(content).data.values, gc.open_analysis(ARCHIVE).data.values
    )


def test_the_script_is_never_run_and_nothing_is_unpacked(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {archive.SCRIPT: b"open('ran', 'w')", "../beside": b"x"}
    assert len(gc.open_analysis(changed(**files)).data) == 48
    assert list(tmp_path.iterdir()) == []
    assert not (tmp_path.parent / "beside").exists()


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: changed(lambda x: x.update(format=2)), "later gofcore"),
        (lambda: changed(lambda x: x.pop("data")), "damaged"),
        (lambda: changed(lambda x: x["settings"].update(k="4")), "k must be a whole number"),
        (lambda: changed(lambda x: x["settings"].update(basis="eval")), "Unknown basis"),
        (lambda: changed(lambda x: x["data"].update(steps=[{"step": "exec"}])), "Unknown step"),
        (lambda: changed(lambda x: x["data"].update(options={"path": "x"})), "reading option"),
        (lambda: changed(lambda x: x["data"].update(source="download")), "does not hold its data"),
        (
            lambda: changed(lambda x: x["data"].update(source="simulation", options={"n": 10**9})),
            "at most 100,000",
        ),
        (lambda: changed(**{"results.json": b"[" * 10**5}), "damaged"),
        (lambda: changed(**{"script/walkers.csv": None}), "one data file"),
        (lambda: changed()[:-50], "cut short"),
        (lambda: b"a,b\n1,2\n", "not a saved analysis"),
    ],
)
def test_a_bad_archive_is_refused_with_its_cause(make, words):
    with pytest.raises(gc.InputError, match=words):
        gc.open_analysis(make())


def test_a_member_that_unpacks_beyond_the_limit_is_not_read(monkeypatch):
    monkeypatch.setattr(archive, "MOST_FILE_BYTES", 1000)
    with pytest.raises(gc.InputError, match="exceeds"):
        gc.open_analysis(ARCHIVE)


def test_the_dashboard_opens_on_a_saved_analysis(monkeypatch):
    open_file(monkeypatch, ARCHIVE)
    expected = gc.gaussianity_test(gc.open_analysis(ARCHIVE).data, k=4, adjust="arm", n_null=199)
    app = opened()
    assert plain(expected.headline()) in text_of(app)
    assert app.sidebar.slider[0].value == 4


def test_the_command_checks_an_archive_before_it_starts(tmp_path, capsys):
    (tmp_path / "new.zip").write_bytes(changed(lambda x: x.update(format=2)))
    assert main(["app", str(tmp_path / "new.zip")]) == 2
    assert main(["app", str(ARCHIVE), "--prepare", "log"]) == 2
    assert "later gofcore" in (said := capsys.readouterr().err)
    assert "its own options and steps" in said


def test_the_script_judges_at_the_level_of_the_page(tmp_path, capsys):
    origin, settings = Origin("example", {"name": "elnino"}), {"k": 3, "level": 0.01, "n_null": 199}
    step = {"step": "drop", "labels": ["1983", "1997", "1998"]}
    analysis = analyse(
        Analysis(origin, (Step(step),), settings), as_sample(gc.prepare(origin.load(), step))
    )
    (tmp_path / "repeat.py").write_text(exports(analysis)["repeat.py"](), "utf-8")
    runpy.run_path(str(tmp_path / "repeat.py"))
    printed = capsys.readouterr().out
    assert printed.startswith(analysis.verdict.summary(0.01))
    assert "5% level" not in printed


@pytest.fixture
def elnino():
    return ["report", str(ROOT / "datasets/elnino_sst.csv"), "-k", "2", "--n-null", "99", "-o"]


def test_a_report_that_fails_midway_leaves_the_earlier_one(elnino, tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "all.zip").write_text("earlier")
    monkeypatch.setattr("gofcore.report.files.bundle", full_disk)
    assert main([*elnino, str(path)]) == 2
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "earlier")


def test_the_place_of_a_report_is_tried_before_the_analysis(elnino, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("gofcore.report.contents.analyse", lambda *_: pytest.fail("it ran"))
    assert main([*elnino, str(tmp_path / "no folder/report.html")]) == 2
    assert "Cannot write" in capsys.readouterr().err


def test_a_constant_variable_stops_no_report(tmp_path):
    rng = np.random.default_rng(0)
    varying = rng.exponential(size=(40, 1)) + rng.normal(0, 0.2, (40, 10))
    curves = gc.Curves(np.stack([varying, np.ones((40, 10))], axis=2))
    (file := tmp_path / "curves.csv").write_text(data_csv(curves), "utf-8")
    assert main(["report", str(file), "--n-null", "99", "-o", str(tmp_path / "all.zip")]) == 0
    assert "report.html" in zipfile.ZipFile(tmp_path / "all.zip").namelist()


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_a_truncated_file_in_numbas_cache_is_made_again(ending, tmp_path):
    code = "import gofcore.goodness.kernels as k, numpy; k.sum_over_distances(numpy.eye(2), 0.0)"
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "PYTHONPATH": str(ROOT)}
    subprocess.run([sys.executable, "-c", code], env=environment, check=True)
    (file,) = tmp_path.rglob(f"*sum_over_distances*.{ending}")
    file.write_bytes(file.read_bytes()[: (half := file.stat().st_size // 2)])
    subprocess.run([sys.executable, "-c", code], env=environment, check=True)
    assert file.stat().st_size > half
