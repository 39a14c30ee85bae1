"""Tells a user who gave no ``progress`` how long a long simulation will take."""

import logging
import sys
import time
from typing import Any

QUIET_SECONDS, LONG_SECONDS = 2.0, 20.0


class LongRunNotice:
    """A progress callback that logs the time left and shows a bar, but only for a long run."""

    def __init__(self, already: int) -> None:
        self.started, self.already = time.monotonic(), already
        self.bar: Any = None

    def __call__(self, done: int, total: int) -> None:
        elapsed = time.monotonic() - self.started
        left = elapsed * (total - done) / max(1, done - self.already)
        if self.bar is None and elapsed > QUIET_SECONDS and left > LONG_SECONDS:
            from tqdm.auto import tqdm

            duration = f"{left / 60:.0f} minutes" if left > 90 else f"{left:.0f} seconds"
            logging.getLogger("gofcore").warning(
                f"Simulating {total:,} samples will take about {duration} more. A smaller k or "
                "n_null is quicker."
            )
            hidden = False if "ipykernel" in sys.modules else None  # None: unless in a terminal
            self.bar = tqdm(
                desc="Simulating", total=total, initial=done, leave=False, disable=hidden
            )
        if self.bar is not None:
            self.bar.update(done - self.bar.n)

    def close(self) -> None:
        if self.bar is not None:
            self.bar.close()
