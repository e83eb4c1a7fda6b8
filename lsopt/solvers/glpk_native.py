"""The parts of GLPK's C interface that swiglpk wraps slowly or not at all."""

import ctypes
from ctypes import c_double, c_int, c_void_p
from pathlib import Path

import swiglpk

Callback = ctypes.CFUNCTYPE(None, c_void_p, c_void_p)

_SIGNATURES = {
    "glp_load_matrix": (None, [c_void_p, c_int, c_void_p, c_void_p, c_void_p]),
    "glp_set_mat_row": (None, [c_void_p, c_int, c_int, c_void_p, c_void_p]),
    "glp_del_rows": (None, [c_void_p, c_int, c_void_p]),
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


def _load() -> ctypes.CDLL:
    extension = Path(swiglpk.swiglpk._swiglpk.__file__)
    library = ctypes.CDLL(str(extension))
    if not hasattr(library, "glp_ios_reason"):
        # Windows does not export a DLL's symbols through the module that links to it.
        library = ctypes.CDLL(str(next(extension.parents[1].glob("swiglpk*/glpk*.dll"))))
    for name, (returns, arguments) in _SIGNATURES.items():
        function = getattr(library, name)
        function.restype, function.argtypes = returns, arguments
    return library


native = _load()


def set_callback(parameters: swiglpk.glp_iocp, callback: object) -> None:
    """The caller keeps `callback` alive for as long as the parameters are in use."""
    _MipParameters.from_address(int(parameters.this)).cb_func = callback
