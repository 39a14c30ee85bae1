"""Text files: the encoding and the delimiter."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice, starmap

import pandas as pd

from gofcore.base.errors import InputError
from gofcore.data.limits import check_table
from gofcore.data.numbers import is_number, is_word
from gofcore.io.reading.header import Row, usual_width
from gofcore.io.reading.options import DELIMITERS, ReadLog
from gofcore.io.reading.rows import FIRST_ROWS, sheet_from_rows
from gofcore.io.reading.sheet import Sheet
from gofcore.wording.reading import ReadDoubt, ReadNote

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_LEGACY = ("cp1252", "cp1250", "cp1251", "cp1253", "cp932", "gb18030", "big5", "cp949", "mac_roman")
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{3}|[A-Za-z][¡-¬®¯±¶¸-¿³ˆ‰‹›˜™ƒ„†‡Ÿ][a-z]")
_NUMBERS = re.compile(r"\d+")
_SNIFFED_LINES = 80
_SNIFFED_CHARACTERS = 3000  # of each line


def _legacy_encoding(content: bytes) -> str:
    """A few accents prove little, so Western European stands unless the text looks wrong in it."""
    western = "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", content) else "cp1252"
    cells = dict.fromkeys(re.split(rb"[\r\n\t,;]", content[: 2**20]))
    names = b"\n".join(cell for cell in cells if not cell.isascii())
    if western == "cp1252" and not _NOT_WESTERN.search(names.decode(western)):
        return western
    from charset_normalizer import from_bytes

    best = from_bytes(names, cp_isolation=list(_LEGACY)).best()
    return western if best is None else best.encoding


def _guess_encoding(content: bytes, log: ReadLog) -> str:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    start = content[:2000]
    for encoding, high, low in (("utf-16-le", 1, 0), ("utf-16-be", 0, 1)):
        if start[high::2].count(0) > 0.4 * len(start) and 0 not in start[low::2]:
            return encoding
    if control := _CONTROL.search(content, 0, 2**20):
        raise InputError(
            f"This is not text (byte {control.start() + 1} is binary), nor a format that gofcore "
            "reads. Save it as CSV, Excel, Parquet, NumPy, MATLAB or R data."
        )
    try:
        content.decode("utf-8")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        encoding = _legacy_encoding(content)
        log.warnings.append(ReadDoubt.ENCODING(line=line, encoding=encoding))
        return encoding
    return "utf-8"


def as_utf8(content: bytes, log: ReadLog) -> bytes:
    encoding = log.options.encoding or _guess_encoding(content, log)
    log.chosen["encoding"] = encoding
    if encoding == "utf-8" and content.isascii():  # spares two copies of a large file
        return content.rstrip(b"\x1a")
    try:
        return content.decode(encoding).lstrip("\ufeff").rstrip("\x1a").encode()
    except UnicodeError as error:
        raise InputError(
            f"The file is not valid {encoding} at byte {getattr(error, 'start', 0) + 1}. It may be "
            "cut short; otherwise set the option encoding."
        ) from None


def lines_of(utf8: bytes) -> Iterator[str]:
    return io.TextIOWrapper(io.BytesIO(utf8), "utf-8", newline="")


def _requoted(line: str) -> str:
    """Between spaces, a name may stand in single quotes."""
    return re.sub(r"(?<![^ ])'([^'\"]*)'(?![^ ])", r'"\1"', line) if "'" in line else line


def _split(lines: Iterable[str], delimiter: str, strict: bool = True) -> Iterator[Row]:
    if delimiter == " ":
        lines = (_requoted(line.strip().replace("\t", " ")) + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    done = 0
    try:
        for cells in reader:
            yield done + 1, cells
            done = reader.line_num
    except csv.Error as error:
        raise InputError(
            f"Line {done + 1} cannot be split into cells ({error}). Look there for a quotation "
            "mark without its partner; the file may be cut short."
        ) from None


def _has_separating_comma(cells: list[str]) -> bool:
    """For a line split at spaces: a comma that is no decimal mark."""
    return any(x.endswith(",") for x in cells[:-1]) or any(
        "," in x[:-1] and not is_number(x) for x in cells
    )


def _guess_delimiter(lines: list[str], log: ReadLog) -> str:
    """The one that finds most numbers in rows of one width. Ties go to the rarer character."""
    lines = [line for line in lines if line.strip()]
    lines = [line for line in lines if not _is_marked(line)] or lines
    # The last lines are past any preamble; but a trailer holds far fewer numbers than the data.
    counts = [len(_NUMBERS.findall(line, 0, 200)) for line in lines]
    least = sorted(counts)[-min(len(counts), _SNIFFED_LINES // 2)] / 4 if lines else 0
    rich = [line for line, count in zip(lines[1:], counts[1:], strict=True) if count >= least]
    lines = lines[:1] + rich[-_SNIFFED_LINES:]
    cut = any(len(line) > _SNIFFED_CHARACTERS for line in lines)

    def numbers_found(delimiter: str) -> float:
        split = (_split([line[:_SNIFFED_CHARACTERS]], delimiter, False) for line in lines)
        rows = [cells for one in split for _, cells in one]
        width = usual_width(rows) if rows else 1
        alike = [cells for cells in rows if len(cells) > 1 and (cut or len(cells) == width)]
        after_commas = sum(map(_has_separating_comma, alike))
        at_the_end = width > 2 and sum(len(cells) == width for cells in rows[-8:]) > 5
        if (len(alike) < 0.3 * len(rows) and not at_the_end) or (
            delimiter == " " and after_commas > len(alike) / 2
        ):
            return 0
        return sum(0.01 + sum(map(is_number, cells)) for cells in alike)

    found = {name: numbers_found(character) for name, character in DELIMITERS.items()}
    # Commas and spaces occur inside numbers and names; the others hardly ever do.
    sure = [name for name in ("tab", "semicolon", "bar") if found[name] > 0.6 * len(lines)]
    best = max(sure or found, key=found.__getitem__)
    if best == "comma" and all(re.fullmatch(r"-?\d+(,\d+)?\s*", line) for line in lines[1:]):
        if "," not in lines[0] or log.options.decimal == ",":
            return "semicolon"  # one column of decimal commas
        if is_number(lines[0]):
            log.warnings.append(ReadDoubt.DECIMAL_COMMA())
    return best if found[best] >= 1 or ("," in "".join(lines) and found[best]) else "semicolon"


def _is_marked(line: str) -> bool:
    return line.startswith(("#", "%"))


def _uncommented(lines: Iterator[str], delimiter: str, log: ReadLog) -> Iterator[Row]:
    """The rows without comments. A marked line that fits is the header, or a row such as #12."""

    def cells_of(line: str) -> list[str]:
        return next(_split([line], delimiter, False), (0, []))[1]

    first = list(islice(lines, FIRST_ROWS))
    plain = [cells_of(x[:_SNIFFED_CHARACTERS]) for x in first if x.strip() and not _is_marked(x)]
    top = next((i for i, line in enumerate(first) if line.strip() and not _is_marked(line)), 0)
    width, comments = len(cells_of(first[top])) if plain else 0, set[int]()
    headed = bool(plain) and sum(map(is_word, plain[0])) > len(plain[0]) / 2

    def kept(number: int, line: str) -> str:
        if not _is_marked(line) or not plain:
            return line
        bare = re.sub(r"^#+ +|^%+ +(?=[^,;\t]*$)", "", line)
        cells = cells_of(bare)
        heads = number == top - 1 and not headed and len(cells) == width > (" " in bare)
        if (
            len(cells_of(line)) == width
            and any(map(is_number, cells[1:]))
            and not (heads and bare != line and is_number(cells[0]))
        ):
            return line
        if heads:
            return bare
        comments.add(number + 1)
        return "\n"

    rows = _split(starmap(kept, enumerate(chain(first, lines))), delimiter)
    yield from (row for row in rows if row[0] not in comments)
    if comments:
        log.notes.append(ReadNote.COMMENTS(count=len(comments)))


