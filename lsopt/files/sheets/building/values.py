"""From tables with known names and periods to the arrays of an instance."""

from __future__ import annotations

import numpy as np

from lsopt.arrays import Bools, Floats, Ints
from lsopt.files.sheets.building import completeness
from lsopt.files.sheets.building.amounts import read_column
from lsopt.files.sheets.building.calendar import AFTER, BEFORE
from lsopt.files.sheets.building.corrections import corrected
from lsopt.files.sheets.building.horizon import Horizon
from lsopt.files.sheets.building.outline import Outline
from lsopt.files.sheets.building.precedence import Layers
from lsopt.files.sheets.building.repeats import Keys, usable_rows
from lsopt.files.sheets.building.units import in_base_units, unit_factors
from lsopt.files.sheets.problems import TO_IGNORE, Problems
from lsopt.files.sheets.tables.table import KEY_NAMES, Column, Table, adds_up, is_flow
from lsopt.plant.instance import Instance
from lsopt.rules.catalogue import PARAMETERS


class Filler:
    def __init__(self, outline: Outline, horizon: Horizon, problems: Problems) -> None:
        self.outline, self.horizon, self.problems = outline, horizon, problems
        self.instance, self.tables = outline.blank(horizon.labels), outline.keys
        owner = np.array(outline.steps.owner)
        self.layers = Layers(self.instance, owner, outline.bought, problems)
        self.factors = unit_factors(self.tables, horizon.span(), problems)
        self.periods = {table: horizon.locate(table, problems) for table in self.tables}
        self.past_due = np.zeros(len(owner))

    def fill(self) -> Instance:
        for table, keys in self.tables.items():
            self._read(table, keys)
        for table, periods in self.periods.items():
            if table.period_columns:
                is_partial = self.layers.has_usual_value(table.name) or (
                    is_flow(table.name) and table.name != "demand"
                )
                completeness.check_periods_across(
                    table, periods, self.horizon, is_partial, self.problems
                )
        for name in filter(self.layers.has, PARAMETERS):
            values = self.layers.merged(name)
            np.copyto(getattr(self.instance, name), values, where=~np.isnan(values))
            if name == "rate":
                missing = np.isnan(values) & ~np.isin(
                    self.instance.route_product, self.outline.bought
                )
                completeness.check_rates(self.instance, missing, self.tables, self.problems)
        if len(self.outline.bought):
            self.instance.capacity[-1] = 0  # the supplier's is set once the needs are known
        completeness.check_capacity(self.instance, self.tables, self.periods, self.problems)
        self.instance.initial_backlog[:] += self.past_due
        return self.instance

    def _read(self, table: Table, keys: Keys) -> None:
        if "t" in table.keys:
            periods, at = self.periods[table], table.keys["t"]
            keys["t"] = np.array([periods[row.cells[at]] for row in table.rows], dtype=np.int64)
            self._note_outsiders(table, keys["t"])
        made = self.outline.made.get(table)
        usable = usable_rows(table, keys if made is None else keys | {"p": made}, self.problems)
        if made is not None:
            keys["x"] = self.instance.routes_of(made, keys["m"])
        for column in table.columns:
            if column.names:
                values, named = self._names(table, keys, column)
            else:
                values, named = self._amounts(table, column), keys
            if column.parameter == "demand" and "t" in keys:
                late = (keys["t"] == BEFORE) & (keys["p"] >= 0)
                np.add.at(self.past_due, keys["p"][late], np.nan_to_num(values[late]))
            self._store(table, named, column, values, usable & ~np.isnan(values))

    def _note_outsiders(self, table: Table, periods: Ints) -> None:
        """Open orders from before the first period are due at once; other rows outside are lost."""
        is_due = table.holds_orders and not PARAMETERS[table.name].decision
        early = "past due" if table.name == "demand" else "arriving in the first period"
        for side, when in ((BEFORE, "before the first"), (AFTER, "after the last")):
            if rows := [table.rows[i] for i in np.flatnonzero(periods == side).tolist()]:
                what = f"{table.name_rows(rows)}, dated {when} period"
                reading = (
                    f"read {what}, as {early}" if is_due and side == BEFORE else f"left out {what}"
                )
                self.problems.note(table.sheet.title, reading)
        if is_due and table.name != "demand":
            periods[periods == BEFORE] = 0

    def _amounts(self, table: Table, column: Column) -> Floats:
        with np.errstate(over="ignore", divide="ignore"):
            values = corrected(
                table, column, read_column(table, column, self.problems), self.problems
            )
            return in_base_units(values, table, column, self.factors, self.problems)

    def _names(self, table: Table, keys: Keys, column: Column) -> tuple[Floats, Keys]:
        """A column of names: a product's group, or the product that a machine is set up for."""
        found = self.outline.names[column.names].locate(table, column.at, self.problems)
        if PARAMETERS[column.parameter].names:
            return np.where(found < 0, np.nan, found), keys
        keys = keys | {"p": found}
        keys["x"] = self.instance.routes_of(self.outline.steps.made(table, keys), keys["m"])
        return np.where(found < 0, np.nan, 1.0), keys

    def _store(
        self, table: Table, keys: Keys, column: Column, values: Floats, given: Bools
    ) -> None:
        name, parameter = column.parameter, PARAMETERS[column.parameter]
        by = self._indices(table, keys, column)
        if not by:
            return
        rows = self.layers.rows_of(by, keys)
        periods = keys.get("t") if "t" in parameter.indices else None
        if column.label is not None:
            periods = np.full(len(values), self.periods[table][column.label])
            given = given & (periods >= 0)
        stray = given & (rows < 0) & ((values > 0) | (table.across == "t"))  # but a matrix's zeros
        faults = [(i, "this pair is not in the routings") for i in np.flatnonzero(stray).tolist()]
        kept: Ints = np.flatnonzero(given & (rows >= 0))
        times = np.zeros_like(rows) if periods is None else periods
        values = values[kept]
        # Rows that share all their keys are parts of one amount; see usable_rows.
        has_parts = name == table.name or parameter.is_sparse or bool(table.summed)
        is_whole = len(table.keys) == len(by) + ("t" in keys and periods is not None)
        if adds_up(name) and has_parts and is_whole:
            cells = rows[kept] * len(self.instance.periods) + times[kept]
            _, first, group = np.unique(cells, return_index=True, return_inverse=True)
            kept, values = kept[first], np.bincount(group, values).astype(np.float64)
        faults += [(i, f"{name} is out of range") for i in kept[np.isinf(values)].tolist()]
        if parameter.is_sparse:
            faults += [(i, "the quantity is missing") for i in completeness.blanks(table, column)]
            index = tuple(keys[letter][kept] for letter in by)
            self.instance = self.layers.instance = self.instance.with_entries(name, index, values)
        else:
            indices, where = by + "t" * (periods is not None), (rows[kept], times[kept])
            clashes = self.layers.put(name, indices, where, values, table)
            faults += [(kept[i], cause) for i, cause in clashes]
        for i, cause in faults:
            self.problems.add(table.place(table.rows[i], column.at), cause, f"{name} clashes")

    def _indices(self, table: Table, keys: Keys, column: Column) -> str:
        """Those of a parameter's indices, but for the period, that the table has; or nothing."""
        parameter = PARAMETERS[column.parameter]
        own = parameter.indices.removesuffix("t")
        by = "".join(index for index in own if index in keys)
        if parameter.is_sparse:
            needed = own
        else:
            needed = own[0] if parameter.decision or own[0] in "rf" or not by else ""
        for index in (index for index in needed if index not in by):
            cause = f"{parameter.name} belongs in a table with a {KEY_NAMES[index]} column"
            self.problems.add(table.heading_place(column.at), f"{cause}; move it, or {TO_IGNORE}")
            return ""
        return by
