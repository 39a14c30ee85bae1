"""Writes measured tables into the marked places of a page under docs/."""

import os
import platform
import re
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"


def markdown_table(header: Sequence[object], rows: Sequence[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def hardware() -> str:
    details = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", details.read_text()) if details.exists() else None
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "numba"))
    return (
        f"Measured on {os.cpu_count()} cores of {model[1] if model else platform.processor()}, "
        f"{platform.system()}, Python {platform.python_version()}, {libraries}."
    )


def publish(section: str, text: str, pages: Sequence[Path]) -> None:
    """Print the text; also put it between that section's two markers, in the page that has them."""
    print(f"\n## {section}\n\n{text}", flush=True)
    opening, closing = f"<!-- {section} -->", f"<!-- /{section} -->"
    for page in (page for page in pages if opening in page.read_text()):
        before, rest = page.read_text().split(opening)
        page.write_text(f"{before}{opening}\n{text}\n{closing}{rest.split(closing)[1]}")
