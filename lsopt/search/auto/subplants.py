"""Fix-and-optimize with no model of the whole plant.

A few products, with the capacity that the others leave, are an instance of their own.
"""

import numpy as np

from lsopt.arrays import Ints
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan
from lsopt.rules.tracing import trace_flows
from lsopt.rules.verifier import verify_standard
from lsopt.search.auto.elite import Elite
from lsopt.search.auto.neighbourhoods import rival_products
from lsopt.search.session import Session, is_better
from lsopt.search.submip import SubMip

_PRODUCTS, _NODES = 8, 100
_COMPILE_EFFORT, _VERIFY_EFFORT = 10_000, 5  # for each route and period


class SubplantSearch:
    next_effort = 0.0

    def __init__(self, session: Session, elite: Elite) -> None:
        self._session, self._elite = session, elite
        self._size = 80.0
        self._success = 0.1  # a running mean

    @property
    def share(self) -> float:
        return (0.03 + 0.3 * self._success) * bool(self._elite.members)

    def work(self) -> float:
        session, instance, rng = self._session, self._session.instance, self._session.rng
        best = self._elite.members[0]
        setups, quantity = best.plan.to_arrays(instance)
        products = np.sort(rival_products(instance, rng, setups.mean(axis=1))[:_PRODUCTS])
        part, routes = _subplant(instance, best.plan, products)
        current = Plan.from_arrays(part, setups[routes], quantity[routes])
        cost = verify_standard(part, current).objective

        span = max(round(self._size / len(routes)), 2)
        first = rng.integers(max(len(instance.periods) - span, 0) + 1)
        free = np.zeros(part.setup_cost.shape, dtype=bool)
        free[:, first : first + span] = True
        submip = SubMip(session, session.compile(part))
        attempt = submip.solve(current, free, cost - 1e-7 * (1 + cost), _NODES)
        self._size = min(self._size * (1.1 if attempt.complete else 0.8), free.size)

        plan = None
        if attempt.plan is not None:
            setups[routes], quantity[routes] = attempt.plan.to_arrays(part)
            plan = Plan.from_arrays(instance, setups, quantity)
        member = self._elite.report("subplant", plan)
        improved = member is not None and is_better(member.cost, best.cost)
        self._success += 0.1 * (improved - self._success)
        return attempt.effort + _COMPILE_EFFORT * free.size + _VERIFY_EFFORT * setups.size


def _subplant(instance: Instance, plan: Plan, products: Ints) -> tuple[Instance, Ints]:
    setups, quantity = plan.to_arrays(instance)
    others = ~np.isin(instance.route_product, products)[:, None]
    load = trace_flows(instance, setups & others, quantity * others).load
    return instance.subset(products, np.maximum(instance.capacity - load, 0))
