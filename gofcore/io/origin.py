"""Where a sample came from, in a form that can load it again."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from gofcore.data.containers import Data
from gofcore.data.convert import as_sample
from gofcore.data.sample import Sample
from gofcore.data.simulate import simulate_curves
from gofcore.data.simulate_tables import simulate_table
from gofcore.io.examples import load_example
from gofcore.io.reading import read_content
from gofcore.io.reading.options import ReadLog, ReadOptions

MOST_SIMULATED = 100_000  # rows that an address or an archive may ask for
LOADERS: dict[str, Callable[..., Data]] = {
    "example": load_example,
    "simulation": simulate_curves,
    "table_simulation": simulate_table,
}


@dataclass(frozen=True)
class Origin:
    kind: str  # "file", or one of LOADERS
    options: dict[str, Any]  # the keywords of its loader
    file_name: str = ""
    content: bytes = field(default=b"", repr=False)

    def load(self, log: ReadLog | None = None) -> Sample:
        """``log`` is filled with how a file was read."""
        if self.kind != "file":
            return as_sample(LOADERS[self.kind](**self.options))
        log = log or ReadLog()
        log.options = ReadOptions.of(self.options)
        return read_content(self.content, self.file_name, log)


FIRST_EXAMPLE = Origin("example", {"name": "elnino"})
