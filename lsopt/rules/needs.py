"""What any feasible plan must make, and the room it has, once firm quantities are set aside."""

from dataclasses import dataclass

import numpy as np

from lsopt.arrays import Bools, Floats, delayed
from lsopt.plant.instance import Instance
from lsopt.plant.tolerance import margin
from lsopt.rules.scope import Scope
from lsopt.rules.wording import amount, listed, lot_name


@dataclass(frozen=True)
class Needs:
    scope: Scope
    setup_time: Floats  # by route and period: the least that a lot takes
    firm_load: Floats  # by machine and period
    free_time: Floats  # by machine and period; inf where overtime is allowed
    firm_output: Floats  # by product: started up to each period
    due: Floats  # by product: what must have arrived by each period
    used: Floats  # by product: the least that parents have taken by each period
    further: Floats  # what each product must start up to each period, besides its firm output
    noise: Floats  # the margin of `further`
    room: Floats  # the units that fit on a route in a period, whatever sizes a lot may have
    largest_lot: Floats  # of the sizes that are allowed and fit; 0 if none does

    @classmethod
    def of(cls, instance: Instance, scope: Scope) -> "Needs":
        firm, rate = np.nan_to_num(scope.firm), instance.rate[:, None]
        setup_time = instance.setup_time * ~scope.carries[:, None]
        firm_load = instance.sum_by_machine(firm / rate + (firm > margin(0)) * setup_time)
        free_time = np.where(scope.unlimited, np.inf, np.maximum(instance.capacity - firm_load, 0))
        firm_output = instance.sum_by_product(firm).cumsum(axis=1)
        due, used = _least_arrivals(instance, scope, firm_output)
        further = delayed(due, -instance.lead) - firm_output
        size = instance.demand.cumsum(axis=1) + used + scope.inflow.cumsum(axis=1)
        noise = margin(delayed(size, -instance.lead, size[:, -1:]) + firm_output + further.clip(0))
        further = np.maximum.accumulate(np.where(further > noise, further, 0), axis=1)

        room = np.maximum(free_time[instance.route_machine] - setup_time, 0) * rate
        room[~np.isnan(scope.firm)] = 0
        least, most = scope.least_lot[:, None], np.minimum(room, scope.largest_lot)
        slack = margin(least) + margin(0) * rate
        most = np.minimum(most, scope.rounded_down(most + slack + margin(most)))
        largest = np.where(most + slack >= least, most, 0)
        times = setup_time, firm_load, free_time
        return cls(scope, *times, firm_output, due, used, further, noise, room, largest)

    def certain_stock(self, instance: Instance) -> Floats:
        """What every plan has in stock. Parents might use up any surplus of a component."""
        given = delayed(self.firm_output, instance.lead) + self.scope.inflow.cumsum(axis=1)
        surplus = (given - instance.net_requirement) * ~instance.is_component[:, None]
        return np.maximum(surplus, self.scope.least_stock)

    def firm_lots(self, instance: Instance, broken: Bools) -> list[tuple[str, int]]:
        """The start of a sentence for each of these firm lots, with its route."""
        firm = self.scope.firm
        return [
            (f"The firm quantity of {lot_name(instance, r, t)} is {amount(firm[r, t])}", r)
            for r, t in np.argwhere(broken & (firm > margin(0)))
        ]

    def purpose(self, instance: Instance, product: int, t: int) -> str:
        """The end of a sentence on a need, if parents cause it."""
        lines = instance.structure
        parents = lines.parent[lines.component == product]
        parents = parents[(self.further + self.firm_output)[parents, t] > 0]
        return f" for {listed([instance.products[p] for p in parents])}" if len(parents) else ""


def _least_arrivals(instance: Instance, scope: Scope, firm_output: Floats) -> tuple[Floats, Floats]:
    """Level by level, what must have arrived by each period, and what parents take by then."""
    opening = instance.initial_stock[:, None] + scope.inflow.cumsum(axis=1)
    net = instance.net_requirement - (scope.inflow + scope.losable).cumsum(axis=1)
    floor = np.where(scope.least_stock > margin(net), scope.least_stock, 0)
    # Stock shows that nothing is late, unless it may be held for a parent.
    on_time = np.isinf(instance.backlog_cost) | ((floor > 0) & ~instance.is_component[:, None])
    due = np.where(on_time, np.maximum(net, -opening), -opening) + floor
    final = instance.has_final_state
    due[final, -1] = np.maximum(net[:, -1] + instance.final_position, -opening[:, -1])[final]
    used, started = np.zeros((2, *due.shape))
    for layer in instance.structure.layers:
        own = layer.products
        due[own] += used[own]
        real = np.where(due[own] > margin(used[own] + opening[own]), due[own], 0)
        least = np.maximum(delayed(real, -instance.lead[own]), firm_output[own])
        started[own] = np.maximum.accumulate(least, axis=1)
        layer.add_use(used, started)
    return due, used
