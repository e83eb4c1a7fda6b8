"""Plan every product on its own, with machine time bought at a price.

The state is cumulative production. Between its breakpoints the cost of a position is linear, so
some optimum stays on those levels: this is Wagner and Whitin's recursion, and it remains exact with
backlog, safety stock, firm lots and a final state.
"""

from typing import Any, NamedTuple

import numpy as np

from lsopt.search.jit import helper, kernel


class Products(NamedTuple):
    """Firm lots are already taken out. A cell that cannot be set up has an infinite setup cost."""

    first_route: Any
    route_machine: Any
    setup_cost: Any
    unit_cost: Any
    setup_time: Any
    unit_time: Any
    levels: Any  # [product, level], ascending from 0
    need: Any
    holding_cost: Any
    backlog_cost: Any
    safety_stock: Any
    shortfall_cost: Any
    final_position: Any  # nan where the end is free


@kernel
def plan_products(d: Products, price: Any, best: Any, setups: Any, load: Any) -> float:
    """Fill `setups` and add to `load`. `best` is work space, shaped [periods + 1, levels]."""
    total = 0.0
    for p in range(len(d.levels)):
        _fill_table(d, p, price, best)
        level = 0
        for candidate in range(best.shape[1]):
            if best[-1, candidate] < best[-1, level]:
                level = candidate
        total += best[-1, level]
        for t in range(price.shape[1] - 1, -1, -1):
            level = _step_back(d, p, t, level, price, best, setups, load)
    return total


@helper
def _fill_table(d: Products, p: int, price: Any, best: Any) -> None:
    """best[t, l] is the least cost of t periods that end on level l."""
    levels = d.levels[p]
    for level in range(len(levels)):
        best[0, level] = 0.0 if level == 0 else np.inf
    for t in range(price.shape[1]):
        before, after = best[t], best[t + 1]
        for level in range(len(levels)):
            after[level] = before[level]
        for route in range(d.first_route[p], d.first_route[p + 1]):
            fixed, per_unit = _lot_costs(d, route, t, price)
            cheapest_start = np.inf
            for level in range(len(levels)):
                variable = per_unit * levels[level]
                after[level] = min(after[level], cheapest_start + fixed + variable)
                cheapest_start = min(cheapest_start, before[level] - variable)
        for level in range(len(levels)):
            after[level] += _position_cost(d, p, t, levels[level])


@helper
def _lot_costs(d: Products, route: int, t: int, price: Any) -> tuple[float, float]:
    per_time = price[d.route_machine[route], t]
    fixed = d.setup_cost[route, t] + per_time * d.setup_time[route, t]
    return fixed, d.unit_cost[route, t] + per_time * d.unit_time[route]


@helper
def _position_cost(d: Products, p: int, t: int, made: float) -> float:
    position, rounding = made - d.need[p, t], 1e-9 + 1e-12 * made
    if t == d.need.shape[1] - 1 and not np.isnan(d.final_position[p]):
        return 0.0 if abs(position - d.final_position[p]) <= rounding else np.inf
    stock = max(position, 0.0)
    cost = d.holding_cost[p, t] * stock
    if position < -rounding:
        cost -= d.backlog_cost[p, t] * position
    if stock < d.safety_stock[p, t] - rounding:
        cost += d.shortfall_cost[p, t] * (d.safety_stock[p, t] - stock)
    return cost


@helper
def _step_back(
    d: Products, p: int, t: int, level: int, price: Any, best: Any, setups: Any, load: Any
) -> int:
    levels = d.levels[p]
    least, origin, chosen = best[t, level], level, -1
    for route in range(d.first_route[p], d.first_route[p + 1]):
        setups[route, t] = False
        fixed, per_unit = _lot_costs(d, route, t, price)
        for start in range(level):
            cost = best[t, start] + fixed + per_unit * (levels[level] - levels[start])
            if cost < least:
                least, origin, chosen = cost, start, route
    if chosen >= 0:
        setups[chosen, t] = True
        time = d.setup_time[chosen, t] + d.unit_time[chosen] * (levels[level] - levels[origin])
        load[d.route_machine[chosen], t] += time
    return origin
