"""Keeping some of a sample's rows."""

from collections.abc import Iterable

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.base.wording import some_of
from gofcore.data.containers import Data


def keep_rows(data: Data, keep: Array) -> Data:
    if not keep.any():
        raise InputError(f"That would leave no {data.noun}s at all. Keep at least one.")
    return data if keep.all() else data._take(np.flatnonzero(keep))


def without_labels(data: Data, labels: Iterable[object]) -> Data:
    single = isinstance(labels, str) or not isinstance(labels, Iterable)
    unwanted = {str(labels)} if single else {str(label) for label in labels}
    if unknown := unwanted.difference(data.labels):
        raise InputError(
            f"No {data.noun} has the label {some_of(sorted(unknown))}. "
            f"The labels are {some_of(data.labels)}."
        )
    return keep_rows(data, np.array([label not in unwanted for label in data.labels]))
