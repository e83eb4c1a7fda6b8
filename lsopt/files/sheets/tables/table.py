"""A sheet whose columns are understood."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from lsopt.files.sheets.cells.grid import Cell, Row, Sheet
from lsopt.files.sheets.wording.headings import Heading
from lsopt.files.sheets.wording.vocabulary import TIME_PER_UNIT
from lsopt.rules.catalogue import PARAMETERS

KEY_NAMES = {"p": "product", "m": "machine", "t": "period"}
LIST_KEYS = {"products": "p", "machines": "m", "routings": "pm", "periods": "t"}


def parameter_of(meaning: str) -> str:
    return "rate" if meaning == TIME_PER_UNIT else meaning


def indices_of(table: str) -> str:
    return LIST_KEYS.get(table) or PARAMETERS[parameter_of(table)].indices


class Column(NamedTuple):
    """A column of values."""

    at: int
    heading: Heading  # its meaning is a parameter, or the time per unit
    period: Cell | None = None  # in a table with periods across

    @property
    def parameter(self) -> str:
        return parameter_of(self.heading.meaning)


@dataclass(eq=False)
class Table:
    name: str  # a key of LIST_KEYS, or the meaning of its values
    sheet: Sheet
    header: Row
    rows: list[Row]
    keys: dict[str, int] = field(default_factory=dict)  # the column of p, m and t
    columns: list[Column] = field(default_factory=list)
    unknown: dict[int, str] = field(default_factory=dict)  # headings of other columns of numbers
    decimal_mark: str | None = None

    @property
    def period_columns(self) -> list[Column]:
        return [column for column in self.columns if column.period is not None]

    def place(self, row: Row, column: int) -> str:
        return self.sheet.place(row.number, column)

    def heading_place(self, column: int) -> str:
        return self.place(self.header, column)

    def period_cells(self) -> dict[Cell, str]:
        """Each different cell that names a period, and where it first stands."""
        if "t" not in self.keys:
            return {
                column.period: self.heading_place(column.at)
                for column in self.columns
                if column.period is not None
            }
        places: dict[Cell, str] = {}
        at = self.keys["t"]
        for row in self.rows:
            if row.cells[at] not in places:
                places[row.cells[at]] = self.place(row, at)
        return places
