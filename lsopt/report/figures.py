"""The figures and words that the workbook and the page have in common."""

import math
from collections.abc import Callable, Collection

import numpy as np

from lsopt.arrays import Floats
from lsopt.plant.result import Result, Status
from lsopt.report.view import View
from lsopt.rules.catalogue import RULES

DELIVER_ALL = "deliver_all=true"
PRICES_CAVEAT = (
    "The prices hold with the setups as they are. They are per unit of time in your data,"
    " and may fall as time is added."
)
_COST_NAMES = {
    "setup": "Setups",
    "variable": "Production",
    "inventory": "Holding stock",
    "backlog": "Late delivery",
    "extension": "Added by the model",
    **{part: label for rule in RULES for part, label in rule.cost_labels},
}


def cost_name(part: str) -> str:
    return _COST_NAMES.get(part, part.replace("_", " ").capitalize())


def undelivered(view: View) -> str:
    owed, lost = view.flows.backlog[:, -1].sum(), view.flows.lost.sum()
    if owed and lost:
        fate = f"{amount(owed)} owed at the end, {amount(lost)} lost"
    else:
        fate = "lost sales" if lost else "still owed when the plan ends"
    total = units(owed + lost)
    verb = "are" if total.endswith("s") else "is"
    return f"{total} {verb} never delivered ({fate}); {DELIVER_ALL} forbids this"


def units(quantity: float) -> str:
    return "1 unit" if amount(quantity) == "1" else f"{amount(quantity)} units"


def cells(values: Floats) -> list[list[float | None]]:
    """Rows of numbers, with None for nan and for no limit."""
    shown: np.ndarray = values + 0.0
    if (empty := ~np.isfinite(values)).any():
        shown = shown.astype(object)
        shown[empty] = None
    return list(shown.tolist())


def decimals_for(size: float) -> int:
    """Enough decimals to show amounts of this size to a planner."""
    if size == 0 or size >= 1e6 or not math.isfinite(size):
        return 0
    return min(max(2, 2 - math.floor(math.log10(size))), 9)


def amount(value: float) -> str:
    text = f"{value:,.{decimals_for(abs(value))}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def money(costs: Collection[float]) -> Callable[[float], str]:
    """One number of decimals for a column of costs."""
    is_whole = all(abs(cost - round(cost)) < 1e-6 for cost in costs)
    decimals = 0 if is_whole else decimals_for(abs(sum(costs)))
    return lambda cost: f"{round(cost, decimals) + 0.0:,.{decimals}f}"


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
