"""The one error for bad input, and checks of arguments that many functions share."""

import importlib
import math
import threading
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from numbers import Integral, Real
from typing import Any

import numpy as np


class InputError(ValueError):
    """Bad input. The message says what is wrong, where, and what to do."""


def check_count(name: str, value: object, minimum: int = 1, maximum: int | None = None) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < minimum:
        raise InputError(f"{name} must be a whole number of at least {minimum}, not {value!r}.")
    if maximum is not None and int(value) > maximum:
        raise InputError(f"{name} must be at most {maximum:,}, not {int(value):,}.")
    return int(value)


def generator_from(rng: Any) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise InputError(
            f"rng must be a seed (a whole number of at least 0) or a numpy Generator, not {rng!r}."
        ) from None


def check_number(name: str, value: object, above: float = -math.inf) -> float:
    if (
        isinstance(value, bool)
        or not isinstance(value, Real)
        or not above < float(value) < math.inf
    ):
        bound = f" above {above:g}" if math.isfinite(above) else ""
        raise InputError(f"{name} must be a finite number{bound}, not {value!r}.")
    return float(value)


def check_level(level: object, name: str = "level") -> float:
    if not isinstance(level, Real) or not 0 < float(level) < 1:
        raise InputError(f"{name} must lie strictly between 0 and 1, not {level!r}.")
    return float(level)


def check_choice(name: str, value: object, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"Unknown {name} {value!r}. Choose one of: {', '.join(choices)}.")
    return value


def check_flag(name: str, value: object) -> bool:
    """The value as a bool. Text is refused, because "no" would count as true."""
    if isinstance(value, str) or value not in (True, False, None):
        raise InputError(f"{name} must be true or false, not {value!r}.")
    return bool(value)


def check_found(what: str, number: int, count: int) -> None:
    """Refuse to pick the item with this number from 0 if fewer were found."""
    if not -count <= number < count:
        cure = f"Choose one from 0 to {count - 1}." if count else "The result has none."
        raise InputError(f"There is no {what} number {number}. {cure}")


def check_version(what: str, found: int, known: int) -> None:
    """Refuse a stored format that is newer than this release knows."""
    if found > known:
        raise InputError(
            f"This {what} has format version {found} and was made by a later gofcore; this one "
            f"knows version {known}. Upgrade to open it."
        )


_warning_filters = threading.RLock()


@contextmanager
def quiet_warnings() -> Iterator[None]:
    """Suppress Python warnings inside the block. Never use this in a pool's threads.

    The filters are process-wide: two overlapping blocks would leave them switched off for good.
    """
    with _warning_filters, warnings.catch_warnings(action="ignore"):
        yield


def import_skfda(module: str, purpose: str) -> Any:
    """A module of scikit-fda, imported on demand, or an error that says how to install it."""
    try:
        with quiet_warnings():
            return importlib.import_module(module)
    except ImportError as error:
        raise InputError(
            f"{purpose} needs scikit-fda, which is missing here ({error}). Install it with "
            "'pip install scikit-fda \"multimethod<2.1\"'; here that may take a compiler."
        ) from None
