import json
import tomllib

import numpy as np
import pytest

import gofcore as gc
from gofcore.analysis import lessons
from gofcore.cli.launch import FILE_VARIABLE
from gofcore.io.examples import EXAMPLES
from gofcore.io.writing import data_csv
from pages.shared.frame import PAGES
from pages.shared.models import MODELS
from pages.shared.text import plain
from tests.app.driver import checked, click, control, open_file, opened, text_of
from tests.helpers import ROOT, wait_until


@pytest.mark.parametrize(
    "example", [*(pytest.param(name, marks=pytest.mark.slow) for name in EXAMPLES), "two columns"]
)
def test_every_page_opens_with_every_example(example, tmp_path, monkeypatch):
    if example in EXAMPLES:
        app = opened(example=example, n_null="199")
    else:
        open_file(monkeypatch, tmp_path / "two.csv", np.random.default_rng(0).random((80, 2)))
        app = opened()
    for page in PAGES.values():
        checked(app.switch_page(page))
        assert not app.error, page
        assert app.subheader, page
    checked(app.switch_page("pages/more_tests.py"))
    refusals = (
        {"Uniform on the unit cube": "Uniformity is tested on"} if example in EXAMPLES else {}
    )
    if example not in EXAMPLES or isinstance(gc.load_example(example), gc.Table):
        refusals |= dict.fromkeys(["Black–Scholes prices", "A given Gaussian process"], "to curves")
    if example == "visits":
        needing_whole_curves = MODELS.keys() - {"Gaussian, by random projections", *refusals}
        refusals |= dict.fromkeys(needing_whole_curves, "too sparse")
    if example == "strides":  # the hip's angle turns negative
        refusals["Black–Scholes prices"] = "must be above 0"
    for model in MODELS:
        checked(control(app, "Model").set_value(model))
        refusal = refusals.get(model)
        assert [refusal in error.value for error in app.error] == [True] * bool(refusal), model
        assert bool(app.get("plotly_chart")) == (refusal is None), model


@pytest.mark.parametrize(
    "shape",
    [(4, 20), (6, 2), *(pytest.param(x, marks=pytest.mark.slow) for x in [(30, 1), (9, 40)])],
    ids=str,
)
def test_tiny_data_get_a_finding_or_a_message(shape, tmp_path, monkeypatch):
    open_file(monkeypatch, tmp_path / "tiny.csv", np.random.default_rng(0).lognormal(size=shape))
    app = opened()
    for page in PAGES.values():
        checked(app.switch_page(page))
        messages = [error.value for error in app.error]
        assert all("Too few" in each for each in messages), page
        assert bool(messages) == (shape[0] < 6 and "lab" not in page), page
        assert messages or app.subheader, page


def test_untouched_settings_hold_across_pages():
    app = opened()
    checked(app.switch_page("pages/sweep.py"))
    assert (control(app, "Dimension k").value, control(app, "Level").value) == (12, 0.05)


def test_a_rerun_without_the_drivers_carries_its_caution():
    app = opened("pages/test.py")
    checked(app.main.multiselect[0].set_value([33, 48]))
    expected = gc.gaussianity_test(gc.load_example("elnino"), exclude=[1983, 1998])
    assert app.info[0].value == plain(expected.headline())
    assert "optimistic" in app.warning[-1].value


def test_a_version_1_address_restores_its_view():
    options = {"n": 80, "rng": 5, "alternative": "L3"}
    app = opened(v="1", simulation=json.dumps(options), steps='["bridge"]', basis="haar", k="6")
    curves = gc.prepare(gc.simulate_curves(**options), ["bridge"])
    assert app.subheader[0].value == plain(
        gc.gaussianity_test(curves, basis="haar", k=6).headline()
    )


@pytest.mark.parametrize(
    "address",
    [
        {"example": "../../etc/passwd"},
        {"example": "elnino", "k": "many"},
        {"example": "elnino", "v": "2"},
        {"example": "elnino", "steps": '[{"step": "drop", "labels": 5}]'},
        {"example": "elnino", "steps": "[[1]]"},
        {"simulation": '{"n": 1000000000}'},
        {"simulation": '{"rng": "x"}'},
        {"simulation": "[1"},
        {"example": "elnino", "choices": "[1]"},
        {"analysis": "0" * 32},
        {"analysis": "../.."},
    ],
    ids=str,
)
def test_a_bad_address_says_so_and_shows_no_other_sample(address):
    app = opened(**address)
    assert app.error
    assert "Niño" not in text_of(app)
    assert not app.get("plotly_chart")


def test_a_rerun_goes_by_row_where_labels_are_shared(tmp_path, monkeypatch):
    values = np.random.default_rng(0).standard_normal((40, 3))
    lines = [f"{'ab'[row % 2]},{','.join(map(str, each))}" for row, each in enumerate(values)]
    (tmp_path / "t.csv").write_text("\n".join(["who,x,y,z", *lines]))
    request = {"file": str(tmp_path / "t.csv"), "options": {"label": "who"}, "steps": []}
    monkeypatch.setenv(FILE_VARIABLE, json.dumps(request))
    app = opened("pages/test.py")
    checked(app.main.multiselect[0].set_value([4]))
    assert app.info[0].value.startswith(
        plain(gc.gaussianity_test(np.delete(values, 4, 0)).headline())
    )
    assert "1 row left out" in app.warning[-1].value


