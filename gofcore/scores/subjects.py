"""Spots a column that says who was measured, which a plain test would take no account of."""

import re
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from scipy.special import chdtrc

from gofcore.base.errors import InputError
from gofcore.data.calendar import calendar_columns
from gofcore.data.naming import names_a_subject
from gofcore.data.sample import Sample
from gofcore.scores.design import Variable, named_column, own_columns, variable_from
from gofcore.scores.whitened import Scores
from gofcore.wording.cautions import Caution

_FEWEST_SUBJECTS, _FEWEST_UNNAMED = 4, 10  # levels; fewer are more likely treatments
_LEADING, _LEVEL = 3, 0.001


def sounds_like_a_subject(name: str) -> bool:
    return any(map(names_a_subject, re.split("[ _.]", name)))


def repeated_columns(data: Sample) -> Iterator[tuple[str, Variable]]:
    """The data's own columns in which each value stands for several rows, as factors."""
    for name in (each for each in own_columns(data) if each not in calendar_columns(data)):
        with suppress(InputError):
            found = variable_from(*named_column(data, name)[:2], True)
            if 1 < len(found.levels) < 0.8 * len(data):
                yield name, found


def subject_warning(scores: Scores) -> tuple[str, ...]:
    """A warning for the likeliest subject column, if its rows are alike or it was allowed for."""
    found = []
    for name, column in repeated_columns(scores.data):
        is_named, count = sounds_like_a_subject(name), len(column.levels)
        is_code = is_named or named_column(scores.data, name).is_factor
        if not is_code or count < (_FEWEST_SUBJECTS if is_named else _FEWEST_UNNAMED):
            continue
        known = ~np.isnan(column.values)
        codes, z = column.values[known].astype(int), scores.z[known, :_LEADING]
        between = sum((np.bincount(codes, y) ** 2 / np.bincount(codes)).sum() for y in z.T)
        df, allowed = z.shape[1] * (count - 1), between < 1e-9 and scores.design is not None
        if (allowed and is_named) or chdtrc(df, between) < _LEVEL:
            found.append((is_named, between / df, name, allowed))
    if not found:
        return ()
    *_, name, allowed = max(found)
    return (Caution.LOOKS_LIKE_A_SUBJECT(name=name, allowed=allowed),)
