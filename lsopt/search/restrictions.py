"""The settings `freeze` and `deliver_all`. They change the data, so no algorithm knows of them."""

from dataclasses import replace

import numpy as np

from lsopt.errors import InputError
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan
from lsopt.plant.result import Result, Status
from lsopt.plant.tolerance import tolerance
from lsopt.settings import Settings


def restrict(
    instance: Instance, settings: Settings, start: Plan | None
) -> tuple[Instance, list[str]]:
    """The instance to search, and sentences that say what its bound is a bound on."""
    notes = []
    if settings.freeze:
        instance = _frozen(instance, settings.freeze, start)
        notes.append(
            f"freeze={settings.freeze} keeps the start plan's lots in "
            f"{_span(instance, settings.freeze)}. The bound and 'optimal' refer to the plans that "
            "keep them; without freeze, a plan may cost less."
        )
        made = instance.firm_quantity[:, : settings.freeze].any(axis=0)
        if idle := [instance.periods[t] for t in np.flatnonzero(~made)]:
            notes.append(f"The start plan makes nothing in {', '.join(idle)}, nor does this plan.")
    if settings.deliver_all:
        instance = _delivering_all(instance)
        notes.append(
            "deliver_all=true leaves no demand undelivered at the end. "
            "The bound and 'optimal' refer to the plans that deliver all."
        )
    return instance, notes


def blame(instance: Instance, settings: Settings, result: Result) -> tuple[str, ...]:
    """Reasons to add to those of an infeasible run, which speak of the changed data."""
    if result.status is not Status.INFEASIBLE:
        return ()
    reasons = []
    if settings.freeze:
        reasons.append(
            f"With freeze={settings.freeze}, the start plan's lots in "
            f"{_span(instance, settings.freeze)} count as firm quantities, and nothing else can be "
            "made there. A smaller freeze may allow a plan."
        )
    if settings.deliver_all:
        reasons.append(
            f"With deliver_all=true, no sale may be lost, and no backlog is allowed at the end of "
            f"period {instance.periods[-1]}. "
            "Without it, there may be a plan that leaves some demand undelivered."
        )
    return tuple(reasons)


def _frozen(instance: Instance, count: int, start: Plan | None) -> Instance:
    if start is None:
        raise InputError(f"freeze={count} keeps the first periods of a plan; name it with start=")
    if count > len(instance.periods):
        raise InputError(f"freeze={count}, but there are only {len(instance.periods)} periods")
    quantity, firm = start.to_arrays(instance)[1][:, :count], instance.firm_quantity.copy()
    given = firm[:, :count]
    is_quantity = np.isfinite(quantity) & (quantity >= -tolerance(0))
    for r, t in np.argwhere(~is_quantity | (np.abs(quantity - given) > tolerance(given))):
        p, m = instance.route_product[r], instance.route_machine[r]
        clash = f"but its firm quantity is {given[r, t]:.10g}"
        cause = clash if is_quantity[r, t] else "which is no quantity"
        raise InputError(
            f"freeze={count} cannot be kept: the start plan makes {quantity[r, t]:.10g} of "
            f"{instance.products[p]} on {instance.machines[m]} in period {instance.periods[t]}, "
            f"{cause}; change the plan or the data, or freeze fewer periods"
        )
    # A speck of rounding must not force a setup.
    firm[:, :count] = np.where(np.isnan(given), quantity * (quantity > tolerance(0)), given)
    return replace(instance, firm_quantity=firm)


def _delivering_all(instance: Instance) -> Instance:
    for p in np.flatnonzero(instance.final_backlog > 0):
        raise InputError(
            f"deliver_all=true, but the data asks for a final_backlog of "
            f"{instance.final_backlog[p]:.10g} for {instance.products[p]}"
        )
    price = instance.backlog_cost.copy()
    price[:, -1] = np.inf
    if instance.has("lost_sale_cost"):
        instance = instance.with_values(lost_sale_cost=np.full_like(price, np.inf))
    return replace(instance, backlog_cost=price)


def _span(instance: Instance, count: int) -> str:
    first, last = instance.periods[0], instance.periods[count - 1]
    return f"period {first}" if count == 1 else f"periods {first} to {last}"
