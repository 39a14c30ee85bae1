"""How kernels are compiled, and how BLAS is kept to one thread while they run."""

import logging
import pickle
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any, TypeVar, cast

import numba
import scipy.linalg  # noqa: F401  (loads the BLAS that kernels call, so that it can be limited)
from numba.core import event
from numba.core.caching import FunctionCache
from threadpoolctl import ThreadpoolController

COMPILING_MESSAGE = "Compiling the search kernels. This happens once and takes a few seconds."

Function = TypeVar("Function", bound=Callable[..., Any])


class _ForgivingCache(FunctionCache):
    """Numba's cache on disk, except that a damaged file costs only a new compilation."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)  # type: ignore[no-untyped-call]
        except (EOFError, pickle.UnpicklingError):
            self.flush()  # type: ignore[no-untyped-call]
            return None


def kernel(function: Function) -> Function:
    """Compile a serial, GIL-free kernel.

    Serial, because numba's own threading aborts the process when two threads enter it.
    A kernel may call only kernels of its own file: numba's cache misses changes elsewhere.
    No fastmath: with it, a fresh kernel and its cached copy round differently.
    """
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    compiled = numba.njit(**options)(function)
    with suppress(RuntimeError):  # no writable folder: compile in every process instead
        # cache=True does the same with numba's own class.
        compiled._cache = _ForgivingCache(function)  # type: ignore[no-untyped-call]  # noqa: SLF001
    return cast(Function, compiled)


def inner(function: Function) -> Function:
    """Compile a function that only kernels call. It has no Python entry, so compiles sooner."""
    bare: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(error_model="numpy", **bare)(function))


def inlined(function: Function) -> Function:
    """Compile a function into its one caller, which saves numba a round of optimisation."""
    return cast(Function, numba.njit(error_model="numpy", inline="always")(function))


class _CompileNotice(event.Listener):
    """Logs, once a process, that kernels are being compiled."""

    said = False
    depth = 0  # numba compiles under one lock, so this needs none

    def on_start(self, compilation: Any) -> None:
        self.depth += 1
        module = compilation.data["dispatcher"].py_func.__module__ or ""
        if not self.said and module.startswith("gofcore."):
            self.said = True
            logging.getLogger("gofcore").warning(COMPILING_MESSAGE)

    def on_end(self, compilation: Any) -> None:
        self.depth -= 1


_notice = _CompileNotice()
event.register("numba:compile", _notice)


def is_compiling() -> bool:
    return _notice.depth > 0


_blas_lock = threading.Lock()
_blas_holders = 0
_blas_limit: Any = None


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Hold BLAS to one thread. The limit is process-wide, so the last holder lifts it."""
    global _blas_holders, _blas_limit
    with _blas_lock:
        if _blas_holders == 0:
            _blas_limit = _thread_pools().limit(limits=1, user_api="blas")
        _blas_holders += 1
    try:
        yield
    finally:
        with _blas_lock:
            _blas_holders -= 1
            if _blas_holders == 0:
                _blas_limit.restore_original_limits()
