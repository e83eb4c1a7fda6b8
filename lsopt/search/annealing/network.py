"""The standard model with its setups fixed, as a network that stays optimal while they change."""

import numpy as np

from lsopt.arrays import Bools, Floats
from lsopt.model.elastic import unit_penalty
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan
from lsopt.search.annealing import moves, simplex
from lsopt.search.annealing.arcs import largest_lots, network_arcs
from lsopt.search.annealing.engine import NumericalTrouble


class Network:
    """Nodes are the outside, then each product's periods, then each machine's."""

    amounts = None

    def __init__(self, instance: Instance, seed: int) -> None:
        self._instance = instance
        cells = _cells(instance)
        self._forced = np.nan_to_num(instance.firm_quantity) > 0
        self._movable = cells["movable"].reshape(self._forced.shape)
        self._shop = moves.Shop(cells, len(instance.periods), np.zeros(len(cells) + 16, np.int64))
        arcs, self._soft, self._supply, self._constant = network_arcs(
            instance, unit_penalty(instance)
        )
        # Ties between arcs can make the simplex method cycle.
        arcs["cost"] *= 1 + 1e-9 * np.random.default_rng(seed).random(len(arcs))
        self._graph = graph = _graph(instance, arcs, seed)
        self._blank = [_raw(a).copy() for a in (graph.arcs, graph.nodes, graph.incident)]
        self._hard = np.isinf(instance.overtime_cost)
        basis = len(graph.nodes) - 1
        self._overtime = arcs[-basis - self._hard.size : -basis].reshape(self._hard.shape)

    def load(self, setups: Bools, prices: Floats, amounts: Floats | None = None) -> None:
        """Solve from nothing. Time past a capacity that allows no overtime has the given price."""
        graph = self._graph
        for array, blank in zip(
            (graph.arcs, graph.nodes, graph.incident), self._blank, strict=True
        ):
            _raw(array)[:] = blank
        graph.state["objective"] = graph.state["saved_objective"] = self._constant
        self._overtime["cost"][self._hard] = prices[self._hard]
        wanted = ((setups & self._movable) | self._forced).ravel()
        if not moves.load(graph, self._shop, wanted, self._instance.first_route, self._supply):
            raise NumericalTrouble

    @property
    def overload(self) -> Floats:
        return np.where(self._hard & (self._overtime["flow"] > 1e-7), self._overtime["flow"], 0)

    @property
    def capacity_prices(self) -> Floats:
        """By machine and period, what a unit of time is worth with the present setups."""
        return -self._graph.nodes["price"][-self._hard.size :].reshape(self._hard.shape)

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

    def amounts_of(self, plan: Plan) -> None:
        return None

    def choices(self, setups: Bools) -> int:
        return max(int(setups.sum()), 1)

    def plan(self) -> Plan:
        quantity = np.round(np.maximum(self._by_cell("flow"), 0), 9) + 0.0
        setups = self.setups & (quantity > 1e-8)
        return Plan.from_arrays(self._instance, setups, quantity * setups)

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
