"""Where gofcore keeps files between runs."""

import os
from pathlib import Path

from platformdirs import user_cache_path


def cache_folder() -> Path:
    return Path(os.environ.get("GOFCORE_CACHE_DIR") or user_cache_path("gofcore"))
