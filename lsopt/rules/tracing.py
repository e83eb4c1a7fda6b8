"""Follow a plan through the plant, with every rule in use."""

from dataclasses import replace

import numpy as np

from lsopt.arrays import Bools, Floats
from lsopt.plant.flows import Flows
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan
from lsopt.rules.catalogue import rules_in_use


def flows_of(instance: Instance, plan: Plan) -> Flows:
    """What is not a number, or has no place in the instance, is left out."""
    setup, quantity = plan.to_arrays(instance)
    quantity[~np.isfinite(quantity)] = 0
    lost = None
    if plan.lost is not None and plan.lost.shape == instance.demand.shape:
        lost = np.where(np.isfinite(plan.lost), plan.lost, 0)
    return trace_flows(instance, setup, quantity, lost)


def with_decisions(instance: Instance, plan: Plan) -> Plan:
    """The plan, with the sales that it loses written down if it left them to the verifier."""
    if plan.lost is not None or not instance.has("lost_sale_cost"):
        return plan
    return replace(plan, lost=flows_of(instance, plan).lost)


def trace_flows(
    instance: Instance, setup: Bools, quantity: Floats, lost: Floats | None = None
) -> Flows:
    flows, rules = Flows.of_lots(instance, setup != 0, quantity, lost), rules_in_use(instance)
    for rule in rules:
        rule.trace(instance, flows)
    flows.balance()
    for rule in rules:
        rule.settle(instance, flows)
    return flows
