"""The Lagrangian relaxation of the capacities. At any prices, its cost is a proven bound."""

from typing import NamedTuple

import numpy as np

from lsopt.arrays import Bools, Floats
from lsopt.plant.instance import Instance
from lsopt.search.annealing.arcs import final_state_cost, largest_lots
from lsopt.search.pricing.single_product import Products, plan_products


class Priced(NamedTuple):
    bound: float
    setups: Bools
    overload: Floats  # by machine and period: the subgradient


class CapacityRelaxation:
    """It also relaxes the least and the largest size of a lot."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        firm = np.nan_to_num(instance.firm_quantity)
        firm_load = firm / instance.rate[:, None] + instance.setup_time * (firm > 0)
        self._room = instance.capacity - instance.sum_by_machine(firm_load)
        firm_cost = (instance.unit_cost * firm + instance.setup_cost * (firm > 0)).sum()
        self._fixed_cost = firm_cost + final_state_cost(instance)[instance.has_final_state].sum()

        need = instance.net_requirement - instance.sum_by_product(firm).cumsum(axis=1)
        final = np.where(instance.has_final_state, instance.final_position, np.nan)
        breakpoints = [np.zeros((len(need), 1)), need]
        if instance.safety_stock.any():
            breakpoints.append(need + instance.safety_stock)
        if instance.has_final_state.any():
            breakpoints.append(need[:, -1:] + instance.final_position[:, None])
        levels = np.sort(np.maximum(np.hstack(breakpoints), 0), axis=1)

        most = largest_lots(instance)
        usable = np.isnan(instance.firm_quantity) & (most > 0)
        usable &= most >= instance.min_lot[:, None] - 1e-9
        arrays = (
            instance.first_route,
            instance.route_machine,
            np.where(usable, instance.setup_cost, np.inf),
            instance.unit_cost,
            instance.setup_time,
            1 / instance.rate,
            levels,
            need,
            instance.holding_cost,
            instance.backlog_cost,
            instance.safety_stock,
            instance.shortfall_cost,
            final,
        )
        # Fresh arrays all have one Numba type, whatever flags the instance's have.
        self._products = Products(*(np.array(array, order="C") for array in arrays))
        self._table = np.empty((len(instance.periods) + 1, levels.shape[1]))

    def solve(self, prices: Floats) -> Priced:
        """Prices must lie between 0 and the overtime cost."""
        setups, load = np.empty(self.instance.setup_cost.shape, bool), np.zeros(self._room.shape)
        cost = plan_products(self._products, prices, self._table, setups, load)
        bound = cost + self._fixed_cost - (prices * self._room).sum()
        return Priced(float(bound), setups, load - self._room)