def read_text(utf8: bytes, log: ReadLog) -> Sheet:
    if re.match(rb"\s*(<\?xml|<html|<!doctype|%PDF)", utf8[:200], re.IGNORECASE):
        raise InputError("Line 1 starts a web page, XML or PDF. Export the data as CSV.")
    skip = log.options.skip_rows or 0
    first = list(islice(lines_of(utf8), skip, skip + FIRST_ROWS))
    declared = re.fullmatch(r'"?sep=([^"\r\n])"?\s*', first[0]) if first else None
    name = log.options.delimiter or (declared[1] if declared else _guess_delimiter(first, log))
    delimiter = DELIMITERS.get(name, name)
    log.chosen["delimiter"] = next((k for k, v in DELIMITERS.items() if v == delimiter), name)
    lines = max(1, utf8.count(b"\n") - FIRST_ROWS)
    if lines > 1 or delimiter != " ":  # the sizes of a sample of rows stand for all
        some = [cells for line in first[-9:] for _, cells in _split([line], delimiter, False)]
        width = (
            min(map(len, some), default=1)
            if delimiter == " "
            else utf8.count(delimiter.encode()) // (lines + FIRST_ROWS) + 1
        )
        check_table(
            lines,
            width,
            lambda: pd.DataFrame([x for _, x in _split(first[-300:], delimiter, False)]),
        )
    rows = _uncommented(lines_of(utf8), delimiter, log)
    return sheet_from_rows((row for row in rows if not (declared and row[0] == skip + 1)), log)
