"""Finds the header among a file's first rows, past titles and before unit rows."""

import re
from collections import Counter
from itertools import islice, zip_longest
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.data.numbers import is_number, is_word, lone_number
from gofcore.io.reading.dates import is_date
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.roles import LABEL_NAMES
from gofcore.io.reading.times import TIME_NAMES
from gofcore.wording.reading import ReadDoubt, ReadNote

Row = tuple[int, list[str]]  # its line in the file, and its cells

_COLUMNS_EXAMINED, _ENOUGH_TO_COMPARE = 400, 20
_DIGIT = re.compile(r"\d")


def filled(cells: list[str]) -> list[str]:
    return [cell for cell in cells if cell.strip()]


def usual_width(rows: list[list[str]]) -> int:
    """The width of the rows that hold most of the numbers; titles and settings hold few."""
    counts = Counter[int]()
    for cells in rows:
        counts[len(cells)] += min(3, sum(map(is_number, islice(filter(None, cells), 12)))) ** 2
    counts = counts if counts.total() else Counter(map(len, rows))
    return max(counts, key=lambda width: (counts[width], width))


def is_remark(cells: list[str], width: int) -> bool:
    """A title, a comment or a footnote."""
    texts = filled(cells)
    if not is_word(texts[0]) or is_date(texts[0]):
        return False
    lone = len(texts) == 1 and width > 1 and (bool(cells[0].strip()) or width > 2)
    return lone or (texts[0].startswith("#") and len(cells) != width)


def _is_preamble(cells: list[str], width: int) -> bool:
    texts = filled(cells)
    key_and_value = len(texts) == 2 and width > 4 and all(map(is_word, texts))
    key_and_value |= any(re.fullmatch(r".*\w= *", text) for text in texts[:3])
    misfit = len(cells) not in (width, width - 1) and len(cells) < width / 2 + 1
    wordy_misfit = (misfit or len(cells) > width + 1) and is_word(texts[0])
    return is_remark(cells, width) or key_and_value or wordy_misfit


def _monotone(values: Array) -> Any:
    steps = np.diff(values)
    return (steps > 0).all(axis=-1) | (steps < 0).all(axis=-1)


def _is_grid(first: Array, body: Array, named_corner: bool, log: ReadLog) -> bool:
    """Whether a first row of numbers is a grid rather than one more curve."""
    if len(first) < 2 or len(np.unique(first)) < 0.9 * len(first):
        return False
    steps = np.diff(np.sort(first))
    if len(first) > 3 and np.allclose(steps, steps[0], rtol=1e-3, atol=0):
        return True
    low, high = np.fmin.reduce(body), np.fmax.reduce(body)
    far = np.mean((first < 2 * low - high) | (first > 2 * high - low)) > 0.5 and len(body) > 4
    if named_corner and (far or _monotone(first)):
        return True
    if not _monotone(first) or len(first) < (3 if far else 5):
        return False
    far = far and len(first) >= 5  # so few may be an outlier
    alone = len(first) > 7 and not _monotone(body).any()
    if not far and not (alone and len(body) >= _ENOUGH_TO_COMPARE):
        log.warnings.append(ReadDoubt.FIRST_ROW(taken=alone))
    return bool(far or alone)


def _is_header(first: list[str], body: list[list[str]], numeric: list[int], log: ReadLog) -> bool:
    words = [j for j in numeric if is_word(first[j])]
    if not body and all(map(is_number, first)):
        return False
    if not numeric or len(words) >= len(numeric) / 2:
        return True
    points = [j for j in numeric if is_number(first[j])]
    corner, below = first[0].strip().lower(), [cells[0] for cells in body]
    numbered = all(map(_DIGIT.search, below)) and not _DIGIT.search(corner)
    if corner in (*LABEL_NAMES, *TIME_NAMES) or ((numbered or not corner) and 0 not in numeric):
        return True
    named_corner = not corner or 0 in words
    table = np.array([[lone_number(cells[j]) for j in points] for cells in [first, *body]])
    return _is_grid(table[0], table[1:], named_corner, log)


def _looks_like_units(cells: list[str]) -> bool:
    return not cells[0].strip() or all(
        len(x.strip()) <= 4 or x.strip()[0] in "([" for x in filled(cells)
    )


