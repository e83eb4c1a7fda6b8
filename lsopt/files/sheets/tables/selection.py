"""Leaving out the rows that the user did not pick, and the orders that are dead."""

from __future__ import annotations

from collections.abc import Callable, Collection

from lsopt.files.reading import Reading
from lsopt.files.sheets.cells.grid import Row, Unreadable, text_of
from lsopt.files.sheets.problems import Problems, key_text, listing, quoted
from lsopt.files.sheets.tables.table import Table
from lsopt.files.sheets.wording.headings import is_nested, words
from lsopt.files.sheets.wording.roles import flag_of, is_live, role_of, shows_statuses
from lsopt.files.sheets.wording.spelling import fold


def select_rows(tables: Collection[Table], reading: Reading, problems: Problems) -> None:
    picked: dict[str, list[str]] = {}
    for heading, value in reading.pick:
        picked.setdefault(" ".join(words(heading)), []).append(value)
    for key, headings in (("pick", [pair[0] for pair in reading.pick]), ("add_up", reading.add_up)):
        for heading in headings:
            if not any(table.columns_called(heading) for table in tables):
                problems.add("", f"{key} names the column {quoted(heading)}, which no table has")
    for heading, values in picked.items():
        _pick(tables, heading, values, problems)
    for table in tables:
        if table.holds_orders or table.name in ("routings", "bom"):
            _drop_dead(table, problems)
        table.summed = {at for heading in reading.add_up for at in table.columns_called(heading)}
        table.consulted |= table.summed
        if table.name == "bom" or table.steps:
            _check_one_version(table, problems)


def _pick(tables: Collection[Table], heading: str, values: list[str], problems: Problems) -> None:
    """A row that leaves the column empty holds for every choice."""
    columns = [(table, at) for table in tables for at in table.columns_called(heading)]
    found = {fold(text): text for table, at in columns for text in table.texts(at)}
    missing = [value for value in values if fold(value) not in found]
    if missing and columns:
        table, at = columns[0]
        choices = listing(map(quoted, found.values()), "or") or "nothing"
        cause = f"pick names {quoted(missing[0])}, but this column has {choices}"
        problems.add(table.heading_place(at), cause)
        return
    wanted = {"", *map(fold, values)}
    for table, at in columns:
        _keep(table, at, lambda text: fold(text) in wanted, problems)


def _drop_dead(table: Table, problems: Problems) -> None:
    for at in table.roles("dead_if"):  # a reason for rejection is any text
        _keep(table, at, lambda text: not text.strip() or flag_of(text) is False, problems)
    for at in table.roles("dead_unless"):  # ERPNext's docstatus is 2 once cancelled
        _keep(table, at, lambda text: flag_of(text) is not False and text != "2", problems)
    statuses = table.roles("status")
    if table.holds_orders:
        others = (at for at in table.spare_columns() if at not in statuses)
        statuses += [at for at in others if shows_statuses(table.heading(at), table.texts(at))]
    for at in statuses:
        _keep(table, at, lambda text: is_live(text) is not False, problems)
    for at in statuses if table.holds_orders else ():
        _check_statuses(table, at, problems)


def _check_statuses(table: Table, at: int, problems: Problems) -> None:
    first: dict[str, Row] = {}
    for row in table.rows:
        first.setdefault(text_of(row.cells.get(at)).strip(), row)
        if isinstance(cell := row.cells.get(at), Unreadable):
            problems.add(table.place(row, at), cell.cause, "status")
    first.pop("", None)
    for status, row in first.items():
        if is_live(status) is None:
            counted = [text for text in first if is_live(text) or text == status]
            key = key_text("pick", [f"{table.heading(at)}:{text}" for text in counted])
            cause = f"unknown status {quoted(status)}; write Open or Cancelled"
            problems.add(table.place(row, at), f"{cause}, or name all that count: {key}", "status")


def _check_one_version(table: Table, problems: Problems) -> None:
    """Two bills, or two routings, of one product must not be taken for one long one."""
    roles = ("site", "document") if table.name == "bom" else ("site",)
    for at in (at for at in table.roles(*roles) if not is_nested(table.heading(at))):
        first: dict[str, str] = {}
        owners = [text_of(row.cells.get(table.keys.get("p", -1))) for row in table.rows]
        texts = [text_of(row.cells.get(at)).strip() for row in table.rows]
        if role_of(table.heading(at))[0] == "document" and len(set(texts)) == len(texts):
            continue  # it numbers the lines
        for row, owner, text in zip(table.rows, owners, texts, strict=True):
            if owner and text and fold(first.setdefault(fold(owner), text)) != fold(text):
                heading, earlier = table.heading(at), first[fold(owner)]
                both = f"{quoted(heading)} ({quoted(earlier)} and {quoted(text)})"
                ways = key_text("pick", [f"{heading}:{earlier}"]), key_text("add_up", [heading])
                cause = f"the rows of {quoted(owner)} differ in the column {both}: pick one with"
                problems.add(table.place(row, at), f"{cause} {ways[0]}, or take all with {ways[1]}")
                break


def _keep(table: Table, at: int, is_kept: Callable[[str], bool], problems: Problems) -> None:
    table.consulted.add(at)
    dropped = dict.fromkeys(text for text in table.texts(at) if not is_kept(text))
    if dropped:
        rows = [row for row in table.rows if text_of(row.cells.get(at)) in dropped]
        table.rows = [row for row in table.rows if text_of(row.cells.get(at)) not in dropped]
        table.has_lost_rows = True
        reason = f"{quoted(table.heading(at))} is {listing(map(quoted, dropped), 'or')}"
        problems.note(table.sheet.title, f"left out {table.name_rows(rows)}, where {reason}")
