"""Whom the server serves, and so where it keeps their analyses."""

import os
from contextlib import suppress
from functools import cache
from ipaddress import ip_address
from urllib.parse import urlsplit

import streamlit as st

from gofcore.base.places import analyses_folder
from gofcore.cli.launch import SHARED_VARIABLE
from gofcore.data.limits import MOST_FILE_BYTES
from gofcore.montecarlo import store as cached_nulls
from gofcore.workspace.analysis import new_key
from gofcore.workspace.stores import FolderStore, MemoryStore, Store, is_key

_COOKIE = "gofcore_browser"
_PROXY_HEADERS = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-Ip")

_memory, _folder = MemoryStore(), cache(FolderStore)


def _is_loopback(host: str | None) -> bool:
    with suppress(ValueError):
        return ip_address(host or "").is_loopback
    return host == "localhost"


def serves_others() -> bool:
    return bool(os.environ.get(SHARED_VARIABLE)) or not _is_loopback(
        st.get_option("server.address")
    )


def _comes_from_elsewhere() -> bool:
    """Whether this browser plainly came through a proxy that the operator did not declare."""
    headers = st.context.headers
    places = [f"//{headers.get('Host', 'localhost')}", headers.get("Origin", "//localhost")]
    with suppress(ValueError):
        is_local = all(_is_loopback(urlsplit(place).hostname) for place in places)
        return not is_local or any(name in headers for name in _PROXY_HEADERS)
    return True


def _keep_off_the_disk() -> None:
    cached_nulls.DISK_BYTES = 0
    with suppress(ImportError):  # older Streamlits hold an upload in memory anyway
        from starlette.formparsers import MultiPartParser

        MultiPartParser.spool_max_size = 2 * MOST_FILE_BYTES


def store_for_this_browser() -> Store:
    if serves_others():
        _keep_off_the_disk()
    elif not _comes_from_elsewhere():
        return _folder(analyses_folder())
    owner = st.context.cookies.get(_COOKIE)
    return _memory.for_owner(str(owner) if is_key(owner) else new_key())


def cookie_script(store: Store) -> str:
    """Marks the browser, so that an address that it hands on leads to none of its other data."""
    if isinstance(store, FolderStore):
        return ""
    return f'<script>document.cookie = "{_COOKIE}={store.owner}; path=/; SameSite=Lax";</script>'
