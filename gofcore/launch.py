"""Starts the dashboard in a process of its own, so that the core never imports Streamlit."""

import os
import subprocess
import sys
from pathlib import Path

from gofcore.data.examples import app_folder

FILE_VARIABLE = "GOFCORE_OPEN_FILE"


def launch(file: Path | None, host: str, port: int | None, browser: bool) -> int:
    command = [sys.executable, "-m", "streamlit", "run", str(app_folder() / "app.py")]
    command += ["--server.address", host]
    if port is not None:
        command += ["--server.port", str(port)]
    if not browser:
        command += ["--server.headless", "true"]
    environment = dict(os.environ)
    if file is not None:
        environment[FILE_VARIABLE] = str(file.resolve())
    if os.name == "posix":
        os.execve(sys.executable, command, environment)  # so that signals reach the server
    return subprocess.call(command, env=environment)
