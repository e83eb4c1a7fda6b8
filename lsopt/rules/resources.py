"""What machines and products share: a crew, a tool, energy, a warehouse."""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

import numpy as np

from lsopt.arrays import Bools, Floats
from lsopt.plant.flows import Flows
from lsopt.plant.instance import Instance
from lsopt.plant.parameters import Parameter
from lsopt.plant.tolerance import margin, tolerance
from lsopt.rules.needs import Needs
from lsopt.rules.rule import Rule, TableNames, priced
from lsopt.rules.scope import Scope
from lsopt.rules.statement import Statement
from lsopt.rules.wording import amount, when


class Resources(Rule):
    name = "resources"
    parameters = (
        Parameter(
            "resource_limit",
            "rt",
            inf,
            "",
            "resource limit, resource capacity, resource availability, limit",
            role="limit",
            per_period=True,
            note="How much there is in a period. Empty: no limit.",
        ),
        Parameter(
            "use_per_setup",
            "rpm",
            0,
            "",
            "use per setup, usage per setup, setup use",
            note="Use by a setup that is paid.",
        ),
        Parameter(
            "use_per_unit",
            "rpm",
            0,
            "",
            "use per unit, usage per unit, unit use",
            note="Use by a unit made.",
        ),
        Parameter(
            "use_per_stock",
            "rp",
            0,
            "",
            "use per stock, usage per stock, stock use",
            note="Use by a unit in stock at the end of a period.",
        ),
        Parameter(
            "excess_cost",
            "rt",
            inf,
            "money",
            "excess cost, excess price, cost of excess",
            role="price past the limit",
            note="Cost of a unit past the limit. Empty: the limit is hard.",
        ),
    )
    tables = (
        TableNames("resources", "shared resource"),
        TableNames(
            "resource_use",
            "resource use, resource usage, resource requirement, resource consumption",
        ),
    )
    cost_labels = (("excess", "Resources past their limit"),)
    only_restricts = True

    def narrow(self, instance: Instance, scope: Scope) -> None:
        limited = np.isfinite(instance.resource_limit).any(axis=1)
        scope.crowded |= instance.use_per_stock[limited].any(axis=0)

    def declare(self, m: Statement) -> None:
        price = m.instance.excess_cost
        m.variable("excess", "rt", np.isfinite(price + m.instance.resource_limit), price=price)

    def constrain(self, m: Statement) -> None:
        instance, parts = m.instance, []
        for name, rates in (
            ("y", instance.use_per_setup),
            ("x", instance.use_per_unit),
            ("stock", instance.use_per_stock),
        ):
            resource, user = np.nonzero(rates)
            parts.append(m.total(resource, len(rates), rates[resource, user, None] * m[name][user]))
        use, limit = m.add(*parts, np.negative(m["excess"])), instance.resource_limit
        m.require("resource_use", "rt", use, "<=", limit, np.isfinite(limit), soft=True)

    def settle(self, instance: Instance, flows: Flows) -> None:
        flows.resource_use = _use(instance, flows.setup, flows.quantity, flows.stock)
        flows.excess = np.maximum(flows.resource_use - instance.resource_limit, 0)

    def violations(self, instance: Instance, flows: Flows) -> Iterator[str]:
        noise = tolerance(flows.resource_use) + _weighed(instance.use_per_stock, flows.noise)
        for r, t in np.argwhere((flows.excess > noise) & np.isinf(instance.excess_cost)):
            yield (
                f"{instance.resources[r]} is {flows.excess[r, t]:.6g} short in {when(instance, t)}"
                f": the use is {flows.resource_use[r, t]:.10g}, and the limit is "
                f"{instance.resource_limit[r, t]:.10g}"
            )

    def costs(self, instance: Instance, flows: Flows) -> dict[str, float]:
        return {"excess": priced(instance.excess_cost, flows.excess)}

    def values(self, instance: Instance, flows: Flows) -> dict[str, Floats | Bools]:
        return {"excess": flows.excess}

    def obstacles(self, instance: Instance, needs: Needs) -> Iterator[str]:
        firm, pays = np.nan_to_num(needs.scope.firm), ~needs.scope.carries[:, None]
        certain = _use(instance, (firm > margin(0)) & pays, firm, needs.certain_stock(instance))
        limit = np.where(np.isinf(instance.excess_cost), instance.resource_limit, inf)
        noise = margin(limit) + _weighed(instance.use_per_stock, needs.noise)
        for r, name in enumerate(instance.resources):
            over = certain[r] - limit[r]
            lacking = over.cumsum() + _least_use(instance, needs, r)
            if (over > noise[r]).any():
                t = int(np.argmax(over > noise[r]))
                yield (
                    f"{name} is {amount(over[t])} short in {when(instance, t)}: firm lots and "
                    f"stock that cannot be avoided use {amount(certain[r, t])}, and the limit is "
                    f"{amount(limit[r, t])}."
                )
            elif (lacking > noise[r].cumsum()).any():
                t = int(np.argmax(lacking > noise[r].cumsum()))
                yield (
                    f"{name} is at least {amount(lacking[t])} short by {when(instance, t)}, for "
                    "the production that cannot be late."
                )


class ResourceTerms(NamedTuple):
    """For the report, which names no parameter."""

    limit: Floats  # by resource and period
    per_setup: Floats  # by resource and route
    per_unit: Floats


def resource_terms(instance: Instance) -> ResourceTerms:
    return ResourceTerms(instance.resource_limit, instance.use_per_setup, instance.use_per_unit)


def _use(instance: Instance, setup: Bools, quantity: Floats, stock: Floats) -> Floats:
    lots = _weighed(instance.use_per_setup, setup) + _weighed(instance.use_per_unit, quantity)
    return lots + _weighed(instance.use_per_stock, stock)


def _weighed(rates: Floats, amounts: Floats | Bools) -> Floats:
    return np.einsum("ru,ut->rt", rates, amounts)  # unlike BLAS, it rounds the same everywhere


def _least_use(instance: Instance, needs: Needs, r: int) -> Floats:
    """Up to each period, by the production that is not firm, each on its lightest route."""
    need = (needs.further - needs.noise).clip(0)[instance.route_product]
    setup = (instance.use_per_setup[r] * ~needs.scope.carries)[:, None] * (need > 0)
    least = np.full(needs.further.shape, inf)
    np.minimum.at(least, instance.route_product, setup + instance.use_per_unit[r, :, None] * need)
    return np.where(np.isinf(least), 0, least).sum(axis=0)
