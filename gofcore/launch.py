"""Starts the dashboard in a process of its own, so that the core never imports Streamlit."""

import json
import os
import subprocess
import sys
from typing import Any

from gofcore.data.examples import app_folder

FILE_VARIABLE = "GOFCORE_OPEN_FILE"


def launch(request: dict[str, Any] | None, host: str, port: int | None, browser: bool) -> int:
    """``request`` names a file to open, with its reading options and steps."""
    command = [sys.executable, "-m", "streamlit", "run", str(app_folder() / "app.py")]
    command += ["--server.address", host]
    if port is not None:
        command += ["--server.port", str(port)]
    if not browser:
        command += ["--server.headless", "true"]
    environment = dict(os.environ)
    if request is not None:
        environment[FILE_VARIABLE] = json.dumps(request)
    if os.name == "posix":
        os.execve(sys.executable, command, environment)  # so that signals reach the server
    return subprocess.call(command, env=environment)
