"""The one reader behind ``gofcore.read``, the commands and the dashboard.

Bytes (sources) -> ``Sheet`` (formats) -> layout (candidates) -> data (wide, long, series).
"""

import inspect
import textwrap
from dataclasses import fields, replace
from functools import partial
from typing import Any

from gofcore.data.containers import Data, as_container
from gofcore.data.sample import Sample
from gofcore.io.reading.options import ReadLog, ReadOptions
from gofcore.io.reading.sources import Source, check_length, content_of
from gofcore.wording.reading import ReadDoubt


def read_content(content: bytes, name: str, log: ReadLog) -> Sample:
    # Imported here because pandas and pyarrow would slow every import of gofcore.
    from gofcore.io.reading import exported, joining

    check_length(len(content))
    if exported.describes_itself(content):
        return exported.read_export(content, name, log)
    options = log.options
    if (options.stems or options.names_from) and not len(options.variables):
        log.options = replace(options, variables=options.stems or "all")
    if len(log.options.variables):
        return joining.read_several(partial(_read_one, content, name), log)
    return _read_one(content, name, log)


def _read_one(content: bytes, name: str, log: ReadLog) -> Sample:
    from gofcore.io.reading import compression, exported, folders, formats, layouts

    with compression.opening("compressed", content):
        content = compression.unpacked(content)
        content = compression.tar_as_zip(content) if content[257:262] == b"ustar" else content
    if exported.describes_itself(content):  # it was compressed
        return exported.read_export(content, name, log)
    if content.startswith((formats.ZIP, b"PK\x05\x06")):
        with compression.opening("Excel, NumPy or zip", content):
            archive = compression.open_zip(content)
        names = archive.namelist()
        if not names or not formats.is_one_document(names):
            return folders.read_collection(archive, content, name, log)
    sheet, layout = formats.open_sheet(content, log)
    data = layouts.read_sheet(sheet, name, log, layout)
    return (
        data
        if len(data) > 1 or data.is_table
        else data.with_remarks(warnings=[ReadDoubt.ONE_CURVE()])
    )


def read(source: Source, **options: Any) -> Data:
    """Read curves or a table. Whatever is left out of the options is guessed.

    Parameters
    ----------
    source : path, folder, list of paths, open file, bytes or text
        Delimited text, Excel, ODS, Parquet, Feather, NumPy, MATLAB, HDF5, netCDF, R, Stata, SPSS,
        SAS, JSON, ARFF, .ts or JCAMP-DX. A folder, a zip, a tar or a list holds one curve a file;
        "-" is standard input.
    {options}

    Returns
    -------
    Curves or Table
        Its ``notes`` say how it was read, and its ``warnings`` name each doubt.

    Examples
    --------
    >>> import gofcore as gc
    >>> gc.read("id,3 Mo,6 Mo,1 Yr\\na,2.5,2.6,2.8\\nb,2.4,2.6,2.9\\n").grid
    array([0.25, 0.5 , 1.  ])
    """
    log = ReadLog(ReadOptions.of(options))
    return as_container(read_content(*content_of(source), log))


def _spell_out_options() -> None:
    signature = inspect.signature(read)
    keywords = inspect.signature(ReadOptions).parameters.values()
    read.__signature__ = signature.replace(parameters=[signature.parameters["source"], *keywords])  # type: ignore[attr-defined]
    entries = (
        f"{each.name} : {each.metadata['type'].__name__}, optional\n"
        + textwrap.indent(
            each.metadata["help"][0].upper() + each.metadata["help"][1:] + ".", "    "
        )
        for each in fields(ReadOptions)
    )
    read.__doc__ = inspect.cleandoc(read.__doc__ or "").replace("{options}", "\n".join(entries))


_spell_out_options()
