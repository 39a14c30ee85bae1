"""Preparation as a list of plain steps, which can be stored and replayed."""

import inspect
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np

from gofcore.base.errors import InputError, check_choice
from gofcore.base.wording import some_of
from gofcore.data import steps as plain
from gofcore.data.containers import Curves, Data, FillingHistory
from gofcore.data.convert import as_data

PreparationStep = str | Mapping[str, Any]
OPTIMISTIC = "so p-values from here on are optimistic."


def remedy(data: Data, name: str, steps: Iterable[PreparationStep] = ()) -> Data:
    """Apply steps that were chosen from the data, and warn that later p-values are optimistic."""
    if not isinstance(steps, list | tuple):
        raise InputError(f"A remedy's steps must be a list, not {steps!r}.")
    for step in steps:
        data = apply_step(data, step)
    chosen = f"The remedy “{name}” was chosen by looking at these data, {OPTIMISTIC}"
    return data._with_remarks(notes=[f"Remedy: {name}."], warnings=[chosen])


STEPS = plain.STEPS | {"remedy": remedy}


def apply_step(data: Data, step: PreparationStep) -> Data:
    arguments = dict(step) if isinstance(step, Mapping) else {"step": step}
    function = STEPS[check_choice("step", arguments.pop("step", None), STEPS)]
    signature = inspect.signature(function)
    try:
        signature.bind(data, **arguments)
    except TypeError as error:
        takes = some_of(list(signature.parameters)[1:]) or "no arguments"
        raise InputError(f"{function.__name__} takes {takes} ({error}).") from None
    prepared = function(data, **arguments)
    if prepared._history is None:  # a step that only picks rows has passed it on already
        fills = (
            isinstance(data, Curves)
            and function in plain.FILLING
            and (data._is_scattered or np.isnan(data._matrix).any())
            and not (data._history and (data._at_own_times or data._history.by_reader))
        )
        history = FillingHistory(data) if fills else data._history
        prepared._with_history(history and history.then(partial(function, **arguments)))
    return prepared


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
        pick_variables(names), normalise_time(points) and remedy(name, steps).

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
    sample = as_data(data)
    for number, step in enumerate([steps] if isinstance(steps, str | Mapping) else steps, 1):
        try:
            sample = apply_step(sample, step)
        except InputError as error:
            raise InputError(f"Preparation step {number}: {error}") from None
    return sample
