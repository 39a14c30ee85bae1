"""Starts the server for the ``gofcore`` command."""

import socket
import threading
import time
from functools import cache, partial

from streamlit import config, net_util
from streamlit.runtime import Runtime, RuntimeState
from streamlit.web.cli import main

import gofcore as gc
from gofcore import plots
from gofcore.analysis.warmup import compile_first_kernels


def _preload() -> None:
    """The first page's imports and kernels, made ready while the browser is still starting."""
    compile_first_kernels()
    plots.data_figure(gc.load_example("elnino")).to_json()


def _announce(public_url: str | None) -> None:
    """Streamlit's own greeting is switched off, and with it the address."""
    while not (Runtime.exists() and Runtime.instance().state != RuntimeState.INITIAL):
        time.sleep(0.1)
    host, port = (config.get_option(f"server.{name}") for name in ("address", "port"))
    if host in ("0.0.0.0", "::"):
        host = socket.gethostname()
    path = config.get_option("server.baseUrlPath").strip("/")
    own = f"http://{f'[{host}]' if ':' in host else host}:{port}/{path}".rstrip("/")
    where = f"{public_url}, through your proxy to {own}" if public_url else own
    print(f"gofcore is at {where} (Ctrl+C stops it)", flush=True)


def serve(public_url: str | None = None) -> None:
    # Streamlit would also ask an outside service whenever a browser comes through a proxy.
    net_util.get_external_ip = cache(lambda: None)
    for work in (_preload, partial(_announce, public_url)):
        threading.Thread(target=work, daemon=True).start()
    main(prog_name="gofcore")
