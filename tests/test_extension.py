"""A new remedy or statistic is a file, and the one line that imports it."""

import json
import runpy
import subprocess
import sys

import numpy as np
import pytest

import gofcore as gc
from gofcore.data.preparation import STEPS
from gofcore.discovery.causes.remedies import KINDS
from gofcore.workspace.steps import Step
from tests.helpers import ROOT


@pytest.fixture
def _toy_remedy():
    runpy.run_module("tests.toys.remedy")
    yield
    del KINDS["stretching"], STEPS["arcsinh"]


@pytest.mark.usefixtures("_toy_remedy")
def test_a_toy_remedy_is_tried_named_drawn_and_applied():
    gaussian = np.random.default_rng(0).standard_normal((300, 2))
    table = gc.Table(np.sinh(2 * gaussian))
    why = gc.explain(table, n_null=39)
    assert why.best.kind == "stretching"
    assert "Tails stretched on both sides explain the" in why.headline
    assert why.plot().data
    assert gc.prepare(table, why.best.steps).values == pytest.approx(2 * gaussian)
    applied = Step.remedy(why.best.action, why.best.steps)
    assert [part.title for part in applied.parts] == ["arcsinh"]


def test_a_toy_statistic_reaches_the_library_and_the_command(tmp_path):
    values = np.random.default_rng(0).standard_normal((40, 2))
    values[0] = 9
    np.savetxt(tmp_path / "table.csv", values, delimiter=",", header="a,b", comments="")
    program = "import tests.toys.statistic; from gofcore.cli import main; main()"
    words = ["test", tmp_path / "table.csv", "--test", "farthest", "--n-null", "99", "--json"]
    run = subprocess.run([sys.executable, "-c", program, *words], cwd=ROOT, capture_output=True)
    result, centred = json.loads(run.stdout), values - values.mean(axis=0)
    distances = (centred @ np.linalg.inv(np.cov(values.T, bias=True)) * centred).sum(axis=1)
    assert (result["test"], result["pvalue"]) == ("Farthest row", 0.01)
    assert result["statistic"] == pytest.approx(distances.max())
