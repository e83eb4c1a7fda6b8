"""The standard model with its setups fixed, as a network that stays optimal while they change."""

from typing import Any

import numpy as np

from lsopt.arrays import Bools, Floats
from lsopt.data.instance import Instance
from lsopt.model.elastic import unit_penalty
from lsopt.plans.plan import Plan
from lsopt.search.kernels import moves, simplex


class NumericalTrouble(Exception):
    """The network's simplex method did not reach an optimum."""


class Network:
    """Nodes are the outside, then each product's periods, then each machine's."""

    def __init__(self, instance: Instance, seed: int) -> None:
        self._instance = instance
        cells = _cells(instance)
        self._forced = np.nan_to_num(instance.firm_quantity) > 0
        self._movable = cells["movable"].reshape(self._forced.shape)
        self._shop = moves.Shop(cells, len(instance.periods), np.zeros(len(cells) + 16, np.int64))
        arcs, self._soft, self._supply, self._constant = _arcs(instance, unit_penalty(instance))
        # Ties between arcs can make the simplex method cycle.
        arcs["cost"] *= 1 + 1e-9 * np.random.default_rng(seed).random(len(arcs))
        self._graph = graph = _graph(instance, arcs, seed)
        self._blank = [_raw(a).copy() for a in (graph.arcs, graph.nodes, graph.incident)]
        self._hard = np.isinf(instance.overtime_cost)
        basis = len(graph.nodes) - 1
        self._overtime = arcs[-basis - self._hard.size : -basis].reshape(self._hard.shape)

    def load(self, setups: Bools, overload_price: Floats) -> None:
        """Solve from nothing. Time past a capacity that allows no overtime has the given price."""
        graph = self._graph
        for array, blank in zip(
            (graph.arcs, graph.nodes, graph.incident), self._blank, strict=True
        ):
            _raw(array)[:] = blank
        graph.state["objective"] = graph.state["saved_objective"] = self._constant
        self._overtime["cost"][self._hard] = overload_price[self._hard]
        wanted = ((setups & self._movable) | self._forced).ravel()
        if not moves.load(graph, self._shop, wanted, self._instance.first_route, self._supply):
            raise NumericalTrouble

    @property
    def overload(self) -> Floats:
        return np.where(self._hard & (self._overtime["flow"] > 1e-7), self._overtime["flow"], 0)

    @property
    def cost(self) -> float:
        """Penalties included."""
        return float(self._graph.state["objective"][0])

    @property
    def effort(self) -> int:
        return int(self._graph.state["effort"][0])

    @property
    def excess(self) -> float:
        """The sum of the amounts by which rules are broken."""
        flow = self._graph.arcs["flow"][self._soft]
        return float(flow[flow > 1e-7].sum())

    @property
    def setups(self) -> Bools:
        return self._by_cell("is_open")

    @property
    def capacity_prices(self) -> Floats:
        capacity = self._instance.capacity
        return -self._graph.nodes["price"][-capacity.size :].reshape(capacity.shape)

    def plan(self) -> Plan:
        quantity = np.round(np.maximum(self._by_cell("flow"), 0), 9) + 0.0
        return Plan.from_arrays(self._instance, self.setups & (quantity > 1e-8), quantity)

    def anneal(self, patterns: Bools, temperature: float, effort: int) -> None:
        # Among thousands of lots, chance alone would not find the few that break a rule.
        focus = np.flatnonzero(self.setups & self._near_trouble())
        flat = patterns.reshape(len(patterns), -1)
        moves.anneal(self._graph, self._shop, flat, focus, float(temperature), int(effort))

    def _near_trouble(self) -> Bools:
        """The cells on an overloaded machine, and those of a product that breaks a rule."""
        instance, arcs = self._instance, self._graph.arcs
        nodes = np.zeros(len(self._graph.nodes), dtype=bool)
        nodes[arcs["tail"][self._soft[arcs["flow"][self._soft] > 1e-7]]] = True
        products = nodes[1 : 1 + instance.demand.size].reshape(instance.demand.shape).any(axis=1)
        machines = nodes[1 + instance.demand.size :].reshape(instance.capacity.shape)
        return np.asarray(products)[instance.route_product, None] | machines[instance.route_machine]

    def _by_cell(self, field: str) -> np.ndarray:
        shape = self._instance.setup_cost.shape
        return self._graph.arcs[field][: shape[0] * shape[1]].reshape(shape).copy()


