"""The supervisor's view of a run's time, on the clock that the user chose."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from lsopt.records.environment import cpu_seconds


class RunClock:
    """CPU time is the worker's, plus the supervisor's before and after the search."""

    def __init__(self, kind: str, started: float | None = None) -> None:
        """`started` is given for a run that began with this process."""
        self._cpu = kind == "cpu"
        self.started = time.monotonic() if started is None else started
        self._cpu_at_last_reading = time.process_time()
        self.own_cpu = 0.0 if started is None else self._cpu_at_last_reading
        self._worker_cpu = 0.0

    @property
    def elapsed(self) -> float:
        if not self._cpu:
            return time.monotonic() - self.started
        return self.own_cpu + self._worker_cpu + time.process_time() - self._cpu_at_last_reading

    def read_worker(self, pid: int, reported: float) -> None:
        """Where the system does not tell, the worker's last reported time has to do."""
        if self._cpu:
            self._worker_cpu = max(cpu_seconds(pid) or reported - self.own_cpu, self._worker_cpu)
            self._cpu_at_last_reading = time.process_time()

    @contextmanager
    def paused(self) -> Iterator[None]:
        before = time.monotonic()
        yield
        self.started += time.monotonic() - before
