import numpy as np
import pandas as pd
import pytest

import gofcore as gc
from gofcore.data.bases import BASES, basis_functions, trapezoid_weights
from gofcore.data.convert import as_sample
from gofcore.scores.options import ScoreOptions
from gofcore.scores.space import space_of, whitened_scores
from tests.helpers import gaussian_curves


@pytest.fixture
def curves():
    return gaussian_curves(np.random.default_rng(0))


@pytest.mark.parametrize("basis", ["fourier", "haar", "legendre"])
def test_bases_are_orthonormal_on_a_fine_uneven_grid(basis):
    grid = 3 + 7 * np.linspace(0, 1, 20001) ** 2
    functions = basis_functions(basis, grid, 10)
    assert np.allclose(functions * trapezoid_weights(grid) @ functions.T, np.eye(10), atol=2e-3)


def test_fourier_bsplines_and_fpca_match_scikit_fda(curves):
    from skfda.preprocessing.dim_reduction import FPCA
    from skfda.representation.basis import BSplineBasis, FourierBasis

    grid = np.linspace(0, 1, 30)
    for name, theirs in {"fourier": FourierBasis, "bspline": BSplineBasis}.items():
        assert np.allclose(basis_functions(name, grid, 7), theirs(n_basis=7)(grid)[:, :, 0])
    even = gc.Curves(curves.values)
    theirs = FPCA(4, _weights=trapezoid_weights(grid)).fit_transform(even.to_fdatagrid())
    ours = whitened_scores(as_sample(even), ScoreOptions(k=4)).z
    assert np.allclose(np.abs(ours), np.abs(theirs / theirs.std(axis=0)), atol=1e-6)


@pytest.mark.parametrize("smooth", [None, 12])
@pytest.mark.parametrize("basis", BASES)
def test_scores_are_white_and_come_from_their_filters(curves, basis, smooth):
    scores = whitened_scores(as_sample(curves), ScoreOptions(basis=basis, k=8, smooth=smooth))
    assert np.allclose(scores.z.T @ scores.z / 60, np.eye(8))
    centred = curves.values - curves.values.mean(axis=0)
    t = curves.grid
    assert np.allclose(np.trapezoid(centred[:, None] * scores.filters, t), scores.z)


def test_smoothing_equals_a_least_squares_spline_fit(curves):
    from scipy.interpolate import make_lsq_spline

    knots = np.r_[0, 0, 0, np.linspace(0, 1, 8), 1, 1, 1]
    weights = np.sqrt(trapezoid_weights(curves.grid))
    fitted = make_lsq_spline(curves.grid, curves.values.T, knots, w=weights)(curves.grid).T
    assert np.allclose(
        space_of(as_sample(curves), ScoreOptions(smooth=10)).smoothed(curves.values), fitted
    )


@pytest.mark.parametrize("basis", BASES)
def test_k_never_exceeds_the_number_of_points(basis):
    scores = whitened_scores(as_sample(gc.load_example("elnino")), ScoreOptions(basis=basis, k=21))
    assert scores.k == (11 if basis == "fourier" else 12)  # both ends look alike to Fourier
    assert "lowered from 21" in scores.warnings[0]


def test_constant_and_collinear_columns_lower_k_with_a_notice():
    x = np.random.default_rng(0).standard_normal((50, 3)) * [1e-8, 1, 1e8]
    table = gc.Table(np.c_[x, np.full(50, 0.1), x[:, 1] * 3 + 1], list("abcde"))
    result = gc.pursuit_test(table, n_null=19)
    assert result.settings["k"] == 3
    assert "d and e" in result.warnings[0]


def test_gaps_are_interpolated_and_reported(curves):
    values = curves.values.copy()
    values[3, [0, 5]] = np.nan
    scores = whitened_scores(as_sample(gc.Curves(values, curves.grid)), ScoreOptions(gaps="linear"))
    line = np.interp(curves.grid[5], curves.grid[[4, 6]], values[3, [4, 6]])
    assert np.allclose(scores.data.matrix[3, [0, 5]], [values[3, 1], line])
    assert "Filled 2 missing values" in scores.warnings[0]


def test_every_kind_of_input_gives_the_same_answer(curves):
    from skfda.representation.basis import FourierBasis

    def statistic(data, **options):
        return gc.pursuit_test(data, n_null=19, **options).skewness.statistic

    assert statistic(curves.to_fdatagrid()) == statistic(curves)
    columns = curves.values[:, ::8]
    assert statistic(pd.DataFrame(columns)) == statistic(columns) == statistic(gc.Table(columns))
    expansion = gc.Curves(curves.values).to_fdatagrid().to_basis(FourierBasis(n_basis=5))
    in_basis = statistic(expansion, basis="fourier", k=5)
    assert in_basis == pytest.approx(statistic(expansion.coefficients), rel=1e-4)


RANDOM = np.random.default_rng(0).standard_normal((20, 6))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: gc.pursuit_test(gc.Curves(RANDOM[:4])), "Too few curves"),
        (lambda: gc.pursuit_test(gc.Curves(RANDOM), k=16), "k = 15 at most"),
        (lambda: gc.pursuit_test(RANDOM, k=2.5), "whole number"),
        (lambda: gc.pursuit_test(RANDOM, n_null=0), "n_null"),
        (lambda: gc.pursuit_test(RANDOM, rng=-1), "rng"),
        (lambda: gc.pursuit_test(RANDOM, basis="wavelet"), "Choose one of"),
        (lambda: gc.pursuit_test(gc.Table(RANDOM), smooth=4), "applies to curves"),
        (lambda: gc.pursuit_test(np.full((20, 3), 0.1)), "the same"),
        (lambda: gc.pursuit_test(np.where(RANDOM > 2, np.nan, RANDOM), gaps="linear"), "drop_gaps"),
        (lambda: gc.pursuit_test(pd.DataFrame({"a": [1], "b": ["x"]})), "not numeric: b"),
        (lambda: gc.pursuit_test(RANDOM * 1e200), "change the unit"),
        (lambda: gc.pursuit_test(RANDOM * 1j), "real numbers"),
        (lambda: gc.Curves([[1, 2], [3, np.inf]], [0, 5]), "curve '2' at 5"),
        (lambda: gc.Curves([[1, 2], [3]]), "equal length"),
        (lambda: gc.Curves(RANDOM, grid=[1, 2, 3]), "6 finite numbers"),
        (lambda: gc.Curves(RANDOM, grid=[1, 2, 3, 3, 4, 5]), "more than once"),
        (lambda: gc.Curves(RANDOM, labels=["a"]), "1 labels where 20"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(gc.InputError, match=message):
        call()


@pytest.mark.parametrize("covariance", ["fast", "slow"])
def test_simulated_curves_have_the_papers_variances(covariance):
    curves = gc.simulate_curves(20_000, covariance=covariance, alternative="M10", rng=0)
    functions = basis_functions("fourier", curves.grid, 10)
    coefficients = np.trapezoid(curves.values[:, None] * functions, curves.grid)
    tenth = {"fast": 0.01, "slow": 0.024065}[covariance]
    assert coefficients.var(axis=0)[[0, 9]] == pytest.approx([1, tenth], rel=0.08)
    kurtosis = (coefficients**4).mean(axis=0) / coefficients.var(axis=0) ** 2 - 3
    assert kurtosis[9] > 2
    assert np.abs(kurtosis[:9]).max() < 0.2
