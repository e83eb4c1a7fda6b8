"""The most of a product that may be in stock at the end of a period."""

from collections.abc import Iterator
from math import inf

import numpy as np

from lsopt.plant.flows import Flows
from lsopt.plant.instance import Instance
from lsopt.plant.parameters import Parameter
from lsopt.plant.tolerance import margin
from lsopt.rules.needs import Needs
from lsopt.rules.rule import Rule, Series
from lsopt.rules.scope import Scope
from lsopt.rules.statement import Statement
from lsopt.rules.wording import amount, when


class MaxStock(Rule):
    name = "max_stock"
    parameters = (
        Parameter(
            "max_stock",
            "pt",
            inf,
            "units",
            "max stock, maximum stock, max inventory, maximum inventory, stock limit, "
            "storage limit, storage capacity",
            note="Most in stock at the end of a period. Empty: no limit.",
        ),
    )
    only_restricts = True

    def narrow(self, instance: Instance, scope: Scope) -> None:
        scope.most_stock = np.minimum(scope.most_stock, instance.max_stock)
        scope.crowded |= np.isfinite(instance.max_stock).any(axis=1)

    def constrain(self, m: Statement) -> None:
        most = m.instance.max_stock
        m.require("storage", "pt", m["stock"], "<=", most, np.isfinite(most), soft=True)

    def violations(self, instance: Instance, flows: Flows) -> Iterator[str]:
        over = flows.stock - instance.max_stock
        for p, t in np.argwhere(over > flows.noise):
            yield (
                f"{instance.products[p]} has {flows.stock[p, t]:.10g} in stock at the end of "
                f"{when(instance, t)}, {over[p, t]:.6g} more than its store holds (max_stock)"
            )

    def obstacles(self, instance: Instance, needs: Needs) -> Iterator[str]:
        certain = needs.certain_stock(instance)
        full = certain > instance.max_stock + needs.noise + margin(certain)
        for p in np.flatnonzero(full.any(axis=1)):
            t = int(full[p].argmax())
            is_floor = certain[p, t] == needs.scope.least_stock[p, t]
            cause = "safety stock is" if is_floor else "opening stock, receipts and firm lots leave"
            yield (
                f"The store of {instance.products[p]} is full in {when(instance, t)}: it holds "
                f"{amount(instance.max_stock[p, t])} (max_stock), and the {cause} "
                f"{amount(certain[p, t])}."
            )

    def series(self, instance: Instance, flows: Flows) -> Iterator[Series]:
        most = instance.max_stock
        yield Series("Storage limit", "p", np.where(np.isinf(most), np.nan, most))
