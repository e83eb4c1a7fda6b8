"""From tables with known names and periods to the arrays of an instance."""

from __future__ import annotations

import numpy as np

from lsopt.arrays import Bools, Floats, Ints
from lsopt.files.sheets.building.amounts import read_column
from lsopt.files.sheets.building.horizon import Horizon
from lsopt.files.sheets.building.precedence import Layers
from lsopt.files.sheets.building.units import unit_factors
from lsopt.files.sheets.cells.grid import Cell, text_of
from lsopt.files.sheets.problems import TO_IGNORE, Problems, quoted
from lsopt.files.sheets.tables.table import KEY_NAMES, Column, Table
from lsopt.files.sheets.wording.vocabulary import TIME_PER_UNIT
from lsopt.plant.instance import FIELDS, Instance
from lsopt.rules.catalogue import PARAMETERS

Keys = dict[str, Ints]  # for p, m and t: the position that each row names, or -1


class Filler:
    def __init__(
        self, instance: Instance, horizon: Horizon, tables: dict[Table, Keys], problems: Problems
    ) -> None:
        self.instance, self.horizon = instance, horizon
        self.tables, self.problems = tables, problems
        self.layers = Layers(instance, problems)
        self.factors = unit_factors(tables, horizon.span(), problems)
        self.periods = {table: horizon.locate(table, problems) for table in tables}

    def fill(self) -> None:
        for table, keys in self.tables.items():
            self._read(table, keys)
        for table in self.tables:
            self._check_periods_across(table)
        for name in filter(FIELDS.__contains__, PARAMETERS):
            values = self.layers.merged(name)
            np.copyto(getattr(self.instance, name), values, where=~np.isnan(values))
            if name == "rate":
                self._check_rates(np.isnan(values))
        self._check_capacity()

    def _read(self, table: Table, keys: Keys) -> None:
        if "t" in table.keys:
            periods, at = self.periods[table], table.keys["t"]
            keys["t"] = np.array([periods[row.cells[at]] for row in table.rows], dtype=np.int64)
        usable = self._usable_rows(table, keys)
        if "p" in keys and "m" in keys:
            keys["pm"] = self.instance.routes_of(keys["p"], keys["m"])
        for column in table.columns:
            values = self._in_base_units(read_column(table, column, self.problems), column)
            self._store(table, keys, column, values, usable & ~np.isnan(values))

    def _usable_rows(self, table: Table, keys: Keys) -> Bools:
        """The rows whose keys are known and not those of an earlier row."""
        codes = np.zeros(len(table.rows), dtype=np.int64)
        known = np.ones(len(table.rows), dtype=bool)
        for positions in keys.values():
            codes = codes * (positions.max(initial=0) + 2) + positions + 1
            known &= positions >= 0
        _, firsts, group = np.unique(codes, return_index=True, return_inverse=True)
        repeated = known & (firsts[group] != np.arange(len(codes)))
        for i in np.flatnonzero(repeated).tolist():
            row, earlier = table.rows[i], table.rows[firsts[group[i]]]
            what = ", ".join(
                f"{KEY_NAMES[index]} {quoted(text_of(row.cells[at]))}"
                for index, at in sorted(table.keys.items(), key=lambda item: item[1])
            )
            at = min(table.keys.values())
            cause = f"{what} is also in {table.place(earlier, at).rpartition(', ')[2]}; keep one"
            self.problems.add(table.place(row, at), cause, f"{table.name} repeats")
        return known & ~repeated

    def _in_base_units(self, values: Floats, column: Column) -> Floats:
        times, over = self.factors.get(column.heading, (1, 1))
        with np.errstate(over="ignore"):
            if column.heading.meaning == TIME_PER_UNIT:
                return over / (values * times)
            return values * times / over

    def _store(
        self, table: Table, keys: Keys, column: Column, values: Floats, given: Bools
    ) -> None:
        name = column.parameter
        own = PARAMETERS[name].indices
        by = "".join(index for index in "pm" if index in own and index in keys)
        if not by or (name == "firm_quantity" and "p" not in by):
            cause = f"{name} belongs in a table with a {KEY_NAMES[own[0]]} column"
            self.problems.add(table.heading_place(column.at), f"{cause}; move it, or {TO_IGNORE}")
            return
        rows = keys[by]
        periods = keys.get("t") if "t" in own else None
        if column.period is not None:
            periods = np.full(len(values), self.periods[table][column.period])
            given = given & (periods >= 0)
        faults = [
            (i, "this pair is not in the routings") for i in np.flatnonzero(given & (rows < 0))
        ]
        faults += [(i, f"{name} is out of range") for i in np.flatnonzero(np.isinf(values))]
        kept = np.flatnonzero(given & (rows >= 0))
        where = rows[kept], np.zeros_like(kept) if periods is None else periods[kept]
        indices = by if periods is None else by + "t"
        clashes = self.layers.put(name, indices, where, values[kept], table)
        for i, cause in faults + [(kept[i], cause) for i, cause in clashes]:
            self.problems.add(table.place(table.rows[i], column.at), cause, f"{name} clashes")

    def _check_periods_across(self, table: Table) -> None:
        """Each period has one column; one that is lost must not pass for a column of zeros."""
        columns = table.period_columns
        seen: dict[int, Cell | None] = {}
        for column in columns:
            t = self.periods[table][column.period] if column.period is not None else -1
            if t in seen and t >= 0:
                cause = f"a second column for period {quoted(self.horizon.labels[t])}"
                hint = "; keep one, or add the year"
                self.problems.add(table.heading_place(column.at), cause + hint, "period repeats")
            seen[t] = column.period
        if not columns or -1 in seen or table.name == "firm_quantity":
            return
        missing = [quoted(label) for t, label in enumerate(self.horizon.labels) if t not in seen]
        if missing and not self.layers.has_usual_value(table.name):
            cause = f"no column for period {_some(missing)}, which {self.horizon.origin} has"
            self.problems.add(f"{table.sheet.title}, row {table.header.number}", cause)

    def _check_rates(self, missing: Bools) -> None:
        """Where rates are given at all, an empty cell is an omission and not the default of 1."""
        holders = [(t, c) for t in self.tables for c in t.columns if c.parameter == "rate"]
        if not holders:
            return
        table, column = holders[0]
        row_of = {route: i for i, route in enumerate(self.tables[table].get("pm", ()))}
        instance = self.instance
        for route in np.flatnonzero(missing).tolist():
            product = quoted(instance.products[instance.route_product[route]])
            machine = quoted(instance.machines[instance.route_machine[route]])
            i = row_of.get(route)
            place = table.sheet.title if i is None else table.place(table.rows[i], column.at)
            self.problems.add(place, f"no rate or time per unit for {product} on {machine}", "rate")

    def _check_capacity(self) -> None:
        holders = [t for t in self.tables if any(c.parameter == "capacity" for c in t.columns)]
        table = max(holders, key=lambda table: table.name == "capacity")
        missing = np.isnan(self.instance.capacity)
        if -1 in self.periods[table].values():
            return
        across = {
            self.periods[table][c.period]: c.at for c in table.columns if c.period is not None
        }
        row_of = dict(zip(self.tables[table].get("m", ()), table.rows, strict=False))
        for m in np.flatnonzero(missing.any(axis=1)).tolist():
            periods = np.flatnonzero(missing[m]).tolist()
            place = table.sheet.title
            if m in row_of and across:
                if periods[0] not in across:
                    continue  # the column is reported as missing
                place = table.place(row_of[m], across[periods[0]])
            labels = _some([quoted(self.horizon.labels[t]) for t in periods])
            cause = f"no capacity for {quoted(self.instance.machines[m])} in period {labels}"
            self.problems.add(place, f"{cause}; write 0 if the machine stands still", "capacity")


def _some(items: list[str]) -> str:
    return ", ".join(items[:3]) + (f" and {len(items) - 3} more" if len(items) > 3 else "")
