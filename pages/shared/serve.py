"""Starts the server for the ``gofcore`` command."""

import threading

from streamlit.web.cli import main

import gofcore as gc
from gofcore import plots


def _preload() -> None:
    """The first page's imports, done while the browser is still starting."""
    plots.data_figure(gc.load_example("elnino")).to_json()


def serve() -> None:
    threading.Thread(target=_preload, daemon=True).start()
    main(prog_name="gofcore")
