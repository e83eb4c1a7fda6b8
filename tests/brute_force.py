"""The optimum of a tiny instance, by enumeration, with no big-M and none of the model's code.

Each setup is made or not. A product under a safety stock has either no stock or no backlog, since
holding both could dodge the shortfall cost. With all that decided, what is left is an LP.
"""

from functools import cache
from itertools import product
from math import inf, isnan

import numpy as np
from scipy.optimize import linprog

from tests.random_instances import random_instance


@cache
def optimum_of_seed(seed):
    return brute_force(random_instance(seed))[0]


def brute_force(instance):
    """The least cost (inf if infeasible) and its quantities by route and period.

    A setup that is not decided yet is free, so an LP that is too dear rules out all below it.
    """
    best, best_quantity = inf, None
    stack = [{}]
    while stack:
        decided = stack.pop()
        cost, amounts = solve_decided(instance, decided)
        if cost >= best:
            continue
        used = [c for c in choices(instance) if c not in decided and _is_used(c, amounts)]
        if used:
            stack += [decided | {used[0]: False}, decided | {used[0]: True}]
        else:
            routes, periods = instance.setup_cost.shape
            made = [amounts["make", r, t] for r in range(routes) for t in range(periods)]
            best, best_quantity = cost, np.reshape(made, (routes, periods))
    return best, best_quantity


def exhaustive_optimum(instance):
    """The same cost with nothing ruled out: one LP for every combination."""
    names = choices(instance)
    combinations = product((False, True), repeat=len(names))
    return min(solve_decided(instance, dict(zip(names, c, strict=True)))[0] for c in combinations)


def choices(instance):
    setups = [("setup", r, t) for r, t in np.ndindex(instance.setup_cost.shape)]
    sides = [
        ("late", p, t)
        for p, t in np.ndindex(instance.demand.shape)
        if instance.safety_stock[p, t] > 0 and _final_state(instance, p, t) is None
    ]
    return setups + sides


def _is_used(choice, amounts):
    kind, row, t = choice
    if kind == "setup":
        return amounts["make", row, t] > 1e-9
    return min(amounts["stock", row, t], amounts["backlog", row, t]) > 1e-9


def _final_state(instance, p, t):
    state = (instance.final_stock[p], instance.final_backlog[p])
    if t < len(instance.periods) - 1 or all(map(isnan, state)):
        return None
    return [0 if isnan(amount) else amount for amount in state]


def solve_decided(instance, decided):
    lp = _Lp()
    _add_lots(lp, instance, decided)
    _add_stocks(lp, instance, decided)
    _add_capacities(lp, instance, decided)
    cost, amounts = lp.solve()
    made = [cell[1:] for cell, yes in decided.items() if yes and cell[0] == "setup"]
    return cost + sum(instance.setup_cost[cell] for cell in made), amounts


def _add_lots(lp, instance, decided):
    for r, t in np.ndindex(instance.setup_cost.shape):
        name = ("make", r, t)
        lp.add(name, instance.unit_cost[r, t])
        if decided.get(("setup", r, t)) is True:
            lp.restrict(name, instance.min_lot[r], inf)
        if decided.get(("setup", r, t)) is False:
            lp.restrict(name, 0, 0)
        if not isnan(firm := instance.firm_quantity[r, t]):
            lp.restrict(name, firm, firm)


def _add_stocks(lp, instance, decided):
    for p, t in np.ndindex(instance.demand.shape):
        stock, backlog, short = ("stock", p, t), ("backlog", p, t), ("short", p, t)
        lp.add(stock, instance.holding_cost[p, t])
        lp.add(backlog, instance.backlog_cost[p, t])
        lp.add(short, instance.shortfall_cost[p, t])
        lp.at_most.append(({stock: -1, short: -1}, -instance.safety_stock[p, t]))
        if ("late", p, t) in decided:
            lp.restrict(stock if decided["late", p, t] else backlog, 0, 0)
        if state := _final_state(instance, p, t):
            lp.restrict(stock, state[0], state[0])
            lp.restrict(backlog, state[1], state[1])
        terms = {("make", r, t): 1 for r in np.flatnonzero(instance.route_product == p)}
        terms |= {stock: -1, backlog: 1}
        needed = instance.demand[p, t]
        if t > 0:
            terms |= {("stock", p, t - 1): 1, ("backlog", p, t - 1): -1}
        else:
            needed += instance.initial_backlog[p] - instance.initial_stock[p]
        lp.equal.append((terms, needed))


def _add_capacities(lp, instance, decided):
    for m, t in np.ndindex(instance.capacity.shape):
        lp.add(("over", m, t), instance.overtime_cost[m, t])
        routes = np.flatnonzero(instance.route_machine == m)
        terms = {("make", r, t): 1 / instance.rate[r] for r in routes} | {("over", m, t): -1}
        setups = sum(instance.setup_time[r, t] for r in routes if decided.get(("setup", r, t)))
        lp.at_most.append((terms, instance.capacity[m, t] - setups))


class _Lp:
    """Named amounts of 0 or more. A row is ({name: coefficient}, right-hand side)."""

    def __init__(self):
        self.prices, self.bounds, self.at_most, self.equal = {}, {}, [], []

    def add(self, name, price):
        """What has no price is forbidden."""
        self.prices[name], self.bounds[name] = (0, (0, 0)) if price == inf else (price, (0, inf))

    def restrict(self, name, low, high):
        self.bounds[name] = (max(self.bounds[name][0], low), min(self.bounds[name][1], high))

    def solve(self):
        def dense(rows):
            matrix = [[terms.get(name, 0) for name in self.prices] for terms, _ in rows]
            return matrix, [side for _, side in rows]

        prices, bounds = list(self.prices.values()), list(self.bounds.values())
        if any(low > high for low, high in bounds):
            return inf, None
        answer = linprog(prices, *dense(self.at_most), *dense(self.equal), bounds)
        if answer.status == 2:
            return inf, None
        assert answer.status == 0, answer.message
        return answer.fun, dict(zip(self.prices, answer.x, strict=True))
