"""A sheet whose columns are understood."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from lsopt.files.sheets.cells.grid import Cell, Row, Sheet, Unreadable, is_blank, text_of
from lsopt.files.sheets.wording.headings import Heading, words
from lsopt.files.sheets.wording.number_text import is_number
from lsopt.files.sheets.wording.roles import role_of
from lsopt.files.sheets.wording.vocabulary import TIME_PER_UNIT
from lsopt.plant.parameters import INDEX_NAMES
from lsopt.rules.catalogue import PARAMETERS

KEY_NAMES = INDEX_NAMES
# Columns that no sheet has: the heading and the cell of an unfolded row, and an implied name.
ACROSS, VALUE, IMPLIED = range(1 << 30, (1 << 30) + 3)


class Keyed(NamedTuple):
    needed: str
    optional: str = ""


# The tables that are not named after a parameter, and their keys.
LISTS = {
    "products": Keyed("p"),
    "machines": Keyed("m"),
    "routings": Keyed("pm"),
    "periods": Keyed("t"),
    "bom": Keyed("pc"),
    "families": Keyed("f", "pm"),
    "family_setups": Keyed("f", "m"),
    "resources": Keyed("r", "pmt"),
    "resource_use": Keyed("r", "pm"),
}


def parameter_of(meaning: str) -> str:
    return "rate" if meaning == TIME_PER_UNIT else meaning


def indices_of(table: str) -> str:
    return "".join(LISTS[table]) if table in LISTS else PARAMETERS[parameter_of(table)].indices


def is_flow(name: str) -> bool:
    """Whether a parameter counts goods that move in a period, as the lines of orders do."""
    parameter = PARAMETERS.get(name)
    return bool(
        parameter and parameter.unit == "units" and (parameter.per_period or parameter.decision)
    )


def adds_up(name: str) -> bool:
    is_in_bill = name in PARAMETERS and PARAMETERS[name].is_sparse
    return is_flow(name) or is_in_bill or name in ("capacity", "initial_stock", "initial_backlog")


class Column(NamedTuple):
    """A column of values."""

    at: int
    heading: Heading  # its meaning is a parameter, or the time per unit
    label: Cell | None = None  # the period or the name, in a table that has them across
    names: str = ""  # the index, if its cells are names and not numbers

    @property
    def parameter(self) -> str:
        return parameter_of(self.heading.meaning)


@dataclass(eq=False)
class Table:
    name: str  # a key of LISTS, or the meaning of its values
    sheet: Sheet
    header: Row
    rows: list[Row]
    titles: list[Row] = field(default_factory=list)  # the rows above the header
    keys: dict[str, int] = field(default_factory=dict)  # the column of each index
    columns: list[Column] = field(default_factory=list)
    across: str = "t"  # the index of the columns' labels
    implied: tuple[str, str] | None = None  # an index that has no column, and its only name
    steps: list[int] = field(default_factory=list)  # the columns that tell a routing's steps apart
    consulted: set[int] = field(default_factory=set)  # the other columns that were read
    summed: set[int] = field(default_factory=set)  # those of them that add_up names
    unknown: dict[int, str] = field(default_factory=dict)  # headings of other columns of numbers
    decimal_mark: str | None = None
    has_lost_rows: bool = False  # to pick, or to their status
    is_bucketed: bool = False  # its dates lie inside the periods, and do not name them

    @property
    def period_columns(self) -> list[Column]:
        return [
            column for column in self.columns if column.label is not None and self.across == "t"
        ]

    @property
    def holds_orders(self) -> bool:
        return is_flow(self.name)

    @property
    def holds_lines(self) -> bool:
        """Whether several rows may each give a part of one value."""
        return self.holds_orders or self.name == "bom"

    def needs_periods(self, name: str) -> bool:
        """Whether a parameter is due at a time, which this table does not give."""
        is_due = is_flow(name) and not PARAMETERS[name].decision
        return is_due and not (self.period_columns or "t" in self.keys)

    def heading(self, at: int) -> str:
        return text_of(self.header.cells.get(at)).strip()

    def columns_called(self, heading: str) -> list[int]:
        wanted = words(heading)
        return [at for at in self.header.cells if wanted and words(self.heading(at)) == wanted]

    def used_columns(self) -> set[int]:
        return {*self.keys.values(), *(column.at for column in self.columns), *self.consulted}

    def numeric(self, columns: set[int]) -> set[int]:
        """Those of the columns that hold a number."""
        return {
            at
            for row in (self.rows if columns else ())
            for at in columns.intersection(row.cells)
            if is_number(row.cells[at]) or isinstance(row.cells[at], Unreadable)
        }

    def spare_columns(self) -> list[int]:
        """The headed columns that nothing has read so far."""
        used = self.used_columns()
        return [at for at in sorted(self.header.cells) if at not in used and self.heading(at)]

    def roles(self, *roles: str) -> list[int]:
        """The spare columns with one of these roles, the best first."""
        found = {at: role_of(self.heading(at)) for at in self.spare_columns()}
        return sorted((at for at in found if found[at][0] in roles), key=lambda at: found[at][1])

    def texts(self, at: int, exact: bool = False) -> list[str]:
        """The different texts in a column."""
        cells = dict.fromkeys(row.cells.get(at) for row in self.rows)
        return list(
            dict.fromkeys(
                text_of(cell)
                for cell in cells
                if (cell is not None if exact else not is_blank(cell))
            )
        )

    def place(self, row: Row, column: int) -> str:
        if column == ACROSS and row.column >= 0:
            return self.sheet.place(self.header.number, row.column)
        if column >= ACROSS:
            column = row.column if column == VALUE and row.column >= 0 else min(row.cells)
        return self.sheet.place(row.number, column)

    def heading_place(self, column: int) -> str:
        return self.place(self.header, column)

    def name_rows(self, rows: Iterable[Row]) -> str:
        return self.sheet.name_rows(row.number for row in rows)

    def period_cells(self) -> dict[Cell, str]:
        """Each different cell that names a period, and where it first stands."""
        if "t" not in self.keys:
            return {
                column.label: self.heading_place(column.at)
                for column in self.period_columns
                if column.label is not None
            }
        places: dict[Cell, str] = {}
        at = self.keys["t"]
        for row in self.rows:
            if row.cells[at] not in places:
                places[row.cells[at]] = self.place(row, at)
        return places
