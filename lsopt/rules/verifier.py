"""The judge of feasibility and cost. It uses arithmetic alone, and no solver."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lsopt.plant.flows import Flows
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan
from lsopt.plant.tolerance import tolerance
from lsopt.rules.catalogue import rules_stated
from lsopt.rules.rule import priced
from lsopt.rules.tracing import flows_of
from lsopt.rules.wording import broken_lots, stock_name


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


def verify_standard(instance: Instance, plan: Plan) -> Verdict:
    """Judge a plan by Problem 9 and the rules in use."""
    flows = flows_of(instance, plan)
    costs = {
        "setup": priced(instance.setup_cost, flows.setup),
        "variable": priced(instance.unit_cost, flows.quantity),
        "inventory": priced(instance.holding_cost, flows.stock),
        "backlog": priced(instance.backlog_cost, flows.backlog),
    }
    violations = [*_malformed(instance, plan), *_basic_violations(instance, flows)]
    for rule in rules_stated(instance):
        costs |= rule.costs(instance, flows)
        violations += rule.violations(instance, flows)
    return Verdict(costs, tuple(violations))


def _malformed(instance: Instance, plan: Plan) -> Iterator[str]:
    def lot(row: np.intp) -> str:
        return (
            f"{instance.products[plan.product[row]]} on {instance.machines[plan.machine[row]]} "
            f"in period {instance.periods[plan.period[row]]}"
        )

    used = plan.setup | (plan.quantity != 0)
    for row in np.flatnonzero(used & (instance.routes_of(plan.product, plan.machine) < 0)):
        yield f"{lot(row)}: the machine is not compatible with the product"
    for row in np.flatnonzero(~np.isfinite(plan.quantity) | (plan.quantity < -tolerance(0))):
        yield f"{lot(row)}: the quantity {plan.quantity[row]:.10g} is negative or not a number"
    if plan.lost is None:
        return
    if plan.lost.shape != instance.demand.shape:
        yield "the plan's lost sales are for other products or periods"
    elif not (plan.lost >= -tolerance(0)).all() or np.isinf(plan.lost).any():
        yield "a lost sale is negative or not a number"
    elif plan.lost.any() and not instance.has("lost_sale_cost"):
        yield f"the plan gives up {plan.lost.sum():.6g} units of demand, but no sale may be lost"


def _basic_violations(instance: Instance, flows: Flows) -> Iterator[str]:
    for lot, _, _ in broken_lots(flows, flows.unprepared):
        yield f"{lot} without a setup"
    for m, t in np.argwhere(flows.overload > tolerance(instance.capacity)):
        yield (
            f"machine {instance.machines[m]} in period {instance.periods[t]}: the load "
            f"{flows.load[m, t]:.10g} is {flows.overload[m, t]:.6g} over the capacity "
            f"{instance.capacity[m, t]:.10g}"
        )
    for p, t in np.argwhere((flows.backlog > flows.noise) & np.isinf(instance.backlog_cost)):
        late = f"{flows.backlog[p, t]:.6g} units are late, and backlog is not allowed"
        yield f"{stock_name(instance, p, t)}: {late}"