def test_too_many_components_do_not_block_the_report():
    app = opened("pages/report.py", example="elnino", k="3", n_components="9", n_null="199")
    assert not app.error
    assert control(app, "Number of components").value == 3


def test_the_new_settings_reach_the_address_the_pages_and_the_script():
    chosen = {"adjust": '["species*sex"]', "dependence": "serial", "n_null": "199"}
    app = opened(example="penguins", **chosen)
    options = {"adjust": ["species*sex"], "dependence": "serial", "n_null": 199}
    expected = gc.gaussianity_test(gc.load_example("penguins"), **options)
    assert app.subheader[0].value == plain(expected.headline())
    assert "species*sex" in control(app, "Allow for").options
    assert len(app.get("plotly_chart")) == 3  # the data, the residuals and the basis
    texts = [each.value for each in checked(app.switch_page("pages/test.py")).markdown]
    assert "#### Within each group of species" in texts
    script = checked(app.switch_page("pages/report.py")).code[0].value
    assert script.count("adjust=['species*sex'], dependence='serial'") >= 3


def test_a_warning_stands_only_beside_the_results_that_it_affects(monkeypatch, tmp_path):
    values = np.random.default_rng(0).integers(4, size=(60, 3)) * 1.0
    values[:, 2] = np.random.default_rng(1).standard_normal(60)
    values[5, 2] = np.nan
    (file := tmp_path / "t.csv").write_text(data_csv(gc.Table(values)), "utf-8")
    open_file(monkeypatch, file)
    test, explore = (opened(f"pages/{name}.py") for name in ("test", "explore"))
    assert ["Heavy rounding" in each.value for each in test.warning] == [True]
    assert not explore.warning
    for page in (test, explore):
        (run,) = (each for each in page.main.caption if "missing values imputed" in each.value)
        assert "Imputed 1 missing value" in run.help


def test_the_script_repeats_a_remedy():
    app = opened("pages/why.py", example="penguins", n_null="199")
    click(app, "Apply this remedy")
    checked(app.switch_page("pages/report.py"))
    exec(app.code[0].value, ran := {})
    assert app.subheader[0].value == plain(ran["verdict"].headline())
    assert ran["verdict"].settings["adjust"][0] == "species"
    assert "optimistic" in " ".join(ran["verdict"].warnings)


def test_a_guess_in_the_lab_gets_its_answer():
    app = opened("pages/lab.py", example="elnino", lesson="Guess the cause")
    truth = next(number for number in range(1, 9) if lessons.puzzle(number)[0] == "covariate")
    checked(app.number_input[0].set_value(truth))
    checked(control(app, "Your guess").set_value("trend"))
    texts = " ".join(each.value for each in app.markdown)
    assert "Not a trend. The cause is a covariate." in texts
    assert "effect of dose explains" in texts


def test_a_pick_in_the_labs_lineup_gets_its_answer():
    app = opened("pages/lab.py", example="elnino", lesson="Patterns in noise")
    assert not app.info
    checked(app.button_group[0].set_value(3))
    assert app.info[0].value == plain(lessons.planted_lineup("clusters", 40, 12, 1).reveal(3))


def test_serving_a_class_shows_no_advertisement_and_calls_no_one(monkeypatch):
    from streamlit import net_util

    from pages.shared import serve

    options = tomllib.loads((ROOT / ".streamlit/config.toml").read_text())
    assert options["logger"]["hideWelcomeMessage"] is True
    assert options["browser"]["gatherUsageStats"] is False
    monkeypatch.setattr(net_util, "get_external_ip", lambda: "asked")
    for name in ("main", "_preload", "_announce"):
        monkeypatch.setattr(serve, name, lambda *_, **__: None)
    serve.serve()
    assert net_util.get_external_ip() is None


def test_later_pages_are_prepared_and_a_click_comes_first(monkeypatch):
    waiting = (app := opened(example="nokia_sanofi", n_null="199")).session_state["preparing"]
    monkeypatch.setattr("pages.shared.progress._READING_SECONDS", 0)
    jobs = checked(app).session_state["results"]
    assert waiting.is_set()
    wait_until(lambda: gc.SweepResult in {type(job.latest) for job in jobs.copy()})
    prepared = [job for job in jobs.copy() if isinstance(job.latest, gc.Explanation)]
    checked(app.switch_page("pages/why.py"))
    assert [job for job in jobs.copy() if isinstance(job.latest, gc.Explanation)] == prepared != []


@pytest.mark.parametrize("older", [False, True], ids=["today's address", "an older address"])
def test_undo_after_a_reload_takes_back_the_remedys_adjustment_only(older):
    app = opened("pages/why.py", example="penguins", n_null="199", adjust='["year"]')
    click(app, "Apply this remedy")
    left_out = ("analysis", "remedies") if older else ("analysis",)
    address = {key: x for key, x in app.query_params.items() if key not in left_out}
    again = opened("pages/why.py", **address)
    assert "species" in control(again, "Allow for").value
    click(again, "Undo")
    assert control(again, "Allow for").value == ["year"]


def test_undo_brings_back_the_k_that_a_small_selection_could_not_hold():
    steps = json.dumps([{"step": "keep", "rows": list(range(8))}])
    app = opened("pages/explore.py", example="elnino", k="10", steps=steps, n_null="199")
    assert (control(app, "Dimension k").value, list(app.error)) == (3, [])
    click(app, "Undo")
    assert control(app, "Dimension k").value == 10
