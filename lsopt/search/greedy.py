"""A plan in one pass and with no solver, for when there is no time for a better one."""

import numpy as np

from lsopt.arrays import Floats
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan


def greedy_plan(instance: Instance) -> Plan:
    """Make each demand as late as capacity allows, and what is left as early as it allows.

    The plan may break a rule, so it needs verifying like any other.
    """
    shop = _Shop(instance)
    periods = len(instance.periods)
    due = np.diff(_targets(instance, shop.quantity), axis=1, prepend=0)
    waiting = np.zeros(len(instance.products))
    for t in reversed(range(periods)):
        waiting += due[:, t]
        shop.make(waiting, t, overtime=False)
    for overtime in (False, True):
        for t in range(periods):
            shop.make(waiting, t, overtime)
    return Plan.from_arrays(instance, shop.quantity > 0, shop.quantity)


def _targets(instance: Instance, firm: Floats) -> Floats:
    """Cumulative production, beyond the firm lots, that covers demand and safety stock."""
    wanted = instance.net_requirement + instance.safety_stock
    wanted -= instance.sum_by_product(firm).cumsum(axis=1)
    final = wanted[:, -1] - instance.safety_stock[:, -1] + instance.final_position
    targets = np.maximum.accumulate(wanted, axis=1)
    fixed = instance.has_final_state
    targets[fixed, -1] = final[fixed]
    targets[fixed] = np.minimum(targets[fixed], final[fixed, None])
    return np.maximum(targets, 0)


class _Shop:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self.quantity = np.nan_to_num(instance.firm_quantity)
        load = self.quantity / instance.rate[:, None] + instance.setup_time * (self.quantity > 0)
        self._room = instance.capacity - instance.sum_by_machine(load)
        self._first_route = instance.first_route.tolist()
        self._machine = instance.route_machine.tolist()
        self._rate, self._least = instance.rate.tolist(), instance.min_lot.tolist()

    def make(self, waiting: Floats, t: int, overtime: bool) -> None:
        """Take what fits in period t off `waiting`, the largest amounts first."""
        instance = self._instance
        unlimited = overtime & np.isfinite(instance.overtime_cost[:, t])
        room = np.where(unlimited, np.inf, self._room[:, t]).tolist()
        setup = np.where(self.quantity[:, t] > 0, 0, instance.setup_time[:, t])
        setup = np.where(np.isnan(instance.firm_quantity[:, t]), setup, np.inf).tolist()
        order = np.argsort(-waiting, kind="stable")
        for p in order[waiting[order] > 1e-9].tolist():
            routes = range(self._first_route[p], self._first_route[p + 1])
            for r in sorted(routes, key=lambda r: -room[self._machine[r]]):
                m = self._machine[r]
                if waiting[p] <= 1e-9 or room[m] <= setup[r]:
                    continue
                amount = min(max(waiting[p], self._least[r]), (room[m] - setup[r]) * self._rate[r])
                if amount >= self._least[r]:
                    self.quantity[r, t] += amount
                    waiting[p] -= amount
                    room[m] -= setup[r] + amount / self._rate[r]
        self._room[:, t] = np.where(unlimited, 0, room)
