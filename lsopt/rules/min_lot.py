"""The least that a machine makes of a product in a period, if it makes any."""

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


class MinLot(Rule):
    name = "min_lot"
    parameters = (
        Parameter(
            "min_lot",
            "pm",
            0,
            "units",
            "min lot, minimum lot, min lot size, minimum lot size, min batch, minimum batch, "
            "min batch size, minimum batch size, min run, minimum run, moq, minimum order, "
            "min order, minimum purchase",
            hints="lot, batch",
            note="Smallest quantity of a lot.",
        ),
    )
    only_restricts = True

    def narrow(self, instance: Instance, scope: Scope) -> None:
        scope.least_lot = np.maximum(scope.least_lot, instance.min_lot)
        scope.least_lot_name = "minimum lot (min_lot)"

    def declare(self, m: Statement) -> None:
        if (apart := _runs_apart(m)).any():
            m.variable("runs", "pmt", where=apart, domain="binary")

    def constrain(self, m: Statement) -> None:
        least, runs = m.instance.min_lot[:, None], m["y"]
        if (apart := _runs_apart(m)).any():
            runs = np.where(apart, m["runs"], runs)
            m.require("run_link", "pmt", m["x"] - m.lot_limit * runs, "<=", 0, apart)
            m.require("run_if_ready", "pmt", runs - m.ready, "<=", 0, apart)
        m.require("least_lot", "pmt", m["x"] - least * runs, ">=", 0, where=least > 0)

    def values(self, instance: Instance, flows: Flows) -> dict[str, Floats | Bools]:
        return {"runs": flows.quantity > tolerance(0)}

    def violations(self, instance: Instance, flows: Flows) -> Iterator[str]:
        least = instance.min_lot[:, None]
        small = (flows.quantity > tolerance(0)) & (flows.quantity < least - tolerance(least))
        for lot, r, _ in broken_lots(flows, small):
            yield f"{lot}, below the minimum lot (min_lot) of {least[r, 0]:.10g}"

    def obstacles(self, instance: Instance, needs: Needs) -> Iterator[str]:
        least = instance.min_lot[:, None]
        for lot, r in needs.firm_lots(instance, needs.scope.firm < least - margin(least)):
            yield f"{lot}, below the minimum lot (min_lot) of {amount(least[r, 0])}."


def _runs_apart(m: Statement) -> Bools:
    """Where a setup does not mean a lot, nor a lot a setup."""
    return (m.scope.carries & (m.instance.min_lot > 0))[:, None]
