"""The library as it is met in a notebook: help, displays, pictures, tables and pipelines."""

import doctest
import inspect
import pickle
import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline

import gofcore as gc
from gofcore.analysis.planted import planted_cause
from tests.helpers import ROOT
from tests.released import surface

HOSTILE = "<img src=x onerror=alert(1)> $x$"
PUBLIC = {name: getattr(gc, name) for name in gc.__all__}
PUBLIC |= {f"plots.{name}": getattr(gc.plots, name) for name in gc.plots.__all__}


@pytest.fixture(scope="module")
def results():
    curves = planted_cause("outliers", 60, np.random.default_rng(0))
    marked = replace(
        curves, labels=[f"{HOSTILE} {i}" for i in range(60)], name=HOSTILE, warnings=[HOSTILE]
    )
    return surface.results(ROOT / "tests/released/8f4cf01") | {
        "curves": marked,
        "table": gc.Table(curves.values[:, :2], [HOSTILE, "b"], groups=[HOSTILE] * 60),
        "discovery": gc.discover(marked, n_components=2, n_null=39),
        "nothing found": gc.discover(gc.simulate_curves(40, rng=0), n_components=0, n_null=39),
        "explanation": gc.explain(marked, n_null=39, registration=False),
        "groups": gc.groupwise_test(marked, n_null=99),
        "marked verdict": gc.gaussianity_test(marked, n_null=39),
    }


@pytest.mark.parametrize("name", PUBLIC)
def test_every_public_name_has_a_full_docstring_whose_example_runs(name):
    thing, text = PUBLIC[name], inspect.getdoc(PUBLIC[name])
    if inspect.isclass(thing) and name not in ("Curves", "Table", "Discover"):
        assert "Attributes\n---" in text or name == "InputError"
        return
    described = ", ".join(re.findall(r"(?m)^([\w, *]+) : ", text)).replace("*", "").split(", ")
    assert {name for name in inspect.signature(thing).parameters if name[0] != "_"} <= {*described}
    assert inspect.isclass(thing) or "Returns\n---" in text
    outcome = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(text, {}, name, None, 0)
    )
    assert outcome.failed == 0
    assert outcome.attempted > 0 or name.startswith("plots.")


def test_everything_draws_itself_and_prints_within_a_screen(results):
    for name, result in results.items():
        assert result.plot().data, name
        assert len(repr(result).splitlines()) <= 40, name
        assert len(repr(result)) < 3000, name
        assert type(result).__name__ in gc.__all__
    verdict = gc.gaussianity_test(gc.load_example("tecator"), n_null=19)
    assert len(repr(verdict.drivers())) < 4000
    assert len(repr(results["decomposition"].steps)) < 1000


def test_users_text_stays_text_in_the_html(results):
    pages = {name: result._repr_html_() for name, result in results.items()}
    tags = {tag for page in pages.values() for tag in re.findall(r"<(\w+)", page)}
    assert tags == {"div", "p", "b", "ul", "li", "span"}
    for name in ("curves", "table", "discovery", "explanation", "marked verdict"):
        assert "&lt;img src=x" in pages[name]
        assert "$x$" not in pages[name]
        assert "<img" not in results[name].plot().to_json().replace("\\u003c", "<")


def test_no_figure_typesets_a_users_text(results):
    found, why = results["discovery"], results["explanation"]
    table = gc.discover(results["table"], n_components=1, n_null=39)
    figures = [result.plot() for result in results.values()]
    figures += [gc.plots.outlier_figure(found), gc.plots.causes_figure(why)]
    figures += [gc.plots.shape_figure(table, 0), gc.plots.discovery_figure(table)]
    assert sum("onerror" in figure.to_json() for figure in figures) >= 6
    assert [figure.layout for figure in figures if "$" in figure.to_json()] == []


def test_what_the_manual_promises_holds_of_each_result(results):
    for name, result in results.items():
        if isinstance(result, gc.Result):
            assert (
                result.summary()
                == result.to_dict()["summary"]
                == pickle.loads(pickle.dumps(result)).summary()
            )
            assert isinstance(result.settings, dict)
        if hasattr(result, "pvalue") and name not in ("groups", "explanation"):
            assert np.isfinite([result.statistic, result.pvalue_error]).all(), name
            assert len(result.null_distribution) > 0, name


def test_frames_hold_the_results_own_numbers(results):
    curves, found = results["curves"], results["discovery"]
    again = gc.Curves(curves.to_frame())
    assert (again.labels, list(again.grid)) == (curves.labels, list(curves.grid))
    assert np.array_equal(found.to_frame()["component 2"], found.scores[:, 1])
    assert list(np.flatnonzero(found.to_frame()["outlier"])) == list(found.outliers) != []
    assert np.array_equal(results["sweep"].to_frame()["pvalue"], results["sweep"].pvalues)
    names = ("verdict", "decomposition", "divergence", "groups", "table")
    assert [len(results[name].to_frame()) for name in names] == [
        len(results["verdict"].evidence),
        len(results["decomposition"].scores),
        len(results["divergence"].scores),
        3,
        60,
    ]
    assert results["explanation"].to_frame()["kind"][0] == "outliers"


@pytest.mark.parametrize("form", ["array", "FDataGrid"])
def test_discover_works_in_a_pipeline(form):
    curves = planted_cause("groups", 90, np.random.default_rng(0))
    data = curves.values if form == "array" else curves.to_fdatagrid()
    model = make_pipeline(gc.Discover(2, k=5, n_null=19), LogisticRegression())
    assert cross_val_score(clone(model), data, list(curves.groups), cv=3).mean() > 0.9
    assert np.allclose(
        model[0].fit_transform(data), gc.discover(data, n_components=2, k=5, n_null=19).scores
    )


def test_plots_need_no_second_import_and_cost_nothing_until_used():
    program = "import sys, gofcore as g; print({'plotly', 'sklearn'} & {*sys.modules}, g.plots)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).startswith(
        "set() <module"
    )


@pytest.mark.slow
def test_the_notebook_runs():
    import nbclient
    import nbformat

    notebook = nbformat.read(ROOT / "docs/tour.ipynb", 4)
    nbclient.execute(notebook, cwd=ROOT)
    shown = [
        kind
        for cell in notebook.cells
        for x in cell.get("outputs", [])
        for kind in x.get("data", ())
    ]
    assert shown.count("application/vnd.plotly.v1+json") >= 4
    assert shown.count("text/html") >= 4
