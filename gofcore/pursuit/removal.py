"""What is left of the scores once components are taken out, found or given."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gofcore.base.arrays import Array, as_floats
from gofcore.base.errors import InputError
from gofcore.base.whitening import whitening
from gofcore.data.alignment import counts_from_zero
from gofcore.data.convert import in_column_order
from gofcore.data.sample import Sample
from gofcore.scores.whitened import Scores
from gofcore.wording.phrases import some_of

_MISSED = 0.02  # of a direction's variance; if the scores miss more, they gain an axis
_VANISHED = 1e-5  # of its spread; weights that were rounded leave about so much


def without_component(scores: Scores, v: Array, shape: Array) -> Scores:
    """The scores of what is left once (z v) x shape is subtracted: one dimension fewer."""
    if scores.k == 1:
        return replace(scores, z=scores.z[:, :0], filters=scores.filters[:0])
    response = scores.filters @ (scores.weights * shape)
    projector = np.eye(scores.k) - np.outer(v, response)
    kept = np.delete(projector, np.argmax(np.abs(v)), axis=1)  # the others keep their order
    white = whitening((scores.z @ kept).T)
    return replace(scores, z=white.frame.T, filters=white.mixing @ kept.T @ scores.filters)


def _in_order(weights: Any, data: Sample) -> Any:
    """Weights that have names, in the order of the data's columns."""
    names = weights.axes[-1] if hasattr(weights, "axes") else ()
    is_named = data.axis.given_names and not counts_from_zero(names) and len(names)
    if is_named and data.axis.column_order(names) is None:
        raise InputError(
            f"The weights are named {some_of(names)}, but the data's columns are "
            f"{some_of(data.axis.given_names or ())}. Use those names, or give a bare array."
        )
    return in_column_order(weights, data)


def checked_directions(directions: Any, data: Sample, scores: Scores) -> Array:
    """A user's directions, as a row of weights each."""
    m = len(scores.weights)
    form = f"directions must be a list of directions, each with {m} weights: one for each"
    form += f" {data.axis.column_noun}."
    if isinstance(directions, list | tuple):
        directions = [_in_order(each, data) for each in directions]
    directions = _in_order(directions, data)
    try:
        weights = as_floats(directions, "directions")
    except InputError:
        raise InputError(f"{form} These are not all numbers, or differ in length.") from None
    if weights.size and (weights.ndim > 2 or weights.shape[-1:] != (m,)):
        raise InputError(f"{form} Its shape is {weights.shape}.")
    if not np.isfinite(weights).all():
        raise InputError("A direction has a missing or infinite weight. Give 0 to leave one out.")
    weights = weights.reshape(-1, m)
    if len(weights) > scores.k:
        raise InputError(
            f"{len(weights)} directions cannot be taken from k = {scores.k} dimensions. "
            "Take fewer, or raise k."
        )
    return weights


def _along(scores: Scores, weights: Array) -> Array:
    return scores.centred @ (scores.weights * weights)


def widened(scores: Scores, unit_filter: Array) -> Scores:
    """With a further axis, if the scores miss much of what this filter measures."""
    y = _along(scores, unit_filter)
    v = y @ scores.z / scores.n
    missed = y - scores.z @ v
    if missed.var() <= _MISSED:
        return scores
    z = np.column_stack([scores.z, missed / missed.std()])
    filters = np.vstack([scores.filters, (unit_filter - v @ scores.filters) / missed.std()])
    return replace(scores, z=z, filters=filters)


@dataclass(frozen=True, eq=False)
class Rest:
    """The scores that are left, and the filter and the shape of each component that has gone."""

    scores: Scores
    taken: tuple[tuple[Array, Array], ...] = ()

    def unit_filter(self, weights: Array) -> Array | None:
        """The filter for the data that gives the rest's standardised scores along these weights.

        It is None if the rest does not vary along them.
        """
        own = weights = weights / (np.abs(weights).max() or 1)
        for earlier, shape in self.taken:
            own = own - (shape * self.scores.weights @ weights) * earlier
        spread, whole = (_along(self.scores, each).std() for each in (own, weights))
        rounding = 1e-10 * self.scores.centred.std(axis=0) @ np.abs(self.scores.weights * weights)
        return own / spread if spread > max(_VANISHED * whole, rounding) else None

    def holding(self, weights: Array) -> tuple["Rest", Array]:
        """The same rest, in scores that hold this direction exactly; and its place among them."""
        if (own := self.unit_filter(weights)) is None:
            after = ", once those before it are taken out" if self.taken else ""
            raise InputError(
                f"The data do not vary along direction {len(self.taken) + 1}{after}. "
                "Leave it out, or give other weights."
            )
        scores = widened(self.scores, own)
        y = _along(scores, own)
        v = y @ scores.z
        v /= np.linalg.norm(v)
        z = scores.z + np.outer(y - scores.z @ v, v)
        filters = scores.filters + np.outer(v, own - v @ scores.filters)
        return replace(self, scores=replace(scores, z=z, filters=filters)), v

    def without(self, v: Array, shape: Array) -> "Rest":
        taken = (*self.taken, (v @ self.scores.filters, shape))
        return Rest(without_component(self.scores, v, shape), taken)
