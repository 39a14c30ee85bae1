"""The check of a model on the page Test, in the report and as a command."""

import html
import io
import json
import zipfile

import pytest

import gofcore as gc
from gofcore.cli import main
from gofcore.io.origin import Origin
from gofcore.workspace import changes
from gofcore.workspace.address import read_address, spelled_out
from gofcore.workspace.analysis import Analysis
from gofcore.workspace.loading import load
from tests.helpers import ROOT

FILE, FORMULA = str(ROOT / "datasets/trials_simulated.csv"), "speed + (1|subject)"
QUICK = ["-k", "3", "--n-null", "99"]


@pytest.fixture(scope="module")
def check():
    return gc.check_model(gc.read(FILE), FORMULA, k=3, n_null=99)


def test_a_formula_under_allow_for_sets_the_subject_which_the_address_keeps():
    start = load(Analysis(Origin("example", {"name": "trials"})))
    now = changes.with_settings(start, {"adjust": (FORMULA, "subject")})
    assert (now.settings.adjust, now.settings.formula) == (("speed", "subject"), FORMULA)
    assert read_address(spelled_out(now.analysis)) == now.analysis
    with pytest.raises(gc.InputError, match="no column 'who'"):
        changes.with_settings(start, {"adjust": ("(1|who)",)})


def test_the_command_prints_the_decision_and_the_methods(check, capsys):
    assert main(["check", FILE, "--formula", FORMULA, *QUICK]) == 0
    printed = capsys.readouterr().out
    assert check.headline in printed
    assert check.methods_sentence in printed
    assert main(["check", FILE, "--formula", FORMULA, "--json", *QUICK]) == 0
    assert json.loads(capsys.readouterr().out) == check.to_dict()


@pytest.mark.slow
def test_the_report_holds_it_and_opens_again(check, tmp_path):
    output = str(tmp_path / "all.zip")
    assert (
        main(["report", FILE, "--adjust", "speed", "--subject", "subject", "-o", output, *QUICK])
        == 0
    )
    archive = zipfile.ZipFile(output)
    assert check.methods_sentence in html.unescape(archive.read("report.html").decode())
    assert json.loads(archive.read("results.json"))["model"] == check.to_dict()
    assert f"gc.check_model(data, formula={FORMULA!r}" in archive.read("script/repeat.py").decode()
    assert io.BytesIO(archive.read("model_check.csv")).readlines()[1].startswith(b'"speed",')
    assert gc.open_analysis(output).settings["subject"] == "subject"
