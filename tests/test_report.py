import csv
import io
import json
import os
import subprocess
import sys
import zipfile
from dataclasses import fields

import numpy as np
import pytest

import gofcore as gc
from gofcore.cli import main
from gofcore.data.convert import as_sample
from gofcore.io.origin import Origin
from gofcore.io.writing import csv_text, data_csv
from gofcore.report.contents import analyse
from gofcore.report.files import bundle, exports
from gofcore.workspace.analysis import Analysis
from gofcore.workspace.steps import Step
from tests.helpers import ROOT

ODD = ["=1+1", "<b>x</b>", 'say "hi"', "it's", "'=2", "@x", "-3", "a\nb", "</script>", "NA", '"""']


def analysis_of(origin, steps=(), **settings):
    data = gc.prepare(origin.load(), steps)
    return analyse(
        Analysis(origin, tuple(map(Step, steps)), {"n_null": 99, **settings}), as_sample(data)
    )


@pytest.fixture(scope="module")
def odd():
    values = np.random.default_rng(0).standard_normal((40, 9))
    values[1] += 30
    text = io.StringIO()
    labels = [*ODD, *(f"c{i}" for i in range(29))]
    rows = ([label, *row] for label, row in zip(labels, values.tolist(), strict=True))
    csv.writer(text).writerows([["id", *range(9)], *rows])
    origin = Origin("file", {"decimal": "."}, "../x'\"<i>.csv", text.getvalue().encode())
    return analysis_of(origin, ({"step": "drop", "labels": ['"""']},), basis="legendre", k=4)


def run_script(folder):
    code = (
        "import json, runpy; found = runpy.run_path('script/repeat.py');"
        "print(json.dumps([found[x].to_dict() for x in ('verdict', 'sweep', 'decomposition')]))"
    )
    environment = os.environ | {
        "PYTHONPATH": str(ROOT),
        "GOFCORE_CACHE_DIR": str(folder),
        "PYTHONUTF8": "1",
    }
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=folder, env=environment)
    return json.loads(printed.splitlines()[-1])


@pytest.mark.parametrize(
    "source",
    ["file", *(pytest.param(x, marks=pytest.mark.slow) for x in ("example", "simulation"))],
)
def test_the_script_repeats_the_run_in_a_fresh_process(odd, source, tmp_path):
    options = {"name": "elnino"} if source == "example" else {"n": 50, "rng": 3}
    analysis = (
        odd if source == "file" else analysis_of(Origin(source, options), k=5, n_components=1)
    )
    zipfile.ZipFile(io.BytesIO(bundle(analysis))).extractall(tmp_path)
    verdict, sweep, parts = run_script(tmp_path)
    stored = json.loads((tmp_path / "results.json").read_text())
    assert stored["format"] == 1
    assert verdict == stored["verdict"] == analysis.verdict.to_dict()
    assert sweep == stored["sweep"]
    assert parts["shapes"] == stored["decomposition"]["shapes"]


def test_exported_parts_read_back_unchanged(odd):
    for name in ("gaussian", "non_gaussian"):
        part = getattr(odd.decomposition, name)
        back = gc.read(exports(odd)[f"{name}_part.csv"]().encode())
        assert np.array_equal(back.values, part.values)
        assert np.array_equal(back.grid, part.grid)
        assert back.labels == part.labels
        assert list(back.labels[:10]) == ODD[:10]


@pytest.mark.parametrize("columns", [["time", "id", "=class"], [f"x{j}" for j in range(12)], ["1"]])
def test_tables_that_look_like_something_else_read_back_too(columns):
    values = np.sort(np.random.default_rng(0).integers(9, size=(8, len(columns))), axis=0)
    table = gc.Table(values, columns, "aabbccdd", groups="=-=-=-=-")
    back = gc.read(data_csv(table).encode())
    assert np.array_equal(back.values, values)
    assert (back.columns, back.labels, back.groups) == (table.columns, table.labels, table.groups)


def test_version_1_csv_still_opens():
    stored = b'"curve (gofcore v1)","group (gofcore)",0.0,0.5\r\n"\'=a","x",1.5,2.5\r\n'
    curves = gc.read(stored)
    assert (curves.labels, curves.groups, curves.values.tolist()) == (("=a",), ("x",), [[1.5, 2.5]])


def test_labels_stay_text(odd):
    assert csv_text([["=1+1", "+a", "-3", -3.0]]) == '\ufeff"\'=1+1","\'+a","-3",-3.0\r\n'
    assert '"\'=1+1"' in exports(odd)["scores.csv"]()
    body = exports(odd)["report.html"]().split("<body>")[1]
    assert "&lt;b&gt;x&lt;/b&gt;" in body
    assert "<b>x" not in body
    assert "<i>" not in body
    assert body.count("</script>") == body.count("<script")


def test_the_command_never_overwrites_its_input(tmp_path, capsys):
    file = tmp_path / "data.csv"
    file.write_bytes(original := (ROOT / "datasets/nokia_sanofi.csv").read_bytes())
    assert main(["report", str(file), "-o", str(file)]) == 2
    assert file.read_bytes() == original
    assert main(["report", str(file), "-o", str(tmp_path / "absent/r.html")]) == 2
    assert "Cannot write" in capsys.readouterr().err


@pytest.mark.slow
def test_the_script_prints_to_a_console_that_lacks_its_signs(tmp_path):
    script = exports(analysis_of(Origin("example", {"name": "fertility"}), k=2))["repeat.py"]()
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, env=environment)
    assert printed.startswith(b"Evidence against Gaussianity (p \\u2264")


@pytest.mark.parametrize(
    "stored", [b'"curve (gofcore v4)",0.0,0.5\r\n"a",1.5,2.5\r\n', b'{"format": 4, "verdict": {}}']
)
def test_a_later_format_says_so(stored):
    with pytest.raises(gc.InputError, match="version 4 and was made by a later gofcore"):
        gc.read(stored)


def test_the_type_in_json_outlives_a_classs_name(odd):
    renamed = type("Renamed", (type(odd.verdict),), {})
    copy = renamed(**{item.name: getattr(odd.verdict, item.name) for item in fields(renamed)})
    assert copy.to_dict()["type"] == "Verdict"
