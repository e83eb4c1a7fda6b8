"""What must not be left out: a period's column, a rate, a capacity."""

from __future__ import annotations

import numpy as np

from lsopt.arrays import Bools
from lsopt.files.sheets.building.horizon import Horizon
from lsopt.files.sheets.building.repeats import Keys
from lsopt.files.sheets.cells.grid import Cell, is_blank
from lsopt.files.sheets.problems import Problems, listing, quoted
from lsopt.files.sheets.tables.table import Column, Table
from lsopt.plant.instance import Instance

Positions = dict[Cell, int]  # of the periods that a table names


def blanks(table: Table, column: Column) -> list[int]:
    return [i for i, row in enumerate(table.rows) if is_blank(row.cells.get(column.at))]


def check_periods_across(
    table: Table, periods: Positions, horizon: Horizon, is_partial: bool, problems: Problems
) -> None:
    """Each period has one column; one that is lost must not pass for a column of zeros."""
    seen = set()
    for column in table.period_columns:
        t = periods[column.label] if column.label is not None else -1
        if t in seen and t >= 0:
            cause = f"a second column for period {quoted(horizon.labels[t])}"
            hint = "; keep one, or add the year"
            problems.add(table.heading_place(column.at), cause + hint, "period repeats")
        seen.add(t)
    missing = [quoted(label) for t, label in enumerate(horizon.labels) if t not in seen]
    if missing and -1 not in seen and not is_partial:
        cause = f"no column for period {listing(missing, most=3)}, which {horizon.origin} has"
        problems.add(table.sheet.row_place(table.header.number), cause)


def check_rates(
    instance: Instance, missing: Bools, tables: dict[Table, Keys], problems: Problems
) -> None:
    """Where rates are given at all, an empty cell is an omission and not the default of 1."""
    table, column = next((t, c) for t in tables for c in t.columns if c.parameter == "rate")
    row_of = {route: i for i, route in enumerate(tables[table].get("x", ()))}
    for route in np.flatnonzero(missing).tolist():
        product = quoted(instance.products[instance.route_product[route]])
        machine = quoted(instance.machines[instance.route_machine[route]])
        i = row_of.get(route)
        place = table.sheet.title if i is None else table.place(table.rows[i], column.at)
        problems.add(place, f"no rate or time per unit for {product} on {machine}", "rate")


def check_capacity(
    instance: Instance,
    tables: dict[Table, Keys],
    periods: dict[Table, Positions],
    problems: Problems,
) -> None:
    holders = [t for t in tables if any(c.parameter == "capacity" for c in t.columns)]
    table = max(holders, key=lambda table: table.name == "capacity")
    missing = np.isnan(instance.capacity)
    if -1 in periods[table].values():
        return
    across = {periods[table][c.label]: c.at for c in table.columns if c.label is not None}
    row_of = dict(zip(tables[table].get("m", ()), table.rows, strict=False))
    for m in np.flatnonzero(missing.any(axis=1)).tolist():
        gaps = np.flatnonzero(missing[m]).tolist()
        place = table.sheet.title
        if m in row_of and across:
            if gaps[0] not in across:
                continue  # the column is reported as missing
            place = table.place(row_of[m], across[gaps[0]])
        labels = listing((quoted(instance.periods[t]) for t in gaps), most=3)
        cause = f"no capacity for {quoted(instance.machines[m])} in period {labels}"
        problems.add(place, f"{cause}; write 0 if the machine stands still", "capacity")
