"""Proofs, by arithmetic alone, that no plan exists."""

from collections.abc import Iterable, Iterator

import numpy as np

from lsopt.plant.instance import Instance
from lsopt.rules.catalogue import rules_in_use, scope_of
from lsopt.rules.diagnosis.bottlenecks import Shortage, find_shortages
from lsopt.rules.needs import Needs
from lsopt.rules.wording import amount, capped, listed


def prove_infeasible(instance: Instance) -> tuple[str, ...]:
    """Reasons why the standard model has no plan. Finding none does not mean that it has one."""
    with np.errstate(over="ignore", under="ignore", invalid="ignore", divide="ignore"):
        needs = Needs.of(instance, scope_of(instance))
        kinds = (
            _products_without_machine(instance, needs),
            *(rule.obstacles(instance, needs) for rule in rules_in_use(instance)),
            _short_machines(instance, find_shortages(instance, needs)),
            _products_beyond_reach(instance, needs),
        )
        return tuple(reason for kind in kinds for reason in capped(kind))


def _need(instance: Instance, needs: Needs, p: int, t: int) -> str:
    """What must be started by period t, told by the period in which it must be there."""
    due = min(t + instance.lead[p], len(instance.periods) - 1)
    need = f"{amount(needs.further[p, t])} units by period {instance.periods[due]}"
    return need + needs.purpose(instance, p, due)


def _products_without_machine(instance: Instance, needs: Needs) -> Iterator[str]:
    for p in np.flatnonzero(
        (np.diff(instance.first_route) == 0) & needs.further.any(axis=1)
    ).tolist():
        t = int(np.argmax(needs.further[p] > 0))
        yield (
            f"Product {instance.products[p]} has no machine that can make it, but needs "
            f"{_need(instance, needs, p, t)}."
        )


def _short_machines(instance: Instance, shortages: Iterable[Shortage]) -> Iterator[str]:
    by_group: dict[tuple[int, ...], list[Shortage]] = {}
    for shortage in shortages:
        by_group.setdefault(shortage.machines, []).append(shortage)
    for machines, found in sorted(by_group.items(), key=lambda item: item[1][0].period):
        first, worst = found[0], max(found, key=lambda shortage: shortage.time)
        names = listed([instance.machines[m] for m in machines])
        subject = f"Machine {names} is" if len(machines) == 1 else f"Machines {names} are together"
        later = f", and of {amount(worst.time)} by period {instance.periods[worst.period]}"
        yield (
            f"{subject} short of at least {amount(first.time)} time units by period "
            f"{instance.periods[first.period]}{'' if worst is first else later}, "
            "for the production that cannot be late."
        )


def _products_beyond_reach(instance: Instance, needs: Needs) -> Iterator[str]:
    reach = instance.sum_by_product(needs.largest_lot).cumsum(axis=1)
    short = needs.further - reach > needs.noise
    for p in np.flatnonzero(short.any(axis=1) & (np.diff(instance.first_route) > 0)).tolist():
        t, routes = int(short[p].argmax()), slice(*instance.first_route[p : p + 2])
        machines = listed([instance.machines[m] for m in instance.route_machine[routes]])
        free = np.isnan(needs.scope.firm[routes, : t + 1])
        has_time = needs.free_time[instance.route_machine[routes], : t + 1] > 0
        fits = needs.room[routes, : t + 1]
        if fits.sum() >= needs.further[p, t]:
            cause = f"the lot sizes that are allowed on {machines} give at most "
            cause += f"{amount(reach[p, t])} by then"
            if ((fits > 0) & (fits < needs.scope.least_lot[routes, None])).any():
                cause = (
                    f"too few periods on {machines} have time for its {needs.scope.least_lot_name}"
                )
        elif not free.any():
            cause = f"all its quantities on {machines} until then are firm"
        elif reach[p, t] == 0 and (free & has_time).any():
            cause = f"its setup time leaves no time for production on {machines}"
        else:
            cause = f"{machines} can make at most {amount(reach[p, t])} by then"
        besides = " besides its firm quantities" if needs.firm_output[p, t] else ""
        need = _need(instance, needs, p, t)
        yield f"Product {instance.products[p]} needs {need}{besides}, but {cause}."
