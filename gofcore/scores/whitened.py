"""Whitened scores, the only thing that the tests look at."""

from dataclasses import dataclass, replace

import numpy as np

from gofcore.base.arrays import Array, positive_peak
from gofcore.data.bases import project
from gofcore.data.sample import Sample
from gofcore.scores.design import Design


@dataclass(frozen=True, eq=False)
class Scores:
    """Whitened scores: z'z / n = I, and z = (centred * weights) @ filters.T."""

    data: Sample  # without gaps
    rows: Array  # where its rows are in the data that were given
    design: Design | None
    centred: Array  # residuals, if there is a design
    scales: Array  # what to divide each column by, so that they count equally
    weights: Array
    z: Array  # n x k
    filters: Array  # k x m
    coefficients: Array  # the scores before any whitening, rotation or removal
    basis: str
    smooth: int | None
    nested: bool  # whether the first j columns are the scores for dimension j
    notices: tuple[str, ...]  # about the basis and k
    data_warnings: tuple[str, ...]
    default_k: bool  # whether k was left to us, so that faint directions are left out

    @property
    def n(self) -> int:
        return self.z.shape[0]

    @property
    def k(self) -> int:
        return self.z.shape[1]

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.notices + self.data_warnings

    @property
    def frame(self) -> Array:
        """The whitened scores as a k x n array."""
        return np.ascontiguousarray(self.z.T)

    @property
    def design_basis(self) -> Array | None:
        return None if self.design is None else self.design.basis

    @property
    def settings(self) -> dict[str, object]:
        return {
            "n": self.n,
            "basis": self.basis,
            "k": self.k,
            "smooth": self.smooth,
            "adjust": self.design and list(self.design.terms),
        }

    @property
    def adjusted(self) -> Sample:
        """The data with the design's effects taken out, and the overall mean kept."""
        if self.design is None:
            return self.data
        return self.data.with_values(self.data.matrix.mean(axis=0) + self.centred)

    def reordered(self, order: Array) -> "Scores":
        """The same scores with their rows in another order."""
        by_row = {
            name: getattr(self, name)[order] for name in ("rows", "centred", "z", "coefficients")
        }
        design = self.design and self.design.take(order)
        return replace(self, data=self.data.take(order), design=design, **by_row)

    def direction(self, v: Array) -> Array:
        """The unit curve, or the unit vector of column weights, whose projection is z @ v."""
        combined = v @ self.filters
        combined = combined / np.abs(combined).max(axis=-1, keepdims=True)
        return combined / np.sqrt(combined**2 @ self.weights)[..., None]

    def shapes(self, y: Array) -> Array:
        """The regression of the centred data on each standardised column of y."""
        return y.T @ self.centred / self.n

    def variance_share(self, part: Array) -> Array:
        """Each row's squared norm as a share of the total variance. Columns count equally."""
        total = (self.centred / self.scales) ** 2 @ self.weights
        return (part / self.scales) ** 2 @ self.weights / total.mean()

    def captured(self) -> float:
        """The share of the variance that lies in the span of the basis."""
        if self.data.is_table:
            return float(self.variance_share(self.shapes(self.z)).sum())
        fitted = project(self.centred / self.scales, self._span, self.weights)
        return float(self.variance_share(fitted * self.scales).mean())

    @property
    def _span(self) -> Array:
        """Functions that span the basis, for values that were divided by their scales."""
        functions = self.filters * self.scales
        return functions / np.sqrt(functions**2 @ self.weights)[:, None]

    def rotated(self, axes: Array) -> "Scores":
        """The scores along new orthonormal axes, given in columns."""
        return replace(self, z=self.z @ axes, filters=axes.T @ self.filters, nested=True)

    def ordered(self) -> "Scores":
        """The scores with the most important first: as principal components, unless nested."""
        if self.nested:
            return self
        loadings = self.shapes(self.z) / self.scales
        if self.data.is_curves:
            loadings = project(loadings, self._span, self.weights) * np.sqrt(self.weights)
        axes, _, curves = np.linalg.svd(loadings, full_matrices=False)
        return self.rotated(axes * positive_peak(curves).T)
