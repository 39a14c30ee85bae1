"""Hands the process over to the dashboard, which lives outside the core."""

import gc
import json
import os
import runpy
import sys
from typing import Any
from urllib.parse import urlsplit

from gofcore.base.errors import InputError
from gofcore.io.examples import app_folder

FILE_VARIABLE, SHARED_VARIABLE = "GOFCORE_OPEN_FILE", "GOFCORE_SHARED"


def _behind_a_proxy(url: str) -> list[str]:
    """Streamlit's flags for it. It refuses a browser that comes from a host it does not know."""
    try:
        parts = urlsplit(url)
    except ValueError:
        parts = urlsplit("")
    if parts.scheme not in ("http", "https") or not parts.hostname:
        raise InputError(f"--public-url must be like https://example.org/gofcore, not {url!r}.")
    flags = ["--server.corsAllowedOrigins", f"{parts.scheme}://{parts.netloc}"]
    return [*flags, "--server.baseUrlPath", parts.path.strip("/")]


def launch(
    request: dict[str, Any] | None,
    host: str,
    port: int | None,
    browser: bool,
    in_memory: bool = False,
    public_url: str | None = None,
) -> int:
    """``request`` names a file to open, with its reading options and steps."""
    sys.argv = ["streamlit", "run", str(app_folder() / "app.py"), "--server.address", host]
    if public_url is not None:
        sys.argv += _behind_a_proxy(public_url)
    if in_memory or public_url:
        os.environ[SHARED_VARIABLE] = "1"
    if port is not None:
        sys.argv += ["--server.port", str(port)]
    if not browser:
        sys.argv += ["--server.headless", "true"]
    if request is not None:
        os.environ[FILE_VARIABLE] = json.dumps(request)
    # Imports and compilation make many lasting objects, which Python would scan again and
    # again. Streamlit collects after every run of a page in any case.
    gc.set_threshold(100_000)
    runpy.run_path(str(app_folder() / "pages" / "shared" / "serve.py"))["serve"](public_url)
    return 0
