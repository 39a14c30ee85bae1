import ast

import pytest

from tests.helpers import ROOT

LAYERS = [
    *("wording", "base", "data", "io", "scores", "montecarlo", "pursuit", "divergence", "goodness"),
    *("models", "discovery", "tour", "analysis", "workspace", "screening"),
    *("plots", "report", "cli"),
]
PACKAGE = ROOT / "gofcore"


def imported(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (each.name for each in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{each.name}" for each in node.names)


def test_every_folder_is_a_documented_layer_and_no_module_lies_loose():
    assert {path.parent.name for path in PACKAGE.glob("*/*.py")} == set(LAYERS)
    assert {path.name for path in PACKAGE.glob("*.py")} == {"__init__.py", "__main__.py"}
    page = (ROOT / "docs/architecture.md").read_text("utf-8")
    places = [page.index(f"| `gofcore/{layer}/`") for layer in LAYERS]
    assert places == sorted(places)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_run_down_the_layers_only(layer):
    allowed = LAYERS[: LAYERS.index(layer) + 1]
    above_the_library = "analysis" in allowed  # the package's own names gather all below that
    for path in (PACKAGE / layer).rglob("*.py"):
        for name in imported(path):
            top, second, *_ = [*name.split("."), ""]
            assert top not in ("streamlit", "pages", "benchmarks", "tests"), path
            if top == "gofcore":
                assert second in allowed or (second not in LAYERS and above_the_library), path


def sources():
    return [*PACKAGE.rglob("*.py"), *ROOT.glob("pages/**/*.py"), ROOT / "app.py"]


def test_few_reads_of_private_members_are_excused_from_the_lint_rule():
    assert sum(path.read_text("utf-8").count("SLF001") for path in sources()) <= 30


def test_no_source_file_is_long():
    assert [path for path in sources() if path.read_text("utf-8").count("\n") > 400] == []
