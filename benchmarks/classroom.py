"""A class that opens Why at the same moment: twelve tabs, with six files between them.

Each tab speaks Streamlit's own protocol to a real server. Twelve browsers would take over half of
its processor, which students' browsers do not.
"""

import os
import re
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Barrier
from typing import Any

import requests
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from benchmarks.dashboard import served
from benchmarks.publishing import markdown_table

_FILES = (
    "curves/poblenou_nox.csv",
    "curves/adelaide_monday_demand.csv",
    "curves/berkeley_growth.csv",
    "curves/australia_fertility_1921_2006.csv",
    "classes/curves_tecator.csv",
    "classes/curves_italy.csv",
)
_TABS, _PATIENCE_SECONDS = 12, 300


class Tab:
    """A browser tab that draws nothing."""

    def __init__(self, address: str, socket: Any) -> None:
        self.address, self.socket = address, socket
        self.show("")
        self.session = next(self._received("new_session")).initialize.session_id
        self.find_uploader()

    def find_uploader(self) -> None:
        """It is a new one after each upload."""
        self.uploader = next(self._elements("file_uploader")).id

    def wait_until_drawn(self) -> None:
        next(x for x in self._received("script_finished") if x == ForwardMsg.FINISHED_SUCCESSFULLY)

    def _received(self, kind: str) -> Iterator[Any]:
        while True:
            message = ForwardMsg.FromString(self.socket.recv(_PATIENCE_SECONDS))
            if message.HasField(kind):
                yield getattr(message, kind)

    def _elements(self, kind: str) -> Iterator[Any]:
        elements = (delta.new_element for delta in self._received("delta"))
        return (getattr(each, kind) for each in elements if each.HasField(kind))

    def _send(self, **message: Any) -> None:
        self.socket.send(BackMsg(**message).SerializeToString())

    def show(self, page: str, *widgets: dict[str, Any]) -> None:
        self._send(rerun_script={"page_name": page, "widget_states": {"widgets": widgets}})

    def texts(self, kind: str) -> Iterator[str]:
        """The headings, or the Markdown, as they arrive."""
        return (each.body.replace("\\", "") for each in self._elements(kind))

    def upload(self, file: Path) -> None:
        request = {"request_id": "1", "file_names": [file.name], "session_id": self.session}
        self._send(file_urls_request=request)
        urls = next(self._received("file_urls_response")).file_urls[0]
        content = {"file": (file.name, file.read_bytes())}
        requests.put(self.address + urls.upload_url, files=content).raise_for_status()
        files = {"uploaded_file_info": [{"name": file.name, "file_id": urls.file_id}]}
        self.show("", {"id": self.uploader, "file_uploader_state_value": files})
        next(text for text in self.texts("markdown") if file.stem in text)


def _student(address: str, file: Path, together: Barrier) -> list[float]:
    """The seconds from the upload to Why's verdict, and to its cause."""
    with connect(f"ws{address.removeprefix('http')}/_stcore/stream", max_size=None) as socket:
        tab = Tab(address, socket)
        together.wait(_PATIENCE_SECONDS)
        start = time.perf_counter()
        tab.upload(file)
        tab.show("why")
        next(text for text in tab.texts("heading") if text == "Why")
        seen: list[float] = []
        for heading in tab.texts("heading"):
            seen.append(time.perf_counter() - start)
            if re.search("cause|nothing to explain|are discrete", heading):
                break
        together.wait(_PATIENCE_SECONDS)  # its refinements go on
    return [seen[0], seen[-1]]


def _lesson(folder: Path, **environment: str) -> list[str]:
    real, together = Path(os.environ["GOFCORE_REFERENCE_DATA"]), Barrier(_TABS)
    files = [real / _FILES[number % len(_FILES)] for number in range(_TABS)]
    environment["GOFCORE_SHARED"] = "1"
    environment["STREAMLIT_SERVER_ENABLE_XSRF_PROTECTION"] = "false"  # these tabs keep no cookies
    with served(folder, **environment) as (address, _), ThreadPoolExecutor(_TABS) as pool:
        times = list(pool.map(lambda file: _student(address, file, together), files))
    return [f"{min(each):.0f} to {max(each):.0f}" for each in zip(*times, strict=True)]


def classroom() -> str:
    with tempfile.TemporaryDirectory() as name:
        rows = [
            ["Nothing compiled", *_lesson(Path(name), NUMBA_CACHE_DIR=name)],
            ["Later starts", *_lesson(Path(name))],
        ]
    return markdown_table(["Seconds from the upload", "To a verdict", "To a cause"], rows)
