"""The lots, lost sales and variables in a table, the same for plan.csv and plan.xlsx."""

from functools import cache

import numpy as np

from lsopt.arrays import Floats
from lsopt.files.plans.table import Table
from lsopt.files.plans.table_names import Names, Periods, Steps
from lsopt.files.sheets.cells.grid import Cell, Row, Sheet, text_of
from lsopt.files.sheets.problems import Problems, quoted
from lsopt.files.sheets.wording.headings import total_likeness
from lsopt.files.sheets.wording.number_text import readings
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Lot

LOT_TITLES = ("product", "machine", "period", "period label", "setup", "idle setup", "quantity")
_ANSWERS = {
    "yes": True,
    "true": True,
    "y": True,
    "x": True,
    "no": False,
    "false": False,
    "n": False,
}


def read_lots(instance: Instance, sheet: Sheet, source: str) -> list[Lot]:
    table = Table(sheet, (*LOT_TITLES, "step"), Problems(source))
    table.require("product", "machine", _period_title(table), "quantity")
    reader = _LotReader(instance, table)
    lots = []
    first_rows: dict[tuple[str, str, int], int] = {}
    for row in table.rows():
        if reader.is_total(row) or (lot := reader.lot(row)) is None:
            continue
        first = first_rows.setdefault((lot.product, lot.machine, lot.period), row.number)
        if first != row.number:
            cause = (
                f"{quoted(lot.product)} on {quoted(lot.machine)} in period "
                f"{instance.periods[lot.period - 1]} is also in row {first}; keep one row for it"
            )
            table.problems.add(table.place(row), cause, "twice")
        lots.append(lot)
    table.problems.raise_if_any()
    return lots


def read_lost_sales(instance: Instance, sheet: Sheet, source: str) -> Floats:
    """By product and period. Rows for the same product and period add up."""
    table = Table(sheet, ("product", "period", "period label", "quantity"), Problems(source))
    table.require("product", _period_title(table), "quantity")
    reader, lost = _LotReader(instance, table), np.zeros(instance.demand.shape)
    for row in table.rows():
        product = text_of(table.cell(row, "product"))
        is_total = total_likeness(product) and not reader.products.candidates(product)
        if is_total or table.cell(row, "quantity") is None:
            continue
        quantity = table.read(row, "quantity", reader.quantity)
        p, t = table.read(row, "product", reader.products.position), reader.period(row)
        if quantity is not None and p is not None and t is not None:
            lost[p, t] += quantity
    table.problems.raise_if_any()
    return lost


def _period_title(table: Table) -> str:
    only_labels = "period label" in table.columns and "period" not in table.columns
    return "period label" if only_labels else "period"


def read_variables(sheet: Sheet, source: str) -> dict[str, float]:
    table = Table(sheet, ("variable", "value"), Problems(source))
    table.require("variable", "value")
    number = table.numbers("value")
    variables: dict[str, float] = {}
    for row in table.rows():
        name, value = table.read(row, "variable", text_of), table.read(row, "value", number)
        if name in variables:
            table.problems.add(table.place(row), f"{quoted(name or '')} is given twice", "twice")
        elif name is not None and value is not None:
            variables[name] = value
    table.problems.raise_if_any()
    return variables


class _LotReader:
    def __init__(self, instance: Instance, table: Table) -> None:
        self.instance, self.table = instance, table
        self.products = Names("product", instance.products)
        self.machines = Names("machine", instance.machines)
        self.periods = Periods(instance.periods)
        self.counted, self.labelled = cache(self.periods.counted), cache(self.periods.position)
        self.quantity = table.numbers("quantity")
        self.steps = Steps(instance)
        self.sum_above = 0.0

    def is_total(self, row: Row) -> bool:
        """A row that says "Total" in place of a lot's names, or holds just the sum above it."""
        product, machine = (text_of(self.table.cell(row, key)) for key in ("product", "machine"))
        named = bool(self.products.candidates(product)) + bool(self.machines.candidates(machine))
        if named == 2:
            return False
        if any(total_likeness(cell) for cell in row.cells.values() if isinstance(cell, str)):
            return not (named and product and machine)
        totals = readings(text_of(self.table.cell(row, "quantity"))).values()
        is_sum = any(abs(total - self.sum_above) <= 1e-6 * abs(total) for total in totals)
        return is_sum and not (product or machine)

    def lot(self, row: Row) -> Lot | None:
        """None for a row that plans nothing, and after a complaint."""
        table = self.table
        stated = self._flag(row, "setup")
        cleared = table.cell(row, "quantity") is None and not stated
        quantity = 0.0 if cleared else table.read(row, "quantity", self.quantity)
        setup = (quantity != 0 or bool(self._flag(row, "idle setup"))) if stated is None else stated
        if quantity == 0 and not setup:
            return None
        product = table.read(row, "product", self.products.position)
        machine = table.read(row, "machine", self.machines.position)
        period = self.period(row)
        if product is None or machine is None or period is None or quantity is None:
            return None
        try:
            product = self.steps.position(product, machine, text_of(table.cell(row, "step")))
        except ValueError as error:
            table.complain(row, table.columns.get("step", table.columns["product"]), str(error))
            return None
        self.sum_above += quantity
        names = self.instance.products[product], self.instance.machines[machine]
        return Lot(*names, period + 1, int(setup), quantity)

    def _flag(self, row: Row, title: str) -> bool | None:
        return None if self.table.cell(row, title) is None else self.table.read(row, title, _yes)

    def period(self, row: Row) -> int | None:
        table = self.table
        label = table.cell(row, "period label")
        if "period" not in table.columns or (label and table.cell(row, "period") is None):
            return table.read(row, "period label", self.labelled)
        period = table.read(row, "period", self.counted)
        # A label that a spreadsheet has mangled is ignored; one that names another period is not.
        named = self.periods.candidates(text_of(label)) if label else []
        if period is not None and named and period not in named:
            cause = f"period {period + 1} is not {quoted(text_of(label))}; change or clear one"
            table.complain(row, table.columns["period label"], cause)
        return period


def _yes(cell: Cell) -> bool:
    text = text_of(cell).strip()
    for value in readings(text).values():
        if value in (0, 1):
            return bool(value)
    if text.casefold() not in _ANSWERS:
        raise ValueError(f"a setup is 1 or 0, not {quoted(text)}")
    return _ANSWERS[text.casefold()]