def _block_start(rows: list[list[str]], width: int, start: int) -> int:
    """Past settings, which hold numbers too: the first row like the last ones, or its header."""
    last = [cells for cells in rows[len(rows) // 2 :] if len(cells) == width][-30:]
    columns = range(min(width, _COLUMNS_EXAMINED))
    numeric = [j for j in columns if sum(is_number(cells[j]) for cells in last) > len(last) / 2]
    if not numeric:
        return start
    least = 0.6 * np.median([len(filled(cells)) for cells in last])

    def is_full(cells: list[str]) -> bool:
        return len(cells) in (width, width - 1) and len(filled(cells)) >= least

    def is_data(cells: list[str]) -> bool:
        if len(cells) != width or not (is_full(cells) or width < 3):
            return False
        setting = cells[0].rstrip().endswith((":", "=")) and len(cells[0]) > 2
        return not setting and sum(is_word(cells[j]) for j in numeric) <= 0.2 * len(numeric)

    def is_names(number: int) -> bool:
        cells = rows[number]
        wordy = sum(map(is_word, cells)) >= 0.7 * len(filled(cells))
        return number >= start and is_full(cells) and wordy and not cells[0].rstrip().endswith(":")

    first = next((i for i in range(start, len(rows)) if is_data(rows[i])), start)
    titled = (
        first > start + 2
        and is_names(first - 1)
        and len(filled(rows[first - 1])) == width > len(filled(rows[start]))
    )
    if titled and not _looks_like_units(rows[first - 1]):
        return first - 1
    if first <= start + 1 or (is_names(start) and (width > 3 or first == start + 2)):
        return start
    above = rows[first - 1]
    units = (_looks_like_units(above) or not is_full(above)) and all(map(is_word, filled(above)))
    if units and is_names(first - 2):
        return first - 2
    if is_names(first - 1) or (len(above) == width - 1 and is_full(above)):
        return first - 1
    return start if is_full(rows[start]) and width > 3 else first


def _under_spans(upper: list[str], lower: list[str]) -> list[str]:
    """One header from two rows, where a merged cell above spans several, or reaches down."""
    upper, lower = ([cell.strip() for cell in each] for each in (upper, lower))
    if not 0 < len(filled(upper)) < len(lower) or all(map(is_number, filled(lower)[-3:])):
        return [
            own or above for above, own in zip_longest(upper[: len(lower)], lower, fillvalue="")
        ]
    repeats, span, names = Counter(lower), "", []
    for above, own in zip_longest(upper[: len(lower)], lower, fillvalue=""):
        span = above or span
        names.append(f"{span} {own}".strip() if own and repeats[own] > 1 else own or above)
    return names


def find_header(rows: list[Row], width: int, log: ReadLog) -> tuple[list[str] | None, int]:
    """The header, if there is one, and the number of the first row of data."""
    start = 0
    may_skip = log.options.skip_rows is None and not _DIGIT.search(log.options.cells or "")
    if may_skip:
        while start < len(rows) - 1 and _is_preamble(rows[start][1], width):
            start += 1
        start = _block_start([cells for _, cells in rows], width, start)
    body = [cells for _, cells in rows[start + 1 :] if len(cells) == width][:30]
    numeric = [
        j
        for j in range(min(width, _COLUMNS_EXAMINED))
        if sum(is_number(cells[j]) for cells in body) > sum(is_word(cells[j]) for cells in body) / 2
    ]

    def is_all_words(number: int) -> bool:
        cells = rows[number][1]
        if len(cells) != width or any(is_number(cell) or is_date(cell) for cell in cells):
            return False
        return bool(numeric) and (not cells[0].strip() or any(is_word(cells[j]) for j in numeric))

    def is_short_units(number: int) -> bool:
        cells = rows[number][1]
        return len(cells) < width and all(map(is_word, filled(cells))) and bool(numeric)

    def names_in(number: int) -> int:
        return len(set(filled(rows[number][1])))

    if len(rows[start][1]) < width and start + 2 < len(rows) and is_all_words(start + 1):
        start += may_skip and not _looks_like_units(rows[start + 1][1])
    # Of two wordy rows the header is the first, unless that one only spans groups of columns.
    while start + 2 < len(rows) and is_all_words(start) and is_all_words(start + 1):
        if names_in(start) > width / 2 or names_in(start) >= names_in(start + 1):
            break
        start += 1
    first = rows[start][1]
    has_header = log.options.header
    if has_header is None:
        if len(first) == width:
            has_header = _is_header(first, body, numeric, log)
        else:  # R leaves out the corner above its row names
            points = np.array([lone_number(cell) for cell in first])
            has_header = any(map(is_word, first)) or bool(_monotone(points))
    end = start + has_header
    while (
        has_header
        and end < min(start + 3, len(rows) - 1)
        and (is_all_words(end) or is_short_units(end))
    ):
        end += 1
    below = rows[start + 1][1] if has_header and end > start + 1 else []
    pairs = list(zip(first, below, strict=False))
    if sum(bool(x.strip()) and not above.strip() for above, x in pairs) > 1:
        first = _under_spans(first, below)
    elif len(set(first)) < len(set(pairs)) == width:  # only both rows tell the columns apart
        first = [f"{above} {x}".strip() if first.count(above) > 1 else above for above, x in pairs]
    elif (
        has_header
        and start
        and len(rows[start - 1][1]) == len(first)
        and len(filled(rows[start - 1][1])) > 1
    ):
        first = _under_spans(rows[start - 1][1], first)
    skipped = [line for line, _ in rows[:start] + rows[start + has_header : end]]
    if skipped:
        log.notes.append(ReadNote.TITLES_SKIPPED(count=len(skipped), lines=skipped))
    least = max(3, len(numeric) / 2)
    like_data = [line for line, cells in rows[:start] if sum(map(is_number, cells)) >= least]
    if like_data and not has_header:
        log.warnings.append(ReadDoubt.NUMBERS_SKIPPED(lines=like_data))
    log.chosen["header"] = has_header
    return (first if has_header else None), end
