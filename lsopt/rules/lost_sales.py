"""Demand that is given up for good, at a price. Which sales are lost is part of the plan."""

from collections import deque
from collections.abc import Iterator
from math import inf

import numpy as np

from lsopt.arrays import Bools, Floats, from_here_on
from lsopt.plant.flows import Flows
from lsopt.plant.instance import Instance
from lsopt.plant.parameters import Parameter
from lsopt.plant.tolerance import tolerance
from lsopt.rules.rule import Rule, Series, priced
from lsopt.rules.scope import Scope
from lsopt.rules.statement import Statement
from lsopt.rules.wording import when


class LostSales(Rule):
    name = "lost_sales"
    parameters = (
        Parameter(
            "lost_sale_cost",
            "pt",
            inf,
            "money",
            "lost sale cost, lost sale penalty, cost per lost sale, cost of lost sale, "
            "lost demand cost, stockout cost",
            hints="lost, stockout",
            note="Cost of a unit of demand that is given up. Empty: none is.",
        ),
    )
    cost_labels = (("lost_sales", "Lost sales"),)

    def narrow(self, instance: Instance, scope: Scope) -> None:
        scope.losable = np.where(np.isfinite(instance.lost_sale_cost), instance.demand, 0)

    def declare(self, m: Statement) -> None:
        losable = m.scope.losable
        m.variable("lost", "pt", losable > 0, upper=losable, price=m.instance.lost_sale_cost)

    def contribute(self, m: Statement) -> None:
        m.given_up = m["lost"]

    def trace(self, instance: Instance, flows: Flows) -> None:
        if flows.says_lost:
            return
        spare = from_here_on(instance.initial_stock[:, None] + flows.supply(), np.minimum)
        owed = instance.demand.cumsum(axis=1) + instance.initial_backlog[:, None]
        may_lose = np.isfinite(instance.lost_sale_cost).any(axis=1)
        for p in np.flatnonzero(may_lose & (owed - spare > flows.noise).any(axis=1)).tolist():
            flows.lost[p] = _never_delivered(instance, p, spare[p].tolist())

    def violations(self, instance: Instance, flows: Flows) -> Iterator[str]:
        allowed = np.isfinite(instance.lost_sale_cost)
        for p, t in np.argwhere(flows.lost > allowed * instance.demand + tolerance(flows.lost)):
            cause = f"the demand is {instance.demand[p, t]:.10g}"
            yield (
                f"{instance.products[p]} loses {flows.lost[p, t]:.10g} sales in {when(instance, t)}"
                f", but {cause if allowed[p, t] else 'none may be lost then (no lost_sale_cost)'}"
            )

    def costs(self, instance: Instance, flows: Flows) -> dict[str, float]:
        return {"lost_sales": priced(instance.lost_sale_cost, flows.lost)}

    def values(self, instance: Instance, flows: Flows) -> dict[str, Floats | Bools]:
        return {"lost": flows.lost}

    def series(self, instance: Instance, flows: Flows) -> Iterator[Series]:
        yield Series("Lost sales", "p", flows.lost, is_bad=True)


def _never_delivered(instance: Instance, p: int, spare: list[float]) -> Floats:
    """Deliver all that the parents will not need, oldest demand first.

    Demand is lost if it cannot wait, or if it is never met and waiting would cost more.
    """
    price, late = instance.lost_sale_cost[p], instance.backlog_cost[p]
    lost, delivered = np.zeros(len(spare)), 0.0
    waiting = deque([(-1, float(instance.initial_backlog[p]))])  # period, units

    def may_lose(period: int) -> bool:
        return period >= 0 and price[period] < inf

    for t, units in enumerate(instance.demand[p].tolist()):
        waiting.append((t, units))
        while waiting and delivered < spare[t]:
            period, units = waiting.popleft()
            if delivered + units > spare[t]:
                waiting.appendleft((period, delivered + units - spare[t]))
            delivered = min(delivered + units, spare[t])
        if late[t] == inf:
            for period, units in waiting:
                lost[period] += units * may_lose(period)
            waiting = deque(order for order in waiting if not may_lose(order[0]))

    is_final = instance.has_final_state[p]
    too_much = sum(units for _, units in waiting) + (instance.final_position[p] if is_final else 0)
    for period, units in reversed(waiting):
        if may_lose(period) and (is_final or price[period] < late[period:].sum()):
            lost[period] = min(units, max(too_much, 0))
            too_much -= lost[period]
    return lost
