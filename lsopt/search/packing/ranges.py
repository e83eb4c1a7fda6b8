"""What each lot and each product's cumulative production can be, and what it then costs."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from lsopt.arrays import Bools, Floats, Ints
from lsopt.plant.instance import Instance
from lsopt.search.annealing.arcs import final_state_cost, largest_lots


@dataclass(frozen=True)
class Ranges:
    """Some best plan lies within them, unless the best known plan is one."""

    may_skip: Bools  # by route and period
    may_make: Bools
    least_lot: Floats
    most_lot: Floats
    least_made: Floats  # by product, up to the end of each period
    most_made: Floats

    def split(self, cell: int) -> tuple[Ranges, Ranges]:
        """With a lot in this cell, and with none."""
        others = np.arange(self.may_skip.size).reshape(self.may_skip.shape) != cell
        made = replace(self, may_skip=self.may_skip & others)
        return made, replace(self, may_make=self.may_make & others)


def widest_ranges(instance: Instance) -> Ranges:
    """No cost is negative, so more than the need pays only in a firm lot or a least one."""
    firm, need = instance.firm_quantity, instance.net_requirement
    is_free, least = np.isnan(firm), instance.min_lot[:, None]
    most = largest_lots(instance)
    least, most = np.where(is_free, least, firm), np.where(is_free, most, firm)
    may_make = (most > 0) & (most >= least - 1e-9 * (1 + least))
    most = np.maximum(most, least)

    kept = np.where(np.isinf(instance.shortfall_cost), instance.safety_stock, 0)
    floor = np.where(np.isinf(instance.backlog_cost) | (kept > 0), need + kept, 0)
    forced = np.zeros(len(need))
    np.maximum.at(forced, instance.route_product, instance.min_lot)
    forced += instance.sum_by_product(np.nan_to_num(firm)).sum(axis=1)
    top = np.maximum((need + instance.safety_stock).max(axis=1), 0) + forced
    final = instance.has_final_state
    floor[final, -1] = top[final] = need[final, -1] + instance.final_position[final]
    floor = np.maximum.accumulate(np.maximum(floor, 0), axis=1)
    ceiling = np.minimum(instance.sum_by_product(most * may_make).cumsum(axis=1), top[:, None])
    ceiling = np.maximum(ceiling, floor)
    most = np.maximum(np.minimum(most, ceiling[instance.route_product]), least)
    return Ranges(~(firm > 0), may_make, least, most, floor, ceiling)


def kinks(instance: Instance) -> list[Floats]:
    """Between these amounts made, the cost of a product's position is linear."""
    need = instance.net_requirement
    return [need, need + instance.safety_stock] if instance.safety_stock.any() else [need]


def position_cost(instance: Instance, cell: Ints, made: Floats) -> Floats:
    """`cell` counts products and periods. A price of inf only limits the range."""

    def at(table: Floats) -> Floats:
        return np.where(np.isinf(table), 0, table).ravel()[cell]

    position = made - at(instance.net_requirement)
    stock = np.maximum(position, 0)
    cost = at(instance.holding_cost) * stock + at(instance.backlog_cost) * (stock - position)
    cost += at(instance.shortfall_cost) * np.maximum(at(instance.safety_stock) - stock, 0)
    product, period = np.divmod(cell, len(instance.periods))
    is_given = instance.has_final_state[product] & (period == len(instance.periods) - 1)
    return np.where(is_given, final_state_cost(instance)[product], cost)
