"""The data and settings of one browser tab. An upload widget forgets; the session does not."""

import json
import os
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import asdict, dataclass
from typing import Any

import streamlit as st

from gofcore import InputError, prepare
from gofcore.analysis.jobs import shared_sample
from gofcore.analysis.settings import SETTINGS, Settings
from gofcore.cli.launch import FILE_VARIABLE
from gofcore.data.containers import Data
from gofcore.data.preparation import PreparationStep
from gofcore.io.origin import Origin
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.sources import content_of
from gofcore.report.archive import is_archive, recipe_in
from pages.shared.address import read_address, read_remedies


@dataclass(frozen=True)
class Loaded:
    origin: Origin
    raw: Data
    steps: tuple[PreparationStep, ...]
    data: Data  # after the steps


def chosen() -> dict[str, Any]:
    """What the user, or an address, has set."""
    return st.session_state.setdefault("settings", {})


def choose(**values: Any) -> None:
    chosen().update(values)


def settings() -> Settings:
    return Settings(**{name: value for name, value in chosen().items() if name in SETTINGS})


def load(origin: Origin, steps: Sequence[PreparationStep] = ()) -> None:
    """Switch to new data. If they are bad, the old ones stay and the page says why."""
    log = ReadLog()
    st.session_state["reading"] = (origin, log) if origin.kind == "file" else None
    try:
        # At the start nothing may be drawn: an interruption there would leave the load half done.
        with st.spinner("Reading the data…") if "page" in st.session_state else nullcontext():
            raw = origin.load(log)
            data = shared_sample(prepare(raw, steps))
    except InputError as error:
        st.session_state["problem"] = f"{error} The data loaded before are still in use."
        return
    st.session_state.update(
        problem=None,
        results=None,
        cautions={},
        remedies={},
        loaded=Loaded(origin, raw, tuple(steps), data),
    )
    for name, how in SETTINGS.items():
        if how.per_sample:
            chosen().pop(name, None)


def open_file(origin: Origin, steps: Sequence[PreparationStep] = ()) -> None:
    """A data file or, if it is the Report page's archive, the whole analysis in it."""
    if not is_archive(origin.content):
        return load(origin, steps)
    try:
        recipe = recipe_in(origin.content)
    except InputError as error:
        st.session_state["problem"] = f"{error} The data loaded before are still in use."
        return
    load(recipe.origin, recipe.steps)
    if not st.session_state["problem"]:
        choose(**asdict(recipe.settings))
        st.session_state["remedies"] = read_remedies(recipe.steps, recipe.settings.adjust)


def set_steps(steps: Sequence[PreparationStep]) -> None:
    now = loaded()
    try:
        with st.spinner("Preparing the data…"):
            data = shared_sample(prepare(now.raw, steps))
    except InputError as error:
        st.session_state["problem"] = f"{error} Nothing was changed."
        return
    st.session_state.update(problem=None, loaded=Loaded(now.origin, now.raw, tuple(steps), data))
    remedies = st.session_state["remedies"]  # the terms that each remedy brought, by its place
    undone = {
        term for place in list(remedies) if place >= len(steps) for term in remedies.pop(place)
    }
    undone |= now.data.covariates.keys() - data.covariates.keys()
    if undone:
        choose(adjust=tuple(term for term in settings().adjust if term not in undone))


def apply_remedy(name: str, steps: Sequence[PreparationStep], adjust: Sequence[str]) -> None:
    """As one step, so that undoing it also takes back what it allowed for."""
    before = loaded().steps
    set_steps([*before, {"step": "remedy", "name": name, "steps": list(steps)}])
    if not st.session_state["problem"]:
        st.session_state["remedies"][len(before)] = adjust
        choose(adjust=(*settings().adjust, *adjust))


def _load_what_was_asked() -> None:
    """The view in the address, or else the file on the command line."""
    if address := read_address():
        origin, steps, values = address
        load(origin, steps)
        if not st.session_state["problem"]:
            choose(**values)
            st.session_state["remedies"] = read_remedies(loaded().steps, settings().adjust)
    elif command := os.environ.get(FILE_VARIABLE):
        request = json.loads(command)
        content, name = content_of(request["file"])
        open_file(Origin("file", request["options"], name, content), request["steps"])


def loaded() -> Loaded:
    if "loaded" not in st.session_state:
        load(Origin("example", {"name": "elnino"}))
        try:
            _load_what_was_asked()
        except InputError as error:
            st.session_state["problem"] = str(error)
    return st.session_state["loaded"]
