"""Sharing effort between searches.

Effort is a count of elementary steps, so the schedule is the same on every machine.
"""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from lsopt.arrays import Floats
from lsopt.search.session import Session


class Activity(Protocol):
    @property
    def share(self) -> float:
        """Its claim on effort now, relative to the others'; 0 while it has nothing to do."""

    @property
    def next_effort(self) -> float:
        """The credit that it must have earned before it works again."""

    def work(self) -> float:
        """Do one iteration, and return the effort that it took."""


def share_effort(
    session: Session,
    activities: list[Activity],
    copies: int = 0,
    until: Callable[[], bool] = lambda: False,
) -> None:
    """Each activity earns credit at its share of the effort that passes, and pays for its work.

    Every other thread also runs the first `copies` of them, so here those give way to the rest.
    """
    credit, last = np.zeros((2, len(activities)))
    credit[1:] = -1e7  # the first one has the field to itself for a moment
    spent = 0.0
    while (shares := _shares(activities, copies, session.settings.threads)).any() and not until():
        dues = np.array([activity.next_effort for activity in activities])
        waits = np.divide(dues - credit, shares, out=np.full(len(shares), np.inf), where=shares > 0)
        chosen = int(waits.argmin())
        credit += shares * max(waits[chosen], 0)
        session.expect(spent + max(last[chosen], dues[chosen]))
        last[chosen] = activities[chosen].work()
        credit[chosen] -= last[chosen]
        spent += last[chosen]


def _shares(activities: list[Activity], copies: int, threads: int) -> Floats:
    """Over all threads, each activity gets about the part that it would get of one."""
    shares = np.array([activity.share for activity in activities])
    if threads > 1 and (copied := shares[:copies].sum()):
        shares[:copies] *= max(1 - (threads - 1) * shares[copies:].sum() / copied, 0.05) / threads
    return shares
