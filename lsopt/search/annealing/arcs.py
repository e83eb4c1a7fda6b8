"""The columns of the standard model as the arcs of a network. No arc has a negative cost."""

from typing import Any

import numpy as np

from lsopt.arrays import Floats
from lsopt.plant.instance import Instance
from lsopt.search.annealing import simplex


def largest_lots(instance: Instance) -> Floats:
    """By route and period, the most that fits on the machine and that the product can use."""
    useful = (instance.net_requirement + instance.safety_stock).max(axis=1)
    useful = np.maximum(useful, instance.net_requirement[:, -1] + instance.final_position)
    useful = np.maximum(useful[instance.route_product], instance.min_lot)
    hours = np.where(np.isinf(instance.overtime_cost), instance.capacity, np.inf)
    fits = (hours[instance.route_machine] - instance.setup_time) * instance.rate[:, None]
    return np.minimum(fits, useful[:, None])


def _block(tail: np.ndarray, weight: Any, cost: object, **fields: object) -> np.ndarray:
    block = np.zeros(tail.shape, simplex.ARC)
    given = {"tail": tail, "tail_weight": weight, "cost": cost, "upper": np.inf, "listed": True}
    for name, value in {**given, **fields}.items():
        block[name] = value
    return block


def network_arcs(
    instance: Instance, penalty: float
) -> tuple[np.ndarray, np.ndarray, Floats, float]:
    """The arcs, those that stand for a broken rule, the products' demands, and the fixed cost."""
    product = 1 + np.arange(instance.demand.size).reshape(instance.demand.shape)
    machine = 1 + product.size + np.arange(instance.capacity.size).reshape(instance.capacity.shape)
    later = np.pad(product[:, 1:], ((0, 0), (0, 1)))
    stock = _StockPrices(instance, penalty)

    def carry(weight: Any, cost: Floats, **fields: object) -> np.ndarray:
        return _block(
            product, weight, cost, head=later, head_weight=-weight * (later > 0), **fields
        )

    production = _block(
        product[instance.route_product],
        1,
        instance.unit_cost,
        head=machine[instance.route_machine],
        head_weight=1 / instance.rate[:, None],
        upper=0,
        listed=False,
    )
    no_overtime = np.isinf(instance.overtime_cost)
    overtime_cost = np.where(no_overtime, penalty, instance.overtime_cost)
    blocks: list[tuple[np.ndarray, Any]] = [
        (production, False),
        (carry(-1, stock.above), stock.above_is_broken),
        (carry(1, stock.below), stock.below_is_broken),
        (
            carry(stock.within_direction, stock.within, upper=stock.depth)[stock.depth > 0],
            stock.within_is_broken[stock.depth > 0],
        ),
        (_block(machine, -1, overtime_cost), no_overtime),
        # The first basis, in the order of the nodes.
        (_block(product, 1, 0, upper=0, listed=False), False),
        (_block(machine, 1, 0, flow=instance.capacity, saved_flow=instance.capacity), False),
    ]
    arcs = np.concatenate([block.ravel() for block, _ in blocks], dtype=simplex.ARC)
    soft = np.concatenate(
        [np.broadcast_to(broken, block.shape).ravel() for block, broken in blocks]
    )
    supply = np.diff(instance.net_requirement + stock.target, axis=1, prepend=0)
    return arcs, np.flatnonzero(soft), supply, stock.constant


class _StockPrices:
    """The slopes of the cost of a product's position, around its safety stock or final state."""

    def __init__(self, instance: Instance, penalty: float) -> None:
        holding, safety = instance.holding_cost, instance.safety_stock
        self.within_is_broken = np.isinf(instance.shortfall_cost) & (safety > 0)
        self.below_is_broken = np.isinf(instance.backlog_cost) | self.within_is_broken
        self.above_is_broken = np.zeros(safety.shape, dtype=bool)
        shortfall = np.where(self.within_is_broken, penalty, instance.shortfall_cost)
        self.target, self.depth, self.above = safety.copy(), safety.copy(), holding.copy()
        self.within = np.where(safety > 0, shortfall - holding, 0)
        # A network needs a convex cost, so backlog is never cheaper here than shortfall.
        self.below = np.where(self.below_is_broken, penalty, instance.backlog_cost)
        self.below = np.maximum(self.below, self.within)
        # Where shortfall is cheaper than stock, the cheapest position is 0 and the slope leads up.
        rising = self.within < 0
        self.within, self.within_direction = np.abs(self.within), np.where(rising, -1, 1)
        self.target[rising] = 0
        base = np.where(rising, shortfall, holding) * safety

        final = instance.has_final_state
        self.target[final, -1], self.depth[final, -1] = instance.final_position[final], 0
        self.above[final, -1] = self.below[final, -1] = penalty
        self.above_is_broken[final, -1] = self.below_is_broken[final, -1] = True
        base[final, -1] = final_state_cost(instance)[final]
        self.constant = float(base.sum())


def final_state_cost(instance: Instance) -> Floats:
    """By product, the cost of the last period's stock and backlog where they are given."""
    stock, backlog = np.nan_to_num(instance.final_stock), np.nan_to_num(instance.final_backlog)
    shortfall = np.maximum(instance.safety_stock[:, -1] - stock, 0)
    cost = instance.holding_cost[:, -1] * stock
    for price, amount in ((instance.backlog_cost, backlog), (instance.shortfall_cost, shortfall)):
        cost += np.where(np.isinf(price[:, -1]), 0, price[:, -1]) * amount
    return cost
