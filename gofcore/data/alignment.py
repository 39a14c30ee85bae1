"""Matches a pandas object's rows to a sample's by their labels."""

import re
from collections.abc import Iterable
from typing import Any

from gofcore.base.arrays import is_instance
from gofcore.base.errors import InputError
from gofcore.data.frames import as_pandas, has_own_names
from gofcore.wording.phrases import some_of


class Numbered(tuple[str, ...]):
    """Labels or column names that we made up by counting, so that nothing is matched to them."""


class Indexed(tuple[str, ...]):
    """Labels from a DataFrame's index, to which any other index must be matched."""


def numbered(count: int, prefix: str = "") -> Numbered:
    return Numbered(f"{prefix}{number}" for number in range(1, count + 1))


def counts_from_zero(names: Iterable[object]) -> bool:
    """Whether these are the names that pandas gives by default."""
    return all(str(name) == str(number) for number, name in enumerate(names))


def order_by_name(given: Iterable[object], wanted: Iterable[object]) -> list[int] | None:
    """Where each wanted name is among the given ones; None unless they are the same, each once."""
    given, wanted = list(given), list(wanted)
    if given == wanted:
        return list(range(len(given)))
    places = {name: place for place, name in enumerate(given)}
    if len(places) == len(given) == len(wanted) and places.keys() == set(wanted):
        return [places[name] for name in wanted]
    return None


def _key(label: object) -> str:
    """A label as text, such that 3 matches 3.0 and a date matches its midnight."""
    return re.sub(r"(?<=\d)(\.0| 00:00:00)$", "", str(label))


def in_row_order(cells: Any, labels: tuple[str, ...], name: str) -> Any:
    """A Series in the order of ``labels``; other cells as they are.

    Rows go by position if either side has no labels of its own. Pandas' default index counts as
    labels only beside another index. Labels that conflict are refused.
    """
    cells = as_pandas(cells)
    indexed = is_instance(cells, "pandas", "Series") and has_own_names(cells)
    if not indexed or len(cells) != len(labels) or isinstance(labels, Numbered):
        return cells
    theirs, ours = [*map(_key, cells.index)], [*map(_key, labels)]
    if counts_from_zero(theirs) and not isinstance(labels, Indexed):
        return cells
    if (order := order_by_name(theirs, ours)) is not None:
        return cells.iloc[order]
    shared_names = [key for key in set(theirs) & set(ours) if not key.isdigit()]
    comparable = isinstance(labels, Indexed) or shared_names
    if comparable and not counts_from_zero(theirs) and not counts_from_zero(ours):
        raise InputError(
            f"The index of '{name}' ({some_of(theirs, 3)}) cannot be matched to the data's "
            f"({some_of(ours, 3)}). Give both the same labels, each once; or, if the rows are "
            "in the same order already, pass its .to_numpy()."
        )
    return cells
