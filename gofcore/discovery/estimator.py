"""``discover`` as a scikit-learn transformer."""

from dataclasses import replace
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_array, check_is_fitted

from gofcore.base.arrays import Array, is_instance
from gofcore.base.display import data_frame
from gofcore.base.errors import InputError
from gofcore.data.containers import Container
from gofcore.data.frames import as_measurements, as_pandas, has_own_names, is_frame
from gofcore.discovery.discover import discover
from gofcore.wording.cautions import Caution


def _validated(X: Any, fewest_rows: int) -> Any:
    """A matrix as scikit-learn checks it. Data that carry names or a grid stay as they are."""
    named = isinstance(X, Container) or is_instance(X, "skfda", "FData") or as_pandas(X) is not X
    if named or is_frame(X) or getattr(X, "ndim", 2) in (1, 3) or np.ma.isMaskedArray(X):
        return X
    try:
        return check_array(
            X,
            ensure_all_finite=False,
            ensure_2d=isinstance(X, np.ndarray),
            ensure_min_samples=fewest_rows,
        )
    except (TypeError, ValueError) as error:
        raise InputError(str(error)) from None


class Discover(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Scores on the non-Gaussian components that `discover` finds, for use in a pipeline.

    Parameters
    ----------
    n_components : int or None, optional
        How many scores to give. With None the evidence decides; where it finds none, the best
        candidate is given, with a warning in ``discovery_``, because a pipeline needs a column.
    basis, k, smooth, dependence, level, n_null, rng : optional
        As in `discover`.
    adjust : str or list of str, optional
        Columns of X to allow for, or a formula of them. They are not among the measurements.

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
        adjust: str | list[str] | None = None,
    ) -> None:
        self.n_components, self.basis, self.k, self.smooth = n_components, basis, k, smooth
        self.dependence, self.level, self.n_null, self.rng = dependence, level, n_null, rng
        self.adjust = adjust

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags

    def fit(self, X: Any, y: object = None) -> Self:
        """Find the components of an array, DataFrame, FDataGrid or sample. ``y`` is not used."""
        X, options = _validated(X, fewest_rows=2), self.get_params()
        found = discover(X, **options)
        if self.n_components is None and not found.n_components:
            found = discover(X, **options | {"n_components": 1})
            found = replace(found, warnings=(*found.warnings, Caution.ONLY_A_CANDIDATE()))
        self.discovery_, self.n_components_ = found, found.n_components
        frame = as_measurements(X)
        self._columns = list(frame.columns) if is_frame(frame) and has_own_names(frame, 1) else []
        self.n_features_in_ = len(self._columns) or found.shapes.shape[1]
        self.__dict__.pop("feature_names_in_", None)  # those of an earlier fit
        if self._columns and all(isinstance(name, str) for name in self._columns):
            self.feature_names_in_ = np.array(self._columns, dtype=object)
        return self

    def transform(self, X: Any) -> Array:
        """The scores of each row of X. An array has the columns that ``fit`` had, in that order."""
        check_is_fitted(self)
        X = _validated(X, fewest_rows=1)
        if isinstance(X, np.ndarray) and X.ndim < 3:
            X = X.reshape(-1, 1) if X.ndim == 1 == self.n_features_in_ else np.atleast_2d(X)
            if X.shape[1] != self.n_features_in_:
                raise InputError(
                    f"X has {X.shape[1]} features, but Discover is expecting "
                    f"{self.n_features_in_} features as input. Give the columns that fit had."
                )
            X = data_frame(X).set_axis(self._columns, axis=1) if self._columns else X
        return self.discovery_.transform(X)

    def get_feature_names_out(self, input_features: object = None) -> Array:
        """The names of the scores."""
        check_is_fitted(self)
        return np.array([f"component{j + 1}" for j in range(self.n_components_)], dtype=object)
