"""The decorator of every kernel."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core.caching import FunctionCache, IndexDataCacheFile

from lsopt.search.kernel_cache import folders, writable_folder

# Kernels allocate nothing, so they can do without reference counts, which would double their time.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "nogil": True, "_nrt": False}
_INTERNAL: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}

# One type for every index, so that each helper is compiled once.
index: Callable[[Any], int] = np.int64  # type: ignore[assignment]


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function that Python calls. It is compiled once, then loaded from the cache."""
    dispatcher: Any = numba.njit(**_OPTIONS)(function)
    dispatcher._cache = _Cache(function)
    return dispatcher


def helper(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function that only kernels call."""
    return numba.njit(forceinline=True, **_INTERNAL, **_OPTIONS)(function)


def routine(function: Callable[..., Any]) -> Callable[..., Any]:
    """A helper so long that a copy at each call would only slow the compiler down."""
    return numba.njit(**_INTERNAL, **_OPTIONS)(function)


class _Cache(FunctionCache):
    """Numba's own cache raises on a damaged file, and does not read where it cannot write."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._py_func = function
        self._name = ".".join([*function.__module__.split(".")[2:], function.__name__])
        self._cache_path = str(writable_folder())
        self._impl = object.__new__(self._impl_class)  # its __init__ seeks a writable folder

    def _load_overload(self, signature: Any, context: Any) -> Any:
        key = self._index_key(signature, context.codegen())
        for folder in folders():
            try:
                if (stored := self._files(folder).load(key)) is not None:
                    return self._impl.rebuild(context, stored)
            except Exception:  # a damaged pickle can raise anything
                with suppress(OSError):
                    for file in folder.glob(f"{self._name}.*nb[ic]"):
                        file.unlink()
        return None

    def _save_overload(self, signature: Any, compiled: Any) -> None:
        if (folder := writable_folder()) and not compiled.library.has_dynamic_globals:
            key = self._index_key(signature, compiled.codegen)
            with suppress(OSError):  # a full disk must not end the search
                self._files(folder).save(key, self._impl.reduce(compiled))

    def _files(self, folder: Path) -> Any:
        return IndexDataCacheFile(str(folder), self._name, source_stamp=folder.name)
