"""Annealing schedules, and a race that finds the one that suits the instance."""

from typing import NamedTuple

import numpy as np


class Schedule(NamedTuple):
    hot: float  # the first and last temperature, in units of heat
    cold: float
    surcharge: float  # the first price of overload, relative to the first temperature
    rise: float  # of a machine's price, for each step in which it is overloaded
    fall: float  # otherwise; this fades over the cycle, which so ends near a feasible plan
    from_all_setups: bool = False  # in a cycle that builds on no plan


MILD = Schedule(hot=3.5, cold=0.5, surcharge=15, rise=1.6, fall=1.1)
COOL = Schedule(hot=1.5, cold=0.25, surcharge=15, rise=1.3, fall=1.06)
# For lots as large as a machine's period, where every move crosses a high ridge.
FIERCE = Schedule(hot=32, cold=1.5, surcharge=0.7, rise=1.8, fall=1.02)
# On the matrix, moves are far cheaper while overload is, so its price rises late.
FIRM = Schedule(hot=2.5, cold=0.4, surcharge=4, rise=1.25, fall=1.06)
GENTLE = Schedule(hot=3, cold=0.4, surcharge=0.5, rise=1.06, fall=1.03)
# For deep bills on tight machines: a lot is easy to drop, but of use only with a chain of others.
THINNING = Schedule(hot=10, cold=2, surcharge=0.25, rise=1.06, fall=1.02, from_all_setups=True)


class Programme(NamedTuple):
    """The cycles that suit an engine."""

    small: tuple[Schedule, ...]  # these race on a small plant
    large: Schedule
    opening: tuple[Schedule, ...]  # before those, while cycles are short
    longest: float  # effort for each route and period, at first
    growth: float  # of that, with each cycle
    step: float  # the least effort between two changes of the prices, for each route and period
    repairs: int  # the most steps that a cycle adds to drive out its last overload


NETWORK = Programme((MILD, FIERCE, COOL), MILD, (), 4000, growth=1.03, step=300, repairs=0)
MATRIX = Programme(
    (GENTLE, THINNING, FIRM), GENTLE, (FIRM,) * 3, 10_000, growth=1.6, step=60, repairs=100
)

_HOPELESS = 0.15  # a schedule whose plans cost this much more than the best one's drops out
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
        leader = min(self._costs[ranked[0]])
        ranked = [s for s in ranked if not min(self._costs[s]) > leader + _HOPELESS * abs(leader)]
        odds = _FADE ** np.arange(len(ranked))
        return ranked[self._rng.choice(len(ranked), p=odds / odds.sum())]

    def is_untried(self, schedule: Schedule) -> bool:
        return not self._costs[schedule]

    def record(self, schedule: Schedule, cost: float) -> None:
        self._costs[schedule] = [*self._costs[schedule][-1:], cost]
