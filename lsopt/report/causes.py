"""Why a product is late: what, in the plan as it is, keeps one more lot from being made."""

import re
from collections import deque
from functools import cache

import numpy as np

from lsopt.report.markup import counted
from lsopt.report.view import FULL, View
from lsopt.rules.families import family_time_due
from lsopt.rules.resources import resource_terms

_MOST_COMPONENTS = 300  # to look at for one cause
_MOST_OBSTACLES = 3


class Causes:
    def __init__(self, view: View, is_extended: bool) -> None:
        self._view, self._is_extended = view, is_extended
        self._obstacle = cache(self._own_obstacle)

    def of(self, product: int, period: int) -> str:
        """Why no more of the product can be in stock by the end of the period."""
        view = self._view
        # The nearest cause in the bill of materials; a component that is in stock is none.
        waiting, seen = deque([(product, period)]), {(product, period)}
        while waiting:
            item, due = waiting.popleft()
            if obstacle := self._obstacle(item, due):
                return self._sentence(product, item, obstacle)
            start = due - int(view.instance.lead[item])
            for component in self._components(item):
                is_new = (component, start) not in seen and len(seen) < _MOST_COMPONENTS
                if is_new and not view.flows.stock[component, start]:
                    seen.add((component, start))
                    waiting.append((component, start))
        start = period - int(view.instance.lead[product])
        route = next(r for r in self._routes(product) if not self._route_obstacle(r, start))
        machine = view.instance.machines[view.instance.route_machine[route]]
        reason = "Cost, or a rule of the model" if self._is_extended else "Cheaper not to make it"
        return f"{reason}: {machine} has room in {view.when(start)}."

    def _sentence(self, product: int, item: int, obstacle: str) -> str:
        name, step, _ = self._view.shown[item]
        if name != self._view.shown[product].product:
            return f"{name} is short: {obstacle}."
        if step:
            return f"Step {step}: {obstacle}."
        return re.sub("^(its|no|the) ", lambda word: word[0].capitalize(), f"{obstacle}.")

    def _components(self, product: int) -> list[int]:
        bill = self._view.instance.structure
        return list(bill.component[bill.lines_of(product)].tolist())

    def _routes(self, product: int) -> range:
        return range(*self._view.instance.first_route[product : product + 2])

    def _own_obstacle(self, product: int, due: int) -> str:
        """Empty if some machine could make more of the product in time."""
        view = self._view
        lead = int(view.instance.lead[product])
        if not self._routes(product):
            return "no machine makes it"
        if lead > due:
            return f"its lead time lets no lot arrive by {view.when(due)}"
        obstacles = [self._route_obstacle(route, due - lead) for route in self._routes(product)]
        if not all(obstacles):
            return ""
        distinct = list(dict.fromkeys(obstacles))
        if (rest := len(distinct) - _MOST_OBSTACLES) > 0:
            distinct[_MOST_OBSTACLES:] = [f"so on for {counted(rest, 'other machine')}"]
        return f"{' and '.join(distinct)} in {view.when(due - lead)}"

    def _route_obstacle(self, route: int, period: int) -> str:
        instance, flows, scope = self._view.instance, self._view.flows, self._view.scope
        machine = instance.route_machine[route]
        name, capacity = instance.machines[machine], instance.capacity[machine, period]
        made = flows.quantity[route, period]
        is_set_up = made > 0 or flows.setup[route, period] or flows.carried[route, period]
        more = max(scope.step[route], scope.least_lot[route] - made)
        setup_time = 0.0
        if not is_set_up:
            family_time = family_time_due(instance, flows, route, period)
            setup_time = instance.setup_time[route, period] + family_time
        room = capacity - flows.load[machine, period]
        if not np.isnan(scope.firm[route, period]):
            return f"its quantity on {name} is firm"
        if capacity == 0:
            return f"{name} has no capacity"
        if room <= (1 - FULL) * capacity:
            return f"{name} is full"
        if room <= setup_time or room < setup_time + more / instance.rate[route]:
            return f"{name} has too little time for another {'batch' if made else 'lot'}"
        largest = scope.largest_lot[route, period]
        if made >= FULL * largest or made + more > largest + 1e-9:
            return f"its lot on {name} is as large as allowed"
        product = instance.route_product[route]
        due = period + instance.lead[product]
        surplus = more - flows.backlog[product, due] - flows.lost[product, due]
        if not instance.is_component[product] and surplus > scope.most_stock[product, due] + 1e-9:
            return f"the smallest lot on {name} would overfill the store"
        return self._resource_obstacle(route, period, more, is_set_up)

    def _resource_obstacle(self, route: int, period: int, more: float, is_set_up: bool) -> str:
        instance, use = self._view.instance, self._view.flows.resource_use[:, period]
        terms = resource_terms(instance)
        limit, per_unit = terms.limit[:, period], terms.per_unit[:, route]
        needed = more * per_unit + (not is_set_up) * terms.per_setup[:, route]
        used_up = (per_unit + needed > 0) & (use >= FULL * limit)
        if used_up.any():
            return f"{instance.resources[used_up.argmax()]} is used up"
        lacking = (needed > 0) & (use + needed > limit + 1e-9)
        return (
            f"{instance.resources[lacking.argmax()]} has too little left" if lacking.any() else ""
        )
