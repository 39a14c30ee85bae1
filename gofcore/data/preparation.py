"""Preparation as a list of plain steps, which can be stored and replayed."""

import inspect
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from gofcore.base.errors import InputError, check_choice
from gofcore.data import steps as plain
from gofcore.data.containers import Data, as_container
from gofcore.data.convert import as_sample
from gofcore.data.sample import FillingHistory, Sample
from gofcore.wording.cautions import Caution
from gofcore.wording.notes import Note
from gofcore.wording.phrases import some_of

PreparationStep = str | Mapping[str, Any]


def remedy(data: Sample, name: str, steps: Iterable[PreparationStep] = ()) -> Sample:
    """Apply steps that were chosen from the data, and warn that later p-values are optimistic."""
    if not isinstance(steps, list | tuple):
        raise InputError(f"A remedy's steps must be a list, not {steps!r}.")
    for step in steps:
        data = apply_step(data, step)
    return data.with_remarks([Note.REMEDY(name=name)], [Caution.REMEDY_CHOSEN(name=name)])


STEPS = plain.STEPS | {"remedy": remedy}


def apply_step(data: Sample, step: PreparationStep) -> Sample:
    arguments = dict(step) if isinstance(step, Mapping) else {"step": step}
    function = STEPS[check_choice("step", arguments.pop("step", None), STEPS)]
    signature = inspect.signature(function)
    try:
        signature.bind(data, **arguments)
    except TypeError as error:
        takes = some_of(list(signature.parameters)[1:]) or "no arguments"
        raise InputError(f"{function.__name__} takes {takes} ({error}).") from None
    prepared = function(data, **arguments)
    if prepared.history is not None:  # a step that only picks rows has passed it on already
        return prepared
    history = data.history
    goes_back = history and (data.at_own_times or history.by_reader)
    if function in plain.FILLING and not (data.is_table or data.is_whole or goes_back):
        history = FillingHistory(data)
    return replace(prepared, history=history and history.then(partial(function, **arguments)))


def listed_steps(steps: Iterable[PreparationStep]) -> list[PreparationStep]:
    """A single step may be given without a list around it."""
    return [steps] if isinstance(steps, str | Mapping) else list(steps)


def are_for_spectra(steps: Iterable[PreparationStep]) -> bool:
    """Whether some step shows that the rows of a bare array or a DataFrame are curves."""
    names = (x.get("step") if isinstance(x, Mapping) else x for x in steps)
    return any(name in ("snv", "msc", "savgol") for name in names)


def apply_steps(data: Sample, steps: Iterable[PreparationStep]) -> Sample:
    """What `prepare` does. An error says which step it was."""
    for number, step in enumerate(listed_steps(steps), 1):
        try:
            data = apply_step(data, step)
        except InputError as error:
            raise InputError(f"Preparation step {number}: {error}") from None
    return data


def prepare(data: Any, steps: Iterable[PreparationStep]) -> Data:
    """Apply preparation steps in order.

    Parameters
    ----------
    data : Curves, Table, array, DataFrame or skfda.FData
        One observation a row.
    steps : list
        Each is a name, or a dict with the name under "step" and the step's arguments: log,
        power(exponent, offset), difference(along), detrend(along), bridge, derivative(order),
        register(method), smooth(functions, basis), resample(points), restrict(start, stop),
        fill_gaps, drop_gaps(most), drop(labels, rows), keep(labels, rows), drop_duplicates,
        pick_group(group), add_factor(name, levels), name_group(name, labels, rows),
        pick_variables(names), normalise_time(points), remedy(name, steps) and, for spectra,
        snv, msc and savgol(window, degree, derivative).

    Returns
    -------
    Curves or Table
        A new sample. Its ``notes`` say what each step did.

    Examples
    --------
    >>> import gofcore as gc
    >>> steps = ["log", {"step": "restrict", "start": 1, "stop": 6}]
    >>> gc.prepare(gc.load_example("elnino"), steps)
    61 curves of 6 points
    """
    listed = listed_steps(steps)
    sample = as_sample(data, curves=are_for_spectra(listed))
    return as_container(apply_steps(sample, listed), type(data))
