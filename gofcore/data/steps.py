"""The preparation steps. Each returns a new sample whose notes say what was done."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from gofcore.base.errors import InputError, check_choice, check_flag, check_number
from gofcore.base.wording import counted, some_of
from gofcore.data import gaps, powers
from gofcore.data.alignment import in_row_order
from gofcore.data.columns import as_column
from gofcore.data.containers import Curves, Data, Table
from gofcore.data.curve_steps import (
    bridge,
    derivative,
    differences_along,
    normalise_time,
    noted,
    pick_variables,
    register,
    resample,
    restrict,
    smooth,
    without_own_lines,
)
from gofcore.data.selection import chosen_rows, keep_rows, repeated_rows

NAMED_GROUP = "named_group"
UNNAMED = _REST, _REST_IF_TAKEN = "Others", "Not named"


def _dropped(data: Data, rest: Data, why: str) -> Data:
    gone = some_of(Counter(data.labels) - Counter(rest.labels))
    count = counted(len(data) - len(rest), data.noun)
    return noted(rest, f"Dropped {count}{why}{': ' if gone else ''}{gone}.")


def fill_gaps(data: Data) -> Data:
    if isinstance(data, Table):
        raise InputError("A table has no neighbouring points to fill from. Use drop_gaps.")
    if not np.isnan(data._matrix).any():
        return noted(data, gaps.fill_gaps(data)[1])
    return noted(*gaps.fill_gaps(data))


def drop_gaps(data: Data, most: float = 0.0) -> Data:
    """Drop rows in which more than the share ``most`` of the values is missing."""
    seen = np.count_nonzero(~np.isnan(data._matrix), axis=0) > 0
    if data._is_scattered and data.times is not None:  # type: ignore[union-attr]
        raise InputError("Curves at their own times have no gaps to drop. Leave this step out.")
    seen = data._by_unit(seen).any(axis=0)
    if isinstance(data, Curves) and 2 <= seen.sum() < seen.size:  # or every curve would have to go
        note = (
            f"Dropped the points that no curve has: {some_of(f'{t:g}' for t in data.grid[~seen])}."
        )
        data = noted(data, note, values=data.values[:, seen], grid=data.grid[seen])
    shares = np.isnan(data._matrix).mean(axis=1)
    if shares.min() > check_number("most", most):
        raise InputError(
            f"That would leave no {data.noun}s at all: each lacks at least {shares.min():.0%} of "
            f"its values. Set most to {math.ceil(100 * np.median(shares)) / 100:g} to keep half, "
            "or leave this step out, and the tests will draw the gaps."
        )
    rest = keep_rows(data, shares <= most)
    return _dropped(data, rest, f" with over {most:.0%} missing" if most else " with gaps")


def require_positive(data: Data, who: str) -> None:
    too_low = data._matrix <= 0
    if too_low.any():
        raise InputError(
            f"{who} must be above 0, but there is {data._matrix[too_low][0]:g} in "
            f"{data._first_place(too_low)}. Correct it, or drop that {data.noun}."
        )


def log(data: Data) -> Data:
    require_positive(data, "For logarithms, all values")
    axis = data._retitled("log {}")
    return noted(data, "Took natural logarithms.", values=np.log(data._matrix), **axis)


def _offset(data: Data, offset: float | list[float]) -> Data:
    listed = offset if isinstance(offset, list | tuple) else [offset]
    amounts = [check_number("offset", each) for each in listed]
    if len(amounts) not in (1, data._n_units):
        raise InputError("Give one offset, or one for each variable or column of a table.")
    note = f"Added {some_of((f'{each:g}' for each in amounts), 8)}."
    values = data._matrix + data._for_each_column(amounts)
    return noted(data, note, values=values) if any(amounts) else data


def power(
    data: Data, exponent: float | list[float] | None = None, offset: float | list[float] = 0
) -> Data:
    """Raise the values plus an offset to a power: one for all, or one for each column.

    By default the exponent is fitted.
    """
    data = _offset(data, offset)
    positive, fitted = powers.positive_columns(data), exponent is None
    if exponent is None:
        whole = (gaps.linearly_filled(data) if isinstance(data, Curves) else data)._matrix
        exponent = powers.fitted_exponents(data, whole[~np.isnan(whole).any(axis=1)])
    listed = exponent if isinstance(exponent, list | tuple) else [exponent]
    exponents = [check_number("exponent", each) for each in listed]
    if len(exponents) not in (1, data._n_units):
        raise InputError("Give one exponent, or one for each variable or column of a table.")
    units = data._by_unit(data._matrix).swapaxes(0, 1)
    positive = data._by_unit(positive)[:, 0]
    each_unit = zip(units, np.broadcast_to(exponents, len(units)), positive, strict=True)
    values = np.hstack([powers.raised(*each) for each in each_unit])
    shown = some_of((f"{each:g}" for each in exponents), 8)
    note = f"Took the fitted power {shown}" if fitted else f"Took the power {shown}"
    if 0 in exponents:
        note += " (0 is the logarithm)"
    plain = (positive | np.equal(exponents, 1)).all()
    note += "." if plain else ", in Yeo and Johnson's form where values reach 0 or less."
    axis = data._retitled(f"{{}}, power {shown}" if len(set(exponents)) == 1 else "{}, transformed")
    caution = "The power was fitted to these data, so p-values are a little optimistic."
    return noted(data, note, values=values, **axis)._with_remarks(
        warnings=[caution] if fitted else []
    )


def add_factor(data: Data, name: str, levels: Iterable[object]) -> Data:
    """Add a factor to adjust for, with a level for each row. A string gives one letter a row."""
    if not isinstance(levels, Iterable) or not isinstance(name, str) or name in data.covariates:
        raise InputError("A factor needs a new name, and a list of levels.")
    factor = as_column(in_row_order(levels, data.labels, name)).as_factor()
    return noted(data, f"Added the factor {name}.", covariates=data.covariates | {name: factor})


def name_group(
    data: Data, name: str, labels: Iterable[object] = (), rows: Iterable[int] = ()
) -> Data:
    """Give these rows a level of their own in the factor ``NAMED_GROUP``; the rest are "Others"."""
    if not isinstance(name, str) or not name.strip() or as_column([name]).missing.any():
        raise InputError("A group needs a name. Give one that is not empty, NA or the like.")
    if not (chosen := chosen_rows(data, labels, rows)).any():
        raise InputError(f"A group needs members. Give the labels or the rows of {name}.")
    before: Sequence[str] = data.covariates.get(NAMED_GROUP, [_REST] * len(data))
    if name == _REST and _REST_IF_TAKEN not in before:
        before = [_REST_IF_TAKEN if level == _REST else level for level in before]
    levels = [name if taken else level for taken, level in zip(chosen, before, strict=True)]
    note = f"Named {counted(int(chosen.sum()), data.noun)} “{name}”, in the factor {NAMED_GROUP}."
    factor = {NAMED_GROUP: as_column(levels).as_factor()}
    return noted(data, note, covariates=data.covariates | factor)


def difference(data: Data, along: bool = False) -> Data:
    """Each row minus the one before; or, ``along`` a curve, each point minus the one before."""
    if check_flag("along", along):
        return differences_along(data)
    whole = gaps.linearly_filled(data)
    later = keep_rows(whole, np.arange(len(whole)) > 0)
    return noted(
        later,
        f"Subtracted from each {data.noun} the one before; the first is gone.",
        values=np.diff(whole._matrix, axis=0),
        filled=np.maximum(whole.filled[1:], whole.filled[:-1]),
    )


def detrend(data: Data, along: bool = False) -> Data:
    """Remove a linear drift over the order of the rows; or each curve's own line ``along`` it."""
    if check_flag("along", along):
        return without_own_lines(data)
    whole = gaps.linearly_filled(data)
    order = np.arange(len(whole)) - (len(whole) - 1) / 2
    drift = np.outer(order, order @ whole._matrix / max(order @ order, 1e-9))
    note = f"Removed the linear drift from the first {data.noun} to the last."
    return noted(whole, note, values=whole._matrix - drift)


