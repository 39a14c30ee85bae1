"""Binary formats, size limits, and real files."""

import gzip
import io
import zipfile
from pathlib import Path

import h5py
import numpy as np
import openpyxl
import pandas as pd
import pytest
import rdata
import scipy.io

import gofcore as gc
from gofcore.io.reading import compression

VALUES = np.random.default_rng(0).standard_normal((7, 12)).round(6)
GRID = np.arange(12) ** 2 / 4
FRAME = pd.DataFrame(VALUES, pd.Index(list("abcdefg"), name="id"), GRID.astype(str))


def write_hdf5(path):
    with h5py.File(path, "w", userblock_size=512) as file:
        file["y"], file["t"] = VALUES.T, GRID[None]
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")


def write_ts(path):
    lines = [",".join(map(str, row)) + f":{i % 2}" for i, row in enumerate(VALUES)]
    path.write_text(
        "\n".join(["# ours", "@problemName x", "@classLabel true 0 1", "@data", *lines])
    )


WRITERS = {
    "xlsx": lambda path: FRAME.to_excel(path, startrow=2, startcol=1),
    "parquet": FRAME.to_parquet,
    "csv.gz": FRAME.to_csv,
    "npy": lambda path: np.save(path, VALUES),
    "npz": lambda path: np.savez_compressed(path, curves=VALUES, grid=GRID),
    "mat": lambda path: scipy.io.savemat(
        path, {"s": {"f": VALUES.T, "t": GRID}}, do_compression=True
    ),
    "v73.mat": write_hdf5,
    "rda": lambda path: rdata.write_rda(path, {"fd": {"data": VALUES, "argvals": GRID}}),
    "rds": lambda path: rdata.write_rds(path, FRAME.reset_index().astype({"id": object})),
    "ts": write_ts,
}


@pytest.mark.parametrize("extension", WRITERS)
def test_each_format_reads_and_says_when_it_is_cut_short(tmp_path, extension):
    path = tmp_path / f"curves.{extension}"
    WRITERS[extension](path)
    curves = gc.read(path)
    assert np.array_equal(curves.values, VALUES)
    assert np.array_equal(curves.grid, np.arange(1, 13) if extension in ("npy", "ts") else GRID)
    with pytest.raises(gc.InputError, match="cut short"):
        gc.read(path.read_bytes()[: -path.stat().st_size // 3])


def test_an_old_excel_file_reads_and_says_when_it_is_cut_short():
    content = Path(__file__).with_name("old_excel.xls").read_bytes()
    curves = gc.read(content)
    assert np.array_equal(curves.values, np.arange(3)[:, None] + np.arange(4) / 4)
    assert (list(curves.grid), curves.labels) == ([900, 910, 920, 935], ("é", "b", "c"))
    with pytest.raises(gc.InputError, match="cut short"):
        gc.read(content[:2000])


def test_other_sheets_are_pointed_out_and_can_be_chosen(tmp_path):
    with pd.ExcelWriter(tmp_path / "two.xlsx") as book:
        FRAME.to_excel(book, sheet_name="first")
        (2 * FRAME).to_excel(book, sheet_name="second")
    assert "also holds second" in gc.read(tmp_path / "two.xlsx").warnings[0]
    assert np.array_equal(gc.read(tmp_path / "two.xlsx", sheet="second").values, 2 * VALUES)


def test_pickles_are_never_loaded(tmp_path):
    np.save(tmp_path / "objects.npy", np.array([{}, []], dtype=object))
    with pytest.raises(gc.InputError, match="never loads"):
        gc.read(tmp_path / "objects.npy")


def test_small_files_that_would_expand_hugely_are_refused(tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "corner.xlsx")
    header = io.BytesIO()
    shape = {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)}
    np.lib.format.write_array_header_1_0(header, shape)
    for source in (tmp_path / "corner.xlsx", header.getvalue(), (b"1," * 9999 + b"1\n") * 2900):
        with pytest.raises(gc.InputError, match="the limit is 25,000,000"):
            gc.read(source)

    monkeypatch.setattr(compression, "MOST_UNPACKED_BYTES", 2**20)
    with zipfile.ZipFile(tmp_path / "zeros.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", bytes(2**21))
    scipy.io.savemat(tmp_path / "zeros.mat", {"x": np.zeros((600, 600))}, do_compression=True)
    for source in (tmp_path / "zeros.xlsx", tmp_path / "zeros.mat", gzip.compress(bytes(2**21))):
        with pytest.raises(gc.InputError, match="Unpacked"):
            gc.read(source)


@pytest.mark.parametrize(
    ("file", "shape", "missing", "first", "last"),
    [
        ("bom_IDCJAC0010_086077_moorabbin_tmax.csv", (50, 365), 483, 13.9, 20.3),
        ("gasoline.csv", (60, 401), 0, -0.050193, 1.163959),
        ("octane.xlsx", (39, 226), 0, -0.00183453, 0.147741),
        ("canadian_temperature_daily.csv", (35, 365), 0, -3.6, -30.5),
        ("ChickWeight.csv", (50, 12), 22, 42, 264),
        ("growth_male_vel.mat", (39, 69), 0, 11.6, 0.2144423),
        ("GunPoint_TRAIN.tsv", (50, 150), 0, -0.6478854, -1.430884),
        ("ItalyPowerDemand_TRAIN.ts", (67, 24), 0, -0.7105176, 1.171965),
        ("lizard_Spectra_semicolon.csv", (4, 1156), 0, 7.441, 17.134),
        ("cd4.csv", (366, 61), 20438, 548, 462),
    ],
)
def test_real_files_read_with_no_options(reference, file, shape, missing, first, last):
    curves = gc.read(reference / "files" / file)
    observed = curves.values[~np.isnan(curves.values)]
    assert (curves.values.shape, curves.values.size - observed.size) == (shape, missing)
    assert observed[[0, -1]] == pytest.approx([first, last], rel=1e-6)
    assert curves.warnings == ()
    if file.startswith("lizard"):
        with pytest.raises(gc.InputError, match="Too few curves"):
            gc.gaussianity_test(curves)


def test_long_wide_and_r_originals_agree(reference):
    def wide(name):
        return gc.read(reference / f"curves/{name}.csv")

    def original(name, **options):
        return gc.read(next((reference / "rda").glob(f"*{name}*")), **options)

    gayndah = wide("gayndah_tmin_1894_2008_wide365")
    station = original("Temp", sheet="Australian_Temp/Gayndah")
    for ours, theirs in [
        (wide("gayndah_tmin_1894_2008_long"), gayndah),
        (gc.prepare(station, {"step": "drop", "labels": [1893, 2009]}), gayndah),
        (original("fertility"), wide("australia_fertility_1921_2006")),
        (original("Stock", sheet="Stock/IBM"), wide("ibm_1min_prices_2006_2007")),
    ]:
        assert np.allclose(ours.values, theirs.values, equal_nan=True)
        assert np.array_equal(ours.grid, theirs.grid)
    assert np.allclose(original("growth").values, wide("berkeley_growth").values[39:])
