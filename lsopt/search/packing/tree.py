"""Best-first search on the packing relaxation: finer grids while they are cheap, then branching."""

import heapq
from dataclasses import dataclass, field, replace
from itertools import count
from math import inf

import numpy as np

from lsopt.arrays import Floats
from lsopt.plant.instance import Instance
from lsopt.search.budget import Budget
from lsopt.search.packing.layout import Grids, Prices, Variables
from lsopt.search.packing.ranges import Ranges, widest_ranges
from lsopt.search.packing.relaxation import PackingRelaxation, first_grids

# Temperatures, as shares of the gap for each product and period, and the sweeps at each.
_FIRST = ((1, 0.5, 0.25, 0.1), 14)
_FINER = ((0.4, 0.15, 0.05), 12)
_BRANCH = ((0.25, 0.07), 4)
_SURE = 0.01  # with less doubt about every setup, branching changes little
_PAYING = 0.2  # of the gap that is left
_WIDEST_GAP = 0.05  # a wider one says more of the former bound than of the plant
_LONGEST_SWEEP = 4e7  # effort; it cannot be interrupted
_MOST_SLOTS, _MOST_PRICES, _MOST_CELLS = 5e5, 8e6, 4e5  # of a node, and of all open ones
_LAYOUT_EFFORT, _SLOT_EFFORT = 2e5, 50


@dataclass(order=True)
class Node:
    """The plans within some ranges."""

    bound: float
    number: int
    ranges: Ranges = field(compare=False)
    grids: Grids = field(compare=False)
    prices: Prices | Floats = field(compare=False)
    cooling: tuple[tuple[float, ...], int] = field(compare=False)


class Tree:
    """Its bound holds for every plan that is cheaper than the `best` that it was last given."""

    def __init__(self, instance: Instance, budget: Budget, time_prices: Floats) -> None:
        self._instance, self._budget, self._numbers = instance, budget, count(1)
        ranges = widest_ranges(instance)
        grids = first_grids(instance, ranges)
        self._open = [Node(-inf, 0, ranges, grids, time_prices, _FIRST)]
        self.is_stuck = not _fits(Variables(instance, ranges, grids), _LONGEST_SWEEP)
        self.effort = 0.0
        self.chances: Floats | None = None  # of the last node

    @property
    def bound(self) -> float:
        return self._open[0].bound if self._open else inf

    def expand(self, best: float, known: float) -> None:
        """Work on the node with the least bound. `known` is a bound from elsewhere."""
        node = self._open[0]
        variables = Variables(self._instance, node.ranges, node.grids)
        relaxation = PackingRelaxation(self._instance, variables, node.prices)
        bound = self._cool(relaxation, node, best, known if node.cooling != _BRANCH else -inf)
        heapq.heappop(self._open)
        if bound < best:
            self.chances = relaxation.chances()
            ranges = relaxation.narrowed(best)
            prices = relaxation.prices() if self._stored_prices() < _MOST_PRICES else node.prices
            has_paid = node.cooling == _FINER and bound - node.bound > _PAYING * (best - bound)
            self._split(replace(node, bound=bound, ranges=ranges, prices=prices), has_paid)
        self.is_stuck |= not 0 < len(self._open) * self._instance.setup_cost.size <= _MOST_CELLS

    def _stored_prices(self) -> int:
        starts = {id(node.prices): node.prices for node in self._open}.values()
        return sum(len(start.values) for start in starts if isinstance(start, Prices))

    def _cool(self, relaxation: PackingRelaxation, node: Node, best: float, known: float) -> float:
        bound, (shares, sweeps), variables = node.bound, node.cooling, relaxation.variables
        self.effort += _LAYOUT_EFFORT + _SLOT_EFFORT * variables.slots.sum()
        for share in shares:
            gap = min(best - max(bound, known), _WIDEST_GAP * abs(best))
            if gap <= 0:
                return inf
            for _ in range(sweeps):
                self._budget.check()
                relaxation.improve(share * gap / self._instance.demand.size, gap)
            self.effort += 1.25 * sweeps * variables.effort
            if node.cooling == _FIRST or share == shares[-1]:
                bound = max(bound, relaxation.prove())
                self.effort += variables.effort
        return bound

    def _split(self, node: Node, finer_grids_pay: bool) -> None:
        """The more variables there are, the less one branching gains beside a finer grid."""
        assert self.chances is not None
        ranges, finer = node.ranges, Variables(self._instance, node.ranges, node.grids.halved())
        doubt = self.chances * (1 - self.chances) * (ranges.may_skip & ranges.may_make)
        affordable = max(50.0 * len(finer.key) ** 2, self.effort / 1000)
        affordable *= 4 if finer_grids_pay or doubt.max() < _SURE else 1
        if _fits(finer, affordable) and not _is_exact(finer):
            children = [replace(node, grids=finer.grids, cooling=_FINER)]
        elif doubt.max() > 0:
            setup_cost = self._instance.setup_cost
            cell = int(np.argmax(doubt * (setup_cost + 0.1 * setup_cost.mean() + 1e-9)))
            children = [replace(node, ranges=half, cooling=_BRANCH) for half in ranges.split(cell)]
        else:
            children, self.is_stuck = [node], True
        for child in children:
            heapq.heappush(self._open, replace(child, number=next(self._numbers)))


def _fits(variables: Variables, effort: float) -> bool:
    return variables.effort <= min(effort, _LONGEST_SWEEP) and variables.slots.sum() <= _MOST_SLOTS


def _is_exact(variables: Variables) -> bool:
    """Where the ranges shrink with the grids, halving would never end."""
    return bool(variables.first_state.max() > 1e6)
