"""A browser tab's workspace, and the changes that its controls have asked for.

A control never changes anything itself. It leaves a request, and the next run of a page makes
the changes in order before it draws, with no call to Streamlit that could cut them short.
"""

import json
import os
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any
from weakref import WeakSet

import streamlit as st

from gofcore import InputError
from gofcore.cli.launch import FILE_VARIABLE
from gofcore.io.origin import Origin
from gofcore.io.reading.sources import content_of
from gofcore.workspace.loading import Loaded
from gofcore.workspace.stores import FolderStore, Store
from gofcore.workspace.workspace import Workspace
from pages.shared.hosting import store_for_this_browser
from pages.shared.progress import tab_is_open
from pages.shared.text import plain
from pages.shared.turns import end_turn, take_messages_in_turn

TOP = "top"  # the place of a message that belongs to no control
Action = Callable[[Workspace], object]

_INTO_VIEW = """<script>setTimeout(() => {
  document.querySelector(".st-key-messages-%s")?.scrollIntoView({ block: "nearest" });
}, 300); // for message %d</script>"""

# The user's own folder is one store for all tabs; in memory each tab has a view of its own.
_had_the_commands_file: WeakSet[Store] = WeakSet()


@dataclass
class Message:
    """An error or a notice, for the place on the page where its control is."""

    text: str
    place: str
    is_error: bool
    was_shown: bool = False


class Tab:
    def __init__(self, address: dict[str, str]) -> None:
        self.workspace = Workspace(store_for_this_browser(), tab_is_open())
        self.lock = threading.Lock()
        self.requests: deque[tuple[str, Action]] = deque([(TOP, lambda x: _start(x, address))])
        self.messages: list[Message] = []
        self.page = self.next_page = ""  # the second, if a control leads to another

    def attend(self, page: str) -> None:
        """Make the changes that were asked for."""
        with self.lock:
            if self.requests or (page != self.page and self.workspace.loaded):
                self.messages = [each for each in self.messages if not each.was_shown]
            while self.requests:
                place, action = self.requests.popleft()
                try:
                    action(self.workspace)
                except InputError as error:
                    self.messages.append(Message(str(error), place, is_error=True))
                self.messages += [Message(text, place, False) for text in self.workspace.notices]
                self.workspace.notices.clear()
            if page != self.page:  # their controls are on the page that the user has left
                if self.page:
                    self.workspace.give_up_refused_file()
                for message in self.messages:
                    message.place = TOP
            self.page = page


def _start(workspace: Workspace, address: dict[str, str]) -> None:
    """What the address names; or else the command's file, the last analysis, or an example."""
    if workspace.start(address):
        return
    store, command = workspace.store, os.environ.get(FILE_VARIABLE)
    if command and store not in _had_the_commands_file:
        _had_the_commands_file.add(store)
        request = json.loads(command)
        content, name = content_of(request["file"])
        workspace.open(Origin("file", request["options"], name, content), request["steps"])
    elif isinstance(store, FolderStore) and (keys := store.own_keys()):
        workspace.resume(keys[-1])
        workspace.notices.append(f"Back in your last analysis, of {workspace.now.data.name}.")
    else:
        workspace.start_afresh()


def tab() -> Tab:
    if "tab" not in st.session_state:
        take_messages_in_turn()
        st.session_state["tab"] = Tab(st.query_params.to_dict())
    return st.session_state["tab"]


def catch_up(page: str) -> Workspace:
    """At the top of a page."""
    this = tab()
    end_turn()
    with st.container(), st.spinner("Working on the data…"):
        this.attend(page)
    return this.workspace


def workspace() -> Workspace:
    return tab().workspace


def loaded() -> Loaded:
    return workspace().now


def choice(name: str, default: Any = None) -> Any:
    return loaded().analysis.choices.get(name, default)


def show_messages(place: str) -> None:
    """A new one is scrolled into view, for its control may be at the edge of the window."""
    messages = [each for each in tab().messages if each.place == place]
    with st.container(key=f"messages-{place}") if messages else st.empty():  # it keeps its place
        for message in messages:
            (st.error if message.is_error else st.info)(plain(message.text))
        if not all(each.was_shown for each in messages):
            st.html(_INTO_VIEW % (place, id(messages[-1])), unsafe_allow_javascript=True)
        for message in messages:
            message.was_shown = True
