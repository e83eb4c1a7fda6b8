"""Choose the searches that suit the instance, and share the effort between them.

Effort is a count of elementary steps, so the schedule is the same on every machine.
"""

import os
from typing import Protocol

import numpy as np

from lsopt.plans.plan import Plan
from lsopt.search.annealing.startup import await_kernels
from lsopt.search.auto.elite import Elite
from lsopt.search.auto.fix_and_optimize import FixAndOptimize
from lsopt.search.auto.proof import Prover
from lsopt.search.auto.subplants import SubplantSearch
from lsopt.search.auto.whole_model import WholeModel
from lsopt.search.budget import OutOfTime
from lsopt.search.greedy import greedy_plan
from lsopt.search.session import Session

X = eval(os.environ.get("X", "{}"))
# Sizes are in setup variables.
_TINY, _SMALL, _ONE_MODEL = 100, 300, 1000
_MOST_PERIODS_TO_PRICE = 1000  # the recursion is quadratic in them


class Activity(Protocol):
    @property
    def share(self) -> float:
        """Its claim on effort now, relative to the others'; 0 while it has nothing to do."""

    def work(self) -> float:
        """Do one iteration, and return the effort that it took."""


def run_auto(session: Session, start: Plan | None) -> None:
    instance, size = session.instance, session.instance.setup_cost.size
    elite, model = Elite(session), WholeModel(session)
    if not elite.members:
        elite.report("greedy", greedy_plan(instance))
    prover = Prover(session, elite, model, 10_000 if size <= _TINY else 300 if size <= _SMALL else 100)
    if size <= _SMALL:
        prover.work()

    annealer = _annealer(session, elite)
    activities: list[Activity] = [annealer] if annealer else []
    if annealer is None and (start is None or not elite.members):
        hint = None if start is None else start.to_arrays(instance)[0]
        elite.report("construction", model.construct(hint))
    if annealer is None or size <= _ONE_MODEL:
        activities.append(prover)
        if size and (annealer is None or "fix_and_optimize" not in session.settings.without):
            activities.append(FixAndOptimize(session, elite, model, alone=annealer is None))
    elif "fix_and_optimize" not in session.settings.without:
        activities.append(SubplantSearch(session, elite))
    _share_effort(activities)


def _annealer(session: Session, elite: Elite) -> Activity | None:
    """Pricing and annealing rely on the standard structure; without it the general search runs."""
    instance = session.instance
    if session.extension:
        session.note("The model is extended, so the general search runs, with no decomposition.")
        return None
    too_long = len(instance.periods) > _MOST_PERIODS_TO_PRICE
    if "annealing" in session.settings.without or too_long or not len(instance.rate):
        return None
    try:
        with session.budget.share(0.6 if instance.setup_cost.size <= _ONE_MODEL else 1):
            await_kernels(session.budget)
    except OutOfTime:
        session.note("The kernels are not compiled yet (once per install): the general search runs.")
        return None
    from lsopt.search.annealing.annealer import Annealer
    from lsopt.search.pricing.prices import price_capacities

    session.note("Decomposition: pricing the capacities, and planning each product on its own.")
    return Annealer(session, elite, price_capacities(session))


def _share_effort(activities: list[Activity]) -> None:
    """Each activity earns credit at its share of the effort that passes, and pays for its work."""
    credit = np.zeros(len(activities))
    credit[1:] = -1e7  # the first one has the field to itself for a moment
    while (shares := np.array([activity.share for activity in activities])).any():
        dues = np.array([getattr(activity, "next_effort", 0.0) for activity in activities])
        waits = np.divide(dues - credit, shares, out=np.full(len(shares), np.inf), where=shares > 0)
        chosen = int(waits.argmin())
        credit += shares * max(waits[chosen], 0)
        import time; t = time.process_time()
        e = activities[chosen].work()
        credit[chosen] -= e
        T = STATS.setdefault(type(activities[chosen]).__name__, [0, 0, 0]); T[0] += 1; T[1] += time.process_time() - t; T[2] += e


STATS = {}
