"""Finding a one-machine lot-sizing model in a matrix, from its signs and shape and not its names.

For each product and period, with S stock, R backlog, X production, Y setup and O overtime:

    balance   S[t-1] - S[t] - R[t-1] + R[t] + X[t] = demand
    setup     X - M Y <= 0
    capacity  sum over products of (a X + b Y) - O <= capacity

Every row and column must play one of these parts.
"""

import math
import re
from dataclasses import dataclass, field
from itertools import pairwise

from lsopt.files.mps.matrix import Column, Row
from lsopt.files.text import quoted


class StructureError(Exception):
    """Why the matrix is not such a model."""


@dataclass(eq=False)
class Cell:
    """One product in one period."""

    balance: Row
    production: Column
    capacity: Row
    setup: Column | None  # absent where the big M is 0
    big_m: float
    outflows: "dict[Cell | None, Column]" = field(default_factory=dict)  # by where they lead
    inflows: "dict[Cell | None, Column]" = field(default_factory=dict)

    @property
    def neighbours(self) -> "list[Cell]":
        return [cell for cell in {**self.outflows, **self.inflows} if cell is not None]


def find_products(rows: list[Row], columns: list[Column]) -> list[list[Cell]]:
    """Each product's cells in the order of time. Turns every inequality into a <= row."""
    for row in rows:
        if row.sense == "G":
            _scale(row, -1)
            row.sense = "L"
    cells = [_cell(row) for row in rows if row.sense == "E"]
    if not cells:
        raise StructureError("it has no equations, so no stock balances")
    _check_rows(rows, cells)
    _link(cells, columns)
    chains = _chains(cells)
    if not _runs_forwards(chains):
        chains = [chain[::-1] for chain in chains]
    for chain in chains:
        _check_flows(chain)
    return chains


def _scale(row: Row, divisor: float) -> None:
    row.rhs /= divisor
    for column in row.terms:
        row.terms[column] = column.terms[row] = row.terms[column] / divisor


def _is_setup_row(row: Row, production: Column) -> bool:
    if row.sense != "L" or row.rhs or len(row.terms) > 2 or row.terms[production] < 0:
        return False
    return all(c.integer and a < 0 for c, a in row.terms.items() if c is not production)


def _cell(balance: Row) -> Cell:
    name = quoted(balance.name)
    if any(column.integer for column in balance.terms):
        raise StructureError(f"equation {name} holds integer variables, unlike a stock balance")
    lots = [c for c in balance.terms if len(c.terms) > 2 or any(r.sense == "L" for r in c.terms)]
    if len(lots) != 1:
        raise StructureError(f"equation {name} has {len(lots)} production variables, not one")
    (production,) = lots
    _scale(balance, balance.terms[production])
    if not all(math.isclose(abs(a), 1, rel_tol=1e-12) for a in balance.terms.values()):
        raise StructureError(f"the coefficients of the stock balance {name} differ in size")
    limits = [row for row in production.terms if row.sense == "L"]
    limits.sort(key=lambda row: (not _is_setup_row(row, production), -len(row.terms)))
    if len(production.terms) != 3 or len(limits) != 2 or not _is_setup_row(limits[0], production):
        raise StructureError(
            f"the production variable {quoted(production.name)} is not in exactly one balance, "
            "one setup row and one capacity row"
        )
    forcing, capacity = limits
    setup = next((column for column in forcing.terms if column.integer), None)
    if setup and not set(setup.terms) <= {forcing, capacity}:
        raise StructureError(f"the setup variable {quoted(setup.name)} is also in another row")
    big_m = -forcing.terms[setup] / forcing.terms[production] if setup else 0
    return Cell(balance, production, capacity, setup, big_m)


def _check_rows(rows: list[Row], cells: list[Cell]) -> None:
    known = {row for cell in cells for row in cell.production.terms}
    for row in rows:
        if row not in known:
            raise StructureError(f"row {quoted(row.name)} is no balance, setup or capacity row")


def _link(cells: list[Cell], columns: list[Column]) -> None:
    """Account for every other column: as stock or backlog between two cells, or as overtime."""
    by_row = {cell.balance: cell for cell in cells}
    capacities = {cell.capacity for cell in cells}
    placed = {column for cell in cells for column in (cell.production, cell.setup)}
    for column in columns:
        if column in placed or not column.terms:
            continue
        rows, least = list(column.terms), min(column.terms.values())
        if len(rows) == 1 and rows[0] in capacities and least < 0 and not column.integer:
            continue
        sources = [by_row[row] for row in rows if row in by_row and column.terms[row] < 0]
        sinks = [by_row[row] for row in rows if row in by_row and column.terms[row] > 0]
        source, sink = next(iter(sources), None), next(iter(sinks), None)
        if (
            len(rows) != len(sources[:1] + sinks[:1])
            or (source and source.outflows.setdefault(sink, column) is not column)
            or (sink and sink.inflows.setdefault(source, column) is not column)
        ):
            raise StructureError(
                f"column {quoted(column.name)} is not production, setup, overtime, "
                "or the one stock or backlog of a period"
            )


def _chains(cells: list[Cell]) -> list[list[Cell]]:
    """The products, all with their periods in one order, which may be backwards."""
    for cell in cells:
        if len(cell.neighbours) > 2:
            raise StructureError(f"balance {quoted(cell.balance.name)} is tied to over two others")
    chains, seen = [], set()
    for end in cells:
        if end not in seen and len(end.neighbours) < 2:
            chain = [end]
            while onward := [cell for cell in chain[-1].neighbours if cell not in chain[-2:]]:
                chain += onward
            seen.update(chain)
            chains.append(chain)
    if len(seen) < len(cells):
        raise StructureError("its stock runs in a circle")
    periods = [cell.capacity for cell in chains[0]]
    for chain in chains:
        if chain[0].capacity is not periods[0]:
            chain.reverse()
        if [cell.capacity for cell in chain] != periods or len(set(periods)) < len(periods):
            raise StructureError(
                f"the product of balance {quoted(chain[0].balance.name)} does not share "
                "one capacity row in each period with all the others"
            )
    return chains


def _runs_forwards(chains: list[list[Cell]]) -> bool:
    """Stock looks like backlog with time reversed; where both fit, both have the same optimum."""
    ahead = [a.outflows.get(b) for chain in chains for a, b in pairwise(chain)]
    behind = [a.inflows.get(b) for chain in chains for a, b in pairwise(chain)]
    if None in ahead or None in behind:
        return None not in ahead
    for end, forwards in ((-1, True), (0, False)):
        if any(None in chain[end].outflows or None in chain[end].inflows for chain in chains):
            return forwards
    if any(chain[end].balance.rhs < 0 for chain in chains for end in (0, -1)):  # initial stock
        return all(chain[-1].balance.rhs >= 0 for chain in chains)
    numbers = [[*map(int, re.findall(r"[0-9]{1,9}", cell.capacity.name))] for cell in chains[0]]
    if all(a < b for a, b in pairwise(numbers)) or all(a > b for a, b in pairwise(numbers)):
        return numbers[0] <= numbers[-1]
    return sum(c.cost for c in ahead if c) <= sum(c.cost for c in behind if c)


def _check_flows(chain: list[Cell]) -> None:
    for cell, following in pairwise(chain):
        name = quoted(cell.balance.name)
        if following not in cell.outflows:
            raise StructureError(f"no stock leads from balance {name} to the next period")
        if None in cell.outflows or None in cell.inflows:
            raise StructureError(f"goods enter or leave balance {name} before the last period")
