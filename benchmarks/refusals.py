"""How soon, and in how much memory, a file past the limit is refused."""

import gzip
import json
import struct
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterable
from itertools import chain, repeat
from pathlib import Path
from string import ascii_uppercase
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


def _zip(path: Path, members: dict[str, Iterable[bytes]]) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, pieces in members.items():
            with archive.open(name, "w", force_zip64=True) as member:
                member.writelines(pieces)


def _workbook(path: Path) -> None:
    """A sheet has at most a million rows, so this one has 28 columns."""
    letters = [*ascii_uppercase, "AA", "AB"]
    row = (
        '<row r="{0}">' + "".join(f'<c r="{x}{{0}}"><v>0.1234</v></c>' for x in letters) + "</row>"
    )
    rows = (row.format(number + 1).encode() for number in range(1_000_000))
    start = b'<worksheet><dimension ref="A1:AB1000000"/><sheetData>'
    sheet = chain([start], rows, [b"</sheetData></worksheet>"])
    _zip(path, {"xl/workbook.xml": [b"<workbook/>"], "xl/worksheets/sheet1.xml": sheet})


def _open_document(path: Path) -> None:
    cell = b'<table:table-cell office:value-type="float" office:value="0.1234"/>'
    row = b"<table:table-row>" + cell * _COLUMNS + b"</table:table-row>"
    _zip(path, {"mimetype": [b""], "content.xml": repeat(row * _BLOCK, _ROWS // _BLOCK)})


def _netcdf(path: Path, values: Any) -> None:
    from scipy.io import netcdf_file

    with netcdf_file(path, "w") as file:
        for name, size in zip(("row", "column"), values.shape, strict=True):
            file.createDimension(name, size)
        file.createVariable("values", "f4", ("row", "column"))[:] = values


def _writers(values: Any) -> dict[str, Callable[[Path], object]]:
    import h5py
    import pyreadstat
    from scipy.io import savemat

    frame = pd.DataFrame(values, columns=list("abcd"))
    some = frame.head(_BLOCK).to_csv(index=False, header=False)
    records = json.dumps(values[:_BLOCK].tolist())[1:-1] + ","
    return {
        "csv": lambda path: path.write_bytes(_text(some)),
        "csv.gz": lambda path: path.write_bytes(gzip.compress(_text(some), 1)),
        "json": lambda path: path.write_bytes(b"[" + _text(records)[:-1] + b"]"),
        "arff": lambda path: path.write_bytes(b"@relation large\n@data\n" + _text(some)),
        "ts": lambda path: path.write_bytes(b"@data\n" + _text(some)),
        "jdx": lambda path: path.write_bytes(b"##TITLE=large\n##NPOINTS=28000000\n" + _text(some)),
        "xlsx": _workbook,
        "ods": _open_document,
        "parquet": frame.to_parquet,
        "feather": frame.to_feather,
        "dta": lambda path: frame.to_stata(path, write_index=False, version=118),
        "sav": lambda path: pyreadstat.write_sav(frame, str(path)),
        "xpt": lambda path: pyreadstat.write_xport(frame, str(path)),
        "nc": lambda path: _netcdf(path, values),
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
