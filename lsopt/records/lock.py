"""Keeping two runs out of one folder. The system lifts the lock when its process dies."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from lsopt.errors import InputError

_LOCK_FILE = ".lsopt.lock"


@contextmanager
def locked(folder: Path, shown_as: object) -> Iterator[None]:
    with ExitStack() as held:
        try:
            _take(folder, held)
        except (BlockingIOError, TimeoutError):
            raise InputError(f"another run is writing in {shown_as}") from None
        except (OSError, NotImplementedError):
            pass  # some network file systems have no locks
        yield


def _take(folder: Path, held: ExitStack) -> None:
    try:
        import fcntl
    except ImportError:  # Windows cannot lock a folder
        from filelock import FileLock

        held.enter_context(FileLock(folder / _LOCK_FILE, timeout=0))
    else:
        handle = os.open(folder, os.O_RDONLY)
        held.callback(os.close, handle)
        fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
