"""Prepares new observations as the reference was, with the values that were fitted to it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from gofcore.base.errors import InputError
from gofcore.data import steps as known
from gofcore.data.curve_steps import normalise_time
from gofcore.data.preparation import STEPS, PreparationStep, apply_step
from gofcore.data.sample import Sample
from gofcore.screening.matching import matched
from gofcore.wording.cautions import Caution
from gofcore.wording.notes import Note
from gofcore.wording.screening import Screened

_OF_FITTED_STEPS = {Note.MSC, Note.SHIFTED, Note.WARPED, Note.DRIFT_REMOVED}
_OF_STEPS = _OF_FITTED_STEPS | {
    *(Note.BRIDGED, Note.OWN_LINES_REMOVED, Note.DIFFERENCES_ALONG, Note.DIFFERENCES),
    *(Note.SMOOTHED, Note.PENALISED, Note.DERIVATIVE, Note.LOGARITHMS, Note.OFFSET, Note.POWER),
    *(Note.SNV, Note.SAVGOL),
}


def prepared_apart(new: Sample, reference: Sample) -> bool:
    """Whether their notes show other steps, or steps that each has had fitted to itself."""
    own, theirs = (
        [note for note in data.notes if getattr(note, "kind", None) in _OF_STEPS]
        for data in (new, reference)
    )
    return own != theirs or any(kind.among(own) for kind in _OF_FITTED_STEPS)


def _single_steps(steps: Iterable[PreparationStep]) -> Iterator[dict[str, Any]]:
    for step in steps:
        arguments = dict(step) if isinstance(step, Mapping) else {"step": step}
        if arguments["step"] == "remedy":
            yield from _single_steps(arguments.get("steps", ()))
        else:
            yield arguments


def _fitted_to(reference: Sample, new: Sample, step: PreparationStep) -> Sample:
    """The new rows after the step. They follow the reference's, as a difference needs."""
    both = Sample(
        np.vstack([reference.matrix, new.matrix]),
        reference.axis,
        (*reference.labels, *new.labels),
        np.r_[reference.filled, new.filled],
        {},
        held_out=np.arange(len(reference) + len(new)) >= len(reference),
    )
    after = apply_step(both, step)
    if after.held_out is None or after.held_out.sum() < len(new):
        raise InputError("A curve has too few values for this step. Leave that curve out.")
    return new.with_values(after.matrix[after.held_out], axis=after.axis)


def _with_filling_warning(new: Sample, reference: Sample, step: str) -> Sample:
    missing = np.isnan(new.matrix)
    absent = missing.all(axis=0) & ~np.isnan(reference.matrix).all(axis=0)
    if absent.any() and len(new) > 1:
        raise InputError(
            f"It needs whole curves, and all the new ones lack {absent.sum():,} of the reference's "
            "points. Restrict or resample the reference to the points that both have."
        )
    names = [new.labels[row] for row in np.flatnonzero(missing.any(axis=1))]
    return new.with_remarks(
        warnings=[Screened.GAPS_FILLED(step=step, names=names)] if names else []
    )


def _after(step: dict[str, Any], new: Sample, before: Sample, after: Sample) -> Sample:
    """The new rows after a step that took the reference from ``before`` to ``after``."""
    function = STEPS[step["step"]]
    if function in known.ON_ROWS:
        return new
    if function is normalise_time:
        step = step | {"points": len(after.axis.points)}
    if function in known.FITTED:
        new = matched(new, before)
    if function in known.FILLING and new.is_curves and not new.is_scattered:
        new = _with_filling_warning(new, before, step["step"])
    changed = _fitted_to(before, new, step) if function in known.FITTED else apply_step(new, step)
    if len(changed) < len(new):
        raise InputError("A curve has too few values for this step. Leave that curve out.")
    warnings = tuple(x for x in changed.warnings if not Caution.GAPS_INTERPOLATED.among([x]))
    return replace(changed, notes=new.notes, warnings=warnings)


def prepared_like(new: Sample, reference: Sample, steps: Iterable[PreparationStep]) -> Sample:
    """The new rows, after the steps that the reference is yet to have, and on its axis then.

    Steps that pick or name rows concern the reference alone.
    """
    pending = list(_single_steps(steps))
    while True:
        # Trials of unlike lengths, and curves at their own times, have no grid to match yet.
        if not (reference.is_scattered or any(x["step"] == "normalise_time" for x in pending)):
            new = matched(new, reference)
        if not pending:
            return new
        step = pending.pop(0)
        before, reference = reference, apply_step(reference, step)
        try:
            new = _after(step, new, before, reference)
        except InputError as error:
            raise InputError(f"The step {step['step']} fails on the new data. {error}") from None
