"""GLPK beside other threads.

The GLPK in swiglpk's wheels keeps one memory pool for the whole process, so one thread at a time
may be inside it. Other threads can still run anything else meanwhile.
"""

import ctypes
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, wraps
from threading import RLock
from typing import Any, ParamSpec, TypeVar

import swiglpk

from lsopt.solvers import glpk_native

_Arguments = ParamSpec("_Arguments")
_Answer = TypeVar("_Answer")
_INSIDE = RLock()
_threaded_runs: list[None] = []


def exclusive(function: Callable[_Arguments, _Answer]) -> Callable[_Arguments, _Answer]:
    @wraps(function)
    def wrapped(*arguments: _Arguments.args, **named: _Arguments.kwargs) -> _Answer:
        with _INSIDE:
            return function(*arguments, **named)

    return wrapped


def outside(callback: Callable[..., None]) -> Callable[..., None]:
    """For a callback that may wait for a thread which waits for GLPK."""

    def wrapped(*arguments: Any) -> None:
        _INSIDE.release()
        try:
            callback(*arguments)
        finally:
            _INSIDE.acquire()

    return wrapped


@contextmanager
def beside_threads() -> Iterator[None]:
    """Otherwise GLPK keeps the interpreter's lock, which also guards a caller's own use of it."""
    _threaded_runs.append(None)
    try:
        yield
    finally:
        _threaded_runs.pop()


def solve_with(name: str, problem: Any, parameters: Any) -> int:
    """Call `glp_simplex` or `glp_intopt`."""
    if _threaded_runs and glpk_native.native is not None:
        return int(_unlocked(name)(int(problem), int(parameters.this)))
    return int(getattr(swiglpk, name)(problem, parameters))


@cache
def _unlocked(name: str) -> Any:
    function = getattr(ctypes.CDLL(swiglpk.swiglpk._swiglpk.__file__), name)
    function.restype, function.argtypes = ctypes.c_int, [ctypes.c_void_p] * 2
    return function
