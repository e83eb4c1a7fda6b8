"""The process that fills the kernels' cache. It outlives the run that started it."""

import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lsopt.interpreter import python_command
from lsopt.search.kernel_cache import is_cached, mark_cached, writable_folder

if TYPE_CHECKING:
    from filelock import BaseFileLock

_started: "dict[str, subprocess.Popen[bytes] | None]" = {}


def compile_in_background(group: str) -> bool:
    """See that some process compiles the group. False if none can, or if ours has failed."""
    folder = writable_folder()
    if folder is None:
        return False
    if _is_taken(group, folder):
        return True
    if group not in _started:
        _started[group] = start_compiler(group)
    process = _started[group]
    return process is not None and process.poll() is None


def compile_here(group: str, warm_up: Callable[[], None], wait: bool) -> None:
    """If another process is compiling the group, wait for it or leave the group to it."""
    from filelock import Timeout

    folder = writable_folder()
    if folder is None:
        return
    # A run holds the lock for an instant when it asks whether the group is taken.
    with suppress(Timeout), _lock(group, folder).acquire(timeout=-1 if wait else 0.5):
        if wait or not is_cached(group):
            warm_up()
            mark_cached(group, folder)


def _lock(group: str, folder: Path) -> "BaseFileLock":
    from filelock import FileLock

    return FileLock(folder / f"{group}.lock")


def _is_taken(group: str, folder: Path) -> bool:
    try:
        with _lock(group, folder).acquire(timeout=0):
            return False
    except TimeoutError:
        return True
    except (OSError, NotImplementedError):  # some network file systems have no locks
        return False


def start_compiler(first: str = "network") -> "subprocess.Popen[bytes] | None":
    """Takes no time. The process ends at once if every group is cached or taken."""
    options: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    if sys.platform == "win32":
        options["creationflags"] = subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP
    else:
        options["start_new_session"] = True
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        options["env"] = os.environ | {"NUMBA_CACHE_DIR": os.path.abspath(chosen)}
    if not sys.executable or getattr(sys, "frozen", False):  # then it is not Python
        return None
    try:
        command = python_command("lsopt.search.annealing.startup", first)
        return subprocess.Popen(command, cwd=Path(__file__).anchor, **options)
    except OSError:
        return None
