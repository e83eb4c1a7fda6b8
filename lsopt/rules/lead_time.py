"""What is made enters stock some whole periods later, or never if that is past the horizon."""

from collections.abc import Iterator

import numpy as np

from lsopt.arrays import delayed
from lsopt.plant.flows import Flows
from lsopt.plant.instance import Instance
from lsopt.plant.parameters import Parameter
from lsopt.plant.tolerance import margin
from lsopt.rules.needs import Needs
from lsopt.rules.rule import Rule
from lsopt.rules.statement import Statement
from lsopt.rules.wording import amount, when


class LeadTime(Rule):
    name = "lead_time"
    parameters = (
        Parameter(
            "lead_time",
            "p",
            0,
            "periods",
            "lead time, production lead time, manufacturing lead time, purchase lead time, "
            "delivery lead time, supplier lead time, planned delivery time, lead time offset",
            kind="whole",
            hints="lead",
            note="Whole periods from the start of a lot to its arrival in stock.",
        ),
    )

    def contribute(self, m: Statement) -> None:
        m.arrivals = delayed(m.arrivals, m.instance.lead)

    def trace(self, instance: Instance, flows: Flows) -> None:
        flows.arrivals = delayed(flows.production, instance.lead)

    def obstacles(self, instance: Instance, needs: Needs) -> Iterator[str]:
        too_soon = np.arange(len(instance.periods)) < instance.lead[:, None]
        size = (instance.demand + needs.scope.inflow).cumsum(axis=1) + needs.used
        short = too_soon & (needs.due > margin(size + needs.due))
        for p in np.flatnonzero(short.any(axis=1)).tolist():
            t, periods = int(short[p].argmax()), instance.lead_time[p]
            yield (
                f"{instance.products[p]} is {amount(needs.due[p, t])} short in {when(instance, t)}"
                f"{needs.purpose(instance, p, t)}: its opening stock and receipts do not cover its "
                f"lead time of {periods:.0f} period{'s' * bool(periods > 1)}."
            )
