"""JCAMP-DX, after McDonald and Wilks (1988). The library jcamp misreads its compressed forms."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.data.limits import check_cells
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.sheet import Sheet, sheet_from_array
from gofcore.wording.phrases import some_of
from gofcore.wording.reading import ReadDoubt

_DATA = ("XYDATA", "XYPOINTS", "PEAKTABLE")
_PLAIN = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[Ee][+-]?\d+)?|[^\s,;]")
_COMPRESSED = re.compile(r"[@%A-Za-s+-]?(?:\d+\.?\d*|\.\d+)(?:[Ee][+-]\d\d)?|[^\s,;]")
# A letter stands for a number's sign and first digit, and says what the number is.
_LETTERS = {
    letter: (kind, f"{sign}{digit}")
    for kind, sign, letters, first in (
        ("value", "", "@ABCDEFGHI", 0),
        ("value", "-", "abcdefghi", 1),
        ("difference", "", "%JKLMNOPQR", 0),
        ("difference", "-", "jklmnopqr", 1),
        ("count", "", "STUVWXYZs", 1),
    )
    for digit, letter in enumerate(letters, first)
}


def _unsound(why: str) -> InputError:
    return InputError(f"This JCAMP-DX file {why}. Export each spectrum again, or as CSV.")


def _number(text: str) -> float:
    return np.nan if text == "?" else float(text)


def _ordinates(lines: list[str], count: int) -> list[float]:
    """After a line that ends in a difference, the next repeats its last value as a check."""
    compressed = re.search(r"[@%A-DF-Za-df-s]|(?<![\d.])[Ee]", "".join(lines))
    values, step = list[float](), None
    for line in lines:
        tokens, is_check = (_COMPRESSED if compressed else _PLAIN).findall(line), step is not None
        for token in tokens[1:]:
            kind, start = _LETTERS.get(token[0], ("value", token[0]))
            number = _number(start + token[1:])
            if kind == "count":
                times = min(int(number) - 1, count + 1 - len(values))
                values.extend(values[-1] + (step or 0) * np.arange(1, times + 1))
            elif kind == "difference":
                values.append(values[-1] + (step := number))
            else:
                # Some programs end with a check value of 0.
                if is_check and abs(number - values[-1]) > 0.5 and len(values) < count:
                    raise _unsound(f"fails its own check in the line '{line[:20]}'")
                values.extend([] if is_check else [number])
                step = None
            is_check = False
    return values


def _blocks(text: str) -> Iterator[dict[str, str]]:
    """Each spectrum's records. Case, spaces, dashes and slashes mean nothing in a label."""
    block: dict[str, str] = {}
    for record in re.split(r"(?m)^\s*##", re.sub(r"\$\$.*", "", text))[1:]:
        label, _, value = record.partition("=")
        label = re.sub(r"[\s/_-]", "", label).upper()
        if label in ("TITLE", "END"):
            yield block
            block = {}
        block[label] = value.strip()
    yield block


def _spectrum(block: dict[str, str]) -> tuple[Array, Array]:
    def number(label: str, default: str | None = None) -> float:
        if not (text := block.get(label) or default):
            raise _unsound(f"lacks the record {label}")
        return float(text.split()[0].replace(",", "."))

    lines = next(block[label] for label in _DATA if label in block).splitlines()[1:]
    if re.match(r"\(\s*X\s*\+\+", block.get("XYDATA", "")):
        check_cells(count := int(number("NPOINTS")), 1)
        x, y = np.linspace(number("FIRSTX"), number("LASTX"), count), _ordinates(lines, count)
    else:
        pairs = [*map(_number, _PLAIN.findall(" ".join(lines)))]
        x, y = np.array(pairs[::2]) * number("XFACTOR", "1"), pairs[1::2]
    if not len(x) == len(y) == number("NPOINTS", str(len(x))):
        raise _unsound("is cut short, or does not hold as many points as it says")
    return x, np.array(y) * number("YFACTOR", "1")


def read_jcamp(utf8: bytes, log: ReadLog) -> Sheet:
    """The first column is the grid, and each spectrum another."""
    counts = re.findall(rb"(?i)##N_?POINTS\s*=\s*([\d.e+]+)", utf8)
    check_cells(sum(int(float(each)) for each in counts), 1)
    text = re.sub(r"\r\n?", "\n", utf8.decode())
    listed = [each for each in _blocks(text) if each.keys() & _DATA]
    blocks = [each for each in listed if each.keys() & _DATA[:2]] or listed
    spectra = [*map(_spectrum, blocks)]
    if not spectra or not all(np.array_equal(x, spectra[0][0]) for x, _ in spectra):
        raise _unsound("holds no spectra on one grid")
    for label in ("XUNITS", "YUNITS"):
        if len(units := {each.get(label, "").upper() for each in blocks}) > 1:
            names = some_of(sorted(units))
            raise InputError(f"The spectra are in different units: {names}. Read each kind apart.")
    if others := len(listed) - len(blocks) + len(re.findall(r"(?im)^\s*##NTUPLES", text)):
        log.warnings.append(ReadDoubt.JCAMP_BLOCKS(count=others))
    log.chosen["unit"] = units.pop() or None
    columns = np.column_stack([spectra[0][0], *(y for _, y in spectra)])
    if repeats := len(columns) - len(np.unique(columns[:, 0])):
        log.warnings.append(ReadDoubt.POINTS_AVERAGED(repeats=repeats))
        columns = pd.DataFrame(columns).groupby(0, sort=False).mean().reset_index().to_numpy()
    titles = (each.get("TITLE", "") for each in blocks)
    return sheet_from_array(columns, [blocks[0].get("XUNITS", "x").lower(), *titles])
