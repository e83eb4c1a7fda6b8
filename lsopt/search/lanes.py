"""Threads that search side by side, and share their news in turns.

Between its turns a lane sees only its own state, so a run is decided by the order of the turns and
by where each lane's time ran out. Both are recorded, and a replay keeps to them on any number of
cores. With `iterations`, the order follows from the lanes' effort and not from the clock.
"""

from __future__ import annotations

import sys
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from copy import copy
from math import inf
from threading import Condition, Thread
from typing import Any

import numpy as np

from lsopt.plant.result import Turn, Work
from lsopt.search.budget import Halt, OutOfTime
from lsopt.search.session import Session
from lsopt.solvers.glpk_threads import beside_threads

_SWITCH_SECONDS = 2e-4  # Python's 5 ms would hold up every short call of a kernel or a solver
_POLL_SECONDS = 0.05


class Lane(Session):
    """A session whose news goes to the run's own, and which sees that one as of its last turn."""

    def __init__(self, crew: Crew, number: int, parent: Session) -> None:
        vars(self).update(vars(parent))
        self._crew, self._number = crew, number
        self.budget = crew.session.budget.fork(crew.work_of(number), lambda: crew.stops(number))
        if number:
            self.rng = np.random.default_rng([int(parent.rng.integers(2**62)), number])
        self.result, self._open_move = copy(parent.result), ""
        self._has_turn, self._timeouts_told = False, 0

    @contextmanager
    def turn(self) -> Iterator[None]:
        if self._has_turn:
            yield
            return
        main = self._crew.session
        self.budget.count()
        timeouts = self.budget.work.timeouts
        with self._crew.turn(Turn(self._number, timeouts[self._timeouts_told :])):
            self._has_turn, self._timeouts_told = True, len(timeouts)
            self.result, self.board = main.result, main.board
            try:
                yield
            finally:
                self._has_turn, self.result, main.board = False, copy(main.result), self.board

    def expect(self, effort: float) -> None:
        self._crew.reach(self._number, effort)

    def fork(self, search: Callable[[Session], None]) -> None:
        with self.turn():
            lanes = [Lane(self._crew, n, self) for n in range(1, self.settings.threads)]
        self._crew.start(lanes, search)

    def _emit(self, **news: Any) -> None:
        self._crew.session._emit(**news)


class Crew:
    def __init__(self, session: Session) -> None:
        self.session = session
        self._changed = Condition()
        self._threads: list[Thread] = []
        self._efforts = {0: 0.0}  # at which each lane's present work is expected to end
        self._is_over = False
        self._error: BaseException | None = None
        replay = session.budget.replay
        self._script = None if replay is None else deque(replay.turns)
        self._turns_left = np.bincount(
            [turn.lane for turn in self._script or ()], minlength=session.settings.threads
        )

    def run(self, search: Callable[[Session], None]) -> None:
        """The search begins on this thread, and forks the others when it is ready for them."""
        interval = sys.getswitchinterval()
        sys.setswitchinterval(min(interval, _SWITCH_SECONDS))
        try:
            with beside_threads():
                self._work(Lane(self, 0, self.session), search)
                self._join()
        finally:  # Ctrl-C can raise in the wait above
            is_halted, self._is_over = self._is_over, True
            self._join()
            sys.setswitchinterval(interval)
        if self._error is not None:
            raise self._error
        if is_halted or self.session.budget.interrupted():
            raise Halt

    def start(self, lanes: list[Lane], search: Callable[[Session], None]) -> None:
        with self._changed:
            self._efforts |= {lane._number: 0.0 for lane in lanes}
        for lane in lanes:
            thread = Thread(target=self._work, args=(lane, search), name="lsopt-lane", daemon=True)
            thread.start()
            self._threads.append(thread)

    def work_of(self, lane: int) -> Work | None:
        if self._script is None:
            return None
        mine = (turn.timeouts for turn in self._script if turn.lane == lane)
        return Work(sys.maxsize, tuple(timeout for timeouts in mine for timeout in timeouts))

    def stops(self, lane: int) -> bool:
        is_replayed = self._script is not None and not self._turns_left[lane]
        return self._is_over or is_replayed or self.session.budget.interrupted()

    def reach(self, lane: int, effort: float) -> None:
        with self._changed:
            self._efforts[lane] = max(self._efforts[lane], effort)
            self._changed.notify_all()

    @contextmanager
    def turn(self, turn: Turn) -> Iterator[None]:
        with self._changed:
            while not self.stops(turn.lane) and not self._is_next(turn.lane):
                self._changed.wait(_POLL_SECONDS)
            if self.stops(turn.lane):
                raise Halt
            if self._script:
                self._turns_left[self._script.popleft().lane] -= 1
            try:
                self.session._emit(turn=turn)
                yield
            except Halt:
                self._is_over = True
                raise
            finally:
                self._changed.notify_all()

    def _is_next(self, lane: int) -> bool:
        if self._script:
            due = self._script[0].lane
            # A replay that has gone another way may wait for a lane that is not there.
            return due == lane or self._efforts.get(due, inf) == inf
        if self.session.settings.iterations is None:
            return True
        return lane == min(self._efforts, key=self._efforts.__getitem__)

    def _work(self, lane: Lane, search: Callable[[Session], None]) -> None:
        try:
            with suppress(Halt):
                with suppress(OutOfTime):
                    search(lane)
                lane.close_iteration()
        except BaseException as error:
            self._error, self._is_over = self._error or error, True
        finally:
            self.reach(lane._number, inf)

    def _join(self) -> None:
        for thread in self._threads:
            while thread.is_alive():
                thread.join(_POLL_SECONDS)  # on Windows, Ctrl-C cannot end an endless wait
