"""Runs core calls with a progress bar, stops them when the user moves on, and remembers them."""

import inspect
import threading
import time
from collections import OrderedDict
from collections.abc import Callable
from concurrent.futures import wait
from contextvars import copy_context
from functools import partial
from typing import Any, TypeVar

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from gofcore.analysis.jobs import Claim, Job, Stages, Urgency, claim, finished_result, key_of
from gofcore.analysis.progressive import stages_of, urgencies_of
from gofcore.analysis.warmup import compile_kernels
from gofcore.base.jit import COMPILING_MESSAGE, is_compiling
from gofcore.data.sample import Sample
from gofcore.montecarlo import Progress

Outcome = TypeVar("Outcome")

_JOBS_KEPT = 40
_QUIET_SECONDS, _POLL_SECONDS = 0.25, 0.2
_READING_SECONDS = 2.5


def _watch(held: Claim, label: str, until: Callable[[], object], quiet: float) -> None:
    """Drawing the bar is also what lets a click end this run of the page."""
    slot, job = st.empty(), held.job  # always there, so that the elements below keep their places
    began = drawn = time.monotonic()
    while not job.finished.done() and not until():
        held.watched = time.monotonic()
        if held.watched - began >= quiet and held.watched - drawn >= _POLL_SECONDS:
            slot.progress(job.share, COMPILING_MESSAGE if is_compiling() else f"{label}…")
            drawn = held.watched
        wait([job.finished], _POLL_SECONDS / 4)
    slot.empty()


def _in_one_stage(function: Callable[..., Any], *args: Any, **options: Any) -> Stages:
    parameters = inspect.signature(function).parameters
    takes = "progress" in parameters

    def stages(progress: Progress) -> list[Any]:
        return [function(*args, **options, **({"progress": progress} if takes else {}))]

    return stages


def _in_stages(function: Callable[..., Any], data: Sample, **options: Any) -> Stages:
    return lambda progress: stages_of(function, data, progress=progress, **options)


@st.cache_resource(show_spinner=False)
def compile_in_background() -> None:
    """Once a process."""
    threading.Thread(target=compile_kernels, daemon=True).start()


def _kept() -> OrderedDict[Job, None]:
    """The jobs that this tab keeps alive, with their results."""
    if st.session_state.get("results") is None:
        st.session_state["results"] = OrderedDict()
    return st.session_state["results"]


def _keep(kept: OrderedDict[Job, None], job: Job) -> None:
    kept[job] = None
    kept.move_to_end(job)
    while len(kept) > _JOBS_KEPT:
        kept.popitem(last=False)


def run(label: str, function: Callable[..., Outcome], *args: Any, **options: Any) -> Outcome:
    """``function(*args, **options)``, computed once, with a progress bar if it takes a while."""
    stages = _in_one_stage(function, *args, **options)
    held = claim(key_of(function, *args, **options), stages, Urgency.FINDING)
    _keep(_kept(), held.job)
    try:
        _watch(held, label, lambda: False, _QUIET_SECONDS)
    finally:
        held.release()
    return held.job.result()


def _stop_refining() -> None:
    if held := st.session_state.pop("refining", None):
        held.release()


def give_way(page: str, source: object) -> None:
    """At the start of a run: whatever the user did comes before work that nobody asked for."""
    if stop := st.session_state.pop("preparing", None):
        stop.set()
    st.session_state["refining_now"] = False
    is_new_source = st.session_state.get("source") != source
    if is_new_source or st.session_state.get("page") != page:
        _stop_refining()
    if is_new_source:
        st.session_state.update(results=None)
    st.session_state.update(page=page, source=source)


def if_known(function: Callable[..., Outcome], *args: Any) -> Outcome | None:
    """What `run` would return, if it is at hand."""
    return finished_result(key_of(function, *args))


def begin(function: Callable[..., Any], data: Sample, **options: Any) -> Claim:
    """Set to work on a page's main result, unless it is known or under way."""
    stages = _in_stages(function, data, **options)
    held = claim(key_of(function, data, **options), stages, *urgencies_of(function))
    _stop_refining()
    _keep(_kept(), held.job)
    st.session_state["refining"] = held
    return held


def is_at_hand() -> bool:
    """Whether the result just begun has something to show after a moment."""
    job, deadline = st.session_state["refining"].job, time.monotonic() + 2 * _QUIET_SECONDS
    while not (job.count or job.finished.done()) and time.monotonic() < deadline:
        time.sleep(_POLL_SECONDS / 10)
    return bool(job.count or job.finished.done())


def best_so_far(
    label: str, function: Callable[..., Outcome], data: Sample, **options: Any
) -> tuple[Outcome, bool]:
    """A page's main result, and whether it is final. If not, ``refine`` will run the page again."""
    held = begin(function, data, **options)
    job = held.job
    if not job.count:
        wait([job.finished], _QUIET_SECONDS)  # a result that is final at once is drawn only once
    _watch(held, label, lambda: job.count, 0)
    if job.finished.done():
        return job.result(), True
    held.shown, st.session_state["refining_now"] = job.count, True
    return job.latest, False


def refine() -> None:
    """At the end of a run: wait for a better result than the one shown, and draw that."""
    if not st.session_state["refining_now"]:
        _stop_refining()
        return
    held = st.session_state["refining"]
    _watch(held, "Refining", lambda: held.job.count > held.shown, 0)
    wait([held.job.finished], _QUIET_SECONDS)  # a run for every step would slow the work itself
    st.rerun()


def tab_is_open() -> Callable[[], bool]:
    """A check, for any thread, of whether this tab is still connected."""
    context = get_script_run_ctx()
    if context is None or not runtime.exists():
        return lambda: True
    return partial(runtime.get_instance().is_active_session, context.session_id)


def prepare_ahead(data: Sample, calls: list[tuple[Callable[..., Any], dict[str, Any]]]) -> None:
    """While the user reads, work out what later pages will ask for."""
    kept, stop, is_open = _kept(), threading.Event(), tab_is_open()

    def work() -> None:
        stop.wait(_READING_SECONDS)  # the browser needs the processor to draw
        for function, options in calls:
            if is_open() and not stop.is_set():
                stages = _in_stages(function, data, **options)
                held = claim(key_of(function, data, **options), stages, Urgency.AHEAD)
                kept[held.job] = None
                while is_open() and not (held.job.finished.done() or stop.wait(_POLL_SECONDS / 4)):
                    held.watched = time.monotonic()
                held.release()

    st.session_state["preparing"] = stop
    threading.Thread(target=copy_context().run, args=[work], daemon=True).start()
