"""A plan in one pass and with no solver, for when there is no time for a better one."""

from collections.abc import Callable
from math import ceil, floor, inf

import numpy as np

from lsopt.arrays import Floats, Ints, delayed, from_here_on
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan
from lsopt.rules.catalogue import scope_of
from lsopt.rules.needs import Needs
from lsopt.rules.scope import Scope
from lsopt.rules.tracing import trace_flows

_NOTHING = 1e-9


def greedy_plan(instance: Instance, only_due: bool = False) -> Plan:
    """Make each demand as late as capacity allows, and what is left as early as it allows.

    Parents are planned first, and their lots become demand for their components. With `only_due`,
    demand that may be late or lost is left out. The plan may break a rule, so it needs verifying.
    """
    scope = scope_of(instance)
    shop, use = _Shop(instance, scope), np.zeros(instance.demand.shape)
    wanted, ceiling = _own_targets(instance, scope, only_due)
    firm, made = instance.sum_by_product(shop.quantity), np.zeros(use.shape)
    for layer in instance.structure.layers:
        own, ahead = layer.products, -instance.lead[layer.products]
        taken = use[own].cumsum(axis=1)
        targets, most = (
            delayed(level[own] + taken, ahead, fill) - firm[own].cumsum(axis=1)
            for level, fill in ((wanted, -inf), (ceiling, inf))
        )
        targets = np.maximum.accumulate(targets, axis=1)
        targets = np.minimum(targets, from_here_on(most, np.minimum)).clip(0)
        if instance.has_extra:
            targets = _in_lots(instance, scope, own, targets)
        shop.plan_backwards(own, targets, most)
        routes = instance.routes_for(own)
        np.add.at(made, instance.route_product[routes], shop.quantity[routes])
        layer.add_use(use, made)
    if trace_flows(instance, shop.quantity > 0, shop.quantity).missing.max() > 1e-7:
        shop = _within_supply(instance, scope, made - firm)
    return Plan.from_arrays(instance, shop.quantity > 0, shop.quantity)


def _own_targets(instance: Instance, scope: Scope, only_due: bool) -> tuple[Floats, Floats]:
    """The least and the most that should have arrived by each period, parents aside."""
    net = instance.net_requirement - scope.inflow.cumsum(axis=1)
    wanted, ceiling = net + instance.safety_stock, net + scope.most_stock
    final = instance.has_final_state
    wanted[final, -1] = ceiling[final, -1] = (net[:, -1] + instance.final_position)[final]
    if only_due:
        needs = Needs.of(instance, scope)
        wanted = needs.due - needs.used
    return wanted, ceiling


def _in_lots(instance: Instance, scope: Scope, products: Ints, targets: Floats) -> Floats:
    """Raise each step of the targets to a size of lot that the product's first route allows."""
    route = instance.first_route[products]
    least, step = (np.append(sizes, 0)[route] for sizes in (scope.least_lot, scope.step))
    if not (least.any() or step.any()):
        return targets
    unit, total = np.where(step > 0, step, 1), np.zeros(len(products))
    for t in range(targets.shape[1]):
        lot = np.where(
            targets[:, t] > total + _NOTHING, np.maximum(targets[:, t] - total, least), 0
        )
        total = targets[:, t] = total + np.where(step > 0, np.ceil(lot / unit - 1e-9) * unit, lot)
    return targets


def _within_supply(instance: Instance, scope: Scope, planned: Floats) -> "_Shop":
    """Make the planned lots again from the lowest level up, each when its components are there."""
    shop, lines = _Shop(instance, scope), instance.structure
    firm = instance.sum_by_product(shop.quantity)
    promised = np.where(np.isinf(instance.backlog_cost), instance.demand - scope.losable, 0)
    spare = (scope.inflow - lines.use(firm) - promised).cumsum(axis=1) - scope.least_stock
    spare += instance.initial_stock[:, None]
    first = np.searchsorted(lines.parent, np.arange(lines.size + 1)).tolist()
    bill = list(zip(lines.component.tolist(), lines.quantity.tolist(), strict=True))

    def supplied(p: int, t: int) -> float:
        uses = bill[first[p] : first[p + 1]]
        return min((spare[c, t:].min() / units for c, units in uses), default=inf)

    def take(p: int, t: int, amount: float) -> None:
        for c, units in bill[first[p] : first[p + 1]]:
            spare[c, t:] -= units * amount
        spare[p, t + instance.lead[p] :] += amount

    spare += delayed(firm, instance.lead).cumsum(axis=1)
    for layer in reversed(lines.layers):
        own, waiting = layer.products, np.zeros(len(layer.products))
        for t in range(len(instance.periods)):
            waiting += planned[own, t]
            waiting[t + instance.lead[own] >= len(instance.periods)] = 0
            for overtime in (False, True):
                shop.make(own, waiting, t, overtime, supplied, take)
    return shop


