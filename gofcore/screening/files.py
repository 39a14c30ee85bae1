"""Reads a file of new observations as the reference's file was read."""

from collections.abc import Iterable, Iterator
from typing import Any

from gofcore.base.errors import InputError
from gofcore.data.preparation import PreparationStep
from gofcore.data.sample import Sample
from gofcore.io.origin import Origin
from gofcore.io.reading.options import ReadLog
from gofcore.screening.preparing import prepared_like


def _readings(log: ReadLog, reference: Sample) -> Iterator[dict[str, Any]]:
    """The reference's options, first with its layout, which a small file may not show."""
    given = {name: x for name, x in vars(log.options).items() if x is not None and x != ()}
    layout = log.chosen.get("layout") or ("table" if reference.is_table else "rows")
    if period := log.chosen.get("period"):
        yield given | {"layout": layout, "period": period}
    yield from (given | {"layout": layout}, given)
    if given:
        yield {}


def read_like(
    name: str, content: bytes, reference: Sample, log: ReadLog, steps: Iterable[PreparationStep]
) -> Sample:
    """The first reading that can be matched to the reference. ``log`` is the reference's."""
    unread, unmatched = list[InputError](), list[InputError]()
    steps = list(steps)
    for options in _readings(log, reference):
        new = None
        try:
            new = Origin("file", options, name, content).load()
            prepared_like(new, reference, steps)
            return new
        except InputError as error:
            (unread if new is None else unmatched).append(error)
    raise InputError(f"{name or 'The file'} cannot be checked. {(unmatched or unread)[-1]}")
