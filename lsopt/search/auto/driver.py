"""Choose the searches that suit the instance, and share the effort between them.

Effort is a count of elementary steps, so the schedule is the same on every machine.
"""

from typing import Protocol

import numpy as np

from lsopt.plant.plan import Plan
from lsopt.search.abilities import ANNEALING, GREEDY, PRICING, SUBPLANTS
from lsopt.search.annealing.startup import await_kernels
from lsopt.search.auto.elite import Elite
from lsopt.search.auto.fix_and_optimize import FixAndOptimize
from lsopt.search.auto.proof import Prover, RootBound
from lsopt.search.auto.subplants import SubplantSearch
from lsopt.search.auto.whole_model import EASY_SIZE, WholeModel
from lsopt.search.budget import OutOfTime
from lsopt.search.greedy import greedy_plan
from lsopt.search.session import Session

_TINY, _SMALL = 100, 300  # setups
_MOST_PERIODS_TO_PRICE = 1000  # the recursion is quadratic in them


class Activity(Protocol):
    @property
    def share(self) -> float:
        """Its claim on effort now, relative to the others'; 0 while it has nothing to do."""

    @property
    def next_effort(self) -> float:
        """The credit that it must have earned before it works again."""

    def work(self) -> float:
        """Do one iteration, and return the effort that it took."""


def run_auto(session: Session, start: Plan | None) -> None:
    instance, size = session.instance, session.instance.setup_cost.size
    elite, model = Elite(session), WholeModel(session)
    if not elite.members and GREEDY.suits(instance):
        elite.report("greedy", greedy_plan(instance))
    prover = Prover(
        session, elite, model, 10_000 if size <= _TINY else 300 if size <= _SMALL else 100
    )
    if size <= _SMALL:
        prover.work()

    annealer = _annealer(session, elite)
    activities: list[Activity] = []
    if annealer is None:
        _construct(session, elite, model, start)
        activities += [FixAndOptimize(session, elite, model, alone=True)] if size else []
    elif "fix_and_optimize" in session.settings.without:
        activities += [annealer]
    elif size <= EASY_SIZE or not SUBPLANTS.suits(instance):
        activities += [annealer, FixAndOptimize(session, elite, model, alone=False)]
    else:
        activities += [annealer, SubplantSearch(session, elite)]
    if size <= EASY_SIZE:
        activities.append(prover)
    elif annealer is None:
        activities.append(RootBound(session))
    _share_effort(activities)


def _construct(session: Session, elite: Elite, model: WholeModel, start: Plan | None) -> None:
    setups = model.rounded_setups() if start is None else start.to_arrays(session.instance)[0]
    if start is None and setups.size <= EASY_SIZE:
        elite.report("rounding", model.plan_for(setups, must_succeed=False))
        setups = model.constructed_setups()
    elite.report("construction", model.plan_for(setups, must_succeed=not elite.members))


def _annealer(session: Session, elite: Elite) -> Activity | None:
    """Pricing and annealing rely on the standard structure; without it the general search runs."""
    instance = session.instance
    if session.extension:
        session.note("The model is extended, so the general search runs, with no decomposition.")
        return None
    if obstacles := ANNEALING.obstacles(instance) or PRICING.obstacles(instance):
        session.note(f"The general search runs, as annealing cannot keep {', '.join(obstacles)}.")
        return None
    too_long = len(instance.periods) > _MOST_PERIODS_TO_PRICE
    if "annealing" in session.settings.without or too_long or not len(instance.rate):
        return None
    try:
        with session.budget.share(0.6 if instance.setup_cost.size <= EASY_SIZE else 1):
            await_kernels(session.budget)
    except OutOfTime:
        session.note(
            "The kernels are not compiled yet (once per install): the general search runs."
        )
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
        dues = np.array([activity.next_effort for activity in activities])
        waits = np.divide(dues - credit, shares, out=np.full(len(shares), np.inf), where=shares > 0)
        chosen = int(waits.argmin())
        credit += shares * max(waits[chosen], 0)
        credit[chosen] -= activities[chosen].work()
