"""The preparation steps. Each returns a new sample whose notes say what was done."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError, check_choice, check_flag, check_number
from gofcore.data import gaps, powers
from gofcore.data.alignment import in_row_order
from gofcore.data.axes import OwnTimes
from gofcore.data.building import with_covariates
from gofcore.data.columns import as_column
from gofcore.data.curve_steps import (
    bridge,
    derivative,
    differences_along,
    normalise_time,
    pick_variables,
    register,
    resample,
    restrict,
    smooth,
    without_own_lines,
)
from gofcore.data.sample import Sample
from gofcore.data.selection import chosen_rows, keep_rows, repeated_rows
from gofcore.data.spectra import msc, savgol, snv
from gofcore.wording.cautions import Caution
from gofcore.wording.notes import Note
from gofcore.wording.phrases import some_of

NAMED_GROUP = "named_group"
UNNAMED = _REST, _REST_IF_TAKEN = "Others", "Not named"


def _dropped(data: Sample, rest: Sample, why: str = "") -> Sample:
    gone, count = [*(Counter(data.labels) - Counter(rest.labels))], len(data) - len(rest)
    return rest.with_note(Note.DROPPED(count=count, noun=data.noun, why=why, labels=gone))


def fill_gaps(data: Sample) -> Sample:
    if data.is_table:
        raise InputError("A table has no neighbouring points to fill from. Use drop_gaps.")
    filled, note = gaps.fill_gaps(data)
    return (filled if np.isnan(data.matrix).any() else data).with_note(note)


def drop_gaps(data: Sample, most: float = 0.0) -> Sample:
    """Drop rows in which more than the share ``most`` of the values is missing."""
    if isinstance(data.axis, OwnTimes):
        raise InputError("Curves at their own times have no gaps to drop. Leave this step out.")
    seen = np.asarray(data.seen.any(axis=0))
    if data.is_curves and 2 <= seen.sum() < seen.size:  # or every curve would have to go
        data = data.at_points(seen).with_note(Note.POINTS_DROPPED(points=data.axis.points[~seen]))
    shares = np.isnan(data.matrix).mean(axis=1)
    if shares.min() > check_number("most", most):
        raise InputError(
            f"That would leave no {data.noun}s at all: each lacks at least {shares.min():.0%} of "
            f"its values. Set most to {math.ceil(100 * np.median(shares)) / 100:g} to keep half, "
            "or leave this step out, and the tests will draw the gaps."
        )
    rest = keep_rows(data, shares <= most)
    return _dropped(data, rest, Note.WITH_MANY_GAPS(most=most) if most else Note.WITH_GAPS())


def require_positive(data: Sample, who: str, columns: Array | bool = True) -> None:
    too_low = (data.matrix <= 0) & columns
    if too_low.any():
        raise InputError(
            f"{who} must be above 0, but there is {data.matrix[too_low][0]:g} in "
            f"{data.first_place(too_low)}. Correct it, or drop that {data.noun}."
        )


def log(data: Sample) -> Sample:
    require_positive(data, "For logarithms, all values")
    logs = data.with_values(np.log(data.matrix)).retitled("log {}")
    return logs.with_note(Note.LOGARITHMS())


def _offset(data: Sample, offset: float | list[float]) -> Sample:
    listed = offset if isinstance(offset, list | tuple) else [offset]
    amounts = [check_number("offset", each) for each in listed]
    if len(amounts) not in (1, data.axis.n_units):
        raise InputError("Give one offset, or one for each variable or column of a table.")
    note = Note.OFFSET(amounts=amounts)
    values = data.matrix + data.axis.for_each_column(amounts)
    return data.with_values(values).with_note(note) if any(amounts) else data


def power(
    data: Sample, exponent: float | list[float] | None = None, offset: float | list[float] = 0
) -> Sample:
    """Raise the values plus an offset to a power: one for all, or one for each column.

    By default the exponent is fitted.
    """
    data = _offset(data, offset)
    known = data if data.held_out is None else keep_rows(data, ~data.held_out)
    positive, fitted = powers.positive_columns(known), exponent is None
    if exponent is None:
        whole = (gaps.linearly_filled(known) if data.is_curves else known).matrix
        exponent = powers.fitted_exponents(known, whole[~np.isnan(whole).any(axis=1)])
    listed = exponent if isinstance(exponent, list | tuple) else [exponent]
    exponents = [check_number("exponent", each) for each in listed]
    if len(exponents) not in (1, data.axis.n_units):
        raise InputError("Give one exponent, or one for each variable or column of a table.")
    raised_as_positive = positive & data.axis.for_each_column(np.not_equal(exponents, 1))
    require_positive(data, "For this power, the values", raised_as_positive)
    units = data.folded.swapaxes(0, 1)
    positive = data.axis.by_unit(positive)[:, 0]
    each_unit = zip(units, np.broadcast_to(exponents, len(units)), positive, strict=True)
    values = np.hstack([powers.raised(*each) for each in each_unit])
    form = "" if (positive | np.equal(exponents, 1)).all() else Note.YEO_JOHNSON()
    note = Note.POWER(fitted=fitted, exponents=exponents, logarithm=0 in exponents, form=form)
    shown = some_of((f"{each:g}" for each in exponents), 8)
    title = f"{{}}, power {shown}" if len(set(exponents)) == 1 else "{}, transformed"
    raised = data.with_values(values).retitled(title)
    return raised.with_remarks([note], [Caution.POWER_FITTED()] if fitted else [])


def add_factor(data: Sample, name: str, levels: Iterable[object]) -> Sample:
    """Add a factor to adjust for, with a level for each row. A string gives one letter a row."""
    if not isinstance(levels, Iterable) or not isinstance(name, str) or name in data.covariates:
        raise InputError("A factor needs a new name, and a list of levels.")
    factor = as_column(in_row_order(levels, data.labels, name)).as_factor()
    extended = with_covariates(data, data.covariates | {name: factor})
    return replace(extended, history=None).with_note(Note.FACTOR_ADDED(name=name))


def name_group(
    data: Sample, name: str, labels: Iterable[object] = (), rows: Iterable[int] = ()
) -> Sample:
    """Give these rows a level of their own in the factor ``NAMED_GROUP``; the rest are "Others"."""
    if not isinstance(name, str) or not name.strip() or as_column([name]).missing.any():
        raise InputError("A group needs a name. Give one that is not empty, NA or the like.")
    chosen = chosen_rows(data, labels, rows)
    if not chosen.any():
        raise InputError(f"A group needs members. Give the labels or the rows of {name}.")
    before: Sequence[str] = data.covariates.get(NAMED_GROUP, [_REST] * len(data))
    if name == _REST and _REST_IF_TAKEN not in before:
        before = [_REST_IF_TAKEN if level == _REST else level for level in before]
    levels = [name if taken else level for taken, level in zip(chosen, before, strict=True)]
    note = Note.GROUP_NAMED(count=int(chosen.sum()), noun=data.noun, name=name, factor=NAMED_GROUP)
    factor = {NAMED_GROUP: as_column(levels).as_factor()}
    return replace(data, covariates=data.covariates | factor, history=None).with_note(note)


def difference(data: Sample, along: bool = False) -> Sample:
    """Each row minus the one before; or, ``along`` a curve, each point minus the one before."""
    if check_flag("along", along):
        return differences_along(data)
    whole = gaps.linearly_filled(data)
    later = keep_rows(whole, np.arange(len(whole)) > 0)
    filled = np.maximum(whole.filled[1:], whole.filled[:-1])
    changes = later.with_values(np.diff(whole.matrix, axis=0), filled=filled)
    return changes.with_note(Note.DIFFERENCES(noun=data.noun))


def detrend(data: Sample, along: bool = False) -> Sample:
    """Remove a linear drift over the order of the rows; or each curve's own line ``along`` it."""
    if check_flag("along", along):
        return without_own_lines(data)
    whole = gaps.linearly_filled(data)
    order, fitted = np.arange(len(whole), dtype=float), whole.fitted_rows
    order -= order[fitted].mean()
    slopes = order[fitted] @ whole.matrix[fitted] / max(order[fitted] @ order[fitted], 1e-9)
    note = Note.DRIFT_REMOVED(noun=data.noun)
    return whole.with_values(whole.matrix - np.outer(order, slopes)).with_note(note)


