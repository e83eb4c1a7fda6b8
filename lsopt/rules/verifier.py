"""The judge of feasibility and cost. It uses arithmetic alone, and no solver."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lsopt.arrays import Bools, Floats
from lsopt.plant.flows import Flows, cost_parts, trace_flows
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan


@dataclass(frozen=True)
class Verdict:
    """What a plan costs, and a sentence for each rule that it breaks."""

    costs: dict[str, float]
    violations: tuple[str, ...]

    @property
    def objective(self) -> float:
        return sum(self.costs.values())

    @property
    def feasible(self) -> bool:
        return not self.violations


def tolerance(size: Floats | float) -> Floats:
    """How far rounding may take a value of this size past its limit."""
    return 1e-6 + 1e-8 * np.abs(size)


def verify_standard(instance: Instance, plan: Plan) -> Verdict:
    """Judge a plan by the rules of the standard model."""
    setup, quantity = plan.to_arrays(instance)
    quantity[~np.isfinite(quantity)] = 0
    flows = trace_flows(instance, setup, quantity)
    violations = (
        *_malformed_lots(instance, plan),
        *_broken_lot_rules(instance, setup, quantity),
        *_overloads(instance, flows),
        *_broken_stock_rules(instance, flows),
    )
    return Verdict(cost_parts(instance, setup, quantity, flows), violations)


def _malformed_lots(instance: Instance, plan: Plan) -> Iterator[str]:
    def lot(row: np.intp) -> str:
        return _lot_name(instance, plan.product[row], plan.machine[row], plan.period[row])

    used = plan.setup | (plan.quantity != 0)
    for row in np.flatnonzero(used & (instance.routes_of(plan.product, plan.machine) < 0)):
        yield f"{lot(row)}: the machine is not compatible with the product"
    for row in np.flatnonzero(~np.isfinite(plan.quantity) | (plan.quantity < -tolerance(0))):
        yield f"{lot(row)}: the quantity {plan.quantity[row]:.10g} is negative or not a number"


def _broken_lot_rules(instance: Instance, setup: Bools, quantity: Floats) -> Iterator[str]:
    def lots(broken: Bools) -> Iterator[tuple[str, int, int]]:
        for r, t in np.argwhere(broken):
            name = _lot_name(instance, instance.route_product[r], instance.route_machine[r], t)
            yield f"{name}: makes {quantity[r, t]:.10g}", r, t

    made, least, firm = quantity > tolerance(0), instance.min_lot[:, None], instance.firm_quantity
    for lot, _, _ in lots(made & ~setup):
        yield f"{lot} without a setup"
    for lot, r, _ in lots(made & (quantity < least - tolerance(least))):
        yield f"{lot}, below the minimum lot (min_lot) of {instance.min_lot[r]:.10g}"
    for lot, r, t in lots(np.abs(quantity - firm) > tolerance(firm)):
        yield f"{lot}, but the firm quantity is {firm[r, t]:.10g}"


def _overloads(instance: Instance, flows: Flows) -> Iterator[str]:
    over = (flows.overtime > tolerance(instance.capacity)) & np.isinf(instance.overtime_cost)
    for m, t in np.argwhere(over):
        yield (
            f"machine {instance.machines[m]} in period {instance.periods[t]}: the load "
            f"{flows.load[m, t]:.10g} is {flows.overtime[m, t]:.6g} over the capacity "
            f"{instance.capacity[m, t]:.10g}"
        )


def _broken_stock_rules(instance: Instance, flows: Flows) -> Iterator[str]:
    def place(p: np.intp, t: int) -> str:
        return f"product {instance.products[p]} at the end of period {instance.periods[t]}"

    slack = tolerance(instance.demand.cumsum(axis=1) + flows.production.cumsum(axis=1))
    for p, t in np.argwhere((flows.backlog > slack) & np.isinf(instance.backlog_cost)):
        yield f"{place(p, t)}: {flows.backlog[p, t]:.6g} units are late, and backlog is not allowed"
    for p, t in np.argwhere((flows.shortfall > slack) & np.isinf(instance.shortfall_cost)):
        yield (
            f"{place(p, t)}: the stock {flows.stock[p, t]:.10g} is below the safety stock "
            f"{instance.safety_stock[p, t]:.10g}"
        )
    reached = flows.stock[:, -1] - flows.backlog[:, -1]
    missed = instance.has_final_state & (np.abs(reached - instance.final_position) > slack[:, -1])
    for p in np.flatnonzero(missed):
        yield (
            f"{place(p, -1)}: stock less backlog is {reached[p]:.10g}, but the final stock and "
            f"backlog ask for {instance.final_position[p]:.10g}"
        )


def _lot_name(instance: Instance, product: int, machine: int, period: int) -> str:
    return (
        f"{instance.products[product]} on {instance.machines[machine]} "
        f"in period {instance.periods[period]}"
    )
