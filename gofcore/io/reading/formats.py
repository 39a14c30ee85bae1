"""Tells a file's format by its first bytes. A new one is a function and a line in a list."""

import re
from collections.abc import Callable
from functools import partial
from itertools import islice

from gofcore.base.errors import InputError
from gofcore.io.reading import binary_formats, compression, jcamp, netcdf, r_objects, text_formats
from gofcore.io.reading.compression import opening
from gofcore.io.reading.exported import adopt_export_options, unguarded
from gofcore.io.reading.matrices import Variables, read_variables
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.pointing import pointed_sheet
from gofcore.io.reading.preview import FIRST_LINES
from gofcore.io.reading.sheet import Sheet
from gofcore.io.reading.text import as_utf8, lines_of, read_text
from gofcore.io.reading.workbooks import read_workbook

Formats = list[tuple[bytes, str, Callable[[bytes, ReadLog], Variables]]]
ZIP = b"PK\x03\x04"
_MATLAB_4 = rb"\x00\x00(\x00\x00|\x03\xe8)(?s:.{8})\x00{4}(?s:.{4})[A-Za-z]\w*\x00"

_BINARY: Formats = [
    (rb"\x93NUMPY", "NumPy", binary_formats.npy),
    (rb"PAR1", "Parquet", binary_formats.parquet),
    (rb"ARROW1", "Feather", binary_formats.feather),
    (rb"MATLAB 5\.0|" + _MATLAB_4, "MATLAB", binary_formats.matlab),
    (rb"MATLAB 7\.\d|\x89HDF", "MATLAB or HDF5", binary_formats.hdf5),
    (rb"CDF[\x01\x02\x05]", "netCDF", netcdf.classic),
    (compression.R_DATA, "R", r_objects.r_data),
    (
        rb"<stata_dta>|[\x69-\x73][\x01\x02]\x01",
        "Stata",
        partial(binary_formats.readstat, "dta"),
    ),
    (rb"\$FL[23]", "SPSS", partial(binary_formats.readstat, "sav")),
    (rb"\x00{12}\xc2\xea\x81\x60", "SAS", partial(binary_formats.readstat, "sas7bdat")),
    (rb"HEADER RECORD\*{7}LIB", "SAS", partial(binary_formats.readstat, "xport")),
]
_TEXT: Formats = [
    (rb"(?is)\s*(%[^\n]*\n\s*)*@relation\b", "ARFF", text_formats.arff),
    (rb"\s*(\[?\s*\{\s*\"|\[\s*\[)", "JSON", text_formats.json_records),
]


def is_one_document(names: list[str]) -> bool:
    """Whether a zip's members make up a workbook or a NumPy archive."""
    workbook = "xl/workbook.xml" in names or {"mimetype", "content.xml"} <= {*names}
    return workbook or all(name.endswith(".npy") for name in names)


def _zipped(content: bytes, log: ReadLog) -> tuple[Sheet, str | None]:
    with opening("Excel or NumPy", content):
        archive = compression.open_zip(content)
        names = archive.namelist()
        if not is_one_document(names):
            raise InputError("It is an archive inside another. Unpack it first.")
        if not names[0].endswith(".npy"):
            excel = "xl/workbook.xml" in names
            (compression.check_workbook if excel else compression.check_open_document)(archive)
            return read_workbook(content, log)
        variables = {
            x.removesuffix(".npy"): binary_formats.npy_array(archive.open(x)) for x in names
        }
    return read_variables(variables, log)


def _by_variables(
    formats: Formats, content: bytes, log: ReadLog
) -> tuple[Sheet, str | None] | None:
    for magic, kind, load in formats:
        if re.match(magic, content[: 2**16]):
            with opening(kind, content):
                variables = load(content, log)
            return read_variables(variables, log)
    return None


def open_sheet(content: bytes, log: ReadLog) -> tuple[Sheet, str | None]:
    """The sheet, and its layout if the format settles that."""
    with opening("compressed", content):
        content = compression.unpacked(content)
    if content.startswith(ZIP):
        return _zipped(content, log)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        return read_workbook(content, log)
    if opened := _by_variables(_BINARY, content, log):
        return opened
    own, utf8 = adopt_export_options(content, log), as_utf8(content, log)
    log.first_lines = [line[:200].rstrip() for line in islice(lines_of(utf8), FIRST_LINES)]
    if opened := _by_variables(_TEXT, utf8, log):
        return opened
    if re.match(rb"(?i)\s*##TITLE\s*=", utf8[:200]):
        with opening("JCAMP-DX", content):
            return pointed_sheet(jcamp.read_jcamp(utf8, log), log), "columns"
    if re.search(rb"(?im)^@data\s*$", utf8[: 2**16]):
        return text_formats.read_ts(utf8, log), None
    sheet = read_text(utf8, log)
    return (unguarded(sheet) if own else sheet), None
