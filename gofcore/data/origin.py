"""Where a sample came from, in a form that can load it again."""

from dataclasses import dataclass, field
from typing import Any

from gofcore.data.containers import Data
from gofcore.data.examples import load_example
from gofcore.data.reading import read
from gofcore.data.simulate import simulate_curves
from gofcore.data.simulate_tables import simulate_table


@dataclass(frozen=True)
class Origin:
    kind: str  # "example", "simulation", "table_simulation" or "file"
    name: str
    options: dict[str, Any] = field(default_factory=dict)
    content: bytes = field(default=b"", repr=False)

    def load(self) -> Data:
        if self.kind == "example":
            return load_example(self.name)
        if self.kind == "simulation":
            return simulate_curves(**self.options)
        if self.kind == "table_simulation":
            return simulate_table(**self.options)
        return read(self.content, name=self.name, **self.options)
