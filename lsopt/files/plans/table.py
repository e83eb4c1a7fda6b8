"""A table in a plan file: its columns, found by their titles, and its cells as values."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from lsopt.files.sheets.cells.grid import Cell, Row, Sheet, Unreadable, is_blank, text_of
from lsopt.files.sheets.problems import Problems, quoted
from lsopt.files.sheets.wording.headings import resemblance, words
from lsopt.files.sheets.wording.number_text import marks_shown, parse_number, readings

Value = TypeVar("Value")

MOST_TITLE_ROWS = 50
_ALIASES = {"item": "product", "qty": "quantity"}


class Table:
    """The rows below a header. What is wrong goes to `problems`, so that all is told at once."""

    def __init__(self, sheet: Sheet, titles: Sequence[str], problems: Problems) -> None:
        self.sheet, self.problems = sheet, problems
        self.columns: dict[str, int] = {}
        start = _header_position(sheet, titles)
        self.header = sheet.rows[start] if sheet.rows else Row(1, {})
        self._body = sheet.rows[start + 1 :]
        self._find_columns(titles)

    def _find_columns(self, titles: Sequence[str]) -> None:
        known = {_spelling(title): title for title in titles}
        spellings = {column: _spelling(text_of(cell)) for column, cell in self.header.cells.items()}
        for column, spelling in spellings.items():
            title = known.get(spelling)
            if title in self.columns:
                self.complain(self.header, column, f"a second column is called {title}")
            elif title:
                self.columns[title] = column
            for other in known.keys() - spellings.values():
                if not title and resemblance(spelling, other) >= 0.8:
                    typed = quoted(text_of(self.header.cells[column]))
                    self.complain(self.header, column, f"is {typed} meant to be {known[other]}?")

    def require(self, *titles: str) -> None:
        if missing := [title for title in titles if title not in self.columns]:
            cause = f"no column is called {' or '.join(missing)}; needed are {', '.join(titles)}"
            place = self.place(self.header)
            self.problems.add(*((place, cause) if self.sheet.rows else ("", "there is no table")))
        self.problems.raise_if_any()

    def rows(self) -> Iterator[Row]:
        """The rows with a cell in a known column, but for comments and repeats of the header."""
        wanted = set(self.columns.values())
        for row in self._body:
            if wanted.isdisjoint(row.cells) or row.cells == self.header.cells:
                continue
            if len(row.cells) == 1 and text_of(row.cells.get(0)).startswith("#"):
                continue
            if self.sheet.separator and max(row.cells) >= self.header.fields:
                cause = "more fields than the header has; is a separator inside a name or number?"
                self.problems.add(self.place(row), cause, "fields")
            else:
                yield row

    def cell(self, row: Row, title: str) -> Cell | None:
        cell = row.cells.get(self.columns.get(title, -1))
        return None if is_blank(cell) else cell

    def read(self, row: Row, title: str, convert: Callable[[Cell], Value]) -> Value | None:
        """The cell's value, or None after a complaint. `convert` raises ValueError with a cause."""
        cell = self.cell(row, title)
        try:
            if cell is None or isinstance(cell, Unreadable):
                raise ValueError(cell.cause if cell else f"the {title} is missing")
            return convert(cell)
        except ValueError as error:
            self.complain(row, self.columns[title], str(error))
            return None

    def numbers(self, title: str) -> Callable[[Cell], float]:
        """A converter for this column, with the decimal mark that the column shows."""
        texts = [cell for row in self._body if isinstance(cell := self.cell(row, title), str)]
        marks = marks_shown(texts)
        if not marks and self.sheet.separator == ",":
            marks = set() if any("," in text and readings(text) for text in texts) else {"."}
        mark = marks.pop() if len(marks) == 1 else None

        def number(cell: Cell) -> float:
            value = cell if isinstance(cell, float) else parse_number(text_of(cell), mark)
            if not math.isfinite(value):
                raise ValueError(f"the {title} is not a finite number")
            return float(value)

        return number

    def complain(self, row: Row, column: int, cause: str) -> None:
        place = self.place(row) if self.sheet.separator else self.sheet.place(row.number, column)
        self.problems.add(place, cause, f"column {column}")

    def place(self, row: Row) -> str:
        if self.sheet.separator:
            return f"line {row.number}"
        return f"{self.sheet.title}, row {row.number}"


def _header_position(sheet: Sheet, titles: Sequence[str]) -> int:
    """Among the first rows, the one with most of these titles."""
    counts = [titles_in(row, titles) for row in sheet.rows[:MOST_TITLE_ROWS]]
    return counts.index(max(counts)) if counts else 0


def titles_in(row: Row, titles: Sequence[str]) -> int:
    spellings = {_spelling(text_of(cell)) for cell in row.cells.values()}
    return len(spellings.intersection(map(_spelling, titles)))


def _spelling(title: str) -> str:
    """A title without its case, its spaces or a unit in brackets."""
    spelling = "".join(words(title.partition("(")[0].partition("[")[0]))
    return _ALIASES.get(spelling, spelling)
