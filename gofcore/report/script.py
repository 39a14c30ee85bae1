"""A Python script that repeats an analysis. Users' text enters it only through ``repr``."""

import re
from typing import Any

import gofcore as gc
from gofcore.analysis.settings import Settings
from gofcore.data.sample import Sample
from gofcore.io.origin import LOADERS
from gofcore.report.contents import calls
from gofcore.workspace.analysis import Analysis


def safe_file_name(name: str) -> str:
    name = re.sub(r"[^\w.\- ]", "_", name).strip(". ") or "data"
    return f"{name}.txt" if name.lower().endswith(".py") else name  # or it might be the script's


def _call(function: str, *arguments: str, **keywords: Any) -> str:
    given = (f"{key}={value!r}" for key, value in keywords.items() if value is not None)
    return f"gc.{function}({', '.join([*arguments, *given])})"


def python_script(analysis: Analysis, data: Sample, settings: Settings) -> str:
    """``settings`` are the analysis's own, as far as its data allow them."""
    origin = analysis.origin
    lines = [f'"""Repeats an analysis made with gofcore {gc.__version__}."""', "", "import sys"]
    if origin.kind == "file":
        lines += ["from pathlib import Path"]
    lines += ["", "import gofcore as gc", ""]
    if origin.kind == "file":
        beside = f"Path(__file__).with_name({safe_file_name(origin.file_name)!r})"
        lines += ["# Give the data file as an argument, or keep it beside this script."]
        lines += [f"file = sys.argv[1] if len(sys.argv) > 1 else {beside}"]
        lines += [f"data = {_call('read', 'file', **origin.options)}"]
    else:
        lines += [f"data = {_call(LOADERS[origin.kind].__name__, **origin.options)}"]
    if analysis.preparation:
        lines += [f"data = {_call('prepare', 'data', repr(list(analysis.preparation)))}"]
    listed = calls(data, settings)
    lines += [""]
    for name, call in listed.items():
        lines += [f"{name} = {_call(call.function.__name__, 'data', **call.keywords)}"]
    lines += ["", 'if hasattr(sys.stdout, "reconfigure"):  # not every encoding has every sign']
    lines += ['    sys.stdout.reconfigure(errors="backslashreplace")']
    level = settings.level  # a test knows no level, and prints itself at 5%
    shown = (
        name
        if level == 0.05 or "level" in call.keywords
        else f'"\\n  ".join([{name}.summary({level!r}), *{name}.warnings])'
        for name, call in listed.items()
    )
    return "\n".join([*lines, f'print({", ".join(shown)}, sep="\\n\\n")', ""])


def remedy_code(why: gc.Explanation, number: int, settings: Settings) -> str:
    """Python that applies one of the causes' remedies to ``data``."""
    cause = why.causes[number]
    if cause.kind == "scale":
        explain = _call("explain", "data", **settings.keywords(gc.explain))
        return f"rescaled = {explain}.causes[{number}].remedied"
    options = settings.keywords(gc.gaussianity_test)
    options["adjust"] = [*settings.adjust, *cause.adjust] or None
    prepared = _call("prepare", "data", repr(list(cause.steps))) if cause.steps else "data"
    return f"remedied = {prepared}\n{_call('gaussianity_test', 'remedied', **options)}"
