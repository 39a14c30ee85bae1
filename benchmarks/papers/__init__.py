"""The papers' designs and their printed figures."""

import csv
from pathlib import Path


def printed(name: str) -> list[dict[str, str]]:
    with (Path(__file__).parent / f"{name}.csv").open() as file:
        return list(csv.DictReader(file))
