"""python datasets/simulate.py: writes the simulated examples again."""

from pathlib import Path

import numpy as np
import pandas as pd

HERE = Path(__file__).parent


def strides(n: int = 150) -> pd.DataFrame:
    rng, t = np.random.default_rng(0), np.linspace(0, 1, 21)
    waves = np.array([f(2 * np.pi * j * t) / j for j in (1, 2, 3) for f in (np.sin, np.cos)])
    hip, knee = rng.normal(0, 1.5, (2, n, len(waves))) @ waves + rng.normal(0, 0.4, (2, n, len(t)))
    level, way = rng.normal(0, 4, (n, 1)), np.where(rng.random((n, 1)) < 1 / 3, -1, 1)
    hip += 12 + 20 * np.cos(2 * np.pi * (t + 0.03)) + level
    knee += 14 + 14 * np.exp(-(((t - 0.15) / 0.1) ** 2)) + way * level
    knee += 52 * np.exp(-(((t - 0.73) / 0.14) ** 2))
    walkers = np.repeat([f"W{number:03}" for number in range(1, n + 1)], len(t))
    columns = {"id": walkers, "time": np.tile(100 * t, n), "hip": hip.ravel(), "knee": knee.ravel()}
    return pd.DataFrame(columns).round(2)


def visits(n: int = 200) -> pd.DataFrame:
    rng, patients = np.random.default_rng(0), []
    for number in range(1, n + 1):
        t = np.unique(np.r_[0, rng.uniform(0.1, 5, rng.integers(1, 8))].round(2))
        level, slope = rng.normal([0.5, 0.1], [0.7, 0.12])
        marker = np.exp(level + slope * t + rng.normal(0, 0.15, len(t)))
        patients.append(pd.DataFrame({"id": f"P{number:03}", "time": t, "marker": marker.round(2)}))
    return pd.concat(patients)


def trials() -> pd.DataFrame:
    rng, t, rows = np.random.default_rng(0), np.linspace(0, 1, 26), []
    waves = np.array([np.sin(np.pi * j * t) / j for j in range(1, 9)])
    first, second = (np.exp(-(((t - centre) / 0.16) ** 2)) for centre in (0.25, 0.75))
    for number in range(1, 13):
        own = rng.normal(0, 0.04, 8) + 0.4 * (number == 7) * np.eye(8)[0]
        for speed, push, spread in (
            ("slow", 0, 0.02),
            ("normal", 0.05, 0.02),
            ("fast", 0.12, 0.05),
        ):
            cell = own + rng.normal(0, 0.015, 8)
            for _ in range(rng.integers(5, 9)):
                force = (1 + push) * first + second + (cell + rng.normal(0, spread, 8)) @ waves
                group = "patient" if number > 6 else "control"
                rows.append([f"S{number:02}", group, speed, *force + rng.normal(0, 0.005, len(t))])
    table = pd.DataFrame(rows, columns=["subject", "group", "speed", *range(0, 101, 4)]).round(3)
    return table.reset_index(names="trial").assign(trial=lambda x: "T" + (x.trial + 1).astype(str))


if __name__ == "__main__":
    for make in (strides, visits, trials):
        make().to_csv(HERE / f"{make.__name__}_simulated.csv", index=False, lineterminator="\n")
