"""Runs core calls with a progress bar, stops them when the user moves on, and remembers them."""

import inspect
import threading
from collections import OrderedDict
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, wait
from typing import Any, TypeVar

import streamlit as st

from gofcore.analysis.warmup import compile_kernels
from gofcore.base.arrays import digest
from gofcore.base.jit import COMPILING_MESSAGE, is_compiling
from gofcore.data.containers import Sample

Outcome = TypeVar("Outcome")

_RESULTS_KEPT = 40
_QUIET_SECONDS, _POLL_SECONDS = 0.25, 0.1


class _Job:
    """A call in a thread of its own, so that the page stays free to notice a new click."""

    def __init__(self, function: Callable[..., Any], *args: Any, **options: Any) -> None:
        self.future: Future[Any] = Future()
        self.share = 0.0
        self.abandoned = False
        if "progress" in inspect.signature(function).parameters:
            options["progress"] = self._report
        threading.Thread(target=self._work, args=(function, args, options), daemon=True).start()

    def _report(self, done: int, total: int) -> None:
        if self.abandoned:
            raise CancelledError
        self.share = done / total

    def _work(self, function: Callable[..., Any], args: Any, options: dict[str, Any]) -> None:
        try:
            self.future.set_result(function(*args, **options))
        except Exception as error:
            self.future.set_exception(error)


@st.cache_resource(show_spinner=False)
def compile_in_background() -> None:
    """Once a process."""
    threading.Thread(target=compile_kernels, daemon=True).start()


def _results() -> OrderedDict[str, Any]:
    st.session_state["results"] = st.session_state.get("results") or OrderedDict()
    return st.session_state["results"]


def _key(function: Callable[..., Any], *args: Any, **options: Any) -> str:
    parts = [*args, *(part for pair in sorted(options.items()) for part in pair)]
    identities = (part._digest if isinstance(part, Sample) else part for part in parts)
    return digest(function.__module__, function.__qualname__, *identities)


def is_remembered(function: Callable[..., Any], *args: Any, **options: Any) -> bool:
    return _key(function, *args, **options) in _results()


def wait_for(label: str, function: Callable[..., Outcome], *args: Any, **options: Any) -> Outcome:
    """``function(*args, **options)``, with a progress bar if it takes a while."""
    slot, job = st.empty(), _Job(function, *args, **options)
    try:
        wait([job.future], _QUIET_SECONDS)
        while not job.future.done():
            slot.progress(job.share, COMPILING_MESSAGE if is_compiling() else f"{label}…")
            wait([job.future], _POLL_SECONDS)
    finally:
        job.abandoned = True
    slot.empty()
    return job.future.result()


def run(label: str, function: Callable[..., Outcome], *args: Any, **options: Any) -> Outcome:
    """The same, computed once for this tab."""
    key, results = _key(function, *args, **options), _results()
    if key in results:
        st.empty()  # in the bar's place, so that the elements below keep theirs
    else:
        results[key] = wait_for(label, function, *args, **options)
    results.move_to_end(key)
    while len(results) > _RESULTS_KEPT:
        results.popitem(last=False)
    return results[key]
