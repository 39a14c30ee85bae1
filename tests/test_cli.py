import json
import os
import shutil
import subprocess
import sys
import zipfile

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
    if name == "groupwise":
        np.savetxt(tmp_path / "u.txt", np.c_[np.arange(40) % 2, np.loadtxt(tmp_path / "u.txt")])
    words = ["test", str(tmp_path / "u.txt"), "--test", name, "--n-null", "19", "--json", *column]
    assert main(words) == 0
    assert 0 < json.loads(capsys.readouterr().out)["pvalue"] <= 1


def test_all_tests_side_by_side_and_an_option_that_does_not_apply(capsys):
    assert main(["test", ELNINO, "--test", "all", "--n-null", "19"]) == 0
    assert "Henze–Zirkler" in capsys.readouterr().out
    assert main(["test", ELNINO, "--family", "gamma"]) == 2
    assert "no option family" in capsys.readouterr().err


def command(*words, **how):
    return subprocess.Popen([sys.executable, "-m", "gofcore", *words], cwd=ROOT, **how)


@pytest.mark.parametrize(
    ("word", "along"), [("no", 0), ("False", 0), ("0", 0), ("yes", 1), ("", 1)]
)
def test_a_flag_of_a_step_means_what_it_says(word, along, capsys):
    assert main(["test", ELNINO, "--n-null", "19", "--prepare", f"detrend:along={word}"]) == 0
    assert ["linear drift", "own straight line"][along] in capsys.readouterr().out


def test_a_flag_that_is_neither_yes_nor_no_is_refused(capsys):
    assert main(["test", ELNINO, "--prepare", "difference:along=maybe"]) == 2
    assert "true or false" in capsys.readouterr().err


def test_the_table_of_all_tests_has_numbers_in_json(capsys):
    assert main(["test", ELNINO, "--test", "all", "--n-null", "19", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["tests"][0]["p-value"] == printed["verdict"]["pvalue"]
    assert all(0 < row["p-value"] <= 1 for row in printed["tests"])


def test_a_closed_pipe_ends_quietly():
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with command("test", ELNINO, "-k", "2", "--json", **pipes) as run:
        run.stdout.close()
        assert b"Error" not in run.stderr.read()


@pytest.mark.parametrize("verb", ["test", "report"])
def test_a_name_that_starts_with_a_tilde(verb, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "report.html").touch()
    assert main([verb, "~$book.csv"]) == 2
    assert "Cannot open" in capsys.readouterr().err
    shutil.copy(ELNINO, "~$book.csv")
    assert main([verb, "~$book.csv", "--n-null", "39", "-k", "2"]) == 0


def test_a_reports_format_follows_its_name(tmp_path, capsys):
    words = ["report", ELNINO, "--n-null", "39", "-k", "2", "-o"]
    assert main([*words, str(tmp_path / "x.ZIP")]) == 0
    assert zipfile.is_zipfile(tmp_path / "x.ZIP")
    assert main([*words, str(tmp_path / "x.pdf")]) == 2
    assert ".html or .zip" in capsys.readouterr().err
    assert not (tmp_path / "x.pdf").exists()


def test_design_and_dependence_reach_the_command(capsys):
    file, words = str(ROOT / "datasets/penguins.csv"), ["--covariates", "year", "--n-null", "99"]
    words += ["--adjust", "species", "--adjust", "sex", "--dependence", "serial", "--json"]
    assert main(["test", file, *words]) == 0
    printed, options = json.loads(capsys.readouterr().out), {"dependence": "serial", "n_null": 99}
    ours = gc.gaussianity_test(gc.load_example("penguins"), adjust=["species", "sex"], **options)
    assert (printed["pvalue"], printed["independent_pvalue"]) == (
        ours.pvalue,
        ours.independent_pvalue,
    )
    assert len(printed["groupwise_test"]["verdicts"]) == 3
    assert main(["test", file, "--test", "uniformity", "--adjust", "sex"]) == 2
    assert "no option adjust" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("flags", "address", "in_memory"),
    [
        ([], "127.0.0.1", False),
        (["--host", "::1"], "::1", False),
        (["--host", "0.0.0.0"], "0.0.0.0", True),
        (["--shared"], "127.0.0.1", True),
        (["--keep-nothing"], "127.0.0.1", True),
        (["--public-url", "https://stats.example/x"], "127.0.0.1", True),
    ],
)
def test_only_a_server_for_its_own_user_keeps_files(flags, address, in_memory, monkeypatch):
    from pages.shared import hosting

    monkeypatch.setattr(os, "environ", dict(os.environ))
    monkeypatch.setattr(sys, "argv", [])
    monkeypatch.setattr("gc.set_threshold", lambda _: None)
    monkeypatch.setattr("runpy.run_path", lambda _: {"serve": lambda _: None})
    assert main(flags) == 0
    monkeypatch.setattr(
        "streamlit.get_option", lambda name: sys.argv[sys.argv.index(f"--{name}") + 1]
    )
    assert (address in sys.argv, hosting.serves_others()) == (True, in_memory)
