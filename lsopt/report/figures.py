"""The figures and words that the workbook and the page have in common."""

import math
from dataclasses import replace

import numpy as np

from lsopt.arrays import Floats
from lsopt.plant.flows import Flows
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan
from lsopt.plant.result import Result, Status
from lsopt.plant.tolerance import tolerance
from lsopt.rules.tracing import trace_flows

_COST_NAMES = {
    "setup": "Setups",
    "variable": "Production",
    "inventory": "Holding stock",
    "backlog": "Late delivery",
    "overtime": "Overtime",
    "shortfall": "Below safety stock",
    "extension": "Added by the model",
}


def cost_name(part: str) -> str:
    return _COST_NAMES.get(part, part.replace("_", " ").capitalize())


def settled_flows(instance: Instance, plan: Plan) -> Flows:
    """A plan's flows without rounding noise, which would show as late demand or overtime."""
    flows = trace_flows(instance, *plan.to_arrays(instance))
    noise = tolerance(instance.demand.cumsum(axis=1) + flows.production.cumsum(axis=1))

    def settle(values: Floats, least: Floats) -> Floats:
        return np.where(values > least, values, 0.0)

    return replace(
        flows,
        stock=settle(flows.stock, noise),
        backlog=settle(flows.backlog, noise),
        shortfall=settle(flows.shortfall, noise),
        overtime=settle(flows.overtime, tolerance(instance.capacity)),
    )


def decimals_for(size: float) -> int:
    """Enough decimals to show amounts of this size to a planner."""
    if size == 0 or size >= 1e6 or not math.isfinite(size):
        return 0
    return min(max(2, 2 - math.floor(math.log10(size))), 9)


def amount(value: float) -> str:
    text = f"{value:,.{decimals_for(abs(value))}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def gap_percent(gap: float) -> str:
    """Rounded up, because it is quoted as a guarantee."""
    step = 100 if gap >= 1e-4 else 10_000
    return f"{math.ceil(round(gap * 100 * step, 6)) / step:,g}%"


def quality(result: Result) -> str:
    """What is proven about the plan, in a sentence."""
    if result.status is Status.INFEASIBLE:
        return "No plan can keep all the rules."
    if result.status is Status.NO_PLAN:
        return "The search stopped before it found a plan. One may still exist."
    if result.status is Status.OPTIMAL:
        return "This plan is proven to be the cheapest possible."
    if result.gap is None or result.gap >= 1:
        return "The search stopped before it proved how far this plan can be from the cheapest."
    return f"No plan can be more than {gap_percent(result.gap)} cheaper than this one."
