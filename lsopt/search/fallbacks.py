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


def fall_back(session: Session) -> None:
    if session.result.plan is None and (plan := plain_plan(session)) is not None:
        session.step("fallback", None, plan)
