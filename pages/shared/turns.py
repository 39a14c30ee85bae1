"""Has Streamlit take a tab's messages in turn.

It drops a run as soon as the next message comes, also before the run has called back for the
widgets that changed. A choice followed at once by a click on another page would be lost. There is
no option for this, so it is the one place where we wrap a method of Streamlit's.
"""

import asyncio
import time
from collections import deque
from dataclasses import dataclass, field
from functools import cache
from typing import Any
from weakref import WeakKeyDictionary, WeakValueDictionary

from streamlit.runtime.app_session import AppSession
from streamlit.runtime.scriptrunner import get_script_run_ctx

_PATIENCE_SECONDS, _POLL_SECONDS = 5, 0.005


@dataclass(eq=False)
class _Queue:
    messages: deque[Any] = field(default_factory=deque)
    busy_until: float = 0


_queues: WeakKeyDictionary[AppSession, _Queue] = WeakKeyDictionary()
_by_id: WeakValueDictionary[str, _Queue] = WeakValueDictionary()


@cache
def take_messages_in_turn() -> None:
    start_run = AppSession.request_rerun

    def start_next(session: AppSession, queue: _Queue) -> None:
        if time.monotonic() >= queue.busy_until:
            queue.busy_until = time.monotonic() + _PATIENCE_SECONDS
            start_run(session, queue.messages.popleft())
        if queue.messages:
            asyncio.get_running_loop().call_later(_POLL_SECONDS, start_next, session, queue)

    def request_rerun(self: AppSession, client_state: Any) -> None:
        if client_state is None or client_state.fragment_id:  # no user's doing
            return start_run(self, client_state)
        queue = _by_id[self.id] = _queues.setdefault(self, _Queue())
        queue.messages.append(client_state)
        if len(queue.messages) == 1:
            start_next(self, queue)

    AppSession.request_rerun = request_rerun  # type: ignore[method-assign]


def end_turn() -> None:
    """At the top of a page, when the callbacks have run."""
    if (context := get_script_run_ctx()) and (queue := _by_id.get(context.session_id)):
        queue.busy_until = 0
