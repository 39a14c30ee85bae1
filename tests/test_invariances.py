"""No analysis depends on the order of the rows, names, units, earlier calls or the container."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from inspect import isfunction
from types import SimpleNamespace

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr

import gofcore as gc

N, GRID = 48, np.linspace(0, 1, 9) ** 1.2
ROWS, SHUFFLED = np.arange(N), np.random.default_rng(1).permutation(N)
OUTLIER, CLUSTER = 7, np.random.default_rng(2).permutation(N) < 18

WIDTHS = {"table": 3, "curves": 9, "gaps": 9, "variables": 18, "own times": 50}
# These analyses take only some kinds of sample. The others take all of WIDTHS.
TAKES = {
    "black_scholes_test": ["curves", "gaps"],
    "gaussian_process_test": ["curves", "gaps"],
    "randomized_test": ["column"],
    "uniformity_test": ["cube"],
}
KINDS = [*WIDTHS, "column", "cube"]
TABLES = ["table", "column", "cube"]

SEEDED = {"n_null": 19, "rng": 0}
SCORED = SEEDED | {"k": 3}
TESTED = "statistic pvalue null_distribution"
FOUND = "outlyingness outliers clusters scores rest_pvalue"
# The options of each, and the attributes that are compared.
ANALYSES = {
    "gaussianity_test": (SEEDED, f"{TESTED} evidence.statistic evidence.pvalue strongest.scores"),
    "groupwise_test": (SCORED, "pvalue verdicts.statistic verdicts.strongest.statistic"),
    "normality_table": (SCORED, "statistics"),
    "discover": (SEEDED | {"n_components": 2}, FOUND),
    "Discover": (SCORED, "scores"),
    "explore": (SCORED | {"n_components": 1}, " ".join(f"discovery.{x}" for x in FOUND.split())),
    "explain": (
        SCORED | {"registration": False},
        "pvalue departure outside_share causes.kind causes.removed outliers clusters",
    ),
    "lineup": ({"k": 3}, "position indices real_index"),
    "pursuit_test": (SCORED, "pvalue skewness.statistic kurtosis.statistic skewness.scores"),
    "sweep": (SEEDED | {"k_max": 3}, "adjusted_pvalues skewness_strength kurtosis_strength"),
    "decompose": (SCORED, "steps.pvalue scores rest_pvalue"),
    "ghhk_test": (SEEDED, TESTED),
    "max_test": (SEEDED, TESTED),
    "classical_test": (SCORED, f"{TESTED} skewness kurtosis"),
    "divergence_pursuit": (SCORED, "pvalue steps.pvalue scores"),
    "confidence_cone": (SCORED, "scores radius"),
    "direction_test": (SCORED, TESTED),
    "copula_test": (SCORED, TESTED),
    "projection_regression": ({}, "r_squared"),
    "random_projection_test": (SEEDED, TESTED),
    "black_scholes_test": (SEEDED, TESTED),
    "gaussian_process_test": (SEEDED | {"covariance": "ou"}, f"{TESTED} limit_pvalue"),
    "randomized_test": (SEEDED, f"{TESTED} bootstrap_pvalue"),
    "uniformity_test": (SEEDED, TESTED),
}


def ingredients(kind):
    """Positive values with two hidden clusters and an outlier, and two idle columns beside them."""
    rng = np.random.default_rng(0)
    weights = rng.standard_normal((N, 3)) * [1, 0.8, 0.6] + np.outer(CLUSTER, [9, 0, 0])
    weights[OUTLIER, 1] += 9
    times = np.sort(rng.random((N, 9)), axis=1) if kind == "own times" else GRID
    values = 30 + sum(weights[:, [j]] * np.cos(np.pi * j * times) for j in range(3))
    values += 0.3 * rng.standard_normal(values.shape)
    parts = {"values": values, "labels": np.array([f"r{row}" for row in ROWS])}
    parts |= {"groups": rng.permutation([*"ab"] * 24), "covariates": {"dose": rng.random(N)}}
    if kind in TABLES:
        width, unit = 1 if kind == "column" else 3, 60 if kind == "cube" else 1
        return parts | {"values": values[:, ::4][:, :width] / unit, "columns": [*"xyz"][:width]}
    if kind == "gaps":
        values[:, 1:-1][rng.random((N, 7)) < 0.05] = np.nan
    if kind == "variables":
        other = 20 + weights[:, [1]] + weights[:, [2]] * GRID + 0.3 * rng.standard_normal((N, 9))
        parts |= {"values": np.dstack([values, other]), "variables": ["hip", "knee"]}
    return parts | ({"times": times} if kind == "own times" else {"grid": GRID})


def built(parts):
    return (gc.Table if "columns" in parts else gc.Curves)(**parts)


def analyses_of(kind):
    return [name for name in ANALYSES if kind in TAKES.get(name, WIDTHS)]


def result_of(name, data, kind, factor=1, shift=0, pace=1, **options):
    """What is given in the data's units follows ``factor``, ``shift`` and the grid's ``pace``."""
    options = ANALYSES[name][0] | options
    if name == "Discover":
        return SimpleNamespace(scores=gc.Discover(1, **options).fit(data).transform(data))
    if name == "normality_table":
        return SimpleNamespace(statistics=gc.normality_table(data, **options).statistic.to_numpy())
    if name == "lineup":
        shown = gc.lineup(data, **options)
        position, indices = shown.position, shown.indices
        return SimpleNamespace(position=position, indices=indices, real_index=indices[position])
    if name in ("direction_test", "projection_regression"):
        weights = np.linspace(1, 2, WIDTHS[kind]).reshape(np.size(factor), -1) / np.c_[factor]
        return getattr(gc, name)(data, weights.ravel(), **options)
    if name == "gaussian_process_test":
        options |= {"mean": 33 * factor + shift, "variance": 20 * factor**2, "rate": 1 / pace}
    return getattr(gc, name)(data, **options)


def attribute(owner, path):
    """Follows a dotted path, through every member of a collection on the way."""
    if not path:
        return owner
    if isinstance(owner, Mapping):  # of groups, whose new names may sort otherwise
        return sorted(attribute(each, path) for each in owner.values())
    if isinstance(owner, tuple):
        return [attribute(each, path) for each in owner]
    first, _, rest = path.partition(".")
    return attribute(getattr(owner, first), rest)


def findings(name, data, kind, rows=ROWS, **options):
    """If ``data`` holds ``rows``, they are put back in their first order."""
    result, found = result_of(name, data, kind, **options), {}
    for path in ANALYSES[name][1].split():
        found[path] = np.asarray(attribute(result, path))
        if path.endswith("outliers"):
            found[path] = np.sort(rows[found[path]])
        elif path.endswith(("scores", "outlyingness", "clusters")):
            found[path] = found[path][np.argsort(rows)]
    return found


@cache
def expected(name, kind):
    """From a sample that no other analysis has seen."""
    return findings(name, built(ingredients(kind)), kind)


def agree(before, after, path):
    if before.shape != after.shape or before.dtype.kind != "f":
        return np.array_equal(before, after)
    # Searches run in single precision, and a flat maximum fixes its place less well than its value.
    return np.allclose(after, before, rtol=1e-3, atol=0.01 if path.endswith("scores") else 1e-6)


def differences(data, kind, exempt=None, **options):
    """What changed, apart from the attributes that ``exempt`` lists for an analysis."""
    changed = {}
    for name in analyses_of(kind):
        before, spared = expected(name, kind), (exempt or {}).get(name, "").split()
        paths = [path for path in before if path not in spared]
        after = findings(name, data, kind, **options) if paths else {}
        changed |= {
            f"{name}: {path}": (before[path], after[path])
            for path in paths
            if not agree(before[path], after[path], path)
        }
    return changed


def test_every_public_analysis_is_listed():
    others = {"fetch_paper_data", "load_example", "local_power", "open_analysis", "prepare", "read"}
    others |= {"simulate_curves", "simulate_table"}
    others |= {"check_model"}  # it needs named columns, so tests/models has its invariances
    others |= {"screen"}  # it takes two samples, so tests/screening has its invariances
    functions = {name for name in gc.__all__ if isfunction(getattr(gc, name))}
    assert functions - others == set(ANALYSES) - {"Discover"}


@pytest.mark.parametrize("kind", WIDTHS)
def test_there_is_something_to_find(kind):
    found = expected("discover", kind)
    assert expected("gaussianity_test", kind)["pvalue"] == 0.05
    assert list(found["outliers"]) == [OUTLIER]
    assert np.array_equal(found["clusters"], np.where(ROWS == OUTLIER, -1, CLUSTER))
    assert {"outliers", "clusters"} <= set(expected("explain", kind)["causes.kind"])


# Other replicates of the same null are drawn when the values change at all.
REDRAWN = {
    "lineup": "position indices",  # the values seed it, or a user would know the real panel's place
    "random_projection_test": "pvalue null_distribution",  # a fault, with its own test below
}


@pytest.mark.parametrize("kind", KINDS)
def test_the_order_of_the_rows(kind):
    parts = ingredients(kind)
    parts |= {x: parts[x][SHUFFLED] for x in ("values", "labels", "groups", "times") if x in parts}
    parts["covariates"]["dose"] = parts["covariates"]["dose"][SHUFFLED]
    exempt = REDRAWN | {
        "confidence_cone": "radius",  # its bootstrap draws rows by their position
        "direction_test": "pvalue null_distribution",  # its null pairs each row with fresh noise
    }
    assert differences(built(parts), kind, exempt, rows=SHUFFLED) == {}


@pytest.mark.parametrize("kind", KINDS)
def test_names(kind):
    """The new ones sort the other way round, and some are words that the reader looks for."""
    parts = ingredients(kind)
    parts |= {"name": "Prices", "label_name": "Year", "group_name": "subject"}
    parts["labels"] = [f"Zoë, {99 - row}" for row in ROWS]
    parts["groups"] = np.where(parts["groups"] == "a", "Unknown", "Others")
    parts["covariates"] = {"mg per kg": parts["covariates"]["dose"]}
    if kind in TABLES:
        parts["columns"] = ["time", "id", "Value"][: len(parts["columns"])]
    else:
        parts |= {"x_label": "Point", "y_label": "log"}
    if kind == "variables":
        parts["variables"] = ["t", "Value"]
    assert differences(built(parts), kind) == {}


# The cube is left out here and below, for its limits are the hypothesis.
@pytest.mark.parametrize("kind", [*WIDTHS, "column"])
def test_the_unit_of_each_variable(kind):
    factor = {"table": np.array([1e-6, 1e3, 7]), "variables": np.array([1e-6, 1e3])}.get(kind, 1e-6)
    parts = ingredients(kind)
    parts["values"] = parts["values"] * factor
    # A table's random directions are drawn in the units of its columns.
    exempt = REDRAWN | ({"random_projection_test": TESTED} if kind == "table" else {})
    assert differences(built(parts), kind, exempt, factor=factor) == {}


@pytest.mark.parametrize("kind", [*WIDTHS, "column"])
def test_the_origin_of_the_values(kind):
    parts = ingredients(kind)
    parts["values"] = parts["values"] + 500
    exempt = REDRAWN | {"black_scholes_test": TESTED}  # it takes logarithms
    assert differences(built(parts), kind, exempt, shift=500) == {}


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind not in TABLES])
def test_the_unit_and_origin_of_the_grid(kind):
    parts = ingredients(kind)
    parts |= {x: 5 + 60 * parts[x] for x in ("grid", "times") if x in parts}
    exempt = {"random_projection_test": REDRAWN["random_projection_test"]}
    assert differences(built(parts), kind, exempt, pace=60) == {}


@pytest.mark.xfail(strict=True, reason="rounding decides the signs of the null's eigenvectors")
def test_random_projections_draw_the_same_null_for_rows_in_any_order():
    """Few seeds show it, and which ones depends on the processor, so many are tried."""
    values, rng = ingredients("curves")["values"], np.random.default_rng(0)
    for seed in range(400):
        first, second = (
            gc.random_projection_test(gc.Curves(x, GRID), n_null=19, rng=seed)
            for x in (values, rng.permutation(values))
        )
        assert second.null_distribution == pytest.approx(first.null_distribution, rel=1e-3)


@pytest.mark.parametrize("kind", KINDS)
def test_earlier_calls_on_the_sample(kind):
    data = built(ingredients(kind))
    for name in reversed(analyses_of(kind)):
        other = {"adjust": "dose", "k": 2} if "k" in ANALYSES[name][0] else {}
        result_of(name, data, kind, **other | ({"rng": 1} if ANALYSES[name][0] else {}))
    assert differences(data, kind) == {}
    assert np.array_equal(data.values, built(ingredients(kind)).values, equal_nan=True)


def frame(parts):
    return pd.DataFrame(parts["values"], parts["labels"], parts.get("columns", GRID))


def columns_of(parts):
    return dict(zip(parts["columns"], parts["values"].T, strict=True))


def labelled_array(parts):
    axes = {"who": parts["labels"], "t": parts.get("columns", GRID)}
    axes |= {"joint": parts["variables"]} if "variables" in parts else {}
    return xr.DataArray(parts["values"], axes, list(axes))


def functional(parts):
    forms = pytest.importorskip("skfda").representation
    if "grid" in parts:
        return forms.FDataGrid(parts["values"], GRID)
    return forms.FDataIrregular(9 * ROWS, parts["times"].ravel(), parts["values"].ravel())


CONTAINERS = {
    "array": (lambda x: np.asfortranarray(x["values"]), TABLES),
    "Series": (lambda x: frame(x)["x"], ["column"]),
    "pandas": (frame, TABLES),
    "Polars": (lambda x: pl.DataFrame({"who": x["labels"], **columns_of(x)}), TABLES),
    "Arrow": (lambda x: pa.table({"who": x["labels"], **columns_of(x)}), TABLES),
    "xarray": (labelled_array, ["table", "variables"]),
    "Curves of pandas": (lambda x: gc.Curves(frame(x).iloc[:, ::-1]), ["gaps"]),
    "Curves of lists": (
        lambda x: gc.Curves(x["values"].tolist(), times=x["times"].tolist()),
        ["own times"],
    ),
    "scikit-fda": (functional, ["curves", "variables", "own times"]),
}


@pytest.mark.parametrize(
    ("container", "kind"), [(name, kind) for name, x in CONTAINERS.items() for kind in x[1]]
)
def test_the_container(container, kind):
    exempt = {"groupwise_test": ANALYSES["groupwise_test"][1]}  # these carry no groups
    if (container, kind) == ("xarray", "variables"):
        exempt["Discover"] = "scores"  # a fault, with its own test below
    assert differences(CONTAINERS[container][0](ingredients(kind)), kind, exempt) == {}


@pytest.mark.parametrize("container", [pd.DataFrame, pl.DataFrame, pa.table])
def test_the_container_of_the_groups(container):
    parts = ingredients("table")
    data = container({"arm": parts["groups"].tolist(), **columns_of(parts)})
    found = findings("groupwise_test", data, "table", by="arm", adjust="arm")
    assert all(
        agree(x, found[path], path) for path, x in expected("groupwise_test", "table").items()
    )


def test_groups_given_by_their_values_are_taken_or_refused_in_words():
    parts = ingredients("table")
    with suppress(gc.InputError):
        found = gc.groupwise_test(parts["values"], by=parts["groups"], **SCORED)
        assert found.pvalue == expected("groupwise_test", "table")["pvalue"]


def test_the_transformer_takes_a_three_way_array_as_the_functions_do():
    parts = ingredients("variables")
    for array, curves in (
        (parts["values"], gc.Curves(parts["values"])),
        (labelled_array(parts), built(parts)),
    ):
        found, wanted = (findings("Discover", each, "variables") for each in (array, curves))
        assert agree(wanted["scores"], found["scores"], "scores")
