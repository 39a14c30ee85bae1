"""Reading several variables a curve."""

import io
import zipfile

import h5py
import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

import gofcore as gc
from gofcore.cli import main

VALUES = np.random.default_rng(0).standard_normal((14, 12, 2)).cumsum(axis=1).round(3)


def long_file():
    columns = {"id": np.repeat(range(14), 12), "time": np.tile(range(12), 14)}
    columns |= {"phase": np.tile(np.arange(12) // 6, 14) + np.repeat(range(0, 28, 2), 12)}
    frame = pd.DataFrame(columns | {"x": VALUES[..., 0].ravel(), "z": VALUES[..., 1].ravel()})
    return frame.to_csv(index=False).encode()


def saved(save):
    save(buffer := io.BytesIO())
    return buffer.getvalue()


def netcdf(buffer):
    with h5py.File(buffer, "w") as file:
        file["u"], file["v"] = VALUES[..., 0], VALUES[..., 1]


def cells(curve):
    return [",".join(map(str, channel)) for channel in curve.T]


def ts_file():
    lines = (":".join([*cells(curve), "ab"[row % 2]]) for row, curve in enumerate(VALUES))
    return "\n".join(["@problemName p", "@classLabel true a b", "@data", *lines]).encode()


def arff_file():
    points = [f"@attribute t{j} numeric" for j in range(12)]
    head = ["@relation r", "@attribute bag relational", *points, "@end bag", "@attribute c {a,b}"]
    lines = (
        "'" + "\\n".join(cells(curve)) + "'," + "ab"[row % 2] for row, curve in enumerate(VALUES)
    )
    return "\n".join([*head, "@data", *lines]).encode()


FILES = {
    "long": long_file,
    "NumPy": lambda: saved(lambda buffer: np.save(buffer, VALUES)),
    "NumPy, variables in the middle": lambda: saved(lambda x: np.save(x, VALUES.swapaxes(1, 2))),
    "MATLAB": lambda: saved(lambda buffer: savemat(buffer, {"angles": VALUES})),
    "netCDF": lambda: saved(netcdf),
    "ts": ts_file,
    "ARFF": arff_file,
}


@pytest.mark.parametrize("kind", FILES)
def test_all_the_variables_are_read_on_request_and_otherwise_named(kind):
    content = FILES[kind]()
    plain, both = gc.read(content), gc.read(content, variables="all")
    assert np.array_equal(plain.values, VALUES[..., 0])
    assert "variables for several" in " ".join(plain.warnings)
    assert np.array_equal(both.values, VALUES)
    assert both.warnings == ()
    turned = gc.read(content, variables=both.variables[::-1])
    assert np.array_equal(turned.values, VALUES[..., ::-1])
    assert np.array_equal(gc.read(content, variables=both.variables[1]).values, VALUES[..., 1])


def test_a_folder_of_files_with_several_columns(tmp_path):
    for row, curve in enumerate(VALUES):
        frame = pd.DataFrame(curve, columns=["x", "z"]).rename_axis("time")
        frame.to_csv(tmp_path / f"trial_{row}.csv")
    assert np.array_equal(gc.read(tmp_path, variables="all").values, VALUES)


def test_an_unknown_variable_and_an_idle_option_are_named():
    with pytest.raises(gc.InputError, match=r"no variable 'w'\. There are: x and z"):
        gc.read(long_file(), variables=["x", "w"])
    assert "variables was not used" in gc.read("a,b\n1,2\n3,4.5\n", variables="all").warnings[-1]


def test_the_commands_take_variables_and_the_reports_tables_read_back(tmp_path):
    (file := tmp_path / "long.csv").write_bytes(long_file())
    flags = ["--variables", "x", "--variables", "z", "-o", str(tmp_path / "all.zip")]
    assert main(["report", str(file), *flags]) == 0
    with zipfile.ZipFile(tmp_path / "all.zip") as archive:
        parts = [gc.read(archive.read(f"{x}gaussian_part.csv")).values for x in ("", "non_")]
        assert gc.read(archive.read("shapes.csv")).variables == ("x", "z")
        assert "variables=['x', 'z']" in archive.read("script/repeat.py").decode()
    assert sum(parts) == pytest.approx(VALUES)


@pytest.mark.parametrize(
    ("file", "shape", "names"),
    [
        ("gait.rda", (39, 20, 2), ("Hip Angle", "Knee Angle")),
        ("Dorn2012.npz", (18, 100, 3), ("Y[1]", "Y[2]", "Y[3]")),
        ("glasgow_r.csv", (420, 11, 3), ("f1", "f2", "f3")),
        ("EMA.csv", (73, 46, 2), ("POSX", "POSY")),
    ],
)
def test_real_files(reference, file, shape, names):
    curves = gc.read(reference / "variables" / file, variables="all")
    assert (curves.values.shape, curves.variables) == (shape, names)
