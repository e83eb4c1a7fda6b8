"""The clock of a run, and the only door through which time can steer a search.

Every question about time is a numbered checkpoint. A run records the ones at which time had run
out, and a replay gives the same answers without reading any clock.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from copy import copy
from math import inf
from typing import NoReturn

from lsopt.plant.result import Work


class OutOfTime(Exception):
    """The time for this phase is up. A search may catch it to finish quickly."""


class Halt(Exception):
    """The run is over, and nothing more may be reported."""


class Budget:
    def __init__(
        self,
        tlim: float,
        clock: str = "wall",
        spent: float = 0.0,
        replay: Work | None = None,
        interrupted: Callable[[], bool] = lambda: False,
    ) -> None:
        """`spent` seconds of `tlim` are already gone; `interrupted` is true after a signal."""
        self.tlim = tlim
        self.interrupted = interrupted
        self._now = time.process_time if clock == "cpu" else time.monotonic
        self._wall = clock == "wall"
        self._start = self._now() - spent
        self.replay = replay
        self._deadline = tlim
        self._checkpoints = 0
        self._timeouts: tuple[int, ...] = ()

    @property
    def elapsed(self) -> float:
        """For reports alone: a search that decides by it cannot be replayed."""
        return self._now() - self._start

    @property
    def work(self) -> Work:
        return Work(self._checkpoints, self._timeouts)

    def fork(self, replay: Work | None, interrupted: Callable[[], bool]) -> Budget:
        """The same clock with checkpoints of its own, for another thread."""
        other = copy(self)
        other.replay, other.interrupted = replay, interrupted
        other._checkpoints, other._timeouts = 0, ()
        return other

    @contextmanager
    def until(self, seconds: float) -> Iterator[None]:
        """Give a phase its own deadline, in seconds from the start of the run."""
        outer, self._deadline = self._deadline, seconds
        try:
            yield
        finally:
            self._deadline = outer

    def share(self, share: float) -> AbstractContextManager[None]:
        """Give a phase a share of the time that is left."""
        return self.until(self.elapsed + share * (self._deadline - self.elapsed))

    def milestones(self, count: int, share: float) -> list[float]:
        """Moments that divide a share of the time that is left. Only `is_past` may read them."""
        now = self.elapsed
        return [now + share * (n + 1) / count * (self._deadline - now) for n in range(count)]

    def is_past(self, seconds: float) -> bool:
        """A checkpoint, so a replay gets the same answer. Raises OutOfTime if the time is up."""
        self.check()
        try:
            with self.until(seconds):
                self.check()
        except OutOfTime:
            return True
        return False

    def is_up(self) -> bool:
        """Whether to stop now. Follow a yes with `time_out`."""
        if self.replay is None:
            return self._is_over() or self.elapsed >= self._deadline
        is_due = self._checkpoints in self.replay.timeouts
        return self._is_over() or (is_due and self._timeouts[-1:] != (self._checkpoints,))

    def poll(self) -> None:
        """For the inside of a long computation that began with `check`."""
        if self.is_up():
            self.time_out()

    def wall_seconds_left(self) -> float:
        if self.replay is not None or not self._wall:
            return inf
        return max(self._deadline - self.elapsed, 0.0)

    def count(self) -> None:
        """Pass a checkpoint. A replay ends where the recorded run did, even a killed one."""
        if self._is_replayed():
            raise Halt
        self._checkpoints += 1

    def check(self) -> None:
        """Pass a checkpoint, and raise OutOfTime if the time is up."""
        self.count()
        self.poll()

    def time_out(self) -> NoReturn:
        """Give up the work begun since the last `check`; a replay will not begin it."""
        if self._is_over():
            raise Halt
        self._timeouts += (self._checkpoints,)
        raise OutOfTime

    def _is_replayed(self) -> bool:
        return self.replay is not None and self._checkpoints >= self.replay.checkpoints

    def _is_over(self) -> bool:
        return self.interrupted() or self._is_replayed()
