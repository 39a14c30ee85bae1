"""How soon, and in how much memory, a file past the limit is refused."""

import gzip
import json
import struct
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.publishing import markdown_table

_ROWS, _COLUMNS, _BLOCK = 7_000_000, 4, 5000
_READ = """
import re, sys, time, gofcore as gc
start = time.perf_counter()
try:
    gc.read(sys.argv[1])
except gc.InputError as error:
    assert "limit" in str(error), error
    peak = re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]
    print(f"{time.perf_counter() - start:.1f} s|{int(peak) / 1024:.0f} MB")
"""


def _text(lines: str) -> bytes:
    return lines.encode() * (_ROWS // _BLOCK)


def _rds(values: Any) -> bytes:
    """R's serialisation of one long vector."""
    return (
        b"X\n"
        + struct.pack(">5i", 2, 0x40000, 0x20300, 14, values.size)
        + values.astype(">f8").tobytes()
    )


def _writers(values: Any) -> dict[str, Callable[[Path], object]]:
    import h5py
    from scipy.io import savemat

    frame = pd.DataFrame(values, columns=list("abcd"))
    some = frame.head(_BLOCK).to_csv(index=False, header=False)
    records = json.dumps(values[:_BLOCK].tolist())[1:-1] + ","
    return {
        "csv": lambda path: path.write_bytes(_text(some)),
        "csv.gz": lambda path: path.write_bytes(gzip.compress(_text(some), 1)),
        "json": lambda path: path.write_bytes(b"[" + _text(records)[:-1] + b"]"),
        "parquet": frame.to_parquet,
        "feather": frame.to_feather,
        "dta": lambda path: frame.to_stata(path, write_index=False, version=118),
        "npy": lambda path: np.save(path, values),
        "npz": lambda path: np.savez(path, values=values),
        "mat": lambda path: savemat(path, {"values": values}),
        "h5": lambda path: h5py.File(path, "w").create_dataset("values", data=values).file.close(),
        "rds": lambda path: path.write_bytes(gzip.compress(_rds(values), 1)),
    }


def refusals() -> str:
    block = np.random.default_rng(0).random((_BLOCK, _COLUMNS)).round(4)
    rows = []
    for kind, write in _writers(np.tile(block, (_ROWS // _BLOCK, 1))).items():
        with tempfile.TemporaryDirectory() as folder:
            write(path := Path(folder, f"large.{kind}"))
            printed = subprocess.check_output(
                [sys.executable, "-c", _READ, path], text=True, timeout=120
            )
        rows.append([f"`.{kind}`", *(printed.strip() or "not refused|").split("|")])
    return markdown_table(["File", "Refused after", "Peak memory"], rows)
