"""The space that a tour turns in: the scores, less the directions that were taken out."""

from dataclasses import dataclass, replace

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.discovery.result import Discovery
from gofcore.pursuit.removal import Rest, widened
from gofcore.scores.whitened import Scores


@dataclass(frozen=True, eq=False)
class Space:
    """The scores that a tour shows, and the same in the order that other searches use."""

    scores: Scores  # the most important first, then any axes that the components add
    n_leading: int  # those that are not such further axes
    taken: Array  # the weights of the directions that were taken out
    rotation: Array  # from the scores as other searches see them
    may_lose_another: bool  # direction, and still have one of the k dimensions left

    @classmethod
    def of(cls, whole: Scores, taken: Array, found: Discovery) -> "Space":
        """The components come from a basis fitted without the outliers, so they may add axes."""
        rest = Rest(whole.ordered())
        for weights in taken:
            rest, v = rest.holding(weights)
            rest = rest.without(v, rest.scores.shapes(rest.scores.z @ v))
        if not rest.scores.k:
            raise InputError(
                f"All k = {whole.k} dimensions are taken out, so nothing is left to look at. "
                "Put a direction back, or raise k."
            )
        scores = replace(rest.scores, nested=False).ordered() if len(taken) else rest.scores
        n_leading = scores.k
        for component in found.components if n_leading > 1 else ():
            own = rest.unit_filter(component.direction)
            scores = scores if own is None else widened(scores, own)
        rotation = np.eye(scores.k)
        if not len(taken) and not whole.nested:
            rotation[: whole.k, : whole.k] = whole.z.T @ scores.z[:, : whole.k] / whole.n
        return cls(scores, n_leading, taken, rotation, min(scores.k, whole.k - len(taken)) > 1)

    @property
    def coordinates(self) -> Array:
        """The whitened scores. A single one is joined by the rows' order: a plane needs two."""
        z = self.scores.z
        if self.scores.k > 1:
            return z
        order = self.scores.rows - self.scores.rows.mean()
        rest = order - z @ (order @ z / len(z))
        return np.column_stack([z, rest / rest.std() if rest.var() > 1e-6 else 0 * rest])

    @property
    def frame(self) -> Array:
        """What is searched. A search's starts depend on its axes, so they are the usual ones."""
        return self.rotation @ self.scores.frame

    def axis_along(self, y: Array) -> Array:
        """The correlations of these values with the scores; its length says how much is held."""
        return y @ self.scores.z / (self.scores.n * (y.std() or 1))

    def weights_of(self, axis: Array) -> Array:
        """A direction on the screen, as weights for the data's own columns or points."""
        padded = np.zeros(self.scores.k)
        padded[: len(axis)] = axis[: self.scores.k]
        return self.scores.direction(padded)
