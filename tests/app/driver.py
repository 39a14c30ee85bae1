"""Runs the pages without a browser."""

import json

import numpy as np
from streamlit.testing.v1 import AppTest

from gofcore.cli.launch import FILE_VARIABLE
from tests.helpers import ROOT


def opened(page="app.py", **address):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
    app.query_params.update(address)
    return checked(app.switch_page(page))


def checked(app):
    app = app.run()
    assert not app.exception
    return app


def open_file(monkeypatch, path, values=None):
    if values is not None:
        np.savetxt(path, values, delimiter=",")
    request = {"file": str(path), "options": {}, "steps": []}
    monkeypatch.setenv(FILE_VARIABLE, json.dumps(request))


def text_of(app):
    return " ".join(each.value for each in [*app.subheader, *app.markdown, *app.warning])
