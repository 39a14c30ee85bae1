import json
import subprocess
import sys

import numpy as np
import pytest

import gofcore as gc
from gofcore.analysis.catalogue import TESTS
from gofcore.cli import main
from tests.helpers import ROOT

ELNINO = str(ROOT / "datasets/elnino_sst.csv")


def test_json_holds_the_librarys_result(capsys):
    assert main(["test", ELNINO, "--basis", "fourier", "-k", "5", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["pvalue"] == gc.gaussianity_test(gc.read(ELNINO), basis="fourier", k=5).pvalue


@pytest.mark.parametrize(
    "words", [["test", "absent.csv"], ["app", "absent.csv"], ["test", ELNINO, "-k", "99"]]
)
def test_bad_input_prints_one_message_and_exits_with_2(words, capsys):
    assert main(words) == 2
    printed = capsys.readouterr()
    assert printed.out == ""
    assert printed.err.startswith("gofcore: ")
    assert printed.err.count("\n") == 1


def test_the_core_imports_neither_streamlit_nor_scikit_fda():
    code = "import sys, gofcore.cli, gofcore.plots; print({'streamlit', 'skfda'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT).strip() == b"set()"


def test_reading_options_and_steps(capsys):
    steps = ["--prepare", "drop:labels=1983+1998", "--prepare", "restrict:start=1,stop=4"]
    assert main(["test", ELNINO, "--covariates", "2", *steps]) == 0
    assert "59 curves of 3 points" in capsys.readouterr().out


@pytest.mark.parametrize("name", TESTS)
def test_each_test_runs(name, tmp_path, capsys):
    np.savetxt(tmp_path / "u.txt", np.random.default_rng(0).random((40, 8)))
    column = ["--column", "3"] if name == "randomized" else []
    words = ["test", str(tmp_path / "u.txt"), "--test", name, "--n-null", "19", "--json", *column]
    assert main(words) == 0
    assert 0 < json.loads(capsys.readouterr().out)["pvalue"] <= 1


def test_all_tests_side_by_side_and_an_option_that_does_not_apply(capsys):
    assert main(["test", ELNINO, "--test", "all", "--n-null", "19"]) == 0
    assert "Henze–Zirkler" in capsys.readouterr().out
    assert main(["test", ELNINO, "--family", "gamma"]) == 2
    assert "no option family" in capsys.readouterr().err
