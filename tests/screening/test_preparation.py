import json

import numpy as np
import pandas as pd
import pytest

import gofcore as gc
from gofcore.cli import main
from gofcore.io.origin import FIRST_EXAMPLE
from gofcore.report.contents import analyse
from gofcore.report.files import bundle
from gofcore.screening.result import samples_of
from gofcore.wording.screening import Screened
from gofcore.workspace.analysis import Analysis, NewFile
from gofcore.workspace.archive import analysis_in
from tests.helpers import ROOT

TECATOR = gc.load_example("tecator")
OLD, NEW = (gc.prepare(TECATOR, {"step": "keep", "rows": x}) for x in (range(160), range(160, 190)))


def prepared(new, old, steps):
    return samples_of(gc.screen(new, old, steps=steps))[0].matrix


def test_msc_uses_the_references_mean():
    slopes, offsets = np.polyfit(OLD.values.mean(axis=0), NEW.values.T, 1)
    assert prepared(NEW, OLD, "msc") == pytest.approx(((NEW.values.T - offsets) / slopes).T)


@pytest.mark.parametrize(
    "step",
    [
        *("snv", "msc", "log", "power", "smooth", "bridge", "derivative", "normalise_time"),
        {"step": "savgol", "derivative": 2},
        {"step": "resample", "points": 40},
        {"step": "restrict", "start": 900, "stop": 1000},
        {"step": "difference", "along": True},
        {"step": "remedy", "name": "x", "steps": ["power", "msc"]},
    ],
    ids=str,
)
def test_a_row_of_the_reference_is_prepared_as_it_is_there_whatever_comes_with_it(step):
    new = gc.Curves([OLD.values[7], 9 * OLD.values[8] ** 3], OLD.grid)
    assert prepared(new, OLD, [step])[0] == pytest.approx(gc.prepare(OLD, step).values[7])


@pytest.mark.parametrize("method", ["shift", "smooth"])
def test_registration_uses_the_references_template(method):
    t, rng = np.linspace(0, 1, 60), np.random.default_rng(0)
    peaks = np.exp(-(((t - rng.normal(0.5, 0.02, (50, 1))) / 0.12) ** 2))
    late = np.exp(-(((t - 0.55) / 0.12) ** 2))
    step = {"step": "register", "method": method}
    found, aligned = (
        prepared([late] * 9, gc.Curves(peaks, t), step),
        gc.prepare(gc.Curves(peaks, t), step),
    )
    assert np.abs(found - aligned.values.mean(axis=0)).max() < 0.07
    assert np.abs(late - peaks.mean(axis=0)).max() > 0.25


def test_steps_across_rows_go_on_from_the_reference():
    rng = np.random.default_rng(0)
    series = np.outer(np.arange(64), [1, 2]) + rng.standard_normal((64, 2))
    assert prepared(series[60:], series[:60], "difference") == pytest.approx(
        np.diff(series[59:], axis=0)
    )
    slopes = np.polyfit(np.arange(60), series[:60], 1)[0]
    expected = series[60:] - np.outer(np.arange(60, 64) - 29.5, slopes)
    assert prepared(series[60:], series[:60], "detrend") == pytest.approx(expected)


def test_dated_rows_that_do_not_go_on_from_the_reference_are_refused():
    values = np.random.default_rng(0).standard_normal((90, 2)).cumsum(axis=0)
    series = pd.DataFrame(values, pd.date_range("2020-01-01", periods=90))
    assert len(gc.screen(series[60:], series[:60], steps="difference").pvalues) == 30
    with pytest.raises(gc.InputError, match="go on in order from '2020-02-29"):
        gc.screen(series[70:], series[:60], steps="difference")


def test_a_short_stretch_is_compared_once_the_reference_is_restricted_to_it():
    step = {"step": "restrict", "start": 850, "stop": 900}
    short = gc.Curves(NEW.values[:, :30], NEW.grid[:30])
    assert prepared(short, OLD, step) == pytest.approx(gc.prepare(NEW, step).values)


