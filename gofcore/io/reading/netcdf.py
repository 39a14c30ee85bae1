"""netCDF's and the CF conventions: gaps, packed values, times and dimensions."""

import io
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.data.limits import check_size
from gofcore.io.reading.matrices import LAYOUT, Variables
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.times import AXIS_NAMES
from gofcore.wording.reading import ReadDoubt

# What a cell holds that was never written. Bytes have no such value.
_DEFAULT_FILLS = {
    **{"i2": -32767, "u2": 65535, "i4": -2147483647, "u4": 4294967295},
    **{"i8": -9223372036854775806, "u8": 18446744073709551614},
    **dict.fromkeys(("f4", "f8"), 9.969209968386869e36),
}
_PACKING = ("_FillValue", "missing_value", "scale_factor", "add_offset")


class Stored(NamedTuple):
    """A variable as it lies in the file."""

    values: Array
    attributes: Mapping[str, Any]
    dimensions: tuple[str, ...]

    def text(self, name: str) -> str:
        value = self.attributes.get(name, "")
        return value.decode(errors="replace") if isinstance(value, bytes) else str(value)

    @property
    def is_unsigned(self) -> bool:
        """Older files say so only by a valid range that signed bytes cannot reach."""
        top = np.ravel(self.attributes.get("valid_range", self.attributes.get("valid_max", 0)))[-1]
        by_range = self.values.itemsize == 1 and top.dtype.kind in "iu" and top > 127
        is_said = self.text("_Unsigned").lower() == "true"
        return bool(self.values.dtype.kind == "i" and (is_said or by_range))


def _by_xarray(values: Array, attributes: dict[str, Any], **options: Any) -> Array:
    import xarray as xr  # slow to import

    dataset = xr.Dataset({"values": ([f"d{j}" for j in range(values.ndim)], values, attributes)})
    return xr.decode_cf(dataset, decode_timedelta=False, **options)["values"].to_numpy()


def _invalid(stored: Stored, unpacked: Array) -> Array:
    """xarray knows neither the default fill nor the valid range."""
    raw, attributes = stored.values, stored.attributes
    invalid, kind = np.zeros(raw.shape, bool), raw.dtype.str[1:]
    unsigned = stored.is_unsigned
    if "_FillValue" not in attributes and kind in _DEFAULT_FILLS and not unsigned:
        invalid |= raw == np.array(_DEFAULT_FILLS[kind], raw.dtype)
    ends = [attributes.get("valid_min"), attributes.get("valid_max")]
    for end, beyond in zip(
        attributes.get("valid_range", ends), (np.less, np.greater), strict=False
    ):
        if (limit := np.asarray(end)).dtype.kind == "f":  # of packed values, in the real unit
            invalid |= beyond(raw if raw.dtype.kind == "f" else unpacked, limit)
        elif limit.dtype.kind in "iu":
            kind = f"u{raw.itemsize}" if unsigned else "f8"
            invalid |= beyond(raw.astype(kind), limit.astype(kind))
    return invalid


def decoded(stored: Stored, is_netcdf: bool = True) -> Array:
    """The values in their real unit, with NaN for a gap."""
    values = stored.values.astype(stored.values.dtype.newbyteorder("="))
    packing = {name: np.squeeze(x)[()] for name, x in stored.attributes.items() if name in _PACKING}
    packing |= {"_Unsigned": "true"} if stored.is_unsigned else {}
    if packing:
        factors = {x: float(packing[x]) for x in ("scale_factor", "add_offset") if x in packing}
        values = _by_xarray(values, packing | factors, decode_times=False)
    return np.where(_invalid(stored, values), np.nan, values) if is_netcdf else values


def _dates(name: str, stored: Stored, values: Array, log: ReadLog) -> Array | None:
    if values.ndim != 1 or not re.search(r"\ssince\s", units := stored.text("units")):
        return None
    from xarray.coders import CFDatetimeCoder

    about = {"units": units, "calendar": stored.text("calendar") or "standard"}
    try:
        coder = CFDatetimeCoder(use_cftime=False, time_unit="us")
        dates = _by_xarray(values.astype(float), about, decode_times=coder)
    except (ValueError, OverflowError):
        log.warnings.append(ReadDoubt.TIMES_STAY_NUMBERS(name=name, **about))
        return None
    return pd.DatetimeIndex(dates).round("s" if np.ptp(values) > 1e5 else "ms").to_numpy()


def _is_argument(name: str, stored: Stored) -> bool:
    """Whether a coordinate is what a profile or a spectrum runs along."""
    vertical = stored.text("axis").upper() == "Z" or "positive" in stored.attributes
    return vertical or name.rpartition("/")[2].lower() in AXIS_NAMES


def variables_of(file: Mapping[str, Stored], log: ReadLog) -> Variables:
    """Profiles and series get their dates. Where time is the grid, it stays in the file's unit."""
    bounds = {each.text("bounds") for each in file.values()}
    values = {name: decoded(each) for name, each in file.items() if name not in bounds}
    times = {x: _dates(x, file[x], values[x], log) for x in values}
    dates = {name: each for name, each in times.items() if each is not None}
    found: Variables = dict(values)
    grids = set[str]()
    for name, each in values.items():
        sides = [x for x, size in zip(file[name].dimensions, each.shape, strict=False) if size > 1]
        dated = [x for x in sides if x in dates]
        other = next((x for x in sides if x not in dates), "")
        is_profile = other in values and _is_argument(other, file[other])
        as_series = bool(log.options.period) or log.options.layout == "series"
        if len(sides) == 2 and len(dated) == 1 and (is_profile or as_series):
            table = each.squeeze() if sides[0] in dates else each.squeeze().T
            points = values.get(other, np.arange(table.shape[1]) + 1)
            index = pd.Index(dates[dated[0]], name=dated[0])
            found[name] = frame = pd.DataFrame(table, index, [f"{x:.9g}" for x in points])
            frame.attrs[LAYOUT] = "series" if as_series else "rows"
        elif len(sides) > 1:
            grids.update(dated)
    return found | {name: each for name, each in dates.items() if name not in grids}


def classic(content: bytes, log: ReadLog) -> Variables:
    from scipy.io import netcdf_file

    if content[3] == 5:
        raise InputError(
            "This netCDF file has the 64-bit format CDF-5, which gofcore cannot read. Convert it "
            "with 'nccopy -k nc4'."
        )
    check_size(len(content) // 8, 1)  # it is not compressed, and no value takes over 8 bytes
    with netcdf_file(io.BytesIO(content)) as file:
        numbers = {name: x for name, x in file.variables.items() if x.data.dtype.kind in "iuf"}
        check_size(sum(x.data.size for x in numbers.values()), 1)
        stored = {
            name: Stored(np.array(x.data), x._attributes, x.dimensions)  # noqa: SLF001
            for name, x in numbers.items()
        }
    return variables_of(stored, log)
