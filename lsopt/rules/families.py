"""A family's setup, paid once in each period in which a machine sets up for any of its products."""

from collections.abc import Iterator

import numpy as np

from lsopt.arrays import Bools, Floats, Ints
from lsopt.plant.flows import Flows
from lsopt.plant.instance import Instance
from lsopt.plant.parameters import Parameter
from lsopt.rules.rule import Rule, Series, TableNames, priced
from lsopt.rules.statement import Statement


class Families(Rule):
    name = "families"
    parameters = (
        Parameter(
            "family",
            "p",
            np.nan,
            "",
            "family, product family, setup family",
            kind="name",
            names="f",
            note="Products of a family share its setup.",
        ),
        Parameter(
            "family_setup_cost",
            "fm",
            0,
            "money",
            "family setup cost, family changeover cost, major setup cost",
            role="setup cost",
            note="Cost of each period in which the machine sets up for the family.",
        ),
        Parameter(
            "family_setup_time",
            "fm",
            0,
            "time",
            "family setup time, family changeover time, major setup time",
            role="setup time",
            note="Capacity that the family's setup takes.",
        ),
    )
    tables = (
        TableNames("families", "family, product family, setup family"),
        TableNames("family_setups", "family setup, family changeover, major setup"),
    )
    cost_labels = (("family_setup", "Family setups"),)
    only_restricts = True

    def in_use(self, instance: Instance) -> bool:
        """Families with no setup of their own are mere labels."""
        return instance.has("family_setup_cost") or instance.has("family_setup_time")

    def declare(self, m: Statement) -> None:
        instance = m.instance
        _, family, machine = _charged_routes(instance)
        used = np.zeros((*instance.shape("fm"), 1), dtype=bool)
        used[family, machine] = True
        m.variable(
            "family_setup", "fmt", used, upper=1, price=instance.family_setup_cost[..., None]
        )

    def contribute(self, m: Statement) -> None:
        instance = m.instance
        family, machine = np.nonzero(instance.family_setup_time)
        time = (
            instance.family_setup_time[family, machine, None] * m["family_setup"][family, machine]
        )
        m.load = m.add(m.load, m.total(machine, len(instance.machines), time))

    def constrain(self, m: Statement) -> None:
        routes, family, machine = _charged_routes(m.instance)
        beyond, where = m["y"].copy(), np.zeros((len(m["y"]), 1), dtype=bool)
        beyond[routes] -= m["family_setup"][family, machine]
        where[routes] = True
        m.require("family_link", "pmt", beyond, "<=", 0, where)

    def trace(self, instance: Instance, flows: Flows) -> None:
        routes, family, machine = _charged_routes(instance)
        route, t = np.nonzero(flows.setup[routes])
        flows.family_setups[family[route], machine[route], t] = True
        flows.setup_load = flows.setup_load + _time(instance, flows)

    def costs(self, instance: Instance, flows: Flows) -> dict[str, float]:
        return {"family_setup": priced(instance.family_setup_cost[..., None], flows.family_setups)}

    def values(self, instance: Instance, flows: Flows) -> dict[str, Floats | Bools]:
        return {"family_setup": flows.family_setups}

    def series(self, instance: Instance, flows: Flows) -> Iterator[Series]:
        yield Series("Family setup time", "m", _time(instance, flows))


def family_time_due(instance: Instance, flows: Flows, route: int, period: int) -> float:
    """What one more setup would take for its family."""
    family, machine = instance.family[instance.route_product[route]], instance.route_machine[route]
    if np.isnan(family) or flows.family_setups[int(family), machine, period]:
        return 0.0
    return float(instance.family_setup_time[int(family), machine])


def _charged_routes(instance: Instance) -> tuple[Ints, Ints, Ints]:
    """The routes whose setup brings a family's, with that family and their machine."""
    routes = np.flatnonzero(~np.isnan(instance.family[instance.route_product]))
    family = instance.family[instance.route_product[routes]].astype(np.int64)
    machine = instance.route_machine[routes]
    charged = (instance.family_setup_cost + instance.family_setup_time)[family, machine] > 0
    return routes[charged], family[charged], machine[charged]


def _time(instance: Instance, flows: Flows) -> Floats:
    return np.einsum("fm,fmt->mt", instance.family_setup_time, flows.family_setups)
