"""Families stand in two places that must agree: a column of the products, and their setups."""

from __future__ import annotations

from lsopt.files.sheets.building.names import Names
from lsopt.files.sheets.problems import Problems, listing, quoted
from lsopt.files.sheets.tables.table import Table
from lsopt.files.text import did_you_mean
from lsopt.rules.catalogue import PARAMETERS


def drop_mere_labels(tables: dict[str, Table], problems: Problems) -> None:
    """A family means nothing without family setups."""
    columns = [column for table in tables.values() for column in table.columns]
    if any("f" in PARAMETERS[column.parameter].indices for column in columns):
        if not any(column.names == "f" for column in columns):
            cause = "there are family setups, but the products have no column called family"
            problems.add("", cause)
        return
    if "families" in tables:
        problems.note(tables.pop("families").sheet.title, "left out, as no family has a setup")
    for table in tables.values():
        table.columns = [column for column in table.columns if column.names != "f"]


def check_members(
    names: Names, listed: int, families: Table, members: list[tuple[Table, int]], problems: Problems
) -> None:
    """A product's family need not have a setup, but the two must not differ by a slip."""
    used = {f for table, at in members for f in names.locate(table, at, problems).tolist()}
    plain, title = names.names[listed:], families.sheet.title
    for name in (name for f, name in enumerate(names.names[:listed]) if f not in used):
        if hint := did_you_mean(name, plain):
            problems.add(title, f"no product is in the family {quoted(name)}{hint}")
        problems.note(title, f"no product is in the family {quoted(name)}")
    if plain:
        problems.note(title, f"has no row, and so no setup, for {listing(map(quoted, plain))}")
