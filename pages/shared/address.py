"""Keeps the view in the browser's address, for examples and simulations.

An address is untrusted input: it can name only data that need no file, and only known settings.
"""

import inspect
import json
import re
from typing import Any

import streamlit as st

from gofcore import InputError
from gofcore.analysis import lessons
from gofcore.analysis.settings import SETTINGS
from gofcore.base.errors import check_choice, check_count, check_number, check_version
from gofcore.io.origin import LOADERS, MOST_SIMULATED, Origin

ADDRESS_FORMAT = 1

_KINDS = ("example", "simulation", "table_simulation")
_MOST_STEPS, _MOST_TERMS, _LARGEST_COUNT = 20, 8, 999
_LONGEST_STEPS = 12_000  # letters; the server would refuse the address of a larger selection


def write_address(
    origin: Origin, steps: tuple[Any, ...], chosen: dict[str, Any], remedies: dict[int, Any]
) -> None:
    """``remedies`` has the terms that each remedy added to ``adjust``, by its place."""
    wanted: dict[str, str] = {}
    if origin.kind in _KINDS:
        wanted = {
            "v": str(ADDRESS_FORMAT),
            origin.kind: origin.options.get("name") or json.dumps(origin.options),
        }
        wanted |= {"steps": json.dumps(steps)} if steps else {}
        wanted |= {"remedies": json.dumps(remedies)} if remedies else {}
        for name in (*SETTINGS, "lesson"):
            if (value := chosen.get(name)) not in (None, ()):
                wanted[name] = json.dumps(value) if isinstance(value, tuple) else str(value)
    if len(wanted.get("steps", "")) > _LONGEST_STEPS:
        wanted = {}
    if st.query_params.to_dict() != wanted:
        st.query_params.from_dict(wanted)


def _setting(name: str, text: str) -> Any:
    if name == "lesson":
        return check_choice(name, text, lessons.TITLES)
    how = SETTINGS[name]
    if how.kind is tuple:
        terms = json.loads(text) if text.startswith("[") else [text]
        check_count("The number of terms", len(terms), 0, _MOST_TERMS)
        return tuple(map(str, terms))
    if how.kind is bool or (how.menu and how.kind is not float) or name == "level":
        return {str(choice): choice for choice in how.menu or (False, True)}[text]
    if how.kind is int:
        return check_count(name, int(text), int(how.least), _LARGEST_COUNT)
    return check_number(name, float(text), how.least)


def read_address() -> tuple[Origin, list[Any], dict[str, Any]] | None:
    """The origin, steps and settings that the address names, if it names any."""
    given = st.query_params.to_dict()
    kind = next((kind for kind in _KINDS if kind in given), None)
    if kind is None:
        return None
    version = given.get("v", "1")
    if version.isdecimal() and len(version) < 10:
        check_version("address", int(version), ADDRESS_FORMAT)
    try:
        check_count("v", int(version), 1, ADDRESS_FORMAT)
        options = {"name": given[kind]} if kind == "example" else dict(json.loads(given[kind]))
        inspect.signature(LOADERS[kind]).bind(**options)
        check_count("n", options.get("n", 1), maximum=MOST_SIMULATED)
        check_count("rng", options.get("rng", 0), minimum=0)
        steps = list(json.loads(given.get("steps", "[]")))
        check_count("The number of steps", len(steps), 0, _MOST_STEPS)
        known = given.keys() & {*SETTINGS, "lesson"}
        settings = {name: _setting(name, given[name]) for name in known}
    except (ValueError, TypeError, KeyError, RecursionError) as error:
        raise InputError(
            f"The address could not be restored ({error}). Check that it was copied whole."
        ) from None
    return Origin(kind, options if kind == "example" else {"rng": 0} | options), steps, settings


def read_remedies(steps: tuple[Any, ...], adjust: tuple[str, ...]) -> dict[int, list[str]]:
    """The terms of ``adjust`` that each remedy brought, so that Undo can take them back.

    Where the address does not list them, they are the terms that the remedy's name mentions.
    """
    try:
        listed = dict(json.loads(st.query_params["remedies"]))
    except (KeyError, ValueError, TypeError, RecursionError):
        listed = {}
    brought = {}
    for place, step in enumerate(steps):
        if isinstance(step, dict) and step["step"] == "remedy":
            terms = listed.get(str(place))
            if not isinstance(terms, list):
                terms = re.split(r"allow for (?:a (?=trend))?|, then | and ", str(step["name"]))
            brought[place] = [term for term in adjust if term in terms]
    return brought
