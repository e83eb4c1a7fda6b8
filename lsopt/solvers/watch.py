"""Holds a library to the time limit and to `should_stop`, even where it checks neither."""

import atexit
import ctypes
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from math import inf
from queue import Empty, SimpleQueue
from threading import Semaphore, Thread

from lsopt.arrays import Floats
from lsopt.solvers.protocol import Limits, Outcome, Solution

POLL_SECONDS = 0.02
GRACE_SECONDS = 0.4  # for a library to obey an interrupt
INFINITE = 1e20  # the libraries' stand-ins for infinity start here


class Watch:
    """The clock of one solve, and the best solution and bound that it has come across."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.stopped = False
        self.abandoned = False
        self.values: Floats | None = None
        self.objective = inf
        self.bound = -inf
        self._deadline = time.monotonic() + limits.seconds
        self._deliver: Callable[[], None] = self._announce

    @property
    def seconds_left(self) -> float:
        return max(self._deadline - time.monotonic(), 0.0)

    @property
    def wanted_below(self) -> float:
        """What a solution must cost to count as better, rounding aside."""
        best = min(self.objective, self.limits.cutoff)
        return best if best == inf else best - 1e-9 * max(1.0, abs(best))

    def must_stop(self) -> bool:
        self.stopped = self.stopped or self.seconds_left == 0 or self.limits.should_stop()
        return self.stopped

    def prove(self, bound: float) -> None:
        if self.bound < bound and abs(bound) < INFINITE:
            self.bound = bound

    def offer(self, values: Floats, objective: float) -> None:
        """Keep a solution if it is better, and pass it to `on_solution`."""
        if objective < self.wanted_below and not self.abandoned:
            self.values, self.objective = values, objective
            if self.limits.on_solution is not None:
                self._deliver()

    def conclude(self, outcome: Outcome, nodes: int = 0) -> Solution:
        bound = min(self.bound, self.objective, self.limits.cutoff)
        return Solution(outcome, self.objective, bound, nodes)

    def supervise(self, solve: Callable[[], Solution], interrupt: Callable[[], None]) -> Solution:
        """Solve on a worker thread, and leave it behind if it ignores `interrupt`.

        This thread only waits, so it takes signals at once and runs all the caller's callbacks.
        """
        events: SimpleQueue[Solution | BaseException | Semaphore] = SimpleQueue()

        def work() -> None:
            try:
                events.put(solve())
            except BaseException as error:
                events.put(error)

        def hand_over() -> None:
            announced = Semaphore(0)
            events.put(announced)
            while not self.stopped and not announced.acquire(timeout=POLL_SECONDS):
                pass

        worker = Thread(target=work, name="lsopt-solver", daemon=True)
        self._deliver = hand_over
        try:
            worker.start()
            ending = self._wait(events)
        except BaseException:
            self._stop(worker, interrupt)
            raise
        finally:
            self._deliver = self._announce
        if ending is None:
            self._stop(worker, interrupt)
            last_words = [events.get() for _ in range(events.qsize())]
            nodes = sum(event.nodes for event in last_words if isinstance(event, Solution))
            return Solution(Outcome.INTERRUPTED, nodes=nodes)
        if isinstance(ending, BaseException):
            raise ending
        return ending

    def _wait(
        self, events: "SimpleQueue[Solution | BaseException | Semaphore]"
    ) -> Solution | BaseException | None:
        while not self.must_stop():
            try:
                event = events.get(timeout=min(POLL_SECONDS, self.seconds_left))
            except Empty:
                continue
            if not isinstance(event, Semaphore):
                return event
            self._announce()
            event.release()
        return None

    def _announce(self) -> None:
        # A library that is winding down finds solutions that a longer run would not.
        if self.limits.on_solution is not None and self.values is not None and not self.must_stop():
            self.limits.on_solution(self.values.copy(), min(self.bound, self.objective))

    def _stop(self, worker: Thread, interrupt: Callable[[], None]) -> None:
        self.stopped = True
        give_up = time.monotonic() + GRACE_SECONDS
        try:
            while worker.is_alive() and time.monotonic() < give_up:
                interrupt()  # again and again, since a solve that has just begun clears the flag
                worker.join(POLL_SECONDS)
        finally:
            self.abandoned = worker.is_alive()
            if self.abandoned:
                _guard_exit()


@cache
def _guard_exit() -> None:
    """Let Python exit with its own status while an abandoned solve is still running.

    On Linux, a thread that comes back from C++ during shutdown is unwound by force, which ends
    in std::terminate and an abort. With pause() as the terminate handler, it just sleeps.
    """
    with suppress(OSError, AttributeError):
        set_terminate = ctypes.CDLL("libstdc++.so.6")._ZSt13set_terminatePFvvE
        atexit.register(set_terminate, ctypes.CDLL("libc.so.6").pause)
