"""The supervisor's handle on a worker: the process that reads the data and searches.

A solver can crash, or be deaf to signals for minutes. Only another process can end a run on time
whatever the solver does.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

from lsopt.interpreter import python_command

ONE_THREAD = dict.fromkeys(
    (
        "OMP_NUM_THREADS",
        "OPENBLAS_NUM_THREADS",
        "MKL_NUM_THREADS",
        "VECLIB_MAXIMUM_THREADS",
        "NUMBA_NUM_THREADS",
    ),
    "1",
)
CLOSED = "closed"  # the last message of every worker


def start_python(module: str, *arguments: str, **options: Any) -> "subprocess.Popen[bytes]":
    """Call a module's `main` in a new interpreter that finds the same code as this one."""
    command = python_command(module, *arguments)
    # Ctrl-C is for the supervisor alone to answer. The child has it blocked, or switched off.
    if sys.platform == "win32":
        options["creationflags"] = subprocess.CREATE_NEW_PROCESS_GROUP
    posix = hasattr(signal, "pthread_sigmask")
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT}) if posix else ()
    try:
        return subprocess.Popen(command, env=os.environ | ONE_THREAD, **options)
    finally:
        if posix:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)


class Worker:
    """Starts at once, so that its imports overlap with the supervisor's own."""

    def __init__(self) -> None:
        pipe = subprocess.PIPE
        self._process = start_python("lsopt.runs.worker", stdin=pipe, stdout=pipe)
        self._messages: SimpleQueue[Any] = SimpleQueue()
        self._reader = threading.Thread(target=self._read, daemon=True)
        self.pid = self._process.pid

    def send(self, order: object) -> None:
        assert self._process.stdin is not None
        self._reader.start()
        with suppress(OSError):  # a worker that has died says so by CLOSED
            pickle.dump(order, self._process.stdin)
            self._process.stdin.flush()

    def receive(self, timeout: float) -> Any:
        """The next message, or None if none comes in time."""
        try:
            return self._messages.get(timeout=timeout)
        except Empty:
            return None

    def end(self) -> int:
        """Kill the worker and give its exit status. What it had sent can still be received."""
        self._process.kill()
        status = self._process.wait()
        assert self._process.stdin is not None
        with suppress(OSError):
            self._process.stdin.close()
        if self._reader.is_alive():
            self._reader.join(timeout=0.3)
        return status

    def _read(self) -> None:
        assert self._process.stdout is not None
        try:
            with self._process.stdout as pipe, suppress(EOFError, pickle.UnpicklingError):
                while True:
                    self._messages.put(pickle.load(pipe))
        finally:
            self._messages.put(CLOSED)


def describe_exit(status: int) -> str:
    if status >= 0xC0000000:  # how Windows tells of a fault
        return f"the search crashed with the Windows status {status:#010x}"
    if status >= 0:
        return f"the search crashed with exit status {status}"
    cause = signal.strsignal(-status) or f"signal {-status}"
    hint = ", perhaps for lack of memory" if -status == 9 else ""
    return f"the search crashed ({cause}{hint})"
