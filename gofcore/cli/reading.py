"""The command-line options that read and prepare a file."""

import argparse
import json
from contextlib import suppress
from dataclasses import fields
from typing import Any

from gofcore.data.preparation import STEPS, PreparationStep
from gofcore.io.origin import Origin
from gofcore.io.reading.options import ReadOptions
from gofcore.io.reading.sources import content_of

_FLAGS = {"yes": True, "on": True, "no": False, "off": False}


def _step(text: str) -> PreparationStep:
    """From "log", "restrict:start=0,stop=5", "drop:labels=1983+1998" or "drop:rows=0+7"."""
    name, _, rest = text.partition(":")
    step: dict[str, Any] = {"step": name}
    for key, _, value in (pair.partition("=") for pair in rest.split(",") if pair):
        if key in ("labels", "group"):
            step[key] = value.split("+") if key == "labels" else value
        else:
            step[key] = [*map(_value, value.split("+"))] if key == "rows" else _value(value)
    return step


def _value(text: str) -> object:
    with suppress(ValueError):
        return json.loads(text.lower() or "true")
    return _FLAGS.get(text.lower(), text)


def add_data_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading and preparing FILE (each is guessed if left out)")
    for option in fields(ReadOptions):
        kind = option.metadata["type"]
        special: dict[type, dict[str, Any]] = {
            bool: {"action": argparse.BooleanOptionalAction},
            dict: {"action": "append", "metavar": "COLUMN=VALUE"},
            list: {"action": "append", "metavar": "ONE"},
        }
        flag = "--" + option.name.replace("_", "-")
        group.add_argument(flag, help=option.metadata["help"], **special.get(kind, {"type": kind}))
    group.add_argument(
        "--prepare",
        action="append",
        default=[],
        type=_step,
        metavar="STEP[:KEY=VALUE,...]",
        help="repeat for more steps: " + ", ".join(STEPS),
    )


def origin_of(arguments: argparse.Namespace) -> Origin:
    given = {option.name: getattr(arguments, option.name) for option in fields(ReadOptions)}
    content, name = content_of(arguments.file)
    options = {key: value for key, value in given.items() if value is not None}
    return Origin("file", options, name, content)
