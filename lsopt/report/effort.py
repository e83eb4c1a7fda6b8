"""How long the planner's files take to write, so that a run can stop searching in time."""

from lsopt.plant.instance import Instance
from lsopt.report.sections.load import MOST_CELLS

_WORKBOOK_CELL, _STOCK_FIGURE, _LOAD_CELL = 9e-6, 1.2e-6, 40e-6  # seconds for one


def seconds_to_write(instance: Instance, xlsx: bool, html: bool) -> float:
    """A cautious estimate for plan.xlsx and report.html, imports included."""
    by_product, by_machine = instance.demand.size, instance.capacity.size
    # A lot for every product and period takes four cells; stock and safety stock take one each.
    cells = (5 + bool(instance.safety_stock.any())) * by_product + 5 * by_machine
    workbook = 0.2 + _WORKBOOK_CELL * cells
    page = 0.05 + _STOCK_FIGURE * 5 * by_product + _LOAD_CELL * min(by_machine, MOST_CELLS)
    return xlsx * workbook + html * page
