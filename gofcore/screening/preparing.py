"""Prepares new observations as the reference was, with the values that were fitted to it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from gofcore.base.errors import InputError
from gofcore.data import steps as known
from gofcore.data.calendar import label_times
from gofcore.data.curve_steps import normalise_time
from gofcore.data.preparation import STEPS, PreparationStep, apply_step
from gofcore.data.sample import Sample
from gofcore.screening.matching import has_grid, matched
from gofcore.wording.cautions import Caution
from gofcore.wording.notes import Note
from gofcore.wording.screening import Screened

_MOST_ABSENT = 0.1  # of the points
_OF_FITTED_STEPS = {Note.MSC, Note.SHIFTED, Note.WARPED, Note.DRIFT_REMOVED}
_OF_STEPS = _OF_FITTED_STEPS | {
    *(Note.BRIDGED, Note.OWN_LINES_REMOVED, Note.DIFFERENCES_ALONG, Note.DIFFERENCES),
    *(Note.SMOOTHED, Note.PENALISED, Note.DERIVATIVE, Note.LOGARITHMS, Note.OFFSET, Note.POWER),
    *(Note.SNV, Note.SAVGOL, Note.RESAMPLED, Note.TIME_NORMALISED),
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


def _following(new: Sample, both: Sample) -> Sample:
    """With a note that they go on from the reference, unless their dates deny it."""
    if (times := label_times(both)) is not None:
        own, later = np.split(np.diff(times), [len(both) - len(new) - 1])
        if ((later < own.min()) | (later > own.max())).any():
            raise InputError(
                f"It needs new rows that go on in order from '{both.labels[len(own)]}', the "
                "reference's last. Give all rows since then, or leave this step out."
            )
    return new.with_note(Screened.FOLLOWING())


def _fitted_to(reference: Sample, new: Sample, step: dict[str, Any]) -> Sample:
    """The new rows after the step. They follow the reference's, as a difference needs."""
    both = Sample(
        np.vstack([reference.matrix, new.matrix]),
        reference.axis,
        (*reference.labels, *new.labels),
        np.r_[reference.filled, new.filled],
        {},
        held_out=np.arange(len(reference) + len(new)) >= len(reference),
    )
    across_rows = step["step"] in ("difference", "detrend") and not step.get("along")
    if across_rows:
        new = _following(new, both)
    after = apply_step(both, step)
    assert after.held_out is not None
    return new.with_values(after.matrix[after.held_out], axis=after.axis)


def _with_filling_warning(new: Sample, reference: Sample, step: str) -> Sample:
    missing = np.isnan(new.matrix)
    absent = missing.all(axis=0) & ~np.isnan(reference.matrix).all(axis=0)
    if absent.mean() > _MOST_ABSENT:
        raise InputError(
            f"It needs whole curves, and the new data lack {absent.sum():,} of the reference's "
            "points. Give the reference at only the points that both have."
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
    notes = tuple(x for x in changed.notes if not isinstance(getattr(x, "kind", None), Note))
    return replace(changed, notes=notes, warnings=warnings)


def prepared_like(new: Sample, reference: Sample, steps: Iterable[PreparationStep]) -> Sample:
    """The new rows, after the steps that the reference is yet to have, and on its axis then.

    Steps that pick or name rows concern the reference alone.
    """
    pending = list(_single_steps(steps))
    while True:
        # Trials of unlike lengths, and curves at their own times, have no grid to match yet.
        names = [x["step"] for x in pending if STEPS[x["step"]] not in known.ON_ROWS]
        waits = reference.is_scattered or "normalise_time" in names or names[:1] == ["restrict"]
        own_grid = new.is_curves and (has_grid(new) or "normalise_time" in names)
        if not (waits and own_grid):
            new = matched(new, reference)
        if not pending:
            return new
        step = pending.pop(0)
        before, reference = reference, apply_step(reference, step)
        try:
            new = _after(step, new, before, reference)
        except InputError as error:
            raise InputError(f"The step {step['step']} fails on the new data. {error}") from None
