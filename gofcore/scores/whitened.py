"""Whitened scores, the only thing that the tests look at."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gofcore.base.arrays import Array, positive_peak
from gofcore.data.bases import project
from gofcore.data.containers import Curves, Data, Table


def whiten(columns: Array) -> tuple[Array, Array]:
    """z and the triangular ``mixing`` with z = columns @ mixing, for centred columns."""
    frame, triangle = np.linalg.qr(columns)
    signs = np.sign(np.diag(triangle)) * np.sqrt(len(columns))
    return frame * signs, np.linalg.inv(triangle) * signs


@dataclass(frozen=True, eq=False)
class Scores:
    """Whitened scores: z'z / n = I, and z = (centred * weights) @ filters.T."""

    data: Data  # without gaps
    centred: Array
    scales: Array  # what to divide each column by, so that they count equally
    weights: Array
    z: Array  # n x k
    filters: Array  # k x m
    coefficients: Array  # the scores before any whitening, rotation or removal
    basis: str
    smooth: int | None
    nested: bool  # whether the first j columns are the scores for dimension j
    warnings: tuple[str, ...]

    @property
    def n(self) -> int:
        return self.z.shape[0]

    @property
    def k(self) -> int:
        return self.z.shape[1]

    @property
    def settings(self) -> dict[str, Any]:
        return {"n": self.n, "basis": self.basis, "k": self.k, "smooth": self.smooth}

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
        if isinstance(self.data, Table):
            return float(self.variance_share(self.shapes(self.z)).sum())
        fitted = project(self.centred, self.direction(np.eye(self.k)), self.weights)
        return float(self.variance_share(fitted).mean())

    def rotated(self, axes: Array) -> "Scores":
        """The scores along new orthonormal axes, given in columns."""
        return replace(self, z=self.z @ axes, filters=axes.T @ self.filters, nested=True)

    def ordered(self) -> "Scores":
        """Scores whose leading columns matter most: by principal components unless nested."""
        if self.nested:
            return self
        loadings = self.shapes(self.z) / self.scales
        if isinstance(self.data, Curves):
            span = self.direction(np.eye(self.k))
            loadings = project(loadings, span, self.weights) * np.sqrt(self.weights)
        axes, _, curves = np.linalg.svd(loadings, full_matrices=False)
        return self.rotated(axes * positive_peak(curves).T)
