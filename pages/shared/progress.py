"""Runs core calls with a progress bar, stops them when the user moves on, and remembers them."""

import inspect
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Future, wait
from typing import Any, TypeVar

import streamlit as st

from gofcore.analysis.progressive import STAGES
from gofcore.analysis.warmup import compile_kernels
from gofcore.base.arrays import digest
from gofcore.base.jit import COMPILING_MESSAGE, is_compiling
from gofcore.data.containers import Sample
from gofcore.montecarlo import Progress

Outcome = TypeVar("Outcome")

_RESULTS_KEPT = 40
_QUIET_SECONDS, _POLL_SECONDS = 0.25, 0.1
_READING_SECONDS = 2.5
_PATIENCE_SECONDS = 120  # after so long unwatched, a job's tab has probably been closed


class _Job:
    """Work in a thread of its own, so that the page stays free to notice a new click.

    ``stages(progress)`` yields ever better results.
    """

    def __init__(self, stages: Callable[[Progress], Iterable[Any]]) -> None:
        self.results: list[Any] = []
        self.finished: Future[None] = Future()
        self.share, self.shown, self.abandoned = 0.0, 0, False
        self.last_watched = time.monotonic()
        threading.Thread(target=self._work, args=(stages,), daemon=True).start()

    def _report(self, done: int, total: int) -> None:
        self.abandoned |= time.monotonic() - self.last_watched > _PATIENCE_SECONDS
        if self.abandoned:
            raise CancelledError
        self.share = done / total

    def _work(self, stages: Callable[[Progress], Iterable[Any]]) -> None:
        try:
            for result in stages(self._report):
                self.results.append(result)
                self._report(0, 1)
            self.finished.set_result(None)
        except Exception as error:
            self.finished.set_exception(error)

    def watch(self, label: str, until: Callable[[], object], quiet: float = _QUIET_SECONDS) -> None:
        """Drawing the bar is also what lets a click end this run of the page."""
        slot = st.empty()
        self.last_watched = time.monotonic()
        wait([self.finished], quiet)
        while not self.finished.done() and not until():
            self.last_watched = time.monotonic()
            slot.progress(self.share, COMPILING_MESSAGE if is_compiling() else f"{label}…")
            wait([self.finished], _POLL_SECONDS)
        slot.empty()


def _called(function: Callable[..., Any], progress: Progress, *args: Any, **options: Any) -> Any:
    takes = "progress" in inspect.signature(function).parameters
    return function(*args, **options, **({"progress": progress} if takes else {}))


@st.cache_resource(show_spinner=False)
def compile_in_background() -> None:
    """Once a process."""
    threading.Thread(target=compile_kernels, daemon=True).start()


def _results() -> OrderedDict[str, Any]:
    if st.session_state.get("results") is None:
        st.session_state["results"] = OrderedDict()
    return st.session_state["results"]


def _key(function: Callable[..., Any], *args: Any, **options: Any) -> str:
    parts = [*args, *(part for pair in sorted(options.items()) for part in pair)]
    identities = (part._digest if isinstance(part, Sample) else part for part in parts)
    return digest(function.__module__, function.__qualname__, *identities)


def _remember(results: OrderedDict[str, Any], key: str, result: Outcome) -> Outcome:
    results[key] = result
    results.move_to_end(key)
    while len(results) > _RESULTS_KEPT:
        results.popitem(last=False)
    return result


def wait_for(label: str, function: Callable[..., Outcome], *args: Any, **options: Any) -> Outcome:
    """``function(*args, **options)``, with a progress bar if it takes a while."""
    job = _Job(lambda progress: [_called(function, progress, *args, **options)])
    try:
        job.watch(label, lambda: False)
    finally:
        job.abandoned = not job.finished.done()
    job.finished.result()
    return job.results[-1]


def run(label: str, function: Callable[..., Outcome], *args: Any, **options: Any) -> Outcome:
    """The same, computed once for this tab."""
    key, results = _key(function, *args, **options), _results()
    if (known := results.get(key)) is not None:
        st.empty()  # in the bar's place, so that the elements below keep theirs
        return _remember(results, key, known)
    return _remember(results, key, wait_for(label, function, *args, **options))


def _abandon(name: str) -> None:
    if held := st.session_state.pop(name, None):
        held[1].abandoned = True


def give_way(new_page: bool) -> None:
    """At the start of a run: whatever the user did comes before work that nobody asked for."""
    _abandon("preparing")
    st.session_state.update(refining_now=False, afterwards=[])
    if new_page:
        _abandon("refining")


def begin(function: Callable[..., Any], data: Sample, **options: Any) -> str:
    """Set to work on a page's main result, unless it is known or under way. Returns its key."""
    key = _key(function, data, **options)
    held = st.session_state.get("refining")
    if held is None or held[0] != key or held[1].abandoned:
        _abandon("refining")
        if key not in _results():
            job = _Job(lambda progress: STAGES[function](data, progress=progress, **options))
            st.session_state["refining"] = key, job
    return key


def is_at_hand() -> bool:
    """Whether the result just begun has something to show after a moment."""
    held, deadline = st.session_state.get("refining"), time.monotonic() + 2 * _QUIET_SECONDS
    while held and not held[1].results and time.monotonic() < deadline:
        time.sleep(_POLL_SECONDS / 5)
    return not held or bool(held[1].results)


def best_so_far(
    label: str, function: Callable[..., Outcome], data: Sample, **options: Any
) -> tuple[Outcome, bool]:
    """A page's main result, and whether it is final. If not, ``refine`` will run the page again."""
    key = begin(function, data, **options)
    if "refining" not in st.session_state:
        return run(label, function, data, **options), True
    job = st.session_state["refining"][1]
    job.watch(label, lambda: job.results, _QUIET_SECONDS * (not job.shown))
    if job.finished.done():
        del st.session_state["refining"]
        job.finished.result()
        return _remember(_results(), key, job.results[-1]), True
    job.shown, st.session_state["refining_now"] = len(job.results), True
    return job.results[job.shown - 1], False


def afterwards(work: Callable[[], object]) -> None:
    """Put off a detail until the page is drawn."""
    st.session_state["afterwards"].append(work)


def refine() -> None:
    """At the end of a run: wait for a better result than the one shown, and draw that."""
    if not st.session_state["refining_now"]:
        _abandon("refining")
        for work in st.session_state["afterwards"]:
            work()
        return
    job = st.session_state["refining"][1]
    job.watch("Refining", lambda: len(job.results) > job.shown, 0)
    wait([job.finished], _QUIET_SECONDS)  # a run for every step would slow the work itself
    st.rerun()


def prepare_ahead(data: Sample, calls: list[tuple[Callable[..., Any], dict[str, Any]]]) -> None:
    """While the user reads, work out what later pages will ask for."""
    results = _results()

    def stages(progress: Progress) -> Iterator[None]:
        time.sleep(_READING_SECONDS)  # the browser needs the processor to draw
        for function, options in calls:
            progress(0, 1)
            if (key := _key(function, data, **options)) not in results:
                results[key] = function(data, progress=progress, **options)
            yield None

    st.session_state["preparing"] = None, _Job(stages)
