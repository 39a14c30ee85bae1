import numpy as np
import pandas as pd
import pytest

import gofcore as gc
from tests.helpers import assert_residuals, dummies

RNG = np.random.default_rng(0)
VALUES, (A, B) = RNG.standard_normal((60, 2)), RNG.choice([*"xy"], (2, 60))
C, D = RNG.uniform(size=(2, 60))
BESIDE = {"a": A, "b": B, "c": C, "CD4+ count (%)": D}
TABLE = gc.Table(VALUES, covariates=BESIDE)
CROSSED = dummies(np.char.add(A, B))


@pytest.mark.parametrize(
    ("formula", "columns"),
    [
        ("a + b", np.c_[dummies(A), dummies(B)]),
        ("~ 1 + a+b", np.c_[dummies(A), dummies(B)]),
        ("a + b + a:b", CROSSED),
        ("a*b + c", np.c_[CROSSED, C]),
        ("(a + b)*c", np.c_[dummies(A), dummies(B), np.c_[dummies(A), dummies(B)] * C[:, None]]),
        ("factor(a) + trend", np.c_[dummies(A), np.arange(60)]),
        ("CD4+ count (%)", D),
        ("c + CD4+ count (%)", np.c_[C, D]),
        ("c + `CD4+ count (%)`", np.c_[C, D]),
    ],
)
def test_a_formula_gives_rs_residuals(formula, columns):
    assert_residuals(TABLE, formula, VALUES, columns)


def test_a_formula_names_a_frames_columns_and_reaches_every_function():
    frame = pd.DataFrame(VALUES).assign(a=A, c=C)
    assert_residuals(frame, "a + c", VALUES, np.c_[dummies(A), C])
    for function in (gc.explain, gc.discover):
        assert function(frame, adjust="a + c", n_null=19).settings["adjust"] == ["a", "c"]


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("a +", "ends where a name"),
        ("(a + b", "bracket"),
        ("a + b)", "bracket"),
        ("a + e", "no column 'e'"),
        ("a - b", "no column 'a - b'"),
        ("log(c)", r"no column 'log\(c\)'"),
        ("print('evaluated') + a", "no column"),
        ("(" * 500 + "a" + ")" * 500, "too long"),
        ("*".join(["(a + b + c)"] * 12), "too long"),
    ],
    ids=range(9),
)
def test_anything_else_is_refused_and_never_run(formula, message, capsys):
    with pytest.raises(gc.InputError, match=message):
        gc.gaussianity_test(TABLE, adjust=formula)
    assert capsys.readouterr().out == ""
