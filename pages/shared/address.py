"""Keeps the view in the browser's address, for examples and simulations.

An address is untrusted input: it can name only data that need no file, and only known settings.
"""

import inspect
import json
from collections.abc import Collection
from typing import Any

import streamlit as st

from gofcore import InputError
from gofcore.analysis import lessons
from gofcore.base.errors import check_count, check_number
from gofcore.data.bases import BASES
from gofcore.divergence.procedure import REFERENCES
from gofcore.divergence.search import DIVERGENCES
from gofcore.divergence.variants import CRITERIA
from gofcore.io.origin import LOADERS, Origin
from gofcore.pursuit.decomposition import METHODS

ADDRESS_FORMAT = "1"
LEVELS = (0.01, 0.05, 0.1)
REPLICATES = (199, 499, 999, 4999, 9999)
MOST_SIMULATED = 100_000

_KINDS = ("example", "simulation", "table_simulation")
_MOST_STEPS = 20
_CHOICES: dict[str, Collection[Any]] = {
    "basis": BASES,
    "k": range(1, 1000),
    "smooth": range(2, 1000),
    "level": LEVELS,
    "n_null": REPLICATES,
    "n_components": range(1, 1000),
    "method": METHODS,
    "phi": DIVERGENCES,
    "reference": REFERENCES,
    "criterion": CRITERIA,
    "n_directions": range(1, 1000),
    "trim": (False, True),
    "lesson": lessons.TITLES,
}
_NUMBERS_ABOVE = {"gamma": -1000.0, "df": 2.0}


def write_address(origin: Origin, steps: tuple[Any, ...], settings: dict[str, Any]) -> None:
    wanted: dict[str, str] = {}
    if origin.kind in _KINDS:
        wanted = {
            "v": ADDRESS_FORMAT,
            origin.kind: origin.options.get("name") or json.dumps(origin.options),
        }
        wanted |= {"steps": json.dumps(steps)} if steps else {}
        known = (name for name in (*_CHOICES, *_NUMBERS_ABOVE) if settings.get(name) is not None)
        wanted |= {name: str(settings[name]) for name in known}
    if st.query_params.to_dict() != wanted:
        st.query_params.from_dict(wanted)


def _setting(name: str, text: str) -> Any:
    if name in _NUMBERS_ABOVE:
        return check_number(name, float(text), _NUMBERS_ABOVE[name])
    return {str(choice): choice for choice in _CHOICES[name]}[text]


def read_address() -> tuple[Origin, list[Any], dict[str, Any]] | None:
    """The origin, steps and settings that the address names, if it names any."""
    given = st.query_params.to_dict()
    kind = next((kind for kind in _KINDS if kind in given), None)
    if kind is None:
        return None
    if given.get("v", ADDRESS_FORMAT) != ADDRESS_FORMAT:
        raise InputError("This address was made by a later gofcore. Upgrade to open it.")
    try:
        options = {"name": given[kind]} if kind == "example" else dict(json.loads(given[kind]))
        inspect.signature(LOADERS[kind]).bind(**options)
        check_count("n", options.get("n", 1), maximum=MOST_SIMULATED)
        check_count("rng", options.get("rng", 0), minimum=0)
        steps = list(json.loads(given.get("steps", "[]")))
        check_count("The number of steps", len(steps), 0, _MOST_STEPS)
        known = given.keys() & {*_CHOICES, *_NUMBERS_ABOVE}
        settings = {name: _setting(name, given[name]) for name in known}
    except (ValueError, TypeError, KeyError, RecursionError) as error:
        raise InputError(
            f"The address could not be restored ({error}). Check that it was copied whole."
        ) from None
    return Origin(kind, options if kind == "example" else {"rng": 0} | options), steps, settings
