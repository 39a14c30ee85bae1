"""Hands the process over to the dashboard, which lives outside the core."""

import gc
import json
import os
import runpy
import sys
from typing import Any

from gofcore.io.examples import app_folder

FILE_VARIABLE = "GOFCORE_OPEN_FILE"


def launch(request: dict[str, Any] | None, host: str, port: int | None, browser: bool) -> int:
    """``request`` names a file to open, with its reading options and steps."""
    sys.argv = ["streamlit", "run", str(app_folder() / "app.py"), "--server.address", host]
    if port is not None:
        sys.argv += ["--server.port", str(port)]
    if not browser:
        sys.argv += ["--server.headless", "true"]
    if request is not None:
        os.environ[FILE_VARIABLE] = json.dumps(request)
    # Imports and compilation make many lasting objects, which Python would scan again and
    # again. Streamlit collects after every run of a page in any case.
    gc.set_threshold(100_000)
    runpy.run_path(str(app_folder() / "pages" / "shared" / "serve.py"))["serve"]()
    return 0
