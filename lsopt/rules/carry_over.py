"""A machine that stays set up from the end of one period to the start of the next.

It starts a period set up for one product, whose lot pays no setup. The next period starts with any
product whose setup was paid in this one, or as this one did if none was.
"""

from collections.abc import Iterator

import numpy as np

from lsopt.arrays import Bools, Floats, delayed
from lsopt.plant.flows import Flows
from lsopt.plant.instance import Instance
from lsopt.plant.parameters import Fault, Parameter
from lsopt.plant.tolerance import tolerance
from lsopt.rules.rule import Rule
from lsopt.rules.scope import Scope
from lsopt.rules.statement import Statement
from lsopt.rules.wording import listed, route_name, when


class CarryOver(Rule):
    name = "carry_over"
    parameters = (
        Parameter(
            "carry_over",
            "m",
            0,
            "",
            "carry over, setup carry over, carry over setup, carries setup, keeps setup, "
            "stays set up",
            kind="flag",
            hints="carry, carryover",
            note="1 if the machine stays set up from one period to the next.",
        ),
        Parameter(
            "initial_setup",
            "pm",
            0,
            "",
            "initial setup, opening setup, current setup, starting setup, set up at start",
            kind="flag",
            decision=True,
            note="1 for the product that the machine is set up for at the start.",
        ),
    )

    def faults(self, instance: Instance) -> Iterator[Fault]:
        first: dict[int, int] = {}
        (products, machines), _ = instance.entries("initial_setup")
        for p, m in zip(products.tolist(), machines.tolist(), strict=True):
            machine = instance.machines[m]
            if not instance.carry_over[m]:
                cause = (
                    f"{machine} has an initial setup, but keeps no setup; set its carry_over to 1"
                )
                yield Fault("initial_setup", (p, m), cause)
            elif first.setdefault(m, p) != p:
                both = f"{instance.products[first[m]]} and {instance.products[p]}"
                cause = f"{machine} has two initial setups, for {both}; keep one"
                yield Fault("initial_setup", (p, m), cause)

    def narrow(self, instance: Instance, scope: Scope) -> None:
        scope.carries = _carries(instance)

    def declare(self, m: Statement) -> None:
        instance = m.instance
        possible = np.repeat(_carries(instance)[:, None], len(instance.periods), axis=1)
        possible[:, 0] &= instance.initial_setup > 0
        m.variable("carried", "pmt", where=possible, domain="binary")
        m.variable("idle", "mt", where=(instance.carry_over > 0)[:, None] & _has_next(m), upper=1)

    def contribute(self, m: Statement) -> None:
        m.ready = m.add(m.ready, m["carried"])

    def constrain(self, m: Statement) -> None:
        instance, y, carried = m.instance, m["y"], m["carried"]
        machine, routes = instance.route_machine, _carries(instance)[:, None]
        by_machine = m.total(machine, len(instance.machines), carried)
        m.require("one_carried", "mt", by_machine, "<=", 1, (instance.carry_over > 0)[:, None])
        m.require("paid_or_carried", "pmt", m.ready, "<=", 1, routes)
        routes, idle = routes & _has_next(m), m["idle"][machine]
        unpaid = m.add(delayed(carried, -1), np.negative(y))
        m.require("carried_from_setup", "pmt", m.add(unpaid, -carried), "<=", 0, routes)
        m.require("carried_through_idle", "pmt", m.add(unpaid, -idle), "<=", 0, routes)
        m.require("idle_if_no_setup", "pmt", m.add(y, idle), "<=", 1, routes)

    def trace(self, instance: Instance, flows: Flows) -> None:
        machine, unpaid = instance.route_machine, _unpaid(instance, flows)
        flows.unprepared = flows.unprepared & ~_carries(instance)[:, None]
        passes = instance.sum_by_machine(1.0 * flows.setup)[machine] == 0
        possible, needed = _possible_starts(instance, flows), np.zeros(len(machine), dtype=bool)
        for t in reversed(range(len(instance.periods))):
            needed = flows.carried[:, t] = possible[:, t] & (unpaid[:, t] | (needed & passes[:, t]))

    def violations(self, instance: Instance, flows: Flows) -> Iterator[str]:
        unpaid, machine = _unpaid(instance, flows), instance.route_machine
        for r, t in np.argwhere(unpaid & ~flows.carried):
            yield (
                f"{route_name(instance, r)} makes {flows.quantity[r, t]:.10g} in "
                f"{when(instance, t)} with no setup, but {instance.machines[machine[r]]} cannot "
                "start that period set up for it"
            )
        for m, t in np.argwhere(instance.sum_by_machine(1.0 * (unpaid & flows.carried)) > 1):
            products = instance.route_product[(machine == m) & unpaid[:, t]]
            yield (
                f"{instance.machines[m]} makes {listed([instance.products[p] for p in products])} "
                f"in {when(instance, t)} with no setup, but can start a period set up for only one"
            )

    def values(self, instance: Instance, flows: Flows) -> dict[str, Floats | Bools]:
        return {"carried": flows.carried, "idle": instance.sum_by_machine(1.0 * flows.setup) == 0}


def _carries(instance: Instance) -> Bools:
    return instance.carry_over[instance.route_machine] > 0


def _has_next(m: Statement) -> Bools:
    return np.arange(len(m.instance.periods))[::-1] > 0


def _unpaid(instance: Instance, flows: Flows) -> Bools:
    return (flows.quantity > tolerance(0)) & ~flows.setup & _carries(instance)[:, None]


def _possible_starts(instance: Instance, flows: Flows) -> Bools:
    """The routes for which a machine may be set up at the start of each period."""
    machine, unpaid = instance.route_machine, _unpaid(instance, flows)
    pays, uses = (
        instance.sum_by_machine(1.0 * lots)[machine] > 0 for lots in (flows.setup, unpaid)
    )
    possible, state = np.empty(unpaid.shape, dtype=bool), instance.initial_setup > 0
    for t in range(len(instance.periods)):
        possible[:, t] = state
        state = np.where(pays[:, t], flows.setup[:, t], np.where(uses[:, t], unpaid[:, t], state))
    return possible
