"""Quantities that are already decided."""

from collections.abc import Iterator
from math import inf, nan

import numpy as np

from lsopt.plant.flows import Flows
from lsopt.plant.instance import Instance
from lsopt.plant.parameters import Parameter
from lsopt.plant.tolerance import margin, tolerance
from lsopt.rules.needs import Needs
from lsopt.rules.rule import Rule
from lsopt.rules.scope import Scope
from lsopt.rules.statement import Statement
from lsopt.rules.wording import amount, broken_lots


class FirmQuantity(Rule):
    name = "firm_quantity"
    parameters = (
        Parameter(
            "firm_quantity",
            "pmt",
            nan,
            "units",
            "firm quantity, firm, firm qty, firm order, firm production, firm planned order, "
            "fixed quantity, frozen quantity",
            decision=True,
            note="Production that is already decided. 0: make nothing there.",
        ),
    )
    only_restricts = True

    def narrow(self, instance: Instance, scope: Scope) -> None:
        scope.firm = instance.firm_quantity

    def declare(self, m: Statement) -> None:
        firm = m.instance.firm_quantity
        m.bound("x", np.nan_to_num(firm), np.where(np.isnan(firm), inf, firm))
        decides_setup = ~m.scope.carries[:, None]
        m.bound("y", 1.0 * (decides_setup & (firm > 0)), 1.0 - (decides_setup & (firm == 0)))

    def violations(self, instance: Instance, flows: Flows) -> Iterator[str]:
        firm = instance.firm_quantity
        for lot, r, t in broken_lots(flows, np.abs(flows.quantity - firm) > tolerance(firm)):
            yield f"{lot}, but the firm quantity is {firm[r, t]:.10g}"

    def obstacles(self, instance: Instance, needs: Needs) -> Iterator[str]:
        over = needs.firm_load - instance.capacity
        for m, t in np.argwhere((over > margin(instance.capacity)) & ~needs.scope.unlimited):
            yield (
                f"Machine {instance.machines[m]} is short of {amount(over[m, t])} time units in "
                f"period {instance.periods[t]}: its firm quantities take "
                f"{amount(needs.firm_load[m, t])}, and its capacity is "
                f"{amount(instance.capacity[m, t])}."
            )
