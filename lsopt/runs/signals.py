"""Ctrl-C and SIGTERM as a request that a run answers when its files are in order."""

import _thread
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
            for name in ("SIGHUP", "SIGBREAK"):  # the terminal is closed; Ctrl-Break on Windows
                number = getattr(signal, name, None)
                if number and signal.getsignal(number) != signal.SIG_IGN:
                    signal.signal(number, self.request)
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


def signal_main_thread(number: signal.Signals) -> None:
    """Have the main thread run its handler. On Windows, os.kill would end the process at once."""
    if hasattr(signal, "pthread_kill"):  # this also ends a wait
        signal.pthread_kill(threading.main_thread().ident or 0, number)
    else:
        _thread.interrupt_main(number)


@contextmanager
def abandoned_when(late: Callable[[], bool]) -> Iterator[None]:
    """Raise Abandoned within the block once `late()`. Only the main thread can be interrupted."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    if late():
        raise Abandoned
    alarm, inside = getattr(signal, "SIGALRM", signal.SIGABRT), True
    left = threading.Event()

    def watch() -> None:
        while not left.wait(0.05):
            if late():
                return signal_main_thread(alarm)

    def abandon(*_: object) -> None:
        if inside:
            raise Abandoned

    former = signal.signal(alarm, abandon)
    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        inside = False
        left.set()
        watcher.join()
        signal.signal(alarm, former)
