"""The packing relaxation on one pair of grids. At any prices, `prove` gives a bound."""

import numpy as np

from lsopt.arrays import Floats
from lsopt.plant.instance import Instance
from lsopt.search.packing.chains import NEVER
from lsopt.search.packing.layout import Grids, Layout, Prices, Variables
from lsopt.search.packing.ranges import Ranges
from lsopt.search.packing.sweeps import regrets, settle, sweep

_STEPS_IN_A_DEMAND, _STEPS_IN_A_LOAD = 6, 2  # of a product's average period, on the first grids
_FEWEST_DIVISIONS, _MOST_DIVISIONS = 6, 80
_MOMENTUM = 0.9  # a sweep moves a price by about the temperature, and some have far to go
_REVIVAL, _LONGEST_PUSH = 5, 3  # temperatures


def first_grids(instance: Instance, ranges: Ranges) -> Grids:
    per_period = np.maximum(ranges.most_made[:, -1], 1e-6) / len(instance.periods)
    times = (per_period[instance.route_product] / instance.rate)[:, None]
    typical = instance.sum_by_machine(times) / (instance.sum_by_machine(1 + 0 * times) + 1e-9)
    divisions = np.ceil(_STEPS_IN_A_LOAD * instance.capacity / (typical + 1e-12))
    divisions = np.clip(divisions, _FEWEST_DIVISIONS, _MOST_DIVISIONS).astype(np.int64)
    longest = instance.setup_time + ranges.most_lot / instance.rate[:, None]
    can_bind = instance.sum_by_machine(longest * ranges.may_make) > instance.capacity
    return Grids(per_period / _STEPS_IN_A_DEMAND, divisions * (can_bind & (instance.capacity > 0)))


class PackingRelaxation:
    def __init__(self, instance: Instance, variables: Variables, start: Prices | Floats) -> None:
        """`start` holds the prices of wider ranges, or one for each machine's period."""
        self._instance, self.variables = instance, variables
        self._layout = Layout(instance, variables)
        if isinstance(start, Prices):
            self._layout.inherit(start)
        else:
            self._layout.price_time(instance, start)
        self._sweeps, self._temperature = 0, 0.0
        self._former = np.zeros(0)  # the prices two sweeps ago
        self._least_cost = np.zeros(0)  # of a plan through each point

    def improve(self, temperature: float, gap: float) -> None:
        """One sweep. A choice that loses much more than `gap` is of no interest."""
        web, backward = self._layout.web, self._sweeps % 2
        if temperature != self._temperature:
            self._former = web.prices.copy()
            sweep(web, 1 - backward, temperature, 0.0, 0.0)
        elif not backward:
            push, limit = _MOMENTUM * (web.prices - self._former), _LONGEST_PUSH * temperature
            self._former = web.prices.copy()
            web.prices[:] += np.clip(push, -limit, limit) * (self._sweeps > 2)
            sweep(web, 1, temperature, 0.0, 0.0)
        revival = _REVIVAL * temperature if self._sweeps else NEVER
        sweep(web, backward, temperature, 2 * gap, revival)
        self._sweeps, self._temperature = self._sweeps + 1, temperature

    def prove(self) -> float:
        """A bound on every plan within the ranges."""
        web = self._layout.web
        web = web._replace(prices=web.prices.copy(), messages=np.zeros_like(web.messages))
        settle(web)
        for backward in (0, 1):
            sweep(web, backward, 0.0, 0.0, 0.0)
        chains = web.messages[1, self._layout.origins]
        bound = float(chains.sum() - 1e-10 * np.abs(chains).sum())  # less what rounding can add
        self._least_cost = np.zeros(len(web.cost))
        regrets(web, self._least_cost)
        self._least_cost += bound
        return bound

    def narrowed(self, best: float) -> Ranges:
        """The ranges, less what the last proof shows to cost more than `best`."""
        layout, v, ranges = self._layout, self.variables, self.variables.ranges
        is_alive = self._least_cost <= best + 1e-9 * abs(best)
        made = is_alive & ~layout.is_skip
        low, high = np.full(len(v.key), np.inf), np.full(len(v.key), -np.inf)
        np.minimum.at(low, layout.owner[made], layout.amount[made])
        np.maximum.at(high, layout.owner[made], layout.amount[made])
        # An amount between a live point and a dead one may be alive.
        is_left, step = low <= high, 1 / v.slope[0]
        least = np.vstack([ranges.least_lot, ranges.least_made])
        most = np.vstack([ranges.most_lot, ranges.most_made])
        least.flat[v.key[is_left]] = np.maximum(v.least, low - step)[is_left]
        most.flat[v.key[is_left]] = np.minimum(v.most, high + step)[is_left]
        may_skip, may_make = ranges.may_skip.copy(), ranges.may_make.copy()
        may_make.flat[v.key[v.is_lot & ~is_left]] = False
        may_skip.flat[v.key[layout.owner[layout.is_skip & ~is_alive]]] = False
        routes = len(may_make)
        return Ranges(
            may_skip, may_make, least[:routes], most[:routes], least[routes:], most[routes:]
        )

    def prices(self) -> Prices:
        return Prices(self.variables, self._layout.start, self._layout.web.prices.astype("f4"))

    def chances(self) -> Floats:
        """By route and period, how likely a lot is at the last temperature."""
        layout, v = self._layout, self.variables
        weight = np.exp(-layout.web.belief / self._temperature)
        made = np.bincount(layout.owner, weight * ~layout.is_skip)
        chances = np.zeros(self._instance.setup_cost.shape)
        chances.flat[v.key[v.is_lot]] = (made / np.bincount(layout.owner, weight))[v.is_lot]
        return chances
