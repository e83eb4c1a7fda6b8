"""The page's list of demand that is delivered late."""

import numpy as np

from lsopt.arrays import Floats
from lsopt.plant.flows import Flows
from lsopt.plant.instance import Instance
from lsopt.report.figures import amount
from lsopt.report.markup import Markup, counted, row_name, section, table, tag

MOST_PRODUCTS = 10
_MOST_SPELLS = 3
_TITLES = ["Product", "Behind at the end of", "Units late", "Largest backlog", "Owed at the end"]


def late_units(instance: Instance, flows: Flows) -> Floats:
    """By product, the demand that misses its own period when older orders are served first."""
    return np.minimum(instance.demand, flows.backlog).sum(axis=1)


def late_section(instance: Instance, flows: Flows) -> Markup:
    behind = np.flatnonzero(flows.backlog.any(axis=1))
    if not len(behind):
        return section("late", "Late demand", "All demand is met on time.")
    units = late_units(instance, flows)
    worst = behind[np.argsort(-units[behind], kind="stable")][:MOST_PRODUCTS]
    rows = [_row(instance, product, units[product], flows.backlog[product]) for product in worst]
    lead = f"Deliveries fall behind for {len(behind):,} of {counted(len(units), 'product')}."
    if still_open := flows.backlog[:, -1].sum():
        lead += f" {amount(still_open)} units are still owed when the plan ends."
    if len(worst) < len(behind):
        lead += f" These {len(worst)} have the most late units; “Only late” below lists them all."
    return section("late", "Late demand", lead, table(_TITLES, rows, "list"))


def _row(instance: Instance, product: int, units: float, backlog: Floats) -> Markup:
    return tag(
        "tr",
        row_name(instance.products[product]),
        tag("td", _spells(instance.periods, backlog)),
        *(tag("td", amount(value)) for value in (units, backlog.max(), backlog[-1])),
    )


def _spells(periods: tuple[str, ...], backlog: Floats) -> str:
    """The runs of periods that end with backlog, such as "2 to 4, 7"."""
    edges = np.flatnonzero(np.diff(backlog > 0, prepend=False, append=False)).reshape(-1, 2)
    spells = [
        periods[first] if end == first + 1 else f"{periods[first]} to {periods[end - 1]}"
        for first, end in edges[:_MOST_SPELLS]
    ]
    return ", ".join(spells) + (", …" if len(edges) > _MOST_SPELLS else "")
