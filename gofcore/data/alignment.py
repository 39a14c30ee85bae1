"""Matches a pandas object's rows to a sample's by their labels."""

from collections.abc import Iterable
from typing import Any

from gofcore.base.arrays import is_instance
from gofcore.base.errors import InputError
from gofcore.base.wording import some_of
from gofcore.data.frames import as_pandas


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


def in_row_order(cells: Any, labels: tuple[str, ...], name: str) -> Any:
    """A Series in the order of ``labels``. Cells without an index keep their order.

    So does a Series where one side merely counts its rows and the other names them.
    """
    cells = as_pandas(cells) if is_instance(cells, "xarray", "DataArray") else cells
    if not is_instance(cells, "pandas", "Series") or len(cells) != len(labels):
        return as_pandas(cells)
    index, strict = [str(label) for label in cells.index], isinstance(labels, Indexed)
    if isinstance(labels, Numbered) or (counts_from_zero(index) and not strict):
        return cells
    if (order := order_by_name(index, labels)) is not None:
        return cells.iloc[order]
    if strict and not counts_from_zero(index) and not counts_from_zero(labels):
        raise InputError(
            f"The index of '{name}' ({some_of(index, 3)}) cannot be matched to the data's "
            f"({some_of(labels, 3)}). Give both the same labels, each once; or, if the rows are "
            "in the same order already, pass its .to_numpy()."
        )
    return cells