class _Shop:
    """The time, and the resources with a hard limit, that the lots so far have left."""

    def __init__(self, instance: Instance, scope: Scope) -> None:
        self._instance, self._scope = instance, scope
        self.quantity = np.nan_to_num(scope.firm)
        flows = trace_flows(instance, self.quantity > 0, self.quantity)
        self._room = (instance.capacity - flows.load).T.tolist()
        self._first_route = instance.first_route.tolist()
        self._machine = instance.route_machine.tolist()
        self._rate, self._least = instance.rate.tolist(), scope.least_lot.tolist()
        self._step, self._is_firm = scope.step.tolist(), ~np.isnan(scope.firm)
        self._family = np.nan_to_num(instance.family, nan=-1).astype(int).tolist()
        self._family_is_set_up = flows.family_setups
        limit = np.where(np.isinf(instance.excess_cost), instance.resource_limit, inf)
        self._resources = limit - flows.resource_use
        self._uses: dict[int, list[tuple[int, float, float]]] = {}
        for k, r in np.argwhere(instance.use_per_setup + instance.use_per_unit).tolist():
            use = k, instance.use_per_setup[k, r], instance.use_per_unit[k, r]
            self._uses.setdefault(r, []).append(use)

    def plan_backwards(self, products: Ints, targets: Floats, most: Floats) -> None:
        """`targets` and `most` are cumulative. What a store cannot hold earlier is made later."""
        periods, lead = targets.shape[1], self._instance.lead[products]
        due, late = np.diff(targets, axis=1, prepend=0), np.zeros(targets.shape)
        room = delayed(most - targets, 1, inf).clip(0)
        room[self._instance.has_final_state[products]] = inf
        waiting = np.zeros(len(products))
        for t in reversed(range(periods)):
            waiting += due[:, t]
            self.make(products, waiting, t, overtime=False)
            if self._instance.has_extra:
                late[:, t] = (waiting - room[:, t]).clip(0)
                np.clip(waiting, 0, room[:, t], out=waiting)
        late[:, 0] += waiting
        # A late component holds up its parents, so it goes into overtime at once.
        is_urgent = self._instance.is_component[products].any()
        for overtime in (True,) if is_urgent else (False, True):
            for t in range(periods):
                waiting = late[:, t] * (t + lead < periods)
                self.make(products, waiting, t, overtime)
                late[:, t] = 0
                late[:, (t + 1) % periods] += waiting

    def make(
        self,
        products: Ints,
        waiting: Floats,
        t: int,
        overtime: bool,
        supplied: Callable[[int, int], float] = lambda p, t: inf,
        take: Callable[[int, int, float], None] = lambda p, t, amount: None,
    ) -> None:
        """Take what fits in period t off `waiting`, the largest amounts first."""
        order = np.argsort(-waiting, kind="stable")
        order = order[waiting[order] > _NOTHING].tolist()
        room, machine = self._room[t], self._machine
        unlimited = np.flatnonzero(self._scope.unlimited[:, t]).tolist() if overtime else []
        for m in unlimited:
            room[m] = inf
        for k, p in zip(order, products[order].tolist(), strict=True):
            routes = range(self._first_route[p], self._first_route[p + 1])
            for r in sorted(routes, key=lambda r: -room[machine[r]]):
                if waiting[k] > _NOTHING and not self._is_firm[r, t]:
                    amount = self._lot(p, r, t, waiting[k], supplied(p, t))
                    waiting[k] -= amount
                    take(p, t, amount)
        for m in unlimited:
            room[m] = 0

    def _lot(self, p: int, r: int, t: int, wanted: float, most: float) -> float:
        """Add as much of what is wanted as the route allows, and return the amount."""
        instance, room, m, family = self._instance, self._room[t], self._machine[r], self._family[p]
        is_new = self.quantity[r, t] == 0
        setup = instance.setup_time[r, t] * is_new
        if family >= 0 and not self._family_is_set_up[family, m, t]:
            setup += instance.family_setup_time[family, m]
        most = min(most, (room[m] - setup) * self._rate[r])
        most = min(most, self._scope.largest_lot[r, t] - self.quantity[r, t])
        for k, per_setup, per_unit in self._uses.get(r, ()):
            left = self._resources[k, t] - per_setup * is_new
            most = min(most, left / per_unit if per_unit else inf if left >= 0 else 0)
        amount, step = min(max(wanted, self._least[r]), most), self._step[r]
        if step and amount > 0:
            batches = ceil(amount / step - 1e-9)
            amount = step * (batches if batches * step <= most else floor(most / step + 1e-9))
        if amount <= _NOTHING or amount < self._least[r]:
            return 0.0
        self.quantity[r, t] += amount
        room[m] -= setup + amount / self._rate[r]
        if family >= 0:
            self._family_is_set_up[family, m, t] = True
        for k, per_setup, per_unit in self._uses.get(r, ()):
            self._resources[k, t] -= per_setup * is_new + per_unit * amount
        return amount
