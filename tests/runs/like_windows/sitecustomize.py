"""On PYTHONPATH, this takes from every Python process what Windows does not offer.

A file counts as open in Excel while a file of the same name is in the folder $HELD_FILES.
"""

import ctypes
import errno
import os
import signal
import subprocess  # noqa: F401  (it needs fcntl to be imported)
import sys

for name in ("pthread_sigmask", "pthread_kill", "setitimer", "SIGALRM", "SIGHUP"):
    if hasattr(signal, name):
        delattr(signal, name)
sys.modules["fcntl"] = None
_find_symbol = ctypes.CDLL.__getitem__


def find_symbol(library, name):
    if str(name).startswith("glp_"):
        raise AttributeError(f"function {name!r} not found")
    return _find_symbol(library, name)


def refuse_held_files(event, arguments):
    if event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR):
        paths = arguments[:1]
    else:
        paths = arguments[: {"os.remove": 1, "os.rename": 2}.get(event, 0)]
    for path in paths:
        if isinstance(path, str | os.PathLike) and os.path.isfile(path):
            mark = os.path.join(os.environ["HELD_FILES"], os.path.basename(path))
            if os.path.exists(mark):
                raise PermissionError(errno.EACCES, "used by another process", str(path))


ctypes.CDLL.__getitem__ = find_symbol
sys.addaudithook(refuse_held_files)
