"""Plans that take no search, so that a run has one whenever one of them keeps the rules."""

from collections.abc import Iterator

import numpy as np

from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan
from lsopt.search.abilities import GREEDY
from lsopt.search.greedy import greedy_plan
from lsopt.search.session import Session


def plain_plans(instance: Instance) -> Iterator[Plan]:
    """Best first: meet the demand; make only what cannot be late; make only the firm lots."""
    if GREEDY.suits(instance):
        yield greedy_plan(instance)
        yield greedy_plan(instance, only_due=True)
    firm = np.nan_to_num(instance.firm_quantity)
    yield Plan.from_arrays(instance, firm > 0, firm)


def plain_plan(session: Session) -> Plan | None:
    """The first that the verifier accepts."""
    return next((p for p in plain_plans(session.instance) if session.verify(p).feasible), None)


def hold_in_reserve(session: Session) -> None:
    """For an algorithm that may take long to find any plan once there are further rules.

    It is the poorest plain plan, so that the result is still the algorithm's own.
    """
    if session.result.plan is None and (session.extension or session.instance.has_extra):
        any(map(session.hold, reversed(list(plain_plans(session.instance)))))


def fall_back(session: Session) -> None:
    """For a run in which no iteration has given a plan."""
    found = any(step.current is not None for step in session.result.trace)
    if not found and (plan := plain_plan(session)) is not None:
        session.step("fallback", None, plan)
