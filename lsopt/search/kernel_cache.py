"""Where compiled kernels are kept, and which of them are there. Numba is not imported."""

import hashlib
import json
import os
import sys
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from lsopt.atomic import replacing, try_writing_in

_SEARCH = Path(__file__).parent
_SETTINGS = ("NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES", "NUMBA_DISABLE_JIT", "NUMBA_BOUNDSCHECK")


@cache
def folders() -> list[Path]:
    """All are read, in this order. The first that can be written takes what is new."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        parents = [Path(chosen).absolute()]
    else:
        from platformdirs import user_cache_path

        parents = [_SEARCH / "__pycache__", user_cache_path("lsopt", appauthor=False)]
    return [parent / f"kernels-{_fingerprint()}" for parent in parents]


@cache
def writable_folder() -> Path | None:
    for folder in folders():
        with suppress(OSError):
            try_writing_in(folder)
            return folder
    return None


def is_cached(group: str) -> bool:
    """Whether the group was compiled to the end, and no file has been lost or cut off since."""
    return any(_is_whole(folder, group) for folder in folders())


def mark_cached(group: str, folder: Path) -> None:
    sizes = {file.name: file.stat().st_size for file in folder.glob("*.nb[ic]")}
    with replacing(folder / f"{group}.json") as file:
        file.write_text(json.dumps(sizes), encoding="utf-8")


def _is_whole(folder: Path, group: str) -> bool:
    try:
        sizes = json.loads((folder / f"{group}.json").read_bytes())
        return all((folder / name).stat().st_size >= size for name, size in sizes.items())
    except (OSError, ValueError):
        return False


@cache
def _fingerprint() -> str:
    """Numba notices a change in a kernel's own file, but not in the kernels that it calls."""
    from llvmlite.binding import get_host_cpu_features, get_host_cpu_name

    try:
        features = get_host_cpu_features().flatten()
    except RuntimeError:  # not known on every platform
        features = ""
    tools = (sys.version, metadata.version("numba"), get_host_cpu_name(), features)
    total = hashlib.sha256(repr((tools, [os.environ.get(name) for name in _SETTINGS])).encode())
    for path in sorted(_SEARCH.rglob("*.py")):
        source = path.read_bytes()
        if path.name == "jit.py" or b"lsopt.search.jit" in source:
            total.update(source)
    return total.hexdigest()[:12]
