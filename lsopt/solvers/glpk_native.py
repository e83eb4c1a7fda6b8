"""The parts of GLPK's C interface that swiglpk wraps slowly or not at all."""

import ctypes
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from ctypes import c_double, c_int, c_void_p
from typing import Any

import swiglpk

Callback = ctypes.CFUNCTYPE(None, c_void_p, c_void_p)

_SIGNATURES = {
    "glp_load_matrix": (None, [c_void_p, c_int, c_void_p, c_void_p, c_void_p]),
    "glp_set_mat_row": (None, [c_void_p, c_int, c_int, c_void_p, c_void_p]),
    "glp_ios_reason": (c_int, [c_void_p]),
    "glp_ios_best_node": (c_int, [c_void_p]),
    "glp_ios_node_bound": (c_double, [c_void_p, c_int]),
    "glp_ios_heur_sol": (c_int, [c_void_p, c_void_p]),
    "glp_ios_terminate": (None, [c_void_p]),
}


class _MipParameters(ctypes.Structure):
    """The head of `glp_iocp` in glpk.h, up to the callback."""

    _fields_ = (
        ("msg_lev", c_int),
        ("br_tech", c_int),
        ("bt_tech", c_int),
        ("tol_int", c_double),
        ("tol_obj", c_double),
        ("tm_lim", c_int),
        ("out_frq", c_int),
        ("out_dly", c_int),
        ("cb_func", Callback),
    )


def _load() -> ctypes.CDLL | None:
    """None where swiglpk exports none of GLPK's symbols, as on Windows."""
    try:
        library = ctypes.PyDLL(swiglpk.swiglpk._swiglpk.__file__)
        for name, (returns, arguments) in _SIGNATURES.items():
            function = getattr(library, name)
            function.restype, function.argtypes = returns, arguments
    except (AttributeError, OSError):
        return None
    return library


native: Any = _load()


def set_callback(parameters: swiglpk.glp_iocp, callback: object) -> None:
    """The caller keeps `callback` alive for as long as the parameters are in use."""
    _MipParameters.from_address(int(parameters.this)).cb_func = callback


@contextmanager
def catching_dropped_errors(keep: Callable[[BaseException], None]) -> Iterator[None]:
    """A signal's handler can raise as a callback begins, before any `try`; ctypes drops that."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    former = sys.unraisablehook

    def hook(dropped: Any) -> None:
        ours = threading.current_thread() is threading.main_thread()
        if ours and "ctypes callback" in (dropped.err_msg or ""):
            keep(dropped.exc_value)
        else:
            former(dropped)

    sys.unraisablehook = hook
    try:
        yield
    finally:
        sys.unraisablehook = former