def largest_lots(instance: Instance) -> Floats:
    """By route and period, the most that fits on the machine and that the product can use."""
    useful = (instance.net_requirement + instance.safety_stock).max(axis=1)
    useful = np.maximum(useful, instance.net_requirement[:, -1] + instance.final_position)
    useful = np.maximum(useful[instance.route_product], instance.min_lot)
    hours = np.where(np.isinf(instance.overtime_cost), instance.capacity, np.inf)
    fits = (hours[instance.route_machine] - instance.setup_time) * instance.rate[:, None]
    return np.minimum(fits, useful[:, None])


def _cells(instance: Instance) -> np.ndarray:
    firm, most = instance.firm_quantity, largest_lots(instance)
    least = instance.min_lot[:, None]
    cells = np.zeros(firm.shape, moves.CELL)
    cells["setup_cost"], cells["setup_time"] = instance.setup_cost, instance.setup_time
    cells["least"] = np.where(np.isnan(firm), least, firm)
    cells["most"] = np.where(np.isnan(firm), np.maximum(most, least), firm)
    cells["movable"] = np.isnan(firm) & (most > 0) & (most >= least - 1e-9)
    cells["first_route"] = instance.first_route[instance.route_product, None]
    cells["routes"] = np.diff(instance.first_route)[instance.route_product, None]
    return cells.ravel()


def _block(tail: np.ndarray, weight: float, cost: object, **fields: object) -> np.ndarray:
    block = np.zeros(tail.shape, simplex.ARC)
    given = {"tail": tail, "tail_weight": weight, "cost": cost, "upper": np.inf, "listed": True}
    for name, value in {**given, **fields}.items():
        block[name] = value
    return block


def _arcs(instance: Instance, penalty: float) -> tuple[np.ndarray, np.ndarray, Floats, float]:
    """The arcs, those that stand for a broken rule, the products' demands, and the fixed cost."""
    product = 1 + np.arange(instance.demand.size).reshape(instance.demand.shape)
    machine = 1 + product.size + np.arange(instance.capacity.size).reshape(instance.capacity.shape)
    later = np.pad(product[:, 1:], ((0, 0), (0, 1)))
    stock = _StockPrices(instance, penalty)

    def carry(weight: float, cost: Floats, **fields: object) -> np.ndarray:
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
            carry(1, stock.within, upper=stock.depth)[stock.depth > 0],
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
        base = holding * safety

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


def _graph(instance: Instance, arcs: np.ndarray, seed: int) -> simplex.Graph:
    count = 1 + instance.demand.size + instance.capacity.size
    nodes = np.zeros(count, simplex.NODE)
    nodes["arc"] = nodes["saved_arc"] = np.append(-1, np.arange(len(arcs) - count + 1, len(arcs)))

    ends = np.append(arcs["tail"], arcs["head"])
    listed = np.tile(arcs["listed"], 2) & (ends > 0)
    order = np.lexsort((~listed, ends))
    nodes["first"] = np.searchsorted(ends[order], np.arange(count))
    nodes["degree"] = np.bincount(ends[listed], minlength=count)

    state = np.zeros(1, simplex.STATE)
    state["tolerance"] = 1e-8 + 1e-13 * instance.demand.sum(axis=1).max()
    state["random"] = seed
    spaces = (np.zeros(size, np.int64) for size in (len(arcs), count, count, len(ends)))
    return simplex.Graph(arcs, nodes, state, (order % len(arcs)).astype(np.int32), *spaces)


def _raw(array: np.ndarray) -> np.ndarray:
    """Records as bytes, which NumPy copies many times faster."""
    return array.view(np.uint8)
