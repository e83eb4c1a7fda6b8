"""Instances from MPS files that are built like pp08a and set1ch. Any other file is refused."""

import math
import re

import numpy as np

from lsopt.errors import InputError
from lsopt.files.mps.matrix import Column, read_matrix
from lsopt.files.mps.structure import Cell, StructureError, find_products
from lsopt.files.text import quoted
from lsopt.plant.instance import Instance, numbered_periods
from lsopt.plant.limits import check_dimensions
from lsopt.rules.catalogue import blank_instance


def is_mps(text: str) -> bool:
    first_line = re.search(r"^[^*\s].*", text[:100_000], re.MULTILINE)
    return first_line is not None and first_line[0].split()[0] in ("NAME", "ROWS")


def parse_mps(text: str, file: str) -> Instance:
    rows, columns = read_matrix(text, file)
    try:
        products = find_products(rows, columns)
        _check_columns(columns)
        check_dimensions(file, len(products), 1, len(products[0]))
        return _instance(products)
    except StructureError as error:
        raise InputError(
            f"{file}: this MPS file does not have the lot-sizing structure of pp08a and set1ch: "
            f"{error}"
        ) from None


def _check_columns(columns: list[Column]) -> None:
    for column in columns:
        # A setup above 1 never pays, because no big M binds.
        least_upper = 1 if column.integer else 1e30
        if column.lower or (column.upper is not None and column.upper < least_upper):
            raise StructureError(f"an instance cannot hold the bound on {quoted(column.name)}")
        if column.cost < 0:
            raise StructureError(f"column {quoted(column.name)} has a negative cost")


def _instance(products: list[list[Cell]]) -> Instance:
    names = tuple(f"P{p + 1}" for p in range(len(products)))
    instance = blank_instance(names, ("M1",), numbered_periods(len(products[0])))
    for t, row in enumerate(cell.capacity for cell in products[0]):
        if row.rhs < 0:
            raise StructureError(f"the capacity in row {quoted(row.name)} is negative")
        instance.capacity[0, t] = row.rhs + 0.0
        prices = [c.cost / -a for c, a in row.terms.items() if len(c.terms) == 1 and a < 0]
        instance.overtime_cost[0, t] = min(prices, default=math.inf)
    for p, cells in enumerate(products):
        _fill_production(instance, p, cells)
        _fill_balances(instance, p, cells)
    for p, cells in enumerate(products):
        _check_big_m(instance, p, cells)
    return instance


def _fill_production(instance: Instance, p: int, cells: list[Cell]) -> None:
    unit_time = cells[0].production.terms[cells[0].capacity]
    for t, cell in enumerate(cells):
        if cell.setup:
            instance.setup_cost[p, t] = cell.setup.cost
            instance.setup_time[p, t] = cell.setup.terms.get(cell.capacity, 0)
        instance.unit_cost[p, t] = cell.production.cost
        if unit_time < 1e-300 or instance.setup_time[p, t] < 0:
            raise StructureError(f"row {quoted(cell.capacity.name)} has a negative time")
        if cell.production.terms[cell.capacity] != unit_time:
            name = quoted(cell.production.name)
            raise StructureError(f"the unit time of {name} differs from that of other periods")
    instance.rate[p] = 1 / unit_time


def _fill_balances(instance: Instance, p: int, cells: list[Cell]) -> None:
    instance.initial_stock[p] = max(0, -cells[0].balance.rhs)
    for t, (cell, following) in enumerate(zip(cells, [*cells[1:], None], strict=True)):
        if t and cell.balance.rhs < 0:
            raise StructureError(f"the demand in row {quoted(cell.balance.name)} is negative")
        instance.demand[p, t] = max(0, cell.balance.rhs)
        if stock := cell.outflows.get(following):
            instance.holding_cost[p, t] = stock.cost
        if backlog := cell.inflows.get(following):
            instance.backlog_cost[p, t] = backlog.cost
    if None not in cells[-1].outflows:
        if None in cells[-1].inflows and instance.initial_stock[p] > instance.demand[p].sum():
            raise StructureError(f"row {quoted(cells[-1].balance.name)} cannot take the stock left")
        if None not in cells[-1].inflows:  # else surplus is merely forbidden, and it never pays
            instance.final_stock[p] = 0


def _check_big_m(instance: Instance, p: int, cells: list[Cell]) -> None:
    """An instance has no limit on a lot, so the file's limit must be one that cannot matter."""
    net = np.maximum(instance.net_requirement[p], 0)
    made_before = 0.0
    for t, cell in enumerate(cells):
        largest = net[-1] - made_before
        if math.isinf(instance.overtime_cost[0, t]):
            free_time = instance.capacity[0, t] - instance.setup_time[p, t]
            largest = min(largest, free_time * instance.rate[p])
        if cell.big_m < largest * (1 - 1e-9):
            raise StructureError(
                f"its setup row limits {quoted(cell.production.name)} to {cell.big_m:g}, but "
                f"demand and capacity allow {largest:g}, and an instance has no maximum lot"
            )
        if math.isinf(instance.backlog_cost[p, t]):
            made_before = net[t]
