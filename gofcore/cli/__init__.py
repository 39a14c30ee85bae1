"""The ``gofcore`` command, and the launcher of the dashboard."""

from gofcore.cli.commands import main

__all__ = ["main"]
