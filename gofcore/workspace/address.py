"""An analysis of an example or a simulation, spelled out as the parameters of an address.

An address is untrusted input: it can name only data that need no file, and only known settings.
"""

import json
from collections.abc import Mapping
from typing import Any

from gofcore.analysis import lessons
from gofcore.analysis.settings import SETTINGS
from gofcore.base.errors import InputError, check_choice, check_count, check_version
from gofcore.io.origin import FIRST_EXAMPLE
from gofcore.workspace.analysis import Analysis
from gofcore.workspace.changes import LAB

ADDRESS_FORMAT = 1
KEY = "analysis"  # the parameter that names an analysis in the store
LESSON = f"{LAB}lesson"  # the one choice with a parameter of its own

_KINDS = ("example", "simulation", "table_simulation")
_MOST_STEPS, _MOST_TERMS, _LARGEST_COUNT = 20, 8, 999
_MOST_LETTERS = 12_000  # the server would refuse the address of a larger selection


def spelled_out(analysis: Analysis) -> dict[str, str]:
    """The parameters that restore the analysis on any server; none, if no address can."""
    origin, choices = analysis.origin, dict(analysis.choices)
    if origin.kind not in _KINDS or analysis.new_data:
        return {}
    values = {
        "v": ADDRESS_FORMAT,
        origin.kind: origin.options.get("name") or origin.options,
        "steps": analysis.preparation,
        "remedies": analysis.remedies,
        **{name: analysis.given.get(name) for name in SETTINGS},
        "lesson": choices.pop(LESSON, None),
        "choices": choices,
    }
    address = {
        name: json.dumps(value) if isinstance(value, tuple | dict) else str(value)
        for name, value in values.items()
        if value not in (None, (), {})
    }
    try:
        read_address(address)
    except InputError:  # it has more steps or terms than an address may ask for
        return {}
    return address if sum(map(len, address.values())) <= _MOST_LETTERS else {}


def lesson_link(analysis: Analysis) -> dict[str, str]:
    """The parameters that restore the Lab, whatever data are loaded."""
    choices = {name: x for name, x in analysis.choices.items() if name.startswith(LAB)}
    link = {"v": str(ADDRESS_FORMAT), "lesson": str(choices.pop(LESSON, lessons.TITLES[0]))}
    link |= {"level": str(analysis.given["level"])} if "level" in analysis.given else {}
    return link | ({"choices": json.dumps(choices)} if choices else {})


def lesson_in(address: Mapping[str, str]) -> Analysis | None:
    """The lesson that the parameters name, on the first example."""
    if "lesson" not in address:
        return None
    own = {name: address[name] for name in ("v", "lesson", "level", "choices") if name in address}
    return read_address(own | {"example": FIRST_EXAMPLE.options["name"]})


def _setting(name: str, text: str) -> Any:
    how = SETTINGS[name]
    if how.kind is tuple:
        terms = json.loads(text) if text.startswith("[") else [text]
        check_count("The number of terms", len(terms), 0, _MOST_TERMS)
        return terms
    if how.kind is str and not how.menu:
        return text
    if how.kind is list:
        return json.loads(text)
    if how.kind is bool or (how.menu and how.kind is not float) or name == "level":
        return {str(choice): choice for choice in how.menu or (False, True)}[text]
    if how.kind is int:
        return check_count(name, int(text), int(how.least), _LARGEST_COUNT)
    return float(text)


def _remedies(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):  # then the remedies' names tell their terms
        return None


def read_address(given: Mapping[str, str]) -> Analysis | None:
    """The analysis that the parameters spell out, if they do."""
    kind = next((kind for kind in _KINDS if kind in given), None)
    if kind is None and KEY not in given:
        return None
    version = given.get("v", "1")
    if version.isdecimal() and len(version) < 10:
        check_version("address", int(version), ADDRESS_FORMAT)
    if kind is None:
        return None
    try:
        check_count("v", int(version), 1, ADDRESS_FORMAT)
        named = given[kind]
        options = {"name": named} if kind == "example" else {"rng": 0} | dict(json.loads(named))
        steps = list(json.loads(given.get("steps", "[]")))
        check_count("The number of steps", len(steps), 0, _MOST_STEPS)
        choices = dict(json.loads(given.get("choices", "{}")))
        if "lesson" in given:
            choices[LESSON] = check_choice("lesson", given["lesson"], lessons.TITLES)
        plain = {
            "source": kind,
            "options": options,
            "steps": steps,
            "remedies": _remedies(given.get("remedies", "")),
            "settings": {name: _setting(name, given[name]) for name in SETTINGS if name in given},
            "choices": choices,
        }
        return Analysis.from_plain(plain, "", b"")
    except (ValueError, TypeError, KeyError, RecursionError) as error:
        raise InputError(
            f"The address could not be restored ({error}). Check that it was copied whole."
        ) from None
