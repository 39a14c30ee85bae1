"""R's files, and its classes of data frames, dates, series and functions."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from gofcore.base.errors import InputError
from gofcore.data.limits import check_size
from gofcore.io.reading import compression
from gofcore.io.reading.dates import dates_of_years
from gofcore.io.reading.matrices import Variables, flat_frame
from gofcore.io.reading.options import ReadLog
from gofcore.wording.reading import ReadDoubt

_FD_POINTS = 101


def _factor(codes: Any, attributes: Any) -> pd.Categorical:
    """R counts levels from 1. A gap is masked, or 0."""
    return pd.Categorical.from_codes(np.ma.filled(codes, 0) - 1, attributes["levels"])


def _functions(parts: Any, attributes: Any) -> Variables:
    """An fd object of R's fda package, at even points of its range."""
    from scipy.interpolate import BSpline

    basis, weights = parts["basis"], np.asarray(parts["coefs"], float)
    (kind,), (start, stop), inner = basis["type"], basis["rangeval"], np.ravel(basis["params"])
    grid = np.linspace(start, stop, max(_FD_POINTS, 2 * len(weights) + 1))
    if kind == "bspline":
        order = len(weights) - len(inner)
        values = BSpline(np.r_[[start] * order, inner, [stop] * order], weights, order - 1)(grid)
    elif kind == "fourier":
        j = np.arange(len(weights))
        angles = 2 * np.pi * np.outer(grid, (j + 1) // 2) / inner[0]
        waves = np.where(j == 0, 0.5**0.5, np.where(j % 2, np.sin(angles), np.cos(angles)))
        values = np.tensordot(waves / np.sqrt(inner[0] / 2), weights, 1)
    else:
        return {}
    return {"values": values, "argvals": grid}


def _dates(unit: str) -> Callable[[Any, Any], Any]:
    return lambda values, _: pd.to_datetime(np.ma.filled(values * 1.0, np.nan), unit=unit)


def _calendar_parts(parts: Any, attributes: Any) -> Any:
    """POSIXlt, which counts years from 1900 and months from 0."""
    year, month, day, hour, minute, second = (
        np.ma.filled(parts[name] * 1.0, np.nan)
        for name in ("year", "mon", "mday", "hour", "min", "sec")
    )
    days = pd.DataFrame({"year": year + 1900, "month": month + 1, "day": day})
    seconds = pd.to_timedelta(3600 * hour + 60 * minute + second, unit="s")
    return pd.DatetimeIndex(pd.to_datetime(days, errors="coerce")) + seconds


def _timed(values: Any, times: Any) -> pd.DataFrame:
    columns = flat_frame({"value": values}).rename(
        columns=lambda x: re.sub(r"^value\.(?=\D)", "", x)
    )
    return columns.set_axis(pd.Index(times, name="time"))


def _indexed_series(values: Any, attributes: Any) -> pd.DataFrame:
    """A zoo object keeps its times in an attribute; an xts object always as seconds."""
    times = attributes["index"]
    return _timed(values, _dates("s")(times, None) if "xts" in attributes["class"] else times)


def _regular_series(values: Any, attributes: Any) -> pd.DataFrame:
    """A ts object. Months and quarters get dates; other times stay as R counts them."""
    start, stop, frequency = attributes["tsp"]
    times = np.linspace(start, stop, len(values))
    dated = frequency in (4, 12) and 1500 < start < 2200
    return _timed(values, dates_of_years(times) if dated else times)


def _data_frames(plain: Callable[[Any, Any], Any], log: ReadLog) -> Callable[[Any, Any], Any]:
    def data_frame(columns: Any, attributes: Any) -> Any:
        if not isinstance(columns, dict):
            return plain(columns, attributes)
        if nested := [name for name, x in columns.items() if isinstance(x, list | dict)]:
            log.warnings.append(ReadDoubt.LIST_COLUMNS(columns=nested))
        columns = {
            name: x["value"].to_numpy() if isinstance(x, pd.DataFrame) and [*x] == ["value"] else x
            for name, x in columns.items()
            if name not in nested
        }
        if all(np.ndim(x) < 2 for x in columns.values()):
            return plain(columns, attributes)
        flat = flat_frame(columns)
        return flat.set_axis(plain({"row": np.arange(len(flat))}, attributes).index)

    return data_frame


def _measured(expand: Callable[[Any], Any]) -> Callable[[Any], Any]:
    def checked(state: Any) -> Any:  # R stores 1:1e9 in a few bytes
        check_size(int(state.value[0]), 1)
        return expand(state)

    return checked


def r_data(content: bytes, log: ReadLog) -> Variables:
    import rdata

    compression.check_r_size(len(content))
    compact = {
        kind: _measured(expand) if kind.startswith(b"compact") else expand
        for kind, expand in rdata.parser.DEFAULT_ALTREP_MAP.items()
    }
    parsed = rdata.parser.parse_data(content, altrep_constructor_dict=compact)
    classes = {
        **rdata.conversion.DEFAULT_CLASS_MAP,
        "data.frame": _data_frames(rdata.conversion.DEFAULT_CLASS_MAP["data.frame"], log),
        "factor": _factor,
        "ordered": _factor,
        "fd": _functions,
        "Date": _dates("D"),
        "POSIXct": _dates("s"),
        "POSIXlt": _calendar_parts,
        "yearmon": lambda years, _: dates_of_years(years),
        "yearqtr": lambda years, _: dates_of_years(years),
        "zoo": _indexed_series,
        "ts": _regular_series,
    }
    try:
        converted = rdata.conversion.convert(parsed, classes, default_encoding="utf-8")
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"The R file is sound, but holds an object that was not understood ({error!s:.80}). "
            "Save one plain data frame or matrix, or use write.csv."
        ) from None
    return converted if isinstance(converted, dict) else {"data": converted}