def test_spectra_may_come_as_frames_with_their_ids():
    new, old = (x.to_frame().assign(id="a") for x in (NEW, OLD))
    assert "no numbers: id" in gc.screen(new, old).notes[0]
    assert prepared(new, old, "snv") == pytest.approx(gc.prepare(NEW.values, "snv").values)


@pytest.mark.parametrize(
    ("file", "lines"), [("long_subject_trial.csv", 12), ("two_factors.csv", 2)]
)
def test_a_file_of_one_observation_is_read_as_the_references_was(file, lines, tmp_path, capsys):
    reference, one = ROOT / "tests/forms" / file, tmp_path / "one.csv"
    one.write_text("".join(reference.read_text().splitlines(True)[:lines]))
    assert main(["screen", str(one), "--reference", str(reference), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["labels"] == [gc.read(reference).labels[0]]


def test_steps_on_rows_leave_the_new_ones_alone():
    result = gc.screen(NEW, OLD, steps=[{"step": "keep", "rows": range(100)}])
    assert (result.settings["n"], len(result.pvalues)) == (100, 30)


def test_a_value_that_the_references_power_cannot_take_is_named():
    with pytest.raises(gc.InputError, match=r"power fails on the new data.*above 0"):
        gc.screen(-NEW.values, OLD, steps={"step": "power", "exponent": 0.5})


def test_samples_that_were_prepared_apart_get_a_warning():
    def warns(new_steps, old_steps):
        result = gc.screen(gc.prepare(NEW, new_steps), gc.prepare(OLD, old_steps))
        return Screened.OTHERWISE_PREPARED.among(result.warnings)

    assert [warns([], "snv"), warns("msc", "msc"), warns("snv", "snv")] == [True, True, False]


def test_gaps_before_a_step_that_fills_them_get_a_warning():
    new = NEW.values.copy()
    new[3, 40:60] = np.nan
    assert Screened.GAPS_FILLED.among(gc.screen(new, OLD, steps="snv").warnings)
    new[:, 50:70] = np.nan
    with pytest.raises(gc.InputError, match="lack 20 of"):
        gc.screen(new, OLD, steps="snv")


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    OLD.to_frame().to_csv("old.csv")
    NEW.to_frame().to_csv("new.csv")
    NEW.to_frame().iloc[:1].to_csv("one.csv")
    pd.Series(NEW.values[0], NEW.grid).to_csv("column.csv", header=False)
    return gc.screen(NEW, OLD, steps=["msc"]).pvalues


def printed(capsys, *words):
    capsys.readouterr()
    assert main(["screen", *words, "--json"]) == 0
    return json.loads(capsys.readouterr().out)["pvalues"]


def test_the_command_reads_and_prepares_both_alike(files, capsys):
    reference = ["--reference", "old.csv", "--prepare", "msc"]
    assert printed(capsys, "new.csv", *reference, "-o", "out.csv") == pytest.approx(files)
    assert list(pd.read_csv("out.csv").p) == pytest.approx(files)
    for name in ("one.csv", "column.csv"):
        assert printed(capsys, name, *reference) == pytest.approx(files[:1])
    assert main(["screen", "new.csv", *reference, "-o", "old.csv"]) == 2


def test_a_saved_analysis_brings_its_preparation(files, capsys):
    quick = ["-k", "2", "--n-null", "19", "--n-components", "0"]
    assert main(["report", "old.csv", "--prepare", "msc", "-o", "saved.zip", *quick]) == 0
    assert gc.screen(NEW, reference=gc.open_analysis("saved.zip")).pvalues == pytest.approx(files)
    assert printed(capsys, "new.csv", "--reference", "saved.zip") == pytest.approx(files)


def test_the_reports_zip_keeps_the_new_data():
    settings, new = {"k": 2, "n_null": 19, "n_components": 0}, NewFile("new.csv", b"1,2")
    analysis = Analysis(FIRST_EXAMPLE, given=settings, new_data=new)
    assert analysis_in(bundle(analyse(analysis, FIRST_EXAMPLE.load(), None))).new_data == new
