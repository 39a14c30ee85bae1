"""Where gofcore keeps files between runs."""

import os
from pathlib import Path

from platformdirs import user_cache_path, user_data_path


def cache_folder() -> Path:
    return Path(os.environ.get("GOFCORE_CACHE_DIR") or user_cache_path("gofcore"))


def analyses_folder() -> Path:
    data = os.environ.get("GOFCORE_DATA_DIR") or user_data_path("gofcore", appauthor=False)
    return Path(data, "analyses")
