"""A bill of materials: making a product takes its components out of stock in the same period.

Only a product's own demand can be late or lost. What its parents use must be there.
"""

from collections.abc import Iterator

import numpy as np

from lsopt.arrays import Floats, delayed
from lsopt.plant.flows import Flows
from lsopt.plant.instance import Instance
from lsopt.plant.limits import MAX_BILL_LINES, MAX_LEVELS, MAX_UNITS_INSIDE
from lsopt.plant.parameters import Fault, Parameter
from lsopt.plant.tolerance import tolerance
from lsopt.rules.rule import Rule, TableNames
from lsopt.rules.statement import Statement
from lsopt.rules.wording import listed, route_name, when

_MOST_OF_A_CIRCLE = 30


class Components(Rule):
    name = "components"
    parameters = (
        Parameter(
            "usage",
            "pc",
            0,
            "",
            "usage, quantity per, qty per, component quantity, quantity per parent, consumption",
            note="Units of the component in one unit of the parent.",
        ),
    )
    tables = (
        TableNames(
            "bom",
            "bom, bill of material, bom line, bom item, bom component, mrp bom, usage, "
            "product structure, stuckliste, stueckliste, nomenclature",
            loose="component, recipe, ingredient, structure",
            signs="parent component",
        ),
    )

    def faults(self, instance: Instance) -> Iterator[Fault]:
        lines = instance.structure

        def fault(line: int | np.intp, cause: str) -> Fault:
            return Fault("usage", (int(lines.parent[line]), int(lines.component[line])), cause)

        if len(lines.parent) > MAX_BILL_LINES:
            size = f"{len(lines.parent):,} lines, and the limit is {MAX_BILL_LINES:,}"
            yield fault(-1, f"the bill of materials is too large: {size}")
        elif circle := lines.circle():
            names = [instance.products[p] for p in (*circle, circle[0])]
            if len(names) > _MOST_OF_A_CIRCLE:
                names[_MOST_OF_A_CIRCLE - 3 : -2] = [f"({len(names) - _MOST_OF_A_CIRCLE + 1} more)"]
            cause = f"the bill of materials has a circle: {' uses '.join(names)}"
            yield Fault("usage", (circle[-1], circle[0]), cause)
        elif lines.levels.max() >= MAX_LEVELS:
            size = f"{lines.levels.max() + 1:,} levels, and the limit is {MAX_LEVELS:,}"
            deepest = lines.levels[lines.component].argmax()
            yield fault(deepest, f"the bill of materials is too deep: {size}")
        else:
            inside = np.ones(len(instance.products))
            for _, parent, component, quantity in lines.layers:
                np.maximum.at(inside, component, np.minimum(inside[parent] * quantity, 1e100))
            for line in np.flatnonzero(inside[lines.component] > MAX_UNITS_INSIDE)[:1]:
                yield fault(
                    line,
                    f"through all levels, one unit of a product takes over {MAX_UNITS_INSIDE:.0e} "
                    f"of {instance.products[lines.component[line]]}; count it in a larger unit",
                )

    def declare(self, m: Statement) -> None:
        m.bound("backlog", upper=np.where(_has_no_customers(m), 0, np.inf))

    def contribute(self, m: Statement) -> None:
        instance, lines = m.instance, m.instance.structure
        count = np.diff(instance.first_route)[lines.parent]
        use = -np.repeat(lines.quantity, count)[:, None] * m["x"][instance.routes_for(lines.parent)]
        m.gains = m.add(m.gains, m.total(np.repeat(lines.component, count), lines.size, use))

    def constrain(self, m: Statement) -> None:
        """Deliveries are never negative, or backlog could stand in for a component."""
        instance, backlog = m.instance, m["backlog"]
        where = instance.is_component[:, None] & np.isfinite(instance.backlog_cost)
        where &= ~_has_no_customers(m)
        if where.any():
            undelivered = m.add(backlog, m.given_up, np.negative(delayed(backlog, 1)))
            m.require("parents_served", "pt", undelivered, "<=", _newly_owed(m), where, soft=True)

    def trace(self, instance: Instance, flows: Flows) -> None:
        flows.used = instance.structure.use(flows.production)
        left = instance.initial_stock[:, None] + flows.supply()
        flows.missing = np.diff(np.maximum.accumulate((-left).clip(0), axis=1), axis=1, prepend=0)

    def violations(self, instance: Instance, flows: Flows) -> Iterator[str]:
        lines = instance.structure
        short = (flows.missing > 0) & (flows.missing.cumsum(axis=1) > flows.noise)
        for c, t in np.argwhere(short):
            routes = instance.routes_for(lines.parent[lines.component == c])
            lots = [
                route_name(instance, r) for r in routes[flows.quantity[routes, t] > tolerance(0)]
            ]
            yield (
                f"{instance.products[c]} is {flows.missing[c, t]:.6g} short in {when(instance, t)}"
                + (f", for {listed(lots)}" if lots else "")
            )


def _newly_owed(m: Statement) -> Floats:
    owed = m.instance.demand.astype(np.float64)
    owed[:, 0] += m.instance.initial_backlog
    owed[:, -1] += m.scope.ends_with_both
    return owed


def _has_no_customers(m: Statement) -> np.ndarray:
    return m.instance.is_component[:, None] & (_newly_owed(m).cumsum(axis=1) == 0)
