"""The variables in which cuts are written, and the way back to the program's columns."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from lsopt.arrays import Floats, Ints
from lsopt.model.problem import Problem


class Point(NamedTuple):
    """Some products of an LP solution, with routes padded to [product, slot, period]."""

    products: Ints
    level: Floats  # [product, t]: the target for the production before period t
    x: Floats
    y: Floats  # a setup that is paid or carried
    limit: Floats
    regular: Floats  # the largest lot with no overtime
    spill: Floats  # what the machine's overtime could add to the lot
    surplus: Floats  # [product, t]: production ahead of the target before period t
    deficit: Floats


@dataclass(frozen=True)
class Terms:
    """Cuts that read terms ≤ rhs. Their coefficients are shaped like a Point's arrays."""

    product: Ints  # positions in the Point
    x: Floats
    y: Floats
    spill: Floats
    surplus: Floats
    deficit: Floats
    rhs: Floats


class CutSpace:
    """Production measured against a rising target: the demand, with or without safety stock.

    Cumulative production less the target equals surplus less deficit, and neither is negative.
    Initial, final and safety stocks vanish into the target, so the cuts need no special cases.
    """

    lots_meet_all_demand = True  # the rounding cuts rely on that

    def __init__(self, problem: Problem, with_safety_stock: bool) -> None:
        instance = self._instance = problem.instance
        need = instance.net_requirement
        wanted = instance.safety_stock * with_safety_stock
        wanted[:, -1] = np.maximum(wanted[:, -1], np.nan_to_num(instance.final_stock))
        target = np.maximum(np.minimum.accumulate((need + wanted)[:, ::-1], axis=1)[:, ::-1], 0)
        self._level = _after_zero(target)
        self._margin = _after_zero(target - need)

        # -1 is a column that is always 0.
        counted = with_safety_stock & (target > np.maximum(need, 0))
        self._shortfall = _after_zero(np.where(counted, problem.shortfall, -1), -1)
        self._stock = _after_zero(problem.stock, -1)
        self._late = _after_zero(np.where(target > 0, problem.backlog, -1), -1)
        self._early = _after_zero(np.where(target > 0, -1, problem.backlog), -1)

        first, count = instance.first_route[:-1], np.diff(instance.first_route)
        slots = np.arange(max(count.max(), 1))
        routes = np.where(slots < count[:, None], first[:, None] + slots, -1)
        self._x, self._y = (_pick(c, routes, -1) for c in (problem.quantity, problem.setup))
        carried = problem.columns.get("carried", np.full(problem.setup.shape, -1))
        self._carried = _pick(carried, routes, -1)
        self._limit = _pick(problem.lot_limit, routes, 0)
        machine, rate = instance.route_machine, instance.rate[:, None]
        setup_time = instance.setup_time * (carried < 0)
        regular = np.maximum(instance.capacity[machine] - setup_time, 0) * rate
        spills = np.isfinite(instance.overtime_cost[machine]) & (regular < problem.lot_limit)
        self._regular = _pick(np.where(spills, regular, problem.lot_limit), routes, 0)
        self._overtime = _pick(np.where(spills, problem.overtime[machine], -1), routes, -1)
        self._rate = _pick(rate, routes, 0)
        self._width = len(problem.program.cost)

    @property
    def usual_demand(self) -> Floats:
        """Of each product in a period, its parents' included."""
        instance = self._instance
        through_parents = self._level[:, -1] / len(instance.periods) * instance.is_component
        return np.maximum(instance.demand.mean(axis=1), through_parents)

    def point(self, values: Floats, products: Ints) -> Point:
        padded = np.append(values[: self._width], 0.0)

        def at(columns: Ints) -> Floats:
            return padded[columns[products]]

        short = at(self._shortfall)
        surplus = at(self._stock) - at(self._early) + short - self._margin[products]
        return Point(
            products=products,
            level=self._level[products],
            x=at(self._x),
            y=at(self._y) + at(self._carried),
            limit=self._limit[products],
            regular=self._regular[products],
            spill=at(self._overtime) * self._rate[products],
            surplus=surplus,
            deficit=at(self._late) + short,
        )

    def rows(self, point: Point, terms: Terms) -> tuple[sparse.csr_array, Floats]:
        """The cuts as rows of the program, with their upper bounds."""
        products = point.products[terms.product]
        parts = (
            (self._x, terms.x),
            (self._y, terms.y),
            (self._carried, terms.y),
            (self._overtime, terms.spill * self._rate[products]),
            (self._stock, terms.surplus),
            (self._early, -terms.surplus),
            (self._late, terms.deficit),
            (self._shortfall, terms.surplus + terms.deficit),
        )
        flat = (len(products), -1)
        columns = np.hstack([table[products].reshape(flat) for table, _ in parts])
        weights = np.hstack([weight.reshape(flat) for _, weight in parts])
        used = (columns >= 0) & (weights != 0)
        starts = np.append(0, used.sum(axis=1).cumsum())
        matrix = sparse.csr_array((weights[used], columns[used], starts), (flat[0], self._width))
        return matrix, terms.rhs + (terms.surplus * self._margin[products]).sum(axis=1)


def _after_zero(table: np.ndarray, first: float = 0) -> np.ndarray:
    return np.pad(table, ((0, 0), (1, 0)), constant_values=first)


def _pick(by_route: np.ndarray, routes: Ints, missing: float) -> np.ndarray:
    return np.pad(by_route, ((0, 1), (0, 0)), constant_values=missing)[routes]
