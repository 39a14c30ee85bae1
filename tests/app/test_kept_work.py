"""The pages come back to the analyst's work, and say so when they cannot."""

import json

import numpy as np
import pytest

import gofcore as gc
from benchmarks import false_alarms
from gofcore.cli.launch import SHARED_VARIABLE
from gofcore.io.writing import data_csv
from pages.shared import hosting
from pages.shared.frame import PAGES
from pages.shared.text import plain
from tests.app.driver import checked, click, control, open_file, opened, put, text_of
from tests.helpers import ROOT

MICE = (ROOT / "tests/forms/two_factors.csv").read_text()


def pasted(text=MICE):
    app = opened(example="nokia_sanofi", n_null="199")
    control(app, "Cells from a spreadsheet, or any delimited text").set_value(text)
    return click(app, "Read")


def has_mice(app):
    return plain("120 rows of 4 columns") in text_of(app)


def test_a_new_tab_comes_back_to_the_last_analysis_until_it_is_forgotten(data_folder):
    put(pasted(), "Allow for", ["diet"])
    app = opened()
    assert (has_mice(app), control(app, "Allow for").value) == (True, ["diet"])
    assert "Back in your last analysis" in app.info[0].value
    assert plain(str(data_folder)) in " ".join(each.value for each in app.caption)
    click(app, "Forget all analyses")
    assert (has_mice(app), has_mice(opened()), [*data_folder.iterdir()]) == (False, False, [])


def test_a_recent_analysis_can_be_opened_and_forgotten(data_folder):
    key = (app := pasted()).session_state["tab"].workspace.now.analysis.key
    put(app, "Example", "elnino")
    assert "Pick an analysis" in click(app, "Forget").error[0].value
    control(app, "Analysis").set_value(key)
    assert has_mice(click(app, "Open"))
    control(app, "Analysis").set_value(key)
    assert not has_mice(click(app, "Forget"))
    assert [path.name == key for path in data_folder.iterdir()] == [False]


def test_a_lost_analysis_shows_no_result_on_any_page_and_a_damaged_one_is_reported(data_folder):
    address = dict(pasted().query_params)
    next(data_folder.glob("*/analysis.json")).write_text("{")
    for page in PAGES.values():
        app = opened(page, **address)
        assert "could not be restored" in app.error[0].value
        assert ("Gaussian" in text_of(app.main), app.get("download_button")) == (False, [])
    app = opened()
    assert "Skipped 1" in app.warning[0].value
    click(app, "Forget those")
    assert [*data_folder.iterdir()] == []


@pytest.mark.parametrize(
    "headers",
    [None, {"Host": "stats.example"}, {"X-Forwarded-For": "x"}, {"Origin": "https://a.example"}],
    ids=["declared", *["an undeclared proxy"] * 3],
)
def test_others_get_no_list_and_no_disk_but_a_reload(headers, monkeypatch, data_folder):
    monkeypatch.setattr(hosting, "_keep_off_the_disk", lambda: None)  # it would last
    if headers:
        monkeypatch.setattr(type(hosting.st.context), "headers", headers)
    else:
        monkeypatch.setenv(SHARED_VARIABLE, "1")
    first, second = pasted(), opened()
    assert (has_mice(second), list(second.radio), data_folder.exists()) == (False, [], False)
    address = dict(first.query_params)
    assert has_mice(opened(**address))  # as another browser, which gets a copy
    click(first, "Forget my data now")
    assert "no longer kept" in opened(**address).error[0].value


def test_a_refused_file_stands_under_no_other_files_verdict():
    app = pasted('a,b\n"1,234",5\n"2,345",6\n')
    assert [each.value for each in app.subheader] == [plain("pasted.txt could not be read.")]
    assert (len(app.error), app.get("plotly_chart")) == (1, [])
    click(app, "Go back to Nokia and Sanofi share prices")
    assert "Gaussianity" in app.subheader[0].value


def test_dropping_the_outliers_is_marked_as_optimistic_and_goes_by_row(monkeypatch, tmp_path):
    values = np.random.default_rng(0).standard_normal((60, 3))
    values[4] += 12
    table = gc.Table(values, labels=[f"s{row // 2}" for row in range(60)])
    (file := tmp_path / "t.csv").write_text(data_csv(table), "utf-8")
    open_file(monkeypatch, file)
    app = checked(click(opened("pages/explore.py"), "Drop the outliers").switch_page("app.py"))
    assert "n \\= 59" in app.main.caption[2].value
    assert "optimistic" in app.warning[-1].value


@pytest.mark.parametrize("shape", [(100, 50), (100, 2100)], ids=["small", "large"])
def test_the_slider_shows_the_k_of_the_result(shape, monkeypatch, tmp_path):
    rng = np.random.default_rng(0)
    values = rng.standard_normal((shape[0], 4)) @ false_alarms.saved(8, rng).values[:4]
    open_file(monkeypatch, tmp_path / "low_rank.csv", np.tile(values, shape[1] // 50))
    app = opened()
    assert control(app, "Dimension k").value == 4
    assert control(put(app, "Dimension k", 9), "Dimension k").value == 4
    assert plain("k = 4 ·") in app.main.caption[2].value


@pytest.mark.parametrize("odd", [-1, 1e300, "x", [[1], 99999], {"a": 1}], ids=str)
@pytest.mark.parametrize("page", ["test", "explore", "decomposition", "sweep", "more_tests", "lab"])
@pytest.mark.slow
def test_a_choice_that_is_not_on_offer_breaks_no_page(page, odd):
    names = ["closer", "test_without", "selection", "outlier", "components_out", "moment_step"]
    names += ["moment_selection", "compared_bases", "model", "family", "lab_cloud", "lab_lesson"]
    names += ["lab_view", "opened_direction"]
    choices = json.dumps(dict.fromkeys(names, odd) | {"moments": True})
    app = opened(f"pages/{page}.py", example="elnino", k="3", n_null="199", choices=choices)
    assert (bool(app.subheader), list(app.error)) == (True, [])
