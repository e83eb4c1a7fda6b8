"""The stock, backlog and machine load that follow from a plan, and what they cost."""

from dataclasses import dataclass

import numpy as np

from lsopt.arrays import Bools, Floats
from lsopt.plant.instance import Instance


@dataclass(frozen=True)
class Flows:
    """By product and period, or by machine and period. Stocks are those at a period's end."""

    production: Floats
    stock: Floats
    backlog: Floats
    shortfall: Floats  # below the safety stock
    setup_load: Floats  # time units spent on setups
    load: Floats  # time units in all
    overtime: Floats  # load past the capacity, allowed or not


def trace_flows(instance: Instance, setup: Bools, quantity: Floats) -> Flows:
    production = instance.sum_by_product(quantity)
    position = production.cumsum(axis=1) - instance.net_requirement
    stock, backlog = np.maximum(position, 0), np.maximum(-position, 0)
    # Only a final state that gives both can hold stock and backlog at once.
    both = np.minimum(np.nan_to_num(instance.final_stock), np.nan_to_num(instance.final_backlog))
    stock[:, -1] += both
    backlog[:, -1] += both
    setup_load = instance.sum_by_machine(setup * instance.setup_time)
    load = setup_load + instance.sum_by_machine(quantity / instance.rate[:, None])
    shortfall = np.maximum(instance.safety_stock - stock, 0)
    overtime = np.maximum(load - instance.capacity, 0)
    return Flows(production, stock, backlog, shortfall, setup_load, load, overtime)


def cost_parts(
    instance: Instance, setup: Bools, quantity: Floats, flows: Flows
) -> dict[str, float]:
    """The parts of the cost. What is forbidden has no price, so it adds nothing."""

    def total(price: Floats, amount: Floats | Bools) -> float:
        return float((np.where(np.isinf(price), 0, price) * amount).sum())

    costs = {
        "setup": total(instance.setup_cost, setup),
        "variable": total(instance.unit_cost, quantity),
        "inventory": total(instance.holding_cost, flows.stock),
        "backlog": total(instance.backlog_cost, flows.backlog),
        "overtime": total(instance.overtime_cost, flows.overtime),
    }
    if instance.safety_stock.any():
        costs["shortfall"] = total(instance.shortfall_cost, flows.shortfall)
    return costs
