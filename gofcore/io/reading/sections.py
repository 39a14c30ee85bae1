"""Finds where a file's first table ends, as in an instrument's export with several."""

import re
from collections.abc import Iterable, Iterator

from gofcore.data.numbers import is_number, is_word
from gofcore.io.reading.header import Row, filled, is_remark
from gofcore.io.reading.options import ReadLog
from gofcore.wording.reading import ReadDoubt, ReadNote

_NAMES_COMPARED, _SURELY_ANOTHER = 12, 5
_RULE = re.compile(r"([-=*_~])\1{2,}")


def without_rules(rows: list[Row], width: int, log: ReadLog) -> list[Row]:
    """Without lines such as ***** under a header. Among the data, such marks are gaps."""
    kept = rows[:1]
    for line, cells in rows[1:]:
        ruled = width > 1 and all(_RULE.fullmatch(cell.strip()) for cell in cells)
        if ruled and (len(cells) == 1 or not any(map(is_number, kept[-1][1]))):
            log.notes.append(ReadNote.RULE_SKIPPED(line=line))
        else:
            kept.append((line, cells))
    return kept


def _repeats(cells: list[str], header: list[str], named: list[int]) -> bool:
    """Whether a row has most of the header's names, which are in the ``named`` columns."""
    if len(named) < 3 or len(cells) != len(header) or cells[named[-1]] != header[named[-1]]:
        return False
    return sum(cells[j] == header[j] for j in named) > len(named) / 2


def _is_foreign(cells: list[str], width: int) -> bool:
    """Whether a row is a title, a setting or another table's header, and no broken row of data."""
    texts = filled(cells)
    wordy = is_word(texts[0]) and sum(map(is_word, texts)) >= len(texts) / 2
    return wordy and (len(cells) != width or is_remark(cells, width))


def first_section(
    rows: Iterable[Row], header: list[str], width: int, line_word: str, log: ReadLog
) -> Iterator[Row]:
    """The rows up to a second table, or to lines of text after which this one does not go on."""
    rows, last, held = iter(rows), (0, list[str]()), list[Row]()
    named = [j for j, name in enumerate(header) if is_word(name)][:_NAMES_COMPARED]

    def leave_out(start: int, count: int) -> None:
        log.warnings.append(
            ReadDoubt.FIRST_TABLE_ONLY(line_word=line_word, start=start, count=count)
        )

    def beyond_remarks() -> int:
        return sum(not is_remark(cells, width) for _, cells in held)

    for line, cells in rows:
        apart = bool(held) or 0 < last[0] < line - 1
        heads = (
            apart
            and len(cells) == width
            and all(map(is_word, cells))
            and any(map(is_number, last[1]))
        )
        if cells == header and len(header) > 2 and not (apart and named[2:]):
            log.notes.append(ReadNote.HEADER_REPEATED())
        elif heads or _repeats(cells, header, named):
            leave_out(held[0][0] if held else line, len(held) + 1 + sum(1 for _ in rows))
            return
        elif (len(cells) != width or not cells[-1]) and (
            _is_foreign(cells, width) or (held and len(cells) != width)
        ):
            held.append((line, cells))
            if beyond_remarks() >= _SURELY_ANOTHER:
                break
        else:
            yield from held
            held.clear()
            last = (line, cells)
            yield last
    if beyond_remarks() > (held[0][0] == last[0] + 1 if held else 0):  # one alone may be cut short
        leave_out(held[0][0], len(held) + sum(1 for _ in rows))
    else:
        yield from held
