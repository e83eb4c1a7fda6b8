"""Time past a machine's capacity, at a price."""

from collections.abc import Iterator
from math import inf

import numpy as np

from lsopt.arrays import Bools, Floats
from lsopt.plant.flows import Flows
from lsopt.plant.instance import Instance
from lsopt.plant.parameters import Parameter
from lsopt.rules.rule import Rule, Series, priced
from lsopt.rules.scope import Scope
from lsopt.rules.statement import Statement


class Overtime(Rule):
    name = "overtime"
    parameters = (
        Parameter(
            "overtime_cost",
            "mt",
            inf,
            "money/time",
            "overtime cost, overtime rate",
            role="price past the limit",
            hints="overtime",
            note="Cost of a time unit past the capacity. Empty: no overtime.",
        ),
    )
    cost_labels = (("overtime", "Overtime"),)
    always_stated = True

    def narrow(self, instance: Instance, scope: Scope) -> None:
        scope.time_price = instance.overtime_cost

    def declare(self, m: Statement) -> None:
        m.variable("overtime", "mt", price=m.instance.overtime_cost)

    def contribute(self, m: Statement) -> None:
        m.load = m.load - m["overtime"]

    def settle(self, instance: Instance, flows: Flows) -> None:
        flows.overload = np.where(np.isinf(instance.overtime_cost), flows.overload, 0)

    def costs(self, instance: Instance, flows: Flows) -> dict[str, float]:
        return {"overtime": priced(instance.overtime_cost, flows.overtime)}

    def values(self, instance: Instance, flows: Flows) -> dict[str, Floats | Bools]:
        return {"overtime": flows.overtime}

    def series(self, instance: Instance, flows: Flows) -> Iterator[Series]:
        yield Series("Overtime", "m", flows.overtime, is_bad=True)
