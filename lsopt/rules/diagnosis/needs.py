"""What any feasible plan must make, and the room it has, once firm quantities are set aside."""

from dataclasses import dataclass

import numpy as np

from lsopt.arrays import Bools, Floats
from lsopt.plant.instance import Instance
from lsopt.rules.verifier import tolerance


def margin(size: Floats | float) -> Floats:
    """A shortage counts only past this, which is well beyond what the verifier forgives."""
    return 10 * tolerance(size)


@dataclass(frozen=True)
class Needs:
    firm_load: Floats  # by machine and period
    free_time: Floats  # by machine and period; inf where overtime is allowed
    firm_output: Floats  # by product, up to each period
    further: Floats  # what each product needs up to each period, besides its firm output
    noise: Floats  # the margin of `further`
    room: Floats  # the units that fit on a route in a period, whatever min_lot says
    largest_lot: Floats  # `room`, or 0 where min_lot does not fit

    @classmethod
    def of(cls, instance: Instance) -> "Needs":
        firm, rate = np.nan_to_num(instance.firm_quantity), instance.rate[:, None]
        firm_load = instance.sum_by_machine(firm / rate + (firm > margin(0)) * instance.setup_time)
        free_time = np.where(
            np.isinf(instance.overtime_cost), np.maximum(instance.capacity - firm_load, 0), np.inf
        )
        firm_output = instance.sum_by_product(firm).cumsum(axis=1)
        further = _least_output(instance) - firm_output
        noise = margin(instance.demand.cumsum(axis=1) + firm_output + np.maximum(further, 0))
        further = np.maximum.accumulate(np.where(further > noise, further, 0), axis=1)

        room = np.maximum(free_time[instance.route_machine] - instance.setup_time, 0) * rate
        room[~np.isnan(instance.firm_quantity)] = 0
        least = instance.min_lot[:, None]
        largest_lot = np.where(room + margin(least) + margin(0) * rate >= least, room, 0)
        return cls(firm_load, free_time, firm_output, further, noise, room, largest_lot)


def hard_safety_stock(instance: Instance) -> Bools:
    return (instance.safety_stock > 0) & np.isinf(instance.shortfall_cost)


def _least_output(instance: Instance) -> Floats:
    """The production up to each period that the rules of that period ask for."""
    net = instance.net_requirement
    least = np.where(np.isinf(instance.backlog_cost), net, 0)
    floor = hard_safety_stock(instance) & (instance.safety_stock > margin(net))
    least[floor] = (net + instance.safety_stock)[floor]
    final = instance.has_final_state
    least[final, -1] = (net[:, -1] + instance.final_position)[final]
    return least
