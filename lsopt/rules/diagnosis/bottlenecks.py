"""Machines that cannot have enough time, however the work is shared out.

Give each machine's time a weight between 0 and 1, and put each product on its lightest route. If
the weighted work due by a period exceeds the weighted time up to then, no plan exists, and the
machines lack at least the difference. Weights of 0 and 1 stand for a group of machines.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lsopt.arrays import Floats, Ints
from lsopt.plant.instance import Instance
from lsopt.plant.tolerance import margin
from lsopt.rules.needs import Needs

_EFFORT = 15_000_000  # route-periods to visit in the search for weights
_MOST_ROUNDS = 300
_SQUARINGS = 5  # a route's share of the work falls with the 32nd power of its weighted time


class Shortage(NamedTuple):
    machines: tuple[int, ...]
    period: int
    time: float


def find_shortages(instance: Instance, needs: Needs) -> Iterator[Shortage]:
    """Those of single machines, then those of groups that the single ones do not account for."""
    if not needs.further.any() or not len(instance.rate):
        return
    work = _Work(instance, needs)
    alone = work.shortage_alone()
    for m, t in np.argwhere(alone):
        yield Shortage((int(m),), int(t), float(alone[m, t]))
    for t, weights in work.search_weights():
        machines, time = work.best_group(t, weights)
        if time > 1.001 * alone[:, t].sum() + margin(0):
            yield Shortage(tuple(sorted(machines.tolist())), t, time)


class _Work:
    def __init__(self, instance: Instance, needs: Needs) -> None:
        self.instance, self.machine = instance, instance.route_machine
        _, self.starts, self.owner = np.unique(
            instance.route_product, return_index=True, return_inverse=True
        )
        time = needs.free_time.cumsum(axis=1)
        self.time = np.where(np.isinf(time), 0, time)
        self.work = self._least_work(needs)
        # A product that overtime can make, or that nothing can, presses on no machine.
        lifted = np.isfinite(self.work) & np.isinf(time)[self.machine]
        exempt = np.logical_or.reduceat(lifted, self.starts) | np.isinf(self._least(self.work))
        self.work[exempt[self.owner] | (needs.further[instance.route_product] == 0)] = np.inf
        self.margin = margin(instance.capacity).cumsum(axis=1)

    def _least(self, by_route: Floats) -> Floats:
        return np.minimum.reduceat(by_route, self.starts)

    def _least_work(self, needs: Needs) -> Floats:
        """The time to meet a product's need by each period on one route; inf if it is closed.

        Splitting the need over routes never takes less weighted time than the best of them.
        """
        instance = self.instance
        need = needs.further[instance.route_product]
        setup = np.where(needs.largest_lot > 0, needs.setup_time, np.inf)
        setup = np.minimum.accumulate(setup, axis=1)
        largest = np.maximum.accumulate(needs.largest_lot, axis=1)
        is_only = np.add.reduceat(largest > 0, self.starts)[self.owner] == 1
        lots = (need - needs.noise[instance.route_product]) / np.maximum(largest, 1e-9)
        lots = np.minimum(np.ceil(lots - 1e-4), (needs.largest_lot > 0).cumsum(axis=1))
        lots = np.where(is_only, np.maximum(lots, 1), 1)
        units = np.maximum(need, lots * needs.scope.least_lot[:, None])
        return lots * setup + units / instance.rate[:, None]

    def shortage_alone(self) -> Floats:
        """By machine and period, from the products that have no other machine."""
        is_open = np.isfinite(self.work)
        is_only = is_open & (np.add.reduceat(is_open, self.starts)[self.owner] == 1)
        short = self.instance.sum_by_machine(np.where(is_only, self.work, 0)) - self.time
        return np.where(short > self.margin, short, 0)

    def search_weights(self) -> Iterator[tuple[int, Floats]]:
        """Weights for each period in which the work was not found to fit."""
        periods = np.flatnonzero(np.isfinite(self.work).any(axis=0))
        weights = np.ones((len(self.time), len(periods)))
        effort = 0
        for _ in range(_MOST_ROUNDS):
            if not len(periods) or effort > _EFFORT:
                break
            effort += len(self.work) * len(periods)
            use = self._shared_load(periods, weights) / (self.time + self.margin)[:, periods]
            over = (use > 1).any(axis=0)
            periods, weights, use = periods[over], weights[:, over], use[:, over]
            weights *= np.clip(use, 0.1, 10) ** (1 / 2**_SQUARINGS)
            weights /= weights.max(axis=0)
        return zip(periods.tolist(), weights.T, strict=True)

    def _shared_load(self, periods: Ints, weights: Floats) -> Floats:
        work = self.work[:, periods]
        weighted = work * weights[self.machine]
        share = np.nan_to_num(self._least(weighted), posinf=0)[self.owner] / weighted
        for _ in range(_SQUARINGS):
            share *= share
        share /= np.maximum(np.add.reduceat(share, self.starts), 1)[self.owner]
        return self.instance.sum_by_machine(share * np.where(np.isinf(work), 0, work))

    def best_group(self, t: int, weights: Floats) -> tuple[Ints, float]:
        """Of the groups that hold the heaviest machines, the one most surely short, and by what."""
        order = np.argsort(-weights, kind="stable")
        work = self.work[:, t]
        rank = np.where(np.isfinite(work), np.argsort(order)[self.machine], -1)
        last_rank = np.maximum.reduceat(rank, self.starts)  # the first group to hold the product
        due = last_rank >= 0
        time, slack = self.time[order, t], self.margin[order, t]
        for scale in (np.ones_like(weights), weights):
            least = self._least(work * scale[self.machine])[due]
            short = (np.bincount(last_rank[due], least, len(order)) - scale[order] * time).cumsum()
            short[short <= (scale[order] * slack).cumsum()] = 0
            if short.any():
                return order[: short.argmax() + 1], float(short.max())
        return order, 0.0
