"""What a run of random changes should lead to, worked out with the public library alone."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

import gofcore as gc

STEPS = {
    "Take logarithms": {"step": "log"},
    "Take square roots": {"step": "power", "exponent": 0.5},
    "Subtract the previous observation": {"step": "difference"},
    "Remove a drift across observations": {"step": "detrend"},
}
BASES = {"fpca": "Principal components", "fourier": "Fourier", "legendre": "Legendre polynomials"}
N_NULL = 199


def made_up_files():
    rng, files = np.random.default_rng(0), {}
    for name, columns in {"table": [*"abcde"], "curves": range(10, 18), "days": range(6)}.items():
        values = 50 * np.exp(rng.normal(0, 0.3, (60, len(columns))))
        frame = pd.DataFrame(values if name == "table" else values.cumsum(axis=1), columns=columns)
        frame.insert(0, "group", rng.choice(["high", "low"], 60))
        frame.insert(0, "id", [f"s{row}" for row in range(60)])
        files[f"{name}.csv"] = frame.to_csv(index=False).encode()
    return files


FILES = made_up_files()


@dataclass(frozen=True)
class Expected:
    file: str
    steps: tuple = ()
    settings: dict = field(default_factory=dict)

    @property
    def data(self):
        return gc.prepare(gc.read(FILES[self.file]), [STEPS[each] for each in self.steps])

    @property
    def level(self):
        return self.settings.get("level", 0.05)

    @property
    def verdict(self):
        unused = ("level", "basis") if self.file == "table.csv" else ("level",)
        options = {name: x for name, x in self.settings.items() if x and name not in unused}
        return gc.gaussianity_test(self.data, n_null=N_NULL, **options)

    def on(self, file):
        kept = {name: x for name, x in self.settings.items() if name in ("basis", "level")}
        return Expected(file, (), kept)

    def after(self, step):
        """The same, if the library refuses the step."""
        try:
            gc.prepare(self.data, STEPS[step])
        except gc.InputError:
            return self
        return replace(self, steps=(*self.steps, step))

    def setting(self, **values):
        return replace(self, settings=self.settings | values)


class ExpectedHistory:
    def __init__(self, first):
        self.past, self.now, self.future = [], first, []

    def change(self, to):
        if to is not self.now:
            self.past, self.now, self.future = [*self.past, self.now], to, []

    def undo(self):
        self.future.append(self.now)
        self.now = self.past.pop()

    def redo(self):
        self.past.append(self.now)
        self.now = self.future.pop()


def verdict_of_script(script, file):
    """Runs it as far as the verdict."""
    lines = script.splitlines()
    last = next(j for j, line in enumerate(lines) if line.startswith("verdict = "))
    kept = (line for line in lines[: last + 1] if not line.startswith("file = "))
    exec("\n".join(kept), names := {"file": FILES[file]})
    return names["verdict"]
