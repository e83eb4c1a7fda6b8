"""A plan as a planner sees it: what the terminal, the page, the workbook and the tables share."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lsopt.arrays import Bools, Floats, Ints
from lsopt.plant.flows import Flows
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan
from lsopt.plant.steps import Shown, shown_products
from lsopt.plant.suppliers import is_supplier
from lsopt.plant.tolerance import tolerance
from lsopt.rules.catalogue import rules_in_use, scope_of
from lsopt.rules.resources import resource_terms
from lsopt.rules.scope import Scope
from lsopt.rules.tracing import flows_of

FULL = 0.995  # of a capacity


class Figure(NamedTuple):
    """A row of every product's table, or of every machine's."""

    title: str
    values: Floats  # by period; nan is an empty cell
    always: bool = False
    is_bad: bool = False

    def says_something(self) -> Bools:
        """By product or machine. Among empty cells, even a 0 does."""
        empty = np.isnan(self.values)
        return np.asarray((~empty if empty.any() else self.values).any(axis=1))


class Purchase(NamedTuple):
    period: int  # in which to order, from 0
    product: str
    supplier: str
    quantity: float
    arrival: int  # may be past the last period
    cost: float


@dataclass(frozen=True, eq=False)
class View:
    instance: Instance
    plan: Plan

    @cached_property
    def scope(self) -> Scope:
        return scope_of(self.instance)

    @cached_property
    def exact_flows(self) -> Flows:
        return flows_of(self.instance, self.plan)

    @cached_property
    def flows(self) -> Flows:
        """Without rounding noise, which would show as late demand or overtime."""
        instance, flows = self.instance, self.exact_flows
        noise = flows.noise

        def settle(values: Floats, least: Floats) -> Floats:
            return np.where(values > least, values, 0.0)

        return replace(
            flows,
            stock=settle(flows.stock, noise),
            backlog=settle(flows.backlog, noise),
            lost=settle(flows.lost, noise),
            shortfall=settle(flows.shortfall, noise),
            overtime=settle(flows.overtime, tolerance(instance.capacity)),
            excess=settle(flows.excess, tolerance(flows.resource_use)),
        )

    @cached_property
    def shown(self) -> list[Shown]:
        return shown_products(self.instance.products)

    @cached_property
    def finished(self) -> Ints:
        """The products that a planner knows: not the work between two steps of a routing."""
        return np.flatnonzero([shown.is_finished for shown in self.shown])

    @cached_property
    def suppliers(self) -> Bools:
        return np.array([is_supplier(name) for name in self.instance.machines], dtype=bool)

    @cached_property
    def own_machines(self) -> Ints:
        return np.flatnonzero(~self.suppliers)

    @cached_property
    def share_used(self) -> Floats:
        """By machine and period; 0 where there is no capacity."""
        capacity = self.instance.capacity
        return self.flows.load / np.where(capacity > 0, capacity, np.inf)

    @cached_property
    def resource_limits(self) -> Floats:
        return resource_terms(self.instance).limit

    @cached_property
    def missed(self) -> Floats:
        """The demand that is lost, or misses its own period when older orders are served first."""
        lost = self.flows.lost
        return lost + np.minimum(self.instance.demand - lost, self.flows.backlog)

    @cached_property
    def undelivered(self) -> Floats:
        """By product, what is lost or is still owed when the plan ends."""
        return self.flows.lost.sum(axis=1) + self.flows.backlog[:, -1]

    @cached_property
    def needs_mrp(self) -> bool:
        """Whether demand and production alone would not explain the stock."""
        instance, flows = self.instance, self.flows
        reasons = (instance.is_component, instance.lead, flows.inflow, flows.lost)
        return any(values[self.finished].any() for values in reasons)

    @cached_property
    def product_figures(self) -> dict[str, Figure]:
        """The rows of a product's table, in the order of an MRP record."""
        flows, mrp = self.flows, self.needs_mrp
        rows = {
            "demand": Figure("Own demand" if mrp else "Demand", self.instance.demand, True),
            "used": Figure("Used by parents", flows.used, True),
            "inflow": Figure("Receipts", flows.inflow, True),
            "production": Figure("Lots started" if mrp else "Production", flows.production, True),
            "arrivals": Figure("Lots arriving", flows.arrivals, True),
            "stock": Figure("Stock", flows.stock, True),
            "backlog": Figure("Backlog", flows.backlog, is_bad=True),
        }
        for key in () if mrp else ("used", "inflow", "arrivals"):
            del rows[key]
        titles = {row.title for row in rows.values()}
        return rows | {row.title: row for row in self.rule_figures("p") if row.title not in titles}

    def rule_figures(self, axis: str) -> list[Figure]:
        return [
            Figure(series.title, series.values, is_bad=series.is_bad)
            for rule in rules_in_use(self.instance)
            for series in rule.series(self.instance, self.flows)
            if series.axis == axis
        ]

    @cached_property
    def purchases(self) -> list[Purchase]:
        """In the order in which they are placed."""
        instance, flows = self.instance, self.flows
        bought = self.suppliers[instance.route_machine, None] & (flows.quantity > 0)
        period, route = np.nonzero(bought.T)
        product, quantity = instance.route_product[route], flows.quantity[route, period]
        cost = quantity * instance.unit_cost[route, period]
        cost += flows.setup[route, period] * instance.setup_cost[route, period]
        columns = (
            period.tolist(),
            [self.label(p) for p in product.tolist()],
            [instance.machines[m] for m in instance.route_machine[route].tolist()],
            quantity.tolist(),
            (period + instance.lead[product]).tolist(),
            cost.tolist(),
        )
        return list(map(Purchase, *columns))

    def label(self, product: int, with_step: bool = False) -> str:
        """The last step of a routing is named only if asked for, as it is the product itself."""
        name, step, is_finished = self.shown[product]
        return f"{name}, step {step}" if step and (with_step or not is_finished) else name

    def period_label(self, period: int) -> str:
        labels = self.instance.periods
        return labels[period] if period < len(labels) else "after the plan"

    def when(self, period: int) -> str:
        """A period as it reads in a sentence."""
        label = self.instance.periods[period]
        return f"period {label}" if label.isdigit() else label
