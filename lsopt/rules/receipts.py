"""Units that enter stock whatever the plan says: open orders, and work in progress."""

from collections.abc import Iterator

from lsopt.plant.flows import Flows
from lsopt.plant.instance import Instance
from lsopt.plant.parameters import Parameter
from lsopt.rules.rule import Rule, Series, TableNames
from lsopt.rules.scope import Scope
from lsopt.rules.statement import Statement


class Receipts(Rule):
    name = "receipts"
    parameters = (
        Parameter(
            "receipts",
            "pt",
            0,
            "units",
            "receipts, scheduled receipts, planned receipts, expected receipts, on order, "
            "open purchase orders, incoming, inbound, in transit, work in progress, wip",
            per_period=True,
            hints="receipt",
            note="Units that arrive whatever the plan says.",
        ),
    )
    tables = (
        TableNames(
            "receipts",
            loose="purchase order, purchase order line, purchase order item, open po, po, "
            "supply, open supply, bestellungen",
            signs="period",
        ),
    )

    def narrow(self, instance: Instance, scope: Scope) -> None:
        scope.inflow += instance.receipts

    def contribute(self, m: Statement) -> None:
        m.gains = m.add(m.gains, m.instance.receipts)

    def trace(self, instance: Instance, flows: Flows) -> None:
        flows.inflow = flows.inflow + instance.receipts

    def series(self, instance: Instance, flows: Flows) -> Iterator[Series]:
        yield Series("Receipts", "p", instance.receipts)
