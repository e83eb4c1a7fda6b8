"""The exact stock and backlog at the end. Giving one of them sets the other to 0."""

from collections.abc import Iterator
from math import inf, nan

import numpy as np

from lsopt.arrays import Floats
from lsopt.plant.flows import Flows
from lsopt.plant.instance import Instance
from lsopt.plant.parameters import Parameter
from lsopt.plant.tolerance import margin
from lsopt.rules.needs import Needs
from lsopt.rules.rule import Rule
from lsopt.rules.scope import Scope
from lsopt.rules.statement import Statement
from lsopt.rules.wording import amount, stock_name


class FinalState(Rule):
    name = "final_state"
    parameters = (
        Parameter(
            "final_stock",
            "p",
            nan,
            "units",
            "final stock, closing stock, ending stock, end stock, final inventory, "
            "closing inventory, ending inventory",
            note="Exact stock after the last period. Empty: free.",
        ),
        Parameter(
            "final_backlog",
            "p",
            nan,
            "units",
            "final backlog, closing backlog, ending backlog, end backlog",
            note="Exact late demand after the last period. Empty: free.",
        ),
    )

    def narrow(self, instance: Instance, scope: Scope) -> None:
        stock, backlog = np.nan_to_num([instance.final_stock, instance.final_backlog])
        scope.wanted_stock[:, -1] = np.maximum(scope.wanted_stock[:, -1], stock)
        scope.crowded |= instance.has_final_state
        scope.ends_with_both = np.minimum(stock, backlog)

    def declare(self, m: Statement) -> None:
        instance = m.instance
        at_end = instance.has_final_state[:, None] & (np.arange(len(instance.periods))[::-1] == 0)
        for name, given in (("stock", instance.final_stock), ("backlog", instance.final_backlog)):
            exact = np.nan_to_num(given)[:, None]
            m.bound(name, np.where(at_end, exact, 0), np.where(at_end, exact, inf))

    def settle(self, instance: Instance, flows: Flows) -> None:
        both = np.nan_to_num([instance.final_stock, instance.final_backlog]).min(axis=0)
        flows.stock[:, -1] += both
        flows.backlog[:, -1] += both

    def violations(self, instance: Instance, flows: Flows) -> Iterator[str]:
        reached = flows.stock[:, -1] - flows.backlog[:, -1]
        missed = np.abs(reached - instance.final_position) > flows.noise[:, -1]
        for p in np.flatnonzero(instance.has_final_state & missed).tolist():
            yield (
                f"{stock_name(instance, p, -1)}: stock less backlog is {reached[p]:.10g}, but the "
                f"final stock and backlog ask for {instance.final_position[p]:.10g}"
            )

    def obstacles(self, instance: Instance, needs: Needs) -> Iterator[str]:
        scope = needs.scope
        stock, backlog = np.nan_to_num([instance.final_stock, instance.final_backlog])
        safety, room = scope.least_stock[:, -1], scope.most_stock[:, -1]
        left = instance.net_requirement[:, -1] + instance.final_position - scope.inflow.sum(axis=1)
        left -= needs.firm_output[:, -1]
        # Otherwise the output that leads to the final state is not one fixed amount.
        exact = ~instance.is_component & (instance.lead == 0) & ~scope.losable.any(axis=1)
        surplus = needs.further[:, -1] - left
        noise = needs.noise[:, -1] + margin(instance.initial_stock + stock + backlog)
        least_lot = np.full(len(instance.products), np.inf)
        usable = needs.largest_lot.any(axis=1)
        np.minimum.at(least_lot, instance.route_product[usable], scope.least_lot[usable])
        step = _common_step(instance, scope)
        for p in np.flatnonzero(instance.has_final_state):
            if backlog[p] > noise[p] and np.isinf(instance.backlog_cost[p, -1]):
                cause = (
                    f"a final backlog of {amount(backlog[p])} needs a backlog cost in that period"
                )
            elif safety[p] - stock[p] > noise[p]:
                cause = (
                    f"the final stock of {amount(stock[p])} is below the safety stock of "
                    f"{amount(safety[p])}"
                )
            elif stock[p] - room[p] > noise[p]:
                cause = f"the final stock is {amount(stock[p])}, and the store holds "
                cause += amount(room[p])
            elif exact[p] and surplus[p] > noise[p]:
                cause = (
                    "its initial stock, firm quantities and earlier needs leave "
                    f"{amount(surplus[p])} units too many"
                )
            elif exact[p] and noise[p] < left[p] < least_lot[p] - noise[p] - margin(least_lot[p]):
                cause = (
                    f"that takes exactly {amount(left[p])} more units, and the "
                    f"{scope.least_lot_name} is {amount(least_lot[p])}"
                )
            elif exact[p] and step[p] and noise[p] < left[p] % step[p] < step[p] - noise[p]:
                cause = (
                    f"that takes exactly {amount(left[p])} more units, and its batches add up only "
                    f"to multiples of {amount(step[p])}"
                )
            else:
                continue
            yield (
                f"Product {instance.products[p]} cannot reach its final state at the end of period "
                f"{instance.periods[-1]}: {cause}."
            )


def _common_step(instance: Instance, scope: Scope) -> Floats:
    """By product, a size that divides each of its lots; 0 if none is known."""
    thousandths = np.rint(np.minimum(scope.step, 1e12) * 1000).astype(np.int64)
    common = np.zeros(len(instance.products), dtype=np.int64)
    np.gcd.at(common, instance.route_product, thousandths)
    common[instance.route_product[(scope.step == 0) | (thousandths / 1000 != scope.step)]] = 0
    return common / 1000