def drop(data: Data, labels: Iterable[object] = (), rows: Iterable[int] = ()) -> Data:
    """Drop every row with one of the labels, and the rows with these numbers from 0."""
    return _dropped(data, keep_rows(data, ~chosen_rows(data, labels, rows)), "")


def keep(data: Data, labels: Iterable[object] = (), rows: Iterable[int] = ()) -> Data:
    """Keep only the rows with one of the labels, and the rows with these numbers from 0."""
    rest = keep_rows(data, chosen_rows(data, labels, rows))
    return noted(rest, f"Kept {counted(len(rest), data.noun)}: {some_of(rest.labels)}.")


def drop_duplicates(data: Data) -> Data:
    repeats = np.isin(np.arange(len(data)), repeated_rows(data._matrix))
    return _dropped(data, keep_rows(data, ~repeats), " that repeated earlier ones")


def pick_group(data: Data, group: object) -> Data:
    if data.groups is None:
        raise InputError("The data have no groups. Name their column with the option group.")
    check_choice("group", str(group), list(dict.fromkeys(data.groups)))
    rest = keep_rows(data, np.array(data.groups) == str(group))
    return noted(rest, f"Kept the {counted(len(rest), data.noun)} of group {group}.")


STEPS: dict[str, Callable[..., Data]] = {
    step.__name__: step
    for step in (
        *(fill_gaps, drop_gaps, resample, smooth, restrict, log, difference, detrend, bridge),
        *(power, derivative, register, drop, keep, drop_duplicates, pick_group, add_factor),
        *(name_group, pick_variables, normalise_time),
    )
}


# These need whole curves.
FILLING = {fill_gaps, resample, smooth, difference, detrend, bridge, derivative, register}
