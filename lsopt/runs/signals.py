"""Ctrl-C and SIGTERM as a request that a run answers when its files are in order."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path


class Stop:
    """True once a signal has come or the `permit` file of a sweep is gone."""

    def __init__(self, permit: Path | None = None) -> None:
        self.since: float | None = None
        self._permit = permit

    def listen(self) -> "Stop":
        """The handlers stay for good: a worker that died between jobs would take its pool along."""
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGINT, self.request)
            signal.signal(signal.SIGTERM, self.request)
            if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
                signal.signal(signal.SIGHUP, self.request)
        return self

    def request(self, *_: object) -> None:
        if self.since is None:
            self.since = time.monotonic()

    def __bool__(self) -> bool:
        if self.since is None and self._permit is not None and not self._permit.exists():
            self.request()
        return self.since is not None


class Abandoned(BaseException):
    """Not an Exception, so that no library swallows it."""


@contextmanager
def abandoned_when(late: Callable[[], bool]) -> Iterator[None]:
    """Raise Abandoned within the block once `late()`, on platforms that have timers."""
    if not hasattr(signal, "setitimer") or threading.current_thread() != threading.main_thread():
        yield
        return

    def tick(*_: object) -> None:
        if late():
            signal.setitimer(signal.ITIMER_REAL, 0)
            raise Abandoned

    former = signal.signal(signal.SIGALRM, tick)
    signal.setitimer(signal.ITIMER_REAL, 0.001, 0.05)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, former)
