"""The most that a machine makes of a product in a period."""

from collections.abc import Iterator
from math import inf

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


class MaxLot(Rule):
    name = "max_lot"
    parameters = (
        Parameter(
            "max_lot",
            "pm",
            inf,
            "units",
            "max lot, maximum lot, max lot size, maximum lot size, max batch, maximum batch, "
            "max batch size, maximum batch size, max run, maximum run, maximum order quantity",
            hints="lot, batch",
            note="Largest quantity of a lot. Empty: no limit.",
        ),
    )
    only_restricts = True

    def narrow(self, instance: Instance, scope: Scope) -> None:
        scope.largest_lot = np.minimum(scope.largest_lot, instance.max_lot[:, None])

    def declare(self, m: Statement) -> None:
        m.bound("x", upper=m.instance.max_lot[:, None])

    def violations(self, instance: Instance, flows: Flows) -> Iterator[str]:
        most = instance.max_lot[:, None]
        for lot, r, _ in broken_lots(flows, flows.quantity > most + tolerance(most)):
            yield f"{lot}, above the maximum lot (max_lot) of {most[r, 0]:.10g}"

    def obstacles(self, instance: Instance, needs: Needs) -> Iterator[str]:
        most = instance.max_lot[:, None]
        for lot, r in needs.firm_lots(instance, needs.scope.firm > most + margin(most)):
            yield f"{lot}, above the maximum lot (max_lot) of {amount(most[r, 0])}."
