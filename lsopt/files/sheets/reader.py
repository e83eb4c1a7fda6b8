"""Reading an instance from a workbook or a folder of CSV files."""

from __future__ import annotations

import logging
import os
from pathlib import Path

from lsopt.files.reading import Reading
from lsopt.files.sheets.building.amounts import read_column, settle_decimal_marks
from lsopt.files.sheets.building.horizon import Horizon, inferred_horizon, listed_horizon
from lsopt.files.sheets.building.names import Names
from lsopt.files.sheets.building.values import Filler, Keys
from lsopt.files.sheets.cells.sources import Source, open_sources
from lsopt.files.sheets.problems import Problems
from lsopt.files.sheets.tables.columns import read_layout
from lsopt.files.sheets.tables.options import Options, read_options
from lsopt.files.sheets.tables.rows import (
    check_field_counts,
    drop_footers,
    keep_data_rows,
    routed_names,
)
from lsopt.files.sheets.tables.sheet_names import assign
from lsopt.files.sheets.tables.table import Table
from lsopt.files.sheets.tables.unread import check_unread
from lsopt.files.sheets.wording.vocabulary import SETTINGS
from lsopt.files.text import unpacked_name
from lsopt.plant.instance import Instance
from lsopt.plant.limits import check_dimensions, check_routes
from lsopt.rules.catalogue import blank_instance

_log = logging.getLogger("lsopt")
# The first of these tables that is there decides which names exist, and their order.
_LISTED_IN = {"p": ("products", "routings", "demand"), "m": ("machines", "capacity")}


def read_tables(path: str | os.PathLike[str], reading: Reading | None = None) -> Instance:
    """Read an .xlsx workbook or a folder of CSV files. One InputError lists all its problems."""
    path = Path(path)
    problems = Problems(str(path))
    with open_sources(path) as sources:
        named, others = assign(sources, problems)
        options = Options()
        if SETTINGS in named:
            options = read_options(named.pop(SETTINGS).load(), problems)
        tables = _read_layouts(named, options.exact, problems)
        ignored = check_unread(tables.values(), others, set(named), problems)
    instance = None
    if _has_essentials(tables, named, options.exact, problems):
        instance = _build(tables, options, unpacked_name(path.resolve()).stem, problems)
    if instance is None:
        for table in tables.values():  # the faults in numbers can be reported even so
            for column in table.columns:
                read_column(table, column, problems)
    problems.raise_if_any()
    assert instance is not None
    if ignored:
        _log.warning("%s: ignored %s", path, ", ".join(ignored[:10]))
    return instance


def _read_layouts(named: dict[str, Source], exact: bool, problems: Problems) -> dict[str, Table]:
    tables: dict[str, Table] = {}
    labels: set[str] = set()
    for name in sorted(named, key=lambda name: name != "periods"):
        table = read_layout(name, named[name].load(), labels, exact, problems)
        if table is None:
            continue
        tables[name] = table
        if name == "periods":
            keep_data_rows(table, None, exact, problems)
            listed = listed_horizon(table, exact).labels
            labels = {*listed, *map(str.casefold, listed)}
    settle_decimal_marks(tables.values())
    routed = routed_names(tables.get("routings"))
    for table in tables.values():
        check_field_counts(table, problems)
        keep_data_rows(table, routed, exact, problems)
    return tables


def _has_essentials(
    tables: dict[str, Table], named: dict[str, Source], exact: bool, problems: Problems
) -> bool:
    given = {column.parameter for table in tables.values() for column in table.columns}
    missing = ["demand"] * ("demand" not in named)
    missing += ["capacity"] * ("capacity" not in {*given, *named})
    for name in missing:
        problems.add("", f"found no sheet or CSV file called {name}")
    lists = ["products", "machines", "periods", "demand", "capacity", *["routings"] * (not exact)]
    empty = [name for name in lists if name in tables and not tables[name].rows]
    for name in empty:
        problems.add(tables[name].sheet.title, "the table has a header but no rows")
    return not missing and not empty and all(name in tables for name in named if name in lists)


def _build(
    tables: dict[str, Table], options: Options, name: str, problems: Problems
) -> Instance | None:
    names = {}
    for index, preferred in _LISTED_IN.items():
        holders = [
            tables[n] for n in (*preferred, *tables) if n in tables and index in tables[n].keys
        ]
        if not holders:
            problems.add("", "found no table with a column called machine")
            return None
        drop_footers(holders[0], index, tables.values())
        names[index] = Names(index, holders[0], options.exact)
    keys: dict[Table, Keys] = {
        table: {
            index: names[index].locate(table, problems) for index in "pm" if index in table.keys
        }
        for table in tables.values()
    }
    horizon = _horizon(tables, options.exact, problems)
    if horizon is None:
        return None
    products, machines, periods = names["p"].names, names["m"].names, horizon.labels
    check_dimensions(problems.source, len(products), len(machines), len(periods))
    routes = None
    if "routings" in tables:
        routings = keys[tables["routings"]]
        pairs = zip(routings["p"].tolist(), routings["m"].tolist(), strict=True)
        routes = [pair for pair in set(pairs) if -1 not in pair]
    count = len(products) * len(machines) if routes is None else len(routes)
    check_routes(problems.source, count, len(periods))
    instance = blank_instance(products, machines, periods, routes, name, options.model)
    Filler(instance, horizon, keys, problems).fill()
    return instance


def _horizon(tables: dict[str, Table], exact: bool, problems: Problems) -> Horizon | None:
    if "periods" in tables:
        return listed_horizon(tables["periods"], exact)
    return inferred_horizon(tables, problems)
