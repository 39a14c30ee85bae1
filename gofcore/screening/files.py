"""Reads a file of new observations as the reference's file was read."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from gofcore.base.errors import InputError
from gofcore.data.preparation import PreparationStep
from gofcore.data.sample import Sample
from gofcore.io.origin import Origin
from gofcore.io.reading.options import ReadLog
from gofcore.screening.preparing import prepared_like
from gofcore.workspace.analysis import NewFile

_SETTLED = ("header", "label", "group", "keys", "time", "value", "period")


def _readings(
    options: Mapping[str, Any], log: ReadLog, reference: Sample
) -> Iterator[dict[str, Any]]:
    """First with all that was guessed for the reference, which a small file may not show."""
    layout = {"layout": log.chosen.get("layout") or ("table" if reference.is_table else "rows")}
    settled = {x: log.chosen[x] for x in _SETTLED if x in log.chosen}
    settled |= {"covariates": [x for x in reference.covariates if x in log.columns]}
    fewer = {x: settled[x] for x in settled.keys() & {"period"}}
    yield from ({**guessed, **options} for guessed in (layout | settled, layout | fewer, {}))
    if options:
        yield {}


def read_like(
    file: NewFile, origin: Origin, log: ReadLog, reference: Sample, steps: Iterable[PreparationStep]
) -> Sample:
    """The first reading that matches the reference, which ``origin`` gave as ``log`` says."""
    options = origin.options if origin.kind == "file" else {}
    unread, unmatched = list[InputError](), list[InputError]()
    steps = list(steps)
    for each in _readings(options, log, reference):
        new = None
        try:
            new = Origin("file", each, file.name, file.content).load()
            prepared_like(new, reference, steps)
            return new
        except InputError as error:
            (unread if new is None else unmatched).append(error)
    raise InputError(f"{file.name or 'The file'} cannot be checked. {(unmatched or unread)[-1]}")