def drop(data: Sample, labels: Iterable[object] = (), rows: Iterable[int] = ()) -> Sample:
    """Drop every row with one of the labels, and the rows with these numbers from 0."""
    return _dropped(data, keep_rows(data, ~chosen_rows(data, labels, rows)))


def keep(data: Sample, labels: Iterable[object] = (), rows: Iterable[int] = ()) -> Sample:
    """Keep only the rows with one of the labels, and the rows with these numbers from 0."""
    rest = keep_rows(data, chosen_rows(data, labels, rows))
    return rest.with_note(Note.ROWS_KEPT(count=len(rest), noun=data.noun, labels=rest.labels))


def drop_duplicates(data: Sample) -> Sample:
    repeats = np.isin(np.arange(len(data)), repeated_rows(data.matrix))
    return _dropped(data, keep_rows(data, ~repeats), Note.AS_REPEATS())


def pick_group(data: Sample, group: object) -> Sample:
    if data.groups is None:
        raise InputError("The data have no groups. Name their column with the option group.")
    check_choice("group", str(group), list(dict.fromkeys(data.groups)))
    rest = keep_rows(data, np.array(data.groups) == str(group))
    return rest.with_note(Note.GROUP_KEPT(count=len(rest), noun=data.noun, group=group))


STEPS: dict[str, Callable[..., Sample]] = {
    step.__name__: step
    for step in (
        *(fill_gaps, drop_gaps, resample, smooth, restrict, log, difference, detrend, bridge),
        *(power, derivative, register, drop, keep, drop_duplicates, pick_group, add_factor),
        *(name_group, pick_variables, normalise_time, snv, msc, savgol),
    )
}


# These need whole curves.
FILLING = {fill_gaps, resample, smooth, difference, detrend, bridge, derivative, register}
FILLING |= {snv, msc, savgol}
# These choose or describe rows, and change no value.
ON_ROWS = {drop_gaps, drop, keep, drop_duplicates, pick_group, add_factor, name_group}
# What these do to a row depends on the other rows.
FITTED = {power, difference, detrend, smooth, register, msc}
