"""An instance without its values: the names, and which machine makes what."""

from __future__ import annotations

import numpy as np

from lsopt.arrays import Ints
from lsopt.files.sheets.building import families, purchases
from lsopt.files.sheets.building.names import Names
from lsopt.files.sheets.building.repeats import Keys
from lsopt.files.sheets.building.steps import Steps
from lsopt.files.sheets.problems import Problems
from lsopt.files.sheets.tables.options import Options
from lsopt.files.sheets.tables.rows import drop_footers
from lsopt.files.sheets.tables.table import Table
from lsopt.plant.instance import Instance
from lsopt.plant.limits import check_dimensions, check_groups, check_routes
from lsopt.plant.parameters import Fault, with_role
from lsopt.rules.catalogue import PARAMETERS, blank_instance

# The first of these tables that is there decides which names exist, and their order.
_LISTED_IN = {
    "p": ("products", "routings", "demand"),
    "m": ("machines", "capacity"),
    "f": ("families",),
    "r": ("resources", with_role("limit", "r")),
}


class Outline:
    def __init__(self, tables: dict[str, Table], options: Options, problems: Problems) -> None:
        self.options, self.problems = options, problems
        self.names = {index: self._names(index, tables) for index in _LISTED_IN}
        self.names["c"] = self.names["p"]
        self.keys: dict[Table, Keys] = {
            table: {
                index: self.names[index].locate(table, at, problems)
                for index, at in sorted(table.keys.items(), key=lambda key: key[0] != "p")
                if index != "t"
            }
            for table in tables.values()
        }
        self.steps = Steps(self.names["p"].names, problems)
        self.machines = self.names["m"].names
        routings = _routings(tables)
        if routings:
            self.steps.read(routings, self.keys[routings])
        # For the tables by product and machine: the product, or the step, of each row.
        self.made = {
            table: self.steps.made(table, keys)
            for table, keys in self.keys.items()
            if "p" in keys and "m" in keys
        }
        self.routes: list[tuple[int, int]] | None = None
        self.bought: Ints = np.zeros(0, dtype=np.int64)
        if routings:
            pairs = zip(
                self.made[routings].tolist(), self.keys[routings]["m"].tolist(), strict=True
            )
            self.routes = [pair for pair in set(pairs) if -1 not in pair]
            if "bom" in tables and options.components == "bought":
                self._buy(tables, self.keys[routings]["p"], self.routes)

    def _names(self, index: str, tables: dict[str, Table]) -> Names:
        names = Names(index, self.options.exact)
        preferred = [tables[name] for name in _LISTED_IN[index] if name in tables]
        members = [(t, c.at) for t in tables.values() for c in t.columns if c.names == index == "f"]
        holders = [table for table in (*preferred, *tables.values()) if index in table.keys]
        if holders and (preferred or not members):
            if index in "pm" or not self.options.exact:
                drop_footers(holders[0], index, tables.values(), self.problems)
            for part in (table for table in holders if table.sheet is holders[0].sheet):
                names.add(part, part.keys[index])
        listed = len(names.names)
        for table, at in members:
            names.add(table, at)
        if listed and members:
            families.check_members(names, listed, holders[0], members, self.problems)
        if index == "p" and "bom" in tables and "products" not in tables:
            names.add(tables["bom"], tables["bom"].keys["c"])
        return names

    def _buy(self, tables: dict[str, Table], routed: Ints, routes: list[tuple[int, int]]) -> None:
        self.bought = np.setdiff1d(self.keys[tables["bom"]]["c"], [-1, *routed])
        if len(self.bought):
            routes += [(p, len(self.machines)) for p in self.bought.tolist()]
            self.machines += (purchases.supplier_name(self.machines),)
            if products := tables.get("products"):
                self.keys |= purchases.terms(products, self.keys[products], self.bought)

    def blank(self, periods: tuple[str, ...]) -> Instance:
        products, where = tuple(self.steps.products), self.problems.source
        check_dimensions(where, len(products), len(self.machines), len(periods))
        pairs = len(products) * len(self.machines) if self.routes is None else len(self.routes)
        check_routes(where, pairs, len(periods))
        sizes = {index: len(self.names[index].names) for index in "fr"}
        sizes |= {"p": len(products), "m": len(self.machines), "t": len(periods), "x": pairs}
        check_groups(where, sizes)
        return blank_instance(
            products,
            self.machines,
            periods,
            self.routes,
            model=self.options.model,
            families=self.names["f"].names,
            resources=self.names["r"].names,
        )

    def place_of(self, fault: Fault) -> str:
        """The cell that gave the entry of a fault."""
        entry = dict(zip(PARAMETERS[fault.parameter].indices, fault.index, strict=True))
        entry |= {index: self.steps.owner[entry[index]] for index in "pc" if index in entry}
        place = ""
        for table, keys in self.keys.items():
            for column in (c for c in table.columns if c.parameter == fault.parameter):
                same = np.ones(len(table.rows), dtype=bool)
                for index in entry.keys() & keys.keys():
                    same &= keys[index] == entry[index]
                for i in np.flatnonzero(same)[:1]:
                    return table.place(table.rows[i], column.at)
                place = table.sheet.title
        return place


def _routings(tables: dict[str, Table]) -> Table | None:
    """Without routings, a table of rates by product and machine says which pairs there are."""
    rated = (
        table
        for table in tables.values()
        if {"p", "m"} <= table.keys.keys() and table.name in ("rate", "time_per_unit")
    )
    return tables.get("routings") or next(rated, None)
