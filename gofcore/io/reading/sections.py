"""Finds where a file's first table ends, as in an instrument's export with several."""

import re
from collections.abc import Iterable, Iterator

from gofcore.base.wording import counted
from gofcore.data.numbers import is_word
from gofcore.io.reading.header import Row, filled, is_remark
from gofcore.io.reading.options import ReadLog

_NAMES_COMPARED = 12
_RULE = re.compile(r"([-=*_~])\1{2,}")


def is_rule(cells: list[str]) -> bool:
    """Whether a line is only ***** or the like. A mark in each cell may be a row of gaps."""
    return len(cells) == 1 and _RULE.fullmatch(cells[0].strip()) is not None


def _repeats(cells: list[str], header: list[str], named: list[int]) -> bool:
    """Whether a row has most of the header's names, which are in the ``named`` columns."""
    if len(named) < 3 or len(cells) != len(header) or cells[named[-1]] != header[named[-1]]:
        return False
    return sum(cells[j] == header[j] for j in named) > len(named) / 2


def first_section(
    rows: Iterable[Row], header: list[str], width: int, line_word: str, log: ReadLog
) -> Iterator[Row]:
    """The rows up to a second table, or to text of another shape after a blank line."""
    rows, last, titles = iter(rows), None, list[Row]()
    named = [j for j, name in enumerate(header) if is_word(name)][:_NAMES_COMPARED]
    for line, cells in rows:
        apart, last = last is not None and (line > last + 1 or bool(titles)), line
        wordy = apart and len(filled(cells)) < width / 2 and is_word(filled(cells)[0])
        # Settings can follow a table at once. One such line alone is more likely a broken row.
        setting = abs(len(cells) - width) > 1 and sum(map(is_word, cells)) > len(cells) / 2
        setting = setting and not is_remark(cells, width)
        if not apart and cells == header and len(named) > 2:
            log.notes.append("Skipped the header where it came again.")
        elif (wordy and is_remark(cells, width)) or (setting and not apart):
            titles.append((line, cells))  # of the next table, if one follows
        elif _repeats(cells, header, named) or (
            (wordy or (setting and apart)) and len(cells) != width
        ):
            start, rest = titles[0][0] if titles else line, len(titles) + sum(1 for _ in rows)
            cure = (
                f"To read it, set skip_rows to {line - 1}."
                if len(cells) == width
                else "The option skip_rows reaches a later table."
            )
            log.warnings.append(
                f"Another table or section starts at {line_word} {start}. It was left out, with "
                f"{counted(rest, line_word)} after it. {cure}"
            )
            return
        else:
            yield from titles
            yield line, cells
            titles = []
    yield from titles
