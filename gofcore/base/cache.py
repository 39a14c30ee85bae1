"""Keeps what is costly to work out, for as long as one analysis lasts."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from gofcore.base.arrays import digest

Outcome = TypeVar("Outcome")
Cache = dict[Callable[..., Any], dict[str, tuple[threading.Lock, list[Any]]]]
current_cache: ContextVar[Cache | None] = ContextVar("gofcore cache", default=None)
_lock = threading.Lock()


@contextmanager
def one_analysis(cache: Cache | None = None) -> Iterator[None]:
    """Calls in this block share a cache: the one given, an enclosing block's, or a new one."""
    token = current_cache.set(next(x for x in (cache, current_cache.get(), {}) if x is not None))
    try:
        yield
    finally:
        current_cache.reset(token)


def once(
    function: Callable[..., Outcome], *arguments: Any, key: str = "", most: int = 4
) -> Outcome:
    """``function(*arguments)``, unless it is among this analysis's ``most`` latest such calls.

    A call is known by ``key``, or else by its arguments. A second thread waits for the first.
    """
    cache = current_cache.get()
    if cache is None:
        return function(*arguments)
    key = key or digest(*arguments)
    with _lock:
        calls = cache.setdefault(function, {})
        turn, outcome = calls[key] = calls.pop(key, (threading.Lock(), []))
        for old in list(calls)[:-most]:
            del calls[old]
    with turn:
        if not outcome:
            outcome.append(function(*arguments))
    return outcome[0]
