"""Reading an instance from a workbook, a folder of CSV files, or any other sheets of cells."""

from __future__ import annotations

import os
from pathlib import Path

from lsopt.files.reading import Reading
from lsopt.files.sheets.building.amounts import read_column, settle_decimal_marks
from lsopt.files.sheets.building.families import drop_mere_labels
from lsopt.files.sheets.building.outline import Outline
from lsopt.files.sheets.building.periods import choose_horizon, unfold_dates
from lsopt.files.sheets.building.purchases import open_supplier
from lsopt.files.sheets.building.values import Filler
from lsopt.files.sheets.cells.sources import Source, open_sources
from lsopt.files.sheets.problems import Problems
from lsopt.files.sheets.tables import shapes
from lsopt.files.sheets.tables.header import header_meanings
from lsopt.files.sheets.tables.layout import Known, read_layout
from lsopt.files.sheets.tables.options import Options, read_options
from lsopt.files.sheets.tables.rows import check_field_counts, keep_data_rows, routed_names
from lsopt.files.sheets.tables.selection import select_rows
from lsopt.files.sheets.tables.sheet_names import assign
from lsopt.files.sheets.tables.table import Table
from lsopt.files.sheets.tables.unread import check_unread, drop_idle_columns, note_unread_columns
from lsopt.files.sheets.tables.years import join_years
from lsopt.files.sheets.wording.vocabulary import SETTINGS
from lsopt.files.text import unpacked_name
from lsopt.plant.instance import Instance
from lsopt.rules.validation import faults

# Their names and labels help to make out the other tables.
_FIRST = ("periods", "products", "machines", "routings", "capacity", "demand")


def read_tables(path: str | os.PathLike[str], reading: Reading | None = None) -> Instance:
    """Read an .xlsx workbook or a folder of CSV files. One InputError lists all its problems."""
    path = Path(path)
    with open_sources(path) as sources:
        problems = Problems(str(path))
        tables, options, is_whole = find_tables(sources, reading or Reading(), problems)
    instance = build_instance(tables, options, is_whole, reading or Reading(), problems)
    return instance.with_values(name=unpacked_name(path.resolve()).stem)


def find_tables(
    sources: list[Source], reading: Reading, problems: Problems
) -> tuple[dict[str, Table], Options, bool]:
    """The tables, each with a column for each key, and whether all that a plan needs is there."""
    named, others = assign(sources, problems)
    options = read_options(named.pop(SETTINGS).load(), problems) if SETTINGS in named else Options()
    tables = _read_layouts(named, options.exact, problems)
    settle_decimal_marks(tables.values())
    for table in tables.values():
        check_field_counts(table, problems)
        shapes.repeat_heads(table, problems)
    select_rows(tables.values(), reading, problems)
    routed = routed_names(tables.get("routings"))
    tables = shapes.split_by_empty_keys(tables, options.exact)
    for table in tables.values():
        keep_data_rows(table, routed, options.exact, problems)
        shapes.add_implied_key(table, problems)
        shapes.unfold_matrix(table, problems)
    join_years(tables.values(), problems)
    if reading.period_length:
        unfold_dates(tables.values())
    drop_mere_labels(tables, problems)
    drop_idle_columns(tables, problems)
    check_unread(tables.values(), others, set(named), problems)
    return tables, options, _has_essentials(tables, named, options.exact, problems)


def build_instance(
    tables: dict[str, Table], options: Options, is_whole: bool, reading: Reading, problems: Problems
) -> Instance:
    outline = Outline(tables, options, problems) if is_whole else None
    horizon = outline and choose_horizon(tables, reading.period_length, options.exact, problems)
    if not outline or not horizon:
        for table in tables.values():  # the faults in numbers can be reported even so
            for column in (column for column in table.columns if not column.names):
                read_column(table, column, problems)
        problems.raise_if_any()
    assert outline and horizon
    instance = outline.steps.linked(Filler(outline, horizon, problems).fill())
    problems.raise_if_any()
    for fault in faults(instance):
        problems.add(outline.place_of(fault), fault.cause, fault.parameter)
    problems.raise_if_any()
    if len(outline.bought):
        open_supplier(instance, outline.bought, problems)
    for table in tables.values():
        note_unread_columns(table, problems)
    return instance.with_values(notes=tuple(problems.notes))


def _read_layouts(named: dict[str, Source], exact: bool, problems: Problems) -> dict[str, Table]:
    known = Known()
    tables = {}
    first = [name for name in _FIRST if name in named]
    if "routings" in named and "machine" not in header_meanings(named["routings"]):
        first.remove("routings")  # a matrix is known by the machines across its top
    for name in dict.fromkeys([*first, *named]):
        if table := read_layout(name, named[name].load(), known, exact, problems):
            tables[name] = table
            known.learn(table, exact)
    return {name: tables[name] for name in named if name in tables}


def _has_essentials(
    tables: dict[str, Table], named: dict[str, Source], exact: bool, problems: Problems
) -> bool:
    given = {column.parameter for table in tables.values() for column in table.columns}
    missing = ["demand"] * ("demand" not in named)
    missing += ["capacity"] * ("capacity" not in {*given, *named})
    for name in missing:
        problems.add("", f"found no sheet or CSV file called {name}")
    lists = [name for name in _FIRST if name != "routings" or not exact]
    empty = [name for name in lists if name in tables and not tables[name].rows]
    for name in empty:
        cause = (
            "no row is left to plan"
            if tables[name].has_lost_rows
            else "the table has a header but no rows"
        )
        problems.add(tables[name].sheet.title, cause)
    if missing or empty or any(name not in tables for name in named if name in lists):
        return False
    if not any("m" in table.keys for table in tables.values()):
        problems.add("", "found no table with a column called machine")
        return False
    return True
