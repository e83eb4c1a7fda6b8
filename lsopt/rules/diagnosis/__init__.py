"""Why no plan exists, in a planner's terms."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

import numpy as np

from lsopt.plant.flows import trace_flows
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan
from lsopt.rules.diagnosis.bottlenecks import Shortage, find_shortages
from lsopt.rules.diagnosis.needs import Needs, hard_safety_stock, margin
from lsopt.rules.verifier import tolerance, verify_standard

_MOST_OF_A_KIND = 4
_MOST_NAMES = 8


def prove_infeasible(instance: Instance) -> tuple[str, ...]:
    """Reasons why the standard model has no plan. Finding none does not mean that it has one."""
    with np.errstate(over="ignore", under="ignore", invalid="ignore", divide="ignore"):
        needs = Needs.of(instance)
        return (
            *_capped(_products_without_machine(instance, needs)),
            *_capped(chain(_firm_overloads(instance, needs), _firm_below_min_lot(instance))),
            *_capped(_contradictory_ends(instance, needs)),
            *_capped(_short_machines(instance, find_shortages(instance, needs))),
            *_capped(_products_beyond_reach(instance, needs)),
        )


def explain_violations(instance: Instance, plan: Plan) -> tuple[str, ...]:
    """Sum up the time that a plan lacks, for the least overloaded plan that meets the demand."""
    flows = trace_flows(instance, *plan.to_arrays(instance))
    forbidden = np.isinf(instance.overtime_cost) & (flows.overtime > tolerance(instance.capacity))
    over = np.where(forbidden, flows.overtime, 0)
    if not over.any():
        return _capped(verify_standard(instance, plan).violations)
    machines = np.argsort(-over.sum(axis=1), kind="stable")[: over.any(axis=1).sum()]

    def sentence(m: int) -> str:
        periods = np.flatnonzero(over[m])
        parts = [f"{_amount(over[m, t])} in period {instance.periods[t]}" for t in periods]
        return (
            f"To meet the demand, machine {instance.machines[m]} is short of "
            f"{_amount(over[m].sum())} time units by period {instance.periods[periods[-1]]}"
            + (f": {_listed(parts)}." if len(parts) > 1 else ".")
        )

    total = f"In all, {len(machines)} machines are short of {_amount(over.sum())} time units."
    return (*([total] if len(machines) > 1 else []), *_capped(map(sentence, machines)))


def _products_without_machine(instance: Instance, needs: Needs) -> Iterator[str]:
    for p in np.flatnonzero((np.diff(instance.first_route) == 0) & needs.further.any(axis=1)):
        t = int(np.argmax(needs.further[p] > 0))
        yield (
            f"Product {instance.products[p]} has no machine that can make it, but needs "
            f"{_amount(needs.further[p, t])} units by period {instance.periods[t]}."
        )


def _firm_overloads(instance: Instance, needs: Needs) -> Iterator[str]:
    over = needs.firm_load - instance.capacity
    for m, t in np.argwhere((over > margin(instance.capacity)) & np.isinf(instance.overtime_cost)):
        yield (
            f"Machine {instance.machines[m]} is short of {_amount(over[m, t])} time units in "
            f"period {instance.periods[t]}: its firm quantities take "
            f"{_amount(needs.firm_load[m, t])}, and its capacity is "
            f"{_amount(instance.capacity[m, t])}."
        )


def _firm_below_min_lot(instance: Instance) -> Iterator[str]:
    firm, least = instance.firm_quantity, instance.min_lot[:, None]
    for r, t in np.argwhere((firm > margin(0)) & (firm < least - margin(least))):
        yield (
            f"The firm quantity of {instance.products[instance.route_product[r]]} on "
            f"{instance.machines[instance.route_machine[r]]} in period {instance.periods[t]} is "
            f"{_amount(firm[r, t])}, below the minimum lot (min_lot) of {_amount(least[r, 0])}."
        )


def _contradictory_ends(instance: Instance, needs: Needs) -> Iterator[str]:
    stock, backlog = np.nan_to_num(instance.final_stock), np.nan_to_num(instance.final_backlog)
    safety = np.where(hard_safety_stock(instance), instance.safety_stock, 0)[:, -1]
    left = instance.net_requirement[:, -1] + instance.final_position - needs.firm_output[:, -1]
    surplus = needs.further[:, -1] - left
    noise = needs.noise[:, -1] + margin(instance.initial_stock + stock + backlog)
    least_lot = np.full(len(instance.products), np.inf)
    usable = needs.largest_lot.any(axis=1)
    np.minimum.at(least_lot, instance.route_product[usable], instance.min_lot[usable])
    for p in np.flatnonzero(instance.has_final_state):
        if backlog[p] > noise[p] and np.isinf(instance.backlog_cost[p, -1]):
            cause = f"a final backlog of {_amount(backlog[p])} needs a backlog cost in that period"
        elif safety[p] - stock[p] > noise[p]:
            cause = (
                f"the final stock of {_amount(stock[p])} is below the safety stock of "
                f"{_amount(safety[p])}"
            )
        elif surplus[p] > noise[p]:
            cause = (
                "its initial stock, firm quantities and earlier needs leave "
                f"{_amount(surplus[p])} units too many"
            )
        elif noise[p] < left[p] < least_lot[p] - noise[p] - margin(least_lot[p]):
            cause = (
                f"that takes exactly {_amount(left[p])} more units, and the minimum lot (min_lot) "
                f"is {_amount(least_lot[p])}"
            )
        else:
            continue
        yield (
            f"Product {instance.products[p]} cannot reach its final state at the end of period "
            f"{instance.periods[-1]}: {cause}."
        )


def _short_machines(instance: Instance, shortages: Iterable[Shortage]) -> Iterator[str]:
    by_group: dict[tuple[int, ...], list[Shortage]] = {}
    for shortage in shortages:
        by_group.setdefault(shortage.machines, []).append(shortage)
    for machines, found in sorted(by_group.items(), key=lambda item: item[1][0].period):
        first, worst = found[0], max(found, key=lambda shortage: shortage.time)
        names = _listed([instance.machines[m] for m in machines])
        subject = f"Machine {names} is" if len(machines) == 1 else f"Machines {names} are together"
        later = f", and of {_amount(worst.time)} by period {instance.periods[worst.period]}"
        yield (
            f"{subject} short of at least {_amount(first.time)} time units by period "
            f"{instance.periods[first.period]}{'' if worst is first else later}, "
            "for the production that cannot be late."
        )


def _products_beyond_reach(instance: Instance, needs: Needs) -> Iterator[str]:
    reach = instance.sum_by_product(needs.largest_lot).cumsum(axis=1)
    short = needs.further - reach > needs.noise
    for p in np.flatnonzero(short.any(axis=1) & (np.diff(instance.first_route) > 0)):
        t, routes = int(short[p].argmax()), slice(*instance.first_route[p : p + 2])
        machines = _listed([instance.machines[m] for m in instance.route_machine[routes]])
        free = np.isnan(instance.firm_quantity[routes, : t + 1])
        has_time = needs.free_time[instance.route_machine[routes], : t + 1] > 0
        if needs.room[routes, : t + 1].sum() >= needs.further[p, t]:
            cause = f"too few periods on {machines} have time for its minimum lot (min_lot)"
        elif not free.any():
            cause = f"all its quantities on {machines} until then are firm"
        elif reach[p, t] == 0 and (free & has_time).any():
            cause = f"its setup time leaves no time for production on {machines}"
        else:
            cause = f"{machines} can make at most {_amount(reach[p, t])} by then"
        besides = " besides its firm quantities" if needs.firm_output[p, t] else ""
        yield (
            f"Product {instance.products[p]} needs {_amount(needs.further[p, t])} units by period "
            f"{instance.periods[t]}{besides}, but {cause}."
        )


def _capped(sentences: Iterable[str]) -> tuple[str, ...]:
    first = list(islice(sentences, _MOST_OF_A_KIND + 1))
    if len(first) > _MOST_OF_A_KIND:
        first[-1] = "There are more problems of this kind."
    return tuple(first)


def _listed(names: Sequence[str]) -> str:
    if len(names) > _MOST_NAMES:
        names = [*names[: _MOST_NAMES - 1], f"{len(names) - _MOST_NAMES + 1} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _amount(value: float) -> str:
    return f"{value:.2f}".rstrip("0").rstrip(".") if 1 <= value < 1e15 else f"{value:.3g}"
