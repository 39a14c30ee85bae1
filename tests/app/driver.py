"""Runs the pages without a browser."""

import json
from functools import partial
from unittest.mock import MagicMock, patch

import numpy as np
from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.testing.v1 import AppTest

from gofcore.cli.launch import FILE_VARIABLE
from tests.helpers import ROOT


def opened(page="app.py", **address):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
    app.query_params.update(address)
    return checked(app.switch_page(page))


def checked(app):
    # In older Streamlits, AppTest's mock runtime has no registry for the tour's component.
    runtime = partial(MagicMock, bidi_component_registry=BidiComponentManager())
    with patch("streamlit.testing.v1.app_test.MagicMock", runtime):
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


def control(app, label):
    """The one widget with this label."""
    kinds = ("button", "multiselect", "number_input", "radio", "selectbox", "slider", "toggle")
    widgets = (each for kind in (*kinds, "text_area", "text_input") for each in getattr(app, kind))
    (found,) = (each for each in widgets if each.label == label)
    return found


def click(app, label):
    return checked(control(app, label).click())


def put(app, label, value):
    return checked(control(app, label).set_value(value))
