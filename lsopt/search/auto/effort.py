"""Sharing effort between searches.

Effort is a count of elementary steps, so the schedule is the same on every machine.
"""

from collections.abc import Callable
from typing import Protocol

import numpy as np


class Activity(Protocol):
    @property
    def share(self) -> float:
        """Its claim on effort now, relative to the others'; 0 while it has nothing to do."""

    @property
    def next_effort(self) -> float:
        """The credit that it must have earned before it works again."""

    def work(self) -> float:
        """Do one iteration, and return the effort that it took."""


def share_effort(activities: list[Activity], until: Callable[[], bool] = lambda: False) -> None:
    """Each activity earns credit at its share of the effort that passes, and pays for its work."""
    credit = np.zeros(len(activities))
    credit[1:] = -1e7  # the first one has the field to itself for a moment
    while (shares := np.array([activity.share for activity in activities])).any() and not until():
        dues = np.array([activity.next_effort for activity in activities])
        waits = np.divide(dues - credit, shares, out=np.full(len(shares), np.inf), where=shares > 0)
        chosen = int(waits.argmin())
        credit += shares * max(waits[chosen], 0)
        credit[chosen] -= activities[chosen].work()
