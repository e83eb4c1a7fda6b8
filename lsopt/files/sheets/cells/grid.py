"""The cells of one sheet or CSV file. Only filled cells are kept, however far apart they lie."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby
from typing import NamedTuple

from lsopt.errors import InputError

MAX_CELLS = 10_000_000
_MOST_RUNS = 12


@dataclass(frozen=True)
class Unreadable:
    """A cell without a usable value. It is a problem only where a value is needed."""

    cause: str


class Padded(float):
    """A number whose format shows leading zeros, as an item code's does."""

    digits: int


class Percent(float):
    """A share that is shown in percent: 0.05 for 5%."""


class Merged(float):
    """The number of a merged range, seen from a cell other than the first."""


Cell = str | float | date | Unreadable


class Row(NamedTuple):
    number: int  # from 1, as a spreadsheet shows it
    cells: dict[int, Cell]  # by column, from 0
    fields: int = 0  # in a CSV file, empty ones included
    column: int = -1  # in a row that was made from one cell


@dataclass(eq=False)
class Sheet:
    title: str  # for messages: "sheet 'demand'" or "demand.csv"
    rows: list[Row] = field(default_factory=list)
    separator: str = ""  # of a CSV file
    transposed: bool = False
    corner: str = ""  # of a transposed sheet: the heading of its periods
    headings: list[str] = field(default_factory=list)  # of a data frame

    def place(self, row: int, column: int) -> str:
        if self.transposed:
            row, column = column + 1, row - 1
        return f"{self.title}, cell {column_letters(column)}{row}"

    def row_place(self, row: int) -> str:
        return f"{self.title}, {self.name_rows([row])}"

    def name_rows(self, numbers: Iterable[int]) -> str:
        """Such as "row 4" or "3 rows (4-5, 9)"."""
        ordered = sorted(set(numbers))
        noun = "column" if self.transposed else "row"
        runs = []
        for _, group in groupby(enumerate(ordered), lambda pair: pair[1] - pair[0]):
            first, *rest = (column_letters(n - 1) if self.transposed else str(n) for _, n in group)
            runs.append("-".join([first, *rest[-1:]]))
        if len(ordered) == 1:
            return f"{noun} {runs[0]}"
        shown = ", ".join(runs[:_MOST_RUNS]) + ", ..." * (len(runs) > _MOST_RUNS)
        return f"{len(ordered):,} {noun}s ({shown})"


def column_letters(column: int) -> str:
    rest, last = divmod(column, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + last)


def text_of(cell: Cell | None) -> str:
    """A cell as the user sees it; an unreadable one shows nothing."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        if cell.is_integer():
            return str(int(cell)).zfill(cell.digits if isinstance(cell, Padded) else 0)
        return f"{cell:.15g}"
    return cell.isoformat() if isinstance(cell, date) else ""


def is_blank(cell: Cell | None) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def check_cell_count(where: str, count: int) -> None:
    if count > MAX_CELLS:
        raise InputError(f"{where}: more than {MAX_CELLS:,} filled cells, which is the limit")
