"""Lots in whole batches or pallets."""

from collections.abc import Iterator

import numpy as np

from lsopt.arrays import Bools, Floats
from lsopt.plant.flows import Flows
from lsopt.plant.instance import Instance
from lsopt.plant.parameters import Parameter
from lsopt.plant.tolerance import margin, tolerance
from lsopt.rules.needs import Needs
from lsopt.rules.rule import Rule
from lsopt.rules.scope import Scope
from lsopt.rules.statement import Statement
from lsopt.rules.wording import amount, broken_lots


class LotMultiple(Rule):
    name = "lot_multiple"
    parameters = (
        Parameter(
            "lot_multiple",
            "pm",
            0,
            "units",
            "lot multiple, batch multiple, order multiple, multiple, batch size, batch quantity, "
            "rounding value, rounding quantity, lot increment",
            hints="multiple, batch",
            note="A lot is a whole number of these.",
        ),
    )
    only_restricts = True

    def narrow(self, instance: Instance, scope: Scope) -> None:
        scope.step = instance.lot_multiple

    def declare(self, m: Statement) -> None:
        most = np.floor(_in_batches(m.instance, m.lot_limit) + 1e-6)
        m.variable("batches", "pmt", m.instance.lot_multiple[:, None] > 0, "integer", upper=most)

    def constrain(self, m: Statement) -> None:
        size = m.instance.lot_multiple[:, None]
        m.require("whole_batches", "pmt", m.add(m["x"], -size * m["batches"]), "==", 0, size > 0)

    def values(self, instance: Instance, flows: Flows) -> dict[str, Floats | Bools]:
        return {"batches": np.rint(_in_batches(instance, flows.quantity))}

    def violations(self, instance: Instance, flows: Flows) -> Iterator[str]:
        broken = _off_batch(instance, flows.quantity) > tolerance(flows.quantity)
        for lot, r, _ in broken_lots(flows, broken):
            yield f"{lot}, which is no multiple (lot_multiple) of {instance.lot_multiple[r]:.10g}"

    def obstacles(self, instance: Instance, needs: Needs) -> Iterator[str]:
        firm = needs.scope.firm
        for lot, r in needs.firm_lots(instance, _off_batch(instance, firm) > margin(firm)):
            size = amount(instance.lot_multiple[r])
            yield f"{lot}, which is no multiple (lot_multiple) of {size}."


def _in_batches(instance: Instance, quantity: Floats) -> Floats:
    return quantity / np.where(instance.lot_multiple > 0, instance.lot_multiple, np.inf)[:, None]


def _off_batch(instance: Instance, quantity: Floats) -> Floats:
    size = instance.lot_multiple[:, None]
    return np.abs(quantity - size * np.rint(_in_batches(instance, quantity))) * (size > 0)
