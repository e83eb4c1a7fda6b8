"""Bringing the other shapes of a table to the plain one, which has a column for each key."""

from __future__ import annotations

from dataclasses import replace

from lsopt.files.sheets.cells.grid import Row, is_blank, text_of
from lsopt.files.sheets.problems import Problems, quoted
from lsopt.files.sheets.tables.rows import note_skipped
from lsopt.files.sheets.tables.table import (
    ACROSS,
    IMPLIED,
    KEY_NAMES,
    VALUE,
    Column,
    Table,
    indices_of,
)
from lsopt.files.sheets.wording.headings import is_nested
from lsopt.files.sheets.wording.number_text import DASHES, readings
from lsopt.files.sheets.wording.period_labels import meanings
from lsopt.files.sheets.wording.roles import flag_of


def repeat_heads(table: Table, problems: Problems) -> None:
    """ERPNext and Odoo write the fields of an order or a bill only beside its first line."""
    heads = [at for at in table.header.cells if not is_nested(table.heading(at))]
    if len(heads) == len(table.header.cells):
        return
    filled = []
    for above, row in zip(table.rows, table.rows[1:], strict=False):
        if all(is_blank(row.cells.get(at)) for at in heads):
            row.cells.update({at: above.cells[at] for at in heads if at in above.cells})
            filled.append(row)
    if filled and heads:
        cause = f"read {table.name_rows(filled)} as further lines of the row above"
        problems.note(table.sheet.title, cause)


def split_by_empty_keys(tables: dict[str, Table], exact: bool) -> dict[str, Table]:
    """In the tables of families and resources, an empty machine (say) stands for all machines."""
    parts = dict(tables)
    for name, table in tables.items():
        if indices_of(table.name)[0] not in "fr":
            continue
        groups: dict[str, list[Row]] = {}
        for row in table.rows:
            texts = {index: text_of(row.cells.get(at)) for index, at in table.keys.items()}
            filled = (
                i for i, text in texts.items() if i in "fr" or (text if exact else text.strip())
            )
            groups.setdefault("".join(filled), []).append(row)
        for number, (indices, rows) in enumerate(groups.items()):
            keys = {index: table.keys[index] for index in indices}
            columns = [column for column in table.columns if "p" in keys or not column.names]
            part = replace(table, rows=rows, keys=keys, columns=columns)
            parts[f"{name} {number}" if number else name] = part
    return parts


def add_implied_key(table: Table, problems: Problems) -> None:
    """Where there is one product, or one machine, a table need not name it."""
    if table.implied is None:
        return
    index, name = table.implied
    if "t" in table.keys:  # without a name beside it, a footer stands among the periods
        at = table.keys["t"]
        last = table.rows[-1:]
        if last and len(last[0].cells) == 1 and not meanings(text_of(last[0].cells[at])):
            note_skipped(table, last, problems)
            table.rows.pop()
    table.keys[index] = IMPLIED
    for row in table.rows:
        row.cells[IMPLIED] = name
    problems.note(table.sheet.title, f"names no {KEY_NAMES[index]}, so all is for {quoted(name)}")


def unfold(table: Table, keep_empty: bool = False) -> None:
    """Give each cell under the periods, machines or products across the top a row of its own."""
    across = [column for column in table.columns if column.label is not None]
    spots = {column.at for column in across}
    rows = []
    for row in table.rows:
        shared = {at: cell for at, cell in row.cells.items() if at not in spots}
        for column in across:
            cells = {**shared, ACROSS: column.label or 0.0}
            if not is_blank(row.cells.get(column.at)):
                cells[VALUE] = row.cells[column.at]
            if keep_empty or VALUE in cells:
                rows.append(Row(row.number, cells, column=column.at))
    table.rows, table.keys[table.across] = rows, ACROSS
    table.consulted |= spots
    table.columns = [column for column in table.columns if column.label is None]
    table.columns.append(Column(VALUE, across[0].heading))


def unfold_matrix(table: Table, problems: Problems) -> None:
    """Products by machines. An empty cell, a dash or a rate of 0 says that the pair is none."""
    if table.across == "t":
        return
    unfold(table)
    is_rate = table.columns[-1].parameter == "rate"

    def is_pair(row: Row) -> bool:
        text = text_of(row.cells[VALUE]).strip()
        is_zero = 0 in readings(text).values() or flag_of(text) is False
        return text not in DASHES and not (is_zero and (is_rate or table.name == "routings"))

    table.rows = list(filter(is_pair, table.rows))
    if table.name == "routings":
        table.columns.pop()
        for row in table.rows:
            if not flag_of(text_of(row.cells[VALUE])):
                cause = "mark a pair with x; or, if these are rates, call the table rate"
                problems.add(table.place(row, VALUE), cause, "marks")
    problems.note(
        table.sheet.title, f"read as a matrix, with the {KEY_NAMES[table.across]}s across"
    )
