"""Annealing schedules, and a race that finds the one that suits the instance."""

from typing import NamedTuple

import numpy as np


class Schedule(NamedTuple):
    hot: float  # the first and last temperature, in units of heat
    cold: float
    surcharge: float  # the first price of overload, relative to the first temperature
    rise: float  # of a machine's price, for each step in which it is overloaded
    fall: float  # otherwise; this fades over the cycle, which so ends near a feasible plan


MILD = Schedule(hot=3.5, cold=0.5, surcharge=15, rise=1.6, fall=1.1)
COOL = Schedule(hot=1.5, cold=0.25, surcharge=15, rise=1.3, fall=1.06)
# For lots as large as a machine's period, where every move crosses a high ridge.
FIERCE = Schedule(hot=32, cold=1.5, surcharge=0.7, rise=1.8, fall=1.02)

_FADE = 0.35  # of the odds, from one rank to the next


class Race:
    """A schedule is drawn the more often the better its recent results were."""

    def __init__(self, schedules: tuple[Schedule, ...], rng: np.random.Generator) -> None:
        self._rng = rng
        self._costs: dict[Schedule, list[float]] = {schedule: [] for schedule in schedules}

    def draw(self) -> Schedule:
        untried = min(self._costs, key=lambda schedule: len(self._costs[schedule]))
        if not self._costs[untried]:
            return untried
        ranked = sorted(self._costs, key=lambda schedule: min(self._costs[schedule]))
        odds = _FADE ** np.arange(len(ranked))
        return ranked[self._rng.choice(len(ranked), p=odds / odds.sum())]

    def record(self, schedule: Schedule, cost: float) -> None:
        self._costs[schedule] = [*self._costs[schedule][-1:], cost]
