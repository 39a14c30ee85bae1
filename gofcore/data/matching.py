"""Puts the columns of new observations in a sample's order."""

from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.data.alignment import Numbered, counts_from_zero, order_by_name
from gofcore.data.frames import grid_from_names
from gofcore.data.sample import Sample
from gofcore.wording.phrases import some_of


def in_order_of(given: Sample, sample: Sample, mean: Array) -> Array:
    """The values of ``sample``, with their columns as in ``given``, whose mean is ``mean``."""
    values = sample.matrix
    if values.shape[1] != (m := given.matrix.shape[1]):
        raise InputError(
            f"The new data have {values.shape[1]} values a row, and the sample had {m}. "
            "Give the same points or columns, prepared in the same way."
        )
    if given.has_variables:
        return _of_variables(given, sample)
    own, theirs = given.axis.given_names, sample.axis.given_names
    names: Any = theirs if sample.is_table else theirs or [*sample.axis.points]
    order = None if names is None else given.axis.column_order(names)
    if order is not None:
        return values[:, order]
    grid, points = grid_from_names(names or ()), given.axis.points
    if names is None or (sample.is_table and counts_from_zero(names)):
        _refuse_unsorted(given, values, mean)
    elif own and theirs and not counts_from_zero(own):
        raise InputError(
            f"The new data have other columns ({some_of(names)}) than the sample "
            f"({some_of(own)}). Rename them, or pass a bare array."
        )
    elif grid and not own and given.is_curves:
        if np.abs(np.sort(grid) - points).max() > 1e-6 * np.ptp(points):
            raise InputError("The new curves have another grid. Put them on the sample's.")
        return values[:, np.argsort(grid)]
    return values


def _of_variables(given: Sample, sample: Sample) -> Array:
    """The same for curves of several variables, which are matched by name if they can be."""
    grids = given.axis.points, np.linspace(0, 1, len(given.axis.points))  # a bare array's
    if sample.axis.n_units != given.axis.n_units or not any(
        np.allclose(sample.axis.points, x) for x in grids
    ):
        raise InputError("Give new curves on the sample's grid, with all its variables.")
    order = order_by_name(sample.axis.units, given.axis.units)
    if order is None and not isinstance(sample.axis.names, Numbered):
        raise InputError(f"The new curves must have the variables {some_of(given.axis.units)}.")
    return sample.folded[:, order or slice(None)].reshape(len(sample), -1)


def _refuse_unsorted(given: Sample, values: Array, mean: Array) -> None:
    """Refuse rows without a grid that run backwards, as the sample did before its sorting."""
    forwards, backwards = (np.nansum((x - mean) ** 2) for x in (values, values[:, ::-1]))
    if given.axis.was_sorted and backwards < forwards / 2:
        raise InputError(
            "The sample's grid was sorted, and these rows seem to run the other way. "
            "Give them with their grid, as Curves(values, grid)."
        )
