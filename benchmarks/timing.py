"""Times a call with an empty cache."""

import os
import tempfile
import time
from collections.abc import Callable
from typing import Any
from unittest.mock import patch

from gofcore.montecarlo import store


def timed(call: Callable[[], Any]) -> tuple[float, Any]:
    """The seconds that the call takes, and its result."""
    store.clear_memory()
    with tempfile.TemporaryDirectory() as folder, patch.dict(os.environ, GOFCORE_CACHE_DIR=folder):
        start = time.perf_counter()
        result = call()
        return time.perf_counter() - start, result
