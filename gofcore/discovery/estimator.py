"""``discover`` as a scikit-learn transformer."""

from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from gofcore.base.arrays import Array
from gofcore.discovery.discovering import discover


class Discover(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Scores on the non-Gaussian components that `discover` finds, for use in a pipeline.

    Parameters
    ----------
    n_components : int or None, optional
        How many scores to give. With None the evidence decides, and there may be none.
    basis, k, smooth, dependence, level, n_null, rng : optional
        As in `discover`.

    Attributes
    ----------
    discovery_ : Discovery
        All that was found, such as the outliers among the training rows.
    n_components_ : int
        The number of scores.

    Examples
    --------
    >>> import gofcore as gc
    >>> from sklearn.linear_model import LogisticRegression
    >>> from sklearn.pipeline import make_pipeline
    >>> penguins = gc.prepare(gc.load_example("penguins"), ["drop_gaps"])
    >>> model = make_pipeline(gc.Discover(2), LogisticRegression())
    >>> model.fit(penguins.values, penguins.groups).score(penguins.values, penguins.groups) > 0.9
    True
    """

    def __init__(
        self,
        n_components: int | None = 2,
        *,
        basis: str = "fpca",
        k: int | None = None,
        smooth: int | None = None,
        dependence: str = "auto",
        level: float = 0.05,
        n_null: int | None = None,
        rng: int | None = 0,
    ) -> None:
        self.n_components, self.basis, self.k, self.smooth = n_components, basis, k, smooth
        self.dependence, self.level, self.n_null, self.rng = dependence, level, n_null, rng

    def fit(self, X: Any, y: object = None) -> Self:
        """Find the components of an array, DataFrame, FDataGrid or sample. ``y`` is not used."""
        self.discovery_ = discover(X, **self.get_params())
        self.n_components_, self.n_features_in_ = self.discovery_.shapes.shape
        return self

    def transform(self, X: Any) -> Array:
        """The scores of each row of X."""
        check_is_fitted(self)
        return self.discovery_.transform(X)

    def get_feature_names_out(self, input_features: object = None) -> Array:
        """The names of the scores."""
        check_is_fitted(self)
        return np.array([f"component{j + 1}" for j in range(self.n_components_)], dtype=object)
