"""The plan of an MRP run, to compare with: each period's need is made for that period."""

import numpy as np

from lsopt.arrays import Bools, Floats
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan
from lsopt.rules.catalogue import scope_of

_NOISE = 1e-9


def lot_for_lot(instance: Instance) -> Plan:
    """Each lot is on the cheapest machine that has room for it. The plan may break any rule."""
    shop, bill = _Shop(instance), instance.structure
    scope, periods = shop.scope, np.arange(len(instance.periods))
    wanted = instance.net_requirement - scope.inflow.cumsum(axis=1)
    final = instance.has_final_state
    closing = wanted[final, -1] + instance.final_position[final]
    wanted += scope.wanted_stock
    wanted[final, -1] = closing
    # Within a level, the products with no choice of machine go first.
    for p in np.lexsort((np.diff(instance.first_route), instance.levels)).tolist():
        routes = range(*instance.first_route[p : p + 2])
        target = np.minimum(wanted[p], wanted[p, -1]) if final[p] else wanted[p]
        target = np.maximum.accumulate(target)[np.minimum(periods + instance.lead[p], periods[-1])]
        made = shop.make(routes, target) if routes else 0 * target
        if (lines := bill.lines_of(p)).stop > lines.start:
            wanted[bill.component[lines]] += np.outer(bill.quantity[lines], made.cumsum())
    paid = _paid_setups(instance, shop.quantity > 0, scope.carries)
    return Plan.from_arrays(instance, paid, shop.quantity)


class _Shop:
    def __init__(self, instance: Instance) -> None:
        self._instance, self.scope = instance, scope_of(instance)
        self.quantity = np.nan_to_num(self.scope.firm)
        self._most = np.where(np.isnan(self.scope.firm), self.scope.largest_lot, 0)
        load = self.quantity / instance.rate[:, None] + instance.setup_time * (self.quantity > 0)
        self._room = instance.capacity - instance.sum_by_machine(load)
        self._prices = instance.setup_cost.mean(axis=1), instance.unit_cost.mean(axis=1)

    def make(self, routes: range, target: Floats) -> Floats:
        """Reach a cumulative production, and return what is made in each period."""
        lots = self.quantity[routes.start : routes.stop]
        target = np.maximum.accumulate(np.maximum(target - lots.sum(axis=0).cumsum(), 0))
        typical = target[-1] / len(target)
        ranked = sorted(routes, key=lambda r: self._prices[0][r] + typical * self._prices[1][r])
        waiting = self._sized(ranked[0], target)
        for may_split in (False, True):
            for route in ranked:
                if not waiting.any():
                    return lots.sum(axis=0)
                fits = self._fitting(route)
                taken = np.minimum(waiting, fits) if may_split else waiting * (waiting <= fits)
                self._add(route, waiting, taken)
        for route in ranked:
            machine = self._instance.route_machine[route]
            fits = np.maximum(self._most[route] - self.quantity[route], 0)
            self._add(route, waiting, np.minimum(waiting, fits) * self.scope.unlimited[machine])
        self._add(ranked[0], waiting, waiting.copy())
        return lots.sum(axis=0)

    def _sized(self, route: int, target: Floats) -> Floats:
        """Lots of an allowed size. The surplus of one counts towards the next."""
        lots = np.diff(target, prepend=0)
        if self.scope.least_lot[route] or self.scope.step[route]:
            total = 0.0
            for t in np.flatnonzero(lots):
                lots[t] = self._rounded_up(route, np.maximum(target[t] - total, 0))
                total += lots[t]
        return lots * (lots > _NOISE)

    def _rounded_up(self, route: int, lots: Floats) -> Floats:
        least, step = self.scope.least_lot[route], self.scope.step[route]
        sized = np.maximum(lots, least)
        return (np.ceil(sized / step - _NOISE) * step if step else sized) * (lots > _NOISE)

    def _fitting(self, route: int) -> Floats:
        instance, step = self._instance, self.scope.step[route]
        hours = self._room[instance.route_machine[route]] - instance.setup_time[route]
        fits = np.minimum(hours * instance.rate[route], self._most[route]) + _NOISE
        fits = np.floor(fits / step) * step if step else fits
        return fits * (fits >= max(self.scope.least_lot[route], 2 * _NOISE))

    def _add(self, route: int, waiting: Floats, taken: Floats) -> None:
        instance, before = self._instance, self.quantity[route]
        more = self._rounded_up(route, before + taken) - before
        more *= taken > 0
        setups = instance.setup_time[route] * ((before == 0) & (more > 0))
        self._room[instance.route_machine[route]] -= setups + more / instance.rate[route]
        before += more
        waiting -= more
        waiting *= waiting > _NOISE


def _paid_setups(instance: Instance, lots: Bools, carries: Bools) -> Bools:
    """Where a machine stays set up, each period saves the dearest setup that it can."""
    paid = lots.copy()
    for machine in np.unique(instance.route_machine[carries]):
        routes = np.flatnonzero(instance.route_machine == machine)
        ready = instance.initial_setup[routes] > 0
        for t in range(lots.shape[1]):
            if (saving := ready & lots[routes, t]).any():
                carried = np.where(saving, instance.setup_cost[routes, t], -1).argmax()
                paid[routes[carried], t] = False
                ready = np.arange(len(routes)) == carried
            if paid[routes, t].any():
                ready = paid[routes, t]
    return paid
