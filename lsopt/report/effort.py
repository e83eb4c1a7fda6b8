"""How long the planner's files take to write, so that a run can stop searching in time."""

import numpy as np

from lsopt.plant.instance import Instance
from lsopt.rules.catalogue import scope_of

MOST_LOAD_CELLS = 10_000  # a browser lays out this many at once; plan.xlsx has them all
_WORKBOOK_CELL, _STOCK_FIGURE, _LOAD_CELL, _PRODUCT = 9e-6, 1.2e-6, 40e-6, 100e-6  # seconds for one


def seconds_to_write(instance: Instance, xlsx: bool, html: bool) -> float:
    """A cautious estimate for plan.xlsx and report.html, imports included."""
    by_product, by_machine = instance.demand.size, instance.capacity.size
    # A lot for every product and period takes four cells; each row of figures takes one.
    scope = scope_of(instance)
    reasons_for_mrp = (instance.is_component, instance.lead, scope.inflow, scope.losable)
    rows = 1 + bool(scope.wanted_stock.any()) + 6 * any(map(np.any, reasons_for_mrp))
    cells = (4 + rows) * by_product + 5 * by_machine
    workbook = 0.2 + _WORKBOOK_CELL * cells
    page = 0.05 + _STOCK_FIGURE * (3 + rows) * by_product + _PRODUCT * len(instance.products)
    page += _LOAD_CELL * min(by_machine, MOST_LOAD_CELLS)
    return xlsx * workbook + html * page
