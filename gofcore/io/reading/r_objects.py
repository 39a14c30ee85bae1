"""R's files, and its classes of data frames, dates, series and functions."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from gofcore.base.errors import InputError
from gofcore.io.reading import compression
from gofcore.io.reading.dates import dates_of_years
from gofcore.io.reading.matrices import Variables, filled_floats, flat_frame
from gofcore.io.reading.options import ReadLog
from gofcore.wording.reading import ReadDoubt

_FD_POINTS = 101
_FARTHEST_EAST = pd.Timedelta(hours=13.5)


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


def _days(values: Any, _: Any) -> Any:
    return pd.to_datetime(filled_floats(values), unit="D")


def _first(attributes: Any, *names: str) -> str:
    return next((str(attributes[name][0]) for name in names if name in attributes), "")


def _stamps(log: ReadLog, values: Any, attributes: Any) -> Any:
    """Seconds since 1970, as the clock shows them in their own time zone."""
    stamps = pd.to_datetime(filled_floats(values), unit="s").round("us")
    if _first(attributes, "tclass", ".indexCLASS") in ("Date", "yearmon", "yearqtr"):
        return (stamps + _FARTHEST_EAST).floor("D")  # xts keeps a day as its local midnight
    zone = _first(attributes, "tzone", ".indexTZ")
    try:
        return stamps.tz_localize("UTC").tz_convert(ZoneInfo(zone)).tz_localize(None)
    except (KeyError, ValueError, OSError):
        if (stamps.dropna() != stamps.dropna().floor("D")).any():
            log.warnings.append(ReadDoubt.NO_TIME_ZONE())
        return stamps


def _long_integers(values: Any, _: Any) -> Any:
    """bit64 keeps their bits in doubles."""
    whole = np.asarray(values, "f8").view("i8")
    return np.where(whole == np.iinfo("i8").min, np.nan, whole)


def _without_missing_codes(values: Any, attributes: Any) -> Any:
    """haven keeps SPSS's codes for a missing value among the values."""
    if values.dtype.kind not in "iuf":
        return values
    values, (low, high) = filled_floats(values), attributes.get("na_range", (np.nan, np.nan))
    coded = np.isin(values, attributes.get("na_values", ())) | ((low <= values) & (values <= high))
    return np.where(coded, np.nan, values)


def _calendar_parts(parts: Any, attributes: Any) -> Any:
    """POSIXlt, which counts years from 1900 and months from 0."""
    year, month, day, hour, minute, second = (
        filled_floats(parts[name]) for name in ("year", "mon", "mday", "hour", "min", "sec")
    )
    days = pd.DataFrame({"year": year + 1900, "month": month + 1, "day": day})
    seconds = pd.to_timedelta(3600 * hour + 60 * minute + second, unit="s")
    return pd.DatetimeIndex(pd.to_datetime(days, errors="coerce")) + seconds


def _timed(values: Any, times: Any) -> pd.DataFrame:
    columns = flat_frame({"value": values}).rename(
        columns=lambda x: re.sub(r"^value\.(?=\D)", "", x)
    )
    return columns.set_axis(pd.Index(times, name="time"))


def _indexed_series(log: ReadLog, values: Any, attributes: Any) -> pd.DataFrame:
    """A zoo object keeps its times in an attribute; an xts object always as seconds."""
    times = attributes["index"]
    in_seconds = "xts" in attributes["class"] and times.dtype.kind != "M"
    return _timed(values, _stamps(log, times, attributes) if in_seconds else times)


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


def r_data(content: bytes, log: ReadLog) -> Variables:
    import rdata

    from gofcore.io.reading.r_parsing import Converter, parsed

    compression.check_r_size(len(content))
    tree = parsed(content)
    classes: dict[Any, Any] = {
        **rdata.conversion.DEFAULT_CLASS_MAP,
        "data.frame": _data_frames(rdata.conversion.DEFAULT_CLASS_MAP["data.frame"], log),
        "factor": _factor,
        "ordered": _factor,
        "fd": _functions,
        "Date": _days,
        "integer64": _long_integers,
        "haven_labelled_spss": _without_missing_codes,
        "labelled_spss": _without_missing_codes,
        "POSIXct": partial(_stamps, log),
        "POSIXlt": _calendar_parts,
        "yearmon": lambda years, _: dates_of_years(years),
        "yearqtr": lambda years, _: dates_of_years(years),
        "zoo": partial(_indexed_series, log),
        "ts": _regular_series,
    }
    try:
        converted = Converter(classes, default_encoding="utf-8").convert(tree)
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"The R file is sound, but holds an object that was not understood ({error!r:.80}). "
            "Save one plain data frame or matrix, or use write.csv."
        ) from None
    return converted if isinstance(converted, dict) else {"data": converted}
