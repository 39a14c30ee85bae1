"""After each of many random changes, the controls, the result and the script are the library's."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from gofcore.report.contents import analyse
from gofcore.report.files import bundle
from gofcore.report.script import python_script
from pages.shared.text import plain
from tests.app.driver import checked, click, control, opened, put
from tests.random_changes import (
    BASES,
    FILES,
    N_NULL,
    STEPS,
    Expected,
    ExpectedHistory,
    verdict_of_script,
)

WEIGHTS = {"upload": 2, "step": 4, "remove": 2, "basis": 2, "k": 2, "adjust": 2, "level": 1}
WEIGHTS |= {"undo": 5, "redo": 4, "reload": 2, "save and open": 1}


def upload(app, name, content):
    checked(app.file_uploader[0].set_value([(name, content, "application/octet-stream")]))


def loaded(app):
    return app.session_state["tab"].workspace.now


def assert_agrees(app, expected):
    verdict, settings, now = expected.verdict, expected.settings, loaded(app)
    assert app.subheader[0].value == plain(verdict.headline(expected.level))
    assert plain(expected.file) in app.sidebar.markdown[1].value
    assert control(app, "Dimension k").value == verdict.settings["k"]
    assert control(app, "Allow for").value == [*settings.get("adjust", ())]
    assert control(app, "Level").value == expected.level
    if expected.file != "table.csv":
        assert control(app, "Basis").value == settings.get("basis", "fpca")
    assert sum(each.label == "Remove" for each in app.button) == len(expected.steps)
    script = python_script(now.analysis, now.data, now.settings)
    assert verdict_of_script(script, expected.file).to_dict() == verdict.to_dict()


def make(change, app, history, rng):
    """Returns the app, or None if the change is not on offer."""
    now = history.now

    def other(values, present):
        return (others := [x for x in values if x != present])[rng.integers(len(others))]

    if change == "upload":
        upload(app, name := other(FILES, None), FILES[name])
        history.change(now.on(name))
    elif change == "step":
        click(put(app, "Step", step := other(STEPS, None)), "Apply")
        assert bool(app.error) == (now.after(step) is now)
        history.change(now.after(step))
    elif change == "remove" and now.steps:
        checked([each for each in app.button if each.label == "Remove"][-1].click())
        history.change(replace(now, steps=now.steps[:-1]))
    elif change == "basis" and now.file != "table.csv":
        put(app, "Basis", basis := other(BASES, control(app, "Basis").value))
        history.change(now.setting(basis=basis))
    elif change == "k":
        put(app, "Dimension k", k := other(range(1, 6), control(app, "Dimension k").value))
        history.change(now.setting(k=k))
    elif change == "adjust":
        terms = other([[], ["group"], ["group", "trend"]], control(app, "Allow for").value)
        put(app, "Allow for", terms)
        history.change(now.setting(adjust=terms))
    elif change == "level":
        put(app, "Level", level := other([0.01, 0.05, 0.1], now.level))
        history.change(now.setting(level=level))
    elif change in ("undo", "redo") and (history.past if change == "undo" else history.future):
        click(app, change.capitalize())
        getattr(history, change)()
    elif change == "reload":
        app, history.future = opened(**app.query_params), []
    elif change == "save and open":
        archive = bundle(analyse(loaded(app).analysis, loaded(app).data))
        upload(app, "gofcore.zip", archive)
        history.change(replace(now))
    else:
        return None
    return app


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0])
def test_random_changes(seed):
    rng, made = np.random.default_rng(seed), Counter()
    upload(app := opened(example="elnino", n_null=str(N_NULL)), "curves.csv", FILES["curves.csv"])
    history, shares = ExpectedHistory(Expected("curves.csv")), np.array([*WEIGHTS.values()])
    while made.total() < 150:
        change = rng.choice([*WEIGHTS], p=shares / shares.sum())
        if changed := make(change, app, history, rng):
            made[change] += 1
            assert_agrees(app := changed, history.now)
    assert made.keys() == WEIGHTS.keys()
