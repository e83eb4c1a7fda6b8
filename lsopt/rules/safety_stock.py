"""A floor under the physical stock: hard, or with a price for each unit below it.

Nothing is kept from a waiting customer to prop the stock up. Where that would pay, binaries rule
it out: a late product has no stock, but for what is `held` for its parents.
"""

from collections.abc import Iterator
from math import inf

import numpy as np

from lsopt.arrays import Bools, Floats, delayed
from lsopt.plant.flows import Flows
from lsopt.plant.instance import Instance
from lsopt.plant.parameters import Parameter
from lsopt.plant.tolerance import tolerance
from lsopt.rules.rule import Rule, Series, priced
from lsopt.rules.scope import Scope
from lsopt.rules.statement import Statement
from lsopt.rules.wording import stock_name


class SafetyStock(Rule):
    name = "safety_stock"
    parameters = (
        Parameter(
            "safety_stock",
            "pt",
            0,
            "units",
            "safety stock, minimum stock, min stock, buffer stock, safety inventory",
            hints="safety",
            note="Stock to keep at the end of each period.",
        ),
        Parameter(
            "shortfall_cost",
            "pt",
            inf,
            "money",
            "shortfall cost, shortfall penalty, safety stock cost, safety stock penalty",
            per_period=True,
            hints="shortage, penalty, shortfall",
            note="Cost of a unit below the safety stock, each period. Empty: never below.",
        ),
    )
    cost_labels = (("shortfall", "Below safety stock"),)
    only_restricts = True

    def in_use(self, instance: Instance) -> bool:
        return instance.has("safety_stock")

    def narrow(self, instance: Instance, scope: Scope) -> None:
        safety = instance.safety_stock
        scope.wanted_stock = np.maximum(scope.wanted_stock, safety)
        hard = np.where(np.isinf(instance.shortfall_cost), safety, 0)
        scope.least_stock = np.maximum(scope.least_stock, hard)
        # More supply later frees held stock for the customers, and so lowers the stock now.
        scope.crowded |= safety.any(axis=1) & _may_hold(instance).any(axis=1)

    def declare(self, m: Statement) -> None:
        instance = m.instance
        wanted = instance.safety_stock > 0
        m.variable("shortfall", "pt", where=wanted, price=instance.shortfall_cost)
        must_hold_stock = wanted & np.isinf(instance.shortfall_cost) & ~_is_final(instance)
        m.bound("backlog", upper=np.where(must_hold_stock & ~_may_hold(instance), 0, inf))
        alone, shared = _temptations(instance)
        m.variable("late", "pt", where=alone | shared, domain="binary")
        if shared.any():
            m.variable("held", "pt", where=shared, domain="binary")

    def constrain(self, m: Statement) -> None:
        instance, safety = m.instance, m.instance.safety_stock
        m.require("safety_floor", "pt", m["stock"] + m["shortfall"], ">=", safety, safety > 0)
        alone, shared = _temptations(instance)
        opening = instance.initial_backlog - instance.initial_stock * ~instance.is_component
        owed = np.column_stack([opening, instance.demand]).cumsum(axis=1)[:, 1:].clip(0)
        late = m["late"]
        m.require("late_if_backlog", "pt", m["backlog"] - owed * late, "<=", 0, alone | shared)
        m.require("empty_if_late", "pt", m["shortfall"] - safety * late, ">=", 0, alone)
        if shared.any():
            _hold_only_for_parents(m, shared, owed)

    def settle(self, instance: Instance, flows: Flows) -> None:
        flows.shortfall = np.maximum(instance.safety_stock - flows.stock, 0)

    def violations(self, instance: Instance, flows: Flows) -> Iterator[str]:
        broken = (flows.shortfall > flows.noise) & np.isinf(instance.shortfall_cost)
        for p, t in np.argwhere(broken):
            yield (
                f"{stock_name(instance, p, t)}: the stock {flows.stock[p, t]:.10g} is below the "
                f"safety stock {instance.safety_stock[p, t]:.10g}"
            )

    def costs(self, instance: Instance, flows: Flows) -> dict[str, float]:
        return {"shortfall": priced(instance.shortfall_cost, flows.shortfall)}

    def values(self, instance: Instance, flows: Flows) -> dict[str, Floats | Bools]:
        late = flows.backlog > tolerance(0)
        held = late & (flows.stock > tolerance(0))
        return {"shortfall": flows.shortfall, "late": late, "held": held}

    def series(self, instance: Instance, flows: Flows) -> Iterator[Series]:
        yield Series("Safety stock", "p", instance.safety_stock)
        yield Series("Below safety stock", "p", flows.shortfall, is_bad=True)


def _is_final(instance: Instance) -> Bools:
    return instance.has_final_state[:, None] & (np.arange(len(instance.periods))[::-1] == 0)


def _may_hold(instance: Instance) -> Bools:
    """Where a product can hold stock for a parent while its own customers wait."""
    has_customers = instance.demand.cumsum(axis=1) + instance.initial_backlog[:, None] > 0
    return instance.is_component[:, None] & has_customers & np.isfinite(instance.backlog_cost)


def _temptations(instance: Instance) -> tuple[Bools, Bools]:
    """The cells that need `late`: of products with no parent, and of components."""
    hiding, free = instance.holding_cost + instance.backlog_cost, ~_is_final(instance)
    pays = (instance.safety_stock > 0) & (hiding < instance.shortfall_cost) & free
    alone = pays & np.isfinite(instance.shortfall_cost) & ~instance.is_component[:, None]
    may_hold = _may_hold(instance)
    return alone, np.logical_or.accumulate(pays & may_hold, axis=1) & may_hold & free


def _hold_only_for_parents(m: Statement, where: Bools, owed: Floats) -> None:
    """Stock is held only if nothing is delivered from then until the parents have taken it all."""
    instance, scope = m.instance, m.scope
    held, late, backlog = m["held"], m["late"], m["backlog"]
    most = (instance.sum_by_product(m.lot_limit) + scope.inflow).cumsum(axis=1)
    most = np.minimum(most + instance.initial_stock[:, None], scope.most_stock)
    m.require("empty_unless_held", "pt", m["stock"] + most * (late - held), "<=", most, where)

    final = _is_final(instance)
    late = np.where(final, 1.0 * (instance.final_position < 0)[:, None], late)
    m.require("late_after_held", "pt", held - delayed(late, -1), "<=", 0, where)
    delivered = instance.demand - m.given_up + delayed(backlog, 1) - backlog
    delivered = delayed(delivered + final * scope.ends_with_both[:, None], -1)
    most = delayed(owed, -1)
    m.require("no_delivery_if_held", "pt", delivered + most * held, "<=", most, where)
